//! The tests of `program`, and the runs and readings that they share.

mod calls;
mod long_runs;
mod steps;
mod values;

use std::sync::Arc;

use super::*;
use crate::budget::Budget;
use crate::machine::{Control, evaluate};
use crate::rewrite::Strategy;
use crate::syntax::Program;
use crate::term::Term;

const MERGE: &str = include_str!("../../../samples/wrong-merge.lam");
const SCOTT: &str = "nil e c = e\ncons h t e c = c h t\nzero z s = z\nsucc n z s = s n\n";

fn by_need() -> Vec<Strategy> {
    Strategy::ALL.into_iter().filter(|strategy| strategy.is_by_need()).collect()
}

fn timeline(text: &str) -> Arc<Timeline> {
    let program = Program::parse("test", text).unwrap();
    Timeline::new(program.terms().next().unwrap(), &program.definitions).into()
}

fn bare(term: &Term) -> Arc<Timeline> {
    Timeline::new(term, &Default::default()).into()
}

fn run(timeline: &Arc<Timeline>, strategy: Strategy) -> TracedRun {
    TracedRun::new(timeline, &[], strategy, &Budget::default()).unwrap()
}

fn at(timeline: &Arc<Timeline>, course: &Course, step: u64) -> Tracer {
    let run = TracedRun { course: course.clone(), ..run(timeline, Strategy::Need) };
    run.at(step, &Control::default()).unwrap()
}

fn readings(text: &str) -> Vec<String> {
    let (Timeline { term, definitions, .. }, budget) = (&*timeline(text), Budget::default());
    evaluate(term, 20_000, &budget, &Control::default())
        .read(term, &definitions.with_lets_of(term), &budget)
        .readings
}

/// The frames and the locals, as text.
fn scope_text(tracer: &trace::Trace) -> String {
    let scope = tracer.scope(WantedScope::frames(20), Effort::PATIENT, &Control::default());
    let frames: Vec<_> = scope.frames.iter().map(|(call, _)| call.to_string()).collect();
    let locals: Vec<_> =
        scope.locals.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    format!("{} | {}", frames.join("; "), locals.join("; "))
}
