//! The recorded steps as data, for the page's script to show. It knows no rule.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::delta::{Piece, delta};
use crate::export::rows::{Arrow, Row};
use crate::measure::Measures;
use crate::term::{Browse, Extent, Flat, Kind, Position, Variable};
use crate::text::{counted, harmless};

/// The largest term that the page has whole. Of a larger one it has only about [`WINDOW_NODES`] nodes around the redex.
const MAX_WHOLE: usize = 20_000;
const WINDOW_NODES: usize = 300;
/// A larger term is not measured.
const MAX_MEASURED: usize = 1_000_000;
/// The objects of CL, and the variables, that are listed.
const MAX_LISTED: usize = 16;

#[derive(Serialize)]
pub(super) struct StepData {
    step: u64,
    arrow: Option<String>,
    words: Option<String>,
    note: Option<String>,
    size: usize,
    #[serde(rename = "isPart")]
    is_part: bool,
    /// The nodes in pre-order, against those of the step before: each is a kind, plus eight times
    /// the index of a name.
    nodes: Vec<Piece>,
    /// The redex that the next step fires, by its index among them.
    redex: Option<usize>,
    /// The first objects of CL, and the first variables with their levels. Each ends in how many are left.
    cl: Option<(String, usize)>,
    levels: Option<(String, usize)>,
}

#[derive(Default)]
pub(super) struct Encoder {
    pub names: Vec<String>,
    indices: FxHashMap<String, u32>,
    last: Vec<u32>,
}

impl Encoder {
    fn node(&mut self, kind: Kind, name: String) -> u32 {
        let index = *self.indices.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() as u32 - 1
        });
        8 * index
            + match kind {
                Kind::Var => 0,
                Kind::Abs => 1,
                Kind::App => 2,
                Kind::Sub => 3,
                Kind::Dist => 4,
            }
    }

    /// The nodes of `flat`, where a subterm with a `label` is a leaf, and the index of `redex` among them.
    fn nodes<'l>(
        &mut self,
        flat: &Flat,
        redex: Option<Position>,
        label: impl Fn(Position) -> Option<&'l str>,
    ) -> (Vec<u32>, Option<usize>) {
        let (mut nodes, mut index, mut at) = (Vec::new(), None, Position::ROOT);
        while at.index() < flat.len() {
            index = index.or((redex == Some(at)).then_some(nodes.len()));
            let label = label(at).filter(|_| redex.is_none_or(|redex| !flat.contains(at, redex)));
            nodes.push(match (label, flat.kind(at)) {
                (Some(label), _) => self.node(Kind::Var, label.into()),
                (None, Kind::App) => self.node(Kind::App, String::new()),
                (None, kind) => self.node(kind, flat.name(at).to_string()),
            });
            at = if label.is_some() { flat.end(at) } else { at.left() };
        }
        (nodes, index)
    }

    pub fn step(&mut self, row: &Row) -> StepData {
        let (flat, is_part) = (&row.flat, row.flat.len() > MAX_WHOLE);
        let (nodes, redex) = if is_part {
            let excerpt =
                flat.excerpt(row.redex().unwrap_or_default().into(), Extent::Around(WINDOW_NODES));
            self.nodes(
                &Flat::readable(&excerpt.term),
                row.redex().and_then(|at| excerpt.position(at.into())),
                |_| None,
            )
        } else {
            self.nodes(flat, row.redex(), |at| row.names.get(at))
        };
        let measures = (flat.len() <= MAX_MEASURED).then(|| Measures::new(flat, None));
        let listed = |all: usize, first: Vec<String>| (first.join(" "), all - first.len());
        let levels = |Measures { levels, variables, .. }: &Measures| {
            let level = |&variable: &Variable| {
                format!("{}:{}", flat.name_of(variable), levels.level(variable))
            };
            // Most λs have level 0 and many share a name, so they would only crowd the rest out.
            let tells = |variable: &&Variable| {
                levels.level(**variable) > 0
                    || !matches!(**variable, Variable::Bound(at) if flat.kind(at) == Kind::Abs)
            };
            listed(
                variables.iter().filter(tells).count(),
                variables.iter().filter(tells).take(MAX_LISTED).map(level).collect(),
            )
        };
        let cl = |Measures { cl, .. }: &Measures| {
            listed(
                cl.0.len(),
                cl.objects().take(MAX_LISTED).map(|object| object.to_string()).collect(),
            )
        };
        let pieces = delta(&self.last, &nodes);
        self.last = nodes;
        StepData {
            step: row.place.step,
            arrow: row.arrow.map(|arrow| arrow.to_string()),
            words: row.arrow.map(|arrow| match arrow {
                Arrow::Step(rule) => rule.summary().into(),
                Arrow::Run(strategy, count) => format!("{} of {strategy}", counted(count, "step")),
            }),
            note: row
                .note
                .as_ref()
                .map(|note| note.lines().map(harmless).collect::<Vec<_>>().join("\n")),
            size: flat.len(),
            is_part,
            nodes: pieces,
            redex,
            cl: measures.as_ref().map(cl),
            levels: measures.as_ref().map(levels),
        }
    }
}
