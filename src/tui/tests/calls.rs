//! Calls, frames and locals on the screen.

use super::Driver;

const STRONG: [&str; 3] = ["strong-need", "strong-skeletal", "strong-flneed"];

fn merge_under(strategy: &str) -> Driver {
    let mut driver = Driver::open("wrong-merge");
    driver.resize(100, 24).press(&format!(":strategy {strategy}<enter>"));
    driver
}

#[test]
fn a_call_breakpoint_has_the_whole_call_in_both_directions() {
    for strategy in STRONG {
        let mut driver = merge_under(strategy);
        driver.press(":break call merge<enter>cccc").shows("in merge [2, 3] [1]");
        driver.shows("ys = [1]").press(":eval xs<enter>").shows("[2, 3] is the value of xs");
        driver.press(":eval xt<enter>").shows("`xt` is not in scope");
        driver
            .press(":stack<enter>j")
            .shows("l = [2, 1, 3]")
            .press(":eval t<enter>")
            .shows("[1, 3] is the value of t");
        driver.press("C").shows("in merge [5] [4]");
    }
}

#[test]
fn a_line_breakpoint_has_a_condition_and_shows_its_line() {
    for strategy in STRONG {
        let mut driver = merge_under(strategy);
        driver.press(":break line 15 if EQ y 1<enter>c").shows("●15→").shows("xs = [2, 3]");
        let step = driver.debugger().step();
        driver.press("c").shows("in merge [4, 7] [1, 3]").press("c").shows("normal form");
        assert_eq!(driver.press("CC").debugger().step(), step);
    }
}

#[test]
fn keys_move_by_calls_and_finish_one() {
    let mut driver = Driver::open("factorial");
    driver
        .press(":strategy normal<enter>>")
        .shows("choose strong-need")
        .press(":strategy strong-need<enter>");
    driver.press(">").shows("fac 3").press(">>").shows("n = 1").press("<").shows("n = 2");
    let step = driver.debugger().step();
    assert!(driver.press("$").shows("fac 2 = 2").debugger().step() > step);
    driver
        .press(":goto 500<enter>")
        .shows("step 500 ")
        .press(":goto 7<enter>:goto 520<enter>")
        .shows("step 520 ");
    driver.press(">").shows("without another call");
}

#[test]
fn frames_stop_at_a_step_that_is_not_by_need() {
    let mut driver = Driver::open("factorial");
    driver
        .press(":strategy normal<enter>n:strategy need<enter>#")
        .shows("step 1 is none")
        .press("u#")
        .shows("Calls");
}

#[test]
fn frames_come_back_with_a_session_that_was_stepped_by_hand() {
    let mut driver = Driver::open("factorial");
    let path = driver.home.path().join("s.json").display().to_string();
    driver.press(&format!(
        ":strategy need<enter>nnnnnn:save {path}<enter>:open tour<enter>:open {path}<enter>"
    ));
    driver.shows("step 6").press("n").shows("n = 3");
}

#[test]
fn the_tree_of_calls_leads_to_the_mistake() {
    let mut driver = Driver::open("wrong-merge");
    driver.press("#jjjjlj").shows("made at step");
    insta::assert_snapshot!(driver.text());
    driver.press("<enter>");
    insta::assert_snapshot!(driver.text());
    driver.press("W").shows(" waiting").press("#").shows("▾ merge [7] [3] = [3]");
    driver
        .press("/odds<enter>")
        .shows("5 calls of odds")
        .lacks("merge [")
        .press("<esc>")
        .shows("52 calls");
    driver.press("a").shows("169 calls");
}

#[test]
fn a_run_that_is_cut_off_leads_to_the_call_that_repeats() {
    let mut driver = Driver::open_within(
        "endless-gcd",
        crate::budget::Budget::new(crate::budget::Memory(64 << 20)),
    );
    driver
        .press(":goto 9000<enter>")
        .shows("`gcd 6 6` repeats")
        .press("#")
        .shows("less 6 6 = TRUE");
}

#[test]
fn callees_that_were_left_out_are_fetched_when_the_cursor_comes_to_them() {
    let mut driver = Driver::open("f n = SUCC n\n250 f 0");
    driver
        .press(":strategy strong-need<enter>#")
        .press("G")
        .shows("250 calls")
        .press("G")
        .shows("f 0 = 1");
}

#[test]
fn the_history_of_a_program_has_its_calls_until_it_gets_the_focus() {
    let mut driver = merge_under("strong-need");
    driver
        .shows("● 0 no call so far")
        .press(">>>>>>>>")
        .shows("● 104 merge [4] [7]")
        .shows("45 msort [5, 7, 4]");
    driver.press("nn").shows("104 merge [4] [7]").shows("● 106 2 steps later").lacks(" lsv ");
    driver.press("<shift-tab>").shows("104 dB");
}

#[test]
fn values_and_eval_fall_back_on_full_laziness() {
    let program = "g x y = x I (x I) y\nuse z = z I (z I)\nmain n = use (n g I) (SUCC n)\nmain 40";
    let mut driver = Driver::open(program);
    driver.press(":eval<enter>").shows("41 is the answer").shows("fully lazy beta steps");
    driver.press(":break call main<enter>c:eval use (n g I) n<enter>").shows("40 is the value");
    let program = crate::Program::parse("main", program).unwrap();
    assert_eq!(program.value(program.terms().next().unwrap(), 80), crate::Value::Number(41));
}

#[test]
fn unfolding_a_call_whose_callees_are_filtered_out_takes_the_filter_off() {
    let mut driver = Driver::open("wrong-merge");
    driver.press("#/msort<enter>G").lacks("odds [").shows("l its callees");
    driver.press("l").shows("The filter is off").shows("52 calls").shows("▶│ │ ├ msort [1] = [1]");
    let mut driver = Driver::open("inc n = SUCC n\nf n = inc n\nf 1");
    driver.press(":strategy strong-need<enter>#/f<enter>j").lacks("inc 1");
    driver.press("l").shows("inc 1 = 2");
}

#[test]
fn a_deep_call_says_how_many_of_its_callers_are_left_out() {
    let mut driver = Driver::open("loop n = loop (SUCC n)\nloop 0");
    driver.press(":strategy strong-need<enter>:goto 60000<enter>#gjj");
    driver.press("gjh").shows("calls left out, each made by the one before");
}
