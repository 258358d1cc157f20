//! The picture: in the main view, in a presentation and in the skeleton view.

use insta::assert_snapshot;

use super::Driver;
use crate::picture::{Coverage, Picture};
use crate::storage::samples;

impl Driver {
    fn picture(&self) -> &Picture {
        self.debugger().picture().unwrap()
    }
}

#[test]
fn snapshots() {
    for (name, input, keys) in [
        ("shared", "application", "@nn"),
        ("unused", "tour", "@nnnnnnnnnnnn"),
        ("part", "sort", "@:step 300<enter>"),
        ("skeleton", "mfes", "x@"),
    ] {
        assert_snapshot!(name, Driver::open(input).press(keys).text());
    }
    assert_snapshot!(
        "present",
        Driver::open("lesson-replication").resize(100, 30).press(":present<enter>nnnnnn").text()
    );
}

#[test]
fn every_step_of_the_papers_samples_is_drawn_whole_at_100_by_30() {
    for sample in samples::ALL.iter().filter(|sample| sample.summary.starts_with("paper")) {
        let mut driver = Driver::open(sample.name);
        driver.resize(100, 30).press("@");
        loop {
            assert_eq!(driver.picture().coverage, Coverage::Whole, "{}", driver.text());
            if !driver.debugger().can_step() {
                break;
            }
            driver.press("n");
        }
    }
}

#[test]
fn a_redex_is_selected_and_fired_in_the_picture() {
    let mut driver = Driver::open("(x x)[x/I w]");
    driver.press(":strategy R<enter>@").shows("│x◀ app").shows("@●");
    driver.press("<tab>j").shows("▶│x◀").press("j").shows("▶@◀ dB").shows("│x●");
    driver.press("jl").shows("▶w").press("k<enter>").shows("(x x)[x/x1[x1/w]]");
    driver.click("│x1", 2).shows("(x x)[x/w]").press("@").lacks("│x").shows("x / w");
}

#[test]
fn the_cursor_reaches_the_unused_cuts() {
    Driver::open("(a b)[u/c d]").press("@<tab>ll").shows("▶│u").press("<enter>").shows("step 1");
}

#[test]
fn names_and_subterms_fold_in_the_picture() {
    let mut driver = Driver::open("w K (a b)");
    driver.press("@<tab>jjl").shows("▶K").press("z").shows("▶λx").press("z").shows("▶K");
    driver.press("kz").shows("▶…").press("Z").shows("▶@");
    driver.press("a").shows("λy");
}

#[test]
fn the_cursor_walks_through_a_term_of_any_size() {
    let mut driver = Driver::open(&format!("{}end{}", "f (".repeat(200), ")".repeat(200)));
    driver.press("@<tab>").shows("a part of 401 nodes");
    (0..200).for_each(|_| _ = driver.press("jl"));
    driver.shows("▶end").press("g").lacks("▶end");
    // Of this term, only a window is laid out.
    let mut driver = Driver::open("sort");
    driver.press("@:step 300000<enter>").shows("◀").press("<tab>");
    assert!(driver.debugger().shown.excerpt().is_some());
    for key in "jjjjjjljjjjkkkkkkkkkkkkkkkkkkkkg".chars() {
        driver.press(&key.to_string()).shows("▶");
    }
}

#[test]
fn the_picture_is_exported_by_the_ending() {
    let mut driver = Driver::open("λy.a b y");
    for (keys, name, text) in [
        ("", "term.svg", ">λy</text>"),
        ("", "term.tikz", "{$\\lambda y$}"),
        ("@", "run.tex", "\\begin{tikzpicture}"),
        ("x", "split.svg", ">◇1</text>"),
    ] {
        let path = driver.home.path().join(name);
        driver.press(&format!("{keys}E{}<enter>", path.display())).shows("Exported");
        assert!(std::fs::read_to_string(path).unwrap().contains(text), "{name}");
    }
}
