use std::iter::successors;

use proptest::prelude::{Just, any, prop_assert_eq, prop_oneof, proptest};
use proptest::sample::select;

use super::IfTooLarge;
use super::*;
use crate::budget::Budget;
use crate::check::Checker;
use crate::export;
use crate::machine::{Control, Snapshot, StopReason};
use crate::rewrite::{Move, Strategy, every_step, first_step};
use crate::syntax::Program;
use crate::term::Flat;
use crate::testing::{any_term, pure_term, restricted_term, seeded, term};

pub(crate) const FIXTURE: &str = include_str!("../../tests/fixtures/session-v1.json");

fn program(text: &[u8]) -> Program {
    Program::parse("test", text)
        .unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(text)))
}

pub(crate) fn session(text: &str) -> Session {
    Session::new(Start::of(&program(text.as_bytes()), 0), Strategy::Flneed, Budget::default())
}

pub(crate) fn load(text: &str) -> Result<Restored, SessionError> {
    Unreplayed::read("test", text, &Budget::default())?
        .replay(IfTooLarge::Fail, &Control::default())
}

fn snapshot(session: &Session, line: usize, step: u64) -> Snapshot {
    Jump::make(session.driver(line, step, step), &Control::default()).unwrap().end
}

fn go(session: &mut Session, line: usize, step: u64) {
    session.go_to(line, step, &Control::default()).unwrap();
}

/// Fires the redex with this index, counting round.
fn fire(session: &mut Session, choice: usize) {
    let flat = Flat::of(&session.current().term());
    let steps = every_step(&flat, |_| true);
    if let Some((step, Ok(term))) =
        steps.get(choice % steps.len().max(1)).map(|&step| (step, step.apply(&flat, 2_000)))
    {
        session.record_step(step, term, |strategy| first_step(&flat, strategy));
    }
}

fn run(session: &mut Session, strategy: Strategy, steps: u64) {
    let run = Run::make(session.new_run(strategy, steps), Watcher::default(), &Control::default());
    session.record_run(strategy, run);
}

/// Every term of every line, with its names and counts.
fn terms(session: &Session) -> Vec<String> {
    let line = |line| {
        (0..=session.history.end(line))
            .map(move |step| snapshot(session, line, step))
            .map(|at| format!("{} {} {}", at.step, at.counts, at.term()))
    };
    (0..session.history.branch_count()).flat_map(line).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_walk_saves_and_loads_to_the_same_tree_and_names(start in any_term(), walk in proptest::collection::vec((0..7, any::<u16>()), 0..25)) {
        let mut session = session(&start.to_string());
        for (action, choice) in walk {
            let (line, choice) = (usize::from(choice) % session.history.branch_count(), usize::from(choice));
            match action {
                0..=2 => fire(&mut session, choice),
                3 => run(&mut session, Strategy::ALL[choice % Strategy::ALL.len()], choice as u64 % 7),
                4 => session.annotate(session.place(), "a \"note\"\u{2028}"),
                _ => {
                    let step = choice as u64 % (session.history.end(line) + 1);
                    go(&mut session, line, step);
                }
            }
        }
        let Restored { session: loaded, mismatch, .. } = load(&session.record().to_json()).unwrap();
        prop_assert_eq!((mismatch, loaded.record().to_json()), (None, session.record().to_json()));
        prop_assert_eq!(terms(&loaded), terms(&session));
        let mut exported = Vec::new();
        export::export(&session, &export::Options::default(), &Control::default(), &mut exported).unwrap();
        let checked = Checker::new(1000, &Budget::default(), &Control::default()).check(&program(&exported), 0).unwrap();
        prop_assert_eq!(checked.failure().map(|finding| &finding.message), None);
    }
}

#[track_caller]
fn reads_back_from_latex(session: &Session) {
    let (mut exported, control) = (Vec::new(), Control::default());
    let options = export::Options {
        format: export::Format::Latex,
        latex: export::LatexOptions { standalone: true, pictures: true },
        ..Default::default()
    };
    export::export(session, &options, &control, &mut exported).unwrap();
    let read: Vec<_> = program(&exported).terms().cloned().collect();
    let written: Vec<_> =
        (0..=session.end()).map(|step| snapshot(session, 0, step).term()).collect();
    assert_eq!(read, written, "{}", String::from_utf8_lossy(&exported));
}

#[test]
fn every_kind_of_name_and_line_break_reads_back_from_latex() {
    let long = format!("{}'2", "averyveryLong_name".repeat(9));
    let names = format!("α αβ ϵ x' x1' x'1 x01 4k _ a_b é Łódź ệ x̂ ą þ đ 変数 привет ά {long}");
    for text in [
        format!("(λw.w w) ({names})"),
        "SUCC 100".into(),
        "-- lambdar: verbatim\nK 2".into(),
        "(λ2.2 x) 400".into(),
        "x[x//λy.y]".into(),
    ] {
        let mut session = session(&text);
        session.annotate(session.place(), "100% {a} \\ note");
        run(&mut session, Strategy::R, 3);
        session.annotate(session.place(), "the $end");
        reads_back_from_latex(&session);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_sequence_reads_back_from_latex(start in any_term()) {
        let mut session = session(&start.to_string());
        run(&mut session, Strategy::R, 4);
        reads_back_from_latex(&session);
    }
}

#[test]
fn a_known_step_is_followed_and_another_branches() {
    let mut session = session("I (I w)");
    fire(&mut session, 0);
    session.rewind();
    run(&mut session, Strategy::Flneed, 10);
    session.rewind();
    fire(&mut session, 0);
    assert_eq!((session.history.branch_count(), session.end()), (1, 2));
    session.rewind();
    fire(&mut session, 1);
    assert_eq!((session.history.branch_count(), session.line(), session.history.end(0)), (2, 1, 2));
    fire(&mut session, 0);
    let diamond = session.history.twin(1, 2, session.current().term().fingerprint());
    assert_eq!(diamond, Some(Place { branch: 0, step: 2 }));
}

#[test]
fn hand_steps_replay_alike_once_their_checkpoints_are_gone() {
    let mut session = session("Ω");
    for _ in 0..30 {
        let flat = Flat::of(&session.current().term());
        let step = flat.root().steps(Strategy::Flneed)[0];
        session.record_step(step, flat.root().apply(step).unwrap(), |strategy| {
            first_step(&flat, strategy)
        });
    }
    let before = terms(&session);
    session.release();
    assert_eq!(
        session.driver(0, 30, 30).moves_left().collect::<Vec<_>>(),
        [Move::Run { strategy: Strategy::Flneed, count: 30 }]
    );
    assert_eq!(terms(&session), before);
}

#[test]
fn a_million_steps_are_one_line_and_can_be_branched_from() {
    let mut session = session("Ω");
    run(&mut session, Strategy::Name, 1_000_000);
    go(&mut session, 0, 600_000);
    assert_eq!(session.current().term(), session.checkpoints.start.term());
    run(&mut session, Strategy::Whr, 1);
    assert_eq!(session.history.fork(1), Some(Place { branch: 0, step: 600_000 }));
    assert!(session.record().to_json().lines().count() < 40);
}

#[test]
fn the_fixture_saves_as_it_was_read() {
    assert_eq!(load(FIXTURE).unwrap().session.record().to_json(), FIXTURE);
}

#[test]
fn a_damaged_part_is_called_what_the_format_calls_it() {
    for (pointer, expected) in [
        ("/position", "a place"),
        ("/source", "the source"),
        ("/branches/0", "a branch"),
        ("/branches/0/from", "a place"),
        ("/definitions/0", "a named term"),
        ("/notes/0", "a note"),
        ("/breakpoints/0", "a breakpoint"),
    ] {
        let mut file: serde_json::Value = serde_json::from_str(FIXTURE).unwrap();
        *file.pointer_mut(pointer).expect(pointer) = 3.into();
        let error = load(&file.to_string()).err().unwrap().to_string();
        assert!(error.contains(&format!("expected {expected}, as")), "{error}");
    }
}

/// A source of `count` definitions, each made by `body` from the name of the one before.
fn chain_of_definitions(count: usize, body: impl Fn(&str) -> String) -> String {
    let define = |index: usize| format!("d{index} = {}\n", body(&format!("d{}", index - 1)));
    format!("d0 = λx.part1 x\n{}d{count} a", (1..=count).map(define).collect::<String>())
}

#[test]
fn a_file_grows_with_its_source_and_opens_without_it() {
    for source in [
        chain_of_definitions(1_000, |before| format!("λx.{before} x")),
        chain_of_definitions(13, |before| format!("λx.{before} (x {before})")),
        "ADD 20000 30000".into(),
    ] {
        let mut session = session(&source);
        run(&mut session, Strategy::Flneed, 3);
        let saved = session.record().to_json();
        assert!(saved.len() < 1_000 + 8 * source.len(), "{} bytes", saved.len());
        assert_eq!(load(&saved).unwrap().session.record().to_json(), saved);
        let unreadable = saved.replacen("\"text\": [", "\"text\": [\"(\",", 1);
        let Restored { session: opened, mismatch, .. } = load(&unreadable).unwrap();
        assert!(mismatch.is_none() && opened.current().term() == session.current().term());
        let defined = |session: &Session| session.start.definitions.get("d9").cloned();
        assert!(defined(&opened) == defined(&session));
    }
}

#[test]
fn a_wrong_step_costs_only_what_depends_on_it() {
    let Restored { session, mismatch, .. } =
        load(&FIXTURE.replacen("\"run\": \"flneed\"", "\"run\": \"name\"", 1)).unwrap();
    assert!(mismatch.unwrap().starts_with("step 2 of branch 0 (a run of"));
    assert_eq!((session.current().step, session.history.notes.len()), (2, 2));
}

/// The file of a session of `text` that is saved `steps` into a run of `strategy`.
fn saved_in_a_run(text: &str, strategy: Strategy, steps: u64) -> String {
    let (session, control) = (session(text), Control::default());
    let mut driver = session.new_run(strategy, u64::MAX);
    driver.skip_to(steps, &control).unwrap();
    control.save_point();
    driver.advance(&control).unwrap();
    session.record().after_run(strategy, control.save_point()).to_json()
}

#[test]
fn a_run_in_progress_is_saved_by_its_fingerprint_while_its_term_is_small() {
    let text = saved_in_a_run("Ω", Strategy::Name, 703);
    let restored = load(&text).unwrap();
    assert_eq!((restored.session.current().step, restored.compared_by_size), (703, 0));
    assert!(load(&text.replace("\"count\": 703", "\"count\": 707")).unwrap().mismatch.is_some());
}

#[test]
fn a_run_in_progress_with_a_large_term_is_saved_by_its_size() {
    let text = saved_in_a_run("Ω", Strategy::Flneed, 70_000);
    assert!(text.contains("\"version\": 2"));
    let restored = load(&text).unwrap();
    assert_eq!((restored.session.current().step, restored.compared_by_size), (70_000, 1));
    assert!(
        load(&text.replace("\"count\": 70000", "\"count\": 70003")).unwrap().mismatch.is_some()
    );
}

/// The steps of the current line that meet `condition`, found forwards and found backwards.
fn stops(session: &mut Session, condition: &Condition) -> [Vec<u64>; 2] {
    session.breakpoints = vec![Breakpoint { condition: condition.clone(), enabled: true }];
    let find = |after, to, backwards| {
        session
            .scan(after, to, None)
            .find(backwards, &Control::default())
            .unwrap()
            .map(|(step, _)| step)
    };
    let forwards =
        successors(find(0, session.end(), false), |&step| find(step, session.end(), false));
    let mut backwards: Vec<u64> =
        successors(find(0, session.end(), true), |&step| find(0, step - 1, true)).collect();
    backwards.reverse();
    [forwards.collect(), backwards]
}

/// The steps at which `condition` stops the runs, which must be the same however they are taken.
#[track_caller]
fn agreed_stops(text: &str, runs: &[(Strategy, u64)], condition: &str) -> Vec<u64> {
    let condition: Condition = condition.parse().unwrap();
    let (mut by_hand, mut by_machine, mut live) = (session(text), session(text), Vec::new());
    by_machine.breakpoints = vec![Breakpoint { condition: condition.clone(), enabled: true }];
    for &(strategy, count) in runs {
        (by_hand.strategy, by_machine.strategy) = (strategy, strategy);
        for _ in 0..count {
            let flat = Flat::of(&by_hand.current().term());
            let Some(step) = first_step(&flat, strategy).filter(|_| flat.len() < 2_000) else {
                break;
            };
            // A tracer follows a run only along steps that are known to be by need.
            let is_traced = condition.needs_tracer();
            by_hand
                .record_step(step, flat.root().apply(step).unwrap(), |_| is_traced.then_some(step));
        }
        while let left @ 1.. = by_hand.end() - by_machine.end() {
            let run = Run::make(
                by_machine.new_run(strategy, left),
                by_machine.watcher(None),
                &Control::default(),
            );
            live.push((
                run.end.step,
                run.stop_reason == StopReason::Breakpoint,
                run.stop_reason == StopReason::Steps,
            ));
            by_machine.record_run(strategy, run);
        }
    }
    let [expected, backwards] = stops(&mut by_hand, &condition);
    assert_eq!(backwards, expected, "backwards by hand");
    assert_eq!(
        stops(&mut by_machine, &condition),
        [expected.clone(), expected.clone()],
        "replayed"
    );
    assert!(expected.iter().all(|step| live.iter().any(|stop| stop.0 == *step)), "live");
    // At a normal form a run reports that instead.
    assert!(
        live.iter().all(|&(step, met, plain)| !(met || plain) || met == expected.contains(&step))
    );
    expected
}

#[test]
fn conditions_stop_where_a_person_would() {
    assert_eq!(agreed_stops("I I a", &[(Strategy::Flneed, 3)], "need I"), [1, 3]);
    assert_eq!(agreed_stops("I (I (I a))", &[(Strategy::Whr, 3)], "need I"), [1, 2]);
    assert_eq!(agreed_stops("Ω", &[(Strategy::Name, 8)], "repeat"), [6, 7, 8]);
    assert_eq!(agreed_stops("Ω", &[(Strategy::Flneed, 3), (Strategy::Whr, 1)], "repeat"), [4]);
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn hand_steps_machines_replay_and_going_backwards_agree(
        start in prop_oneof![pure_term(), restricted_term(), Just(term("Ω")), Just(term("K I Ω (Y K)"))],
        runs in proptest::collection::vec((select(&Strategy::ALL[..]), 1..14u64), 1..4),
        condition in select(&["need I", "need K", "need Δ", "need x", "need xy", "need z1", "repeat", "size 12", "ls", "step 3"][..]),
    ) {
        agreed_stops(&start.to_string(), &runs, condition);
    }
}

#[test]
fn calls_and_lines_stop_alike_by_hand_and_by_machine() {
    let factorial = "let fac n =\n  IF (ISZERO n) 1 (MUL n (fac (PRED n)))\nin fac 2";
    for strategy in [Strategy::StrongNeed, Strategy::StrongSkeletal] {
        let stops = |condition| agreed_stops(factorial, &[(strategy, 500)], condition).len();
        assert_eq!((stops("call MUL"), stops("call fac")), (2, 3), "{strategy}");
        assert_eq!(
            ["line 2", "line 2 if ISZERO n", "call MUL if EQ m 2"].map(stops),
            [3, 1, 1],
            "{strategy}"
        );
    }
}

#[test]
fn a_saved_session_gets_its_origins_back_unless_the_source_has_changed() {
    let saved = session("twice f x = f (f x)\ntwice I w").record().to_json();
    let owners = |text: &str| {
        let start = load(text).unwrap().session.start;
        let flat = Flat::of(&start.term);
        flat.positions().any(|at| start.definitions.sources.owner(flat.origin(at)) == "twice")
    };
    assert!(owners(&saved));
    assert!(!owners(&saved.replace("\"twice I w\"", "\"twice w I\"")));
}
