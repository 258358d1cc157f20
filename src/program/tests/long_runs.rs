//! Checkpoints and pruning change nothing that a tracer shows.

use proptest::proptest;

use super::*;
use crate::testing::{any_term, pure_term, seeded};

#[test]
fn checkpoints_give_the_scope_that_a_fresh_run_gives() {
    let text = include_str!("../../../samples/queens.lam").replace("queens 8", "queens 5");
    let kept = timeline(&text);
    kept.keep_checkpoints(&Budget::default());
    for (strategy, step) in [
        (Strategy::StrongNeed, 60_000),
        (Strategy::StrongSkeletal, 50_000),
        (Strategy::StrongNeed, 59_999),
        (Strategy::StrongNeed, 33_000),
    ] {
        let course = Course::new(&[], strategy).unwrap();
        assert_eq!(
            scope_text(&at(&kept, &course, step)),
            scope_text(&at(&timeline(&text), &course, step))
        );
    }
    assert!(kept.cost(&Course::new(&[], Strategy::StrongNeed).unwrap(), 59_990) < 20_000);
}

/// Follows `timeline` for `steps` with a tracer that keeps all, and with one that prunes all it may after each `period`.
/// `compare` gets the two after every step. The checkpoints of `timeline` keep all, and so can recall anything.
fn with_pruning(
    timeline: &Arc<Timeline>,
    strategy: Strategy,
    (steps, period): (u64, u64),
    mut compare: impl FnMut(&Tracer, &mut Tracer),
) {
    let (course, control) = (Course::new(&[], strategy).unwrap(), Control::default());
    let [mut whole, mut pruned] = [(); 2].map(|()| at(timeline, &course, 0));
    while whole.step < steps && whole.skip_to(whole.step + 1, &control).is_ok() {
        let prune = |trace: &mut trace::Trace| {
            if trace.step.is_multiple_of(period) {
                trace.prune(pruning::Allowance { values: 0, callers: 100, waiting: 0 });
            }
        };
        pruned.take_step(prune).unwrap();
        if pruned.step.is_multiple_of(3) {
            *pruned = packed::Packed::of(&mut pruned).unpacked();
        }
        let call = |tracer: &Tracer| {
            let call = tracer.call_of(tracer.call_made()?)?;
            Some((
                call.function,
                call.named.at,
                tracer.caller(&call).map(|caller| caller.step),
                tracer.heap[call.scope].depth,
            ))
        };
        let visits = |tracer: &Tracer| Vec::from_iter(tracer.visits.iter().map(|visit| visit.at));
        assert_eq!(
            (pruned.next, pruned.bound.map(|(_, height)| height), call(&pruned), visits(&pruned)),
            (whole.next, whole.bound.map(|(_, height)| height), call(&whole), visits(&whole)),
            "{strategy}, step {}",
            whole.step
        );
        compare(&whole, &mut pruned);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn pruning_changes_no_step_and_no_call(part in pure_term(), with_cuts in any_term(), period in 1..9u64) {
        let program = timeline(&format!("pass n y = ISZERO n (y (y I)) (pass (PRED n) y)\npass 3 ({part})"));
        for strategy in by_need() {
            with_pruning(&program, strategy, (400, period), |_, _| {});
            with_pruning(&bare(&with_cuts), strategy.strong_form(), (60, period), |_, _| {});
        }
    }
}

#[test]
fn what_pruning_forgets_is_recalled() {
    let (timeline, control) = (timeline(MERGE), Control::default());
    for strategy in by_need().into_iter().filter(|strategy| strategy.is_strong()) {
        let mut missed = 0;
        with_pruning(&timeline, strategy, (1_500, 5), |whole, pruned| {
            // Among folded renamings, the frame is that of the variable that needs them.
            if whole.step.is_multiple_of(7) && whole.bound.is_some() {
                missed += usize::from(scope_text(pruned) != scope_text(whole));
                assert_eq!(
                    run(&timeline, strategy).recalling(
                        pruned,
                        Effort::PATIENT,
                        &control,
                        scope_text
                    ),
                    scope_text(whole),
                    "{strategy}"
                );
            }
        });
        assert!(missed > 0, "{strategy}");
    }
    let (mut missed, run) = (0, run(&timeline, Strategy::StrongNeed));
    with_pruning(&timeline, Strategy::StrongNeed, (1_500, 5), |whole, pruned| {
        if whole.call_made().is_some() {
            let (question, _) =
                whole.read_question("PAIR xs ys", crate::syntax::Names::Words, 1).unwrap();
            let ask = |trace: &trace::Trace| trace.answer(&question, 1, &control).0;
            missed += usize::from(ask(pruned) != ask(whole));
            assert_eq!(run.asking(&mut pruned.clone(), &control, ask), ask(whole));
        }
    });
    assert!(missed > 0);
}

#[test]
fn a_long_loop_is_followed_in_the_memory_of_what_is_live() {
    let timeline = timeline(&format!(
        "{SCOTT}ones = cons zero ones\nwalk l = l zero (λh t.walk t)\nwalk ones"
    ));
    let (run, control) = (run(&timeline, Strategy::StrongNeed), Control::default());
    let tight = TracedRun { budget: Budget::new(crate::budget::Memory(24 << 20)), ..run.clone() };
    let mut tracer = tight.at(3_000_000, &control).unwrap();
    tracer.skip_to_call(&control).unwrap();
    let scope = tracer.scope(WantedScope::frames(50), Effort::GLANCE, &control);
    let deep = run.with_frames(tracer.step, 30_000, &control).unwrap();
    let frames = |tracer: &Tracer| {
        tracer.frames(tracer.innermost_frame(&mut tracer.evaluator(&control))).count()
    };
    assert!(frames(&tracer) < 30_000 && frames(&deep) >= 30_000);
    assert!(
        scope.depth > 100_000 && scope.frames.len() == 50,
        "{} of {}",
        scope.frames.len(),
        scope.depth
    );
}
