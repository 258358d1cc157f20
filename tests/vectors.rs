//! The commands against results computed by an independent model of the paper.

use crate::support::{Home, term};
use serde_json::Value;

/// Each vector, with what `command` gives for its input.
fn answers(command: &str, file: &str) -> Vec<(Value, Value)> {
    let mut vectors: Vec<Value> =
        file.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    vectors.sort_by_key(|vector| vector["strategy"].to_string());
    let mut pairs = Vec::new();
    for group in vectors.chunk_by(|a, b| a["strategy"] == b["strategy"]) {
        let inputs: Vec<&str> =
            group.iter().map(|vector| vector["input"].as_str().unwrap()).collect();
        let strategy = group[0]["strategy"].as_str().unwrap_or("flneed");
        let reply = Home::new().pipe(&[command, "-", "--json", "-s", strategy], inputs.join("\n"));
        assert_eq!(reply.lines().len(), group.len());
        // Random terms have cuts that look as if they were written backwards.
        assert!(reply.err.lines().all(|line| line.starts_with("note: ")), "{}", reply.err);
        pairs.extend(group.iter().cloned().zip(reply.lines()));
    }
    pairs
}

#[track_caller]
fn same(vector: &Value, answer: &Value, fields: &[&str]) {
    for field in fields {
        assert_eq!(answer[field], vector[field], "{field} of {vector}");
    }
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().unwrap().iter()
}

#[test]
fn steps() {
    for (vector, answer) in answers(
        "steps",
        concat!(
            include_str!("vectors/steps.jsonl"),
            include_str!("vectors/steps-strong.jsonl"),
            include_str!("vectors/steps-other.jsonl")
        ),
    ) {
        let steps = |of: &Value| {
            list(&of["steps"])
                .map(|step| (step["rule"].clone(), term(&step["term"])))
                .collect::<Vec<_>>()
        };
        let mut found = steps(&answer);
        for step in steps(&vector) {
            found.swap_remove(
                found
                    .iter()
                    .position(|other| *other == step)
                    .unwrap_or_else(|| panic!("{step:?} of {vector}")),
            );
        }
        assert_eq!(found, [], "{vector}");
    }
}

#[test]
fn run() {
    for (vector, answer) in answers(
        "run",
        concat!(include_str!("vectors/run.jsonl"), include_str!("vectors/run-strong.jsonl")),
    ) {
        same(&vector, &answer, &["status", "steps", "counts"]);
        assert_eq!(term(&answer["term"]), term(&vector["term"]), "{vector}");
    }
}

#[test]
fn measure() {
    for (vector, answer) in answers("measure", include_str!("vectors/measure.jsonl")) {
        same(&vector, &answer, &["size", "cl", "levels", "needed", "pure", "restricted"]);
    }
}

#[test]
fn skeleton() {
    for (vector, answer) in answers("skeleton", include_str!("vectors/skeleton.jsonl")) {
        let parts = |of: &Value| {
            let rules: Vec<Value> = list(&of["trace"]).map(|step| step["rule"].clone()).collect();
            (term(&of["split"]), list(&of["mfes"]).map(term).collect::<Vec<_>>(), rules)
        };
        assert_eq!(parts(&answer), parts(&vector), "{vector}");
    }
}

#[test]
fn types() {
    for (vector, answer) in answers("types", include_str!("vectors/types.jsonl")) {
        same(&vector, &answer, &["typable", "measure"]);
    }
}

#[test]
fn calls() {
    for line in include_str!("vectors/calls.jsonl").lines() {
        let vector: Value = serde_json::from_str(line).unwrap();
        let answer =
            Home::new().pipe(&["calls", "-", "--json"], vector["input"].as_str().unwrap()).json();
        assert_eq!(answer["total"], list(&vector["calls"]).count());
        assert_eq!(answer["total"], list(&answer["calls"]).count());
        for (expected, call) in list(&vector["calls"]).zip(list(&answer["calls"])) {
            same(expected, call, &["name", "arguments", "result", "line", "caller"]);
        }
    }
}
