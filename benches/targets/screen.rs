//! From a key to the finished frame, on the real binary in a pseudo-terminal.

use std::time::{Duration, Instant};

use vt100::Screen;

use crate::process::{BINARY, median, quantile};
use crate::row;
use crate::terminal::{Terminal, command};

/// For each key, program and strategy.
const PRESSES: usize = 36;
/// The gap between keys, as when one is held down. Late panels are still being filled meanwhile.
pub const KEY_REPEAT: Duration = Duration::from_millis(25);
const SIZE: (u16, u16) = (120, 40);
const BY_NEED: [&str; 6] =
    ["flneed", "skeletal", "need", "strong-flneed", "strong-skeletal", "strong-need"];
const OTHERS: [&str; 5] = ["R", "name", "whr", "normal", "applicative"];
pub const DIVERGENT: [&str; 2] = ["-e", "(λx.x x x) (λx.x x x)"];
const KEYS: [&str; 4] = ["move", "fold", "step", "undo"];

pub fn open(args: &[&str], home: &tempfile::TempDir) -> Terminal {
    let mut terminal = Terminal::start(command(BINARY, args, home.path()), SIZE.0, SIZE.1);
    terminal.expect("", "step 0");
    terminal
}

pub fn status(screen: &Screen) -> String {
    screen.rows(0, 60).last().unwrap_or_default()
}

pub fn step_number(screen: &Screen) -> String {
    status(screen).split('·').next().unwrap_or_default().into()
}

pub fn is_idle(screen: &Screen) -> bool {
    !status(screen).contains('…')
}

/// The row of the cursor and its number, without the tags that fill in later.
fn cursor(screen: &Screen) -> String {
    screen
        .rows(0, 56)
        .enumerate()
        .filter(|(_, row)| row.contains('▶'))
        .map(|(y, row)| format!("{y}{row}"))
        .collect()
}

pub fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e3
}

/// The time from sending `keys` until a frame in which `part` has changed.
pub fn response(terminal: &mut Terminal, keys: &str, part: fn(&Screen) -> String) -> f64 {
    let before = part(terminal.screen());
    milliseconds(|| {
        terminal.send(keys);
        terminal.wait_until(|screen| part(screen) != before);
    })
}

pub fn report(work: &str, times: &[f64], share: f64, target: f64) {
    let (usual, worst) = (median(times.to_vec()), quantile(times.to_vec(), share));
    let kind = if share < 1.0 { "p99" } else { "worst" };
    row(
        work,
        &format!("{kind} {worst:.1} ms, median {usual:.1} ms, of {}", times.len()),
        &format!("{target} ms"),
        Some(worst <= target),
    );
}

/// The times of each of [`KEYS`] at `size` nodes, or near the end of a run that never gets so large.
fn keys_at(args: &[&str], strategy: &str, size: u64) -> [Vec<f64>; 4] {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = open(&[args, &["-s", strategy]].concat(), &home);
    terminal.send(&format!(":break size {size}\r:continue 20000000\r"));
    terminal.wait_until(|screen| is_idle(screen) && !status(screen).contains("step 0 "));
    let is_short = terminal.text().contains("Took")
        && step_number(terminal.screen()).trim().len() < "step 100".len();
    terminal.send(&format!(":undo {}\r", if is_short { 1 } else { PRESSES }));
    terminal.wait_until(|screen| status(screen).contains(" of ") && is_idle(screen));
    while !terminal.text().contains("┏ Term") {
        terminal.send("\t");
        terminal.settle(Duration::from_millis(50));
    }
    terminal.settle(Duration::from_millis(150));
    let times = |terminal: &mut Terminal, keys: [&str; 2], part| {
        let press = |index: usize| {
            std::thread::sleep(KEY_REPEAT);
            terminal.settle(Duration::ZERO);
            response(terminal, keys[index % 2], part)
        };
        Vec::from_iter((0..PRESSES).map(press))
    };
    // A run of a few steps has no room for holding a key down.
    let (step, undo) = if is_short { (["n", "u"], ["n", "u"]) } else { (["n"; 2], ["u"; 2]) };
    let (steps, undos) =
        (times(&mut terminal, step, step_number), times(&mut terminal, undo, step_number));
    // The cursor needs a row that folds, and has another below it. It looks upwards first.
    let mut onwards = "k";
    while !cursor(terminal.screen()).contains('▾') {
        let before = cursor(terminal.screen());
        terminal.send(if before.contains('▸') { "l" } else { onwards });
        terminal.settle(Duration::from_millis(50));
        if cursor(terminal.screen()) == before {
            onwards = "j";
        }
    }
    [
        times(&mut terminal, ["j", "k"], cursor),
        times(&mut terminal, ["z", "z"], cursor),
        steps,
        undos,
    ]
}

fn keys(name: &str, args: &[&str], strategies: &[&str], size: u64) -> f64 {
    let runs: Vec<_> = strategies.iter().map(|strategy| keys_at(args, strategy, size)).collect();
    for (index, key) in KEYS.iter().enumerate() {
        report(
            &format!("{key}, {name}"),
            &runs.iter().flat_map(|run| run[index].clone()).collect::<Vec<_>>(),
            0.99,
            16.0,
        );
    }
    median(runs.concat().concat())
}

/// The times of Esc during a run, of jumps in a run of ten million steps, and of `q` during a run.
fn long_run(args: &[&str], strategy: &str) -> [Vec<f64>; 3] {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = open(&[args, &["-s", strategy]].concat(), &home);
    let mut escapes = Vec::new();
    for pause in [20, 60] {
        terminal.send("c");
        terminal.settle(Duration::ZERO);
        std::thread::sleep(Duration::from_millis(pause));
        terminal.settle(Duration::ZERO);
        if !is_idle(terminal.screen()) {
            escapes.push(milliseconds(|| {
                terminal.send("\x1b");
                terminal.wait_until(is_idle);
            }));
        }
    }
    let mut jumps = Vec::new();
    if BY_NEED.contains(&strategy) {
        terminal.send(":goto 0\r:continue 10000000\r");
        terminal.wait_until(|screen| is_idle(screen) && screen.contents().contains("Took"));
        let end: f64 =
            step_number(terminal.screen()).split_whitespace().nth(1).unwrap().parse().unwrap();
        for step in [0.9999, 0.001, 0.5, 0.99, 0.25, 0.75].map(|share| (share * end) as u64) {
            std::thread::sleep(Duration::from_millis(100));
            jumps.push(milliseconds(|| {
                terminal.send(&format!(":goto {step}\r"));
                terminal.wait_until(|screen| {
                    is_idle(screen) && status(screen).contains(&format!("step {step} of"))
                });
            }));
        }
    }
    terminal.send("c");
    std::thread::sleep(Duration::from_millis(150));
    let quit = milliseconds(|| {
        terminal.send("q");
        assert_eq!(terminal.finish(), 0);
    });
    [escapes, jumps, vec![quit]]
}

fn long_runs(name: &str, args: &[&str], strategies: &[&str]) {
    let runs: Vec<_> = strategies.iter().map(|strategy| long_run(args, strategy)).collect();
    for (index, (work, target)) in
        [("stop a run", 50.0), ("go to a step", 100.0), ("quit", 200.0)].into_iter().enumerate()
    {
        let times: Vec<f64> = runs.iter().flat_map(|run| run[index].clone()).collect();
        if !times.is_empty() {
            report(&format!("{work}, {name}"), &times, 1.0, target);
        }
    }
}

fn reopening() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = open(&["--sample", "queens"], &home);
    let running = milliseconds(|| terminal.expect(":continue 10000000\r", "Took 10,000,000"));
    terminal.expect(":save s.json\r", "Saved");
    drop(terminal);
    let open = |_| {
        let mut terminal =
            Terminal::start(command(BINARY, &["s.json"], home.path()), SIZE.0, SIZE.1);
        milliseconds(|| terminal.expect("", "step 10000000 ·"))
    };
    let opening = median((0..3).map(open));
    row(
        "open ten million steps of queens",
        &format!("{opening:.0} ms; running took {running:.0} ms"),
        "×1.5",
        Some(opening <= 1.5 * running),
    );
}

pub fn measure_all(corpus: Option<&str>) {
    let lennart = corpus.map(|folder| {
        std::fs::canonicalize(folder).unwrap().join("lennart.lam").display().to_string()
    });
    let lennart = lennart.as_deref().map(|path| [path]);
    let mut programs: Vec<(&str, &[&str])> =
        vec![("parity18", &["--sample", "parity18"]), ("queens", &["--sample", "queens"])];
    programs.extend(lennart.as_ref().map(|args| ("lennart.lam", &args[..])));
    keys("other strategies, 100,000 nodes", &DIVERGENT, &OTHERS[2..], 100_000);
    keys(
        "R and name, 100,000 nodes",
        &["-e", "(λx.x x x) (λx.x x x) 50000"],
        &OTHERS[..2],
        100_200,
    );
    long_runs("other strategies, divergent", &DIVERGENT, &OTHERS);
    reopening();
    for (name, args) in programs {
        keys(name, args, &BY_NEED, 10_000_000);
        long_runs(name, args, &BY_NEED);
    }
    let large = keys("divergent", &DIVERGENT, &BY_NEED, 10_000_000);
    let ratio = large / keys("divergent, a million nodes", &DIVERGENT, &BY_NEED[..2], 1_000_000);
    row("ten times the size, median key", &format!("×{ratio:.2}"), "×2", Some(ratio <= 2.0));
    long_runs("divergent", &DIVERGENT, &BY_NEED);
    let home = tempfile::tempdir().unwrap();
    let start = |_| {
        let start = Instant::now();
        let _terminal = open(&["--sample", "tour"], &home);
        start.elapsed().as_secs_f64() * 1e3
    };
    let time = median((0..21).map(start));
    row("start to first frame", &format!("{time:.1} ms"), "20 ms", Some(time <= 20.0));
}
