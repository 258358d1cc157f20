//! The time and peak memory of one command of the real binary.

use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

pub const BINARY: &str = env!("CARGO_BIN_EXE_lambdar");
const RUNS: usize = 5;

pub struct Usage {
    pub seconds: f64,
    pub bytes: f64,
    pub steps: f64,
}

/// The value that this `share` of `values` do not exceed.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() as f64 * share).ceil() as usize - 1]
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// [`measure_plain`] with `--json`, which tells the number of steps.
pub fn measure(text: &str, args: &[&str]) -> Usage {
    measure_plain(text, &[args, &["--json"]].concat())
}

/// The medians of a few runs on a file holding `text`, from the start of the process to its end.
pub fn measure_plain(text: &str, args: &[&str]) -> Usage {
    let home = tempfile::tempdir().unwrap();
    let (input, output) = (home.path().join("input.lam"), home.path().join("output.json"));
    std::fs::write(&input, text).unwrap();
    let run = |_| {
        let mut command = Command::new(BINARY);
        command.args(args).arg(&input).env("LAMBDAR_CONFIG_DIR", home.path());
        command.stdout(std::fs::File::create(&output).unwrap()).stderr(Stdio::null());
        let start = Instant::now();
        let ended = command.spawn().unwrap().wait4().unwrap();
        assert!(matches!(ended.status.code(), Some(0 | 3)), "{args:?}: {}", ended.status);
        (start.elapsed().as_secs_f64(), ended.rusage.maxrss as f64)
    };
    let runs: Vec<(f64, f64)> = (0..RUNS).map(run).collect();
    let result: serde_json::Value =
        serde_json::from_slice(&std::fs::read(&output).unwrap()).unwrap_or_default();
    let steps = result["steps"].as_f64().unwrap_or(0.0);
    Usage {
        seconds: median(runs.iter().map(|run| run.0)),
        bytes: median(runs.iter().map(|run| run.1)),
        steps,
    }
}
