//! Checking a reduction sequence that a person wrote.

use super::search::{Path, Relation, Search};
use crate::machine::{Control, Memory, Runner};
use crate::rewrite::{Move, Rule, Strategy, Verdict};
use crate::syntax::{Arrow, Program, SyntaxError, Times, Written};
use crate::term::{Flat, Position, Term, guarded};
use crate::text::{grouped, quoted};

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

/// A sequence, as far as it holds.
pub(crate) struct Checked {
    pub moves: Vec<Move>,
    /// The term after those moves.
    pub reached: Term,
    pub finding: Option<Finding>,
}

impl Checked {
    /// The number of steps that hold.
    pub fn steps(&self) -> u64 {
        self.moves.iter().map(|taken| taken.count()).sum()
    }
}

/// What the arrow before `written` allows, and how often.
fn arrow(program: &Program, written: &Written) -> Result<(Relation, Times), SyntaxError> {
    let text = &program.document.text;
    let fault = |span, message| SyntaxError::at(&program.name, text, span, message);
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

/// Verifies each arrow of `program` in turn, up to α.
pub(crate) fn check(
    program: &Program,
    fuel: u64,
    memory: Memory,
    control: &Control,
) -> Result<Checked, SyntaxError> {
    let fault =
        |span, message| SyntaxError::at(&program.name, &program.document.text, span, message);
    let terms = program.document.terms.split_first();
    let (first, rest) = terms.ok_or_else(|| fault(0..0, "expected a term".into()))?;
    if let Some(Arrow { span, .. }) = first.arrow.clone() {
        let defined = program.definitions.own().last().map(|(name, _)| {
            format!("; the `=` before it defines {}, unless it starts a line", quoted(name))
        });
        let defined = defined.unwrap_or_default();
        return Err(fault(span, format!("expected a term before the first arrow{defined}")));
    }
    let arrows =
        rest.iter().map(|written| arrow(program, written)).collect::<Result<Vec<_>, _>>()?;
    let reached = Flat::readable(&first.term).extract(Position::ROOT);
    let mut checked = Checked { moves: Vec::new(), reached, finding: None };
    for (written, (relation, times)) in rest.iter().zip(arrows) {
        let flat = Flat::readable(&checked.reached);
        let search = Search { from: flat.root(), to: &written.term, fuel, memory, control };
        let path = guarded(|| search.find(&flat, relation, times));
        let finding = match path.unwrap_or(Path::OutOfMemory) {
            Path::Found(moves) => {
                for taken in moves {
                    checked.reached = after(&checked.reached, taken, memory);
                    checked.moves.push(taken);
                }
                continue;
            }
            Path::Missing => mistake(&search, &flat, relation, times),
            Path::OutOfMemory => undecided(&format!("memory ({memory})"), "--max-memory"),
            Path::OutOfFuel => undecided(&format!("fuel ({})", grouped(fuel)), "--max-steps"),
        };
        checked.finding = Some(Finding { line: written.line, ..finding });
        break;
    }
    Ok(checked)
}

/// The term after a move that a search has just made, with the names that the rules give.
fn after(term: &Term, taken: Move, memory: Memory) -> Term {
    match taken {
        Move::Run { strategy, count } => {
            let mut runner = Runner::new(term, strategy, memory);
            runner.run(count, &Control::default());
            runner.term()
        }
        Move::Step(step) => step.take(&Flat::of(term), u32::MAX).expect("the search has taken it"),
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
