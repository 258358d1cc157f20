//! Checking a reduction sequence that a person wrote.

use super::reached::Path;
use super::relation::Relation;
use super::search::Search;
use crate::budget::{Budget, guarded};
use crate::machine::{Control, Driver, Snapshot};
use crate::rewrite::{Method, Move, NextStep, Rule, Strategy};
use crate::syntax::{Arrow, Program, SyntaxError, Times, Written};
use crate::term::{Flat, Position, Term};
use crate::text::{counted, grouped, quoted};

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
    /// The term after the moves that hold.
    pub reached: Term,
    pub finding: Option<Finding>,
    /// The lines that hold, but not by steps of the strategy that was named.
    pub outside: Vec<usize>,
    /// What a reader should know of the lines that hold.
    pub remarks: Vec<String>,
}

/// What a sequence must do beyond holding.
#[derive(Clone, Default)]
pub(crate) struct Demands {
    pub strategy: Option<Strategy>,
    /// Whether each arrow must be one step of the strategy.
    pub is_strict: bool,
    /// Whether the sequence must end in a normal form of the strategy.
    pub is_complete: bool,
    pub from: Option<Term>,
    /// Whether an empty line may start another sequence. The moves then lead from no one term.
    pub allows_several: bool,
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
        ("st", ..) => Relation::SmallSteps,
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
    budget: &Budget,
    control: &Control,
) -> Result<Checked, SyntaxError> {
    check_against(&Demands::default(), program, fuel, budget, control)
}

/// [`check`], with `demands`.
pub(crate) fn check_against(
    demands: &Demands,
    program: &Program,
    fuel: u64,
    budget: &Budget,
    control: &Control,
) -> Result<Checked, SyntaxError> {
    let fault =
        |span, message| SyntaxError::at(&program.name, &program.document.text, span, message);
    let terms = program.document.terms.split_first();
    let (first, rest) = terms.ok_or_else(|| fault(0..0, "expected a term".into()))?;
    if let Some(Arrow { span, .. }) = first.arrow.clone() {
        return Err(fault(span, "expected a term before the first arrow".into()));
    }
    let starts_anew = |index: usize| {
        demands.allows_several
            && rest[index].arrow.is_none()
            && rest.get(index + 1).is_some_and(|next| next.arrow.is_some())
            && rest[index].stands_apart
    };
    let arrows = (0..rest.len())
        .map(|index| (!starts_anew(index)).then(|| arrow(program, &rest[index])).transpose());
    let arrows = arrows.collect::<Result<Vec<_>, _>>()?;
    let reached = Flat::readable(&first.term).extract(Position::ROOT);
    let mut checked = Checked {
        moves: Vec::new(),
        reached,
        finding: None,
        outside: Vec::new(),
        remarks: Vec::new(),
    };
    if let Some(from) = demands.from.as_ref().filter(|&from| *from != first.term) {
        let message = format!("it must start from {}", Flat::readable(from).brief(Position::ROOT));
        return Ok(Checked {
            finding: Some(Finding { line: first.line, wrong: true, message, possible: Vec::new() }),
            ..checked
        });
    }
    for (written, arrow) in rest.iter().zip(arrows) {
        let Some((relation, times)) = arrow else {
            checked.reached = Flat::readable(&written.term).extract(Position::ROOT);
            continue;
        };
        let flat = Flat::readable(&checked.reached);
        let search = Search { from: flat.root(), to: &written.term, fuel, budget, control };
        let strict = demands.strategy.filter(|_| demands.is_strict && times != Times::Zero);
        let times = if strict.is_some() { Times::One } else { times };
        let path = guarded(|| search.find(&flat, relation, times));
        let own =
            demands.strategy.filter(|_| times != Times::Zero && matches!(path, Ok(Path::Found(_))));
        let is_outside = own.is_some_and(|own| is_outside(own, &search, &flat, relation, times));
        let finding = match path.unwrap_or(Path::OutOfMemory) {
            Path::Found(_) if is_outside && demands.is_strict => {
                let own = strict.unwrap_or_default();
                let message = format!("this step holds, but {own} does not take it");
                Finding { message, ..mistake(&search, &flat, Relation::Strategy(own), times) }
            }
            Path::Missing if strict.is_some() => {
                let of_strategy = Relation::Strategy(strict.unwrap_or_default());
                let mut finding = mistake(
                    &search,
                    &flat,
                    if relation == Relation::Any { of_strategy } else { relation },
                    times,
                );
                if written.arrow.as_ref().is_some_and(|arrow| arrow.times != Times::One) {
                    finding.message += " (here each arrow must be exactly one step)";
                }
                finding
            }
            Path::Found(moves) => {
                checked.outside.extend(is_outside.then_some(written.line));
                if demands.strategy.is_none() {
                    checked.remarks.extend(
                        remark(relation, &moves)
                            .map(|remark| format!("line {} {remark}", written.line)),
                    );
                }
                // Making the moves again gives the term the names that the rules give.
                let mut driver = Driver::new(
                    Snapshot::start(checked.reached.clone()),
                    moves.clone(),
                    budget.clone(),
                );
                let is_made = driver.skip_to(driver.last_step(), &Control::default()).is_ok();
                checked.reached = if is_made { driver.term() } else { written.term.clone() };
                checked.moves.extend(moves);
                continue;
            }
            Path::Missing => mistake(&search, &flat, relation, times),
            Path::OutOfMemory => undecided(&format!("memory ({})", budget.limit()), "--max-memory"),
            Path::OutOfFuel => undecided(&format!("fuel ({})", grouped(fuel)), "--max-steps"),
        };
        checked.finding = Some(Finding { line: written.line, ..finding });
        return Ok(checked);
    }
    if let Some(strategy) = demands.strategy.filter(|_| demands.is_complete) {
        let line = rest.last().unwrap_or(first).line;
        checked.finding = unfinished(&checked.reached, strategy, budget)
            .map(|finding| Finding { line, ..finding });
    }
    Ok(checked)
}

/// What to say of an arrow of `relation` that holds by `moves`, if the writer may not have meant those.
fn remark(relation: Relation, moves: &[Move]) -> Option<String> {
    let other = |taken: &Move| match *taken {
        Move::Step(step) => {
            Some((format!("{}, a rule of ", step.rule), step.rule.other_relation()?))
        }
        Move::Run { strategy, .. } => {
            matches!(strategy.method(), Method::Whole(_)).then_some((String::new(), strategy))
        }
    };
    let (rule, strategy) = moves.iter().find_map(other).filter(|_| relation == Relation::Any)?;
    Some(format!("holds by {rule}{strategy}, and not by λR or by β"))
}

/// Whether an arrow that holds is provably not made of steps of `strategy`.
fn is_outside(
    strategy: Strategy,
    search: &Search<'_>,
    flat: &Flat,
    relation: Relation,
    times: Times,
) -> bool {
    let search = Search { fuel: search.fuel.min(DEFAULT_FUEL / 100), ..*search };
    match (guarded(|| search.find(flat, Relation::Strategy(strategy), times)), relation) {
        (Ok(Path::Found(moves)), Relation::Rule(named)) if times == Times::One => {
            !matches!(moves.last(), Some(Move::Step(step)) if step.rule.name() == named.name() || strategy.uses(named))
        }
        (Ok(Path::Found(_)), _) => false,
        (path, _) => times == Times::One || matches!(path, Ok(Path::Missing)),
    }
}

/// What is wrong with ending at `term`, if it is no normal form of `strategy`.
fn unfinished(term: &Term, strategy: Strategy, budget: &Budget) -> Option<Finding> {
    let flat = Flat::readable(term);
    let (message, possible) = match NextStep::of(&flat, strategy) {
        NextStep::Normal => return None,
        NextStep::Step(step) => {
            let possible = step.take(&flat, budget.max_size()).ok().map(|term| (step.rule, term));
            (
                format!("it stops early: {strategy} goes on with {}", step.rule),
                Vec::from_iter(possible),
            )
        }
        stuck => (
            format!("it ends where {strategy} is stuck. {}", stuck.explain(&flat, strategy)),
            Vec::new(),
        ),
    };
    Some(Finding { line: 0, wrong: true, message, possible })
}

fn undecided(resource: &str, flag: &str) -> Finding {
    let message = format!(
        "not verified: the search ran out of {resource}; write a term in between, name a strategy, or raise {flag}"
    );
    Finding { line: 0, wrong: false, message, possible: Vec::new() }
}

fn mistake(search: &Search<'_>, flat: &Flat, relation: Relation, times: Times) -> Finding {
    let label = match relation {
        Relation::Any | Relation::Every => String::new(),
        Relation::SmallSteps => "st ".into(),
        Relation::Rule(rule) => format!("{rule} "),
        Relation::Strategy(strategy) => format!("{strategy} "),
    };
    let mut message = match times {
        Times::Zero => "this is not the same term up to renaming and definitions".into(),
        Times::One => format!("no {label}step gives this term"),
        Times::Any => format!("no {label}reduction reaches this term"),
        Times::Exactly(count) => {
            format!("no {label}reduction of exactly {} reaches this term", counted(count, "step"))
        }
        Times::AtLeastOne => format!("no {label}reduction of at least one step reaches this term"),
    };
    if let Path::Found(moves) = search.find(flat, Relation::Any, Times::One)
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
        message += &format!(". {}", NextStep::of(flat, strategy).explain(flat, strategy));
    }
    if relation == Relation::SmallSteps && steps.is_empty() {
        message += ". st takes a term λy.LL<p> whose cuts have y free; to split λy.p, start from λy.z[z/p]";
    }
    if steps.is_empty() || matches!(relation, Relation::Rule(_)) {
        steps = Relation::Any.steps(flat);
    }
    let results = steps
        .into_iter()
        .filter_map(|step| Some((step.rule, step.take(flat, search.budget.max_size()).ok()?)));
    let mut possible: Vec<_> = results.take(MAX_SHOWN).collect();
    possible.dedup();
    Finding { line: 0, wrong: true, message, possible }
}
