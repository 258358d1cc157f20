//! Files are written whole, stay the files that they were, and hold a run however it ends.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::process::Stdio;

use crate::support::{BINARY, Home, eventually, signal};

const NOBODY: u32 = 65_534;
const ENDLESS: [&str; 7] = ["run", "-e", "Ω", "-s", "whr", "--max-steps", "0"];

fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}

fn export_to(home: &Home, name: &str) {
    home.run(&["export", "-e", "new", "-o", name]).says(0, "");
}

#[test]
fn links_stay_links() {
    let home = Home::new();
    home.write("folder/old.txt", "a longer text than the new one");
    symlink("missing.txt", home.path("folder/dangling.txt")).unwrap();
    fs::hard_link(home.path("folder/old.txt"), home.path("twin.txt")).unwrap();
    export_to(&home, "folder/dangling.txt");
    export_to(&home, "twin.txt");
    assert!(home.path("folder/dangling.txt").is_symlink());
    assert_eq!([home.read("folder/missing.txt"), home.read("folder/old.txt")], ["new\n", "new\n"]);
    assert_eq!(home.path("folder").read_dir().unwrap().count(), 3);
    symlink("loop.txt", home.path("loop.txt")).unwrap();
    home.run(&["export", "-e", "x", "-o", "loop.txt"]).says(2, "circle");
}

#[test]
fn owner_group_and_mode_are_kept() {
    let home = Home::new();
    home.write("old.txt", "old");
    fs::set_permissions(home.path("old.txt"), Permissions::from_mode(0o640)).unwrap();
    if is_root() {
        chown(home.path("old.txt"), Some(NOBODY), Some(NOBODY)).unwrap();
    }
    let identity =
        || home.path("old.txt").metadata().map(|m| (m.uid(), m.gid(), m.mode())).unwrap();
    let before = identity();
    export_to(&home, "old.txt");
    assert_eq!((identity(), home.read("old.txt").as_str()), (before, "new\n"));
}

#[test]
fn a_file_that_the_user_may_not_write_is_left_whole() {
    let home = Home::new();
    home.write("read-only.txt", "old");
    fs::set_permissions(home.path("read-only.txt"), Permissions::from_mode(0o444)).unwrap();
    home.run(&["export", "-e", "x", "-o", "read-only.txt"]).says(2, "cannot write");
    assert_eq!(home.read("read-only.txt"), "old");
    if !is_root() {
        return println!("skipped in part: only root can make a file of another user's");
    }
    fs::set_permissions(home.path(""), Permissions::from_mode(0o777)).unwrap();
    fs::copy(BINARY, home.path("lambdar")).unwrap();
    for (mode, code, text) in [(0o644, 2, "old"), (0o666, 0, "new\n")] {
        home.write("theirs.txt", "old");
        fs::set_permissions(home.path("theirs.txt"), Permissions::from_mode(mode)).unwrap();
        let mut command = std::process::Command::new(home.path("lambdar"));
        command.args(["export", "-e", "new", "-o", "theirs.txt"]).current_dir(home.path(""));
        command.env("LAMBDAR_CONFIG_DIR", home.path("config")).uid(NOBODY).gid(NOBODY);
        // The copy is busy for as long as a process that another test forks holds it open.
        let output = eventually(|| command.output().ok());
        let owner = home.path("theirs.txt").metadata().unwrap().uid();
        assert_eq!(
            (output.status.code(), home.read("theirs.txt").as_str(), owner),
            (Some(code), text, 0)
        );
    }
}

#[test]
fn standard_output_is_added_to_under_any_name() {
    let home = Home::new();
    for name in ["/dev/stdout", "/dev/fd/1"] {
        home.write("log", "earlier\n");
        let log = File::options().append(true).open(home.path("log")).unwrap();
        let mut export = home.command(&["export", "-e", "new", "-o", name]);
        assert!(export.stdout(log).stderr(Stdio::null()).status().unwrap().success());
        assert_eq!(home.read("log"), "earlier\nnew\n");
    }
}

#[test]
fn an_ending_that_names_another_format_is_refused() {
    let home = Home::new();
    home.run(&["export", "-e", "x", "-o", "x.SVG"]).says(2, "does not export `.svg`");
    assert!(!home.path("x.SVG").exists());
    home.run(&["export", "-e", "x", "-o", "x.svg", "--format", "dot"]).says(0, "");
    export_to(&home, "x.log");
}

#[test]
fn a_run_is_saved_however_it_is_ended() {
    for name in ["TERM", "HUP", "KILL"] {
        let home = Home::new();
        let mut command = home.command(&[&ENDLESS[..], &["--save", "s.json"]].concat());
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        let saved = eventually(|| home.saved_steps("s.json"));
        signal(child.id(), name);
        assert_eq!(child.wait().unwrap().code(), (name != "KILL").then_some(3));
        let replayed = home.run(&["replay", "--check", "--json", "s.json"]).json();
        assert_eq!(replayed["status"], "ok");
        assert!(replayed["steps"].as_u64().unwrap() >= saved);
    }
}

#[test]
fn a_run_spares_a_file_that_was_changed_meanwhile() {
    let home = Home::new();
    let mut command = home.command(&[&ENDLESS[..], &["--save", "s.json"]].concat());
    let child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    eventually(|| home.saved_steps("s.json"));
    home.write("s.json", "someone else's");
    signal(child.id(), "TERM");
    let message = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert_eq!(home.read("s.json"), "someone else's");
    let (_, rescued) = message.trim().split_once("the run is saved in ").unwrap();
    assert!(home.saved_steps(rescued).is_some());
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
fn a_signal_that_was_ignored_at_the_start_stays_ignored() {
    let home = Home::new();
    let script = format!("trap '' HUP INT; exec '{BINARY}' {} --save s.json", ENDLESS.join(" "));
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &script]).current_dir(home.path("")).env("LAMBDAR_CONFIG_DIR", home.path(""));
    let mut child = shell.stdout(Stdio::null()).spawn().unwrap();
    let mut saved = eventually(|| home.saved_steps("s.json"));
    // A run that a signal has stopped saves once more, so it takes two saves to tell.
    for name in ["HUP", "INT", "HUP"] {
        signal(child.id(), name);
        saved = eventually(|| home.saved_steps("s.json").filter(|&steps| steps > saved));
    }
    signal(child.id(), "TERM");
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn a_save_to_a_pipe_with_no_reader_can_be_ended() {
    let home = Home::new();
    assert!(
        std::process::Command::new("mkfifo").arg(home.path("pipe")).status().unwrap().success()
    );
    let mut child = home.command(&[&ENDLESS[..], &["--save", "pipe"]].concat()).spawn().unwrap();
    std::thread::sleep(std::time::Duration::from_millis(100));
    let ended = eventually(|| {
        signal(child.id(), "TERM");
        child.try_wait().unwrap()
    });
    assert!(!ended.success() && child.wait().is_ok());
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
