//! `check` on homework as students and course notes write it.

use crate::support::{Home, Reply};

fn check(text: &str) -> Reply {
    check_with(&[], text)
}

fn check_with(flags: &[&str], text: &str) -> Reply {
    Home::new().pipe(&[&["check", "-"], flags].concat(), text)
}

#[test]
fn a_sequence_may_open_with_an_equation() {
    for text in [
        "K a b = (λx y.x) a b\n->β (λy.a) b\n->β a",
        "K a b = (λx y.x) a b = (λp q.p) a b → (λq.a) b → a",
        "(λx y.x) a b = K a b → (λy.a) b → a",
        "K a b\n  = (λx y.x) a b\n  -> (λy.a) b\n  -> a",
        "two = λf x.f (f x)\nM = K a two\n-> (λy.a) two\n-> a",
        "I a -> a\n\nF = K\nM := I (F a)\n-> F a",
        r"\begin{align*} K\,a\,b &= (\lambda x y.x)\,a\,b \\ &\to_\beta (\lambda y.a)\,b \\ &\to_\beta a \end{align*}",
    ] {
        check(text).says(0, "ok: 2 steps");
    }
    check("I a -> a\nK a b = b").says(0, "line 2 gives `K` a new meaning, and is not checked");
    check("Y g =β g (Y g)").says(2, "a reduction is written `->*`");
    check("K a b = (λx y.y) a b\n->* b").says(1, "line 1: this is not the same term");
    check("K a b\n  = (λx y.x) a b\n  = a").says(1, "line 3: this is not the same term");
    let evaluated = |text| Home::new().pipe(&["eval", "-"], text);
    assert_eq!(evaluated("K a b\n  = (λx y.x) a b\n  = a").out.matches("a\n-- normal").count(), 3);
    evaluated("K a b\n  = b\nK").says(0, "defines `K` anew");
}

#[test]
fn a_remark_in_a_column_of_its_own_is_skipped() {
    let aligned = |remark: &str| {
        check(&format!(
            r"\begin{{align*}} & (\lambda x.x)\,(I\,a) \\ &\to_\beta I\,a {remark} \\ &\to_\beta a \end{{align*}}"
        ))
    };
    for remark in [
        "&& [x := a]",
        "&& x := a",
        "&& x = a",
        r"&& x \mapsto a",
        r"&& I \equiv \lambda x.x",
        r"&& x \notin FV(a)",
        r"&& \{x \mapsto a\}",
        r"&& \beta",
        r"& \text{by definition}",
        r"\quad x \notin FV(a)",
    ] {
        aligned(remark).says(0, "ok: 2 steps");
    }
    aligned(r"&& \to_\beta b").says(1, "no beta step");
    check(r"\begin{alignat*}{2} I\,a &\to_\beta&& (b) \end{alignat*}").says(1, "no beta step");
}

#[test]
fn any_beta_reduction_is_found_by_standardisation() {
    let factorial = "F = λf n.ISZERO n 1 (MUL n (f (PRED n)))\n";
    for arrow in ["↠β", "->beta*", "->*", "↠βη", "->beta+"] {
        check(&format!("{factorial}Y F 1 {arrow} 1")).says(0, "ok");
        // No strategy passes through this term.
        let half = "(λx.F (x x))";
        check(&format!("{factorial}w Ω (Y F 2) (Y F) {arrow} w Ω 2 (F ({half} {half}))"))
            .says(0, "ok");
    }
    check(&format!("{factorial}w (Y F) (Y F 2) ↠β w (Y F) 3")).says(1, "no beta reduction reaches");
}

#[test]
fn a_count_on_an_arrow_is_checked() {
    for arrow in [
        "->^2",
        "->^{2}",
        "→²",
        "->beta^2",
        "→β²",
        "->^2_beta",
        r"\to_\beta^{2}",
        "->normal^2",
        "->^n",
    ] {
        check(&format!("I (I a) {arrow} a")).says(0, "ok");
    }
    check("I a ->^2 a ->^0 a").says(0, "ok: 2 steps");
    check("Δ (I a) ->beta^2 a a\n\nΔ (I a) ->beta^3 a a").says(0, "ok: 5 steps");
    check("Ω ->beta^1000 Ω").says(0, "ok: 1,000 steps");
    for wrong in [
        "I a ->^{7} a",
        "I a ->beta^2 a",
        "I (I a) ->normal^3 a",
        "I a ->^0 a",
        "I a ->^99999999999999999999 a",
    ] {
        check(wrong).says(1, "reduction of exactly");
    }
}

#[test]
fn a_sequence_that_holds_only_as_letters_is_read_so() {
    for text in [
        r"$(\lambda g.\lambda y.g\,y)\,h \to_\beta \lambda y.hy$",
        "Ia →β a",
        "Ia\n→β a",
        "Kab = (λxy.x)ab →β (λy.a)b →β a",
        "(λxy.xy)ab →β (λy.ay)b →β ab",
    ] {
        let reply = check(text);
        reply.says(0, "single letters");
        assert!(!reply.err.contains("read names as words"), "{reply:?}");
    }
    check("(λxy.xy)ab\n→β (λy.ay)b\n→β ba").says(1, "line 3");
    check_with(&["--names", "words"], "(λg y.g y) h →β λy.hy").says(1, "no beta step");
    assert_eq!(check("(λab.ab) cd →β cd").out, "ok: 1 step\n");
    let home = Home::new();
    home.write("twice.lam", "twice step start = step (step start)");
    home.run(&["check", "--load", "twice.lam", "-e", "twice g a ↠β g(ga)", "--save", "s.json"])
        .says(0, "single letters");
    home.run(&["replay", "s.json", "--check", "--json"]).says(0, "g (g a)");
}

#[test]
fn strict_marking_keeps_the_meaning_of_given_names() {
    let strict = |text| check_with(&["--strict", "-s", "normal"], text);
    strict("3 = 2\nI 2 -> 3").says(1, "line 1: this gives `3` a new meaning");
    strict("2 = λs z.s (s z)\nI 2 -> 2").says(0, "ok: 1 step\n");
    strict("TRUE = FALSE\nI FALSE -> TRUE").says(0, "line 1 gives `TRUE` a new meaning");
    strict("I a ->^7 a").says(1, "the count on this arrow is wrong");
    check("3 = 2\nI 2 -> 3").says(0, "defines `3` anew");
    let home = Home::new();
    home.write("given.lam", "goal = a");
    home.run(&[
        "check",
        "--strict",
        "-s",
        "normal",
        "--load",
        "given.lam",
        "-e",
        "goal = b\nI b -> goal",
    ])
    .says(1, "`goal` a new meaning");
}

#[test]
fn a_step_that_is_not_the_papers_gets_a_remark() {
    let step = "x[x/λy.w y] ->spl x[x//λy.w y]";
    check(step).says(0, "ok: 1 step; line 1 holds by skeletal's spl");
    assert_eq!(check_with(&["-s", "skeletal"], step).out, "ok: 1 step\n");
    assert_eq!(check("x[x/λy.w y] ->spl x[x//λy.z y][z/w]").out, "ok: 1 step\n");
    check("x[x/I] -> I[x/I]").says(0, "a rule of");
    check("x[x/a][y/b][z/c] ->^2 a").says(0, "line 1 holds by unfold");
    check("x[x/a][y/b] -> a").says(0, "line 1 holds by unfold");
    for by_the_paper in ["λy.x[x/a] -> λy.a", "x[x/a][y/b] ->unfold a", "x[x/a][y/b] ->* a"] {
        assert!(!check(by_the_paper).out.contains("holds by"), "{by_the_paper}");
    }
}

#[test]
fn lsc_calls_its_linear_step_ls() {
    let (step, lsc) = ("(x x)[x/I] →ls (I x)[x/I]", ["-s", "lsc"]);
    assert_eq!(check_with(&lsc, step).out, "ok: 1 step\n");
    assert_eq!(check_with(&["--strict", "-s", "lsc"], step).out, "ok: 1 step\n");
    Home::new().run(&["export", "-s", "lsc", "-e", step]).says(0, "->linear");
    check(step).says(1, "no ls step");
    for label in ["ls", "gc", "abs", "dist"] {
        let offered = check_with(&lsc, &format!("(x x)[x/I] →{label} x")).out;
        assert!(offered.contains("->linear (I x)[x/I]") && !offered.contains("->spl"), "{offered}");
    }
}

#[test]
fn a_name_that_is_not_defined_is_called_so() {
    let reply = check("I K -> K = yes");
    reply.says(1, "`yes` is not defined");
    assert_eq!(reply.out.matches('K').count(), 1, "{reply:?}");
    check("I K -> T").says(1, "`T` is not defined");
    check("I K ->* yes").says(1, "`yes` is not defined");
    assert!(!check("I yes -> yes yes").out.contains("not defined"));
}

#[test]
fn strict_marking_lists_what_it_would_accept_in_the_students_words() {
    let text = "twice = λf x.f (f x)\nI (twice K)\n-> mine[mine/twice K]\n-> wrong";
    assert_eq!(
        check_with(&["--strict"], text).out.split_once("The possible steps are\n").unwrap().1,
        "  mine[mine/twice K]\n  ->dB mine[mine/(λx.f (f x))[f/K]]\n"
    );
    let possible = |strategy, text| {
        check_with(&["--strict", "--json", "-s", strategy], text).json()["possible"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(possible("beta", "w (I (I a)) (K b) (I (I a)) -> w"), 3);
    assert_eq!(possible("normal", "I (I (K a)) ->app w"), 1);
    assert_eq!(possible("flneed", "λx.I x -> w"), 0);
}

#[test]
fn up_to_cuts_a_line_may_reorder_cuts_and_drop_unused_ones() {
    let loosely = |text| check_with(&["--up-to-cuts"], text);
    for text in [
        "(x x)[x/a b] ->app (p q (p q))[q/b][p/a]",
        "K a b ->dB (λy.x)[x/a] b ->dB x[x/a] ->var a",
        "I (I a) ->flneed* x[x/y[y/a]] = x[x/y[y/a]]",
        "(λf.f a) I ->flneed* x[x/a]",
        "(x y)[x/a][y/b][z/c] = (x y)[y/b][x/a]",
    ] {
        loosely(text).says(0, "ok");
    }
    loosely("(x x)[x/a b] ->app (p q (p q))[p/b][q/a]").says(1, "no app step");
    loosely("I a ->dB x[x/a][y/b]").says(1, "no dB step");
    let home = Home::new();
    home.run(&[
        "check",
        "--up-to-cuts",
        "--save",
        "s.json",
        "-e",
        "K a b ->dB (λy.x)[x/a] b ->dB x[x/a] ->var a",
    ])
    .says(0, "ok: 3 steps");
    home.run(&["replay", "s.json", "--check", "--json"]).says(0, "a[y/b]");
}

#[test]
fn a_hint_says_which_mistake_it_is() {
    for (text, hint) in [
        ("(x x)[x/a b] ->app (p q (p q))[q/b][p/a]", "right but for the order of its cuts"),
        ("(λy.a) b ->dB a", "an unused cut that it drops: dB gives `a[y/b]`"),
        ("(λf.f a) I ->flneed* x[x/a]", "an unused cut that it drops"),
        ("K a b -> a", "two steps: beta gives `(λy.a) b`, and then beta"),
        ("I (I a) ->dB x[x/y[y/a]]", "two steps: dB gives"),
        ("I (I (I (I a))) ->beta a", "The first of 4 is beta"),
        (
            "(λx.λy.x) y ->beta λy.y",
            "y is captured by another binder of that name. Rename the binder: beta gives `λy'.y`",
        ),
        ("(x y)[x/a b] ->app (y z y)[y/a][z/b]", "y is captured"),
        ("λx.λy.x = λx.λx.x", "x is captured"),
        ("(λx.f x x) (a b) -> f a b (a b)", "the brackets are not: beta gives `f (a b) (a b)`"),
        ("(λx.x b) (λy.y) ->beta λy.y b", "the brackets are not"),
        ("(λx.x x) a ->dB x x[x/a]", "the brackets are not"),
        ("x[x/λy.w w y] ->spl x[x//λy.p q y][p/w][q/w]", "wrong MFEs: `λy.w w y` has only `w w`"),
        ("x[x/λy.w y] ->spl x[x//λy.z][z/w y]", "wrong MFEs"),
        (
            "(λx.f x (g x)) a -> f a (g b)",
            "nearest step is beta, which gives `a` where this line has `b`",
        ),
        ("(x c)[x/λy.w y] ->spl (x d)[x//λy.z y][z/w]", "`c` where this line has `d`"),
        ("f a b = f a c = f a c", "before has `b` where this line has `c`"),
        ("I a -> I a", "no step has been taken"),
        ("I a\n= a", "needs the arrow of a step"),
        ("I a ->^7 a", "the count is not: a reduction of 1 step"),
        ("(λx.λx.x) a ->beta λx.a", "gives `x` where this line has `a`"),
        ("λx.λy.x = λx.λy.y", "`x` where this line has `y`"),
        ("I a -> a (beta)", "without the argument `beta`"),
        ("Δ a ->beta (x x)[x:=a]", "Write the substitution out"),
        ("x[x/a b] ->app (y z)[y/b][z/a] c", "nearest step is app"),
        ("eval e : (\\x -> x x) (\\x -> x x) =~> a", "no normal form"),
        ("ADD 2 2 ->* 5", "The normal form of the line before is"),
    ] {
        let reply = check_with(&["--json"], text).json();
        assert!(
            reply["hint"].as_str().is_some_and(|given| given.contains(hint)),
            "{text}: {reply}"
        );
        check(text).says(1, hint);
    }
    check_with(&["--strict"], "x[x/λy.w y] -> x[x//λy.w y]").says(1, "wrong MFEs");
    for text in ["I a ->app x[x/a]", "I a →η a"] {
        assert!(check_with(&["--json"], text).json()["hint"].is_null());
    }
    assert!(!check("I a ->^7 a").out.contains("but beta does"));
    assert!(check("I a ->beta b").out.ends_with("  I a\n  ->beta a\n"));
    check_with(&["-s", "lsc"], "(x x)[x/y z] -> x").says(1, "->linear (y z x)[x/y z]");
}

#[test]
fn names_with_marks_come_back_from_every_export() {
    let home = Home::new();
    home.run(&[
        "run",
        "-e",
        "(λis-zero? church-2.is-zero? church-2 set!) (x-y z?)",
        "-s",
        "R",
        "--save",
        "s.json",
    ])
    .says(0, "normal form");
    let ending = home.run(&["replay", "s.json", "--check", "--json"]).json()["term"].clone();
    for format in ["text", "latex"] {
        home.pipe(
            &["check", "-", "--save", "back.json"],
            home.run(&["export", "s.json", "--format", format]).out,
        )
        .says(0, "ok");
        assert_eq!(home.run(&["replay", "back.json", "--check", "--json"]).json()["term"], ending);
    }
}

#[test]
fn what_is_written_as_in_print_is_not_saved_by_a_reading_as_words() {
    for wrong in ["(λx.xy)z →β xy", "(λxy.xy)z →β z", "(λxy.xy)ab →β ab"] {
        check(wrong).says(1, "no beta step");
        check_with(&["--names", "words"], wrong).says(0, "ok");
    }
    let marked = |text| {
        check_with(&["--from", "(λx.xy)z", "--strict", "--complete", "-s", "normal"], text).code
    };
    assert_eq!(["(λx.xy)z →β zy", "(λx.x y) z →β z y", "(λx.xy)z →β xy"].map(marked), [0, 0, 1]);
}

#[test]
fn a_wrong_step_on_a_deep_term_gets_a_verdict() {
    let nested =
        |depth: usize, leaf: &str| format!("{}{leaf}{}", "I (".repeat(depth), ")".repeat(depth));
    check_with(&["--json"], &format!("{} ->beta b", nested(20_000, "a"))).says(1, "no beta step");
    let nearly = format!("{} ->beta {}", nested(20_000, "a"), nested(19_999, "b"));
    check_with(&["--max-steps", "100000"], &nearly).says(3, "ran out of fuel");
}

#[test]
fn only_some_superscripts_count_steps() {
    let two_steps = |above: &str| check(&format!(r"K\,a\,b \to^{{{above}}} a"));
    for count in ["*", "+", r"\ast", "2", "i", "j", "k", "m", "n", r"\beta*"] {
        assert_eq!(two_steps(count).code, 0, "{count}");
    }
    for label in [
        r"\textsc{s}",
        r"\textsc{n}",
        r"\mathrm k",
        "s",
        "y",
        "N",
        "n-1",
        "2n",
        r"2 \times",
        "=",
        r"\beta",
    ] {
        two_steps(label).says(1, "This is two steps");
    }
    for (arrow, code) in [("->^s", 1), ("->^S", 1), ("→ʸ", 1), ("->^n", 0), ("→βⁿ", 0)] {
        assert_eq!(check(&format!("K a b {arrow} a")).code, code, "{arrow}");
    }
}

#[test]
fn a_superscript_that_is_no_count_is_a_label() {
    assert_eq!(check(r"I\,a \to^{\textsc{db}} x[x/a]").out, "ok: 1 step\n");
    assert_eq!(check("I a ->^R x[x/a]").out, "ok: 1 step\n");
    assert_eq!(check(r"I\,a \to_{name}^{\textsc{db}} x[x/a]").out, "ok: 1 step\n");
    check(r"x[x/a] \to^{\textsc{s}} a").says(0, "line 1 has the label `s`, which lambdar does not");
    for wrong in
        [r"\to^{\textsc{db}}", r"\to_{R}^{dB}", r"\xrightarrow[dB]{}", r"\xrightarrow[R]{dB}"]
    {
        check(&format!("x[x/a] {wrong} a")).says(1, "no dB step gives this term");
    }
}

#[test]
fn all_that_stands_over_an_arrow_stays_with_it() {
    check(r"I\,(n\,a) \to^{1n} a").says(1, "mismatch");
    check(r"I\,a \to^{2}^{3} a").says(2, "a second superscript");
    for arrow in
        [r"\xrightarrow{2}", r"\xrightarrow{n}", r"\overset{2}{\to}", r"\xrightarrow{\beta}^2"]
    {
        check(&format!(r"I\,(I\,a) {arrow} a")).says(0, "ok: ");
    }
    check(r"I\,a \xrightarrow{s} a").says(0, "has the label `s`");
}

#[test]
fn a_rule_and_a_count_over_an_arrow_are_both_checked() {
    for arrow in [
        r"\xrightarrow{\beta^*}",
        r"\to^{\beta^*}",
        r"\xrightarrow{\beta^{2}}",
        r"\overset{*}{\to_\beta}",
    ] {
        assert_eq!(check(&format!("K a b {arrow} a")).out, "ok: 2 steps\n", "{arrow}");
    }
    for arrow in [
        r"\xrightarrow{\eta^*}",
        r"\to^{\eta^*}",
        r"\xrightarrow{\beta^2}",
        r"\stackrel{+}{\to_{\eta}}",
    ] {
        check(&format!("I a {arrow} a")).says(1, "mismatch");
    }
    assert_eq!(check(r"I a \xrightarrow{\quad} a").out, "ok: 1 step\n");
    check(r"K a b \to^{2n} a").says(1, "The `2n` over the arrow is a label");
}

#[test]
fn a_letter_that_counts_where_it_might_be_a_focus_is_remarked_on() {
    for line in ["->app^k λn.(p q)[p/n][q/a]", "->^n λn.(n q)[q/a]"] {
        check(&format!("λn.z[z/n a] {line}")).says(0, "as a number of steps, and not as the focus");
    }
    assert_eq!(check("λn.z[z/n a] ->app^n λn.(p q)[p/n][q/a]").out, "ok: 1 step\n");
}

#[test]
fn the_focus_of_a_small_step_is_checked() {
    // The paper's example of small steps, in section 4.2.
    let split = |foci: [&str; 6]| {
        let terms = [
            ("dist", "λy.x[x//λz.w[w/y t z]]"),
            ("app", "λy.x[x//λz.(w1 w2)[w1/y t][w2/z]]"),
            ("var", "λy.x[x//λz.(w1 z)[w1/y t]]"),
            ("abs", "λy.(λz.w1 z)[w1/y t]"),
            ("app", "λy.(λz.x1 x2 z)[x1/y][x2/t]"),
            ("var", "λy.(λz.y x2 z)[x2/t]"),
        ];
        let line = |((rule, term), focus)| format!("\n->{rule}^{focus} {term}");
        let lines: String = terms.into_iter().zip(foci).map(line).collect();
        check(&format!("λy.x[x/λz.y t z]{lines}"))
    };
    assert_eq!(split(["y", "z", "z", "y", "y", "y"]).out, "ok: 6 steps\n");
    split(["y", "y", "z", "y", "y", "y"]).says(1, "line 3: the term is right, but the focus of");
    split(["y", "z", "z", "q", "y", "y"]).says(1, "is y, not q");
    check("λy.(a b)[a/w w][b/y] ->app^y λy.(p q b)[p/w][q/w][b/y]").says(1, "no st step");
    check(r"\lambda n.z[z/w\,n] \to^n \lambda n.(a\,b)[a/w][b/n]").says(0, "ok: 1 step\n");
    check(r"\lambda y.z[z/\lambda n.y] \to^n \lambda y.z[z//\lambda n.v[v/y]]").says(1, "y, not n");
    check("λy.z[z/w y] ->st^n λy.(a y)[a/w]").says(0, "ok: 2 steps");
}

#[test]
fn square_brackets_group_if_that_is_what_holds() {
    for text in ["[λp.p p] q -> q q", "[λp.p][λq.q] -> λq.q", r"[\lambda p.pp]q \to qq"] {
        let reply = check(text);
        assert!(reply.out == "ok: 1 step\n" && reply.err.contains("as `( )`"), "{reply:?}");
    }
    for text in ["HEAD [I a] ->* a", r"\mathit{HEAD}\,[I\,a] \to^* a"] {
        check(text).says(0, "as a list of one item");
    }
    check("[λp.p p] q -> q").says(1, "->beta q q");
    let home = Home::new();
    let text = "twin = [λp.p p]\ntwin q -> q q";
    home.run(&["check", "--from", "[λp.p p] q", "-e", text, "--save", "s.json"]).says(0, "ok");
    home.run(&["calls", "s.json"]).says(0, "twin q");
}

#[test]
fn a_symbol_of_latex_is_neither_a_variable_nor_a_binder() {
    for text in [r"x[x\mid y]", r"x \oplus y"] {
        Home::new().run(&["eval", "-e", text]).says(2, "has no meaning in a term");
    }
    Home::new().run(&["eval", "-e", r"(\mid cap -> mid) a b"]).says(0, "a\n");
}

#[test]
fn any_other_word_that_stands_like_an_operator_gets_a_note() {
    let notes = |text| Home::new().run(&["eval", "-e", text]).err;
    for text in [r"x[x\vert y]", r"x \sqcup y", r"(I a) \boxplus b"] {
        assert!(notes(text).contains("is not read as LaTeX"), "{text}");
    }
    for text in [
        r"\nil \cons nil",
        r"K \one one",
        r"m \next \acc acc",
        r"x[x\SUCC 1]",
        r"K \one two -> two",
    ] {
        assert!(!notes(text).contains("LaTeX"), "{text}");
    }
}
