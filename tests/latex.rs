//! The LaTeX output: its structure, and what `pdflatex` makes of it where that is installed.

use std::collections::{HashMap, HashSet};
use std::io::{ErrorKind, Write};
use std::process::Command;

use crate::support::Home;
use serde_json::{Value, json};

const FACTORIAL: &str = "Y (λr n.ISZERO n 1 (MUL n (r (PRED n)))) 2 I I";
const LETTERS: &str = "ŁłØøŒœÆæßıőČçģșíǰåÅếệǖǿḏąǫơảđĐðÐþÞħŧŋĳŀǆαΓ変";

fn succeed(home: &Home, args: &[&str]) -> String {
    let reply = home.run(args);
    assert_eq!(reply.code, 0, "{}", reply.err);
    reply.out
}

/// A session of up to `steps` steps from `input`, with a note at each of the first steps.
fn session(input: &[&str], steps: &str, notes: &[&str]) -> Home {
    let home = Home::new();
    home.run(&[&["run", "--max-steps", steps, "--save", "s.json"], input].concat());
    let mut file: Value = serde_json::from_str(&home.read("s.json")).unwrap();
    let note = |(step, text)| json!({"branch": 0, "step": step, "text": text});
    file["notes"] = notes.iter().enumerate().map(note).collect();
    home.write("s.json", file.to_string());
    home
}

fn export(home: &Home, options: &[&str]) -> String {
    succeed(home, &[&["export", "s.json", "--format", "latex"], options].concat())
}

fn proof(term: &str, options: &[&str]) -> String {
    succeed(&Home::new(), &[&["types", "-e", term, "--format", "latex"], options].concat())
}

fn article(packages: &str, body: &str) -> String {
    format!(
        "\\documentclass{{article}}\\usepackage{{{packages}}}\\begin{{document}}\n{body}\\end{{document}}\n"
    )
}

/// Checks that `document` compiles, with everything inside the margins.
#[track_caller]
fn compiles(document: &str) {
    let home = Home::new();
    home.write("main.tex", document);
    let run = Command::new("pdflatex")
        .args(["-interaction=batchmode", "-halt-on-error", "-no-shell-escape", "-draftmode"])
        .arg("main.tex")
        .current_dir(home.path(""))
        .output();
    if run.as_ref().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
        // The test harness would swallow `eprintln!`.
        return std::io::stderr().write_all(b"skipped: pdflatex is not on PATH\n").unwrap();
    }
    let log = std::fs::read(home.path("main.log")).unwrap();
    let log = String::from_utf8_lossy(&log);
    let is_fault = |line: &&str| {
        ["! ", "Overfull", "Missing character"].iter().any(|fault| line.starts_with(fault))
            || line.contains("invalid in math mode")
    };
    let faults: Vec<_> = log.lines().filter(is_fault).take(10).collect();
    assert!(run.unwrap().status.success() && faults.is_empty(), "{faults:#?}");
}

#[track_caller]
fn sequence_compiles(home: &Home, options: &[&str]) {
    compiles(&article("amsmath", &export(home, options)));
    compiles(&export(home, &[options, &["--standalone"]].concat()));
}

/// The rows of the `align*` environments, each on one line and without underlining.
fn rows(latex: &str) -> Vec<String> {
    let mut rows: Vec<String> = Vec::new();
    for line in latex.lines().filter(|line| line.starts_with("  ")) {
        let mut line = line.trim_start().trim_end_matches(" \\\\").to_owned();
        if let Some((before, after)) = line.split_once("\\underline{") {
            let mut depth = 1;
            let closes = |c| {
                depth += i32::from(c == '{') - i32::from(c == '}');
                depth == 0
            };
            let (inside, after) = after.split_once(closes).unwrap();
            line = [before, inside, after].concat();
        }
        if let Some(rest) = line.strip_prefix("& \\qquad ") {
            rows.last_mut().unwrap().push_str(rest);
        } else {
            rows.push(line);
        }
    }
    rows
}

/// Markup with one-letter names, as plain text.
fn plain(markup: &str) -> String {
    let spellings = [
        ("\\lambda ", "λ"),
        ("\\alpha ", "α"),
        ("\\vdash", "⊢"),
        ("\\to", "→"),
        ("\\,", " "),
        ("\\!", ""),
    ];
    let text = spellings.iter().fold(markup.to_owned(), |text, (from, to)| text.replace(from, to));
    text.replace(['_', '{', '}'], "")
}

/// The conclusions of all rules but `many`, with their names written out.
fn judgements(latex: &str) -> Vec<String> {
    let rows = rows(latex);
    let names: HashMap<_, _> = rows.iter().filter_map(|row| row.split_once(" = {} & ")).collect();
    let expanded = |line: &str| {
        let mut text = line.split('$').nth(1).unwrap().to_owned();
        while let Some((name, meaning)) = names.iter().find(|(name, _)| text.contains(*name)) {
            text = text.replace(name, meaning);
        }
        plain(&text)
    };
    let is_rule = |line: &&str| line.contains("InfC") && !line.contains("many");
    latex.lines().filter(is_rule).map(expanded).collect()
}

#[test]
fn a_small_proof_is_one_plain_tree() {
    let latex = proof("x[x/y z]", &[]);
    assert_eq!(latex.matches("\\begin{prooftree}").count(), 1);
    assert!(!latex.contains("\\Phi") && !latex.contains("where"), "{latex}");
    assert!(latex.contains("{$y:[[] \\to \\alpha ] \\vdash x[x/y\\,z] : \\alpha $}"), "{latex}");
}

#[test]
fn a_split_proof_keeps_every_judgement() {
    // Neither the order in a multiset nor the brackets around a name count.
    let symbols = |judgement: &str| {
        let mut symbols: Vec<char> = judgement.chars().filter(|&c| !" ()".contains(c)).collect();
        symbols.sort_unstable();
        symbols
    };
    for term in ["POW 2 3 I I", "PRED 2 g y", "(f (f w))[f//λy.z[z/I y]]", "(x x I)[x/2] q r"] {
        let latex = proof(term, &[]);
        let reply = Home::new().run(&["types", "-e", term, "--json"]).json();
        let inferences = reply["derivation"].as_array().unwrap();
        let mut written: Vec<_> = judgements(&latex).iter().map(|text| symbols(text)).collect();
        assert_eq!(written.len(), inferences.len());
        let texts = inferences.iter().map(|inference| inference["judgement"].as_str().unwrap());
        for text in texts.filter(|text| !text.contains('…')) {
            let found = written.iter().position(|other| *other == symbols(text));
            written.swap_remove(found.unwrap_or_else(|| panic!("{term}: {text}")));
        }
        for number in 2..=latex.matches("\\begin{prooftree}").count() {
            for command in ["AxiomC", "LeftLabel"] {
                assert_eq!(latex.matches(&format!("\\{command}{{$\\Phi_{{{number}}}$")).count(), 1);
            }
        }
    }
}

#[test]
fn exponential_types_are_named_not_cut_off() {
    let latex = proof(&"I ".repeat(60), &[]);
    assert!(latex.len() < 100_000 && !latex.contains("\\ldots"));
}

#[test]
fn large_proofs_compile() {
    let tall = format!("x{}", "[y/z]".repeat(60));
    let long = format!("(λ{0}.{0}) (K {0}W (SUCC 300))", "W".repeat(90));
    let terms = ["POW 2 4 I I", FACTORIAL, "40 I I", &"I ".repeat(60), &tall, &long];
    compiles(&article("amsmath,bussproofs", &terms.map(|term| proof(term, &[])).concat()));
    compiles(&proof("POW 2 4 I I", &["--standalone"]));
}

#[test]
fn a_fragment_allows_page_breaks_for_itself_only() {
    let latex = export(&session(&["-e", "Ω"], "44", &[]), &[]);
    assert!(latex.starts_with("\\begingroup\\allowdisplaybreaks\n"));
    assert!(latex.ends_with("\\endgroup\n"));
    assert_eq!(rows(&latex).len(), 45);
    let unchanged = "\\ifnum\\interdisplaylinepenalty=10000 \\else\\errmessage{changed}\\fi\n";
    compiles(&article("amsmath", &(latex + unchanged)));
}

#[test]
fn long_sequences_come_in_blocks() {
    let home = session(&["--sample", "factorial"], "250", &[]);
    let latex = export(&home, &[]);
    assert_eq!(rows(&latex).len(), 251);
    assert!(latex.split("\\begin{align*}").all(|block| block.lines().count() < 500));
    compiles(&article("amsmath", &latex));
}

#[test]
fn a_term_of_many_pages_is_whole() {
    let home = session(&["-e", "I 15000"], "1", &[]);
    let latex = export(&home, &[]);
    let numeral = format!("λf.λx.{}f x{}", "f (".repeat(14999), ")".repeat(14999));
    assert!(plain(&rows(&latex)[0]) == format!("& (λx.x) ({numeral})"));
    assert!(latex.matches("\\begin{align*}").count() > 2);
    compiles(&article("amsmath", &latex));
}

#[test]
fn no_line_is_overfull() {
    let binders: String = (0..80).map(|number| format!("λM{number}.")).collect();
    let (wide, primes) = ("W".repeat(200), "'".repeat(300));
    let term = format!("(λ{wide}1.{wide}1 x{primes} {}) ({binders}SUCC 100)", "変".repeat(30));
    sequence_compiles(&session(&["-e", &term], "2", &[]), &[]);
    sequence_compiles(&session(&["-e", "SUCC 100", "-s", "normal"], "9", &[]), &[]);
    let term = format!("{wide} = λx.x x x; K {wide} 100");
    sequence_compiles(&session(&["-e", &term, "-s", "applicative"], "2", &[]), &["--abbreviate"]);
}

#[test]
fn the_arrow_of_a_run_leaves_room_for_its_term() {
    let term = format!("Ω {}", "(M w) ".repeat(60));
    sequence_compiles(&session(&["-e", &term, "-s", "applicative"], "10000", &[]), &[]);
}

#[test]
fn latin_letters_are_set_as_letters() {
    let home = session(&["-e", "I (Łőś é)"], "1", &["Ł ő Č c\u{30c} í þ"]);
    let latex = export(&home, &[]);
    assert!(latex.contains(r"\L{} \H{o} \v{C} \v{c} \'{\i} {[th]}"), "{latex}");
    let names = r"\mathit{\textit{\L{}}\textit{\H{o}}\textit{\'{s}}}\,\textit{\'{e}}";
    assert!(latex.contains(names), "{latex}");
    let latin: String = ('À'..='ſ').chain('Ḁ'..='ẙ').chain('Ạ'..='ỹ').collect();
    let latin = latin.replace(['×', '÷'], "");
    let common: String = latin.chars().filter(|&c| c <= 'ſ' || c >= 'Ạ').collect();
    assert!(!export(&session(&["-e", "I I"], "1", &[&common]), &[]).contains("U+"));
    let term = format!("I {latin} {LETTERS}");
    sequence_compiles(&session(&["-e", &term], "1", &[&latin, LETTERS]), &[]);
}

#[test]
fn different_names_are_written_differently() {
    let mut names: Vec<String> = LETTERS.chars().map(String::from).collect();
    let similar =
        "x1 x_1 x01 x1' x'1 x'' xy x_y th dh ij í ı\u{301} i\u{307} i ȩ ę ǘ u\u{301}\u{308} o' ε ϵ";
    names.extend(similar.split(' ').map(String::from));
    let names: HashSet<String> = names.into_iter().collect();
    let term = Vec::from_iter(names.iter().cloned()).join(" ");
    let home = session(&["-e", &format!("I {term}"), "--names", "words"], "1", &[]);
    let row = &rows(&export(&home, &[]))[0];
    assert_eq!(row.split("\\,").skip(1).collect::<HashSet<_>>().len(), names.len(), "{row}");
}

#[test]
fn notes_stay_text_and_on_the_page() {
    let ascii: String = (' '..='~').collect();
    let (word, essay) = ("W".repeat(390), "A sentence of a long note. ".repeat(800));
    let notes = [&ascii, "[1cm] \\end{align*} ^^5c --- !`\n\n\u{1b}", &word, &essay, "", &word];
    let home = session(&["-e", "Ω"], "5", &notes);
    assert!(export(&home, &[]).contains(r"\textbackslash{}end\{align*\}"));
    sequence_compiles(&home, &[]);
}

#[test]
fn pictures_compile_and_fit_their_page() {
    let (home, wide) = (Home::new(), format!("w{}", " (a b)".repeat(60)));
    let named =
        format!("(λ{0}.{0} x_1' {LETTERS} is_zero)[is_zero//λy.y][u/SUCC 12]", "W".repeat(90));
    let inputs: [&[&str]; 5] = [
        &["-e", "(x1 x2 (x1 x2))[x1/y][x2/z]"],
        &["--sample", "mfes", "--skeleton"],
        &["-e", &wide],
        &["-e", &named, "--names", "words"],
        &["--sample", "queens", "--spell-out"],
    ];
    let draw = |input: &[&str], options: &[&str]| {
        succeed(&home, &[&["draw", "--format", "tikz"], input, options].concat())
    };
    compiles(&article(
        "amsmath,tikz",
        &inputs.map(|input| format!("\\noindent\n{}\n", draw(input, &[]))).concat(),
    ));
    inputs.iter().for_each(|input| compiles(&draw(input, &["--standalone"])));
}

#[test]
fn exports_with_pictures_compile_and_can_still_be_checked() {
    let home = session(&["--sample", "tour"], "50", &["A note."]);
    let latex = export(&home, &["--pictures", "--standalone"]);
    assert_eq!(latex.matches("\\begin{tikzpicture}").count(), 23);
    compiles(&latex);
    home.write("run.tex", latex);
    home.run(&["check", "run.tex"]).says(0, "22 steps");
    let split = ["skeleton", "--sample", "mfes", "--format", "latex", "--pictures"];
    let body = export(&home, &["--pictures"])
        + &succeed(&home, &split)
        + &proof("x[x/y z]", &["--pictures"]);
    assert_eq!(body.matches("\\begin{tikzpicture}").count(), 25);
    compiles(&article("amsmath,bussproofs,tikz", &body));
}
