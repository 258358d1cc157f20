//! Presenting, and the quiz.

use super::Driver;

#[test]
fn a_long_note_is_shown_whole_with_its_paragraphs() {
    let (mut driver, words) = (Driver::open("I w"), "word ".repeat(60));
    driver
        .press(&format!("m{words}<ctrl-p>{words}last<enter>"))
        .shows("`:present` shows the whole note")
        .lacks("last");
    driver.press(":present<enter>").shows("last");
    assert_eq!(driver.debugger().note().unwrap().matches("\n\n").count(), 1);
}

#[test]
fn presenting_shows_nothing_of_later_steps() {
    let mut driver = Driver::open("lesson-flneed");
    driver
        .press(":present<enter>")
        .shows("0 of 9 steps")
        .lacks("↓")
        .lacks("[x/")
        .press("<pagedown>")
        .shows("↓ dB")
        .shows("[x/λy.y I]")
        .lacks("x1");
}

#[test]
fn a_wrong_pick_is_explained_and_not_taken() {
    let mut driver = Driver::open("(λx.x) (λy.I y)");
    driver
        .press(":quiz<enter>")
        .lacks("●")
        .press("2")
        .shows("No. It is in an argument")
        .shows("step 0 ·");
    driver
        .press("1")
        .shows("Right: dB")
        .press("2")
        .shows("inside the value of x")
        .press("1")
        .shows("MFEs, for θ = {y}");
    driver
        .press("1")
        .shows("y is free in it")
        .press("4")
        .shows("There is another")
        .press("2")
        .shows("✓")
        .press("4")
        .shows("step 2 ·");
    driver
        .press("U")
        .shows("Esc leaves the quiz")
        .press("1u1n1")
        .shows("Score: 1 of 4 right at the first try");
}

#[test]
fn in_the_skeleton_view_the_question_is_the_mfes() {
    let mut driver = Driver::open("λy.w w y");
    driver.press("x:quiz<enter>").shows("MFEs").press("20").shows("Score: 1 of 1").shows("step 0");
    Driver::open("λy.w w y").press("x:quiz<enter>3").shows("not maximal");
}

#[test]
fn the_lesson_on_substitution_takes_each_way_by_its_own_relation() {
    let mut driver = Driver::open("lesson-substitution");
    driver.shows("│x◀ subst").press("n").shows("ten nodes").shows("· full ·");
    driver.press("]").shows("· lsc ·").shows("▶1 linear").press("nn").shows("gc has dropped");
    driver.press("uu]").shows("· R ·").shows("two nodes").press("nnnn").shows("All three ways");
}
