//! Measures the release binary against its targets. `docs/performance.md` gives the figures.
//!
//! `cargo bench -- FOLDER` takes the yardstick from `FOLDER/lennart.lam`. With no folder, a
//! generated program stands in, and the rows that depend on the yardstick get no verdict.
//! `LAMBDAR_BENCH` can name some of the [`PARTS`] to run.

mod long_runs;
mod memory;
mod pictures;
mod process;
mod scaling;
mod screen;
#[path = "../../tests/support/terminal.rs"]
mod terminal;

use std::path::Path;
use std::time::Instant;

use lambda_calculus::{Classic, NOR};
use process::{Usage, measure, median};

const PARTS: [&str; 6] = ["programs", "scaling", "screen", "pictures", "long", "memory"];

const STAND_IN: &str = "let fac n = ISZERO n 1 (MUL n (fac (PRED n))) in EQ (fac 5) (MUL 10 12)";

fn row(work: &str, measured: &str, target: &str, met: Option<bool>) {
    let verdict = met.map_or("", |met| if met { "met" } else { "MISSED" });
    println!("{work:<52}{measured:<38}{target:<18}{verdict}");
}

/// The seconds that `lambda_calculus` takes to normalise `program`, parsing left out.
fn yardstick(program: &str) -> f64 {
    let term =
        lambda_calculus::parse(&program.parse::<lambdar::Term>().unwrap().to_string(), Classic)
            .unwrap();
    let time = |mut term: lambda_calculus::Term| {
        let start = Instant::now();
        term.reduce(NOR, 0);
        start.elapsed().as_secs_f64()
    };
    median((0..7).map(|_| time(term.clone())))
}

fn programs(corpus: Option<&str>) {
    let lennart = corpus.map(|folder| {
        std::fs::read_to_string(Path::new(folder).join("lennart.lam"))
            .expect("the folder has lennart.lam")
    });
    let (name, program) =
        lennart.as_deref().map_or(("stand-in", STAND_IN), |text| ("lennart.lam", text));
    let y = yardstick(program);
    let verdict = |met| corpus.map(|_| met);
    row(
        &format!("yardstick Y: lambda_calculus on {name}"),
        &format!("{:.0} ms", y * 1e3),
        "",
        None,
    );
    let run =
        |text, strategy| measure(text, &["run", "-s", strategy, "--max-steps", "0", "--no-term"]);
    let figures =
        |usage: &Usage| format!("{:.1} ms, {:.3} Y", usage.seconds * 1e3, usage.seconds / y);

    let parity = include_str!("../../samples/parity18.lam");
    let sieve = include_str!("../../samples/sieve.lam");
    let eval = |text: &str| measure(text, &["eval"]);
    let sieve_run = run(sieve, "strong-need");
    for (work, usage, time, bytes) in [
        ("eval sieve", &eval(sieve), 1.2, 64.0),
        ("eval sort", &eval(include_str!("../../samples/sort.lam")), 1.2, 64.0),
        ("eval queens", &eval(include_str!("../../samples/queens.lam")), 0.2, 64.0),
        ("eval parity22", &eval(&parity.replace("18", "22")), 1.5, f64::INFINITY),
        ("sieve, strong-need", &sieve_run, 6.0, 256.0),
        ("parity18, skeletal", &run(parity, "skeletal"), 0.2, 40.0),
    ] {
        let target =
            if bytes.is_finite() { format!("{time} Y, {bytes} MB") } else { format!("{time} Y") };
        let met = verdict(usage.seconds <= time * y && usage.bytes <= bytes * 1e6);
        row(work, &format!("{}, {:.0} MB", figures(usage), usage.bytes / 1e6), &target, met);
    }
    let ratio = measure(sieve, &["profile", "-s", "strong-need"]).seconds / sieve_run.seconds;
    row("profile of the sieve, against its run", &format!("×{ratio:.2}"), "×2", Some(ratio <= 2.0));
    let sort = include_str!("../../samples/sort.lam");
    let listing = measure(sort, &["calls", "--limit", "20"]);
    let ratio = listing.seconds / run(sort, "strong-need").seconds;
    let (figures_of_listing, met) = (
        format!("×{ratio:.2}, {:.0} MB", listing.bytes / 1e6),
        ratio <= 4.0 && listing.bytes <= 256e6,
    );
    row("20 calls of the sort, against its run", &figures_of_listing, "×4, 256 MB", Some(met));
    let normal = run(program, "normal");
    row(&format!("{name}, normal"), &figures(&normal), "0.1 Y", verdict(normal.seconds <= 0.1 * y));
    let flneed = run(program, "flneed");
    let each = flneed.bytes / flneed.steps;
    let met = verdict(flneed.seconds <= 8.0 * y && each <= 128.0);
    row(
        &format!("{name}, flneed ({} steps)", flneed.steps),
        &format!("{}, {each:.0} B/step", figures(&flneed)),
        "8 Y, 128 B/step",
        met,
    );
}

fn main() {
    // `cargo test --all-targets` runs this too, unoptimised and without `--bench`.
    if std::env::args().all(|arg| arg != "--bench") {
        return;
    }
    let corpus = std::env::args().skip(1).find(|arg| !arg.starts_with('-'));
    let only = std::env::var("LAMBDAR_BENCH").ok();
    match only.as_deref() {
        // The yardstick recurses on terms.
        Some("programs") => stacker::grow(256 << 20, || programs(corpus.as_deref())),
        Some("scaling") => scaling::measure_all(),
        Some("screen") => screen::measure_all(corpus.as_deref()),
        Some("pictures") => pictures::measure_all(),
        Some("long") => long_runs::measure_all(corpus.as_deref()),
        Some("memory") => memory::measure_all(),
        // A child's peak memory is never below its parent's, so each part gets a process of its own.
        _ => {
            for part in PARTS
                .into_iter()
                .filter(|part| only.as_ref().is_none_or(|only| only.contains(part)))
            {
                let mut command = std::process::Command::new(std::env::current_exe().unwrap());
                command.args(std::env::args().skip(1)).env("LAMBDAR_BENCH", part);
                assert!(command.status().unwrap().success(), "the part `{part}` failed");
            }
        }
    }
}
