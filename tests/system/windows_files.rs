//! Files as Windows has them: held by other programs, named in any case, and left to us to find by a pattern.

use std::fs::File;
use std::os::windows::fs::OpenOptionsExt;
use std::process::Stdio;

use crate::support::{ENDLESS, Home, eventually};

/// What a program that holds a file lets others do with it.
const SHARE_READ: u32 = 1;
const SHARE_WRITE: u32 = 2;

#[test]
fn a_file_that_another_program_holds_is_written_if_that_allows_it_or_else_left_whole() {
    let home = Home::new();
    for (shares, code, text) in
        [(SHARE_READ, 2, "the old text"), (SHARE_READ | SHARE_WRITE, 0, "new\n")]
    {
        home.write("held.txt", "the old text");
        let _held =
            File::options().read(true).share_mode(shares).open(home.path("held.txt")).unwrap();
        assert_eq!(home.run(&["export", "-e", "new", "-o", "held.txt"]).code, code);
        assert_eq!(home.read("held.txt"), text);
        assert_eq!(home.path("").read_dir().unwrap().count(), 1);
    }
}

#[test]
fn the_input_is_known_under_another_spelling() {
    let home = Home::new();
    home.write("work/mine.lam", "I a");
    home.run(&["export", "work/mine.lam", "-o", r"WORK\Mine.lam"]).says(2, "is the input");
}

#[test]
fn a_device_is_written_to_and_not_replaced() {
    let home = Home::new();
    home.run(&["export", "-e", "x", "-o", "NUL"]).says(0, "");
    home.run(&["run", "-e", "I a", "--save", "nul"]).says(0, "normal form");
    assert_eq!(home.path("").read_dir().unwrap().count(), 0);
}

#[test]
fn a_pattern_names_all_the_files_that_fit_it() {
    let home = Home::new();
    home.write("ann.lam", "I a -> a");
    home.write("bo.lam", "I a -> b");
    assert_eq!(home.run(&["check", "*.lam", "--json"]).lines().len(), 2);
    home.run(&["check", "*.zip"]).says(2, "no file fits this pattern");
    home.run(&["eval", "-e", "x[x/a]"]).says(0, "a\n");
}

#[test]
fn a_run_that_is_killed_has_been_saved() {
    let home = Home::new();
    let mut command = home.command(&[&ENDLESS[..], &["--save", "s.json"]].concat());
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    let first = eventually(|| home.saved_steps("s.json"));
    eventually(|| home.saved_steps("s.json").filter(|&steps| steps > first));
    child.kill().and_then(|()| child.wait()).unwrap();
    home.run(&["replay", "--check", "s.json"]).says(0, "ok");
}
