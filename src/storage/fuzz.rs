//! Mutation fuzzing of the readers. Nothing may panic, and what is accepted must hold up.

use proptest::prelude::{Strategy as _, any, proptest};
use proptest::sample::{Index, select};

use super::{Input, InputError, Opened};
use crate::budget::{Budget, Memory};
use crate::check::{Checker, Demands, Outcome};
use crate::machine::Control;
use crate::rewrite::Strategy;
use crate::session::tests::{FIXTURE, load};
use crate::session::{IfTooLarge, Session, Start};
use crate::syntax::{Format, Names, ParseOptions};
use crate::term::Term;
use crate::testing::{seeded, term};

const AUTOSAVE: &str = include_str!("../../tests/fixtures/session-v6.json");
const TERMS: &[&str] = &[
    "id = \\x -> x;\nlet rec f n = f n; g = fun a,b => a in (f id)[y:=2][z⫽λq.q]  -- note\n{- a -} λxy.xy",
    "(λfx.f(fx))(SKI)·x₁′\nlet k := \\lambda a\\b.a\nk k",
    "\\begin{align*} & \\left(\\lambda x_{1}'.\\mathit{a\\textit{\\'{e}}}\\,\\hat y\\right)[z/\\!\\!/\\lambda\\alpha.ﬁ] \\\\ \\to_{\\beta}^* & {y} % c\n\\end{align*}",
    "((lambda (p) (p p)) (λ 1 1) 0010 x => p#1 {λp.p} if a then b else c",
    r"\def\fn#1#2{\lambda #1.#2} \newcommand*\i[1][z]{(\fn{#1}#1)} \let\j\i (\i\j[y])\{y/\i\}",
    "; one\n[λp.q.p] [a, b] [x\\shortleftarrow y]",
];
const SEQUENCES: &[&str] = &[
    "let k# = \\x y -> x\neval e : k# id b =d> (\\x y -> x) id b =n*> id <b= id id =~> id\nlet id = \\z -> z",
    "\\begin{alignedat}{1} [\\lambda p.p]\\,a \\to^{\\textsc{s}} a \\to^{n} a \\end{alignedat}",
    "Kab = (λxy.x)ab ->^2 a\n\nM = is-zero? ->beta^0 M",
    "(λx.x x) (y z)\n->dB (x x)[x/y z]\n→ (a b (a b))[a/y][b/z]\n->sub* y z (y z)\n->* y z (y z)",
];
const LATEX_DOCUMENTS: &[&str] = &[
    include_str!("../../tests/fixtures/report.tex"),
    r"\def\es#1#2{[#1/#2]}\let\t\to\newenvironment{s}[1][é]{\[}{\]}\newcommand\r[1]{$#1$}\iffalse\fi
      Let \r{t_0 = x\es x{y}}, \begin{s} t_0 \t_m^{*} y = t_1 \text{ with } F := λ\end{s} \verb|(\x.x)a->a|
      $\mathsf{CL}(t_0) = [a(1,1)], lv_{y_1}(t_0) = 1 > 0$ \item $$ndv(t_1) = \{y\} \underbrace{x\{x/y\}}_a \to$$ \input x",
];
const MARKDOWN_DOCUMENTS: &[&str] = &[
    "# A\n`K a b -> a` <!-- $ -->\n```\n1. (λxy.x)ab // é\n(λy.a) b\n=β a ✓\n```\n> $$\n> (\\lambda x.x)[y:=a] \\to\n> $$\n\n\\( M = I \\) $\\to M[a/x]$",
];
const PIECES: &str = "( ) [ ] / // λ \\ . , ; = -> ->* →dB let in rec fun lambda {- -} -- # \n \r \0 \u{feff} \u{301} ′ ₁ 変 \
    x xy I 0 7 99999999999 18446744073709551615 -1 null \" { } : \"branch\" \"run\" abs ls unfold $ _ ^ \\\\ \\text{-} \\mathsf ↠ => def lambda \
    & ` ``` \\{ \\[ \\def #1 \\to \\quad \\verb \\end % …";

/// One of `seeds`, with a few stretches removed, replaced, repeated or damaged.
fn mutant(seeds: &'static [&'static str]) -> impl proptest::strategy::Strategy<Value = Vec<u8>> {
    let edit = (
        any::<Index>(),
        0..6usize,
        0..5u8,
        select(PIECES.split(' ').chain([" "]).collect::<Vec<_>>()),
        any::<u8>(),
    );
    (select(seeds), proptest::collection::vec(edit, 1..4)).prop_map(|(seed, edits)| {
        let mut bytes = seed.as_bytes().to_vec();
        for (at, length, kind, piece, byte) in edits {
            let mut start = at.index(bytes.len() + 1);
            if kind == 0 {
                // Numbers are where a session's structure lives.
                start += bytes[start..].iter().position(u8::is_ascii_digit).unwrap_or(0);
            }
            let range = start..bytes.len().min(start + if kind == 0 { 1 } else { length });
            let new = match kind {
                0 => vec![b'0' + byte % 10],
                1 => bytes[range.clone()].repeat(usize::from(byte % 3)),
                2 if byte < 40 => vec![byte.wrapping_mul(7)],
                _ => piece.into(),
            };
            bytes.splice(range, new);
        }
        bytes
    })
}

fn exercise(name: &str, bytes: &[u8], names: Names) {
    let (budget, control) = (&Budget::new(Memory(1 << 24)), Control::default());
    let opened = Input::stream(name, bytes)
        .and_then(|input| input.open(&ParseOptions { names, ..ParseOptions::default() }, budget));
    let session = opened.and_then(|opened| match opened {
        Opened::Session(saved) => Ok(saved.replay(IfTooLarge::Fail, &control)?.session),
        Opened::Program(program) => {
            let last = program
                .parsed
                .terms
                .len()
                .checked_sub(1)
                .filter(|_| !program.is_sequence() && !program.has_blocks());
            let moves = if last.is_none() {
                Checker::new(2_000, budget, &control).check(&program, 0)?.moves
            } else {
                Vec::new()
            };
            let mut session =
                Session::new(Start::of(&program, last.unwrap_or(0)), Strategy::R, budget.clone());
            session.record_moves(&moves, &control);
            Ok(session)
        }
    });
    match session {
        Ok(session) => {
            let again = load(&session.record().to_json()).unwrap();
            assert_eq!(
                (again.mismatch, &again.session.current().term()),
                (None, &session.current().term())
            );
        }
        Err(InputError::Syntax(error)) => {
            assert!(!format!("{error}{}", error.excerpt().concat()).contains(['\0', '\x1b', '\r']))
        }
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
}

/// Every place that is reported must be one in the document, and every claim that is checked must give a session.
fn exercise_document(format: Format, bytes: &[u8], from: &[Term]) {
    let (budget, control) = (&Budget::new(Memory(1 << 24)), &Control::default());
    let Ok(input) = Input::stream("fuzz", bytes) else { return };
    let document = input.document(format, None, &ParseOptions::default()).unwrap();
    let demands = Demands { from: from.to_vec(), accepts_loose: true, ..Demands::default() };
    let verdicts = Checker { demands, fuel: 2_000, budget, control }.check_document(&document);
    let mut places = Vec::from_iter(verdicts.notes.iter().map(|note| note.span.clone()));
    for claim in &verdicts.claims {
        match &claim.outcome {
            Outcome::Skipped(place, _) => places.push(place.clone()),
            Outcome::Checked(own) => {
                places.extend(own.placed_findings().map(|(_, place)| place));
                let mut session =
                    Session::new(Start::of(&own.reading.program, 0), Strategy::R, budget.clone());
                session.record_moves(&own.checked.moves, control);
                assert_eq!(load(&session.record().to_json()).unwrap().mismatch, None);
            }
        }
    }
    for place in places {
        assert!(!document.pointing_at(place).excerpt().concat().contains(['\0', '\x1b', '\r']));
    }
}

proptest! {
    #![proptest_config(seeded(2_000))]

    #[test]
    fn latex_documents(bytes in mutant(LATEX_DOCUMENTS), has_start in any::<bool>()) {
        exercise_document(Format::Latex, &bytes, &Vec::from_iter(has_start.then(|| term("2 h z"))));
    }

    #[test]
    fn markdown_documents(bytes in mutant(MARKDOWN_DOCUMENTS)) {
        exercise_document(Format::Markdown, &bytes, &[]);
    }

    #[test]
    fn terms(bytes in mutant(TERMS), names in select(vec![Names::Auto, Names::Letters])) {
        exercise("fuzz", &bytes, names);
    }

    #[test]
    fn binary_terms(bytes in mutant(&["01 00011010\n0000 110"])) {
        exercise("fuzz.blc", &bytes, Names::Auto);
    }

    #[test]
    fn sequences(bytes in mutant(SEQUENCES)) {
        exercise("fuzz", &bytes, Names::Auto);
    }

    #[test]
    fn sessions(bytes in mutant(&[FIXTURE, AUTOSAVE])) {
        exercise("fuzz", &bytes, Names::Auto);
    }
}
