//! Half a million levels of each construct, through every stage.

use crate::support::Home;
use crate::system::has_terminal;

const DEPTH: usize = 500_000;

fn goes_through(text: String, size: usize, strategy: &str) {
    let home = Home::new();
    home.write("deep.lam", text);
    let measured = home.run(&["measure", "deep.lam", "--json"]).json();
    assert_eq!(measured["size"], size);
    let printed = measured["term"].as_str().unwrap();
    assert!(printed.parse::<lambdar::Term>().unwrap().to_string() == printed);
    home.run(&[
        "run",
        "deep.lam",
        "-s",
        strategy,
        "--max-steps",
        "1",
        "--no-term",
        "--save",
        "deep.json",
    ])
    .says(3, "after 1 step");
    if !has_terminal() {
        return;
    }
    let mut terminal = home.open(&["deep.json"], "step 1");
    terminal.expect("n", "step 2");
    terminal.expect("uu\tGkZ", "step 0");
    terminal.send("q");
    assert_eq!(terminal.finish(), 0);
}

#[test]
fn brackets() {
    goes_through(
        format!("I ({}x{})", "I (".repeat(DEPTH), ")".repeat(DEPTH)),
        3 * DEPTH + 4,
        "flneed",
    );
}

#[test]
fn abstractions() {
    goes_through(format!("I ({}f)", "λf.λx.".repeat(DEPTH / 2)), DEPTH + 4, "name");
}

#[test]
fn applications() {
    goes_through(format!("K I {}", "x ".repeat(DEPTH)), 2 * DEPTH + 6, "normal");
}

#[test]
fn cuts() {
    goes_through(format!("x{}", "[x/x]".repeat(DEPTH)), 2 * DEPTH + 1, "sub");
}
