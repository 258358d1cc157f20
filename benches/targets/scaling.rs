//! Ten times the steps, or ten times the term.

use crate::process::{Usage, measure};
use crate::row;

fn compare(work: &str, usage: impl Fn(usize) -> Usage, small: usize) {
    let (one, ten) = (usage(small), usage(10 * small));
    let (time, memory) = (ten.seconds / one.seconds, ten.bytes / one.bytes);
    let measured = format!("time ×{time:.1} ({:.0} ms), memory ×{memory:.1}", ten.seconds * 1e3);
    row(work, &measured, "×12", Some(time <= 12.0 && memory <= 12.0));
}

fn chain(cuts: usize) -> String {
    (0..cuts).fold("x0".to_owned(), |text, cut| text + &format!("[x{cut}/x{}]", cut + 1))
}

pub fn measure_all() {
    for strategy in ["flneed", "skeletal", "need", "whr", "normal", "name", "R"] {
        let run = |steps: usize| {
            measure("Ω", &["run", "-s", strategy, "--no-term", "--max-steps", &steps.to_string()])
        };
        compare(&format!("Ω, {strategy}, 500,000 steps ×10"), run, 500_000);
    }
    let to_the_end = |text: String, strategy| {
        measure(&text, &["run", "-s", strategy, "--no-term", "--max-steps", "0"])
    };
    for strategy in ["skeletal", "normal"] {
        compare(
            &format!("n I w, {strategy}, n = 50,000 ×10"),
            |n| to_the_end(format!("{n} I w"), strategy),
            50_000,
        );
    }
    for strategy in ["R", "sub", "name"] {
        compare(
            &format!("x[x/n], {strategy}, n = 50,000 ×10"),
            |n| to_the_end(format!("x[x/{n}]"), strategy),
            50_000,
        );
        compare(
            &format!("a chain of cuts, {strategy}, 50,000 ×10"),
            |n| to_the_end(chain(n), strategy),
            50_000,
        );
    }
    let nested = |n: usize| format!("{}x{}", "(".repeat(n), ")".repeat(n));
    let shapes: [(&str, &dyn Fn(usize) -> String); 4] = [
        ("brackets", &nested),
        ("λs", &|n| "λx.".repeat(n) + "x"),
        ("applications", &|n| "x ".repeat(n)),
        ("cuts", &chain),
    ];
    for (name, text) in shapes {
        compare(
            &format!("measure, nested {name}, 50,000 ×10"),
            |n| measure(&text(n), &["measure"]),
            50_000,
        );
    }
}
