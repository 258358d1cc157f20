//! The real binary in a pseudo-terminal.
#![cfg(unix)]

mod support;

use support::terminal::{Terminal, command};
use support::{BINARY, Home};

fn signal(terminal: &Terminal, name: &str) {
    let order = format!("kill -{name} {}", terminal.child.process_id().unwrap());
    assert!(std::process::Command::new("sh").args(["-c", &order]).status().unwrap().success());
}

#[track_caller]
fn assert_restored(terminal: &Terminal) {
    let screen = terminal.screen();
    assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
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
    let home = Home::new();
    let mut terminal = home.open(&["-e", "I I"], "step 0");
    terminal.send("\x1a");
    terminal.wait_until(|screen| !screen.alternate_screen());
    // The signal is lost if it comes before the process has stopped.
    while !terminal.screen().alternate_screen() {
        signal(&terminal, "CONT");
        terminal.settle(std::time::Duration::from_millis(50));
    }
    terminal.expect("n", "step 1");
}

#[test]
fn work_is_offered_back_after_a_kill() {
    let home = Home::new();
    let mut terminals =
        ["I (I first)", "K second w"].map(|term| home.open(&["-e", term], "step 0"));
    terminals.iter_mut().for_each(|terminal| terminal.expect("nnmkept\r", "✎ kept"));
    let saved = || {
        let files = std::fs::read_dir(home.path("data/autosave")).into_iter().flatten().flatten();
        let files = files.filter(|file| file.path().extension().is_some());
        files
            .filter(|file| {
                std::fs::read_to_string(file.path()).is_ok_and(|text| text.contains("kept"))
            })
            .count()
    };
    assert!((0..6000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        saved() == 2
    }));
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
    let mut terminal = home.open(&[], "Samples");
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
    let mut plain =
        command(BINARY, &["--sample", "tour", "--ascii", "--theme", "dark"], &home.path(""));
    plain.env("NO_COLOR", "1");
    let mut terminal = Terminal::start(plain, 80, 24);
    terminal.expect("", "step 0");
    [("ni", "Big step"), ("t", "Derivation"), ("v", "Compare"), ("?l", "Terms")]
        .iter()
        .for_each(|(keys, text)| terminal.expect(keys, text));
    let output = String::from_utf8_lossy(&terminal.output);
    assert!(output.is_ascii() && !output.contains("38;") && !output.contains("48;"));
}
