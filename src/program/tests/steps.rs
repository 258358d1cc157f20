//! The steps of the tracer against those of the machines.

use proptest::proptest;

use super::*;
use crate::machine::{Driver, Snapshot};
use crate::rewrite::{Move, NextRule, Rule, Waiting};
use crate::term::Origin;
use crate::testing::{any_term, pure_term, seeded};

/// The origin of the λ that the next step of `tracer` fires, splits or copies.
fn next_lambda(tracer: &Tracer) -> Origin {
    let lambda = tracer.ready().map_or(tracer.focus, |cell| tracer.heap[cell].argument);
    tracer.listing.flat.origin(tracer.place_of(lambda).at)
}

/// The cuts that wait in `tracer`, outermost first, with the redex's own. Each has the origin of its binder,
/// unless it was made for a shared part or has been folded.
fn waiting_cuts(tracer: &Tracer) -> Vec<Option<Origin>> {
    let cells = tracer.contexts.iter().filter_map(|context| match *context {
        trace::Context::NeededBy(cell, _) => Some(&tracer.heap[cell]),
        _ => None,
    });
    let origins = |cell: &heap::Cell| {
        let is_bound = cell.step > 0 && cell.state != heap::State::Renamings;
        vec![is_bound.then(|| tracer.listing.flat.origin(cell.binder)); cell.links()]
    };
    cells.flat_map(origins).collect()
}

/// Asserts that a tracer has the rule, the λ and the stack of the driver at each step of `moves`, as far as those apply.
fn assert_same_steps(timeline: &Arc<Timeline>, moves: &[Move], last: Strategy) {
    let (control, course) = (Control::default(), Course::new(moves, last).unwrap());
    let all = [moves, &[Move::Run { strategy: last, count: 60_000 }]].concat();
    let mut driver = Driver::new(Snapshot::start(timeline.term.clone()), all, Budget::default());
    let (mut tracer, most) =
        (at(timeline, &course, 0), if timeline.term.size() < 100 { 300 } else { 60_000 });
    while driver.step < most {
        let place = || format!("step {} of {}", tracer.step, timeline.term);
        let Ok((rule, lambda)) = driver.peek(&control) else {
            return assert!(
                matches!(tracer.next, NextRule::Normal | NextRule::Stuck),
                "{}",
                place()
            );
        };
        assert_eq!(
            (tracer.next, next_lambda(&tracer)),
            (NextRule::Step(rule), lambda),
            "{}",
            place()
        );
        if driver.step < 300 || driver.step.is_multiple_of(97) {
            let (stack, mut own) = (driver.stack(last).unwrap(), waiting_cuts(&tracer));
            own.pop_if(|_| rule != Rule::DB && tracer.ready().is_none());
            let agree =
                |(own, cut): (&Option<Origin>, &Waiting)| own.is_none_or(|own| own == cut.origin);
            assert!(own.len() == stack.len() && own.iter().zip(&stack).all(agree), "{}", place());
        }
        driver.advance(&control).unwrap();
        tracer.skip_to(driver.step, &control).unwrap();
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_tracer_takes_the_steps_of_the_strategy(pure in pure_term(), with_cuts in any_term()) {
        for strategy in by_need() {
            // Reading a term gives it origins.
            assert_same_steps(&timeline(&pure.to_string()), &[], strategy);
            assert_same_steps(&timeline(&with_cuts.to_string()), &[], strategy.strong_form());
        }
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_strategy_can_change_on_the_way(legs in proptest::collection::vec((0..3usize, 1..150u64), 1..6)) {
        let strong: Vec<_> = by_need().into_iter().filter(|strategy| strategy.is_strong()).collect();
        let moves: Vec<_> = legs.iter().map(|&(index, count)| Move::Run { strategy: strong[index], count }).collect();
        assert_same_steps(&timeline(MERGE), &moves, strong[legs.len() % 3]);
    }
}

#[test]
fn a_long_run_keeps_its_steps_through_collections() {
    let queens = timeline(include_str!("../../../samples/queens.lam"));
    by_need().into_iter().for_each(|strategy| assert_same_steps(&queens, &[], strategy));
}
