//! Debugging programs: answers, the source and the stack, and terms too large to lay out.

use super::Driver;
use crate::rewrite::{NextRule, Rule};
use crate::term::{Flat, Kind, Part};
use crate::tui::input::Pane;

#[test]
fn a_weak_stop_offers_the_answer() {
    let mut driver = Driver::open("ADD 2 3");
    driver
        .press("c")
        .shows("stops short of the answer. A goes")
        .press("A")
        .shows("Answer: 5")
        .shows("strong-flneed · normal form");
    assert_eq!(
        (driver.debugger().step(), driver.debugger().session.history.branch_count()),
        (10, 1)
    );
}

#[test]
fn what_was_spelled_out_stays_so_and_own_names_come_first() {
    Driver::open("(λx.xx)(λy.y)").shows("(λx.x x) (λy.y)").lacks("Δ");
    Driver::open("let False = λf.λt.f; True = λf.λt.t in False True False")
        .press("A")
        .shows("Answer: True (also");
    Driver::open("[1, ADD 1 1]").press("A").shows("Answer: [1, 2]");
}

#[test]
fn eval_sees_definitions_lets_and_cuts_and_changes_nothing() {
    let mut driver = Driver::open("double n = ADD n n\nlet three = 3 in (λk.k w) (double three)");
    driver
        .press(":eval double three<enter>")
        .shows("6 is the value of double three")
        .press("nn:eval MUL k three<enter>")
        .shows("18 is the value of MUL k three");
    driver
        .press(":eval (<enter>")
        .shows("unclosed")
        .press(":eval<enter>")
        .shows("is the answer, after");
    assert_eq!(driver.debugger().session.history.total_steps(), 2);
}

#[test]
fn a_call_stops_with_its_argument_in_both_directions() {
    let mut driver = Driver::open("factorial");
    driver
        .press(":strategy strong-need<enter>:break call MUL<enter>c")
        .shows("`call MUL`, in MUL 3 2");
    driver
        .press("c")
        .shows("`call MUL`")
        .press("c")
        .shows("`call MUL`")
        .press("c")
        .shows("Answer: 6");
    driver.press("CCC").shows("in MUL 3 2").press("C").shows("step 0");
    driver.press(":strategy normal<enter>c").shows("with the argument 3");
}

#[test]
fn over_and_out_follow_the_stack_and_come_back() {
    let mut driver = Driver::open("(λx.x x) (I (I I))");
    let at = |driver: &Driver| {
        (driver.debugger().step(), driver.debugger().shown.program_position.height)
    };
    assert_eq!(at(driver.press(":strategy need<enter>..")), (2, 2));
    assert_eq!(at(driver.press("O")), (4, 1));
    assert_eq!(at(driver.press("O")), (5, 0));
    assert_eq!(at(driver.press("N")), (6, 0));
    assert_eq!(at(driver.press(",")), (3, 2));
    assert_eq!(at(driver.press("<ctrl-o>")), (1, 1));
    assert_eq!(at(driver.press("N")), (6, 0));
    assert_eq!(at(driver.press("<ctrl-n>")), (0, 0));
}

#[test]
fn b_in_the_source_breaks_on_that_line() {
    let mut driver =
        Driver::open("first = λa.λb.a\n-- nothing\nsecond = λa.λb.b\nfirst (second w I) w u");
    driver
        .press(":source<enter>gjb")
        .shows("No part of a term")
        .press("jb")
        .shows("`line 3` set")
        .press("c")
        .shows("step 4")
        .shows("`line 3`");
    driver.press("gjjb").shows("removed");
}

#[test]
fn the_editor_offers_the_source_and_then_the_term() {
    Driver::open("f = λx.x x\nf I")
        .press("nne")
        .shows("f = λx.x x")
        .press("<ctrl-t>")
        .lacks("f = λx")
        .shows("Ctrl-t source");
}

#[test]
fn the_profile_leads_to_a_first_call() {
    let mut driver = Driver::open("factorial");
    driver.press(":strategy strong-need<enter>%").click("PRED", 1).press("<enter>");
    let (debugger, step) = (driver.debugger(), driver.debugger().step());
    let row = debugger
        .panels
        .history_rows
        .get(&debugger.session, step)
        .unwrap()
        .summary
        .as_ref()
        .unwrap();
    assert_eq!((row.rule, debugger.sources().owner(row.charged)), (Rule::DB, "PRED"));
}

#[test]
fn a_window_on_a_large_term_fills_every_pane_when_asked() {
    let mut driver = Driver::open("queens");
    driver.resize(200, 50).press(":step 300000<enter>").shows("Tab here to work it out");
    while driver.debugger().focus != Pane::REDEXES {
        driver.press("<tab>");
    }
    let debugger = driver.debugger();
    assert!(debugger.shown.excerpt().is_some() && debugger.shown.next.is_some());
    let [size, redexes, cuts] = [
        debugger.shown.size,
        debugger.redex_panel().unwrap().0.redexes.len() as u64,
        debugger.measure_panel().unwrap().0.measures.cl.0.len() as u64,
    ]
    .map(crate::text::grouped);
    driver
        .shows("step 300000 ·")
        .shows(&format!("{size} nodes"))
        .shows(&format!("{redexes} in all"));
    driver.shows(&format!("{cuts} cuts")).shows(" calls").shows("→ ").lacks("working…");
}

#[test]
fn a_window_has_the_rows_of_the_whole_term() {
    for strategy in
        ["flneed", "skeletal", "need", "strong-flneed", "strong-skeletal", "strong-need"]
    {
        let mut driver = Driver::open("(λx.x x x) (λx.x x x)");
        driver.press(&format!(":strategy {strategy}<enter>:step 250000<enter><tab>f"));
        for keys in ["n", "uuu", "jjj", "z", "<pagedown>", "k", ":goto 249000<enter>", "g"] {
            let debugger = driver.press(keys).debugger();
            let (shown, state) = (&debugger.shown, &debugger.session.current().state);
            if let Some(excerpt) = shown.excerpt().filter(|_| keys.len() != 1 || keys == "n") {
                let whole = debugger.presenter().whole(&state.term());
                assert!(
                    matches!(whole.next_rule, NextRule::Step(_))
                        && whole.next_rule == shown.next_rule
                );
                assert_eq!(
                    (whole.size, whole.program_position.height),
                    (shown.size, shown.program_position.height)
                );
                let (Some(own), Some(theirs)) = (shown.next, whole.next) else { continue };
                let label = |flat: &Flat, at| {
                    (flat.kind(at), (flat.kind(at) != Kind::App).then(|| flat.name(at)))
                };
                // The nodes are matched by walking both from the redex: first up, and then down.
                let top =
                    shown.flat.ancestry(own.at).zip(whole.flat.ancestry(theirs.at)).last().unwrap();
                let mut there = top.1;
                for (here, node) in shown.flat.positions().zip(&excerpt.nodes) {
                    if node.1 == Part::Elided {
                        there = whole.flat.end(there);
                    } else {
                        assert_eq!(
                            label(&shown.flat, here),
                            label(&whole.flat, there),
                            "{strategy} after {keys}"
                        );
                        there = there.left();
                    }
                }
            }
        }
        assert!(driver.debugger().shown.excerpt().is_some(), "{strategy}");
    }
}

#[test]
fn the_cursor_gets_on_along_a_spine_that_is_longer_than_the_window() {
    let mut driver = Driver::open("(λx.x x x) (λx.x x x)");
    driver.press(":strategy whr<enter>:step 80000<enter><tab>g");
    let mut seen = Vec::new();
    for _ in 0..12 {
        let debugger = driver.press("j").debugger();
        let spot = debugger.shown.excerpt().unwrap().nodes[debugger.cursor().index()].0;
        assert!(
            debugger.has_own_cursor() && debugger.cursor().index() > 0 && !seen.contains(&spot)
        );
        seen.push(spot);
    }
}

#[test]
fn an_action_that_needs_the_whole_term_gets_it() {
    let mut driver = Driver::open("(λx.x x x) (λx.x x x)");
    driver.press(":strategy need<enter>:step 300000<enter>L");
    assert!(driver.debugger().shown.excerpt().is_some());
    assert!(driver.press("/x5<enter>").debugger().shown.whole_flat().is_some());
    driver.shows("x5").press("n").shows("step 300001");
}

#[test]
fn a_variable_of_a_list_does_not_stand_for_the_list() {
    Driver::open("l = [a, b]\nl K w")
        .press(":strategy need<enter>nn")
        .shows("c is bound in l, line 1");
}
