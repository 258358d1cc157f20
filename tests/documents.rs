//! `check` on whole documents: what is found in them, and what is left alone.

use crate::support::{Home, Reply};

const REPORT: &str = include_str!("fixtures/report.tex");

/// `body` as a document in LaTeX. Its first line is line 2.
fn latex(body: &str) -> String {
    format!(
        "\\documentclass{{article}}\\begin{{document}}\\section{{Work}}\n{body}\n\\end{{document}}\n"
    )
}

fn check(name: &str, text: &str, flags: &[&str]) -> Reply {
    let home = Home::new();
    home.write(name, text);
    home.run(&[&["check", name], flags].concat())
}

/// For each claim, the line that it starts on and its status or its findings, as in `2 ok; 5 wrong@6`.
fn verdicts(name: &str, text: &str, flags: &[&str]) -> String {
    let verdict = |claim: &serde_json::Value| {
        let findings = claim["findings"].as_array().into_iter().flatten();
        let findings = Vec::from_iter(
            findings.map(|own| format!("{}@{}", own["kind"].as_str().unwrap(), own["line"])),
        );
        let status = if findings.is_empty() {
            claim["status"].as_str().unwrap().into()
        } else {
            findings.join(" ")
        };
        format!("{} {status}", claim["start"])
    };
    let reply = check(name, text, &[&["--json", "--skipped"], flags].concat());
    Vec::from_iter(reply.lines().iter().map(verdict)).join("; ")
}

#[track_caller]
fn all_give(cases: &[(&str, &str)]) {
    let outcomes = cases
        .iter()
        .map(|&(body, expected)| (body, verdicts("d.tex", &latex(body), &[]), expected));
    let others = Vec::from_iter(outcomes.filter(|(_, found, expected)| found != expected));
    assert!(others.is_empty(), "{others:#?}");
}

#[test]
fn a_report_gets_a_verdict_for_each_claim() {
    let expected = "9 ok; 15 ok; 22 wrong@24 wrong@26; 30 loose@30; 33 skipped";
    assert_eq!(verdicts("r.tex", REPORT, &[]), expected);
    let reply = check("r.tex", REPORT, &[]);
    reply.says(1, "error: no beta step gives this term\n  --> r.tex:24:9\n");
    reply.says(1, "24 |   &\\red (\\abs{b}{b\\,b})\\,c \\\\\n   |         ^^^^^^^^^^^^^^^^^^\n");
    reply.says(1, "warning: this `=` stands for steps");
    reply.says(
        1,
        "r.tex: 2 hold, 1 holds loosely, 1 is wrong; 1 formula was skipped (--skipped lists it)\n",
    );
    let home = Home::new();
    home.write("old.tex", [b"% r\xe9sum\xe9\n", REPORT.as_bytes()].concat());
    home.run(&["check", "old.tex"]).says(1, "old.tex:25:9");
    let windows = format!("\u{feff}{}", REPORT.replace('\n', "\r\n"));
    assert_eq!(verdicts("r.tex", &windows, &[]), expected);
}

#[test]
fn the_exit_code_is_that_of_the_gravest_verdict() {
    let loose = latex(r"So $(\lambda x.\lambda y.x)\,a\,b \to a$.");
    assert_eq!(
        (check("d.tex", &loose, &[]).code, check("d.tex", &loose, &["--loose"]).code),
        (1, 0)
    );
    let endless = latex(r"So $(\lambda x.x\,x\,x)(\lambda x.x\,x\,x) \to_{R}^* w$.");
    check("d.tex", &endless, &["--max-steps", "500"]).says(3, "1 is undecided");
    check("d.tex", &latex(r"If $M \to N$, stop."), &[]).says(2, "no claim that lambdar can check");
    check("d.org", "* Notes\n$(\\lambda x.x) a \\to a$", &[]).says(2, "written in Org");
    check("d.typ", "= Notes\n$(lambda x.x) a -> a$", &[]).says(2, "written in Typst");
}

#[test]
fn sequences_are_found_as_people_write_them() {
    all_give(&[
        (r"\[ \big[\lambda x.x\big]\,a \rightsquigarrow a. \]", "2 ok"),
        (r"$$(\lambda x.x)a \overset{\alpha}{=} (\lambda y.y)a \xrightarrow{\beta} a$$", "2 ok"),
        (
            r"$(\lambda xy.x)ab \Rightarrow a$ and $(\lambda xy.x)ab =_\beta (\lambda z.z)a$",
            "2 ok; 2 ok",
        ),
        (r"$(\lambda x.xx)(\lambda x.xx) \to (\lambda x.xx)(\lambda x.xx) \to \cdots$", "2 ok"),
        (r"$(\lambda p.p\,p)\,a \to_\beta (p\,p)[p := a] = a\,a$", "2 ok"),
        (
            r"$(\lambda x.x\,x)\,a \to_\beta (x\,x)[a/x] = a\,a$, $(x\,x)\{x/a\} = a\,a$",
            "2 ok; 2 ok",
        ),
        (r"$(\lambda x.xy)z \to xy$", "2 wrong@2"),
        (
            "\\begin{verbatim}\n(\\x.x)\n    (\\y.y) a\n  -> (\\y.y)\n       a\n  -> a\n\\end{verbatim}",
            "2 ok",
        ),
        (
            "\\begin{verbatim}\n[2] (\\x.x) y -> y\nQ1: (\\x.x) y -> z\n\\end{verbatim}",
            "2 ok; 4 wrong@4",
        ),
        (
            r"\begin{align*} (\lambda x.x)a &\to a & (\lambda x.\lambda y.y)ab &\to (\lambda y.y)b \\ &&&\to b \end{align*}",
            "2 ok; 2 ok",
        ),
        (
            "From $K\\,a\\,b$: \\begin{enumerate}\n\\item $\\to (\\lambda y.a)\\,b$\n\\item $\\to b$ \\end{enumerate}",
            "2 wrong@4",
        ),
        (r"$\lambda x.x\,x \to_\eta x$", "2 wrong@2"),
        (
            "\\begin{verbatim}\n(\\x.\\y.x y) a b\n-> (\\y.a y)\n     b\n-> a b\n\\end{verbatim}",
            "2 ok",
        ),
        (
            "$I\\,(K\\,a)$ gives \\begin{itemize}\n\\item $\\to K\\,a$\n\\item $\\to I\\,(\\lambda y.a)$ \\end{itemize}",
            "2 ok",
        ),
        (r"$(\lambda x.x)a \to_\alpha a$ and $(\lambda x.x)a \to a \quad (b)$", "2 wrong@2; 2 ok"),
        (r"$(\lambda x.x)I \to I \Rightarrow (\lambda x.x)I\,b \to I\,b$", "2 skipped; 2 ok; 2 ok"),
        (
            "\\[ I\\,(I\\,(K\\,a\\,b)) \\]\nThis\n\\[ \\to I\\,(K\\,a\\,b) \\]\nor\n\\[ \\to I\\,(I\\,((\\lambda y.a)\\,b)) \\]",
            "2 ok",
        ),
        ("\\begin{verbatim}\n(a) (\\x.x) z -> z\nb) (\\x.x) z -> z\n\\end{verbatim}", "2 ok; 4 ok"),
        (r"$Y \stackrel{\Delta}{=} \lambda x.x$, so $Y\,a \to b$", "2 wrong@2"),
        (r"$(\lambda arg.\ arg\ arg)\ a \to a\ a$", "2 ok"),
        (r"$(\lambda x.x)a \to_{v} a$, and $(\lambda x.x)a \to_{v} b$", "2 ok; 2 wrong@2"),
        ("$$(\\lambda x.x)((\\lambda y.y)a) \\to$$\n$$(\\lambda y.y)a \\to$$\n$$b$$", "2 wrong@4"),
        ("\\[ (\\lambda x.x)a \\]\nWe put $a$ for $x$:\n\\[ \\to b \\]", "2 wrong@4"),
        (
            "\\begin{align*}\n(\\lambda x.x)a &\\to a \\\\\n(\\lambda x.y)a &\\to a\n\\end{align*}",
            "2 ok; 4 wrong@4",
        ),
        (
            r"\[ (\lambda x.x)a \to a \quad (\beta) \qquad (\lambda x.y)a \to y \quad \text{as $x \notin y$} \]",
            "2 ok; 2 ok",
        ),
        (
            "\\begin{verbatim}\n(\\x.x) a  // the start\n-> b\n\\end{verbatim}\nand \\verb|(\\x.x)a->a|",
            "2 wrong@4; 6 ok",
        ),
    ]);
}

#[test]
fn what_is_no_claim_about_definite_terms_raises_no_alarm() {
    for body in [
        r"$f : A \to B \to C$ and $\Gamma \vdash \lambda x.x : a \to a$",
        r"$S \to a\,S\,b$ and $S(x) \to x$ and $2x = 6$ and $K = 3$",
        r"$(\lambda x.t)\,u \to s$ and $C\langle (\lambda x.x)a \rangle \to b$",
        r"$(\lambda x.x + 1)\,2 \to 3$ and $(\lambda x.2x)\,3 \to 6$",
        r"$(\lambda x.x)a \to \cdots \to b$ and $(\lambda x.x)a \mine b$ and $(\lambda x.x)a \not\to b$",
        r"$\mathsf{succ}\,(\lambda f.\lambda x.x) \to \lambda f.\lambda x.f\,x$ and $Y\,g \to g$",
        r"$[\![\lambda x.x]\!] = \lambda k.k\,(\lambda x.\lambda k.k\,x)$ and $\lambda x.y \leadsto K\,y$",
        r"If $a \to b$ then $\lambda x.a \to \lambda x.b$, and $(\lambda x.b)\,a \to b'$.",
        r"\sout{$(\lambda x.x)a \to b$} \[ (\lambda x.x)a \to \begin{cases} a \\ w \end{cases} \]",
        r"\begin{align*} &(\lambda x.x)a && (\lambda x.x)b \\ &\to a && \to b \end{align*}",
        r"\[ (\lambda x.x)((\lambda y.a)b) \begin{cases} \to (\lambda y.a)b \\ \to (\lambda x.x)a \end{cases} \]",
        r"$\text{if } a \text{ then } b \text{ else } (\lambda x.x)c \to b$",
        "% $(\\lambda x.x)a \\to b$\n\\iffalse $(\\lambda x.x)a \\to b$ \\fi",
        r"\begin{comment} $(\lambda x.x)a \to b$ \end{comment} \[ \frac{(\lambda x.x)a \to b}{c} \]",
    ] {
        check("d.tex", &latex(body), &[]).says(2, "no claim that lambdar can check");
    }
    let schema = latex(r"So $(\lambda x.x)\,t \to u$.");
    check("d.tex", &schema, &["--skipped"]).says(2, "`t` may stand for any term");
    assert_eq!(verdicts("d.tex", &schema, &["--strict", "-s", "normal"]), "2 wrong@2");
}

#[test]
fn the_nearest_name_holds() {
    all_give(&[
        (r"Let $t = (\lambda x.x)a$. Then $t \to a$, and $t \to b$.", "2 ok; 2 wrong@2"),
        ("Let $t = (\\lambda x.x)a$.\n\nThen $t \\to a$,\nand $t \\to b$.", "4 ok; 5 skipped"),
        ("\\begin{exa} Let $t = (\\lambda x.x)a$.\n\nThen $t \\to b$. \\end{exa}", "4 wrong@4"),
        (r"$F = \lambda x.a$, $F\,c \to a$, $F = \lambda x.b$, $F\,c \to b$", "2 ok; 2 ok"),
        (r"So $G\,a \to a\,a$, where $G = \lambda x.x\,x$.", "2 ok"),
        (
            r"\[ (\lambda y.\lambda x.y)(\lambda z.z) \to \lambda x.H \quad \text{with } H := \lambda z.z \]",
            "2 ok",
        ),
        (r"With $B := x\,x$, $(\lambda x.B)\,a \to a\,a$.", "2 ok"),
        (r"$t_0 = (\lambda x.x)a \to a = t_1$, and $(\lambda y.y)\,t_1 \to b$", "2 ok; 2 wrong@2"),
        (
            r"$\text{and} = \lambda p.\lambda q.p\,q\,p$, so $\text{and}\,a \to \lambda q.a\,q\,a$",
            "2 ok",
        ),
    ]);
}

#[test]
fn values_are_compared() {
    let named = r"Let $t = (y\,y)[y/z\,w]$. Then ";
    for (claim, expected) in [
        (r"\mathsf{CL}(t) = [a(1,3)]", "2 ok"),
        (r"\mathsf{CL}(t) = [\,]", "2 wrong@2"),
        (r"\operatorname{lv}_{z}(t) = 1 > 0 = \operatorname{lv}_{x_1}(t)", "2 ok; 2 ok"),
        (r"\operatorname{lv}_w(t) = 2", "2 wrong@2"),
        (r"\operatorname{ndv}(t) = \{z\}", "2 ok"),
        (r"\operatorname{ndv}(t) = \emptyset", "2 wrong@2"),
        (r"\operatorname{lv}_z(u) = 0", "2 skipped"),
    ] {
        all_give(&[(&format!("{named}${claim}$."), expected)]);
    }
}

#[test]
fn an_implied_link_that_fails_is_only_a_note() {
    let text = latex(
        "\\[ (\\lambda x.\\lambda y.x)\\,a\\,b \\]\nThen\n\\[ (\\lambda y.a)\\,b \\]\nand so\n\\[ b \\]",
    );
    check("d.tex", &text, &[]).says(0, "note: line 6 does not follow from line 4");
    assert_eq!(verdicts("d.tex", &text, &["--from", "K a b"]), "2 wrong@6");
}

#[test]
fn from_picks_one_exercise_in_each_report() {
    let home = Home::new();
    home.write("ann.tex", REPORT);
    home.write("bo.md", "# Two\n\nFrom $(\\lambda f.\\lambda x.f(fx))\\,h\\,z$:\n\n$$(\\lambda x.h(hx))\\,z$$\n\n$$h\\,z$$\n");
    home.write("cy.tex", latex(r"I did not get to $(\lambda x.x)a \to a$."));
    let reply = home.run(&["check", "--from", "2 h z", "ann.tex", "bo.md", "cy.tex"]);
    let starts = [
        "ok: ann.tex, 1 holds",
        "mismatch: bo.md, line 7: ",
        "mismatch: cy.tex: no sequence starts from",
    ];
    assert!(reply.code == 1 && reply.out.lines().count() == 3, "{}", reply.out);
    assert!(
        reply.out.lines().zip(starts).all(|(line, start)| line.starts_with(start)),
        "{}",
        reply.out
    );
}

#[test]
fn a_second_claim_is_never_passed_over_in_silence() {
    let home = Home::new();
    home.write("d.tex", latex(r"Either $(\lambda x.x)a \to a$ or $(\lambda x.x)a \to b$."));
    let saved = home.run(&["check", "d.tex", "--line", "2", "--save", "s.json"]);
    saved.says(1, "1 holds, 0 hold loosely, 1 is wrong");
    saved.says(1, "that line has several claims");
    home.run(&["check", "d.tex", "--from", "I a"]).says(0, "starts from the same term");
}

#[test]
fn markdown_has_math_and_code() {
    let text = "<!-- `I a -> b` -->\n# Notes\n\nIt costs $5, and `(λx.x) a → a`.\n\n```\nK a b\n(λy.a) b\na\n```\n\n\
        ```sh\necho '(\\x.x) a -> b'\n```\n\n> $$\n> (\\lambda x.x)\\,a\n> \\to b\n> $$\n\nAlso \\( (\\lambda x.x)a \\to a \\).\n";
    assert_eq!(verdicts("n.md", text, &[]), "4 ok; 6 ok; 16 wrong@18; 21 ok");
    assert_eq!(
        verdicts("n.md", "Not ~~`I a → b`~~ or <del>`I a → c`</del>, but $`I\\,a \\to a`$.", &[]),
        "1 ok"
    );
}

#[test]
fn a_file_with_nothing_but_a_sequence_is_no_document() {
    let plain = "\\begin{align*} (\\lambda x.x)\\,t &\\to u \\end{align*}";
    check("s.tex", plain, &[]).says(1, "mismatch: s.tex, line 1: no step");
    assert_eq!(verdicts("s.tex", "Clearly $(\\lambda x.x)\\,a \\to a$", &[]), "1 ok");
}

#[test]
fn macros_come_only_from_the_documents_own_folder() {
    let home = Home::new();
    std::fs::create_dir_all(home.path("work/parts")).unwrap();
    home.write("outside.tex", r"\def\out{\to}");
    home.write("work/own.sty", r"\def\pkg{\to} \input{parts/more}");
    home.write("work/parts/more.tex", r"\def\sub{\to} \usepackage{own}");
    let outside = home.path("outside").display().to_string().replace('\\', "/");
    let uses =
        ["pkg", "sub", "out"].map(|arrow| format!("$(\\lambda x.x)a \\{arrow} a$\n")).concat();
    let text = format!(
        "\\usepackage{{amsmath,own}}\\input{{../outside}}\\input{{{outside}}}\\input{{absent}}\n{uses}"
    );
    home.write("work/d.tex", &text);
    let reply = home.run(&["check", "work/d.tex", "--skipped"]);
    reply.says(0, "2 hold");
    reply.says(0, "../outside is not read");
    reply.says(0, "`\\out` has no meaning");
    home.run(&["check", "work/d.tex", "--load", "outside.tex"]).says(0, "3 hold");
    home.run(&["export", "work/d.tex", "--line", "2", "-o", "work/parts/more.tex"])
        .says(2, "input");
}

#[test]
fn a_macro_may_write_a_whole_formula_or_never_end() {
    all_give(&[
        ("\\newcommand\\red[2]{$#1 \\to #2$}\n\\red{(\\lambda x.x)a}{b}", "3 wrong@3"),
        (
            "\\def\\be{\\begin{equation}}\\def\\ee{\\end{equation}}\n\\be (\\lambda x.x)a \\to a \\ee $b$",
            "3 ok",
        ),
        (
            "\\newenvironment{steps}{\\[}{\\]}\n\\begin{steps} (\\lambda x.x)a \\to a \\end{steps}",
            "3 ok",
        ),
        ("\\def\\a{\\a\\a} $\\a \\to a$\n$(\\lambda x.x)a \\to a$", "2 skipped; 3 ok"),
        (
            "\\def\\a#1{\\a{#1#1}} $\\a x \\to a$\n\n$(\\lambda x.x)a \\to a",
            "2 skipped; 4 skipped; 4 ok",
        ),
    ]);
}

#[test]
fn a_claim_is_saved_and_exported_by_its_line() {
    let home = Home::new();
    home.write("r.tex", REPORT);
    home.run(&["check", "r.tex", "--save", "s.json"])
        .says(2, "name it with --line; its claims start on lines 9, 15, 22, 30");
    home.run(&["check", "r.tex", "--line", "11", "--save", "s.json"]).says(0, "1 holds");
    home.run(&["replay", "--check", "s.json"]).says(0, "2 steps");
    home.run(&["export", "r.tex", "--line", "15"]).says(0, "h (h z)");
    home.run(&["export", "r.tex", "--line", "22"]).says(1, "line 24");
    home.run(&["export", "r.tex", "--line", "30"]).says(1, "--loose accepts that");
    home.run(&["export", "r.tex", "--line", "33"]).says(2, "is skipped");
    home.run(&["export", "r.tex", "--line", "1"]).says(2, "no claim on line 1");
}

#[test]
fn other_commands_load_an_authors_macros() {
    let home = Home::new();
    home.write("r.tex", REPORT);
    let term = r"(\abs{x}{x\,x})\,(\ident)";
    home.run(&["eval", "--load", "r.tex", "-e", term]).says(0, "λw.w");
    home.run(&["run", "--load", "r.tex", "-e", term, "--save", "s.json"]).says(0, "normal form");
    home.run(&["replay", "--check", "s.json"]).says(0, "ok");
}
