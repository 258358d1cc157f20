//! Files of Elsa, in each command that takes them.

use crate::support::{Home, term};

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

#[cfg(unix)]
#[test]
fn the_debugger_opens_any_block() {
    let home = with_homework();
    let mut terminal = home.open(&["homework.lc"], "Pick a block");
    terminal.expect("j\r", "Opened up to line 8");
    terminal.expect(":terms\r", "backwards : id a");
    terminal.expect("jj\r", "The history stops before line 9");
    terminal.expect("n", "step 1");
}
