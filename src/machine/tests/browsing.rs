//! What a machine shows of itself, against what the whole term does: origins, the stack and windows.

use proptest::prelude::{prop_oneof, proptest};

use super::load;
use crate::budget::Budget;
use crate::machine::{Control, Landmarks, Summary};
use crate::rewrite::{Rule, Strategy, Waiting, first_step, stack};
use crate::term::{Browse, Excerpt, Extent, Flat, Kind, Origin, Part, Term};
use crate::testing::{any_term, pure_term, restricted_term, seeded, term};

fn origins(term: &Term) -> Vec<Origin> {
    term.subterms(|_| true).map(Term::origin).collect()
}

/// All that a screen draws of a window.
fn rows(excerpt: &Excerpt) -> (String, Vec<Origin>, Vec<Option<Origin>>) {
    let outside = |&(_, part): &(_, Part)| {
        if let Part::BoundOutside { origin, .. } = part { Some(origin) } else { None }
    };
    (excerpt.term.to_string(), origins(&excerpt.term), excerpt.nodes.iter().map(outside).collect())
}

/// Each node of `window` is the node of `whole` at that spot, name included.
fn is_part_of(window: &Excerpt, whole: &Excerpt) {
    let (part, all) = (Flat::of(&window.term), Flat::of(&whole.term));
    assert_eq!(part.len(), window.nodes.len());
    for (at, &(spot, _)) in
        part.positions().zip(&window.nodes).filter(|(_, node)| node.1 != Part::Elided)
    {
        let node = |flat: &Flat, at| {
            (flat.kind(at), flat.origin(at), (flat.kind(at) != Kind::App).then(|| flat.name(at)))
        };
        assert_eq!(node(&part, at), node(&all, whole.position(spot).unwrap()));
    }
}

fn shows_what_the_rules_give(start: &Term, strategy: Strategy, steps: usize) {
    let (control, mut expected) = (Control::default(), start.clone());
    let mut machine = load(start, strategy);
    for index in 0..steps {
        let flat = Flat::of(&expected);
        let (Some(step), Ok(rule)) = (first_step(&flat, strategy), machine.peek(&control)) else {
            return;
        };
        let own = machine.landmarks().unwrap();
        let theirs = Landmarks::of(step, &flat);
        let place = format!("{strategy} on {expected}");
        assert_eq!(
            (origins(&machine.term()), machine.charged()),
            (origins(&expected), step.charged(&flat)),
            "{place}"
        );
        assert_eq!(
            machine.browse().excerpt(own.at, Extent::Around(usize::MAX / 8)).term,
            expected,
            "{place}"
        );
        if strategy.is_by_need() {
            let window = machine.browse().excerpt(own.at, Extent::Around(5 + index % 40));
            is_part_of(&window, &machine.browse().excerpt(own.at, Extent::Around(usize::MAX / 8)));
            let all = Extent::Below(usize::MAX / 8);
            assert_eq!(
                rows(&machine.browse().excerpt(own.at, all)),
                rows(&flat.excerpt(theirs.at, all)),
                "{place}"
            );
        }
        if let Some(height) = machine.stack_height() {
            let frame = |frame: Waiting| (frame.name, frame.origin, frame.renamings);
            let frames: Vec<_> =
                (0..height).map(|index| frame(machine.waiting(index).unwrap())).collect();
            assert_eq!(
                frames,
                stack(&flat, strategy).into_iter().map(frame).collect::<Vec<_>>(),
                "{place}"
            );
        }
        let summary = Summary::before((rule, machine.charged()), machine.browse(), own, None);
        expected = step.apply(&flat, u32::MAX).unwrap();
        super::step(&mut machine).unwrap();
        let after = Flat::of(&expected);
        if expected.size() > 600 {
            return;
        } else if expected.size().max(flat.root().size()) < 70 && rule != Rule::Unfold {
            let by_hand = Summary::before((rule, Origin::NONE), &flat, theirs, None).after(
                &after,
                step.result(&flat, &after).into(),
                None,
            );
            let summary = summary.after(machine.browse(), machine.result(), None);
            assert_eq!((summary.redex, summary.result), (by_hand.redex, by_hand.result), "{place}");
        }
        // Going on from a checkpoint changes nothing.
        if index % 3 == 0 {
            machine.freeze();
            machine =
                machine.copy(&Budget::default()).unwrap().resumed(strategy, &Budget::default());
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn machines_show_what_the_rules_give(start in prop_oneof![any_term(), pure_term(), restricted_term()]) {
        // Reading it gives it origins.
        let start = term(&start.to_string());
        for strategy in Strategy::ALL {
            shows_what_the_rules_give(&start, strategy, 40);
        }
    }
}

#[test]
fn so_they_do_on_a_program() {
    let start = term("let f n = IF (ISZERO n) 1 (MUL n (f (PRED n))) in f 2");
    Strategy::ALL.into_iter().for_each(|strategy| shows_what_the_rules_give(&start, strategy, 250));
}
