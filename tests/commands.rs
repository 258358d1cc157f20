//! The commands, their messages and their exit codes.

use std::io::Read;
use std::process::Stdio;

use crate::support::{Home, term};
use crate::system::has_terminal;
use serde_json::json;

const SESSION: &str = include_str!("fixtures/session-v1.json");

#[test]
fn exit_codes_tell_the_outcome() {
    let home = Home::new();
    home.run(&["run", "-e", "I w"]).says(0, "normal form after 1 step");
    home.run(&["run", "-e", "λx.y[y/x]"]).says(1, "is outside U");
    home.run(&["steps", "-e", "x[x//λy.z[z/w]]"]).says(1, "fire abs");
    home.run(&["run", "-e", "(λx.x"]).says(2, "<term>:1:1");
    home.run(&["run", "-e", "I", "-s", "lazy"]).says(2, "flneed");
    home.run(&["run", "-e", "Ω", "--max-steps", "7"]).says(3, "step limit after 7 steps");
    home.run(&["run", "-e", "Y (λf.f f)", "--max-steps", "0", "--max-memory", "4M", "--no-term"])
        .says(3, "memory limit");
    home.run(&["run", "-e", "I I", "--max-steps", "3"]).says(0, "normal form after 3 steps");
    home.run(&["types", "-e", "Ω"]).says(1, "not typable");
    home.run(&["types", "-e", "Y (λf.f f)", "--max-steps", "50"])
        .says(3, "no derivation within 50 steps");
    home.run(&["graph", "-e", "Ω", "--max-nodes", "5"]).says(3, "cut off at 5 terms");
    home.run(&["skeleton", "-e", "λx.(y y)[y/x]"]).says(2, "--unfold");
    home.run(&["skeleton", "-e", "a b"]).says(2, "--theta");
    home.run(&["--sample", "tour"]).says(2, "lambdar run");
}

#[test]
fn mistaken_inputs_get_a_hint() {
    let home = Home::new();
    home.run(&["run", "\\x.x"]).says(2, "write -e");
    home.run(&["exprot", "s.json"]).says(2, "`lambdar export`");
    home.run(&["run", "-e", "ADD 1 2"]).says(0, "-s strong-flneed");
    home.run(&["run", "-e", "MUL 1 2", "--until", "need mul"]).says(0, "did you mean `MUL`?");
    home.run(&["run", "tour"]).says(2, "--sample tour");
    home.run(&["run", "--sample", "tuor"]).says(2, "did you mean `tour`?");
    home.run(&["run", "-e", "-- nothing"]).says(2, "holds no term");
    home.run(&["run", "-e", "id = λx.x"]).says(2, "--load");
    home.run(&["run", "-e", "{λp.p} q"]).says(2, "write `(λp.p) q`");
    home.pipe(&["run", "-"], vec![b' '; (16 << 20) + 1]).says(2, "16 MiB");
}

#[test]
fn notes_go_to_standard_error() {
    let reply = Home::new().run(&["measure", "--json", "-e", "λxy.x"]);
    assert_eq!((&reply.json()["term"], reply.err.lines().count()), (&json!("λx.λy.x"), 1));
}

#[test]
fn definitions_come_from_other_files() {
    let home = Home::new();
    home.write("lib.lam", "twice f x = f (f x)");
    home.run(&["run", "--load", "lib.lam", "-s", "normal", "-e", "twice g a"]).says(0, "g (g a)");
    home.run(&["measure", "--no-prelude", "-e", "K"]).says(0, "K at level 0");
}

#[test]
fn every_sample_reads_cleanly_however_it_is_saved() {
    let home = Home::new();
    for sample in home.run(&["samples", "--json"]).lines() {
        let name = sample["name"].as_str().unwrap();
        let expected = home.run(&["measure", "--json", "--sample", name]);
        let remark =
            expected.err.lines().find(|line| !line.ends_with("so it is defined through Y"));
        assert_eq!((expected.code, remark), (0, None), "{name}");
        let extension = if sample["kind"] == "session" { "json" } else { "lam" };
        let text = std::fs::read_to_string(format!(
            "{}/samples/{name}.{extension}",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap();
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let mut variants = vec![
            windows.clone().into_bytes(),
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.replace('\n', " \r").into_bytes(),
        ];
        if extension == "lam" {
            variants.extend(
                [text.replace(' ', "\u{a0}"), text.replace(' ', "\t").replace('λ', "\\")]
                    .map(String::into_bytes),
            );
        }
        for bytes in variants {
            assert_eq!(home.pipe(&["measure", "--json", "-"], bytes).out, expected.out, "{name}");
        }
    }
}

#[test]
fn the_tour_uses_every_flneed_rule() {
    assert_eq!(
        Home::new().run(&["run", "--sample", "tour", "--json"]).json()["counts"],
        json!({"dB": 6, "spl": 7, "ls": 9})
    );
}

#[test]
fn a_diverging_strategy_leaves_the_others_their_results() {
    let home = Home::new();
    let runs =
        &home.run(&["compare", "--json", "--max-steps", "500", "-e", "K I Ω"]).json()["strategies"];
    assert_eq!(
        [&runs["whr"]["status"], &runs["value"]["status"], &runs["whr"]["peak_size"]],
        [&json!("normal"), &json!("limit"), &json!(16)]
    );
    let runs = &home
        .run(&["compare", "--json", "--max-steps", "40000", "--sample", "family(10)"])
        .json()["strategies"];
    assert_eq!([&runs["flneed"]["counts"]["dB"], &runs["need"]["counts"]["dB"]], [66, 8200]);
}

#[test]
fn runs_stop_at_each_kind_of_condition() {
    let home = Home::new();
    let stop = |strategy, text, until| {
        home.run(&["run", "--json", "-s", strategy, "-e", text, "--until", until]).json()["steps"]
            .clone()
    };
    let example = "(λx.I (I x)) (λy.y I)";
    assert_eq!(stop("flneed", example, "spl"), 4);
    assert_eq!(stop("flneed", example, "step 6"), 6);
    assert_eq!(stop("flneed", example, "need x"), 3);
    assert_eq!(stop("flneed", example, "size 15"), 5);
    assert_eq!(stop("whr", "I (I (K a b))", "need K"), 2);
    assert_eq!(stop("need", "I (I (K a b))", "need K"), 2);
    assert_eq!(stop("whr", "let go n = n (go n) in go I", "need go"), 3);
    assert_eq!(stop("whr", "I Ω", "repeat"), 2);
}

#[test]
fn a_session_keeps_how_its_lets_were_read() {
    let home = Home::new();
    let run = [
        "run",
        "-s",
        "normal",
        "-e",
        "let go = λx.old in let go = λb.b done (go TRUE) in go FALSE",
    ];
    home.run(&run).says(0, "is the earlier one");
    assert_eq!(
        home.run(&[&run[..], &["--json", "--let", "recursive", "--save", "s.json"]].concat())
            .json()["term"],
        "done"
    );
    let saved: serde_json::Value = serde_json::from_str(&home.read("s.json")).unwrap();
    assert_eq!((&saved["version"], &saved["source"]["let"]), (&json!(2), &json!("recursive")));
}

#[test]
fn the_sessions_of_versions_2_and_3_open_whole() {
    let check = |session| Home::new().pipe(&["replay", "--check", "--json", "-"], session).json();
    let reply = check(include_str!("fixtures/session-v2.json"));
    assert_eq!(
        [&reply["status"], &reply["steps"], &reply["compared_by_size"]],
        [&json!("ok"), &json!(12), &json!(1)]
    );
    let reply = check(include_str!("fixtures/session-v3.json"));
    assert_eq!([&reply["status"], &reply["steps"]], [&json!("ok"), &json!(2)]);
}

#[test]
fn a_run_saved_at_the_memory_limit_reopens_under_it() {
    let home = Home::new();
    for (strategy, limit) in
        [("name", "16M"), ("normal", "16M"), ("strong-flneed", "16M"), ("flneed", "1M")]
    {
        let limited =
            |args: &[&str]| home.run(&[args, &["--max-memory", limit, "--json"]].concat());
        let growing = ["run", "-e", "(λx.x x x) (λx.x x x)", "-s", strategy, "--max-steps", "0"];
        let run = limited(&[&growing[..], &["--no-term", "--save", "s.json"]].concat()).json();
        let replayed = limited(&["replay", "--check", "s.json"]).json();
        assert_eq!(
            [&replayed["status"], &replayed["steps"], &replayed["term"]],
            [&json!("ok"), &run["steps"], &json!(null)]
        );
    }
}

#[test]
fn check_accepts_every_export() {
    let home = Home::new();
    let text = "two = λf.λx.f (f x); two two (K w) II";
    for strategy in ["R", "name", "flneed", "skeletal", "need", "normal"] {
        for (steps, flags) in [("12", &["--names", "auto"]), ("30", &["--names", "words"])] {
            let file = format!("{strategy}-{steps}.json");
            let run = [
                "run",
                "--json",
                "-s",
                strategy,
                "-e",
                text,
                "--max-steps",
                steps,
                "--save",
                &file,
            ];
            let run = home.run(&[&run, &flags[..]].concat());
            assert!(matches!(run.code, 0 | 3), "{run:?}");
            let verdict = format!("ok: {} steps", run.json()["steps"]);
            for export in [
                &["export", &file][..],
                &["export", &file, "--abbreviate"],
                &["export", &file, "--abbreviate", "--format", "latex", "--standalone"],
            ] {
                home.pipe(&["check", "-"], home.run(export).out).says(0, &verdict);
            }
        }
    }
    home.run(&["run", "-e", "Ω", "--max-steps", "5000", "--save", "long.json"])
        .says(3, "step limit");
    let exported = home.run(&["export", "long.json"]).out;
    assert_eq!(exported.lines().count(), 2);
    home.pipe(&["check", "-"], exported).says(0, "ok: 5,000 steps");
}

#[test]
fn the_version_1_session_opens_whole() {
    let home = Home::new();
    let reply = home.pipe(&["replay", "--check", "--json", "-"], SESSION).json();
    assert_eq!((&reply["status"], &reply["steps"]), (&json!("ok"), &json!(2)));
    assert_eq!(term(&reply["term"]), "(f (f w))[f//λy.z[z/I y]]".parse().unwrap());
    for format in ["text", "markdown", "latex", "dot"] {
        insta::assert_snapshot!(
            format,
            home.pipe(&["export", "-", "--format", format], SESSION).out
        );
    }
}

#[test]
fn a_note_brings_no_character_that_xml_forbids_into_an_export() {
    let mut session: serde_json::Value = serde_json::from_str(SESSION).unwrap();
    session["notes"] = json!([{"branch": 0, "step": 0, "text": "a\u{fffe}b\u{ffff}c"}]);
    for format in ["dot", "html"] {
        let exported = Home::new().pipe(&["export", "-", "--format", format], session.to_string());
        assert!(exported.out.contains("a\u{fffd}b\u{fffd}c"), "{format}");
    }
}

#[test]
fn damaged_sessions_name_the_cause() {
    let home = Home::new();
    let check = |text: &str| home.pipe(&["replay", "--check", "-"], text);
    check(&SESSION[..300]).says(2, "truncated");
    check(&SESSION.replace("\"version\": 1", "\"version\": 99")).says(2, "newer");
    check(&SESSION.replace("\"branches\"", "\"brunches\"")).says(2, "brunches");
    check("{\"name\": 1}").says(2, "no lambdar session");
    check(&SESSION.replace("\"dist\"", "\"var\""))
        .says(1, "step 2 of branch 1 (var) does not apply");
}

#[test]
fn no_command_writes_over_its_own_source() {
    let home = Home::new();
    home.write("t.lam", "I I");
    for args in [
        ["run", "t.lam", "--save", "./t.lam"],
        ["check", "t.lam", "--save", "t.lam"],
        ["export", "t.lam", "-o", "t.lam"],
    ] {
        home.run(&args).says(2, "is the input");
    }
    assert_eq!(home.read("t.lam"), "I I");
}

#[test]
fn what_does_not_fit_the_memory_limit_is_refused_in_words() {
    let (home, growing) = (Home::new(), "(λx.x x x) (λx.x x x)");
    let limited = |args: &[&str]| home.run(&[args, &["--max-memory", "10M"]].concat());
    limited(&["measure", "-e", "1000000"]).says(3, "memory limit of 10 MiB");
    limited(&["graph", "-s", "R", "--max-nodes", "0", "-e", growing]).says(3, "too large together");
    home.write("far.lam", format!("{growing}\n->beta* w"));
    limited(&["check", "--max-steps", "0", "far.lam"]).says(3, "ran out of memory");
}

#[test]
fn an_export_in_json_is_the_same_text() {
    let home = Home::new();
    let export = |flag| home.pipe(&["export", "-", "--format", "latex", flag], SESSION);
    assert_eq!(export("--json").json()["text"], export("--whole").out);
}

#[test]
fn a_failed_save_is_reported() {
    Home::new()
        .run(&["run", "-e", "I I", "--save", "missing/s.json"])
        .says(2, "cannot write missing/s.json");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let home = Home::new();
    for args in [
        &["run", "a\x1b[2J.lam"][..],
        &["run", "-e", "x \x1b]0;y\x07"],
        &["--bad\x1b[2J"],
        &["run", "--sample", "\x1b[2J"],
    ] {
        let reply = home.run(args);
        assert!(reply.code == 2 && !reply.err.contains(['\x1b', '\x07']), "{reply:?}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let home = Home::new();
    let mut child = home
        .command(&["run", "-e", "Ω", "--trace"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]));
}

#[test]
fn settings_of_version_1_apply_and_flags_win() {
    let home = Home::new();
    home.write("config/config.toml", include_str!("fixtures/config-v1.toml"));
    home.write("config/themes/mine.toml", include_str!("fixtures/theme-v1.toml"));
    home.run(&["run", "-e", "Iab"]).says(0, "of name");
    home.run(&["run", "-e", "I a", "-s", "whr"]).says(0, "of whr");
    home.run(&["themes"]).says(0, "mine");
    if !has_terminal() {
        return;
    }
    let mut terminal = home.open(&["-e", "I a"], "F10 step");
    assert_eq!(terminal.screen().cell(0, 0).unwrap().fgcolor(), vt100::Color::Rgb(1, 2, 3));
    terminal.expect("\x1b[21~", "step 1");
}

#[test]
fn mistakes_in_settings_name_the_file_line_and_key() {
    let home = Home::new();
    for (text, line, key) in [
        ("[styles]\nredx = 'bold'", ":2:", "did you mean `redex`?"),
        ("\n[styles]\nredex = 'blod'", ":3:", "`redex`: `blod`"),
        ("[styles]\nredex = 3", ":2:", "`redex`"),
        ("inherits = 'nope'", ":1:", "`inherits`"),
        ("inherits = 't.toml'", ":1:", "circle"),
        ("version = 2\nnew = 1", ":1:", "newer"),
    ] {
        home.write("t.toml", text);
        let reply = home.run(&["--theme", "t.toml"]);
        reply.says(2, &format!("t.toml{line}"));
        reply.says(2, key);
    }
    for (text, cause) in [
        ("strategy = 'lazy'", "`strategy`"),
        ("[keys]\nstep = 'nn'", "`step`"),
        ("thme = 'dark'", "thme"),
    ] {
        home.write("c.toml", text);
        home.run(&["samples", "--config", "c.toml"]).says(2, cause);
    }
}

#[test]
fn completions_and_the_man_page_cover_the_commands() {
    let home = Home::new();
    home.run(&["completions", "zsh"]).says(0, "skeletal");
    home.run(&["man"]).says(0, "LAMBDAR RUN");
}

#[test]
fn eval_gives_the_answer_or_says_why_not() {
    let home = Home::new();
    let answer = home.run(&["eval", "-e", "PAIR [1, ADD 1 1] TRUE", "--json"]).json();
    assert_eq!(
        (&answer["status"], &answer["readings"][0]),
        (&json!("normal"), &json!("([1, 2], TRUE)"))
    );
    let limit = home.run(&["eval", "-e", "Ω", "--max-steps", "1000", "--json"]);
    assert_eq!(
        (limit.code, &limit.json()["beta"], &limit.json()["result"]),
        (3, &json!(1000), &json!(null))
    );
    home.run(&["eval", "-e", "λw.50 (λx.w x x) w", "--max-memory", "64M"])
        .says(3, "with sharing it has");
    home.run(&["eval", "-e", "let True = λf.λt.t in I True"]).says(0, "answer: True");
    home.run(&["run", "-s", "strong-need", "-e", "ADD 2 3"]).says(0, "answer: 5");
}

#[test]
fn the_stack_and_the_profile_are_in_the_programs_own_names() {
    let (home, program) = (Home::new(), "twice f x = f (f x)\ntwice (λb.b) w");
    let stack = home
        .run(&["run", "-s", "need", "-e", program, "--max-steps", "5", "--stack", "--json"])
        .json();
    assert_eq!(
        stack["stack"],
        json!([{"variable": "b", "definition": "main", "line": 2, "column": 8}])
    );
    let profile = home.run(&["profile", "-s", "need", "-e", program, "--json"]).json();
    assert_eq!(
        profile["definitions"][1],
        json!({"name": "twice", "calls": 1, "counts": {"dB": 2}, "copied": 0})
    );
    assert_eq!(profile["definitions"][0]["counts"], json!({"dB": 2, "lsv": 2}));
}

#[test]
fn eval_keeps_no_updates_that_wait_for_the_same_value() {
    // Each of the four million thunks only goes on to the next, and their frames alone would take 32 MB.
    let reply = Home::new().run(&["eval", "-e", "22 2 I", "--max-memory", "16M", "--json"]).json();
    assert_eq!((&reply["result"], &reply["beta"]), (&"λx.x".into(), &8388630.into()));
}

#[test]
fn eval_is_fully_lazy_on_request_and_says_when_that_would_help() {
    let (home, family) = (Home::new(), ["eval", "--sample", "family(40)", "--json"]);
    let lazy = home.run(&[&family[..], &["--fully-lazy"]].concat()).json();
    assert_eq!((&lazy["result"], &lazy["beta"]), (&"λw.w".into(), &246.into()));
    let plain = home.run(&[&family[..], &["--max-steps", "100000"]].concat());
    plain.says(3, "`eval --fully-lazy` reaches the normal form in 246 beta steps");
    assert!(!plain.err.contains("no normal form") && plain.json()["fully_lazy_beta"] == 246);
    home.run(&[&family[..], &["--fully-lazy", "--max-steps", "245"]].concat())
        .says(3, "\"beta\":245");
}

#[test]
fn a_strategy_that_is_not_used_gets_a_note() {
    let home = Home::new();
    for command in ["types", "compare", "eval", "measure", "skeleton"] {
        home.run(&[command, "-s", "lsc", "-e", "I"]).says(0, "-s lsc is not used");
    }
    home.pipe(&["export", "-s", "lsc", "-"], SESSION).says(0, "-s lsc is not used");
    assert_eq!(home.run(&["skeleton", "-s", "skeletal", "-e", "I"]).err, "");
}

#[test]
fn compare_runs_only_the_strategies_that_are_named() {
    let home = Home::new();
    let reply =
        home.run(&["compare", "--only", "lsc,need,R,lsc", "-e", "Δ (I a)", "--json"]).json();
    let strategies = reply["strategies"].as_object().unwrap();
    assert_eq!(Vec::from_iter(strategies.keys()), ["lsc", "need", "R"]);
    for (name, compared) in strategies {
        let alone = home.run(&["run", "-s", name, "-e", "Δ (I a)", "--json"]).json();
        assert_eq!(compared["counts"], alone["counts"], "{name}");
    }
    home.run(&["compare", "--only", "lazy", "-e", "I"]).says(2, "invalid value");
}
