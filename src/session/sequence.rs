//! Checking a reduction sequence that a person wrote.

use super::search::{Path, Relation, Search};
use super::{InputError, Move, Session, Terms, Watcher};
use crate::machine::{Control, Memory};
use crate::rewrite::{Rule, Strategy, Verdict, first_step};
use crate::syntax::text::{grouped, quoted};
use crate::syntax::{Arrow, SyntaxError, Times, Written};
use crate::term::{Flat, Term, guarded};

/// The steps that the search for one `->*` may take, unless the user says otherwise.
pub(crate) const DEFAULT_FUEL: u64 = 10_000_000;
/// The most alternatives that are shown for a wrong step.
const MAX_SHOWN: usize = 20;

/// The first line of a sequence that could not be verified.
pub(crate) struct Finding {
    pub line: usize,
    /// Whether the line is wrong. If not, the search ran out of fuel.
    pub wrong: bool,
    pub message: String,
    /// The steps that are possible there.
    pub possible: Vec<(Rule, Term)>,
}

/// A sequence as a session, as far as it holds.
pub(crate) struct Checked {
    pub session: Session,
    pub finding: Option<Finding>,
}

/// What the arrow before `written` allows, and how often.
fn arrow(terms: &Terms, written: &Written) -> Result<(Relation, Times), SyntaxError> {
    let text = &terms.document.text;
    let fault = |span, message| SyntaxError::at(&terms.input.name, text, span, message);
    let Some(Arrow { label, times, span }) = written.arrow.clone() else {
        let start = text.split_inclusive('\n').take(written.line - 1).map(str::len).sum();
        return Err(fault(
            start..start,
            "expected an arrow before this term, such as `->` or `->dB`".into(),
        ));
    };
    let relation = match (label.as_str(), Rule::named(&label), label.parse()) {
        ("", ..) => Relation::Any,
        _ if times == Times::Zero => {
            return Err(fault(
                span,
                "`=` is for renaming and definitions only; a reduction is written `->*`".into(),
            ));
        }
        (_, Some(rule), _) => Relation::Rule(rule),
        (_, _, Ok(strategy)) => Relation::Strategy(strategy),
        _ => {
            return Err(fault(
                span,
                format!(
                    "{} is no rule or strategy; a term needs a space after the arrow",
                    quoted(&label)
                ),
            ));
        }
    };
    Ok((relation, times))
}

/// Verifies each arrow of `terms` in turn, up to α.
pub(crate) fn check(
    terms: &Terms,
    strategy: Strategy,
    fuel: u64,
    memory: Memory,
    control: &Control,
) -> Result<Checked, InputError> {
    let (first, rest) = terms.document.terms.split_first().ok_or_else(|| terms.lacks_a_term())?;
    if let Some(Arrow { span, .. }) = first.arrow.clone() {
        let defined = terms.definitions.own().last().map(|(name, _)| {
            format!("; the `=` before it defines {}, unless it starts a line", quoted(name))
        });
        return Err(SyntaxError::at(
            &terms.input.name,
            &terms.document.text,
            span,
            format!("expected a term before the first arrow{}", defined.unwrap_or_default()),
        )
        .into());
    }
    let arrows = rest.iter().map(|written| arrow(terms, written)).collect::<Result<Vec<_>, _>>()?;
    let mut session = terms.session(0, strategy, memory);
    for (written, (relation, times)) in rest.iter().zip(arrows) {
        let flat = Flat::readable(&session.current().term);
        let search = Search { from: flat.root(), to: &written.term, fuel, memory, control };
        let path = guarded(|| search.find(&flat, relation, times));
        let moves = match path.unwrap_or(Path::OutOfMemory) {
            Path::Found(moves) => moves,
            path => {
                let finding = match path {
                    Path::Missing => mistake(&search, &flat, relation, times),
                    Path::OutOfMemory => undecided(&format!("memory ({memory})"), "--max-memory"),
                    _ => undecided(&format!("fuel ({})", grouped(fuel)), "--max-steps"),
                };
                return Ok(Checked {
                    session,
                    finding: Some(Finding { line: written.line, ..finding }),
                });
            }
        };
        for taken in moves {
            take(&mut session, taken, control);
        }
    }
    Ok(Checked { session, finding: None })
}

fn take(session: &mut Session, taken: Move, control: &Control) {
    match taken {
        Move::Run { strategy, count } => {
            session.record_run(
                session.run_request(strategy, count, Watcher::default()).execute(control, None),
            );
        }
        Move::Step(step) => {
            let flat = Flat::of(&session.current().term);
            let term = step.take(&flat, u32::MAX).expect("the search has just taken this step");
            session.record_step(step, term, |strategy| first_step(&flat, strategy));
        }
    }
}

fn undecided(resource: &str, flag: &str) -> Finding {
    let message = format!(
        "not verified: the search ran out of {resource}; write a term in between, name a strategy, or raise {flag}"
    );
    Finding { line: 0, wrong: false, message, possible: Vec::new() }
}

fn mistake(search: &Search<'_>, flat: &Flat, relation: Relation, times: Times) -> Finding {
    let label = match relation {
        Relation::Any => String::new(),
        Relation::Rule(rule) => format!("{rule} "),
        Relation::Strategy(strategy) => format!("{strategy} "),
    };
    let mut message = match times {
        Times::Zero => "this is not the same term up to renaming and definitions".into(),
        Times::One => format!("no {label}step gives this term"),
        Times::Any => format!("no {label}reduction reaches this term"),
        Times::AtLeastOne => format!("no {label}reduction of at least one step reaches this term"),
    };
    if let Path::Found(moves) = search.one(flat, Relation::Any)
        && let [.., Move::Step(step)] = moves[..]
    {
        message += &format!(", but {} does", step.rule);
    }
    let head = Flat::of(search.to).free_names().first().map(ToString::to_string);
    if let Some(label) =
        head.filter(|name| Rule::named(name).is_some() || name.parse::<Strategy>().is_ok())
    {
        message += &format!(
            "; {} was read as a variable, so write `->{label}` with no space",
            quoted(&label)
        );
    }
    let mut steps = relation.steps(flat);
    if let (Relation::Strategy(strategy), true) = (relation, steps.is_empty()) {
        message += &format!(". {}", Verdict::of(flat, strategy).explain(flat, strategy));
    }
    if steps.is_empty() || matches!(relation, Relation::Rule(_)) {
        steps = Relation::Any.steps(flat);
    }
    let results = steps
        .into_iter()
        .filter_map(|step| Some((step.rule, step.take(flat, search.memory.max_size()).ok()?)));
    let mut possible: Vec<_> = results.take(MAX_SHOWN).collect();
    possible.dedup();
    Finding { line: 0, wrong: true, message, possible }
}
