//! Checkpoints, and screens of every size.

use insta::assert_snapshot;
use proptest::prelude::proptest;
use proptest::sample::select;
use ratatui::style::Color;

use super::Driver;
use crate::storage::{Folders, theme_list};
use crate::testing::{any_term, seeded};
use crate::tui::widgets::{Role, Theme};

#[test]
fn snapshots() {
    for (name, input, keys) in [
        ("start", "", ""),
        ("branches", "abstraction", "nnnnu2<tab><tab>"),
        ("stuck", "I (λx.I x)", "2"),
        ("levels", "levels", "<shift-tab>j"),
        ("skeleton", "skeleton", "xnjjj"),
        ("types", "type-measure", "tnnuj"),
        ("compare", "full-laziness", "v"),
        ("editor", "I", "e<ctrl-u>λx.(x x[y/z)<enter>"),
        ("help", "I", "?"),
        ("answer", "ADD 2 3", "cA"),
        ("short", "ADD 2 3", "c"),
        ("strategies", "I I", "s"),
        ("lets", "let two = λf.λx.f (f x); not p = p FALSE TRUE in two not TRUE", ""),
        ("program", "sort", ":break call insert<enter>cc"),
        ("long", "sort", ":step 9000<enter>"),
        ("profile", "factorial", ":strategy strong-need<enter>%"),
        ("two-profiles", "factorial", ":strategy strong-need<enter>%sl"),
        ("graph", "application", "V"),
        ("graph-diamonds", "call-by-name", "nnnnuuuuVllllllllll"),
        ("graph-of-r", "abstraction", "Vlll"),
        ("diamond", "abstraction", "nnnnu2J"),
        ("projection", "(x x)[x/I w][y/I I]", ":strategy R<enter>Ujjjj"),
        ("larger-move", "(λx.x x) (λy.w y)", "F"),
        ("present", "lesson-flneed", ":present<enter>nnnn"),
        ("quiz", "lesson-skeleton", "2"),
        ("quiz-mfes", "lesson-skeleton", "112"),
        ("lesson", "lesson-flneed", "nnn"),
    ] {
        assert_snapshot!(
            name,
            Driver::open(input).press(keys).text().replace(env!("CARGO_PKG_VERSION"), "VERSION")
        );
    }
    assert_snapshot!(
        "roomy",
        Driver::open("sort").resize(140, 42).press(":break call atmost<enter>ccc").text()
    );
    assert_snapshot!("wide", Driver::open("distance").resize(170, 34).press("nU").text());
    assert_snapshot!(
        "narrow",
        Driver::open("変数 = λé.é\n変数 (λ語.語 語)").resize(40, 16).press("n").text()
    );
}

#[test]
fn marks_have_their_styles() {
    let mut driver = Driver::open("((λx.x)[k/c] a) (b b) (I w)");
    let has = |driver: &Driver, text, role| {
        let (cell, style) =
            (&driver.buffer[driver.find(text)], driver.app.services.settings.theme.style(role));
        style.fg.is_none_or(|fg| fg == cell.fg) && cell.modifier.contains(style.add_modifier)
    };
    driver.press("a");
    assert!(
        has(&driver, "[k/c]", Role::Context)
            && has(&driver, "λx.x)", Role::Redex)
            && !has(&driver, "b b", Role::Redex)
    );
    driver.press("n");
    assert!(
        has(&driver, "[x/a]", Role::Changed)
            && has(&driver, "a]", Role::Needed)
            && !has(&driver, "[k/c]", Role::Changed)
    );
    driver.press("/b<enter>");
    assert!(has(&driver, "b b", Role::Variable) && has(&driver, "b)", Role::Variable));
}

#[test]
fn built_in_themes_keep_their_promises() {
    for (name, _) in theme_list(&Folders::default()) {
        let mut driver = Driver::open("distance");
        driver.app.services.settings.theme = Theme::load(&name, &Folders::default()).unwrap();
        let colours: Vec<Color> =
            driver.press("n").buffer.content.iter().flat_map(|cell| [cell.fg, cell.bg]).collect();
        assert_eq!(colours.iter().all(|&colour| colour == Color::Reset), name == "monochrome");
        let basic =
            colours.iter().all(|colour| !matches!(colour, Color::Rgb(..) | Color::Indexed(_)));
        assert_eq!(basic, ["ansi16", "monochrome"].contains(&name.as_str()));
    }
}

/// Every key that neither writes a file nor starts an endless run.
const KEYS: &str = "n n n u <ctrl-r> <enter> <enter> 2 3 i x x t s S C ] [ j j k h l g G z Z r R ;  a @ @ @ P U d f L L K V V X F M J :present<enter> :quiz<enter> 1 , <ctrl-n> <ctrl-o> T b B D m e ? y \
    <tab> <tab> <esc> <esc> <esc> <pagedown> <pageup> <up> <ctrl-t> /x<enter> <esc><esc>:continue<space>9<enter>";

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn any_keys_at_any_size_leave_the_term_of_the_history(
        term in any_term(),
        keys in proptest::collection::vec((select(KEYS.split(' ').collect::<Vec<_>>()), 0..130u16, 0..40u16), 1..50),
    ) {
        let mut driver = Driver::open(&term.to_string());
        for (key, width, height) in keys {
            driver.press(key).resize(if width % 4 == 0 { width / 16 } else { width }, height);
            let session = &driver.debugger().session;
            let way = session.driver(session.line(), 0, session.current().step);
            assert_eq!(crate::session::Jump::make(way, &Default::default()).unwrap().end.term(), *driver.debugger().shown.flat.root());
        }
    }
}
