//! Which files are read and written, and which are left alone.

use std::fs::File;

use crate::support::{ENDLESS, Home};

#[test]
fn an_ending_that_names_another_format_is_refused() {
    let home = Home::new();
    home.run(&["export", "-e", "x", "-o", "x.SVG"]).says(2, "does not export `.svg`");
    assert!(!home.path("x.SVG").exists());
    home.run(&["export", "-e", "x", "-o", "x.svg", "--format", "dot"]).says(0, "");
    home.run(&["export", "-e", "x", "-o", "x.log"]).says(0, "");
}

#[test]
fn no_input_is_written_over_however_it_came() {
    let home = Home::new();
    let source = "id x = x\nid a\n";
    home.write("mine.lam", source);
    for [command, flag] in [["run", "--save"], ["export", "-o"], ["check", "--save"]] {
        let args = |input: &[&'static str]| [&[command, flag, "mine.lam"], input].concat();
        let complete: &[&str] = if command == "check" { &["--complete"] } else { &[] };
        let loaded = [args(&["--load", "mine.lam", "-e", "b"]), complete.into()].concat();
        home.run(&loaded).says(2, "mine.lam is the input");
        let standard = [args(&["-"]), complete.into()].concat();
        home.pipe(&standard, source).says(2, "mine.lam is the input");
        let redirected =
            home.command(&standard).stdin(File::open(home.path("mine.lam")).unwrap()).output();
        assert_eq!(redirected.unwrap().status.code(), Some(2));
        assert_eq!(home.read("mine.lam"), source);
    }
}

#[test]
fn a_file_that_is_no_session_is_kept_beside_the_one_that_replaces_it() {
    let home = Home::new();
    for (text, copy) in [("first", "mine.lam.bak"), ("{\"second\": 2}", "mine.lam.2.bak")] {
        home.write("mine.lam", text);
        home.run(&["run", "-e", "I I", "--save", "mine.lam"])
            .says(0, &format!("is kept in {copy}"));
        assert_eq!((home.read(copy).as_str(), home.saved_steps("mine.lam")), (text, Some(3)));
    }
    home.write("empty.json", "");
    for name in ["mine.lam", "empty.json"] {
        assert_eq!(home.run(&["run", "-e", "I I", "--save", name]).err, "");
    }
}

#[test]
fn a_check_that_fails_costs_no_session() {
    let home = Home::new();
    home.run(&["run", "-e", "I I", "--save", "s.json"]).says(0, "");
    let good = home.read("s.json");
    home.run(&["check", "-e", "I a\n-> b", "--save", "s.json"]).says(1, "s.json is left as it is");
    assert_eq!(home.read("s.json"), good);
    home.run(&["check", "-e", "I a\n-> x[x/a]\n-> b", "--save", "s.json"]).says(1, "is kept in");
    assert_eq!(home.read("s.json.bak"), good);
    home.run(&["replay", "--check", "s.json"]).says(0, "ok: 1 step");
}

#[test]
fn a_path_that_cannot_be_written_is_refused_before_the_run() {
    let home = Home::new();
    home.write("folder/file", "");
    for (path, cause) in [
        ("missing/s.json", "there is no folder missing"),
        ("folder", "it is a folder"),
        ("new/", "it names a folder"),
    ] {
        home.run(&[&ENDLESS[..], &["--save", path]].concat()).says(2, cause);
    }
}

#[test]
fn a_file_of_bits_is_read_as_the_binary_calculus() {
    let home = Home::new();
    let eval = |name: &str, contents: &[u8]| {
        home.write(name, contents);
        home.run(&["eval", name])
    };
    eval("k.blc", b"01 0010\r\n0000110\r\n").says(0, "λa.λb.a\n-- normal form after 1 beta step");
    eval("S.BLC", b"00000001011110100111010").says(0, "λa.λb.λc.a c (b c)");
    eval("input.blc", b"0010 1101").says(0, "the term ends 4 bits before the file does");
    eval("remark.blc", b"0010 -- id").says(0, "the term ends 4 characters before");
    eval("deep.blc", format!("{}10", "00".repeat(100_000)).as_bytes()).says(0, "normal form");
    eval("text.blc", br"(\x.x) y").says(0, "y\n");
    eval("short.blc", b"010010").says(2, "short.blc:1:7");
    eval("open.blc", b"00110").says(2, "no λ binds this variable");
    eval("digit.blc", b"0020").says(2, "expected a 0 or a 1");
    eval("bits.txt", b"0010").says(2, "ends in `.blc`, or write `λa.a`");
    for (name, packed) in [
        ("p.blc", &b"\x16\x80\xff"[..]),
        ("i.blc", b" Hello"),
        ("p.blc8", b" hello"),
        ("p.Blc", b"*"),
    ] {
        eval(name, packed).says(2, "packed binary lambda calculus");
    }
    home.run(&["run", "k.blc", "--save", "k.json"]).says(0, "normal form");
    home.run(&["replay", "k.json", "--check"]).says(0, "ok");
}

#[test]
fn a_path_may_have_spaces_and_any_letters() {
    let home = Home::new();
    let path = |name| format!("My Wörk (λ){}{name}", std::path::MAIN_SEPARATOR);
    home.write(&path("a b.lam"), "I (I a)\r\n");
    home.run(&["run", &path("a b.lam"), "--save", &path("a b.json")]).says(0, "normal form");
    home.run(&["replay", "--check", &path("a b.json")]).says(0, "ok");
    home.run(&["export", &path("a b.lam"), "-o", &path("a b.lam")]).says(2, "is the input");
    let missing = home.run(&["eval", &path("c d.lam")]);
    assert!(missing.code == 2 && !missing.err.contains("-e"), "{missing:?}");
    home.run(&["eval", r"\x.x y"]).says(2, "write -e before it");
}

#[test]
fn a_file_that_is_open_or_has_two_names_is_written_all_the_same() {
    let home = Home::new();
    home.write("read.txt", "a longer text than the new one");
    home.write("one.txt", "a longer text than the new one");
    std::fs::hard_link(home.path("one.txt"), home.path("two.txt")).unwrap();
    let reader = File::open(home.path("read.txt")).unwrap();
    for name in ["read.txt", "one.txt"] {
        home.run(&["export", "-e", "new", "-o", name]).says(0, "");
    }
    drop(reader);
    assert_eq!([home.read("read.txt"), home.read("two.txt")], ["new\n", "new\n"]);
    assert_eq!(home.path("").read_dir().unwrap().count(), 3);
}
