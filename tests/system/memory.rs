//! The promise of the memory limit: a command stays within it plus 20 MB.

use std::process::{Command, Stdio};

use wait4::Wait4;

use crate::support::Home;

/// Set in the copy of this test that runs the commands.
const IS_COPY: &str = "LAMBDAR_TEST_MEASURES_MEMORY";
const LIMIT: u64 = 32 << 20;
const SLACK: u64 = 20_000_000;
/// What the program has beyond this before it starts work does not count. An unoptimised build has more.
const AT_START: u64 = 12 << 20;

#[test]
fn a_command_stays_within_the_limit_plus_20_mb() {
    // A child's peak starts at that of its parent, which other tests have raised, so a fresh process is the parent.
    if std::env::var_os(IS_COPY).is_none() {
        let mut copy = Command::new(std::env::current_exe().unwrap());
        let output =
            copy.arg("a_command_stays_within_the_limit").env(IS_COPY, "1").output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        return assert!(report.contains("ok. 1 passed"), "{report}");
    }
    let home = Home::new();
    home.write("growing.lam", "(λx.x x x) (λx.x x x)");
    home.write("long.lam", format!("x{}", "[x/x]".repeat(500_000)));
    let run = |line: &str| {
        let mut command = home.command(&Vec::from_iter(line.split(' ')));
        command.args(["--max-memory", "32M"]).stdout(Stdio::null()).stderr(Stdio::null());
        command.spawn().unwrap().wait4().unwrap()
    };
    let most = LIMIT + SLACK + run("themes").rusage.maxrss.saturating_sub(AT_START);
    for line in [
        "run growing.lam --max-steps 0 --no-term -s flneed",
        "run growing.lam --max-steps 0 --no-term -s normal",
        "run growing.lam --max-steps 0 --no-term -s R",
        "graph growing.lam -s R --max-nodes 0",
        "measure long.lam",
    ] {
        let ended = run(line);
        assert_eq!(ended.status.code(), Some(3), "{line} must reach the limit");
        assert!(ended.rusage.maxrss <= most, "{line} took {} bytes", ended.rusage.maxrss);
    }
}
