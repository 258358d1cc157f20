//! Edit and run again.

use std::fs;
use std::path::PathBuf;

use super::Driver;
use crate::session::Condition;

const PROGRAM: &str = "down n =\r\n\tISZERO n 7\r\n\t  (down (PRED n))\r\ndown 2\r\n";

/// The screen on a file with `PROGRAM`, with a breakpoint on its third line.
fn on_file() -> (Driver, PathBuf) {
    let mut driver = Driver::open("I");
    let path = driver.home.path().join("p.lam");
    fs::write(&path, PROGRAM).unwrap();
    driver.resize(100, 24).press(&format!(":open {}<enter>:break line 3<enter>", path.display()));
    (driver, path)
}

fn breakpoint(driver: &Driver) -> &Condition {
    &driver.debugger().session.breakpoints[0].condition
}

#[test]
fn reloading_keeps_the_strategy_the_layout_and_the_breakpoints() {
    let (mut driver, path) = on_file();
    driver.press(":strategy strong-skeletal<enter>L");
    fs::write(
        &path,
        format!("-- new\n\n{}", PROGRAM.replace('7', "8").replace("(PRED n)", "(SUB n 1)")),
    )
    .unwrap();
    driver.press("<ctrl-l>").shows("strong-skeletal").shows("Redexes");
    assert_eq!(*breakpoint(&driver), Condition::Line(5));
    driver.press("A").shows("Answer: 8");
}

#[test]
fn a_file_that_no_longer_reads_leaves_the_session_alone() {
    let (mut driver, path) = on_file();
    fs::write(&path, "down (").unwrap();
    driver.press("nn<ctrl-l>").shows("Not reloaded").shows("step 2").shows("ISZERO n 7");
    Driver::open("I I").press("<ctrl-l>").shows("not read from a program's file");
}

#[test]
fn a_mend_reaches_the_file_in_the_files_own_form() {
    let (mut driver, path) = on_file();
    driver
        .press("Ge<backspace>3<enter>")
        .shows("p.lam, edited")
        .press("q")
        .shows("Quit anyway?")
        .press("n");
    assert_eq!(
        (breakpoint(&driver), fs::read_to_string(&path).unwrap()),
        (&Condition::Line(3), PROGRAM.into())
    );
    driver.press("Ge<backspace>4<ctrl-s>").shows("Wrote").lacks("edited");
    assert_eq!(fs::read_to_string(&path).unwrap(), PROGRAM.replace('2', "4"));
}

#[test]
fn writing_asks_before_it_replaces_what_it_has_not_seen() {
    let (mut driver, path) = on_file();
    driver.press("Ge<backspace>3<enter>");
    fs::write(&path, "other").unwrap();
    driver.press("<ctrl-s>").shows("Overwrite").press("n");
    assert_eq!(fs::read_to_string(&path).unwrap(), "other");
    driver.press("<ctrl-l>").shows("drop the edit?").press("n").shows("Nothing was changed");
}

#[test]
fn an_edited_line_keeps_its_tabs_and_esc_warns_before_it_drops_an_edit() {
    let (mut driver, path) = on_file();
    driver
        .press("gje<backspace>8<esc>")
        .shows("Esc again drops your edit")
        .press("<ctrl-s>")
        .shows("Wrote");
    assert_eq!(fs::read_to_string(&path).unwrap(), PROGRAM.replace('7', "8"));
    driver
        .press("e9<esc><esc>")
        .lacks("Edit p.lam")
        .lacks("89")
        .press("e<esc>")
        .lacks("Edit p.lam");
}

#[test]
fn reloading_says_that_a_breakpoint_has_gone_with_its_line() {
    let (mut driver, path) = on_file();
    fs::write(&path, "down n =\n\tISZERO n 7 (dowm n)\ndown 2\n").unwrap();
    driver
        .press("<ctrl-l>")
        .shows("1 breakpoint went with deleted lines")
        .shows("`dowm` is a free variable");
    assert!(driver.debugger().session.breakpoints.is_empty());
}

#[test]
fn writing_changes_no_byte_that_was_not_edited() {
    let (mut driver, path) = on_file();
    let text = "f x = x -- one\u{2028}g = I\r\n\nf 2 -- \x0c\u{202e}3\n\n\n";
    fs::write(&path, text).unwrap();
    driver.press("<ctrl-l>e<down><down><down><end><backspace>4<ctrl-s>").shows("Wrote");
    assert_eq!(fs::read_to_string(&path).unwrap(), text.replace('3', "4"));
}

#[test]
fn the_editor_undoes_every_change() {
    let mut driver = Driver::open("I first");
    driver.press(&format!("e{}{}", "z".repeat(300), "<ctrl-7>".repeat(300))).lacks("z");
}

#[test]
fn a_written_sequence_is_edited_written_and_read_again_like_any_file() {
    let (mut driver, path) = on_file();
    fs::write(&path, "K a b\n->* b\n").unwrap();
    driver.press(&format!(":open {}<enter>", path.display())).shows("Opened up to line 2");
    driver.press("e<down><end><backspace>c<ctrl-s>").shows("Wrote").shows("Opened up to line 2");
    assert_eq!(fs::read_to_string(&path).unwrap(), "K a b\n->* c\n");
    fs::write(&path, "K a b\n->* a\n").unwrap();
    driver.press("<ctrl-l>").shows("again").lacks("Opened up to");
    assert!(driver.debugger().session.end() > 0);
}

#[test]
fn a_files_text_with_no_term_stays_in_the_editor() {
    let (mut driver, _) = on_file();
    driver.press("Ge<home>-- <ctrl-s>").shows("no term to run").shows("Edit p.lam");
}

#[test]
fn ctrl_s_in_the_editor_writes_or_says_why_not() {
    Driver::open("I a").press("e<ctrl-s>").shows("This text has no file");
    let (mut driver, path) = on_file();
    driver.press("e<ctrl-t><ctrl-s>").shows("Ctrl-t goes back to the text of p.lam");
    driver.press("<ctrl-t><ctrl-u>").lacks("Edit p.lam").press("<ctrl-7>").shows("Edit p.lam");
    driver.press("<ctrl-u>K a b<ctrl-s>").shows("Ctrl-s again replaces all of p.lam");
    assert_eq!(fs::read_to_string(&path).unwrap(), PROGRAM);
    driver.press("<ctrl-s>").shows("Wrote");
    assert_eq!(fs::read_to_string(&path).unwrap(), "K a b\r\n");
}

#[test]
fn an_edit_that_is_out_of_sight_is_not_dropped_without_a_word() {
    let (mut driver, _) = on_file();
    driver.press("Ge5<ctrl-t><enter>").shows("Enter again drops your edit of p.lam");
    driver.press("<ctrl-t><ctrl-u>I<esc>").shows("Esc again drops your edit of p.lam");
    driver.press("<ctrl-7><ctrl-7><enter>").shows("p.lam, edited").shows("down 25");
}

#[test]
fn opening_another_input_asks_about_an_edit_which_can_be_written_once_resumed() {
    let (mut driver, path) = on_file();
    driver.press("Ge<backspace>3<enter>:open tour<enter>").shows("Your edit is not in");
    driver.press("n").shows("p.lam, edited").press(":open tour<enter>y").lacks("p.lam");
    driver.press(":start<enter>").click("p.lam: down 3", 2).shows("p.lam, edited");
    driver.press("<ctrl-s>").shows("Wrote");
    assert_eq!(fs::read_to_string(&path).unwrap(), PROGRAM.replace('2', "3"));
}

#[test]
fn a_resumed_edit_asks_before_it_replaces_a_later_change() {
    let (mut driver, path) = on_file();
    driver.press("Ge<backspace>3<enter>:open tour<enter>y");
    fs::write(&path, "later").unwrap();
    driver.press(":start<enter>").click("p.lam: down 3", 2).shows("changed on disk");
    driver.press("<ctrl-s>").shows("Overwrite");
}

#[test]
fn only_an_autosave_of_our_own_names_the_file_to_write() {
    let mut driver = Driver::open("I");
    let path = driver.home.path().join("s.json");
    fs::write(&path, include_str!("../../../tests/fixtures/session-v6.json")).unwrap();
    driver.press(&format!(":open {}<enter><ctrl-s>", path.display())).shows("not read from");
    let autosaves = driver.home.path().join("data/autosave");
    fs::create_dir_all(&autosaves).unwrap();
    fs::rename(&path, autosaves.join("s.json")).unwrap();
    driver.press(":start<enter>").click("twice.lam", 2).shows("twice.lam, edited").shows("step 2");
}

#[test]
fn the_editor_says_when_the_source_is_too_long_for_it() {
    let (mut driver, path) = on_file();
    fs::write(&path, format!("-- {}\nI a", "long ".repeat(10_000))).unwrap();
    driver.press("<ctrl-l>e").shows("too long to edit here").shows("Ctrl-e");
}
