//! The by-need machine against the rules after every step, with collections forced often.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::{prop_oneof, proptest};

use crate::budget::Budget;
use crate::machine::interface::CompactionCause;
use crate::machine::{Control, Keeps, LoadedMachine, StopReason, Watch};
use crate::rewrite::{NextStep, Strategy, Waiting, stack};
use crate::term::{Extent, Flat, Kind, Name, Origin, Position, Term};
use crate::testing::{any_term, pure_term, restricted_term, seeded, term};

/// A program that hands variables on unevaluated, and so makes long chains of renamings.
const RENAMING: &str = "let pass n a b = ISZERO n (a b (a b)) (pass (PRED n) a b) in pass 4 (λv.λw.I v w) (3 (λk.λy.k y) I f)";

type Label = (Kind, Option<Name>, Origin);

fn by_need() -> impl Iterator<Item = Strategy> {
    Strategy::ALL.into_iter().filter(|strategy| strategy.is_by_need())
}

/// The nodes of the subterm at `top` in pre-order, without the cuts that are not `wanted`. The list in the argument
/// of such a cut comes before its body, where it will be once that cut has its value.
fn labels(flat: &Flat, top: Position, wanted: &impl Fn(Name) -> bool) -> Vec<Label> {
    // The core of such a list gives way to the last of `bodies`.
    fn visit(
        flat: &Flat,
        at: Position,
        wanted: &impl Fn(Name) -> bool,
        mut bodies: Vec<Position>,
        all: &mut Vec<Label>,
    ) {
        let kind = flat.kind(at);
        if kind.is_cut() && !wanted(flat.name(at)) {
            bodies.push(at.left());
            return visit(flat, flat.right(at), wanted, bodies, all);
        } else if !kind.is_cut()
            && let Some(body) = bodies.pop()
        {
            return visit(flat, body, wanted, bodies, all);
        }
        all.push((kind, (kind != Kind::App).then(|| flat.name(at)), flat.origin(at)));
        if kind != Kind::Var {
            crate::term::deep(|| visit(flat, at.left(), wanted, bodies, all));
        }
        if kind == Kind::App || kind.is_cut() {
            crate::term::deep(|| visit(flat, flat.right(at), wanted, Vec::new(), all));
        }
    }
    let mut all = Vec::new();
    visit(flat, top, wanted, Vec::new(), &mut all);
    all
}

fn cuts(flat: &Flat) -> BTreeMap<String, Position> {
    flat.positions()
        .filter(|&at| flat.kind(at).is_cut())
        .map(|at| (flat.name(at).to_string(), at))
        .collect()
}

/// Holds what `machine` shows to `expected`. Only the cuts that are `misplaced` may stand elsewhere, and
/// this adds to those the cuts that are left out.
fn shows_a_part_of(machine: &LoadedMachine, expected: &Flat, misplaced: &mut BTreeSet<String>) {
    let browse = machine.browse();
    let shown = Flat::of(&browse.excerpt(browse.first(), Extent::Below(usize::MAX / 8)).term);
    let (own, all) = (cuts(&shown), cuts(expected));
    assert_eq!(own.len() as u64 + machine.cuts_left_out(), all.len() as u64);
    misplaced.extend(all.keys().filter(|name| !own.contains_key(*name)).cloned());
    let is_in_place = |name: Name| !misplaced.contains(&name.to_string());
    assert_eq!(
        labels(&shown, Position::ROOT, &is_in_place),
        labels(expected, Position::ROOT, &is_in_place)
    );
    for (name, &at) in own.iter().filter(|(name, _)| misplaced.contains(*name)) {
        let of = |flat: &Flat, at| {
            (flat.kind(at), flat.origin(at), labels(flat, flat.core(flat.right(at)), &is_in_place))
        };
        assert_eq!(of(&shown, at), of(expected, all[name]), "{name}");
    }
}

/// Runs `start` by the rules and on both forms of the machine, which collect after each `period` steps.
/// Gives whether a chain of renamings was folded and then needed.
fn follows_the_rules(start: &Term, strategy: Strategy, (steps, period): (usize, usize)) -> bool {
    let (control, budget) = (Control::default(), Budget::default());
    let [mut machine, mut counting] = [Keeps::Parts, Keeps::Counts]
        .map(|keeps| LoadedMachine::new(start, strategy, &budget, keeps));
    let (mut expected, mut misplaced, mut copied, mut has_unfolded) =
        (start.clone(), BTreeSet::new(), 0, false);
    // The cuts of a start term can share a name, or lie in an argument that is dropped, and cannot be matched here.
    let look = if start.is_pure() { shows_a_part_of } else { |_: &_, _: &_, _: &mut _| () };
    for index in 0..steps {
        let flat = Flat::of(&expected);
        let next = NextStep::of(&flat, strategy);
        let rule = match next {
            NextStep::Step(step) => Ok(step.rule),
            NextStep::Normal => Err(StopReason::Normal),
            _ => Err(StopReason::Stuck),
        };
        // A collection may come before the search or after it.
        if index % (2 * period) == 0 {
            machine.compact(CompactionCause::Limit);
            counting.compact(CompactionCause::Limit);
            look(&machine, &flat, &mut misplaced);
        }
        let left_out = machine.cuts_left_out();
        assert_eq!(
            [machine.peek(&control), counting.peek(&control)],
            [rule; 2],
            "{strategy} on {expected}"
        );
        has_unfolded |= machine.cuts_left_out() < left_out;
        if index % (2 * period) == period {
            machine.compact(CompactionCause::Limit);
            counting.compact(CompactionCause::Limit);
            let tally = machine.tally;
            machine = machine.packed_copy().unwrap_or(machine).resumed(strategy, &budget);
            machine.tally = tally;
            machine.freeze();
            machine = machine.copy(&budget).unwrap();
        }
        assert_eq!(machine.term().to_string(), expected.to_string());
        look(&machine, &flat, &mut misplaced);
        let Some(step) = next.step().filter(|_| flat.len() < 3_000) else { break };
        let row = |row: Waiting| (row.name, row.origin, row.renamings);
        let own = (0..machine.stack_height().unwrap_or(0))
            .map(|index| row(machine.waiting(index).unwrap()));
        assert!(own.eq(stack(&flat, strategy).into_iter().map(row)), "{strategy} on {expected}");
        expected = step.apply(&flat, u32::MAX).unwrap();
        copied += step.copied(&flat, &expected);
        // The free expressions of a split go beside its cut, wherever that is shown.
        if flat.kind(step.at).is_cut() && misplaced.contains(&flat.name(step.at).to_string()) {
            let before = cuts(&flat);
            misplaced.extend(
                cuts(&Flat::of(&expected)).into_keys().filter(|name| !before.contains_key(name)),
            );
        }
        for own in [&mut machine, &mut counting] {
            assert_eq!(own.charged(), step.charged(&flat));
            assert_eq!(super::step(own), rule);
            assert_eq!((own.tally.size, own.tally.copied), (expected.size().into(), copied));
        }
    }
    has_unfolded
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn collections_change_nothing(start in prop_oneof![pure_term(), any_term(), restricted_term()], period in 1..6usize) {
        // Reading it gives it origins.
        let start = term(&start.to_string());
        for strategy in by_need().filter(|strategy| strategy.is_strong() || start.is_pure()) {
            follows_the_rules(&start, strategy, (80, period));
        }
    }

    #[test]
    fn nor_do_they_in_a_loop_that_hands_a_term_on(part in pure_term(), period in 1..20usize) {
        let start = term(&format!("6 (λk.λy.k y) (λv.v (v I)) ({part})"));
        for strategy in by_need() {
            follows_the_rules(&start, strategy, (100, period));
        }
    }
}

#[test]
fn folded_renamings_take_their_steps_under_their_own_names() {
    for strategy in by_need() {
        let unfolds =
            [1, 7, 40].map(|period| follows_the_rules(&term(RENAMING), strategy, (600, period)));
        assert!(unfolds[0], "{strategy}");
    }
}

#[test]
fn so_do_the_cuts_that_wait_in_a_loop() {
    for text in [
        "let down n = ISZERO n (λv.v w) (down (PRED n)) in down 3 I",
        "9 (λk.λb.b (k b) b) (λb.f b) TRUE",
        "9 (λk.K k I) (I I) a",
    ] {
        for (strategy, period) in by_need().flat_map(|strategy| [(strategy, 1), (strategy, 25)]) {
            follows_the_rules(&term(text), strategy, (500, period));
        }
    }
}

#[test]
fn a_stack_of_many_folds_has_the_names_of_the_whole_term() {
    let start = term("1200 (λk.TRUE (FALSE I k) I) (I I) a");
    let (control, budget) = (Control::default(), Budget::default());
    let [mut folded, mut whole] = [Keeps::Parts, Keeps::Term]
        .map(|keeps| LoadedMachine::new(&start, Strategy::Need, &budget, keeps));
    while folded.peek(&control).is_ok() {
        assert_eq!(whole.peek(&control), folded.next_rule());
        if folded.tally.steps.is_multiple_of(2_500) {
            folded.compact(CompactionCause::Limit);
            let rows = |machine: &LoadedMachine| {
                let row =
                    |index| machine.waiting(index).map(|row| (row.name, row.origin, row.renamings));
                Vec::from_iter((0..machine.stack_height().unwrap() + 2).map(row))
            };
            assert_eq!(rows(&folded), rows(&whole));
            let names = |machine: &LoadedMachine| {
                Vec::from_iter(machine.stack().unwrap().iter().map(|row| row.name))
            };
            assert_eq!(names(&folded), names(&whole));
        }
        assert_eq!(super::step(&mut folded), super::step(&mut whole));
    }
    assert_eq!(folded.term().to_string(), whole.term().to_string());
}

#[test]
fn variables_with_large_indices_survive_collections() {
    let (lambdas, arguments): (String, String) =
        (0..90).map(|n| (format!("λv{n}."), format!(" (I w{n})"))).unzip();
    let start = term(&format!("({lambdas}v0 (v89 v20) (λa.a v1 v70)){arguments}"));
    by_need().for_each(|strategy| _ = follows_the_rules(&start, strategy, (130, 3)));
}

#[test]
fn a_watch_sees_the_variables_of_a_folded_chain() {
    let (control, watches) =
        (Control::default(), [Watch { name: Name::new("a2"), definition: None }]);
    let hits = |collects: bool| {
        let mut machine = LoadedMachine::new(
            &term(RENAMING),
            Strategy::StrongNeed,
            &Budget::default(),
            Keeps::Parts,
        );
        machine.watch(&watches, &control);
        let next = || {
            super::step(&mut machine).ok()?;
            if collects {
                machine.compact(CompactionCause::Limit);
            }
            Some(machine.take_hits(&control).len())
        };
        Vec::from_iter(std::iter::from_fn(next))
    };
    assert!(hits(true).contains(&1) && hits(true) == hits(false));
}
