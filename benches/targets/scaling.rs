//! Ten times the steps, the term, the definitions or the branches.

use lambdar::{Program, Session, Strategy};

use crate::process::{Usage, measure, measure_plain};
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

/// A file with this many definitions, and as many terms that each use one.
fn many_definitions(count: usize) -> String {
    let definitions = (0..count).map(|n| format!("f{n} x = PAIR x a{n}\n"));
    definitions.chain((0..count).map(|n| format!("f{n} (SUCC 2)\n"))).collect()
}

/// A session with this many branches. Each leaves the first branch or, if they are `nested`, the one before it.
fn many_branches(count: u64, nested: bool) -> String {
    let program = Program::parse("branches", "Ω (I a)").unwrap();
    let mut session = Session::new(&program, 0, Strategy::Beta).unwrap();
    let [repeat, leave] = session.start().steps(Strategy::Beta)[..] else { unreachable!() };
    for step in 0..count {
        let (first, second) = if nested { (leave, repeat) } else { (repeat, leave) };
        let branch = if nested { step as usize } else { 0 };
        for taken in [first, second] {
            assert!(session.go_to(branch, step));
            session.apply(taken).unwrap();
        }
    }
    session.to_json()
}

fn many_terms_and_branches() {
    for command in ["eval", "run", "calls", "profile"] {
        let usage = |count| measure_plain(&many_definitions(count), &[command]);
        compare(&format!("{command}, 500 definitions and terms ×10"), usage, 500);
    }
    for (shape, nested) in [("side by side", false), ("nested", true)] {
        let usage = |count| {
            measure_plain(&many_branches(count as u64, nested), &["export", "--format", "dot"])
        };
        compare(&format!("DOT, 1,000 branches {shape} ×10"), usage, 1_000);
    }
}

/// A report with this many sections, each with a macro, a name, a sequence, an implied one and a schema.
fn report(sections: usize) -> String {
    let section = |n| {
        format!(
            "\\section{{Exercise {n}}}\\renewcommand\\fn[2]{{\\lambda #1.#2}}\n\
             Let $t = (\\fn x{{x\\,x}})\\,a_{{{n}}}$. Then $t \\to a_{{{n}}}\\,a_{{{n}}}$, but $M \\to (\\fn xN)$.\n\
             \\[ K\\,a\\,b \\] gives \\[ a \\]\n\n"
        )
    };
    format!("\\documentclass{{article}}\n{}", (0..sections).map(section).collect::<String>())
}

pub fn measure_all() {
    many_terms_and_branches();
    compare("check, a report of 500 sections ×10", |n| measure_plain(&report(n), &["check"]), 500);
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
