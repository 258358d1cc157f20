//! The peak resident memory of every command and view, against `--max-memory`.

use std::process::{Command, Stdio};
use std::time::Duration;

use wait4::Wait4;

use crate::process::BINARY;
use crate::row;
use crate::terminal::{Terminal, command};

const GROWING: &str = "(λx.x x x) (λx.x x x)";
const LIMITS_MIB: [u64; 3] = [30, 100, 150];
/// What a process may take beyond its limit.
const SLACK: f64 = 20e6;

/// Shows by how much the peak that `peak` gives for a limit passes it, at worst.
fn report(work: &str, peak: impl Fn(&str) -> f64) {
    let peaks = LIMITS_MIB.map(|limit| peak(&format!("{limit}M")));
    let excesses = peaks.iter().zip(LIMITS_MIB).map(|(peak, limit)| peak - (limit << 20) as f64);
    let worst = excesses.max_by(f64::total_cmp).unwrap_or(f64::NAN);
    let peaks = peaks.map(|peak| format!("{:.0}", peak / 1e6)).join(", ");
    row(
        work,
        &format!("{peaks} MB; worst {:+.0} MB", worst / 1e6),
        "limit + 20 MB",
        Some(worst <= SLACK),
    );
}

fn commands(home: &tempfile::TempDir) {
    let run = |line: &str, limit: &str| {
        let mut command = Command::new(BINARY);
        command.args(line.split(' ')).args(["--max-memory", limit]).current_dir(home.path());
        command.env("LAMBDAR_CONFIG_DIR", home.path()).stdout(Stdio::null()).stderr(Stdio::null());
        let ended = command.spawn().unwrap().wait4().unwrap();
        assert!(matches!(ended.status.code(), Some(0 | 3)), "{line}: {}", ended.status);
        ended.rusage.maxrss as f64
    };
    run("run wide.lam -s normal --max-steps 500 --no-term --save wide.json", "4G");
    let strategies = ["flneed", "need", "name", "R", "normal", "applicative"];
    let runs = strategies.map(|strategy| format!("run G.lam --max-steps 0 -s {strategy}"));
    let others = [
        "run G.lam --max-steps 0 --json --save G.json",
        "run G.lam --max-steps 0 --no-term",
        "replay --check G.json",
        "run G.lam -s name --max-steps 0 --no-term --save name.json",
        "replay --check name.json",
        "run chain.lam --no-term --save chain.json",
        "replay --check chain.json",
        "eval nested.lam",
        "compare G.lam --max-steps 0 --timeout 5",
        "graph G.lam -s R --max-nodes 0",
        "check far.lam --max-steps 0",
        "types G.lam --max-steps 0",
        "types deep.lam --json",
        "measure deep.lam",
        "measure long.lam --json",
        "steps deep.lam",
        "skeleton --no-trace value.lam",
        "export wide.json --format dot",
    ];
    for line in runs.iter().map(String::as_str).chain(others) {
        report(line, |limit| run(line, limit));
    }
}

/// The peak of a process that is still running, as Linux tells it.
pub fn peak_of(terminal: &Terminal) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", terminal.child.process_id()?));
    let status = status.ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    Some(kibibytes?.trim().parse::<f64>().ok()? * 1024.0)
}

fn views(home: &tempfile::TempDir) {
    for (input, keys) in [
        ("G.lam", "c u u n U d d"),
        ("G.lam -s normal", "c u n C"),
        ("G.lam -s name", "c u n C"),
        ("G.lam", "v"),
        ("G.lam", "t n n"),
        ("G.lam", "c t v x"),
        ("wide.lam", "n n n x c"),
    ] {
        report(&format!("debugger, {input}: {keys}"), |limit| {
            let args: Vec<&str> = input.split(' ').chain(["--max-memory", limit]).collect();
            let mut terminal = Terminal::start(command(BINARY, &args, home.path()), 120, 40);
            terminal.wait_until(|screen| {
                screen.alternate_screen() && screen.contents().contains("quit")
            });
            for key in keys.split(' ') {
                terminal.send(key);
                terminal.settle(Duration::from_millis(400));
            }
            peak_of(&terminal).unwrap_or(f64::NAN)
        });
    }
}

pub fn measure_all() {
    let home = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("G.lam", GROWING.into()),
        ("far.lam", format!("{GROWING}\n->beta* w")),
        (
            "chain.lam",
            (0..3_000)
                .fold("d0 = I\n".to_owned(), |text, n| text + &format!("d{} = λx.d{n} x\n", n + 1))
                + "d3000 a",
        ),
        ("nested.lam", "λx.".repeat(100_000) + "x"),
        ("wide.lam", "50000 I x".into()),
        ("deep.lam", format!("(λy.{}y) w", "λx.".repeat(250_000))),
        ("value.lam", format!("λy.{}", "(w y) ".repeat(100_000))),
        ("long.lam", format!("x{}", "[x/x]".repeat(3_000_000))),
    ] {
        std::fs::write(home.path().join(name), text).unwrap();
    }
    commands(&home);
    views(&home);
}
