//! The notations of other tools: read, refused by name, or noted.

use super::{fails, plain, reads, terms};
use crate::testing::term;

#[test]
fn other_notations_are_named() {
    for (text, column, what, form) in [
        ("((lambda (p) (p p)) (lambda (q) q))", 3, "Scheme", "`((λp.(p p)) (λq.q))`"),
        ("(define (id x) x)", 2, "Scheme", "="),
        ("(λ 1 1) (λ 1 1)", 2, "de Bruijn", "`(λa.a a) (λa.a a)`"),
        ("λ.λ.1 (λ.0 2)", 1, "de Bruijn", "`λa.λb.a (λc.c a)`"),
        ("0010", 1, "binary lambda calculus", "`λa.a`"),
        ("01 0010 0000110", 1, "binary lambda calculus", "`(λa.a) (λa.λb.a)`"),
        ("def same = λp.p\nsame q", 1, "`def` is no keyword", "`same = …`"),
        ("const k = λp.p", 1, "`const` is no keyword", "`k = …`"),
        ("λp.if p then a else b", 4, "`if … then … else`", "IF"),
        ("λp.λp.p#1", 7, "an index", "a name of its own"),
        ("(f => (x, y) => f(x))(g)", 2, "JavaScript", "`(λf.λx y.f(x))(g)`"),
        ("lambda f: lambda x: f(x)", 1, "Python", "`λf.λx.f(x)`"),
        ("{λp.p} q", 1, "braces", "`(λp.p) q`"),
        ("(λp.p) q = q", 10, "between two terms", "lambdar check"),
        ("x y -> x", 5, "no step", "λx.t"),
    ] {
        fails(text, (1, column), what);
        fails(text, (1, column), form);
    }
    reads("const x y = x\nconst", "λx.λy.x", "");
    reads("λif then else.if then else", "λa.λb.λc.a b c", "");
    reads(r"\0\1.1 0", "λa.λb.b a", "");
    reads("S K K = I\nS", "λa.λb.λx.x", "defines `S` anew");
}

#[test]
fn near_relatives_of_other_notations_are_named_too() {
    fails("Let same p = p\nsame a", (1, 1), "write `same p = …`");
    fails("IF TRUE THEN a ELSE b", (1, 1), "if … then");
    fails("same =def λp.p", (1, 6), "labelled");
    fails("(fn x => x) a", (1, 2), "Standard ML");
    fails("(let ((x a)) x)", (1, 2), "Scheme");
    reads("(p q)[a/p][b/q]", "(p q)[a/p][b/q]", "write `[p/a]`");
    reads("let f = g; g = w in f", "(λf.(λh.f) w) g", "further up it is a free variable");
}

#[test]
fn the_punctuation_of_other_tools_is_named() {
    for (text, place, what) in [
        ("p (f $ g x) (h $ k y)", (1, 6), "Haskell's operator `$`"),
        ("f $ g x", (1, 3), "`f (g x)`"),
        ("f$g$x", (1, 2), "Haskell's"),
        ("p (f $g x) (h $k y)", (1, 6), "Haskell's"),
        ("K ≠ I", (1, 3), "operator `≠`"),
        ("eval t I y =b> y", (1, 12), "`eval name :`"),
        (r"\lambda x.p (f $ x) (h $ x)", (1, 16), "Haskell's"),
        (":import std/Logic\nx", (1, 1), "--load FILE"),
        (":set strategy lazy", (1, 1), "command `:set`"),
        ("a!=b", (1, 2), "operator `!=`"),
        ("a == b", (1, 3), "operator `==`"),
        ("/* the identity */ I", (1, 1), "comment that starts with `/*`"),
        ("(* the identity *) I", (1, 1), "comment that starts with `(*`"),
        ("x[x//I] // the identity", (1, 9), "comment that starts with `//`"),
        ("I % the identity", (1, 3), "comment that starts with `%`"),
        ("1. I a\n2. -> a", (1, 1), "number of a line"),
        ("I a\n 2) -> a", (2, 2), "number of a line"),
        ("a) I a", (1, 1), "number of a line"),
        ("12: I a", (1, 1), "number of a line"),
    ] {
        fails(text, place, what);
    }
    reads("(f\n a) b", "f a b", "");
    reads("$ a $", "a", "");
}

#[test]
fn what_means_something_else_elsewhere_gets_a_note() {
    reads("twice = λf x.f (f x) ; apply it twice", "apply it 2", "a comment starts with `--`");
    reads("id = λx.x; id foo", "(λx.x) foo", "");
    reads("0 = λz s.z\nf 0 1", "f (λz s.z) 1", "line 2: `1` is still a Church numeral");
    reads("0 = λs z.z\nf 0 1", "f 0 1", "");
    reads("[[1 (1 0)]]", "λc n.c (λc n.c (1 (1 0)) n) n", "de Bruijn brackets");
    reads("f [0] [[0, 1]] [[7]]", "f [0] [[0, 1]] [[7]]", "");
    reads("(1) f a", "1 f a", "numbers the line");
    reads("(b) f a", "b f a", "numbers the line");
}

#[test]
fn elsa_has_no_layout_no_order_and_no_prelude() {
    let text = "eval first : k# I\nx' =*> I let k# = \\a b ->\nid a conf second:id {- -} K\nlet id = \\x -> x";
    assert_eq!(terms(text), [plain("(λa b.(λx.x) a) I x'"), plain("(λx.x) K")]);
    assert_eq!(terms("eval e : \\x# -> x#")[0].to_string(), "λx♯.x♯");
    assert_eq!(term("λx♯.x♯"), term("I"));
    reads("let f = SUCC\neval e : f", "SUCC", "line 1: `SUCC` is not defined");
    reads("# eval this : no\neval x := x\neval", "λx.x", "");
    for (text, place, cause) in [
        ("let f = \\x -> g x\nlet g = f\neval e : f", (2, 9), "Elsa has no recursion"),
        ("let f = a\nlet f = b\neval e : f", (2, 5), "defined already, on line 1"),
        ("eval e : f 2", (1, 12), "no numerals"),
        ("eval e : a <b:w= a", (1, 12), "no arrow of Elsa"),
        ("eval e : a =q> a", (1, 12), "no arrow of Elsa"),
        ("eval e : a = a", (1, 12), "this `=` is no arrow"),
        ("eval e : \\x x =b> a", (1, 10), "no `->`"),
        ("eval e : (a =b> a", (1, 10), "unclosed"),
        ("eval e : a =b> eval f : a", (1, 16), "expected a term"),
        ("eval e : \\x -> =b> a", (1, 16), "found `=b>`"),
        ("id = \\x -> x\neval e : id", (1, 1), "expected `let`"),
        ("eval e : x[x/a]", (1, 11), "only names"),
    ] {
        fails(text, place, cause);
    }
}

#[test]
fn a_line_that_starts_with_a_semicolon_is_a_comment_outside_a_let() {
    for comment in ["; SUCC 1 = 2", "  ;; SUCC 1 = 2", "; costs $1 or $2, in {- all", "; let x = y"]
    {
        for before in ["", "k = K\n", "let k = K\n"] {
            assert_eq!(terms(&format!("{before}{comment}\nSUCC 6")), [term("SUCC 6")], "{comment}");
        }
    }
    reads("; the identity\n$\\lambda x.x$", "λx.x", "");
    reads("let k = a\n; b = 1\nlet b = c in b k", "(λb.b a) c", "");
    for text in [
        "let a = p\n  ; b = q\n  in a b",
        "let a = p\n; prose\n; b = q in a b",
        "let a = p\n;\nb = q\n; in a b",
    ] {
        reads(text, "(λa.(λb.a b) q) p", "");
    }
    assert_eq!(terms("a ; b").len(), 2);
}

#[test]
fn square_brackets_that_may_only_group_get_a_note() {
    let listed = "(λc n.c (λp.p p) n) q";
    reads("[λp.p p] q", listed, "read `[λp.p p]` as a list of one item");
    reads("e = []\n[λp.p p] q", listed, "as a list of one item");
    reads("f [g a] [a, b] [a]", "f [g a] [a, b] [a]", "");
    reads(r"[\lambda p.p\,p]\,q", "(λp.p p) q", "as `( )`");
    reads(
        r"\big[\lambda x, y.x\big]\big[\lambda z.z\big]\,[a][x/b]",
        "(λx y.x) (λz.z) a[x/b]",
        "as `( )`",
    );
    reads(r"f\,[g\,a]\,[a, b]", "f [g a] [a, b]", "");
    fails("x[x a]", (1, 5), "expected `/`");
}

#[test]
fn the_definitions_and_imports_of_other_tools_are_named() {
    for (text, column, what) in [
        ("import lib", 1, "--load FILE"),
        ("include \"lib.lam\"", 1, "command `include`"),
        ("name : \\x.x", 6, "definition, with `:`"),
        ("name ::= \\x.x", 6, "write `name = …`"),
        ("name <- \\x.x", 6, "with `<-`"),
        ("'True' = \\x y.x", 1, "write `True = …`"),
        ("\"True\" := \\x y.x", 1, "marks around its name"),
        ("$true = \\x y.x", 1, "write `true = …`"),
    ] {
        fails(&format!("I\n{text}"), (2, column), what);
    }
    reads("open lib", "open lib", "--load FILE");
    reads("import x = x\nimport a", "(λx.x) a", "");
    reads("f import", "f import", "");
}

#[test]
fn a_lambda_may_have_a_dot_after_each_variable() {
    reads(r"(\p.q.p) a b", "(λp.λq.p) a b", "");
    reads("λf. g. x. f (g x)", "λf g x.f (g x)", "");
    reads("λp.qr.p(qr)r", "λp q r.p (q r) r", "as single letters");
    fails("λx.x. y", (1, 5), "unexpected `.`");
    fails("λx.y.\nz", (1, 5), "unexpected `.`");
    fails("λf.f x.x", (1, 7), "unexpected `.`");
}

#[test]
fn a_repeated_letter_may_be_two_variables() {
    for text in ["λaa.aa", "λxyx.xyx", "λxxx.xxx"] {
        reads(text, "λx.x", "is one variable");
    }
    reads("λacc.acc", "λx.x", "");
}

#[test]
fn the_arguments_of_an_environment_are_no_part_of_the_term() {
    for (name, arguments) in [
        ("alignedat", "{1}"),
        ("alignedat", "[t]{2}"),
        ("aligned", "[t]"),
        ("array", "[b]{r@{}l}"),
        ("xalignat*", " {2}"),
        ("IEEEeqnarray", "{rCl}"),
        ("tabularx", r"{\linewidth}{l}"),
        ("example", "[Identity]"),
    ] {
        reads(&format!(r"\begin{{{name}}}{arguments} f\,a \end{{{name}}}"), "f a", "");
    }
    reads(r"\begin{equation}{f}\,a\end{equation}", "f a", "");
    fails(r"\begin{mine}{1} f\,a \end{mine}", (1, 13), "may be its argument");
}

#[test]
fn a_command_in_a_cut_is_no_variable() {
    for text in [
        r"x[x\shortleftarrow λy.y]",
        r"x[x \mapsfrom \y.y]",
        r"$x[x\longleftarrow I]$",
        r"$x[x\I]$",
    ] {
        reads(text, "x[x/λy.y]", "");
    }
    reads(r"x[x\shortleftarrow y]", "x[x/y]", "");
    reads(r"$x[x\long]$", "x[x/long]", "");
    fails(r"$x[x\subst y]$", (1, 5), r"`\subst` has no meaning");
    fails(r"x[x\leftharpoonup y]", (1, 4), "has no meaning");
    reads(r"\arrow.arrow", "λx.x", "");
}
