use std::time::{Duration, SystemTime};

use proptest::prelude::{any, prop_assert_eq, proptest};

use super::*;
use crate::machine::{Control, Memory};
use crate::rewrite::{Strategy, every_step, first_step};
use crate::syntax::Names;
use crate::term::Flat;
use crate::testing::{any_term, seeded};

pub(super) const FIXTURE: &str = include_str!("../../tests/fixtures/session-v1.json");

pub(super) fn reading() -> Reading {
    Reading { names: Names::Auto, prelude: true, loaded: Vec::new() }
}

fn session(text: &str) -> Session {
    Input::typed("test", text).terms(&reading()).unwrap().session(
        0,
        Strategy::Flneed,
        Memory::default(),
    )
}

fn load(text: &str) -> Result<Loaded, SessionError> {
    Session::from_json(text, Memory::default(), &Control::default())
}

fn snapshot(session: &Session, line: usize, step: u64) -> Snapshot {
    session.route(line, step, step).follow(&Control::default()).unwrap()
}

fn go(session: &mut Session, line: usize, step: u64) {
    session.arrive(line, snapshot(session, line, step));
}

/// Fires the redex with this index, counting round.
fn fire(session: &mut Session, choice: usize) {
    let flat = Flat::of(&session.current().term);
    let steps = every_step(&flat, |_| true);
    if let Some((step, Ok(term))) =
        steps.get(choice % steps.len().max(1)).map(|&step| (step, step.apply(&flat, 2_000)))
    {
        session.record_step(step, term, |strategy| first_step(&flat, strategy));
    }
}

fn run(session: &mut Session, strategy: Strategy, steps: u64) {
    session.record_run(
        session.run_request(strategy, steps, Watcher::default()).execute(&Control::default(), None),
    );
}

/// Every term of every line, with its names and counts.
fn terms(session: &Session) -> Vec<String> {
    let line = |line| {
        (0..=session.history.end(line))
            .map(move |step| format!("{:?}", snapshot(session, line, step)))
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
                3 => run(&mut session, Strategy::ALL[choice % 11], choice as u64 % 7),
                4 => session.annotate(session.place(), "a \"note\"\u{2028}"),
                _ => {
                    let step = choice as u64 % (session.history.end(line) + 1);
                    go(&mut session, line, step);
                }
            }
        }
        let Loaded { session: loaded, mismatch } = load(&session.to_json()).unwrap();
        prop_assert_eq!((mismatch, loaded.to_json()), (None, session.to_json()));
        prop_assert_eq!(terms(&loaded), terms(&session));
        let mut exported = Vec::new();
        export::export(&session, export::Options::default(), &Control::default(), &mut exported).unwrap();
        let sequence = Input::stream("export", &exported[..]).unwrap().terms(&reading()).unwrap();
        let checked = check(&sequence, Strategy::R, 1000, Memory::default(), &Control::default()).unwrap();
        prop_assert_eq!(checked.finding.map(|finding| finding.message), None);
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
    let diamond = session.history.twin(1, 2, session.current().term.fingerprint());
    assert_eq!(diamond, Some(Place { branch: 0, step: 2 }));
}

#[test]
fn hand_steps_replay_alike_once_their_checkpoints_are_gone() {
    let mut session = session("Ω");
    for _ in 0..30 {
        let flat = Flat::of(&session.current().term);
        let step = flat.root().steps(Strategy::Flneed)[0];
        session.record_step(step, flat.root().apply(step).unwrap(), |strategy| {
            first_step(&flat, strategy)
        });
    }
    let before = terms(&session);
    session.snapshots = snapshots::Snapshots::new(session.snapshots.start.term.clone());
    assert_eq!(
        session.route(0, 30, 30).moves,
        [Move::Run { strategy: Strategy::Flneed, count: 30 }]
    );
    assert_eq!(terms(&session), before);
}

#[test]
fn a_million_steps_are_one_line_and_can_be_branched_from() {
    let mut session = session("Ω");
    run(&mut session, Strategy::Name, 1_000_000);
    go(&mut session, 0, 600_000);
    assert_eq!(session.current().term, session.snapshots.start.term);
    run(&mut session, Strategy::Whr, 1);
    assert_eq!(session.history.fork(1), Some(Place { branch: 0, step: 600_000 }));
    assert!(session.to_json().lines().count() < 40);
}

#[test]
fn the_fixture_saves_as_it_was_read() {
    assert_eq!(load(FIXTURE).unwrap().session.to_json(), FIXTURE);
}

#[test]
fn every_truncation_is_refused() {
    for length in 1..FIXTURE.len() {
        let input = Input::stream("cut", &FIXTURE.as_bytes()[..length]).unwrap();
        let error = input.open(&reading(), Memory::default(), &Control::default()).err().unwrap();
        assert!(error.to_string().contains("truncated"), "{length}: {error}");
    }
}

#[test]
fn a_wrong_step_costs_only_what_depends_on_it() {
    let Loaded { session, mismatch } =
        load(&FIXTURE.replacen("\"run\": \"flneed\"", "\"run\": \"name\"", 1)).unwrap();
    assert!(mismatch.unwrap().starts_with("step 2 of branch 0 (a run of"));
    assert_eq!((session.current().step, session.history.notes.len()), (2, 2));
}

#[test]
fn a_read_only_file_is_left_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.json");
    write_atomically(&path, "old").unwrap();
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    assert!(write_atomically(&path, "new").is_err());
    assert_eq!(
        (std::fs::read_to_string(&path).unwrap(), folder.path().read_dir().unwrap().count()),
        ("old".into(), 1)
    );
}

#[test]
fn old_autosaves_are_pruned() {
    let folder = tempfile::tempdir().unwrap();
    let autosaves = Autosaves(folder.path().into());
    for (term, days) in [("old", 31), ("new", 29)] {
        let path = autosaves.new_path();
        autosaves.save(&path, &session(term)).unwrap();
        let file = std::fs::File::options().write(true).open(path).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(days * 86_400)).unwrap();
    }
    autosaves.prune();
    assert_eq!(
        autosaves.recent().iter().map(|recent| recent.title.as_str()).collect::<Vec<_>>(),
        ["test: new"]
    );
}
