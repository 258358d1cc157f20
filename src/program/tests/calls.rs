//! Calls, frames and visits of lines, against the source and against `eval`.

use std::ops::ControlFlow;

use proptest::{prop_assert, prop_assert_eq, proptest};

use super::*;
use crate::machine::{StopReason, break_if};
use crate::testing::{any_term, seeded};

fn calls(text: &str, strategy: Strategy) -> Vec<CallRecord> {
    let all = (&Filter::default(), u64::MAX);
    list_calls(&timeline(text), (strategy, 1_000_000), all, &Budget::default(), &Control::default())
        .unwrap()
        .calls
}

fn call_texts(text: &str) -> Vec<String> {
    calls(text, Strategy::StrongNeed)
        .iter()
        .map(|record| format!("{} = {}", record.call, record.result))
        .collect()
}

/// A first-order program on numerals and lists, with these numbers in it.
fn arithmetic(a: u8, b: u8, c: u8) -> (String, String) {
    let definitions = "\
sum n = IF (ISZERO n) 0 (ADD n (sum (PRED n)))
upto = λm.λn.IF (LEQ m n) (CONS m (upto (SUCC m) n)) []
total l = l (λh r.ADD (sum h) r) 0
both k n = PAIR (total (MAP (scale k) (upto 1 n))) (LEQ k n)
";
    (format!("scale k n = MUL k n\n{definitions}"), format!("[both {a} {b}, both {c} {a}]"))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn reading_any_step_of_any_term_gives_a_scope(term in any_term(), step in 0..12u64) {
        let timeline = timeline(&format!("f = λa.λb.{term}\nf (f I) K"));
        for strategy in by_need() {
            if let Ok(tracer) = run(&timeline, strategy).at(step, &Control::default()) {
                let scope = tracer.scope(WantedScope::frames(9), Effort::GLANCE, &Control::default());
                prop_assert_eq!(scope.frames.len(), scope.depth);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_result_of_a_call_is_what_eval_gives(a in 0..3u8, b in 0..4u8, c in 0..3u8) {
        let (definitions, main) = arithmetic(a, b, c);
        for strategy in by_need().into_iter().filter(|strategy| strategy.is_strong()) {
            let records = calls(&format!("{definitions}{main}"), strategy);
            prop_assert!(records.len() >= 6);
            for record in records {
                prop_assert_eq!(&readings(&format!("{definitions}{}", record.call))[0], &record.result.to_string(), "{}", record.call);
            }
        }
    }
}

#[test]
fn arity_and_names_follow_the_source() {
    assert_eq!(call_texts("add m n = λf x.m f (n f x)\nadd 1 2"), ["add 1 2 = 3"]);
    assert_eq!(call_texts("add = λm n f x.m f (n f x)\nMAP (add 1) [2]"), ["add 1 = add 1"]);
    assert_eq!(call_texts("let twice f x = f (f x) in twice SUCC 1"), ["twice SUCC 1 = 3"]);
    assert_eq!(call_texts("Y (λgo.λn.ISZERO n 5 (go (PRED n))) 1"), ["go 1 = 5", "go 0 = 5"]);
    assert_eq!(
        call_texts("F = λf n.ISZERO n 5 (f (PRED n))\ndown = Y F\ndown 1"),
        ["down 1 = 5", "down 0 = 5"]
    );
}

#[test]
fn full_laziness_makes_the_same_calls_or_fewer() {
    let rows = |text, strategy| {
        let (records, sources) =
            (calls(text, strategy), timeline(text).definitions.sources.clone());
        let caller = |step| {
            records
                .iter()
                .find(|other| Some(other.step) == step)
                .map(|other| other.call.to_string())
        };
        let row = |record: &CallRecord| {
            (
                record.call.to_string(),
                record.result.clone(),
                sources.line(record.call.site),
                caller(record.caller),
            )
        };
        records.iter().map(row).collect::<Vec<_>>()
    };
    let shared = "sq n = MUL n n\nf x = ADD (sq 3) x\n2 f 0";
    for strategy in [Strategy::StrongSkeletal, Strategy::StrongFlneed] {
        let (all, own) = (rows(MERGE, Strategy::StrongNeed), rows(MERGE, strategy));
        assert!(own.len() > 40 && own.iter().all(|row| all.contains(row)), "{strategy}: {own:?}");
        assert_eq!(
            (rows(shared, Strategy::StrongNeed).len(), rows(shared, strategy).len()),
            (4, 3)
        );
    }
}

#[test]
fn a_call_is_whole_from_its_first_parameter_on() {
    let timeline = timeline(MERGE);
    for strategy in by_need().into_iter().filter(|strategy| strategy.is_strong()) {
        let (course, entry) =
            (Course::new(&[], strategy).unwrap(), timeline.listing().entries_of("merge").next());
        let mut tracer = at(&timeline, &course, 0);
        for _ in 0..4 {
            let stop = |trace: &mut trace::Trace| {
                break_if(trace.has_fired(|lambda| Some(lambda) == entry))
            };
            assert!(tracer.run_to(u64::MAX, &Control::default(), stop).unwrap().is_break());
        }
        loop {
            let expected = "merge [2, 3] [1]; msort [2, 1, 3]; msort [5, 2, 7, 1, 4, 3] | xs = [2, 3]; ys = [1]";
            assert_eq!(scope_text(&tracer), expected, "{strategy}");
            if tracer.call_made().is_some() {
                break;
            }
            tracer.skip_to(tracer.step + 1, &Control::default()).unwrap();
        }
    }
}

#[test]
fn a_line_is_visited_once_for_each_time_that_its_code_starts() {
    let timeline = timeline(MERGE);
    for strategy in by_need().into_iter().filter(|strategy| strategy.is_strong()) {
        let (records, sources) = (calls(MERGE, strategy), &timeline.definitions.sources);
        let merges = |line: Option<usize>| {
            records
                .iter()
                .filter(|record| {
                    &*record.call.name == "merge"
                        && line.is_none_or(|line| sources.line(record.call.site) == Some(line))
                })
                .count()
        };
        let visits = |line| {
            let mut count = 0;
            let ended = at(&timeline, &Course::new(&[], strategy).unwrap(), 0).run_to(
                u64::MAX,
                &Control::default(),
                |trace| {
                    count += usize::from(trace.has_visited(line));
                    ControlFlow::Continue(())
                },
            );
            assert_eq!(ended, Err(StopReason::Normal));
            count
        };
        assert_eq!(
            [10, 11, 22, 23, 9].map(visits),
            [merges(None), merges(None), 1, 1, 0],
            "{strategy}"
        );
        assert_eq!(visits(13), visits(14) + visits(15));
        assert_eq!(visits(15), merges(Some(15)));
    }
}

#[test]
fn a_local_function_repeats_only_with_the_same_variables_around_it() {
    let repeats = |text| {
        calls(text, Strategy::StrongNeed).iter().filter(|record| record.repeats.is_some()).count()
    };
    assert_eq!(repeats("down n = let go k = ISZERO n k (down (PRED n)) in go 1\ndown 2"), 0);
    assert_eq!(repeats("ones n = λc.c n (ones n)\nSND (SND (ones 1)) K"), 2);
}
