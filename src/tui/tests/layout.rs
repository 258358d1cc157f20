//! What the main screen has room for, and whose names it uses.

use super::Driver;
use crate::storage::samples;
use crate::term::Position;
use crate::tui::input::{Pane, Target};

impl Driver {
    /// The rows inside the frame of `pane`.
    fn rows_of(&self, pane: Pane) -> Vec<String> {
        let (area, _) = self.app.hits.0.iter().find(|hit| hit.1 == Target::Pane(pane)).unwrap();
        let row =
            |y| (area.x + 1..area.right() - 1).map(|x| self.buffer[(x, y)].symbol()).collect();
        (area.y + 1..area.bottom() - 1).map(row).collect()
    }
}

#[test]
fn every_step_of_the_papers_samples_shows_its_whole_term_and_its_redex() {
    let squeezed = |text: &str| text.replace(' ', "");
    for sample in samples::ALL
        .iter()
        .filter(|sample| sample.summary.starts_with("paper") || sample.name == samples::TOUR)
    {
        let mut driver = Driver::open(sample.name);
        loop {
            let (debugger, rows) = (driver.debugger(), driver.rows_of(Pane::TERM));
            let open = debugger.selected().map_or(Position::ROOT, |step| step.at);
            let term = debugger.shown.printer(Position::ROOT, Some(open)).hiding(None).text();
            assert!(
                squeezed(&rows.concat()).contains(&squeezed(&term)),
                "{}:\n{}",
                sample.name,
                driver.text()
            );
            let Some(step) = debugger.selected().filter(|_| debugger.can_step()) else { break };
            let is_root = debugger.shown.outline.find(debugger.shown.row_key(step.at)) == 0;
            assert!(
                is_root || rows.concat().contains(&format!("● {}", step.rule)),
                "{}:\n{}",
                sample.name,
                driver.text()
            );
            driver.press("n");
        }
    }
}

#[test]
fn no_pane_has_a_blank_row_while_another_in_its_column_is_cut_off() {
    let mut driver = Driver::open("call-by-name");
    for _ in 0..40 {
        let is_full = |pane| driver.rows_of(pane).iter().all(|row| !row.trim().is_empty());
        assert!(
            !driver.text().contains(" in all") || is_full(Pane::CL) && is_full(Pane::LEVELS),
            "{}",
            driver.text()
        );
        assert!(
            driver.rows_of(Pane::HISTORY).len() as u64 > driver.debugger().step()
                || is_full(Pane::HISTORY)
        );
        driver.press("n");
    }
}

#[test]
fn each_lambda_of_a_run_can_be_selected() {
    let mut driver = Driver::open("w (λx.λy.λz.z y x)");
    driver.press("<tab>jj");
    let names = ["", "l", "l", "h"].map(|key| {
        let debugger = driver.press(key).debugger();
        debugger.shown.flat.name(debugger.cursor()).to_string()
    });
    assert_eq!(names, ["x", "y", "z", "y"]);
}

#[test]
fn what_the_user_folds_stays_folded() {
    let mut driver = Driver::open("I w (a (b c))");
    driver.shows("▾ a (b c)").press("<tab>jjjz").shows("▸ a (b c)").press("n").shows("▸ a (b c)");
}

#[test]
fn names_are_the_users() {
    Driver::open("endless-gcd")
        .press("L")
        .shows("church (gcdAll (MAP num")
        .lacks("λchurch.λn.n 0 (λp.SUCC (church p))) (");
    Driver::open("zero = λz.λs.z\nm TRUE zero").shows("m TRUE zero");
}

#[test]
fn a_message_covers_nothing_and_a_typo_comes_first_with_its_own_line() {
    let mut driver = Driver::open(
        "length l =\n  l 0\n    (λh.λt.SUCC (lenght t))\nloop x = loop x\nlength loop",
    );
    driver
        .shows("Note: line 3: `lenght` is a free variable")
        .lacks("refers to itself")
        .shows("through Y");
    let lines: Vec<String> = driver.text().lines().map(str::to_owned).collect();
    assert!(lines[usize::from(driver.find("Note:").1) - 1].ends_with('╯'));
}

#[test]
fn a_program_opens_on_its_source_under_strong_need() {
    let mut driver = Driver::open("down n = ISZERO n 7 (down (PRED n))\ndown 2");
    driver.shows("strong-need").shows("Source").shows("Locals").shows("History").lacks("Redexes");
    driver
        .click("down 2", 2)
        .shows("step 0")
        .press("c")
        .shows("Answer: 7")
        .press("Cr")
        .shows("Redexes");
    Driver::open("twice f x = f (f x)\ntwice I w").shows("flneed").shows("Redexes");
}

#[test]
fn the_picker_opens_on_the_strategy_in_use() {
    let mut driver = Driver::open("I I");
    driver
        .press("s")
        .shows("Strategy")
        .shows("step 0 · flneed")
        .press("s")
        .lacks("step 0 · flneed");
    driver.press("S<esc>:next-strategy<enter>").lacks("step 0 · flneed");
}

#[test]
fn a_presentation_stops_at_its_last_step() {
    Driver::open("I (I (I w))")
        .press("nnuu:present<enter>nnn")
        .shows("That was the last step")
        .shows("step 2 ");
}

#[test]
fn parallel_edges_are_one() {
    Driver::open("I (I w)").press(":strategy beta<enter>V").shows("beta×2").shows("1 I w");
}

#[test]
fn a_redex_at_the_root_is_marked_above_the_tree() {
    Driver::open("tour").shows("the whole term ● dB").press("n").lacks("the whole term");
}
