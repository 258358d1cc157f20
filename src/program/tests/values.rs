//! How values and answers are read and written.

use super::*;

#[test]
fn values_are_read_by_origin() {
    let own = format!(
        "{SCOTT}Tip t f = t\nFork l v r t f = f l v r\nnone n j = n\njust x n j = j x\nfrom n = cons n (from (SUCC n))\n"
    );
    for (term, value) in [
        ("PAIR TRUE (PAIR FALSE TRUE)", "(TRUE, (FALSE, TRUE))"),
        ("PAIR 3 (ISZERO 3)", "(3, FALSE)"),
        ("[TRUE, 0, [], nil]", "[TRUE, 0, [], nil]"),
        ("PRED 1", "0"),
        ("TAIL [1]", "[]"),
        ("Fork Tip 1 (Fork Tip 2 Tip)", "Fork Tip 1 (Fork Tip 2 Tip)"),
        ("succ (succ zero)", "Scott 2"),
        ("cons (succ zero) (cons zero nil)", "Scott [1, zero]"),
        ("cons 1 2", "cons 1 2"),
        ("[just zero, just (succ zero), none]", "[just zero, just 1, none]"),
        ("ADD (SUCC 1)", "ADD 2"),
        ("pick n = λq.q (λy.ADD n y) [n]\npick 3 K", "λy.ADD 3 y"),
        ("λa.λb.b", "FALSE"),
        ("λc.λn.c a n", "[a]"),
    ] {
        let text = if term.starts_with('λ') { term.to_owned() } else { format!("{own}{term}") };
        assert_eq!(readings(&text)[0], value, "{term}");
    }
    let endless = &readings(&format!("{own}from 0"))[0];
    assert!(endless.starts_with("Scott [0, 1, 2, ") && endless.ends_with(", …]"), "{endless}");
    assert_eq!(readings("PAIR 1 Ω"), ["(1, …)"]);
    for accident in ["λy.λz.y t z", "λf.f x x", "Ω"] {
        assert_eq!(readings(accident), [""; 0], "{accident}");
    }
}

#[test]
fn the_readings_of_an_answer_come_in_a_fixed_order() {
    for (term, expected) in [
        ("λf.λx.x", "0; FALSE; []"),
        ("λa.λb.b", "FALSE; 0; []"),
        ("λc.λn.n", "[]; 0; FALSE"),
        ("λx.λy.x", "K; TRUE"),
        ("λa.λb.a", "TRUE; K"),
        ("λs.λz.s (s z)", "2"),
        ("λp.p a b", "(a, b)"),
        ("λq.q a b", ""),
        ("λc.λn.c (λa.λb.b) (c (λa.λb.a) n)", "[FALSE, TRUE]"),
        ("λc.λn.c (λa.λb.b) (c 2 n)", "[FALSE, 2]"),
        ("λz.λs.s (λz.λs.z)", "Scott 1"),
        ("λe.λc.c (λz.λs.z) (λe.λc.c (λz.λs.s (λz.λs.z)) (λe.λc.e))", "Scott [0, 1]"),
        ("λe.λc.c (λc.λn.c (λz.λs.s (λz.λs.z)) n) (λe.λc.e)", "Scott [[1]]"),
        ("two = λg.λy.g (g y)\ndeux = 2\nADD 1 1", "2; deux; two"),
        ("xs = [1]\nTAIL [0, 1]", "[1]; xs"),
        ("zero", "zero; nil; TRUE; K"),
        ("one = succ zero\nsucc zero", "Scott 1"),
        ("[succ zero, zero]", "[Scott 1, zero]"),
        ("[succ zero, ADD 2]", "[1, ADD 2]"),
        ("PAIR (succ zero) (cons zero nil)", "(Scott 1, Scott [zero])"),
        ("PAIR (succ zero) Ω", "(1, …)"),
        ("cons (cons 1 nil) nil", "Scott [[1]]"),
    ] {
        let text = if term.starts_with('λ') { term.to_owned() } else { format!("{SCOTT}{term}") };
        assert_eq!(readings(&text).join("; "), expected, "{term}");
    }
}

#[test]
fn pairs_are_read_to_any_depth() {
    const DEPTH: usize = 100_000;
    let text = format!("{}a{}", "λp.p a (".repeat(DEPTH), ")".repeat(DEPTH));
    assert!(readings(&text) == [format!("{}a{}", "(a, ".repeat(DEPTH), ")".repeat(DEPTH))]);
}

#[test]
fn a_value_fits_any_width_with_its_brackets_closed() {
    let list = Value::List((1..=9).map(Value::Number).collect());
    let value = Value::Name("f".into())
        .applied_to(vec![list.clone(), Value::Pair(Box::new([list, Value::More]))]);
    assert_eq!(value.fitted(18), "f [1, 2, 3, …] …");
    for width in 1..70 {
        let text = value.fitted(width);
        assert!(
            text.chars().count() <= width
                && text.matches(['[', '(']).count() == text.matches([']', ')']).count(),
            "{text}"
        );
    }
}
