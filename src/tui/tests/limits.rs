//! The debugger at its memory limit.

use super::Driver;
use crate::budget::{Budget, Memory};

const GROWING: &str = "(λx.x x x) (λx.x x x)";

fn at_the_limit(strategy: &str, mebibytes: u64) -> Driver {
    let mut driver = Driver::open_within(GROWING, Budget::new(Memory(mebibytes << 20)));
    driver.press(&format!(":strategy {strategy}<enter>c")).shows("memory limit");
    driver
}

#[test]
fn every_step_of_a_run_to_the_limit_can_be_reached_again() {
    for strategy in ["name", "R", "flneed", "strong-need", "normal", "applicative"] {
        let mut driver = at_the_limit(strategy, 4);
        let end = driver.debugger().step();
        let half = format!(":goto {}<enter>", end / 2);
        for (keys, step) in [("u", end - 1), ("n", end), (&half, end / 2), ("c", end), ("C", 0)] {
            assert_eq!(driver.press(keys).debugger().step(), step, "{strategy}, {keys}");
        }
    }
}

#[test]
fn a_session_from_a_larger_limit_opens_as_far_as_it_fits_and_its_file_is_spared() {
    let mut large = at_the_limit("name", 4);
    let path = large.home.path().join("s.json").display().to_string();
    large.press(&format!("w{path}<enter>")).shows("Saved");
    let mut small = Driver::open_within("", Budget::new(Memory(1 << 20)));
    small.press(&format!("o{path}<enter>")).shows("Opened the steps that fit");
    let step = small.debugger().step();
    assert!((1..large.debugger().step()).contains(&step));
    small.shows(&format!("step {step}")).press(&format!("w{path}<enter>")).shows("(y/n)");
}
