//! Debugging runs of a hundred million steps, against only counting them.

use std::path::Path;
use std::thread::sleep;
use std::time::Duration;

use vt100::Screen;

use crate::memory::peak_of;
use crate::process::{measure, median};
use crate::row;
use crate::screen::{
    KEY_REPEAT, is_idle, milliseconds, open, report, response, status, step_number,
};
use crate::terminal::Terminal;

/// The places in a run that are jumped to, as shares of its length.
const JUMPS: [f64; 12] =
    [0.9999, 0.001, 0.503, 0.97, 0.251, 0.77, 0.113, 0.89, 0.39, 0.613, 0.05, 0.931];
/// A loop whose live data is small, and one that keeps a list of a thousand numbers.
const LOOPS: [(&str, &str); 2] = [
    ("a small loop", "spin b = b (spin FALSE) (spin TRUE)\nspin TRUE"),
    (
        "a loop over a list",
        "nil e c = e\ncons h t e c = c h t\nwalk all l = l (walk all all) (λh t.walk all t)\nstart all = walk all all\nstart (1000 (cons I) nil)",
    ),
];

/// Whether the Stack has its frames, or says that there are none. Source and Locals fill in with it.
fn is_filled(screen: &Screen) -> bool {
    is_idle(screen) && screen.rows(0, u16::MAX).nth(1).is_some_and(|row| !row.contains("ing…"))
}

fn megabytes(terminal: &Terminal) -> f64 {
    peak_of(terminal).unwrap_or(f64::NAN) / 1e6
}

/// Jumps about in a run of `steps`, and steps and undoes at each place.
fn travel(name: &str, terminal: &mut Terminal, steps: f64) {
    let (mut jumps, mut keys) = (Vec::new(), Vec::new());
    for step in JUMPS.map(|share| (share * steps) as u64) {
        sleep(Duration::from_millis(100));
        jumps.push(milliseconds(|| {
            terminal.send(&format!(":goto {step}\r"));
            terminal.wait_until(|screen| {
                is_filled(screen) && status(screen).contains(&format!("step {step} of"))
            });
        }));
        for key in ["n", "n", "n", "n", "u", "u", "u", "u", "u", "u"] {
            sleep(KEY_REPEAT);
            terminal.settle(Duration::ZERO);
            keys.push(response(terminal, key, step_number));
        }
    }
    report(&format!("go to a step, {name}"), &jumps, 1.0, 100.0);
    report(&format!("step and undo, {name}"), &keys, 0.99, 16.0);
}

/// Takes the program in `text` to its end under `strategy` with `key`, and travels in that run.
fn debug(name: &str, text: &str, strategy: &str, key: &str) {
    let (home, name) = (tempfile::tempdir().unwrap(), format!("{name}, {strategy}"));
    std::fs::write(home.path().join("input.lam"), text).unwrap();
    let counted = measure(text, &["run", "-s", strategy, "--max-steps", "0", "--no-term"]);
    let run = || {
        let mut terminal = open(&["input.lam", "-s", strategy], &home);
        (milliseconds(|| terminal.expect(key, "Took")), terminal)
    };
    let (first, second) = (run().0, run().0);
    let (third, mut terminal) = run();
    let running = median([first, second, third]);
    let ratio = running / 1e3 / counted.seconds;
    let is_target = key == "A";
    row(
        &format!("{key}, {name}"),
        &format!("{running:.0} ms, ×{ratio:.2}"),
        if is_target { "×3" } else { "" },
        is_target.then_some(ratio <= 3.0),
    );
    let tracing = milliseconds(|| {
        terminal.expect(":undo 40\r", " of ");
        terminal.wait_until(|screen| status(screen).contains(" of ") && is_filled(screen));
    });
    row(&format!("frames at its end, {name}"), &format!("{tracing:.0} ms later"), "", None);
    let peak = megabytes(&terminal);
    row(
        &format!("memory, {name}"),
        &format!("{peak:.0} MB"),
        if is_target { "400 MB" } else { "" },
        is_target.then_some(peak <= 400.0),
    );
    travel(&name, &mut terminal, counted.steps);
    row(
        &format!("memory after those, {name}"),
        &format!("{:.0} MB", megabytes(&terminal)),
        "",
        None,
    );
}

/// The peak memory of a debugger that has run `steps` of the program in `text`, and shows its frames there.
fn memory_after(text: &str, steps: u64) -> f64 {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("input.lam"), text).unwrap();
    let mut terminal = open(&["input.lam", "-s", "strong-need"], &home);
    terminal.expect(&format!(":continue {steps}\r"), "Took");
    terminal.wait_until(is_filled);
    megabytes(&terminal)
}

pub fn measure_all(corpus: Option<&str>) {
    for (name, text) in [
        ("sieve", include_str!("../../samples/sieve.lam")),
        ("sort", include_str!("../../samples/sort.lam")),
    ] {
        for strategy in ["strong-need", "strong-skeletal"] {
            debug(name, text, strategy, "A");
        }
    }
    if let Some(text) = corpus
        .and_then(|folder| std::fs::read_to_string(Path::new(folder).join("lennart.lam")).ok())
    {
        debug("lennart.lam", &text, "flneed", "c");
    }
    for (name, text) in LOOPS {
        let [short, long] = [20_000_000, 200_000_000].map(|steps| memory_after(text, steps));
        let measured = format!("{short:.0} MB, then {long:.0} MB: ×{:.2}", long / short);
        row(&format!("ten times the steps, {name}"), &measured, "×2", Some(long <= 2.0 * short));
    }
}
