//! Values, calls and scopes on the command line.

use serde_json::{Value, json};

use crate::support::Home;
use crate::system::has_terminal;

fn json_of(line: &str, more: &[&str]) -> Value {
    Home::new().run(&[&line.split(' ').collect::<Vec<_>>(), more, &["--json"]].concat()).json()
}

#[test]
fn calls_are_filtered_limited_and_all_counted() {
    let merges = json_of("calls --sample wrong-merge --only merge --limit 2", &[]);
    assert_eq!((&merges["total"], merges["calls"].as_array().unwrap().len()), (&json!(11), 2));
    assert_eq!(json_of("calls --sample wrong-merge --depth 1", &[])["total"], 3);
    let [counted, listed] =
        ["1", "0"].map(|limit| json_of("calls --sample wrong-merge --hidden --limit", &[limit]));
    assert_eq!(counted["total"], listed["calls"].as_array().unwrap().len());
    Home::new()
        .run(&["calls", "--sample", "wrong-merge", "-s", "normal"])
        .says(2, "choose -s strong-need");
    Home::new()
        .run(&["calls", "--sample", "wrong-merge", "--only", "merg"])
        .says(0, "did you mean `merge`?");
}

#[test]
fn a_run_that_is_cut_off_names_a_call_that_repeats() {
    let run = json_of("run --sample endless-gcd --no-term --max-steps 20000", &[]);
    assert_eq!(
        (&run["repeats"]["name"], &run["repeats"]["arguments"]),
        (&json!("gcd"), &json!(["6", "6"]))
    );
    assert_eq!(
        json_of("run --sample queens --no-term --max-steps 20000", &[])["repeats"],
        Value::Null
    );
    let loops = json_of("calls --max-steps 100 -e", &["f x = f x\nf 1"]);
    assert_eq!(
        [&loops["calls"][0]["repeats"], &loops["calls"][1]["repeats"]],
        [&Value::Null, &json!(0)]
    );
}

#[test]
fn the_stack_has_frames_and_locals() {
    let run = json_of("run --sample wrong-merge --no-term --stack --until", &["line 15 if EQ x 2"]);
    assert_eq!(
        (&run["frames"][0]["arguments"], &run["frames"][0]["line"]),
        (&json!(["[2, 3]", "[1]"]), &json!(20))
    );
    assert_eq!(
        run["locals"],
        json!({"xs": "[2, 3]", "ys": "[1]", "x": "2", "xt": "[3]", "y": "1", "yt": "nil"})
    );
    assert!(run["stack"].is_array());
}

#[test]
fn a_condition_that_cannot_be_tested_is_named() {
    let run = |strategy, until| {
        Home::new().run(&[
            "run",
            "--sample",
            "wrong-merge",
            "--no-term",
            "-s",
            strategy,
            "--until",
            until,
        ])
    };
    run("normal", "call merge if TRUE").says(2, "needs a by-need strategy");
    run("need", "call merge if (").says(2, "does not read");
    run("need", "step 5 if TRUE").says(2, "only `call NAME` and `line N`");
    run("strong-need", "call merge if xs")
        .says(3, "its condition is [4, 7], which is neither true nor false");
}

#[test]
fn a_session_of_version_4_opens_whole() {
    let (home, session) = (Home::new(), include_str!("fixtures/session-v4.json"));
    home.write("s.json", session);
    if !has_terminal() {
        return;
    }
    home.open(&["s.json"], "1 breakpoint").expect("c", "in fac 0");
}
