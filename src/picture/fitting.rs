//! The most of a term that fits a given room.

use super::lineage::Lineage;
use super::survey::Survey;
use super::{Coverage, NodeId, Nodes, Picture, Spacing, Subject};
use crate::term::Position;
use crate::text::clipped;

/// A part of a term is drawn tightly, to show more of it, unless there are this many rows.
const AMPLE_ROWS: i32 = 30;
/// However narrow the room, a name keeps this many columns.
const LEAST_NAME: i32 = 8;

/// What a picture must fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Room {
    pub columns: i32,
    pub rows: i32,
    /// The most nodes of a term that is drawn whole, and the most of a part.
    pub whole_nodes: usize,
    pub part_nodes: usize,
    /// The spacing, unless the picture may take whichever suits it.
    pub spacing: Option<Spacing>,
}

impl Room {
    /// Room of any size for up to this many `nodes`.
    pub const fn for_nodes(nodes: usize) -> Room {
        const ENDLESS: i32 = i32::MAX / 4;
        let spacing = Some(Spacing::Roomy);
        Room { columns: ENDLESS, rows: ENDLESS, whole_nodes: nodes, part_nodes: nodes, spacing }
    }

    /// So many cells of a terminal.
    pub fn of_cells(columns: u16, rows: u16) -> Room {
        Room {
            columns: columns.into(),
            rows: rows.into(),
            whole_nodes: 300,
            part_nodes: 120,
            spacing: None,
        }
    }

    /// Whether `picture` is small enough.
    pub fn holds(&self, picture: &Picture) -> bool {
        picture.width() <= self.columns && picture.height() <= self.rows
    }
}

/// The picture that a new one follows.
#[derive(Clone, Copy)]
pub(crate) struct Earlier<'e> {
    pub picture: &'e Picture,
    /// For each position of the new term, the one of the earlier term that it came from. Where
    /// that is not known, as after an undo or a jump, nodes are recognised by their origins.
    pub descent: Option<&'e [Option<Position>]>,
}

impl<'e> From<&'e Picture> for Earlier<'e> {
    fn from(picture: &'e Picture) -> Earlier<'e> {
        Earlier { picture, descent: None }
    }
}

struct Fitter<'f> {
    subject: Subject<'f>,
    room: Room,
    earlier: Option<Earlier<'f>>,
}

impl Picture {
    /// The whole of `subject` if it fits `room`, or else as much as fits around its focus. The nodes
    /// that an `earlier` picture has stay where they were, as far as they can.
    pub fn of(subject: Subject<'_>, room: Room, earlier: Option<Earlier<'_>>) -> Picture {
        let fitter = Fitter { subject, room, earlier };
        let all_of =
            |survey: &Survey<'_>, coverage| fitter.fitted(survey, survey.opened(), coverage);
        let whole = subject.excerpt.is_none().then(|| Survey::whole(subject, room.whole_nodes));
        let coverage = |whole: &Survey<'_>| {
            if whole.has_passed_over_a_cut() { Coverage::Used } else { Coverage::Whole }
        };
        if let Some(picture) = whole.flatten().and_then(|whole| all_of(&whole, coverage(&whole))) {
            return picture;
        }
        let used = Survey::local(subject, room.whole_nodes);
        if let Some(picture) = used.has_all_used().then(|| all_of(&used, Coverage::Used)).flatten()
        {
            return picture;
        }
        fitter.part(&used)
    }
}

impl Fitter<'_> {
    /// The largest part of `survey` that fits, or its first node if none does.
    fn part(&self, survey: &Survey<'_>) -> Picture {
        let spacing = self.spacings(Coverage::Part)[0];
        let tidy = |count| self.tidy(self.graph(survey, count), (Coverage::Part, spacing));
        let counts: Vec<usize> = (1..=survey.opened()).collect();
        let fitting = counts.partition_point(|&count| {
            let picture = tidy(count);
            picture.nodes.len() <= self.room.part_nodes && self.room.holds(&picture)
        });
        self.fitted(survey, fitting.max(1), Coverage::Part).unwrap_or_else(|| tidy(1).moved_to(0))
    }

    /// The spacings to try, the better first.
    fn spacings(&self, coverage: Coverage) -> Vec<Spacing> {
        match (self.room.spacing, coverage) {
            (Some(spacing), _) => vec![spacing],
            (None, Coverage::Part) if self.room.rows >= AMPLE_ROWS => vec![Spacing::Roomy],
            (None, Coverage::Part) => vec![Spacing::Tight],
            (None, Coverage::Whole | Coverage::Used) => vec![Spacing::Roomy, Spacing::Tight],
        }
    }

    /// The graph of the first `count` open nodes of `survey`, with its labels.
    fn graph(&self, survey: &Survey<'_>, count: usize) -> (Nodes, Vec<NodeId>) {
        let ((mut nodes, tops), lettering) = (survey.first(count), self.subject.lettering);
        for node in nodes.iter_mut() {
            node.name = clipped(&node.name, (self.room.columns / 3).max(LEAST_NAME) as usize);
            let (before, after) = node.affixes();
            node.label = (lettering.spell)(&[before, &node.name, after].concat());
            node.width = (lettering.columns)(&node.label).max(1) as i32;
        }
        (nodes, tops)
    }

    /// The narrowest layout of `graph`, which owes nothing to an earlier one.
    fn tidy(&self, graph: (Nodes, Vec<NodeId>), look: (Coverage, Spacing)) -> Picture {
        let lineage = Lineage::none(&graph.0);
        Picture::lay_out(graph, look, &lineage, 0)
    }

    /// A layout of the first `count` open nodes of `survey` that fits the room, if there is one.
    fn fitted(&self, survey: &Survey<'_>, count: usize, coverage: Coverage) -> Option<Picture> {
        let (mut graph, room) = (self.graph(survey, count), self.room);
        let earlier = self.earlier.map(|Earlier { picture, descent }| {
            (picture, Lineage::trace(&mut graph.0, &picture.nodes, descent))
        });
        let spacings = self.spacings(coverage);
        spacings.iter().find_map(|&spacing| {
            let tidy = self.tidy(graph.clone(), (coverage, spacing));
            // A term that only just fits would change its spacing at every other step.
            let was_tight = earlier.as_ref().is_some_and(|(old, _)| old.spacing == Spacing::Tight);
            let is_doubtful =
                was_tight && spacings.last() != Some(&spacing) && 3 * tidy.height() > 2 * room.rows;
            if is_doubtful || !room.holds(&tidy) {
                return None;
            }
            // Once the unused cuts have gone, the rest need no longer stand aside for them.
            let is_comparable = |old: &Picture| {
                old.spacing == spacing && (old.caption.is_none() || coverage == Coverage::Whole)
            };
            let steady =
                earlier.as_ref().filter(|(old, _)| is_comparable(old)).map(|(old, lineage)| {
                    let old_top = old.nodes[NodeId::TOP].column;
                    Picture::lay_out(graph.clone(), (coverage, spacing), lineage, old_top)
                });
            Some(match steady.filter(|steady| room.holds(steady)) {
                Some(steady) => {
                    let first = steady.span().0.clamp(0, room.columns - steady.width());
                    steady.moved_to(first)
                }
                None => {
                    let first = (room.columns - tidy.width()) / 2;
                    tidy.moved_to(first)
                }
            })
        })
    }
}
