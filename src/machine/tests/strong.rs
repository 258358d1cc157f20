//! Strong evaluation: its properties, the engine of `eval`, and runs that only count.

use proptest::prelude::{prop_oneof, proptest};

use super::run;
use crate::budget::{Budget, Memory};
use crate::explore::Profiler;
use crate::machine::{Control, Driver, Keeps, Status, StopReason, evaluate};
use crate::rewrite::{
    Copies, Counts, Rule,
    Strategy::{self, *},
};
use crate::syntax::Program;
use crate::term::{Flat, Term};
use crate::testing::{any_term, pure_term, seeded, term};

const QUEENS: &str = include_str!("../../../samples/queens.lam");
const FACTORIAL: &str = include_str!("../../../samples/factorial.lam");

fn program(text: &str) -> (Program, Term) {
    let program = Program::parse("test", text).unwrap();
    let term = program.terms().next().unwrap().clone();
    (program, term)
}

fn counts_alike(start: &Term, strategy: Strategy, steps: u64) {
    let budget = &Budget::new(Memory(64 << 20));
    let (keeping, stop_reason) = run(start, strategy, steps, budget);
    if stop_reason != StopReason::Memory {
        let mut counting = Driver::of(start, strategy, steps, budget).keeping(Keeps::Counts);
        assert_eq!(counting.run(&Control::default(), &mut ()), stop_reason);
        assert_eq!(
            format!("{:?}", counting.tally()),
            format!("{:?}", keeping.tally()),
            "{strategy} on {start}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_strong_run_begins_with_the_weak_one(start in pure_term()) {
        for weak in [Flneed, Skeletal, Need] {
            let stop = start.run(weak, 300);
            let strong = start.run(weak.strong_form(), stop.steps());
            assert_eq!(strong.term().to_string(), stop.term().to_string());
        }
    }

    #[test]
    fn strong_runs_reach_the_normal_form_and_share_in_order(start in pure_term()) {
        let normal = start.run(Normal, 200);
        if normal.status() == Status::Normal {
            let [flneed, skeletal, need] = [StrongFlneed, StrongSkeletal, StrongNeed].map(|strategy| {
                let end = start.run(strategy, 1_000_000);
                assert_eq!(end.status(), Status::Normal);
                assert_eq!(Flat::of(end.term()).unfold(u32::MAX).as_ref(), Some(normal.term()));
                end.count(Rule::DB)
            });
            assert!(flneed == skeletal && skeletal <= need && need <= normal.steps(), "{start}");
        }
    }

    #[test]
    fn eval_has_the_answer_and_the_count_of_strong_need(start in prop_oneof![pure_term(), any_term()], copies in 0..3) {
        let start = (0..copies).fold(start.clone(), |whole, _| Term::app(whole, start.clone()));
        let end = start.run(StrongNeed, 3_000);
        let beta = end.count(Rule::DB);
        let eval = |max_beta| evaluate(&start, max_beta, &Budget::new(Memory(64 << 20)), &Control::default());
        if end.status() == Status::Normal {
            let found = eval(beta);
            assert_eq!((found.stop_reason, found.beta), (StopReason::Normal, beta), "{start}");
            assert_eq!(found.term, Flat::of(end.term()).unfold(Memory(64 << 20).max_size()), "{start}");
        }
        if beta > 0 {
            assert_eq!(eval(beta - 1).stop_reason, StopReason::Steps, "{start}");
        }
    }

    #[test]
    fn counting_alone_changes_no_figure(start in prop_oneof![pure_term(), any_term()]) {
        Strategy::evaluators().for_each(|strategy| counts_alike(&start, strategy, 200));
    }

    #[test]
    fn charges_sum_to_the_counts_of_the_run(first in pure_term(), second in pure_term()) {
        let (program, start) = program(&format!("ONE = {first}\nTWO = {second}\nONE TWO (S ONE)"));
        for strategy in Strategy::ALL {
            let found = Profiler::new(&program.definitions.sources).profile(&start, (strategy, 60), &Budget::new(Memory(64 << 20)), &Control::default());
            let counts = found.costs.iter().fold(Counts::default(), |sum, cost| sum.plus(&cost.counts));
            assert_eq!(counts.to_string(), found.tally.counts.to_string());
            assert_eq!(found.costs.iter().map(|cost| cost.copied).sum::<u64>(), found.tally.copied);
        }
    }

    #[test]
    fn a_redex_of_the_unfolding_is_seen_without_building_it(start in any_term()) {
        let flat = Flat::of(&start);
        assert_eq!(Copies::of(&flat).has_beta_redex(&flat), flat.unfold(u32::MAX).unwrap().has_beta_redex());
    }
}

#[test]
fn programs_take_the_steps_that_the_model_counts() {
    let queens = QUEENS.replace("queens 8", "queens 5");
    for (text, strategy, counts, answer) in [
        ("ADD 2 3", StrongNeed, "6 dB, 2 lsv", "5"),
        ("ADD 2 3", StrongSkeletal, "6 dB, 2 spl, 2 ls", "5"),
        ("ADD 2 3", StrongFlneed, "6 dB, 2 spl, 2 ls", "5"),
        (FACTORIAL, StrongNeed, "264 dB, 268 lsv", "6"),
        (FACTORIAL, StrongSkeletal, "252 dB, 216 spl, 336 ls", "6"),
        (FACTORIAL, StrongFlneed, "252 dB, 598 spl, 718 ls", "6"),
        (&queens, StrongNeed, "37,252 dB, 32,884 lsv", "10"),
        (&queens, StrongSkeletal, "28,544 dB, 23,013 spl, 39,393 ls", "10"),
    ] {
        let (program, start) = program(text);
        let (driver, stop_reason) = run(&start, strategy, u64::MAX, &Budget::default());
        assert_eq!(stop_reason, StopReason::Normal);
        assert_eq!(driver.tally().counts.to_string(), counts);
        assert_eq!(program.readings(&Flat::of(&driver.term()).unfold(1_000).unwrap())[0], answer);
        counts_alike(&start, strategy, u64::MAX);
    }
}

#[test]
fn eval_survives_its_collections() {
    let (program, start) = program(QUEENS);
    let found = evaluate(&start, u64::MAX, &Budget::default(), &Control::default());
    assert_eq!((found.beta, &*program.readings(&found.term.unwrap())[0]), (5_847_262, "92"));
}

#[test]
fn an_exponential_answer_is_measured_and_not_built() {
    let found = evaluate(
        &term("λw.50 (λx.w x x) w"),
        u64::MAX,
        &Budget::new(Memory(64 << 20)),
        &Control::default(),
    );
    assert!(found.stop_reason == StopReason::Normal && found.term.is_none());
    assert_eq!(found.size, (1 << 52) - 2);
    assert!(found.shared_size < 300);
}
