//! From a key to the finished frame, on the real binary in a pseudo-terminal.

use std::time::{Duration, Instant};

use vt100::Screen;

use crate::process::{BINARY, median, quantile};
use crate::row;
use crate::terminal::{Terminal, command};

const PRESSES: usize = 200;
/// The gap between keys, as when one is held down. Late panels are still being filled meanwhile.
const KEY_REPEAT: Duration = Duration::from_millis(30);
const SIZE: (u16, u16) = (120, 40);

fn open(args: &[&str], home: &tempfile::TempDir) -> Terminal {
    let mut terminal = Terminal::start(command(BINARY, args, home.path()), SIZE.0, SIZE.1);
    terminal.expect("", "step 0");
    terminal
}

fn status(screen: &Screen) -> String {
    screen.rows(0, 20).last().unwrap_or_default()
}

/// The row of the tree's cursor, with the rows around it: all that moving or folding changes at once.
fn tree(screen: &Screen) -> String {
    screen.rows(0, 30).skip_while(|line| !line.contains("────")).take(14).collect()
}

/// The milliseconds from sending `keys` until a frame in which `part` has changed.
fn response(terminal: &mut Terminal, keys: &str, part: fn(&Screen) -> String) -> f64 {
    let (before, start) = (part(terminal.screen()), Instant::now());
    terminal.send(keys);
    terminal.wait_until(|screen| part(screen) != before);
    start.elapsed().as_secs_f64() * 1e3
}

fn keys_on(name: &str, args: &[&str], prelude: (&str, &str)) {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = open(args, &home);
    terminal.expect(prelude.0, prelude.1);
    terminal.send("\t");
    terminal.settle(Duration::from_millis(500));
    type Part = fn(&Screen) -> String;
    let actions: [(&str, [&str; 2], Part); 4] = [
        ("move", ["j", "k"], tree),
        ("fold", ["z", "z"], tree),
        ("step", ["n", "n"], status),
        ("undo", ["u", "u"], status),
    ];
    for (action, keys, part) in actions {
        let press = |index: usize| {
            std::thread::sleep(KEY_REPEAT);
            terminal.settle(Duration::ZERO);
            response(&mut terminal, keys[index % 2], part)
        };
        let times: Vec<f64> = (0..PRESSES).map(press).collect();
        let (usual, worst) = (median(times.clone()), quantile(times, 0.99));
        row(
            &format!("{action}, {name}"),
            &format!("p99 {worst:.1} ms, median {usual:.1} ms"),
            "16 ms",
            Some(worst <= 16.0),
        );
    }
}

fn travel(name: &str, args: &[&str]) {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = open(args, &home);
    terminal.expect(":continue 1000000\r", "Took 1,000,000 steps");
    let size = terminal
        .text()
        .lines()
        .next()
        .and_then(|title| title.split(" nodes").next()?.rsplit(' ').next().map(str::to_owned));
    let go = |step: u32| {
        terminal.settle(Duration::from_millis(400));
        let start = Instant::now();
        terminal.send(&format!(":goto {step}\r"));
        terminal.wait_until(|screen| status(screen).contains(&format!("step {step} of")));
        start.elapsed().as_secs_f64() * 1e3
    };
    let worst =
        quantile([999_999, 3, 500_000, 990_000, 250_000, 750_000, 999_000, 100_000].map(go), 1.0);
    row(
        &format!("go to a step of a million, {name}"),
        &format!("worst of 8: {worst:.0} ms; {} nodes", size.unwrap_or_default()),
        "250 ms",
        Some(worst <= 250.0),
    );
}

pub fn measure_all() {
    let parity = ["--sample", "parity18"];
    keys_on(
        "100,000 nodes of parity18's run",
        &parity,
        (":break size 100000\rc", "at the breakpoint"),
    );
    keys_on("100,000 nodes 50,000 deep", &["-e", "50000 I w", "-s", "skeletal"], ("", "step 0"));
    travel("parity18, skeletal", &parity);
    travel("parity18, flneed", &["--sample", "parity18", "-s", "flneed"]);
    travel("Ω, flneed", &["-e", "Ω"]);
    travel("Ω, normal", &["-e", "Ω", "-s", "normal"]);
    travel("parity18, name", &["--sample", "parity18", "-s", "name"]);
    let home = tempfile::tempdir().unwrap();
    let start = |_| {
        let start = Instant::now();
        let _terminal = open(&["--sample", "tour"], &home);
        start.elapsed().as_secs_f64() * 1e3
    };
    let time = median((0..21).map(start));
    row("start to first frame", &format!("{time:.1} ms"), "20 ms", Some(time <= 20.0));
}
