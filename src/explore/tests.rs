//! The paper's theorems: confluence, simulation and projection.

use proptest::prelude::{any, proptest};

use super::standard::{Reduction, Standard};
use super::{Forms, JOIN_STEPS, Joiner, Joining};
use crate::budget::Budget;
use crate::machine::Control;
use crate::rewrite::{Copies, Rule, Step, Strategy, carry_out, fit};
use crate::term::{Flat, Position, Term};
use crate::testing::{any_term, flat, pure_term, seeded, term};

fn walk(start: &Term, relation: Strategy, choices: &[usize]) -> Term {
    choices.iter().fold(start.clone(), |term, choice| {
        let steps = term.steps(relation);
        steps
            .get(choice % steps.len().max(1))
            .and_then(|&step| term.apply(step).ok())
            .filter(|next| next.size() < 150)
            .unwrap_or(term)
    })
}

#[track_caller]
fn after(start: &Term, relation: Strategy, steps: &[Step]) -> Term {
    steps.iter().fold(start.clone(), |term, step| {
        assert!(term.steps(relation).contains(step), "{step:?} on {term}");
        term.apply(*step).unwrap()
    })
}

fn join(terms: [&Term; 2], relation: Strategy) -> Joining {
    Joiner::new(relation, JOIN_STEPS / 50, &Budget::default(), &Control::default()).join(terms)
}

#[track_caller]
fn joins(terms: [&Term; 2], relation: Strategy) -> usize {
    let Joining::Joined(common, ways) = join(terms, relation) else {
        panic!("no join of {terms:?}")
    };
    assert!(terms.iter().zip(&ways).all(|(term, way)| after(term, relation, way) == common));
    ways[0].len() + ways[1].len()
}

fn unfolding(term: &Term) -> Term {
    Flat::of(term).unfold(u32::MAX).unwrap()
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn two_walks_from_one_term_join(start in any_term(), ways in any::<[[usize; 9]; 2]>(), loops: bool) {
        let start = if loops { Term::app(Term::app(term("Y"), start), term("Ω")) } else { start };
        for relation in [Strategy::R, Strategy::Beta, Strategy::Lsc, Strategy::Full, Strategy::BetaEta] {
            joins([&walk(&start, relation, &ways[0]), &walk(&start, relation, &ways[1][..5])], relation);
        }
    }

    #[test]
    fn a_step_changes_the_unfolding_by_the_beta_steps_that_it_projects_to(start in any_term()) {
        let flat = Flat::of(&start);
        for step in start.steps(Strategy::R) {
            let (before, copies) = Copies::traced(&flat, step.rule.fires_a_lambda().then_some(step.at), u32::MAX).unwrap();
            assert_eq!(copies.len() as u64, Copies::of(&flat).projects(step));
            let betas: Vec<Step> = copies.into_iter().rev().map(|at| Step::new(Rule::Beta, at)).collect();
            assert_eq!(after(&before, Strategy::Beta, &betas), unfolding(&start.apply(step).unwrap()));
        }
    }

    #[test]
    fn the_larger_move_on_a_redex_is_a_beta_step(start in pure_term()) {
        for beta in start.steps(Strategy::Beta) {
            let steps = carry_out(&Flat::of(&start), beta.at, usize::MAX, u32::MAX).unwrap();
            assert_eq!(after(&start, Strategy::R, &steps), start.apply(beta).unwrap());
        }
    }

    #[test]
    fn carrying_out_a_cut_keeps_the_unfolding_and_leaves_fewer(start in any_term()) {
        let cuts = |term: &Term| term.subterms(|_| true).filter(|term| term.kind().is_cut()).count();
        let flat = Flat::of(&start);
        for cut in flat.positions().filter(|&at| flat.kind(at).is_cut()) {
            let end = after(&start, Strategy::Sub, &carry_out(&flat, cut, usize::MAX, u32::MAX).unwrap());
            assert_eq!(unfolding(&end), unfolding(&start));
            assert!(cuts(&end) < cuts(&start) || !flat.is_pure(flat.right(cut)), "{start} to {end}");
        }
    }
}

#[test]
fn a_short_join_is_preferred_and_a_long_one_is_found() {
    assert_eq!(joins([&term("(x z)[x/y]"), &term("(y x)[x/z]")], Strategy::R), 2);
    assert!(joins([&term("w (MUL 3 4) Ω"), &term("w (ADD 6 6) Ω")], Strategy::R) > 100);
    joins([&term("Y (K (ADD 2 2))"), &term("SUCC 3")], Strategy::Beta);
    joins([&term("Y w (POW 2 3)"), &term("w (w (w (Y w))) (MUL 2 4)")], Strategy::R);
}

#[test]
fn only_different_normal_forms_are_called_distinct() {
    assert!(
        matches!(join([&term("ADD 2 2"), &term("5")], Strategy::R), Joining::Distinct(Forms::Normal, [four, _]) if four == term("4"))
    );
    assert!(matches!(join([&term("Ω"), &term("I")], Strategy::R), Joining::Limit));
}

#[test]
fn other_cuts_stay_when_one_is_carried_out() {
    let start = term("(x y)[y/a b][x/λv.v c]");
    let steps = carry_out(&Flat::of(&start), Position::ROOT, 100, 100).unwrap();
    assert_eq!(after(&start, Strategy::Sub, &steps), term("((λv.v c) y)[y/a b]"));
}

#[test]
fn normal_forms_fit_the_grammars() {
    let ends = |text, strategy, end: &str| {
        assert!(fit(&flat(text), strategy).unwrap().ends_with(end), "{text}")
    };
    ends("(x y1)[x/z y2][w/I I]", Strategy::Flneed, "neutral: (x t)[x/z t][w/t].");
    ends("(λx.y)[y/I I]", Strategy::Flneed, "L<λx.t>, with 1 cut in L.");
    ends("x y[y/z]", Strategy::Name, "neutral: x t.");
}

#[test]
fn a_large_part_that_both_terms_have_is_left_alone() {
    for t in ["I ".repeat(10_000) + "y", "I (".repeat(10_000) + "y" + &")".repeat(10_000)] {
        let terms =
            [format!("I ({t})"), format!("K ({t}) k")].map(|text| crate::testing::term(&text));
        for (relation, lengths) in [(Strategy::R, [1, 3]), (Strategy::Beta, [1, 2])] {
            let (budget, control) = (Budget::default(), Control::default());
            let joining =
                Joiner::new(relation, JOIN_STEPS, &budget, &control).join(terms.each_ref());
            assert!(
                matches!(joining, Joining::Joined(_, ways) if ways.each_ref().map(Vec::len) == lengths)
            );
        }
    }
}

#[test]
fn head_normal_forms_tell_terms_apart_that_have_no_normal_form() {
    let apart = |left, right, relation| match join([&term(left), &term(right)], relation) {
        Joining::Distinct(Forms::HeadNormal, forms) => Some(forms),
        _ => None,
    };
    assert_eq!(apart("I x Ω", "y Ω", Strategy::R), Some([term("x Ω"), term("y Ω")]));
    assert_eq!(apart("x Ω (I a)", "x Ω b", Strategy::R), Some([term("x Ω a"), term("x Ω b")]));
    assert!(
        apart("λy.x Ω y", "x Ω", Strategy::Beta).is_some()
            && apart("Y f", "Y g", Strategy::Lsc).is_some()
    );
    assert_eq!(joins([&term("λy.x Ω y"), &term("x Ω")], Strategy::BetaEta), 1);
    assert!(
        apart("λy.x Ω Ω", "x Ω Ω", Strategy::BetaEta).is_some()
            && apart("Ω", "x Ω", Strategy::R).is_none()
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn standardisation_finds_every_reduct_and_no_other(start in pure_term(), other in pure_term(), choices in proptest::collection::vec(any::<usize>(), 0..6)) {
        let (reduct, control) = (walk(&start, Strategy::Beta, &choices), Control::default());
        for goal in [&reduct, &other] {
            let mut standard = Standard::new(100_000, &control);
            standard.fuel = 1_000_000;
            match standard.reduce(&start, goal) {
                Reduction::By(redexes) => {
                    let steps: Vec<Step> = redexes.into_iter().map(|at| Step::new(Rule::Beta, at)).collect();
                    assert_eq!(after(&start, Strategy::Beta, &steps), *goal);
                }
                Reduction::Impossible | Reduction::Undecided => assert_ne!(*goal, reduct, "from {start}"),
            }
        }
    }
}
