//! The promise of the budget: whatever was reached under a limit can be reached again, saved and
//! reopened under that limit.

use proptest::prelude::{Just, Strategy as _, prop_oneof, proptest};
use proptest::sample::select;

use super::{IfTooLarge, Restored, Run, Session, Start, Unreplayed, Watcher};
use crate::budget::{Budget, Memory};
use crate::machine::{Control, StopReason};
use crate::rewrite::{RuleGroup, Strategy, every_step};
use crate::syntax::Program;
use crate::term::Flat;
use crate::testing::{pure_term, seeded, term};

const GROWING: &str = "(λx.x x x) (λx.x x x)";
/// More steps than any growing term takes under these limits. It ends the runs that stay small.
const MAX_STEPS: u64 = 150_000;

fn session(text: &str, limit: Memory) -> Session {
    let start = Start::of(&Program::parse("test", text).unwrap(), 0);
    Session::new(start, Strategy::Flneed, Budget::new(limit))
}

fn run(session: &mut Session, strategy: Strategy, steps: u64) -> StopReason {
    // A permutation costs the whole term.
    let steps = if strategy == Strategy::Pi { steps.min(5) } else { steps };
    let mut run =
        Run::make(session.new_run(strategy, steps), Watcher::default(), &Control::default());
    run.fingerprint_up_to(u64::MAX, &session.budget);
    let stop_reason = run.stop_reason;
    session.record_run(strategy, run);
    stop_reason
}

fn saved(session: &Session, limit: Memory) -> Unreplayed {
    Unreplayed::read("test", &session.record().to_json(), &Budget::new(limit)).unwrap()
}

/// Checks that every line of `session` can be travelled, before and after it is saved and reopened.
#[track_caller]
fn keeps_the_promise(session: Session) {
    let (control, here) = (Control::default(), (session.place(), session.current().size()));
    let Restored { session: reopened, mismatch, .. } =
        saved(&session, session.budget.limit()).replay(IfTooLarge::Fail, &control).unwrap();
    assert_eq!((mismatch, (reopened.place(), reopened.current().size())), (None, here));
    for mut session in [session, reopened] {
        for line in 0..session.history.branch_count() {
            let end = session.history.end(line);
            for step in [end.saturating_sub(1), end, end / 2, end] {
                assert_eq!(session.go_to(line, step, &control), Ok(()), "step {step} of {end}");
            }
        }
    }
}

#[test]
fn a_run_to_the_limit_keeps_the_promise_under_every_strategy() {
    for strategy in Strategy::ALL {
        let mut session = session(GROWING, Memory(2 << 20));
        let stop_reason = run(&mut session, strategy, u64::MAX);
        // These two have no step on a pure term.
        assert_eq!(
            stop_reason == StopReason::Memory,
            ![Strategy::Sub, Strategy::Pi].contains(&strategy)
        );
        keeps_the_promise(session);
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn any_walk_keeps_the_promise(
        start in prop_oneof![
            Just(term(GROWING)),
            Just(term("Y (λf.λx.x f)")),
            Just(term("9 9 I I")),
            pure_term().prop_map(|part| term(&format!("Y (λf.f ({part}) f)"))),
        ],
        kibibytes in 200..4_000u64,
        walk in proptest::collection::vec((0..5, select(&Strategy::ALL[..]), 0..3_000u64), 1..5),
    ) {
        let mut session = session(&start.to_string(), Memory(kibibytes << 10));
        for (action, strategy, choice) in walk {
            match action {
                0 => session.go_to(session.line(), session.end() * choice / 3_000, &Control::default()).unwrap(),
                1 if session.current().size() <= session.budget.max_shown_size().into() => {
                    let steps = every_step(&Flat::of(&session.current().term()), |rule| rule.group() != RuleGroup::Permutation);
                    session.record_steps_by_hand(&steps[..steps.len().min(1)], &Control::default());
                }
                1 | 2 => _ = run(&mut session, strategy, choice),
                _ => _ = run(&mut session, strategy, MAX_STEPS),
            }
        }
        keeps_the_promise(session);
    }
}

#[test]
fn under_a_smaller_limit_the_steps_that_fit_open() {
    let (mut large, small) = (session(GROWING, Memory(4 << 20)), Memory(1 << 20));
    run(&mut large, Strategy::Name, u64::MAX);
    assert!(
        saved(&large, small)
            .replay(IfTooLarge::Fail, &Control::default())
            .is_err_and(|error| error.is_limit())
    );
    let restored = saved(&large, small).replay(IfTooLarge::LeaveOut, &Control::default()).unwrap();
    let mut fresh = session(GROWING, small);
    run(&mut fresh, Strategy::Name, u64::MAX);
    assert_eq!((restored.session.current().step, restored.mismatch), (fresh.end(), None));
    assert!(restored.too_large.is_some());
    keeps_the_promise(restored.session);
}
