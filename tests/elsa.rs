//! Files of Elsa, in each command that takes them.

use crate::support::{Home, term};
use crate::system::has_terminal;

const DEFINITIONS: &str = r"
let id = \x -> x
let two# = \f x -> f (f x)
let succ = \n f x -> f (n f x)
let omega = (\x -> x x) (\x -> x x)
";

const HOMEWORK: &str = r"
eval by_hand :
  id two#
  =d> (\x -> x) two#  -- unfold
  =a> (\y -> y) two#
  =b> two#

eval captured : (\x y -> x) y =b> \y -> y
conf backwards : id a =b> a <b= id a
eval unfinished : id (id a) =b> id a
";

fn with_homework() -> Home {
    let home = Home::new();
    home.write("homework.lc", format!("{HOMEWORK}{DEFINITIONS}"));
    home
}

#[test]
fn each_arrow_allows_its_own_steps() {
    let holds = |steps: &str| {
        Home::new().pipe(&["check", "-"], format!("{DEFINITIONS}conf c : {steps}")).code
    };
    for (right, wrong) in [
        (r"id =a> \y -> y", "id a =a> a"),
        (r"id =d> \x -> x", "id a =d> a"),
        ("w (id a) (id b) =b> w (id a) b", "id (id a) =b> a"),
        (r"\x -> f x =e> f", r"\x -> x x =e> x"),
        ("w (id a) (id b) =n> w a (id b)", "w (id a) (id b) =n> w (id a) b"),
        (r"(\x -> f (id x)) a =p> (\x -> f x) a", r"(\x -> f (id x)) a =p> f (id a)"),
        ("w omega (id (id b)) =*> w omega b =*> w omega b", r"\x -> f x =*> f"),
        (r"(\x -> a) omega =n*> a", "w (id a) (id b) =n*> w (id a) b"),
        (r"(\x -> x x) (id a) =p*> (\x -> x x) a", r"(\x -> a) omega =p*> a"),
        (r"succ two# =~> \f x -> f (f (f x))", "id (id a) =~> id a"),
        ("a =~> a", "omega =~> a"),
        ("a <b= id a <n= id (id a) <p= id (id (id a))", "id a <b= a"),
        (r"f <e= \x -> f x", r"\x -> f x <e= f"),
        ("a <*= id a <n*= id (id a) <p*= id (id (id a))", "id a <*= a"),
    ] {
        assert_eq!((holds(right), holds(wrong)), (0, 1), "{right} and {wrong}");
    }
}

#[test]
fn a_normal_form_that_needs_sharing_holds_too() {
    let text = format!("{DEFINITIONS}eval big : two# two# two# (\\x -> x x) id =~> id");
    Home::new().pipe(&["check", "-", "--max-steps", "5000"], text).says(0, "ok: big");
}

#[test]
fn check_gives_a_line_for_each_block() {
    let home = with_homework();
    let reply = home.run(&["check", "homework.lc"]);
    let expected = [
        "ok: by_hand, 1 step",
        "mismatch: captured, line 8: no beta step gives this term. The variable y is captured",
        "ok: backwards, 2 steps",
        "mismatch: unfinished, line 10: this term still has a redex",
    ];
    assert_eq!((reply.code, reply.out.lines().count()), (1, 4));
    assert!(
        reply.out.lines().zip(expected).all(|(line, start)| line.starts_with(start)),
        "{reply:?}"
    );
    let objects = home.run(&["check", "homework.lc", "homework.lc", "--json"]).lines();
    assert_eq!(
        (objects.len(), &objects[6]["name"], &objects[6]["status"]),
        (8, &"backwards".into(), &"ok".into())
    );
    home.run(&["check", "homework.lc", "--save", "s.json"]).says(2, "this file has 4");
}

#[test]
fn eval_answers_for_each_block_and_load_takes_the_definitions() {
    let home = with_homework();
    let answers = home.run(&["eval", "homework.lc", "--json"]).lines();
    assert_eq!((answers.len(), &answers[0]["name"]), (4, &"by_hand".into()));
    assert_eq!(
        [term(&answers[0]["result"]), term(&answers[3]["result"])],
        ["2", "a"].map(|text| text.parse().unwrap())
    );
    home.write("only.lc", DEFINITIONS);
    for file in ["homework.lc", "only.lc"] {
        home.run(&["eval", "--load", file, "-e", "ADD 1 (succ two#) # four"]).says(0, "answer: 4");
    }
}

#[test]
fn a_saved_block_opens_again() {
    let home = Home::new();
    let text = format!("{DEFINITIONS}conf c : (\\k# -> k#) two# I =b> two# I <b= id two# I");
    home.pipe(&["check", "-", "--save", "s.json"], text).says(0, "the session stops before line 6");
    let replayed = home.run(&["replay", "s.json", "--check", "--json"]).json();
    assert_eq!((&replayed["steps"], &replayed["term"]), (&1.into(), &"(λf.λx.f (f x)) I".into()));
    for format in ["text", "latex"] {
        home.pipe(&["check", "-"], home.run(&["export", "s.json", "--format", format]).out)
            .says(0, "ok: 1 step");
    }
}

#[test]
fn the_debugger_opens_any_block() {
    if !has_terminal() {
        return;
    }
    let home = with_homework();
    let mut terminal = home.open(&["homework.lc"], "Pick a block");
    terminal.expect("j\r", "Opened up to line 8");
    terminal.expect(":terms\r", "backwards : id a");
    terminal.expect("jj\r", "The history stops before line 9");
    terminal.expect("n", "step 1");
}

/// The exit codes for `text` without `--elsa` and with it, and what the plain verdict says.
fn both_verdicts(text: &str) -> ([i32; 2], String) {
    let [own, elsa] = [&["check", "-"][..], &["check", "-", "--elsa"]]
        .map(|args| Home::new().pipe(&[args, &["--max-steps", "100000"]].concat(), text));
    ([own.code, elsa.code], own.out)
}

#[test]
fn a_step_that_elsa_refuses_gets_a_remark_or_its_verdict() {
    for (steps, reason) in [
        ("id q =b> q", "unfolds no definition"),
        (r"(\x -> x) (\y -> y) =n> id", "unfolds no definition"),
        (r"(\p q -> p) q =b> \r -> q", "would capture q"),
        (r"(\p id -> p) id =p> \r -> id", "would capture id"),
        (r"(\p q -> p) a =b> \r -> a", "keeps the names"),
        (r"\r -> a <b= (\p q -> p) a", "keeps the names"),
        (r"id =a> \y -> y", "`=a>` unfolds no definition"),
        (r"id =d> \y -> y", "`=d>` renames nothing"),
        (r"\x y -> f x y =e> \z -> f z", "an η step keeps the names"),
        (r"(\x -> x x) (\y z -> y z) =*> \y z -> y z", "needs a renaming in between"),
        (r"(\x -> x x) (\y z -> y z) =n*> \y z -> y z", "needs a renaming in between"),
    ] {
        let (codes, said) = both_verdicts(&format!("{DEFINITIONS}conf c : {steps}"));
        assert_eq!(codes, [0, 1], "{steps}");
        assert!(
            said.contains("line 6 would be refused by Elsa") && said.contains(reason),
            "{said}"
        );
    }
    let twice = format!("{DEFINITIONS}conf c : id (id q)\n=b> id q\n=b> q");
    assert_eq!(both_verdicts(&twice).1.matches("would be refused").count(), 2);
}

#[test]
fn what_elsa_accepts_gets_no_remark() {
    for steps in [
        r"id q =d> (\x -> x) q =a> (\y -> y) q =b> q",
        r"(\p q -> p) q =a> (\p r -> p) q =b> \r -> q",
        r"(\p q -> q) q =b> \q -> q",
        r"(\id -> id a) b =n> b a <n*= id b a",
        r"\x -> id x =e> id",
        r"succ two# =*> \g y -> g (g (g y))",
        r"two# two# =~> \f x -> f (f (f (f x)))",
        r"id =n*> id =p*> \y -> y",
        r"(\in -> in) (\ -> a) =b> a",
        r"(\x y -> id x) a =b:w> \z -> id a =n*:s> \y -> a",
        r"(\x -> f x) omega =n:h> f omega =d:h> f omega",
        "a {- one {- comment -} =a> a -- more",
    ] {
        let (codes, said) = both_verdicts(&format!("{DEFINITIONS}conf c : {steps}"));
        assert!(codes == [0, 0] && !said.contains("Elsa"), "{steps}: {said}");
    }
}

#[test]
fn a_suffix_demands_its_normal_form() {
    for steps in [
        r"(\x y -> id x) a =b:s> \y -> id a",
        "f omega =d:w> f omega",
        r"\x -> id x =a:h> \y -> id y",
    ] {
        let (codes, said) = both_verdicts(&format!("{DEFINITIONS}conf c : {steps}"));
        assert!(codes == [1, 1] && said.contains("which the suffix"), "{steps}: {said}");
    }
}

#[test]
fn elsas_verdict_has_elsas_oversights() {
    for text in [
        r"eval e : (\x y -> x) y",
        r"eval e : (\x y -> x) y =~> \y -> y",
        r"conf c : f ((\x y -> x) y) ((\z -> z) a) =n> f ((\x y -> x) y) a",
    ] {
        assert_eq!(both_verdicts(text).0, [1, 0], "{text}");
        Home::new().run(&["check", "--elsa", "-e", text]).says(0, "only for Elsa");
    }
}

#[test]
fn elsa_refuses_a_whole_file_for_our_extras() {
    for (text, reason) in [
        (r"let k x = x", "has no parameters"),
        (r"let k = λx -> x", "without `λ`"),
        (r"let k = \x.x", "without `.`"),
        (r"let k = \f -> f \x -> x", "needs brackets"),
        (r"let is-zero = \x -> x", "`is-zero` is no name"),
        (r"let k = \_ x -> x", "`_` is no name"),
        (r"let k = \eval -> eval", "is a keyword"),
        (r"let k = \x -> y", "must be closed"),
        (r"let k = i let i = \x -> x", "before its definition"),
        ("# mine", "starts with `--`"),
        ("{- a {- b -} c -}", "do not nest"),
        ("\u{feff}", "byte-order mark"),
        ("conf e : a", "another block is called `e`"),
    ] {
        let text = format!("{text} eval e : a").replace("mine ", "mine\n");
        let (codes, said) = both_verdicts(&text);
        assert!(codes == [0, 2] && said.contains(reason), "{text}: {said}");
        assert_eq!(said.matches("line 1 would make Elsa refuse the file").count(), 1, "{said}");
    }
    Home::new().run(&["check", "--elsa", "-e", "I a -> a"]).says(2, "no `eval` or `conf` block");
}

#[test]
fn strict_marking_holds_a_block_to_the_pure_calculus() {
    let strict = |steps: &str| {
        Home::new().run(&["check", "--strict", "--complete", "-e", &format!("eval e : {steps}")])
    };
    assert_eq!(strict(r"(\x -> x) a =b> a").out, "ok: e, 1 step\n");
    assert_eq!(strict(r"\y -> (\x -> x) a y =b> \y -> a y =e> a").out, "ok: e, 2 steps\n");
    strict(r"(\x y -> x) a b =*> a").says(1, "exactly one step");
}

#[test]
fn what_only_lambdar_takes_for_one_name_or_for_a_line_end_does_not_pass() {
    for (text, reason) in [
        ("eval e : x₁ =a> x1", "`x₁` and `x1` are different names"),
        ("eval e : (\\x -> x) a -- c\r=b> a", "a line must end in a line feed"),
        ("eval e : (\\x -> x) a -- c\u{2028}=b> a", "a line must end in a line feed"),
    ] {
        let (codes, verdict) = both_verdicts(text);
        assert!(codes == [0, 2] && verdict.contains(reason), "{text}: {codes:?} {verdict}");
    }
    Home::new()
        .pipe(&["check", "--elsa", "-"], "\n\neval e : a -- c\r=a> a")
        .says(2, "<stdin>:3:1");
    assert_eq!(both_verdicts("eval e : (\\x -> x) a -- c\r\n=b> a\r\n").0, [0, 0]);
}
