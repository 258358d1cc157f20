//! Lines that hold loosely: their terms are right, and the writing is not.

use super::path::Path;
use super::relation::Relation;
use super::search::Search;
use crate::explore::{Joiner, Joining};
use crate::rewrite::{Move, Rule, Step, Strategy};
use crate::syntax::Times;
use crate::term::{Flat, Kind, Node, Position, Term, deep};

/// Larger terms are not written loosely: nobody has written them by hand.
const MAX_SIZE: u32 = 20_000;
/// The fuel of each search between pure terms, which mostly ends at once by standardisation.
const PURE_FUEL: u64 = 1_000_000;
/// The fuel of each search among terms with cuts, which has to try every step.
const CUT_FUEL: u64 = 30_000;
/// The most steps on each side of an `=` between two terms that have a common reduct.
const JOIN_STEPS: u64 = 2_000;
/// The most cuts that are each tried as a distributor, and the most first steps that are each followed.
const MAX_TRIED: usize = 4;

/// How a line is loose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Looseness {
    NoStep,
    SeveralSteps,
    EqualsForSteps,
    Cuts,
    OneSlash,
    Brackets,
}

impl Looseness {
    /// What to say of a line that is loose in this way.
    pub fn sentence(self) -> &'static str {
        match self {
            Looseness::NoStep => "this arrow takes no step: it only renames, or unfolds a name",
            Looseness::SeveralSteps => "this arrow stands for several steps",
            Looseness::EqualsForSteps => "this `=` stands for steps",
            Looseness::Cuts => "this holds if cuts are reordered, or unused ones are dropped",
            Looseness::OneSlash => "this holds if a `/` is the `//` of a distributor",
            Looseness::Brackets => "this holds if the cuts are around the whole application",
        }
    }
}

/// The way in which a line holds loosely.
pub(super) struct Loosely {
    pub looseness: Looseness,
    /// The two terms as they are meant.
    pub terms: [Term; 2],
    /// The steps from the one to the other, unless there are none that a session can take.
    pub moves: Option<Vec<Move>>,
    pub steps: u64,
}

/// A term as it may be meant, and what is then loose in how it is written.
type Meaning = (Term, Option<Looseness>);

/// How `search` holds loosely, where no reduction by `relation` takes so many `times`.
pub(super) fn loosely(search: Search<'_>, relation: Relation, times: Times) -> Option<Loosely> {
    if search.from.size().max(search.to.size()) > MAX_SIZE {
        return None;
    }
    let is_pure = search.from.is_pure() && search.to.is_pure();
    let search =
        Search { fuel: search.fuel.min(if is_pure { PURE_FUEL } else { CUT_FUEL }), ..search };
    let (froms, tos) = (meanings(search.from), meanings(search.to));
    let pairs = || froms.iter().flat_map(|from| tos.iter().map(move |to| [from, to]));
    let between = |[from, to]: [&Meaning; 2], otherwise, find: &dyn Fn(Search<'_>) -> Path| {
        let looseness = to.1.or(from.1).unwrap_or(otherwise);
        let terms = [from.0.clone(), to.0.clone()];
        let (moves, steps) = match find(Search { from: &from.0, to: &to.0, ..search }) {
            Path::Found(moves) => (Some(moves.clone()), Move::total(&moves)),
            Path::Evaluated(steps) => (None, steps),
            Path::Missing | Path::OutOfFuel | Path::OutOfMemory => return None,
        };
        Some(Loosely { looseness, terms, moves, steps })
    };
    let by_as_many_steps = |own: Search<'_>| {
        Search { up_to_cuts: true, ..own }.find(&Flat::of(own.from), relation, times)
    };
    let by_several_steps = |otherwise| {
        let mut likely = pairs().filter(|[from, _]| from.1 != Some(Looseness::OneSlash));
        likely.find_map(|pair| between(pair, otherwise, &|own| several_steps(own, relation)))
    };
    let as_written = || [search.from.clone(), search.to.clone()];
    if times == Times::One && search.from == search.to {
        let moves = Some(Vec::new());
        return Some(Loosely {
            looseness: Looseness::NoStep,
            terms: as_written(),
            moves,
            steps: 0,
        });
    }
    let mut with_cuts = pairs().filter(|_| !is_pure || times == Times::One);
    let found = with_cuts.find_map(|pair| between(pair, Looseness::Cuts, &by_as_many_steps));
    found.or_else(|| match times {
        Times::One => by_several_steps(Looseness::SeveralSteps),
        Times::Zero => by_several_steps(Looseness::EqualsForSteps).or_else(|| {
            let (looseness, terms) = (Looseness::EqualsForSteps, as_written());
            have_a_common_reduct(search).then_some(Loosely {
                looseness,
                terms,
                moves: None,
                steps: 0,
            })
        }),
        Times::Exactly(_) | Times::AtLeastOne | Times::Any | Times::ToNormalForm => None,
    })
}

/// Some steps of `relation`. A line that names one rule of λR may have gone on by others.
fn several_steps(search: Search<'_>, relation: Relation) -> Path {
    let flat = Flat::of(search.from);
    let is_pure = search.from.is_pure() && search.to.is_pure();
    let search = Search { up_to_cuts: !is_pure, ..search };
    // Between pure terms, the steps that a writer has left out are those of β.
    let by_beta = (is_pure && relation.has_beta()).then(|| {
        match search.find(&flat, Relation::Rule(Rule::Beta), Times::Any) {
            path if path.is_decided() => path,
            _ => search.find(&flat, relation, Times::ToNormalForm),
        }
    });
    if let Some(found @ (Path::Found(_) | Path::Evaluated(_))) = by_beta {
        return found;
    }
    let path = search.find(&flat, relation, Times::Any);
    if matches!(path, Path::Found(_))
        || !matches!(relation, Relation::Rule(rule) if rule != Rule::Beta)
    {
        return path;
    }
    let after = |step: Step| {
        let from = &step.take(&flat, 4 * MAX_SIZE).ok()?;
        match (Search { from, ..search }).find(&Flat::of(from), Relation::Any, Times::Any) {
            Path::Found(rest) => Some(Path::Found([vec![Move::Step(step)], rest].concat())),
            _ => None,
        }
    };
    relation.steps(&flat).into_iter().take(MAX_TRIED).find_map(after).unwrap_or(path)
}

fn have_a_common_reduct(Search { from, to, fuel, budget, control, .. }: Search<'_>) -> bool {
    let unfolding = |term| Flat::of(term).unfold(MAX_SIZE);
    let joiner = Joiner::new(Strategy::Beta, JOIN_STEPS.min(fuel), budget, control);
    let terms = unfolding(from).zip(unfolding(to));
    terms.is_some_and(|(from, to)| matches!(joiner.join([&from, &to]), Joining::Joined(..)))
}

/// The terms that a writer may mean by `term`, starting with itself.
fn meanings(term: &Term) -> Vec<Meaning> {
    let mut meanings = vec![(term.clone(), None)];
    let bracketed = with_cuts_around_applications(term);
    if bracketed != *term {
        meanings.push((bracketed.clone(), Some(Looseness::Brackets)));
    }
    let flat = Flat::of(&bracketed);
    let holds_a_value =
        |&at: &Position| flat.kind(at) == Kind::Sub && flat.kind(flat.right(at)) == Kind::Abs;
    let cuts = Vec::from_iter(flat.positions().filter(holds_a_value));
    let all = (cuts.len() > 1).then_some(&cuts[..]);
    for chosen in cuts.chunks(1).take(MAX_TRIED).chain(all) {
        meanings
            .push((with_distributors(&flat, Position::ROOT, chosen), Some(Looseness::OneSlash)));
    }
    meanings
}

/// The subterm of `flat` at `at`, with a distributor for each of the `cuts`, which are in order.
fn with_distributors(flat: &Flat, at: Position, cuts: &[Position]) -> Term {
    let child = |side| if side == 0 { at.left() } else { flat.right(at) };
    let term =
        deep(|| flat.term(at).map_children(|_, side| with_distributors(flat, child(side), cuts)));
    match term.node() {
        Node::Cut(_, name, body, value) if cuts.binary_search(&at).is_ok() => {
            Term::cut(Kind::Dist, name, body.clone(), value.clone())
        }
        _ => term,
    }
}

/// `term` with each `t u[x/s]` read as `(t u)[x/s]`, where `t` has a free variable of those cuts.
pub(super) fn with_cuts_around_applications(term: &Term) -> Term {
    if term.is_pure() {
        return term.clone();
    }
    let term = deep(|| term.map_children(|child, _| with_cuts_around_applications(child)));
    let Node::App(function, argument) = term.node() else { return term };
    let (around, captures) = lifted(function, argument);
    if captures { around } else { term }
}

/// `function` applied inside the cuts of `argument`, and whether those then bind any of its variables.
fn lifted(function: &Term, argument: &Term) -> (Term, bool) {
    let Node::Cut(kind, name, body, value) = argument.node() else {
        return (Term::app(function.clone(), argument.clone()), false);
    };
    let shifted = function.shifted(1);
    let inside = shifted.abstracted(name);
    let (application, captures) = deep(|| lifted(&inside, body));
    (Term::cut(kind, name, application, value.clone()), captures || inside != shifted)
}
