//! `lambdar draw`.

use crate::support::Home;

#[test]
fn the_readme_has_the_pictures_that_are_drawn() {
    for (name, term) in [("before", "(x x)[x/y z]"), ("after", "(x1 x2 (x1 x2))[x1/y][x2/z]")] {
        let kept =
            std::fs::read_to_string(format!("{}/docs/app-{name}.svg", env!("CARGO_MANIFEST_DIR")));
        assert_eq!(Home::new().run(&["draw", "--format", "svg", "-e", term]).out, kept.unwrap());
    }
}

#[test]
fn ascii_keeps_the_kinds_of_cut_and_the_names_apart() {
    let text = Home::new().run(&["draw", "--ascii", "-e", "(f g)[f//λθ.θ][g/t]"]).out;
    assert_eq!(text, "      @\n   +--+--+\n   |f//  |g\n \\theta  t\n   |\n theta\n");
}

#[test]
fn the_ending_chooses_the_format_and_no_input_is_replaced() {
    let home = Home::new();
    home.write("t.txt", "I w");
    for (name, start) in [("p.svg", "<svg "), ("p.tex", "\\begin{tikzpicture}"), ("p", "   @")] {
        home.run(&["draw", "t.txt", "-o", name]).says(0, "");
        assert!(home.read(name).starts_with(start), "{}", home.read(name));
    }
    home.run(&["draw", "t.txt", "-o", "p.png"]).says(2, "does not draw `.png` files");
    home.run(&["draw", "t.txt", "-o", "t.txt"]).says(2, "t.txt");
    assert_eq!(home.read("t.txt"), "I w");
}

#[test]
fn what_is_left_out_is_said() {
    let home = Home::new();
    home.run(&["draw", "-e", "S"]).says(0, "--spell-out draws its inside");
    let reply = home.run(&["draw", "-e", "SUCC 100000", "--spell-out", "--json"]);
    reply.says(0, "only a part of the term");
    assert!(
        reply.json()["complete"] == false && reply.out.contains('…') && reply.out.len() < 100_000
    );
    home.run(&["draw", "-e", "a; b", "--format", "svg"]).says(2, "2 terms");
    assert_eq!(home.run(&["draw", "-e", "a; b", "--format", "svg", "--json"]).lines().len(), 2);
    home.run(&["draw", "-e", "a b", "--skeleton"]).says(2, "--theta");
}
