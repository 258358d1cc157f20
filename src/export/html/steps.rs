//! The recorded steps as data, for the page's script to show. It knows no rule.

use indexmap::IndexSet;
use serde::Serialize;

use super::delta::Piece;
use super::pictures::{PictureData, PictureEncoder, ROOM, sources};
use super::terms::{MAX_WHOLE, TermData, TermEncoder};
use crate::export::rows::{Arrow, Row};
use crate::measure::Measures;
use crate::picture::{Earlier, Highlights, Picture, Subject};
use crate::rewrite::{Region, Strategy};
use crate::term::{Flat, Kind, Position, Variable};
use crate::text::{counted, harmless, joined};

/// A larger term is not measured, nor compared with the one before it.
const MAX_MEASURED: usize = 1_000_000;
/// The objects of CL, and the variables, that are listed.
const MAX_LISTED: usize = 16;

/// A term, as text and as a picture.
#[derive(Serialize)]
struct Side {
    term: TermData,
    picture: PictureData,
}

#[derive(Serialize)]
pub(super) struct StepData {
    step: u64,
    /// The rule and what it does, and the strategy that takes the step, by their indices among the phrases.
    arrow: Option<u32>,
    strategy: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    size: usize,
    /// The term that the step was taken from, with the redex marked.
    before: Option<Side>,
    /// The term that it led to, with what it wrote marked.
    after: Side,
    /// For each node of the picture after, the one before that it comes from.
    sources: Vec<Piece>,
    /// The first objects of CL, and the first variables with their levels. Each ends in how many are left.
    cl: Option<(String, usize)>,
    levels: Option<(String, usize)>,
}

/// What a step needs of the row before it.
struct Start {
    side: Side,
    picture: Picture,
    /// The row itself, unless it is too large to keep.
    row: Option<Row>,
}

#[derive(Default)]
pub(super) struct Encoder {
    pub terms: TermEncoder,
    pub pictures: PictureEncoder,
    /// Names of rules and strategies, each with what it does.
    pub phrases: IndexSet<(String, String)>,
    start: Option<Start>,
}

impl Encoder {
    /// The index of `strategy` among the phrases.
    pub fn strategy(&mut self, strategy: Strategy) -> u32 {
        self.phrase(strategy.to_string(), strategy.summary().into())
    }

    fn phrase(&mut self, name: String, summary: String) -> u32 {
        self.phrases.insert_full((name, summary)).0 as u32
    }

    /// The step that has led to `row`, which follows the row given last unless that ended a branch.
    pub fn step(&mut self, row: Row) -> StepData {
        let (start, flat) = (self.start.take(), &row.flat);
        let last = start.as_ref().and_then(|start| start.row.as_ref());
        let taken = last.and_then(|last| Some((&last.flat, last.step?)));
        let written: Option<Region> = taken.map(|(before, step)| step.written(before, flat));
        let focus = taken.map(|(before, step)| step.result(before, flat));
        let descent = taken
            .filter(|taken| taken.0.len() <= MAX_WHOLE)
            .and_then(|(before, step)| step.descent(before));
        let earlier = start
            .as_ref()
            .map(|start| Earlier { picture: &start.picture, descent: descent.as_deref() });
        let picture =
            Picture::of(Subject { focus, ..Subject::new(flat, &row.names) }, ROOM, earlier);
        let is_written = |at| written.as_ref().is_some_and(|written| written.contains(at));
        let after = Side {
            term: self.terms.term((flat, &row.names), focus.unwrap_or_default(), &is_written),
            picture: self.pictures.picture(&picture, Highlights::new(flat, None, written.as_ref())),
        };
        let measures = (flat.len() <= MAX_MEASURED).then(|| Measures::new(flat, None));
        let data = StepData {
            step: row.place.step,
            arrow: row.arrow.map(|arrow| self.phrase(arrow.to_string(), words(arrow))),
            strategy: row.strategy.map(|strategy| self.strategy(strategy)),
            note: row.note.as_ref().map(|note| joined(note.lines().map(harmless), "\n")),
            size: flat.len(),
            before: start.map(|start| start.side),
            after,
            sources: sources(&picture),
            cl: measures.as_ref().map(cl),
            levels: measures.as_ref().map(|measures| levels(flat, measures)),
        };
        self.start = (!row.is_last).then(|| self.start_at(row, &picture));
        data
    }

    /// The start of the step that leaves `row`, whose own picture is `earlier`.
    fn start_at(&mut self, row: Row, earlier: &Picture) -> Start {
        let (flat, step) = (&row.flat, row.step);
        let picture =
            Picture::of(Subject::new(flat, &row.names).around(step), ROOM, Some(earlier.into()));
        let is_in_redex = |at: Position| step.is_some_and(|step| step.involves(flat, at));
        let term =
            self.terms.term((flat, &row.names), row.redex().unwrap_or_default(), &is_in_redex);
        let side = Side {
            term,
            picture: self.pictures.picture(&picture, Highlights::new(flat, step, None)),
        };
        Start { side, picture, row: (flat.len() <= MAX_MEASURED).then_some(row) }
    }
}

fn words(arrow: Arrow) -> String {
    match arrow {
        Arrow::Step(rule) => rule.summary().into(),
        Arrow::Run(strategy, count) => format!("{} of {strategy}", counted(count, "step")),
    }
}

/// The first of `all` items as one text, and how many are left.
fn listed(all: usize, items: impl Iterator<Item = String>) -> (String, usize) {
    let first: Vec<String> = items.take(MAX_LISTED).collect();
    (first.join(" "), all - first.len())
}

fn cl(Measures { cl, .. }: &Measures) -> (String, usize) {
    listed(cl.0.len(), cl.objects().map(|object| object.to_string()))
}

fn levels(flat: &Flat, Measures { levels, variables, .. }: &Measures) -> (String, usize) {
    // Most λs have level 0 and many share a name, so they would only crowd the rest out.
    let tells = |&variable: &Variable| {
        levels.level(variable) > 0
            || !matches!(variable, Variable::Bound(at) if flat.kind(at) == Kind::Abs)
    };
    let telling = variables.iter().copied().filter(tells);
    listed(
        telling.clone().count(),
        telling.map(|variable| format!("{}:{}", flat.name_of(variable), levels.level(variable))),
    )
}
