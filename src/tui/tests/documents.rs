//! The claims of a document.

use std::fs;
use std::path::PathBuf;

use insta::assert_snapshot;

use super::Driver;
use crate::tui::model::Request;

const REPORT: &str = include_str!("../../../tests/fixtures/report.tex");

/// The screen on the list of the claims of `REPORT`.
fn on_report() -> (Driver, PathBuf) {
    let mut driver = Driver::open("I");
    let path = driver.home.path().join("report.tex");
    fs::write(&path, REPORT).unwrap();
    driver.press(&format!(":open {}<enter>", path.display()));
    (driver, path)
}

fn edited_line(driver: &mut Driver) -> Option<usize> {
    driver.press("<ctrl-e>");
    if let Request::Edit(_, line) = driver.app.services.requests.pop()? { Some(line) } else { None }
}

#[test]
fn a_wrong_claim_opens_beside_the_authors_line() {
    let (mut driver, _) = on_report();
    assert_snapshot!("claims", driver.text());
    assert_snapshot!("wrong-claim", driver.press("<enter>").text());
    assert_eq!(edited_line(&mut driver), Some(24));
    driver.press("n").lacks("line 24 has").press("<esc>").shows("The claims of report.tex");
    driver.press("kk<enter>").shows("This holds, by 2 steps").press("nn").shows("step 2");
}

#[test]
fn a_skipped_formula_says_why_and_does_not_open() {
    let (mut driver, _) = on_report();
    driver.press("G").shows("`M` may stand for any term").press("<enter>").shows("The claims of");
    assert_eq!(edited_line(&mut driver), Some(33));
}

#[test]
fn the_verdicts_follow_the_file() {
    let (mut driver, path) = on_report();
    let save = |driver: &mut Driver, text: String| {
        fs::write(&path, text).unwrap();
        driver.app.after_editing(Ok(()));
        driver.settle();
    };
    save(&mut driver, format!("%\n%\n{REPORT}"));
    driver.shows("Line 26 is wrong").press("<enter>n");
    // The session stays for as long as its own claim does.
    save(&mut driver, REPORT.replace("d = c", "d = d"));
    driver.shows("2 are wrong").shows("step 1");
    save(&mut driver, REPORT.replace(r"\abs{b}{b\,b}", r"\abs{d}{b\,d}"));
    driver.shows("Line 25 is wrong").shows("line 25 has c c");
}
