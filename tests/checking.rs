//! `check`, `mark` and `join`: sequences of terms, held to the rules.

use crate::support::Home;

#[test]
fn check_finds_the_first_wrong_line() {
    let home = Home::new();
    let check = |text: &str| home.pipe(&["check", "-", "--max-steps", "20000"], text);
    check("(λx.xx)(yz)\n→dB (aa)[a/yz]\n  ->sub* yz(yz)\n->* y z (y z)").says(0, "ok: 4 steps");
    check("I I\n->flneed x[x/I]\n->spl x[x//I]\n->flneed* I[x//I]\n->unfold I").says(0, "ok");
    check("x[x/a] b\n->pi-left (x b)[x/a]").says(0, "ok");
    let wrong = check("I w\n-> x[x/w]\n\n->app w");
    wrong.says(1, "line 4: no app step gives this term, but var does");
    wrong.says(1, "->var w");
    check("I a\n->* b").says(1, "line 2");
    check("(λx.x x x) (λx.x x x)\n->* w").says(3, "ran out of fuel");
    check("I a\n--> b").says(1, "line 2");
    check("I a\n-> dB x[x/a]").says(1, "write `->dB`");
    check("I a\nb").says(2, "expected an arrow");
    check("I a\n->db2 b").says(2, "no rule or strategy");
}

#[test]
fn check_reads_the_arrows_of_papers() {
    let home = Home::new();
    let check = |text: &str| home.pipe(&["check", "-"], text);
    for arrow in ["↠", "->>", "->+", "→∗", "→*β", "->_beta^*", "↠R", "-->>"] {
        check(&format!("I (I a)\n{arrow} a")).says(0, "ok");
    }
    check("x[x/a] b\n→π (x b)[x/a]").says(0, "ok: 1 step");
    check("I a\n= (λp.p) a\n->α (λq.q) a\n=α I a\n->beta a").says(0, "ok: 1 step");
    check("I a\n= a").says(1, "not the same term");
    check("I a\n=β a").says(2, "`->*`");
    check("Ω\n->+ Ω").says(0, "ok: ");
    check("I a\n->+ I a").says(1, "at least one step");
    for arrow in ["--->", "--β-->", "--beta->", "−→"] {
        check(&format!("I y\n{arrow} y")).says(0, "ok: 1 step");
        check(&format!("I y\n{arrow} wrong")).says(1, "step gives");
    }
    check("(λx.x) y --> wrong").says(1, "no step gives");
    check("(λx.x) y →dB x[x/y] → y").says(0, "ok: 2 steps");
    check("$(\\lambda x.x)\\,y \\to_{\\beta} y \\twoheadrightarrow y.$").says(0, "ok: 1 step");
    check("(λx.x) y").says(2, "no step to check");
    check("I\n->* I").says(0, "no step was checked");
}

#[test]
fn check_takes_abs_in_any_order_that_permutations_reach() {
    let home = Home::new();
    let start = "x[x//λy.a[a/b] c[c/d]]";
    home.pipe(&["check", "-", "--save", "s.json"], format!("{start} ->abs (λy.a c)[c/d][a/b]"))
        .says(0, "ok");
    let exported = home.run(&["export", "s.json"]).out;
    let rules: Vec<_> =
        exported.lines().skip(1).map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(rules, ["->pi-left", "->abs"]);
    home.pipe(&["check", "-"], format!("{start} ->sub* (λy.a c)[c/d][a/b]")).says(0, "ok");
    home.pipe(&["check", "-"], "x[x//λy.(a c)[a/b][c/d]] ->abs (λy.a c)[c/d][a/b]")
        .says(1, "no abs step");
}

#[test]
fn a_join_is_two_sequences_that_check_accepts() {
    let home = Home::new();
    for (terms, strategy) in
        [("ADD 1 1\nSUCC 1", "R"), ("Y w\nw (w (Y w))", "beta"), ("I w\nw", "R")]
    {
        let reply = home.run(&["join", "-s", strategy, "-e", terms]);
        home.pipe(&["check", "--strict", "-s", strategy, "-"], &*reply.out).says(0, "ok");
        reply.out.split("\n\n").for_each(|side| home.pipe(&["check", "-"], side).says(0, "ok"));
        let joined = home.run(&["join", "-s", strategy, "-e", terms, "--json"]).json();
        assert_eq!(
            crate::support::term(&joined["left"].as_array().unwrap().last().unwrap()["term"]),
            crate::support::term(&joined["term"])
        );
    }
    home.run(&["join", "-e", "ADD 1 1\n3"]).says(1, "-- 2");
    home.run(&["join", "-e", "Ω\nI", "--max-steps", "100", "--json"]).says(3, "\"limit\"");
    home.run(&["join", "-e", "I"]).says(2, "two terms");
}

#[test]
fn marking_holds_each_file_to_the_strategy() {
    let home = Home::new();
    home.write("good", "I (I w)\n-> x[x/I w]\n->dB x[x/y[y/w]]");
    home.write("other", "I (I w)\n-> I y[y/w]");
    home.write("star", "I (I w)\n->* I (I w)");
    home.write("short", "I (I w)\n-> x[x/I w]");
    home.write("elsewhere", "I w\n-> x[x/w]");
    home.write("broken", "I (I w");
    home.run(&["check", "other", "-s", "flneed"]).says(0, "line 2 is outside flneed");
    let files = ["good", "other", "star", "short", "elsewhere", "broken", "missing"];
    let marking = [&["check", "--strict", "--complete", "--from", "I (I w)"], &files[..]].concat();
    assert_eq!(home.run(&marking).out.lines().count(), files.len());
    let reply = home.run(&[&marking[..], &["--json"]].concat());
    let expected = [
        ("ok", ""),
        ("mismatch", "does not take it"),
        ("mismatch", "exactly one step"),
        ("mismatch", "stops early"),
        ("mismatch", "must start from"),
        ("error", "unclosed"),
        ("error", "missing"),
    ];
    assert_eq!((reply.code, reply.lines().len()), (2, files.len()));
    for ((line, file), (status, reason)) in reply.lines().iter().zip(files).zip(expected) {
        assert!(
            line["file"] == file
                && line["status"] == status
                && line["reason"].as_str().unwrap_or("").contains(reason),
            "{line}"
        );
    }
}

#[test]
fn beta_allows_its_redexes_in_any_order() {
    let check = |strategy| {
        Home::new().run(&["check", "-s", strategy, "-e", "w (I a) (I b)\n->* w (I a) b"]).out
    };
    assert_eq!(
        [check("beta"), check("normal")],
        ["ok: 1 step\n", "ok: 1 step; line 2 is outside normal\n"]
    );
}

#[test]
fn the_other_relations_and_the_small_steps_have_arrows() {
    let check = |text: &str| Home::new().pipe(&["check", "-"], text);
    for text in [
        "(x x)[x/y z] ->linear (x (y z))[x/y z] ->lsc* y z (y z)",
        "(λx.x x) a ->full+ a a",
        "λx.I f x →η I f →βη f",
        "$\\lambda x.f\\,x \\to_\\eta f$",
        "λx.λy.I f x y ↠βη f",
        "λy.z[z/w w y] ->st λy.(a b)[a/w w][b/y] ->st* λy.(a y)[a/w w]",
    ] {
        let reply = check(text);
        assert!(reply.code == 0 && reply.err.is_empty(), "{text}: {reply:?}");
    }
    check("(x x)[x/y z] -> (y z x)[x/y z]").says(0, "line 1 holds by linear, a rule of lsc");
    check("λx.λy.f x y ->* f").says(0, "holds by beta-eta");
    check("λx.f x →β f").says(1, "but eta does");
    check("λx.x x →η x").says(1, "no eta step");
    check("λy.(a y)[a/w w] ->st λy.(b c y)[b/w][c/w]")
        .says(1, "no st step gives this term, but app does");
}

#[test]
fn a_session_of_version_5_opens_whole() {
    let session = include_str!("fixtures/session-v5.json");
    let reply = Home::new().pipe(&["replay", "-", "--check", "--json"], session).json();
    assert_eq!((&reply["steps"], &reply["term"]), (&7.into(), &"w w".into()));
    assert!(session.contains("\"version\": 5"));
}

/// The line and the kind of each finding on `text`, and the exit code.
fn findings(text: &str, flags: &[&str]) -> (Vec<String>, i32) {
    let reply = Home::new().pipe(&[&["check", "-", "--json"], flags].concat(), text);
    let shown =
        |own: &serde_json::Value| format!("{} {}", own["line"], own["kind"].as_str().unwrap());
    (reply.json()["findings"].as_array().unwrap().iter().map(shown).collect(), reply.code)
}

#[test]
fn each_line_is_judged_against_the_one_before_it() {
    let text = "(λx.λy.x y) y b\n-> (λy.y y) b\n-> b b\n-> b\n= b";
    assert_eq!(findings(text, &[]), (vec!["2 wrong".into(), "4 wrong".into()], 1));
    let reply = Home::new().pipe(&["check", "-", "--loose"], text);
    reply.says(1, "line 2: no step gives this term");
    reply.says(1, "line 4: no step gives this term");
    assert_eq!(findings("I a -> a", &[]), (vec![], 0));
}

#[test]
fn a_line_with_the_right_terms_is_loose() {
    for (text, why) in [
        ("K a b\n->beta a", "several steps"),
        ("I a\n->dB a", "several steps"),
        ("I a\n-> (λy.y) a", "takes no step"),
        ("K a b\n= a", "`=` stands for steps"),
        ("Y f\n= f (Y f)", "`=` stands for steps"),
        ("(λy.a) b\n->dB a", "unused ones are dropped"),
        ("x[x/λy.w y]\n->spl x[x/λy.z y][z/w]", "`//` of a distributor"),
        ("(x x)[x/y z]\n->app (a b) (a b)[a/y][b/z]", "around the whole application"),
        ("(y b) (y b)[b/z]\n->var y z (y z)", "around the whole application"),
    ] {
        assert_eq!(findings(text, &[]), (vec!["2 loose".into()], 1), "{text}");
        Home::new().pipe(&["check", "-", "--loose"], text).says(0, why);
    }
    for text in ["K a b\n-> b", "x[x/y]\n->app y", "K a b\n= b", "K a b\n->beta^3 a"] {
        assert_eq!(findings(text, &["--loose"]), (vec!["2 wrong".into()], 1), "{text}");
    }
    let strictly = findings("K a b\n-> a", &["--loose", "--strict", "-s", "normal"]);
    assert_eq!(strictly, (vec!["2 wrong".into()], 1));
}

#[test]
fn loose_lines_are_saved_with_their_steps() {
    let home = Home::new();
    let text = "K (I a) b\n->beta I a\n->beta a";
    home.pipe(&["check", "-", "--loose", "--save", "s.json"], text).says(0, "ok: 3 steps");
    home.run(&["replay", "--check", "s.json"]).says(0, "3 steps");
}

#[test]
fn m_and_e_are_the_two_kinds_of_step() {
    let check = |text: &str| Home::new().pipe(&["check", "-"], text);
    check("(λx.x x) y ->m (x x)[x/y] ->e (y x)[x/y] ->e y y").says(0, "ok: 3 steps");
    check("I a ->e x[x/a]").says(1, "no substitution step gives this term, but dB does");
}
