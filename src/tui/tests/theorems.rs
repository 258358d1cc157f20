//! Joining, the graph, the larger moves and projection.

use super::Driver;
use crate::testing::term;

#[test]
fn a_join_adds_real_steps_to_both_branches() {
    let mut driver = Driver::open("application");
    driver
        .press("J")
        .shows("nothing to join with")
        .press("nnnu2J")
        .shows("by 1 step on this side and 1 step on the other");
    let session = &driver.press("<esc>").shows("◆ as step 4 of branch 0").debugger().session;
    assert_eq!(
        (session.history.end(0), session.history.end(1), session.current().term()),
        (4, 4, term("y z (y z)"))
    );
}

#[test]
fn a_marked_step_joins_even_with_no_normal_form() {
    let mut driver = Driver::open("Y (K w) Ω");
    driver
        .press(":step 9<enter>M:goto 0<enter>:strategy R<enter>2J")
        .shows("Joined, by")
        .shows("both reach");
}

#[test]
fn the_graph_marks_what_it_finds_and_takes_the_session_there() {
    Driver::open("Ω").press(":strategy beta<enter>V").shows("[0●↺ Δ Δ]").shows("1 term in all");
    let mut driver = Driver::open("application");
    driver.press("V").shows("◆■").press("llljl<enter>").shows("step 4 · R · normal form");
}

#[test]
fn a_larger_move_is_one_row_and_one_undo() {
    let mut driver = Driver::open("(λx.x x) (y z)");
    driver
        .press("F")
        .shows("▸ β on λx: 4 steps")
        .shows("step 4 ·")
        .press("u")
        .shows("step 0 of 4")
        .press("<ctrl-r>")
        .shows("step 4 ·");
    driver.press("<tab><tab>z").lacks("β on λx").shows("3 var").press("uuuX").shows("step 4 ·");
    assert_eq!(driver.debugger().session.history.branch_count(), 1);
}

#[test]
fn with_the_unfolding_each_redex_says_what_it_projects_to() {
    Driver::open("(x x)[x/I w][y/I I]")
        .press("U")
        .shows("2 β ")
        .shows("no β ")
        .shows("2 β steps in the unfolding");
}

#[test]
fn any_beta_redex_can_be_fired() {
    Driver::open("I (I w)")
        .press(":strategy beta<enter>2")
        .shows("step 1 · beta")
        .shows("1 beta I w");
}

#[test]
fn the_other_relations_list_their_redexes_only_while_they_are_chosen() {
    let mut driver = Driver::open("(x x)[x/λy.w y]");
    driver.lacks("linear").lacks("subst").lacks("eta");
    driver.press(":strategy full<enter>").shows("1 subst").lacks("linear");
    driver
        .press(":strategy lsc<enter>")
        .shows("2 linear")
        .press("2")
        .shows("(x (λy.w y))[x/λy.w y]");
    driver.press("@").shows("◀").press("n").shows("◀ gc").press("n");
    driver.press(":strategy beta-eta<enter>").shows("eta").press("3").shows("(λy.w y) w");
}

#[test]
fn the_quiz_asks_for_an_occurrence_under_lsc() {
    let mut driver = Driver::open("(x x)[x/a b]");
    driver
        .press(":strategy lsc<enter>:quiz<enter>3")
        .shows("x still occurs")
        .press("2")
        .shows("Right: linear");
}
