//! Every machine against the literal rules.

use proptest::prelude::{prop_oneof, proptest};

use super::{load, run};
use crate::budget::{Budget, Memory};
use crate::machine::{Control, StopReason};
use crate::rewrite::{NextStep, Rule, Strategy};
use crate::term::{Flat, Term};
use crate::testing::{any_term, pure_term, restricted_term, seeded, term};

const PARITY: &str =
    "two = λf.λx.f (f x); not = λp.p (λa.λb.b) (λa.λb.a); (λt.λv.λn.v t n (λa.λb.a)) two 18 not";

/// The names as the term holds them, before any repair for printing.
fn names(term: &Term) -> Vec<String> {
    term.subterms(|_| true).filter_map(Term::name).map(|name| name.to_string()).collect()
}

/// Holds a machine to the literal rules after every prefix of a run.
fn follows_the_rules(start: &Term, strategy: Strategy, steps: usize) {
    let control = Control::default();
    let mut machine = load(start, strategy);
    let (mut expected, mut copied) = (start.clone(), 0);
    for _ in 0..steps {
        let flat = Flat::of(&expected);
        let rule = match NextStep::of(&flat, strategy) {
            NextStep::Step(step) => {
                expected = step.apply(&flat, u32::MAX).unwrap();
                copied += step.copied(&flat, &expected);
                Ok(step.rule)
            }
            NextStep::Normal => Err(StopReason::Normal),
            _ => Err(StopReason::Stuck),
        };
        assert_eq!(machine.peek(&control), rule, "{strategy} on {}", flat.root());
        assert_eq!(machine.term(), *flat.root(), "seeking changed the term");
        assert_eq!(super::step(&mut machine), rule);
        assert_eq!(machine.term(), expected, "{strategy} from {}", flat.root());
        assert_eq!(names(&machine.term()), names(&expected), "{strategy} from {}", flat.root());
        assert_eq!((machine.tally.size, machine.tally.copied), (expected.size().into(), copied));
        if rule.is_err() || expected.size() > 1500 {
            break;
        }
    }
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn every_machine_follows_the_rules(start in prop_oneof![any_term(), pure_term(), restricted_term()]) {
        for strategy in Strategy::ALL {
            follows_the_rules(&start, strategy, 120);
        }
    }

    #[test]
    fn machines_start_from_the_middle_of_any_run(start in pure_term(), first in 0..Strategy::ALL.len(), steps in 1..12u64) {
        let middle = start.run(Strategy::ALL[first], steps);
        for strategy in Strategy::ALL {
            follows_the_rules(middle.term(), strategy, 60);
        }
    }
}

#[test]
fn machines_follow_the_rules_on_programs() {
    for text in [
        "POW 2 3 NOT TRUE",
        "let f n = IF (ISZERO n) 1 (MUL n (f (PRED n))) in f 2 I w",
        "Ω",
        "Y K",
    ] {
        for strategy in Strategy::ALL {
            follows_the_rules(&term(text), strategy, 400);
        }
    }
}

#[test]
fn the_family_separates_full_laziness_from_need() {
    for n in 1..=10 {
        let nested = format!("{}i{}", "g (".repeat(n), ")".repeat(n));
        let family =
            term(&format!("(λi.(λg.(λz.z i (z i)) ({nested})) (λx.λy.x i (x i) y)) (λw.w)"));
        let db = |strategy| family.run(strategy, u64::MAX).count(Rule::DB) as usize;
        assert_eq!((db(Strategy::Flneed), db(Strategy::Need)), (6 * n + 6, (8 << n) + n - 2));
    }
}

#[test]
fn parity_takes_the_published_steps() {
    let (driver, stop_reason) =
        run(&term(PARITY), Strategy::Skeletal, u64::MAX, &Budget::default());
    assert_eq!(stop_reason, StopReason::Normal);
    assert_eq!(driver.tally().counts.to_string(), "1,048,598 dB, 786,457 spl, 1,703,955 ls");
}

#[test]
fn a_run_stops_before_a_step_that_would_not_fit() {
    let wide = format!("(λx.w{}) 5000", " x".repeat(5000));
    let doubling =
        (0..80).fold("x0".to_owned(), |body, n| format!("{body}[x{n}/x{0} x{0}]", n + 1));
    for (text, strategy) in [
        (&wide, Strategy::Normal),
        (&wide, Strategy::Applicative),
        (&wide, Strategy::R),
        (&doubling, Strategy::Whr),
        (&doubling, Strategy::Sub),
        (&"Ω".to_owned(), Strategy::Flneed),
    ] {
        let budget = &Budget::new(Memory(8 << 20));
        let (driver, stop_reason) = run(&term(text), strategy, u64::MAX, budget);
        assert_eq!(stop_reason, StopReason::Memory, "{strategy}");
        assert!(driver.term().size() <= budget.max_size());
    }
}

#[test]
fn a_loop_of_constant_size_runs_in_constant_memory() {
    let (driver, stop_reason) =
        run(&term("Ω"), Strategy::Whr, 500_000, &Budget::new(Memory(1 << 20)));
    assert_eq!(stop_reason, StopReason::Steps);
    assert_eq!(driver.term(), term("Ω"));
}

#[test]
fn unfolding_copies_only_what_lands_at_an_occurrence() {
    for (text, copied) in [("(a b c d e f)[x/y]", 0), ("(x x w)[x/y z]", 6), ("x[x/y y][y/a b]", 7)]
    {
        let (driver, _) = run(&term(text), Strategy::Whr, 1, &Budget::default());
        assert_eq!(driver.tally().copied, copied, "{text}");
    }
}
