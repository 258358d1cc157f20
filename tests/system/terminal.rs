//! The real binary in a pseudo-terminal.

use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;

use crate::support::terminal::{Terminal, command};
use crate::support::{BINARY, Home, eventually};

fn signal(terminal: &Terminal, name: &str) {
    super::unix_files::signal(terminal.child.process_id().unwrap(), name);
}

/// Checks that the terminal is as a shell expects it.
#[track_caller]
fn assert_restored(terminal: &Terminal) {
    terminal.assert_screen_restored();
    assert!(format!("{:?}", terminal.master.get_termios().unwrap().local_flags).contains("ICANON"));
}

#[test]
fn from_the_start_to_normal_form_and_back() {
    let home = Home::new();
    let mut terminal = home.open(&["--sample", "tour"], "step 0");
    let start = terminal.text().lines().nth(1).unwrap().to_owned();
    (1..=22).for_each(|step| terminal.expect("n", &format!("step {step} ·")));
    assert!(terminal.text().contains("normal form"));
    (0..22).rev().for_each(|step| terminal.expect("u", &format!("step {step} of 22")));
    assert_eq!(terminal.text().lines().nth(1).unwrap(), start);
    terminal.send("q");
    assert_eq!(terminal.finish(), 0);
    assert_restored(&terminal);
}

#[test]
fn the_terminal_is_restored_however_it_ends() {
    let home = Home::new();
    for name in ["TERM", "INT", "HUP", ""] {
        let mut terminal = home.open(&["-e", "I I"], "step 0");
        if name.is_empty() {
            terminal.send("\x03")
        } else {
            signal(&terminal, name)
        }
        assert_eq!(terminal.finish(), 0);
        assert_restored(&terminal);
    }
}

#[test]
fn suspending_gives_the_terminal_back_until_resumed() {
    // In the second, a script stands between the shell and the debugger.
    for job in [format!("'{BINARY}' -e 'I I'"), format!("sh -c \"'{BINARY}' -e 'I I'; true\"")] {
        // The script can stop a moment before the debugger does, and nobody types `fg` within that moment.
        let (home, script) = (Home::new(), format!("{job}; sleep 1; echo back; read reply; fg"));
        let mut terminal =
            Terminal::start(command("sh", &["-mc", &script], &home.path("")), 80, 24);
        terminal.expect("", "step 0");
        terminal.expect("\x1a", "back");
        terminal.expect("\r", "step 0");
        terminal.expect("n", "step 1");
    }
}

#[test]
fn with_no_job_control_ctrl_z_only_says_so() {
    let home = Home::new();
    let mut terminal = home.open(&["-e", "I I"], "step 0");
    terminal.expect("\x1a", "Not suspended");
    terminal.expect("n", "step 1");
}

#[test]
fn a_resize_just_after_the_first_frame_is_drawn() {
    for _ in 0..25 {
        let home = Home::new();
        let mut terminal = home.open(&["-e", "I I"], "step 0");
        terminal.resize(80, 12);
        terminal.wait_until(|screen| {
            screen.rows(0, 80).nth(11).is_some_and(|row| row.contains("step 0"))
        });
    }
}

#[test]
fn work_is_offered_back_after_a_kill() {
    let home = Home::new();
    let mut terminals =
        ["I (I first)", "K second w"].map(|term| home.open(&["-e", term], "step 0"));
    terminals.iter_mut().for_each(|terminal| terminal.expect("nnmkept\r", "✎ kept"));
    let has_note = |file: &_| std::fs::read_to_string(file).is_ok_and(|text| text.contains("kept"));
    eventually(|| (home.autosaves().into_iter().filter(has_note).count() == 2).then_some(()));
    terminals.iter().for_each(|terminal| signal(terminal, "KILL"));
    let mut terminal = home.open(&[], "Recent sessions");
    assert!(terminal.text().contains("first") && terminal.text().contains("second"));
    terminal.expect("j\r", "✎ kept");
    assert!(terminal.text().contains("step 2"));
}

#[test]
fn a_long_run_stops_at_esc_and_can_be_travelled() {
    let home = Home::new();
    let mut terminal = home.open(&["-e", "Ω", "-s", "name"], "step 0");
    terminal.expect("c", "/s ·");
    terminal.expect("\x1b", "Interrupted after");
    terminal.expect(":goto 1\r", "step 1 of");
    terminal.expect("", "(x x)[x/Δ]");
}

#[test]
fn resizing_pasting_and_copying() {
    let home = Home::new();
    let mut terminal = home.open(&[], "Programs");
    terminal.expect("\x1b[200~two = \\f.\\x.f (f x)\r\ntwo w\x1b[201~\r", "two w");
    for (cols, rows) in [(1, 1), (300, 2), (80, 24)] {
        terminal.resize(cols, rows);
        terminal.send("\t");
    }
    terminal.expect("ny", "clipboard");
    assert!(
        String::from_utf8_lossy(&terminal.output).contains("\x1b]52;c;KM67eC5mIChmIHgpKVtmL3dd")
    );
}

#[test]
fn no_key_is_held_up_by_a_resize_or_a_long_burst() {
    let home = Home::new();
    let mut terminal = home.open(&["-e", "Ω"], "step 0");
    for step in 1..=60 {
        terminal.resize(80, 23);
        terminal.resize(80, 24);
        terminal.expect("n", &format!("step {step} "));
    }
    terminal.expect(&("j".repeat(3000) + "n"), "step 61 ");
}

#[test]
fn no_color_and_ascii_are_honoured() {
    let home = Home::new();
    let mut plain = command(BINARY, &["--sample", "tour", "--ascii"], &home.path(""));
    plain.env("NO_COLOR", "1");
    let mut terminal = Terminal::start(plain, 80, 24);
    terminal.expect("", "step 0");
    [("ni", "Big step"), ("t", "Derivation"), ("v", "Compare"), ("?l", "Terms")]
        .iter()
        .for_each(|(keys, text)| terminal.expect(keys, text));
    let output = String::from_utf8_lossy(&terminal.output);
    assert!(output.is_ascii() && !output.contains("38;") && !output.contains("48;"));
}

/// The codes of the attributes that a session of the tour sets, with these variables.
fn attribute_codes(args: &[&str], variables: &[(&str, &str)]) -> Vec<String> {
    let home = Home::new();
    let mut program = command(BINARY, &[&["--sample", "tour"], args].concat(), &home.path(""));
    variables.iter().for_each(|(name, value)| program.env(name, value));
    let mut terminal = Terminal::start(program, 80, 24);
    terminal.expect("", "step 0");
    terminal.expect("n", "step 1");
    let output = String::from_utf8_lossy(&terminal.output);
    let codes = output.split("\x1b[").filter_map(|sequence| Some(sequence.split_once('m')?.0));
    codes
        .filter(|codes| codes.chars().all(|c| c.is_ascii_digit() || c == ';'))
        .map(str::to_owned)
        .collect()
}

#[test]
fn colours_suit_the_terminal_and_a_chosen_theme_overrides_no_color() {
    let uses = |args: &[&str], variables: &[(&str, &str)]| {
        let codes = attribute_codes(args, variables);
        let is_basic = |code: &str| matches!(code.parse(), Ok(30..=37 | 90..=97));
        let has = |start| codes.iter().any(|codes| codes.contains(start));
        [
            has("38;2;") || has("48;2;"),
            has("38;5;") || has("48;5;"),
            codes.iter().any(|codes| codes.split(';').next().is_some_and(is_basic)),
        ]
    };
    let dark = ["--theme", "dark"];
    assert_eq!(uses(&dark, &[("NO_COLOR", "1")]), [true, false, false]);
    assert_eq!(uses(&dark, &[("COLORTERM", "")]), [false, true, false]);
    assert_eq!(uses(&dark, &[("COLORTERM", ""), ("TERM", "linux")]), [false, false, true]);
    assert_eq!(uses(&["--theme", "ansi16"], &[]), [false, false, true]);
}

#[test]
fn a_dumb_terminal_is_pointed_to_run() {
    let home = Home::new();
    let mut program = command(BINARY, &["-e", "I"], &home.path(""));
    program.env("TERM", "dumb");
    let mut terminal = Terminal::start(program, 120, 24);
    assert_eq!(terminal.finish(), 2);
    assert!(terminal.text().contains("`lambdar run") && !terminal.output.contains(&0x1b));
}

#[test]
fn a_run_in_progress_outlives_the_debugger() {
    for name in ["TERM", "KILL"] {
        let home = Home::new();
        let mut terminal = home.open(&["-e", "Ω", "-s", "whr"], "step 0");
        terminal.expect("c", "running");
        let saved = eventually(|| home.saved_steps(home.autosaves().first()?));
        signal(&terminal, name);
        terminal.finish();
        let file = home.autosaves().remove(0);
        let replayed = home.run(&["replay", "--check", "--json", file.to_str().unwrap()]).json();
        assert!(replayed["status"] == "ok" && replayed["steps"].as_u64().unwrap() >= saved);
    }
}

#[test]
fn work_that_cannot_be_autosaved_is_rescued_at_a_signal() {
    let home = Home::new();
    home.write("data", "a file where the folder should be");
    let mut terminal = home.open(&["-e", "I I"], "step 0");
    terminal.expect("n", "NOT SAVED");
    signal(&terminal, "TERM");
    terminal.finish();
    let output = String::from_utf8_lossy(&terminal.output);
    let (_, rescued) = output.trim().split_once("the work is saved in ").unwrap();
    home.run(&["replay", "--check", rescued]).says(0, "ok: 1 step");
}

#[test]
fn closing_the_terminal_ends_the_program_though_no_signal_comes() {
    let home = Home::new();
    let script = format!("trap : HUP; '{BINARY}' -e 'I I'; touch ended");
    let pair = portable_pty::native_pty_system().openpty(Default::default()).unwrap();
    let mut shell =
        pair.slave.spawn_command(command("sh", &["-c", &script], &home.path(""))).unwrap();
    let (mut screen, mut keyboard) =
        (pair.master.try_clone_reader().unwrap(), pair.master.take_writer().unwrap());
    screen.read_exact(&mut [0; 8]).unwrap();
    keyboard.write_all(b"n").unwrap();
    eventually(|| home.autosaves().pop());
    drop((screen, keyboard, pair));
    eventually(|| home.path("ended").exists().then_some(()));
    shell.wait().unwrap();
}

#[test]
fn a_huge_run_opens_behind_the_screen() {
    let home = Home::new();
    home.run(&["run", "-e", "Ω", "-s", "whr", "--max-steps", "7", "--save", "s.json"]).says(3, "");
    home.write("s.json", home.read("s.json").replace("\"count\": 7", "\"count\": 7000000000000"));
    let mut terminal = home.open(&["s.json"], " steps · ");
    terminal.expect("\x1b", "Not opened");
    assert!(terminal.text().contains("Programs"));
}

#[test]
fn a_long_term_is_shortened_on_a_terminal_only() {
    let home = Home::new();
    let shown = |args: &[&str]| {
        let mut terminal = Terminal::start(command(BINARY, args, &home.path("")), 200, 24);
        assert_eq!(terminal.finish(), 0);
        (terminal.output.len() > 8_000, terminal.text().contains("add --whole"))
    };
    assert_eq!(shown(&["run", "-e", "2000"]), (false, true));
    assert_eq!(shown(&["run", "-e", "2000", "--whole"]), (true, false));
    assert!(home.run(&["run", "-e", "2000"]).out.len() > 8_000);
}

#[test]
fn under_tmux_the_term_goes_to_its_buffer_or_the_user_is_told_what_to_set() {
    for (tmux, reply) in
        [("exec /bin/cat > buffer", "in tmux's buffer"), ("exit 1", "set-clipboard on")]
    {
        let home = Home::new();
        home.write("tmux", format!("#!/bin/sh\n{tmux}\n"));
        std::fs::set_permissions(home.path("tmux"), PermissionsExt::from_mode(0o755)).unwrap();
        let mut program = command(BINARY, &["-e", "a b"], &home.path(""));
        program.env("TMUX", "stand-in");
        program.env("PATH", home.path(""));
        let mut terminal = Terminal::start(program, 80, 24);
        terminal.expect("", "step 0");
        terminal.expect("y", reply);
        assert!(tmux == "exit 1" || home.read("buffer") == "a b");
    }
}

#[test]
fn a_lesson_opens_for_a_class() {
    let home = Home::new();
    home.open(&["replay", "--present", "--sample", "lesson-flneed"], "0 of 9 steps")
        .expect("n", "↓ dB");
    home.open(&["--quiz", "-e", "I w"], "Where does flneed").expect("1", "Score: 1 of 1");
}

#[test]
fn a_change_on_disk_is_noticed_and_read_again() {
    let home = Home::new();
    home.write("p.lam", "down n = ISZERO n 7 (down (PRED n))\ndown 2");
    let mut terminal = home.open(&["p.lam"], "strong-need");
    home.write("p.lam", "down n = ISZERO n 8 (down (PRED n))\ndown 2");
    terminal.expect("", "has changed on disk");
    terminal.expect("\x0cc", "Answer: 8");
}

/// The debugger on a program, with the shell's `script` for the user's own editor.
fn with_own_editor(home: &Home, script: &str) -> crate::support::terminal::Terminal {
    use crate::support::terminal::{Terminal, command};
    home.write("p.lam", "down n = ISZERO n 7 (down (PRED n))\ndown 2");
    home.write("edit.sh", script);
    let mut command = command(env!("CARGO_BIN_EXE_lambdar"), &["p.lam"], &home.path(""));
    command.env("VISUAL", "sh edit.sh");
    let mut terminal = Terminal::start(command, 80, 24);
    terminal.expect("", "strong-need");
    terminal
}

#[test]
fn an_editor_that_dies_in_raw_mode_does_not_leave_the_shell_so() {
    let home = Home::new();
    let mut terminal = with_own_editor(&home, "stty raw -echo; kill -9 $$");
    terminal.expect("\x05", "has failed");
    terminal.send("q");
    assert_eq!(terminal.finish(), 0);
    assert_restored(&terminal);
}

#[test]
fn the_users_own_editor_gets_the_line_and_the_keys() {
    let home = Home::new();
    let mut terminal = with_own_editor(&home, "echo \"at $1\"; read term; echo \"$term\" > \"$2\"");
    terminal.expect("\x05", "at +2");
    terminal.expect("K a b\r", "again");
    terminal.expect("c", "Answer: a");
}

#[test]
fn a_document_is_mended_in_the_users_own_editor() {
    use crate::support::terminal::{Terminal, command};
    let (home, report) = (Home::new(), include_str!("../fixtures/report.tex"));
    home.write("r.tex", report);
    home.write("mended.tex", report.replace(r"\abs{b}{b\,b}", r"\abs{d}{b\,d}"));
    home.write("edit.sh", "echo \"at $1\"; read done; cp mended.tex \"$2\"");
    let mut command = command(env!("CARGO_BIN_EXE_lambdar"), &["r.tex"], &home.path(""));
    command.env("VISUAL", "sh edit.sh");
    let mut terminal = Terminal::start(command, 80, 24);
    terminal.expect("", "Line 24 is wrong");
    terminal.expect("\x05", "at +24");
    terminal.expect("\r", "Line 25 is wrong");
    // The file may be saved by any program.
    home.write("r.tex", report.replace("d = c", "d = d"));
    terminal.expect("", "2 are wrong");
}

#[test]
fn the_editor_has_the_macros_that_are_loaded() {
    let home = Home::new();
    home.write("macros.tex", r"\def\twice#1{#1\,#1}");
    let mut terminal = home.open(&["--load", "macros.tex", "-e", "I"], "step 0");
    terminal.expect(":edit \\twice{(f a)}\r", "f a (f a)");
}

#[test]
fn a_term_with_no_normal_form_is_named_as_such() {
    let home = Home::new();
    home.open(&["-e", "Ω"], "step 0").expect("c", "has no normal form");
    home.run(&["eval", "-e", "λx.x Ω", "--max-steps", "30000"])
        .says(3, "note: the term has no normal form");
}

#[test]
fn a_pipe_in_the_place_of_a_file_is_refused_and_not_waited_for() {
    let home = Home::new();
    home.write("p.lam", "I a");
    let mut terminal = home.open(&["p.lam"], "step 0");
    std::fs::remove_file(home.path("p.lam")).unwrap();
    let made = std::process::Command::new("mkfifo").arg(home.path("p.lam")).status();
    assert!(made.unwrap().success());
    terminal.expect(":open p.lam\r", "Cannot open p.lam: it is a pipe");
    terminal.expect("eb\x13", "p.lam: it is a pipe");
    terminal.expect("wp.lam\r", "Cannot write p.lam: it is a pipe");
}

#[test]
fn the_watch_outlasts_a_replaced_folder_or_link_and_takes_a_false_alarm_back() {
    use std::fs::{create_dir, remove_file, rename};
    use std::os::unix::fs::symlink;
    let home = Home::new();
    let folder_with = |name: &str, term: &str| {
        create_dir(home.path(name)).unwrap();
        home.write(&format!("{name}/p.lam"), term);
    };
    folder_with("work", "I first");
    symlink("work/p.lam", home.path("link.lam")).unwrap();
    let mut terminal = home.open(&["link.lam"], "first");
    let mut is_noticed = |term: &str| {
        terminal.expect("", "has changed on disk");
        terminal.expect("\x0c", term);
    };
    rename(home.path("work"), home.path("old")).unwrap();
    folder_with("work", "I second");
    is_noticed("second");
    folder_with("other", "I third");
    remove_file(home.path("link.lam")).unwrap();
    symlink(home.path("other/p.lam"), home.path("link.lam")).unwrap();
    is_noticed("third");
    home.write("other/p.lam", "");
    terminal.expect("", "has changed on disk");
    home.write("other/p.lam", "I third");
    terminal.wait_until(|screen| !screen.contents().contains("changed on disk"));
}

#[test]
fn reloading_reads_the_loaded_files_too() {
    let home = Home::new();
    home.write("m.lam", "pick a b");
    let inputs =
        [(&["m.lam"][..], "m.lam and lib.lam again"), (&["-e", "pick a b"], "lib.lam again")];
    for (input, news) in inputs {
        home.write("lib.lam", "pick x y = x");
        let mut terminal = home.open(&[&["--load", "lib.lam"], input].concat(), "step 0");
        home.write("lib.lam", "pick x y = (");
        terminal.expect("\x0c", "lib.lam:1:");
        home.write("lib.lam", "pick x y = y");
        terminal.expect("\x0c", news);
        terminal.expect("A", "Answer: b");
        terminal.expect(":open m.lam\r", "step 0");
        terminal.expect("A", "Answer: b");
    }
}

#[test]
fn a_signal_does_not_lose_what_is_in_the_open_editor() {
    let home = Home::new();
    home.write("p.lam", "I first");
    let mut terminal = home.open(&["p.lam"], "step 0");
    terminal.expect("e (unfinished", "(unfinished");
    signal(&terminal, "TERM");
    terminal.finish();
    assert!(terminal.text().contains("the text in the editor is saved in"));
    let mut terminal = home.open(&[], "Left in the editor");
    terminal.expect("j\r", "Edit p.lam");
    terminal.expect(")\x13", "Wrote p.lam");
    assert_eq!(home.read("p.lam"), "I first (unfinished)");
}

#[test]
fn a_file_is_followed_when_the_current_folder_is_replaced() {
    let home = Home::new();
    home.write("work/p.lam", "I first");
    let mut start = command(BINARY, &["p.lam"], &home.path(""));
    start.cwd(home.path("work"));
    let mut terminal = Terminal::start(start, 80, 24);
    terminal.expect("", "first");
    std::fs::rename(home.path("work"), home.path("old")).unwrap();
    home.write("work/p.lam", "I second");
    terminal.expect("", "has changed on disk");
    terminal.expect("\x0c", "second");
}

#[test]
fn a_paste_that_the_terminal_does_not_mark_takes_no_step_and_does_not_quit() {
    let home = Home::new();
    let mut terminal = home.open(&["-e", "I a"], "step 0");
    terminal.expect(r"(\f. f q) y", "Edit the term");
    terminal.expect("\r", "free: q y");
}
