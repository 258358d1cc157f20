//! Steps with the picture on show, on the real binary in a pseudo-terminal.

use std::time::Duration;

use crate::screen::{DIVERGENT, KEY_REPEAT, is_idle, open, report, response, status, step_number};

const PRESSES: usize = 100;

fn steps_and_undos(name: &str, args: &[&str], strategy: &str, size: u64) {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = open(&[args, &["-s", strategy]].concat(), &home);
    terminal.send(&format!(":picture\r:break size {size}\r:continue 20000000\r"));
    terminal.wait_until(|screen| is_idle(screen) && !status(screen).contains("step 0 "));
    terminal.settle(Duration::from_millis(500));
    let press = |key: &str| {
        std::thread::sleep(KEY_REPEAT);
        terminal.settle(Duration::ZERO);
        response(&mut terminal, key, step_number)
    };
    let times: Vec<f64> =
        [["u"; PRESSES], ["n"; PRESSES]].concat().into_iter().map(press).collect();
    assert!(terminal.text().contains('◀'), "the picture does not show the redex");
    report(&format!("picture, step and undo, {name}"), &times, 0.99, 16.0);
}

pub fn measure_all() {
    steps_and_undos("sort, 20,000 nodes", &["--sample", "sort"], "strong-need", 20_000);
    steps_and_undos("divergent under normal, 100,000 nodes", &DIVERGENT, "normal", 100_000);
    steps_and_undos("sort, ten million nodes", &["--sample", "sort"], "strong-need", 10_000_000);
    steps_and_undos("divergent, ten million nodes", &DIVERGENT, "flneed", 10_000_000);
}
