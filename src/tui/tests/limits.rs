//! The debugger at its memory limit.

use super::Driver;
use crate::budget::{Budget, Memory};
use crate::machine::SavePoint;
use crate::rewrite::Strategy;
use crate::tui::input::Pane;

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
        for (keys, step) in [("u", end - 1), ("n", end), (&half, end / 2)] {
            assert_eq!(driver.press(keys).debugger().step(), step, "{strategy}, {keys}");
        }
        // A by-need machine may have dropped its dead cuts at other steps this time, and then gets a little further.
        assert!(driver.press("c").debugger().step() >= end, "{strategy}");
        assert_eq!(driver.press("C").debugger().step(), 0, "{strategy}");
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

#[test]
fn a_run_that_was_given_up_stays_near_its_end() {
    let mut driver = Driver::open_within(GROWING, Budget::new(Memory(4 << 20)));
    let end = at_the_limit("name", 4).debugger().step();
    // The steps after `end` do not fit, as if the process had reached its ceiling there.
    let reached = SavePoint { steps: 4 * end, ..SavePoint::default() };
    driver
        .press(":strategy name<enter>")
        .app
        .context()
        .unwrap()
        .after_unshown_run(Strategy::Name, reached);
    driver.press("").shows("over the memory limit");
    assert!(
        (end..4 * end).contains(&driver.debugger().step()),
        "{} of {end}",
        driver.debugger().step()
    );
}

#[test]
fn a_run_of_more_cuts_than_fit_can_be_travelled_searched_and_saved() {
    let open = |text| Driver::open_within(text, Budget::new(Memory(8 << 20)));
    let mut driver = open("spin b = b (spin FALSE) (spin TRUE)\nspin TRUE");
    driver
        .press(":strategy strong-need<enter>:continue 1000000<enter>")
        .shows("Took 1,000,000 steps");
    assert!(driver.debugger().shown.cuts_left_out() > 300_000);
    driver.press(":goto 600000<enter>:break dB<enter>C");
    let (back, size) = (driver.debugger().step(), driver.debugger().shown.size);
    assert!((599_990..600_000).contains(&back));
    assert_eq!(driver.press("un").debugger().shown.size, size);
    let path = driver.home.path().join("s.json").display().to_string();
    driver.press(&format!("w{path}<enter>")).shows("Saved");
    let mut again = open("");
    again.press(&format!("o{path}<enter>")).shows(&format!("step {back} of 1000000"));
    assert_eq!(again.debugger().shown.size, size);
}

#[test]
fn a_term_that_does_not_fit_still_has_its_redex_and_says_what_it_lacks() {
    let program = "spin y b = b (spin y FALSE) (spin y TRUE)\nspin I TRUE";
    let mut driver = Driver::open_within(program, Budget::new(Memory(8 << 20)));
    driver
        .resize(120, 40)
        .press(":strategy need<enter>:continue 400000<enter>")
        .shows("cuts left out");
    driver.press("U").shows("unfolding over the memory limit");
    while driver.debugger().focus != Pane::TERM {
        driver.press("<tab>");
    }
    driver.press("g");
    let debugger = driver.press("r").lacks("That takes the whole term").debugger();
    assert_eq!(
        debugger.selection.tree.cursor,
        debugger.shown.row_key(debugger.shown.next.unwrap().at)
    );
    driver.press(":strategy skeletal<enter>").shows("cannot take this term over");
}
