mod notations;

use proptest::prelude::*;

use super::*;
use crate::term::{Flat, Kind, Position, Term};
use crate::testing::{any_term, flat, seeded, term};

fn read_as(names: Names, text: &str) -> Result<ParsedText, SyntaxError> {
    Reader::new(names, Definitions::new(true)).read("test", text)
}

fn terms(text: &str) -> Vec<Term> {
    read_as(Names::Auto, text).unwrap().terms.into_iter().map(|written| written.term).collect()
}

/// The clean form, read with no guessing and no prelude.
fn plain(text: &str) -> Term {
    Reader::new(Names::Words, Definitions::new(false)).term("test", text).unwrap()
}

#[track_caller]
fn reads(text: &str, clean: &str, note: &str) {
    let parsed = read_as(Names::Auto, text).unwrap();
    assert_eq!(terms(text), [plain(clean)], "{text}");
    let notes = crate::text::joined(parsed.notes.iter().map(|note| &note.text), "\n");
    assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{text}: {notes}");
}

#[track_caller]
fn fails(text: &str, place: (usize, usize), cause: &str) {
    let Err(error) = read_as(Names::Auto, text) else { panic!("{text} was accepted") };
    let report = format!("{error}\n{}\n{}", error.excerpt().concat(), error.help().unwrap_or(""));
    assert!(report.contains(cause), "{report}");
    assert_eq!((error.line(), error.column()), place, "{text}");
}

#[test]
fn spellings_read_alike() {
    for text in [
        "\\x.x",
        "λ x . x",
        "\\x -> x",
        "\\x → x",
        "\\x => x",
        "fun x -> x",
        "lambda x.x",
        "\\lambda x.x",
        "𝜆𝑥.𝑥",
    ] {
        reads(text, "λx.x", "");
    }
    for (text, clean) in [
        ("λx,y.x", "λx.λy.x"),
        ("\\x\\y.x", "λx.λy.x"),
        ("\\x x x", "λx.x x"),
        ("f λx.x", "f (λx.x)"),
        ("f(x)(y)", "f x y"),
        ("f·x", "f x"),
        ("t u[x:=s]", "t (u[x/s])"),
        ("t[x←u][y⫽λa.a]", "t[x/u][y//λa.a]"),
        ("x₁ x′ _ is_even α 4k", "x1 x' _ is_even α 4k"),
        ("2", "λf.λx.f (f x)"),
        ("λ2.2", "λx.x"),
        ("λfun.λlambda.fun lambda", "λa.λb.a b"),
        ("{- a {- nested -} one -} x # rest\n -- more\n\u{a0}y", "x y"),
    ] {
        reads(text, clean, "");
    }
}

#[test]
fn words_and_letters_are_told_apart() {
    const LETTERS: &str = "as single letters";
    const WORDS: &str = "is one variable";
    reads("(λx.xx)(λx.xx)", "(λx.x x) (λx.x x)", LETTERS);
    reads("λxy.x", "λx.λy.x", LETTERS);
    reads("λxyz.xz(yz)", "λx.λy.λz.x z (y z)", LETTERS);
    reads("λfx.f(fx)", "λf.λx.f (f x)", LETTERS);
    reads("II", "(λx.x) (λx.x)", LETTERS);
    reads("(xx)[x/yz]", "(x x)[x/y z]", LETTERS);
    reads("λx₁x₂.x₂x₁", "λa.λb.b a", LETTERS);
    reads("λf.fix f", "λf.fix f", "");
    reads("λx.x(y)", "λx.x y", "");
    reads("λa.λb.a a λc.c", "λa.λb.a a (λc.c)", "");
    reads("λletx.letx", "λx.x", "");
    reads("λab.ab (λa.λb.a)", "λp.p (λa.λb.a)", "");
    reads("λxy.xy", "λx.x", WORDS);
    reads("(λxy.xy) a", "(λx.x) a", WORDS);
    reads("SKKx", "SKKx", WORDS);
    reads("(λx.x)ab", "(λx.x) ab", WORDS);
    reads("λx.xy", "λa.xy", WORDS);
    assert_eq!(read_as(Names::Letters, "λxy.xyTRUE").unwrap().terms[0].term, term("λx y.x y TRUE"));
    assert_eq!(read_as(Names::Words, "λx.xx").unwrap().terms[0].term, plain("λa.xx"));
}

#[test]
fn let_is_pure_and_recursive_only_when_it_must_be() {
    assert_eq!(term("let x = u; y = x; in y"), term("(λx.(λy.y) x) u"));
    assert_eq!(term("let f = λn.f n in f"), term("(λf.f) (Y (λf.λn.f n))"));
    assert_eq!(term("let rec f n = f n in f"), term("let f = λn.f n in f"));
    assert_eq!(term("λx.let x = x x in x"), term("λx.(λy.y) (x x)"));
    assert_eq!(term("let a = u in\nlet b = a in\nb"), term("let a = u; b = a in b"));
    reads("f = λn.f n\nf", "(λf.(λx.f (x x)) (λx.f (x x))) (λf.λn.f n)", "through Y");
}

#[test]
fn rec_is_always_recursive_and_an_inner_let_leaves_the_outer_alone() {
    for text in [
        "let go = λx.old in let rec go = λb.b done (go TRUE) in go FALSE",
        "let go = λm.(let go = λb.b m (go TRUE) in go) in go done FALSE",
        "go = λx.old\nlet rec go = λb.b done (go TRUE)\ngo FALSE",
    ] {
        assert_eq!(*term(text).run(crate::Strategy::Normal, 1_000).term(), term("done"), "{text}");
        assert_eq!(read_as(Names::Auto, text).unwrap().notes, [], "{text}");
    }
}

#[test]
fn a_let_that_hides_a_name_and_uses_it_is_noted_or_settled() {
    let text = "λf.let f = λn.f n in f";
    reads(text, "λf.(λg.g) (λn.f n)", "--let recursive");
    reads("a = x\na = f a\na", "f x", "line 2: in its own value, `a` is the earlier one");
    for (lets, text, meaning) in [
        (Lets::Recursive, text, "λf.let rec f n = f n in f"),
        (Lets::Plain, text, text),
        (Lets::Plain, "let K = K a in K", "(λk.k) (K a)"),
    ] {
        let mut reader = Reader::new(Names::Auto, Definitions::new(true));
        reader.lets = lets;
        let parsed = reader.read("test", text).unwrap();
        assert_eq!((&parsed.terms[0].term, parsed.notes.len()), (&term(meaning), 0));
    }
}

#[test]
fn latex_reads_as_it_prints() {
    for (text, clean) in [
        (r"(\lambda p.p) \quad y", "(λp.p) y"),
        (r"(\p.p) \quad y", "(λp.p) y"),
        (r"(\lambda p \cdot p) q", "(λp.p) q"),
        (r"(\lambda p.\,p\,p)\;q", "(λp.p p) q"),
        (r"\[ \Big(\lambda{x}\ldotp x\Big)~\left[ y \middle/ z \right] . \]", "(λx.x)[y/z]"),
        (r"\(\lambda x_1 x_{12}' \Rightarrow x_1x_{12}^{\prime}\) % note", "λa.λb.a b"),
        (r"\lambda\alpha\beta.\alpha\beta x_i", "λa.λb.a b x_i"),
        (r"\lambda x.\mathit{xx}\,\mathsf{foo}y \!\cdot\! \hat{z}", "λa.xx foo y ẑ"),
        (r"(\lambda x.x) (\y z.y)", "(λx.x) (λy.λz.y)"),
        (r"\lambda x.t[y\u][z\\\lambda w.w]", "λx.t[y/u][z//λw.w]"),
        (r"\mathbf{let}\ a = b\ \mathbf{in}\ a", "(λa.a) b"),
        ("\\mathsf{id} \\triangleq \\lambda x.x\n\\mathsf{id}\\;is_even", "(λx.x) is_even"),
        // None of these is LaTeX.
        (r"\left\right.left", "λa.λb.a"),
        (r"\to to w -- costs $1 or $2", "λa.a w"),
        (r"\alpha beta.beta", "λa.λb.b"),
        (r"\ g. g", "λa.a"),
    ] {
        reads(text, clean, "");
    }
    assert_eq!(terms("$a$\n\\[ b \\]"), [term("a"), term("b")]);
    fails(r"(\lambda x.x) \id", (1, 15), r"LaTeX command `\id`");
    fails(r"f \circ g", (1, 3), r"`\circ`");
    fails(r"\lambda x.x^2", (1, 12), "part of a name");
    fails(r"{\lambda p.p} q", (1, 1), "put `( )` around");
    fails("\\lambda x.\n  \\mathit{a}\\,\\left(x", (2, 20), "this `(` is unclosed");
}

#[test]
fn macros_are_expanded_before_a_formula_is_read() {
    for (text, clean) in [
        (r"\newcommand{\fn}[2]{\lambda #1.#2} (\fn{x}{x\,x})\,y", "(λx.x x) y"),
        (r"\newcommand \es[2] {[#1/#2]} x \es x {y\,z}", "x[x/y z]"),
        (r"\newcommand*\same[1][z]{(\lambda #1.#1)} \same\same[y]", "(λz.z) (λy.y)"),
        (r"\def\lx{\lambda x} \def\two#1#2{#1#2} \lx_1.\two{x_1}y", "λx.x y"),
        (r"\let\l\lambda \renewcommand\lambda{\l q.} \lambda q", "λx.x"),
        (r"\DeclareMathOperator{\fix}{fix} \providecommand\fix{y} \fix x", "fix x"),
        (r"\NewDocumentCommand\ap{O{f} m}{(#1\,#2)} \ap{a}\ap[g]b", "f a (g b)"),
        (r"\underbrace{(\lambda x.x)}_{\text{the identity}}\,\fcolorbox{a}{b}{y}", "(λx.x) y"),
        (r"\def\x.x def", "λa.λx.x a"),
    ] {
        reads(text, clean, "");
    }
    fails("\\def\\bad#1{#1\\circ}\n(\\lambda x.\\bad{x})", (2, 12), r"`\circ` has no meaning");
    fails(r"\def\a{\a} \a", (1, 12), "more than 64 calls deep");
    fails(r"\def\a#1{#1#1} \a\a", (1, 18), "limit of 100,000 tokens");
    fails(r"\def\a#1{#1} {\a}", (1, 15), "lacks an argument");
    fails(r"\def\ab#1.{#1} \def\b{x} \ab \b.", (1, 26), r"`\ab` has no meaning");
}

#[test]
fn a_substitution_in_braces_is_carried_out() {
    reads("(x x){x/y z}", "y z (y z)", "");
    reads("(λy.x y){x:=y}", "λa.y a", "");
    reads(r"\lambda z.(x\,y)\{x/z\}\{y/x\}", "λz.z x", "");
    fails("f {a}", (1, 3), "unexpected character `{`");
}

#[test]
fn text_from_a_pdf_reads_rightly_or_gets_a_note() {
    reads("(yz)[y//I]", "(y z)[y//λx.x]", "as single letters");
    reads("x[x/yz]", "x[x/yz]", "is one variable");
    reads("∆ ﬁx 𝛼", "(λx.x x) fix α", "");
    reads("(λp q · p) a b", "(λp.λq.p) a b", "");
    reads("(λx 1 .x 1) a", "(λx.λy.x y) a", "write `x1`");
    reads("(λpq.r) a b", "(λpq.r) a b", "`pq` is one variable");
    reads(r"t[x\u][y\\λz.z][w\\v.v]", "t[x/u][y//λz.z][w/λv.v]", "");
    reads("(p p)[q/p]", "(p p)[q/p]", "write `[p/q]`");
    reads("p (r r)[q/p]", "p (r r)[q/p]", "");
    reads("id ≡ λx.x\nk ≜ id\nk", "λx.x", "");
    reads("I a --> a", "(λx.x) a", "starts a comment");
}

#[test]
fn a_file_holds_definitions_and_several_terms() {
    let text = "id = λx.x;\nlet k := λx y.\n  x\nid\n  k\n(k\nid)\nλz.\nz\n";
    assert_eq!(terms(text), [term("I K"), term("K I"), term("I")]);
    assert_eq!(terms("  a = x\n  a\n  a a"), [term("x"), term("x x")]);
    assert_eq!(term("I = w; λK.I K"), plain("λk.w k"));
    assert_eq!(term("t = x; λx.t").to_string(), "λx'.x");
}

#[test]
fn the_prelude_computes() {
    for (text, result) in [
        ("SUB (MUL 2 3) (POW 2 2)", "2"),
        ("EQ (ADD 1 2) (SUCC 2)", "TRUE"),
        ("OR (AND TRUE FALSE) (LEQ 3 2)", "FALSE"),
        ("SND (PAIR a (IF (NOT TRUE) b c))", "c"),
        ("FOLD ADD 0 (MAP SUCC (TAIL (CONS 5 (CONS 1 (CONS 2 NIL)))))", "5"),
        ("PAIR (ISNIL NIL) (HEAD (CONS a NIL))", "λp.p TRUE a"),
        ("(\\y.\\x.x x) x", "λx.x x"),
        ("(λa.λb.(λf.λb.f b) b a)", "λa.λb.b a"),
    ] {
        assert_eq!(*term(text).run(crate::Strategy::Normal, 10_000).term(), term(result), "{text}");
    }
}

#[test]
fn errors_name_the_cause_and_the_place() {
    fails("x\n (λy.y (z)", (2, 2), "this `(` is unclosed");
    fails("x[y/(z]", (1, 5), "expected `)`, found `]`");
    fails("x[y/z", (1, 2), "this `[` is unclosed");
    fails("x y)", (1, 4), "closes nothing");
    fails("λ.x", (1, 2), "expected a variable");
    fails("λx.", (1, 4), "expected a term, found the end");
    fails("x[x//y z]", (1, 6), "a distributor needs an abstraction");
    fails("let a = x\n    b = y in a", (2, 5), "missing `;` between two `let` bindings");
    fails("let a = x\nb = y\nin a", (2, 1), "missing `;` between two `let` bindings");
    fails("f (let a = x)", (1, 13), "expected `;` or `in`");
    fails("x {- y", (1, 3), "never closed");
    fails("変数 \x1b[2J", (1, 4), "U+001B");
    fails("1000001", (1, 1), "limit of 1,000,000");
}

#[test]
fn slips_in_names_get_a_note() {
    reads("SUCK x", "SUCK x", "did you mean `SUCC`?");
    reads("let double = x in duoble", "(λd.duoble) x", "did you mean `double`?");
    reads("main = go x\ngo = λx.x\nmain", "go x", "free variable on line 1");
    reads(
        "main = I x\nI = y\nmain",
        "(λx.x) x",
        "line 2: `I` is defined only here, so it is the prelude's on line 1",
    );
    reads("let a = I; I = y in a", "(λa.(λi.a) y) (λx.x)", "further up it is the prelude's");
}

#[test]
fn doubling_definitions_are_refused_at_once() {
    let chain: String = (0..80).map(|n| format!("d{} = d{n} d{n}\n", n + 1)).collect();
    fails(&chain, (23, 1), "10,000,000 nodes");
}

#[test]
fn encodings_are_detected_or_refused() {
    let text = "λx.x\r\ny\rz";
    let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        for bytes in [
            text.as_bytes().to_vec(),
            utf16(u16::to_le_bytes, &text),
            utf16(u16::to_be_bytes, &text),
        ] {
            assert_eq!(decode("test", &bytes).unwrap(), "λx.x\ny\nz");
        }
    }
    let error = decode("test", b"x\n \xebx.x").unwrap_err();
    assert_eq!(error.to_string(), "test:2:2: this is not valid UTF-8 text");
}

#[test]
fn names_change_only_where_they_would_mislead() {
    let normal = |text| term(text).run(crate::Strategy::Normal, 10).term().to_string();
    assert_eq!(term("λx.λx.x[x/x]").to_string(), "λx.λx.x[x/x]");
    assert_eq!(normal("(λa.λy.λy.a y) y"), "λy'.λy''.y y''");
    assert_eq!(normal("(λa.λx.λy.a) xy"), "λx1.λy1.xy");
    assert_eq!(normal("(λa.λxy.a) x"), "λx1.x");
}

#[test]
fn subterms_show_by_the_closest_name() {
    let shown = |text| {
        let flat = flat(text);
        let names = Abbreviations::of(&flat, &Definitions::new(true));
        flat.printer().naming(&names).text()
    };
    assert_eq!(shown("w K TRUE 0 FALSE 3 Ω (λq.q)"), "w K TRUE 0 FALSE 3 Ω I");
    assert_eq!(shown("λI.I (λx.x)"), "λI.I (λx.x)");
}

/// Writes a term in spellings picked by a tape of choices.
struct Speller<'s>(&'s Flat, std::iter::Cycle<std::slice::Iter<'s, usize>>);

impl Speller<'_> {
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.1.next().unwrap() % options.len()]
    }

    fn name(&mut self, at: Position) -> String {
        self.0
            .name(at)
            .to_string()
            .replace('1', self.pick(&["1", "₁"]))
            .replace('\'', self.pick(&["'", "′", "’"]))
    }

    fn spell(&mut self, at: Position) -> String {
        let flat = self.0;
        let gap = self.pick(&[
            " ",
            "\t",
            "\u{a0}",
            "\n  ",
            "\r\n\t",
            " -- note\n ",
            " # note\r ",
            " {- note -} ",
        ]);
        match flat.kind(at) {
            Kind::Var => self.name(at),
            Kind::Abs => {
                let lambda = self.pick(&["λ", "\\", "λ ", "fun ", "lambda ", "𝜆"]);
                let (mut names, mut body) = (self.name(at), at.left());
                while flat.kind(body) == Kind::Abs && self.pick(&["", "joined"]) == "joined" {
                    names += &format!("{}{}", self.pick(&[" ", ",", ", ", "\\"]), self.name(body));
                    if names.contains('\\')
                        && (names.contains([' ', ',']) || !"λ\\".contains(lambda))
                    {
                        return format!("(λ{}.{})", self.name(at), self.spell(at.left()));
                    }
                    body = body.left();
                    if names.contains('\\') {
                        break;
                    }
                }
                format!(
                    "({lambda}{names}{}{gap}{})",
                    self.pick(&[".", " .", " ->", "→", " =>"]),
                    self.spell(body)
                )
            }
            Kind::App => {
                let (function, argument) = (self.spell(at.left()), self.spell(flat.right(at)));
                match self.pick(&["gap", "·", "call"]) {
                    "gap" => format!("({function}{gap}{argument})"),
                    "·" => format!("({function}·{argument})"),
                    _ => format!("({function}({argument}))"),
                }
            }
            kind => {
                let slash = if kind == Kind::Sub {
                    self.pick(&["/", ":=", "←"])
                } else {
                    self.pick(&["//", "⫽"])
                };
                format!(
                    "{}[{}{slash}{gap}{}]",
                    self.spell(at.left()),
                    self.name(at),
                    self.spell(flat.right(at))
                )
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn printed_terms_read_back(original in any_term()) {
        prop_assert_eq!(term(&original.to_string()), original);
    }

    #[test]
    fn every_spelling_reads_back(original in any_term(), tape in proptest::collection::vec(0..840usize, 40)) {
        let flat = Flat::readable(&original);
        let text = Speller(&flat, tape.iter().cycle()).spell(Position::ROOT);
        prop_assert_eq!(plain(&text), original, "{}", text);
    }
}

#[test]
fn what_stands_around_a_formula_is_no_argument() {
    for (text, clean) in [
        (r"(\mathit{a\_b})[\mathit{a\_b}/y]", "a[a/y]"),
        (r"\lambda x_ix_j.x_ix_iy", "λa.λb.a a y"),
        (r"\lambda is_zero.is_zero", "λa.a"),
        (r"\lambda x'_1.x_1'", "λa.a"),
        (r"(\lambda x.x)\,y \quad\text{by definition}", "(λx.x) y"),
        (r"$(\lambda x.x)\,y \qquad (1)$.", "(λx.x) y"),
        (r"\begin{align*} & w && \text{(by $\beta$)} \end{align*}", "w"),
        (r"($\lambda$x.x) foo", "(λx.x) foo"),
    ] {
        assert_eq!(terms(text), [plain(clean)], "{text}");
    }
    assert_eq!(terms(r"$\lambda x.x$, $b$"), [term("I"), term("b")]);
    fails(r"$\lambda x.y$ where $y$ is free", (1, 15), "text beside a formula");
}

#[test]
fn names_may_have_hyphens_and_marks() {
    reads(
        "is-zero = λn.n\nzero? = is-zero\nλset! church-2.zero? set! church-2",
        "λa b.(λn.n) a b",
        "",
    );
    reads("λx.xx zero?", "λx.x x zero?", "as single letters");
    reads("\\x->x--a remark", "λx.x", "");
    reads("λn.f (n-1)", "λm.f n-1", "no operators");
    fails("3-1", (1, 2), "no operators");
    fails("(?x.x)", (1, 2), "lost in saving");
    let renamed = term("(λa.λzero?.a zero?) zero?").run(crate::Strategy::Normal, 1).term().clone();
    assert_eq!(
        (renamed.to_string().as_str(), term("λzero?'.zero? zero?'")),
        ("λzero?'.zero? zero?'", renamed.clone())
    );
}

#[test]
fn a_text_is_read_in_one_way() {
    let [two, applied] = ["2 I", "(λa b.a b) b"].map(term);
    assert_eq!(terms("(λfx.f(fx))(λz.z)\n(λab.ab)b"), [two.clone(), applied.clone()]);
    assert_eq!(terms("(λab.ab)b\n(λfx.f(fx))(λz.z)"), [applied, two]);
    reads(
        "one = λfx.fx\ntwo = λfx.f(fx)\none",
        "λf x.f x",
        "line 2: read `fx` as single letters, and so all",
    );
    // Neither way would serve for both of these lines.
    reads("w = λx.xx\nλacc.w acc", "λa.(λx.x x) a", "although `acc` on line 2 can only be a word");
    reads("w = λx.xx\nw yes", "(λx.x x) yes", "can only be a word");
    assert_eq!(terms("Ia →β a"), [term("I a"), term("a")]);
}
