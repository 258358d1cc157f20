use std::time::{Duration, SystemTime};

use super::*;
use crate::budget::Budget;
use crate::session::tests::{FIXTURE, session};
use crate::syntax::ParseOptions;

#[test]
fn only_our_own_old_autosaves_are_pruned() {
    let folder = tempfile::tempdir().unwrap();
    let autosaves = Autosaves(Some(folder.path().into()));
    for (term, days) in [("old", 31), ("new", 29)] {
        let path = autosaves.new_path();
        autosaves.save(&path, &session(term).record()).unwrap();
        let file = std::fs::File::options().write(true).open(path).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(days * 86_400)).unwrap();
    }
    let (record, date) = (session("saved by hand").record(), SystemTime::UNIX_EPOCH);
    let others = [
        ("notes.txt", "x".into()),
        ("1700000000000000-1.json", "{}".into()),
        ("mine.json", record.to_json()),
    ];
    for (name, text) in &others {
        std::fs::write(folder.path().join(name), text).unwrap();
        std::fs::File::options()
            .write(true)
            .open(folder.path().join(name))
            .unwrap()
            .set_modified(date)
            .unwrap();
    }
    autosaves.prune();
    assert!(others.iter().all(|(name, _)| folder.path().join(name).exists()));
    assert_eq!(
        autosaves.recent().iter().map(|recent| recent.title.as_str()).collect::<Vec<_>>(),
        ["test: new", "test: saved by hand"]
    );
}

#[test]
fn every_truncation_is_refused() {
    for length in 1..FIXTURE.len() {
        let input = Input::stream("cut", &FIXTURE.as_bytes()[..length]).unwrap();
        let error = input.open(&ParseOptions::default(), &Budget::default()).err().unwrap();
        assert!(error.to_string().contains("truncated"), "{length}: {error}");
    }
}
