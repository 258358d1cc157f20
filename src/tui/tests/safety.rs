//! No work is lost, and no action does something else than was asked.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use super::Driver;
use crate::storage::{Config, Input};
use crate::tui::input::Action;
use crate::tui::{Colours, Theme, keymap};

impl Driver {
    /// Puts a file where the data folder should be, which stops even root from writing there.
    fn block_the_data_folder(&mut self) -> &mut Driver {
        std::fs::write(self.home.path().join("data"), "").unwrap();
        self
    }

    fn file(&self, name: &str) -> String {
        self.home.path().join(name).display().to_string()
    }
}

#[test]
fn work_that_cannot_be_autosaved_stays_reachable_until_it_is() {
    let mut driver = Driver::open("tour");
    driver.block_the_data_folder().press("nnn:edit I z<enter>");
    driver.shows("is not saved").lacks("autosaved").shows("NOT SAVED");
    driver.press("q").shows("(y/n)").press("n").shows("NOT SAVED");
    assert!(driver.app.services.requests.is_empty());
    driver.press(":start<enter>").shows("in memory only").press("jj<enter>").shows("step 3 ·");
    std::fs::remove_file(driver.file("data")).unwrap();
    driver.press("q").lacks("NOT SAVED");
    assert_eq!(
        (driver.app.services.requests.len(), driver.app.services.autosaver.folder.recent().len()),
        (1, 2)
    );
}

#[test]
fn saving_elsewhere_makes_the_work_safe() {
    let mut driver = Driver::open("tour");
    let path = driver.file("s.json");
    driver.block_the_data_folder().press("nq").shows("(y/n)");
    driver.press(&format!("w{path}<enter>")).shows("Saved to").press("uq").lacks("NOT SAVED");
    assert_eq!(driver.app.services.requests.len(), 1);
}

#[test]
fn a_file_that_has_changed_since_it_was_read_is_not_overwritten_unasked() {
    let (mut first, mut second) = (Driver::open("tour"), Driver::open(""));
    let path = first.file("s.json");
    first.press(&format!("nw{path}<enter>"));
    second.press(&format!("o{path}<enter>")).shows("step 1");
    first.press("nmfirst<enter>w<enter>").shows("Saved");
    second.press("msecond<enter>w<enter>").shows("has changed").press("n");
    assert!(std::fs::read_to_string(&path).unwrap().contains("first"));
    second.press("w<enter>y").shows("Saved").press("nw<enter>").shows("Saved");
    first.press("w<enter>").shows("has changed");
}

#[test]
fn the_source_is_not_saved_or_exported_over() {
    let mut driver = Driver::open("");
    let path = driver.file("mine.lam");
    std::fs::write(&path, "I a").unwrap();
    driver.press(&format!("o{path}<enter>")).press("n");
    for key in ["w", "E"] {
        driver.press(&format!("{key}{path}<enter>")).shows("Nothing was written");
    }
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "I a");
}

#[test]
fn a_wrong_argument_does_nothing() {
    for (line, reply) in [
        ("step abc", "takes a count"),
        ("step -5", "not `-5`"),
        ("continue 1.5", "takes a count"),
        ("fire two", "number of a redex"),
        ("delete all", "number of a breakpoint"),
        ("types x", "takes nothing"),
        ("step 0", "Took 0 steps"),
    ] {
        Driver::open("tour").press(&format!(":{line}<enter>")).shows(reply).shows("step 0 ·");
    }
}

#[test]
fn counts_and_numbers_hold_in_a_replay_and_in_every_view() {
    Driver::open("lesson-flneed").press(":continue 2<enter>").shows("step 2 of");
    Driver::open("lesson-flneed").press("bspl<enter>:step 8<enter>").shows("step 4 of");
    Driver::open("skeleton").press("x:continue 2<enter>").shows("● │ var");
    Driver::open("tour").press("v:fire 2<enter>").shows("step 1 ·");
}

#[test]
fn an_ending_that_names_another_format_is_refused() {
    let mut driver = Driver::open("tour");
    let path = driver.file("x.png");
    driver.press(&format!("nE{path}<enter>")).shows("does not export `.png`");
    assert!(!std::path::Path::new(&path).exists());
}

#[test]
fn history_is_filled_in_the_first_frame_and_after_a_resize() {
    let mut driver = Driver::open("lesson-replication");
    driver.shows("2 dist").resize(80, 60).shows("8 var");
}

#[test]
fn characters_typed_with_altgr_reach_the_editor_and_the_keymap() {
    let mut driver = Driver::open("");
    for c in "\\x.x[y/z]".chars() {
        let altgr = KeyModifiers::CONTROL | KeyModifiers::ALT;
        let modifiers = if "\\[]".contains(c) { altgr } else { KeyModifiers::NONE };
        driver.app.input(Event::Key(KeyEvent::new(KeyCode::Char(c), modifiers)));
    }
    driver.press("<enter>").shows("λx.x[y/z]");
}

#[test]
fn bindings_are_normalised_or_explained() {
    let text = "[keys]\nstep = ['Ctrl-N', 'alt-ctrl-/']\nundo = 'ctrl-i'\nredo = ['ctrl-,', 'r']";
    let keymap = keymap(&Config::read(Input::typed("c.toml", text)).unwrap()).unwrap();
    let action = |c, modifiers| keymap.action(KeyEvent::new(KeyCode::Char(c), modifiers).into());
    assert_eq!(action('n', KeyModifiers::CONTROL), Some(Action::Step));
    assert_eq!(action('7', KeyModifiers::CONTROL | KeyModifiers::ALT), Some(Action::Step));
    assert_eq!(action('u', KeyModifiers::NONE), Some(Action::Undo));
    assert_eq!(
        keymap.warnings,
        [
            "c.toml:4:8: `redo`: Ctrl-, is left out: terminals send it as ,",
            "c.toml:3:8: `undo`: Ctrl-i is left out: terminals send it as Tab"
        ]
    );
}

#[test]
fn in_ascii_no_greek_letter_passes_for_a_variable() {
    let mut driver = Driver::open("λy.t y a");
    let settings = &mut driver.app.services.settings;
    settings.theme = Theme::load("default", &settings.folders).unwrap().fitted(Colours::Rgb, true);
    settings.ascii = true;
    driver.press("x").shows("theta = {y}").press("<esc>:edit w<enter>t").shows(": alpha");
}
