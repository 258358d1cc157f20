//! Runs the examples in the README and the manual.

use crate::support::Home;
use crate::system::has_terminal;
use lambdar::Term;

fn page(name: &str) -> String {
    std::fs::read_to_string(format!("{}/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn blocks<'p>(page: &'p str, language: &str) -> Vec<&'p str> {
    page.split("```").filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// The pieces of code in each cell of the tables whose first heading is `heading`.
fn table<'p>(page: &'p str, heading: &str) -> Vec<Vec<Vec<&'p str>>> {
    let tables =
        page.split("\n\n").filter(|paragraph| paragraph.starts_with(&format!("| {heading} |")));
    let row = |line: &'p str| {
        line.split('|').skip(1).map(|cell| cell.split('`').skip(1).step_by(2).collect()).collect()
    };
    let rows: Vec<_> = tables.flat_map(|table| table.lines().skip(2)).map(row).collect();
    assert!(!rows.is_empty());
    rows
}

#[test]
fn commands_print_what_is_shown() {
    for name in [
        "README.md",
        "docs/tutorial.md",
        "docs/syntax.md",
        "docs/commands.md",
        "docs/pictures.md",
        "docs/checking.md",
    ] {
        let (home, page) = (Home::new(), page(name));
        let examples: Vec<&str> = blocks(&page, "console")
            .into_iter()
            .flat_map(|block| block.split("$ lambdar ").skip(1))
            .collect();
        assert!(!examples.is_empty());
        for (line, output) in examples.into_iter().map(|example| example.split_once('\n').unwrap())
        {
            let words = line.split('\'').enumerate().flat_map(|(index, part)| match index % 2 {
                0 => part.split_whitespace().collect(),
                _ => vec![part],
            });
            assert_eq!(home.run(&words.collect::<Vec<_>>()).out, output, "{name}: {line}");
        }
    }
}

#[test]
fn the_tutorial_can_be_followed() {
    if !has_terminal() {
        return;
    }
    for (name, sample) in [("docs/tutorial.md", "tour"), ("docs/theorems.md", "application")] {
        let home = Home::new();
        let mut terminal = home.open(&["--sample", sample], "step 0");
        for row in table(&page(name), "Press") {
            terminal.expect(&row[0].concat(), row[1][0]);
        }
    }
}

#[test]
fn the_planted_mistake_can_be_found() {
    if !has_terminal() {
        return;
    }
    let home = Home::new();
    let mut terminal = home.open(&["--sample", "wrong-merge"], "step 0");
    for row in table(&page("docs/debugging.md"), "Press") {
        terminal.expect(&row[0].concat(), row[1][0]);
    }
}

#[test]
fn spellings_mean_what_is_said() {
    for row in table(&page("docs/syntax.md"), "You may write") {
        row[0].iter().for_each(|spelling| {
            assert_eq!(spelling.parse::<Term>().unwrap(), row[1][0].parse().unwrap(), "{spelling}")
        });
    }
}

#[test]
fn the_settings_examples_load() {
    let (home, page) = (Home::new(), page("docs/settings.md"));
    let [config, theme] = blocks(&page, "toml")[..] else { panic!("expected two examples") };
    home.write("config/config.toml", config);
    home.write("config/themes/own.toml", theme);
    if !has_terminal() {
        return;
    }
    home.open(&["-e", "I I", "--theme", "own"], "step 0 · name").expect("n", "Ctrl-b undo");
}

#[test]
fn each_mistake_gets_a_hint_of_its_own() {
    let hints = table(&page("docs/checking.md"), "Mistake")
        .into_iter()
        .map(|row| {
            Home::new().run(&["check", "--json", "-e", row[1][0]]).json()["hint"].to_string()
        })
        .collect::<Vec<_>>();
    let expected = ["unused cut", "captured", "wrong MFEs", "two steps", "brackets"];
    assert_eq!(hints.len(), expected.len());
    hints.iter().zip(expected).for_each(|(hint, words)| assert!(hint.contains(words), "{hint}"));
}
