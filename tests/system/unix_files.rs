//! Files are written whole, stay the files that they were, and hold a run however it ends.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::process::Stdio;

use crate::support::{BINARY, ENDLESS, Home, eventually};

const NOBODY: u32 = 65_534;

/// Sends the signal called `name` to a process.
pub(super) fn signal(process: u32, name: &str) {
    let order = format!("kill -{name} {process}");
    assert!(std::process::Command::new("sh").args(["-c", &order]).status().unwrap().success());
}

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
fn a_link_does_not_lead_a_document_out_of_its_folder() {
    let home = Home::new();
    std::fs::create_dir(home.path("work")).unwrap();
    home.write("outside.tex", r"\def\out{\to}");
    home.write("work/d.tex", r"\input{macros} So $(\lambda x.x)a \out a$.");
    std::os::unix::fs::symlink("../outside.tex", home.path("work/macros.tex")).unwrap();
    home.run(&["check", "work/d.tex"]).says(2, "macros is not read");
}
