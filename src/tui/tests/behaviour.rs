//! What keys and clicks do.

use crossterm::event::MouseEventKind;

use super::Driver;
use crate::tui::input::{Action, Key, Pane};

#[test]
fn folds_and_the_cursor_survive_steps_and_undo() {
    let mut driver = Driver::open("(λf.f (a (b c))) (λy.y (d e))");
    driver.resize(100, 44).press("/a<enter>kz").shows("▸ a (b c)").press("/e<enter>");
    for keys in ["n", "n", "n", "u", "C"] {
        driver.press(keys).shows("▸ a (b c)");
        let debugger = driver.debugger();
        assert_eq!(debugger.shown.flat.name(debugger.cursor()).to_string(), "e");
    }
}

#[test]
fn a_redex_fires_from_the_tree() {
    Driver::open("w (I a) (K b)").press("rr<enter>").shows("w (I a) (λy.x)[x/b]");
}

#[test]
fn digits_fire_unless_they_turn_out_to_be_a_count() {
    Driver::open("tour").press("2").shows("step 1 ·").press("u").shows("step 0 of 1");
    Driver::open("tour").press("1u").shows("step 0 of 1");
    let mut driver = Driver::open("tour");
    driver
        .press("21n")
        .shows("step 21 ·")
        .press("10u")
        .shows("step 11 of 21")
        .press("0")
        .shows("count 0")
        .press("2")
        .press("u")
        .shows("step 9 of");
    assert_eq!(driver.debugger().session.history.branch_count(), 1);
}

#[test]
fn breakpoints_stop_both_ways_and_can_be_disabled() {
    let mut driver = Driver::open("call-by-need");
    driver
        .press("bspl<enter>c")
        .shows("step 4 ·")
        .press("cc")
        .shows("step 8 ·")
        .press("C")
        .shows("step 6 of 8");
    driver
        .press("B<enter>")
        .shows("disabled")
        .press("<esc>C")
        .shows("step 0 of 8")
        .press("BD")
        .shows("None yet");
    driver
        .press("<esc>bneed x<enter>c")
        .shows("step 3 of 8")
        .press("c")
        .shows("normal form")
        .press("C")
        .shows("step 3 of 9");
}

#[test]
fn loops_and_diamonds_are_marked() {
    Driver::open("Ω").press(":strategy whr<enter>n").shows("↺ as step 0");
    Driver::open("w (I a) (I b)")
        .press("1")
        .press("1")
        .press("uu")
        .press("2")
        .press("1")
        .shows("◆ as step 2 of branch 0")
        .press("[")
        .shows("branch 0 (");
}

#[test]
fn stepping_out_of_spl_lands_after_it_and_back_out_before() {
    let mut driver = Driver::open("tour");
    driver.press("ni").shows("inside spl").press("u").shows("Redexes").shows("step 1 ·");
    driver.press("in<esc>").shows("Redexes").shows("step 2 ·");
}

#[test]
fn theta_changes_the_split() {
    let mut driver = Driver::open("mfes");
    driver
        .press("x")
        .shows("λy.◇ y ◇ (λz.z y ◇)")
        .press("Tw<enter>")
        .shows("λy.◇ y ◇ (λz.z y w)")
        .shows("agrees");
    driver.press("T{}<enter>").shows("θ = {}").press("<enter>").shows("λy.◇ y ◇ (λz.z y ◇)");
    driver.press("T+<enter>").shows("`+` is no variable");
}

#[test]
fn the_skeleton_view_takes_any_pure_term_a_term_of_t_and_skeletal() {
    Driver::open("I y I (λz.z y w)").press("Ty<enter>").shows("skeleton ◇ y ◇ (λz.z y ◇)");
    Driver::open("λz.y t z").press("xTy<enter>").shows("skeleton λz.y ◇ z");
    Driver::open("λy.x[x/λz.y t z]").press("x").shows("dist [x/λz.y t z]").shows("agrees");
    Driver::open("λy.w (I I) v y").press("ssx").shows("skeleton λy.◇ y").shows("skeletal ·");
    Driver::open("λy.w y").press("ssx").shows("skeleton λy.w y").shows("agrees");
}

#[test]
fn an_export_is_of_what_the_view_shows() {
    let mut driver = Driver::open("skeleton");
    let path = driver.home.path().join("split.tex");
    driver.press(&format!("xE{}<enter>", path.display())).shows("Exported");
    let text = std::fs::read_to_string(&path).unwrap();
    assert!(
        ["\\diamond", "MFE 1", "\\Downarrow", "\\xrightarrow{\\text{dist}}"]
            .iter()
            .all(|part| text.contains(part))
    );
    Driver::open("Ω").press("tEno-such-folder/x.tex<enter>").shows("not typable");
}

#[test]
fn an_abstraction_with_cuts_offers_its_unfolding() {
    Driver::open("λy.(z z)[z/y w]")
        .press("x")
        .shows("pure terms")
        .press("<enter>")
        .shows("λy.y ◇ (y ◇)");
}

#[test]
fn toggles_change_the_view_only() {
    let mut driver = Driver::open("(x I)[x/w][g/q]");
    driver
        .resize(80, 36)
        .press("U")
        .shows("unfolding w I")
        .press("a")
        .shows("(x (λx.x))")
        .press("d")
        .shows("unused")
        .press("d")
        .lacks("g / q");
    assert_eq!(driver.debugger().session.current().size(), 8);
    let doubling =
        (0..40).fold("x0".to_owned(), |body, n| format!("{body}[x{n}/x{0} x{0}]", n + 1));
    Driver::open(&doubling).press("U").shows("too big to show");
    Driver::open("x[x/y] z").lacks("pi-left").press("P").shows("pi-left");
}

#[test]
fn a_compared_run_opens_as_a_branch() {
    Driver::open("full-laziness")
        .press("nnuuvjj<enter>")
        .shows("need · normal form")
        .shows("branch 1");
}

#[test]
fn a_replay_follows_the_record_until_the_user_takes_over() {
    let mut driver = Driver::open("lesson-replication");
    driver
        .press("nnnnn")
        .shows("This step was a choice")
        .shows("replay of")
        .press("u")
        .press("1")
        .shows("branch 1")
        .lacks("replay of");
    driver
        .press("[C")
        .press("p")
        .shows("playing")
        .shows("step 1 of 8")
        .press("+")
        .shows("2 steps a second")
        .press("p")
        .lacks("playing");
}

#[test]
fn saving_asks_before_replacing_another_file_and_survives_failure() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("other.json");
    std::fs::write(&path, "precious").unwrap();
    let (mut driver, typed) =
        (Driver::open("tour"), format!("{}/ot<tab><enter>", folder.path().display()));
    driver.press(&format!("nw{typed}")).shows("Overwrite").press("n");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "precious");
    driver
        .press(&format!("w{}/no/s.json<enter>", folder.path().display()))
        .shows("Cannot write")
        .shows("step 1 ·");
    driver.press(&format!("w{typed}y")).shows("Saved").press("nw<enter>").shows("Saved");
    Driver::open("").press(&format!("o{typed}")).shows("step 2 ·");
}

#[test]
fn the_editor_keeps_text_completes_names_and_recalls() {
    let mut driver = Driver::open("double = λx.x x");
    driver.shows("Edit the term").press("(dou<tab> w<enter>").shows("unclosed").shows("(double w");
    driver
        .press("<end>)<enter>n")
        .shows("(x x)[x/w]")
        .press("e<ctrl-u>draft<esc>e<up>")
        .shows("draft");
}

#[test]
fn several_terms_offer_a_choice_and_a_sequence_opens_as_a_session() {
    Driver::open("a\nI b\nc")
        .shows("Pick a term")
        .press("j<enter>n")
        .shows("x[x/b]")
        .press(":terms<enter>G<enter>")
        .shows("free: c");
    Driver::open("I a\n-> x[x/a]\n-> a").shows("step 0 of 2");
    Driver::open("I a\n-> x[x/a]\n-> b").shows("line 3").shows("step 1 ·");
}

#[test]
fn the_mouse_focuses_folds_fires_and_scrolls() {
    let mut driver = Driver::open("w (I a) (b c)");
    driver.resize(100, 40).click("▾ I a", 1).shows("▸ I a");
    assert_eq!(driver.debugger().focus, Pane::TERM);
    driver.click("1 dB I a", 2).shows("step 1 ·").click("u undo", 1).shows("step 0 of 1");
    let history = driver.find("History");
    assert_eq!(
        driver.mouse(MouseEventKind::ScrollDown, history).debugger().selection.step.selected,
        1
    );
}

#[test]
fn the_command_line_completes_and_recalls() {
    let mut driver = Driver::open("tour");
    driver
        .press(":stra<tab> app<tab><enter>")
        .shows("· applicative ·")
        .press("s:<up><enter>")
        .shows("· applicative ·");
    driver
        .press(":udno<enter>")
        .shows("did you mean `undo`?")
        .press(":theme light<enter>")
        .shows("Theme: light");
}

#[test]
fn help_and_hints_follow_the_keymap() {
    let mut driver = Driver::open("tour");
    driver.app.services.settings.keymap.bind(Action::Step, &[Key::parse("u").unwrap()]);
    driver
        .press("u")
        .shows("u step")
        .shows(":undo undo")
        .press("?")
        .shows("u          take one step");
}

#[test]
fn the_manual_lists_every_action_with_its_keys() {
    let (manual, keymap) =
        (include_str!("../../../docs/keys.md"), Driver::open("").app.services.settings.keymap);
    for spec in &keymap.specs {
        let keys: Vec<String> = keymap.keys(spec.action).map(|key| format!("`{key}`")).collect();
        assert!(
            manual.contains(&format!("| {} | `:{}` | {} |", keys.join(" "), spec.name, spec.help)),
            "{}",
            spec.name
        );
        assert!(keymap.keys(spec.action).all(|key| keymap.action(key) == Some(spec.action)));
    }
}
