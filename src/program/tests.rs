//! The tracer against the machines, and values and calls against `eval`.

use std::ops::ControlFlow;
use std::sync::Arc;

use proptest::{prop_assert, prop_assert_eq, proptest};

use super::*;
use crate::budget::Budget;
use crate::machine::{Control, Driver, Snapshot, StopReason, break_if, evaluate};
use crate::rewrite::{Move, NextRule, Rule, Strategy, Waiting};
use crate::syntax::Program;
use crate::term::{Origin, Term};
use crate::testing::{any_term, pure_term, seeded};

const MERGE: &str = include_str!("../../samples/wrong-merge.lam");
const SCOTT: &str = "nil e c = e\ncons h t e c = c h t\nzero z s = z\nsucc n z s = s n\n";

fn by_need() -> Vec<Strategy> {
    Strategy::ALL.into_iter().filter(|strategy| strategy.is_by_need()).collect()
}

fn timeline(text: &str) -> Arc<Timeline> {
    let program = Program::parse("test", text).unwrap();
    Timeline::new(program.terms().next().unwrap(), &program.definitions).into()
}

fn run(timeline: &Arc<Timeline>, strategy: Strategy) -> TracedRun {
    TracedRun::new(timeline, &[], strategy, &Budget::default()).unwrap()
}

fn at(timeline: &Arc<Timeline>, course: &Course, step: u64) -> Tracer {
    let run = TracedRun { course: course.clone(), ..run(timeline, Strategy::Need) };
    run.at(step, &Control::default()).unwrap()
}

fn readings(text: &str) -> Vec<String> {
    let (Timeline { term, definitions, .. }, budget) = (&*timeline(text), Budget::default());
    evaluate(term, 20_000, &budget, &Control::default())
        .read(term, &definitions.with_lets_of(term), &budget)
        .readings
}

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

/// The frames and the locals, as text.
fn scope_text(tracer: &trace::Trace) -> String {
    let scope = tracer.scope(WantedScope::frames(20), Effort::PATIENT, &Control::default());
    let frames: Vec<_> = scope.frames.iter().map(|(call, _)| call.to_string()).collect();
    let locals: Vec<_> =
        scope.locals.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    format!("{} | {}", frames.join("; "), locals.join("; "))
}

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

fn bare(term: &Term) -> Arc<Timeline> {
    Timeline::new(term, &Default::default()).into()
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
    fn the_tracer_takes_the_steps_of_the_strategy(pure in pure_term(), with_cuts in any_term()) {
        for strategy in by_need() {
            // Reading a term gives it origins.
            assert_same_steps(&timeline(&pure.to_string()), &[], strategy);
            assert_same_steps(&timeline(&with_cuts.to_string()), &[], strategy.strong_form());
        }
    }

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

    #[test]
    fn the_strategy_can_change_on_the_way(legs in proptest::collection::vec((0..3usize, 1..150u64), 1..6)) {
        let strong: Vec<_> = by_need().into_iter().filter(|strategy| strategy.is_strong()).collect();
        let moves: Vec<_> = legs.iter().map(|&(index, count)| Move::Run { strategy: strong[index], count }).collect();
        assert_same_steps(&timeline(MERGE), &moves, strong[legs.len() % 3]);
    }
}

#[test]
fn a_long_run_keeps_its_steps_through_collections() {
    let queens = timeline(include_str!("../../samples/queens.lam"));
    by_need().into_iter().for_each(|strategy| assert_same_steps(&queens, &[], strategy));
}

#[test]
fn values_are_read_by_origin() {
    let own = format!(
        "{SCOTT}Tip t f = t\nFork l v r t f = f l v r\nnone n j = n\njust x n j = j x\nfrom n = cons n (from (SUCC n))\n"
    );
    for (term, value) in [
        ("PAIR TRUE (PAIR FALSE TRUE)", "(TRUE, (FALSE, TRUE))"),
        ("PAIR 3 (ISZERO 3)", "(3, FALSE)"),
        ("[TRUE, 0, [], nil]", "[TRUE, 0, [], nil]"),
        ("PRED 1", "0"),
        ("TAIL [1]", "[]"),
        ("Fork Tip 1 (Fork Tip 2 Tip)", "Fork Tip 1 (Fork Tip 2 Tip)"),
        ("succ (succ zero)", "Scott 2"),
        ("cons (succ zero) (cons zero nil)", "Scott [1, zero]"),
        ("cons 1 2", "cons 1 2"),
        ("[just zero, just (succ zero), none]", "[just zero, just 1, none]"),
        ("ADD (SUCC 1)", "ADD 2"),
        ("pick n = λq.q (λy.ADD n y) [n]\npick 3 K", "λy.ADD 3 y"),
        ("λa.λb.b", "FALSE"),
        ("λc.λn.c a n", "[a]"),
    ] {
        let text = if term.starts_with('λ') { term.to_owned() } else { format!("{own}{term}") };
        assert_eq!(readings(&text)[0], value, "{term}");
    }
    let endless = &readings(&format!("{own}from 0"))[0];
    assert!(endless.starts_with("Scott [0, 1, 2, ") && endless.ends_with(", …]"), "{endless}");
    assert_eq!(readings("PAIR 1 Ω"), ["(1, …)"]);
    for accident in ["λy.λz.y t z", "λf.f x x", "Ω"] {
        assert_eq!(readings(accident), [""; 0], "{accident}");
    }
}

#[test]
fn the_readings_of_an_answer_come_in_a_fixed_order() {
    for (term, expected) in [
        ("λf.λx.x", "0; FALSE; []"),
        ("λa.λb.b", "FALSE; 0; []"),
        ("λc.λn.n", "[]; 0; FALSE"),
        ("λx.λy.x", "K; TRUE"),
        ("λa.λb.a", "TRUE; K"),
        ("λs.λz.s (s z)", "2"),
        ("λp.p a b", "(a, b)"),
        ("λq.q a b", ""),
        ("λc.λn.c (λa.λb.b) (c (λa.λb.a) n)", "[FALSE, TRUE]"),
        ("λc.λn.c (λa.λb.b) (c 2 n)", "[FALSE, 2]"),
        ("λz.λs.s (λz.λs.z)", "Scott 1"),
        ("λe.λc.c (λz.λs.z) (λe.λc.c (λz.λs.s (λz.λs.z)) (λe.λc.e))", "Scott [0, 1]"),
        ("λe.λc.c (λc.λn.c (λz.λs.s (λz.λs.z)) n) (λe.λc.e)", "Scott [[1]]"),
        ("two = λg.λy.g (g y)\ndeux = 2\nADD 1 1", "2; deux; two"),
        ("xs = [1]\nTAIL [0, 1]", "[1]; xs"),
        ("zero", "zero; nil; TRUE; K"),
        ("one = succ zero\nsucc zero", "Scott 1"),
        ("[succ zero, zero]", "[Scott 1, zero]"),
        ("[succ zero, ADD 2]", "[1, ADD 2]"),
        ("PAIR (succ zero) (cons zero nil)", "(Scott 1, Scott [zero])"),
        ("PAIR (succ zero) Ω", "(1, …)"),
        ("cons (cons 1 nil) nil", "Scott [[1]]"),
    ] {
        let text = if term.starts_with('λ') { term.to_owned() } else { format!("{SCOTT}{term}") };
        assert_eq!(readings(&text).join("; "), expected, "{term}");
    }
}

#[test]
fn pairs_are_read_to_any_depth() {
    const DEPTH: usize = 100_000;
    let text = format!("{}a{}", "λp.p a (".repeat(DEPTH), ")".repeat(DEPTH));
    assert!(readings(&text) == [format!("{}a{}", "(a, ".repeat(DEPTH), ")".repeat(DEPTH))]);
}

#[test]
fn a_value_fits_any_width_with_its_brackets_closed() {
    let list = Value::List((1..=9).map(Value::Number).collect());
    let value = Value::Name("f".into())
        .applied_to(vec![list.clone(), Value::Pair(Box::new([list, Value::More]))]);
    assert_eq!(value.fitted(18), "f [1, 2, 3, …] …");
    for width in 1..70 {
        let text = value.fitted(width);
        assert!(
            text.chars().count() <= width
                && text.matches(['[', '(']).count() == text.matches([']', ')']).count(),
            "{text}"
        );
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
fn checkpoints_give_the_scope_that_a_fresh_run_gives() {
    let text = include_str!("../../samples/queens.lam").replace("queens 8", "queens 5");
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

#[test]
fn a_local_function_repeats_only_with_the_same_variables_around_it() {
    let repeats = |text| {
        calls(text, Strategy::StrongNeed).iter().filter(|record| record.repeats.is_some()).count()
    };
    assert_eq!(repeats("down n = let go k = ISZERO n k (down (PRED n)) in go 1\ndown 2"), 0);
    assert_eq!(repeats("ones n = λc.c n (ones n)\nSND (SND (ones 1)) K"), 2);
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
