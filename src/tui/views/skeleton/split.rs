//! A term with its split for one θ: the big-step derivation, and the small steps so far.

use std::cell::RefCell;
use std::sync::Arc;

use crate::measure::{Object, leading_objects};
use crate::picture::{Picture, Room};
use crate::rewrite::{self, Agreement, Skeleton, SmallStep, SmallSteps, Splitting, Step};
use crate::syntax::{Abbreviations, Definitions};
use crate::term::{Flat, Name, Position, Term};
use crate::tui::input::{Motion, Pane};
use crate::tui::model::Measured;
use crate::tui::widgets::{Cursor, Outline, TreeView};

pub(super) const BIG_STEP: Pane = Pane("Big step");
pub(super) const SMALL_STEPS: Pane = Pane("Small steps");
pub(super) const MFES: Pane = Pane("MFEs");

/// The nodes that may be touched for small steps in answer to one key.
const STEP_BUDGET: usize = 300_000;

/// A term of the `st` reduction.
pub(super) struct Stage {
    term: Term,
    pub cl: Vec<Object>,
    /// The step from here, unless this is the normal form.
    pub next: Option<Next>,
}

pub(super) struct Next {
    pub step: Step,
    /// The focus variables, from the outermost λ in.
    pub foci: Vec<Name>,
    /// The cut that the step fires on.
    pub cut: String,
}

/// What a picture depends on: its room, the cursor, and whether it is in ASCII.
type LaidOutFor = (Room, Position, bool);

/// The stage on show.
pub(super) struct Shown {
    pub index: usize,
    pub flat: Flat,
    pub names: Abbreviations,
    pub measured: Measured,
}

pub(super) struct Split {
    pub splitting: Arc<Splitting>,
    /// The stages that are still to be made.
    small_steps: SmallSteps,
    pub names: Abbreviations,
    /// Every node of the value; those inside an MFE start folded away.
    pub outline: Outline,
    pub tree: TreeView,
    pub stages: Vec<Stage>,
    pub shown: Shown,
    /// How the two ways compare, once the small steps have reached their end.
    pub agreement: Option<Agreement>,
    pub step_cursor: Cursor,
    pub mfe_cursor: Cursor,
    pub cl_cursor: Cursor,
    pub levels_cursor: Cursor,
    /// The picture as it was last laid out.
    pub picture: RefCell<Option<(LaidOutFor, Picture)>>,
    definitions: Option<Definitions>,
}

fn stage(
    rewrite::Stage { flat, next }: rewrite::Stage,
    definitions: Option<&Definitions>,
) -> Stage {
    let next = next.map(|SmallStep { step, foci }| Next {
        step,
        foci,
        cut: flat.brief_cut_with(step.at, &Abbreviations::if_any(&flat, definitions)),
    });
    Stage { cl: leading_objects(&flat), next, term: flat.root().clone() }
}

fn show(stages: &[Stage], index: usize, definitions: Option<&Definitions>) -> Shown {
    let flat = Flat::readable(&stages[index].term);
    let last = index.checked_sub(1).and_then(|before| {
        Some((Flat::readable(&stages[before].term), stages[before].next.as_ref()?.step))
    });
    let measured = Measured::new(&flat, last.as_ref().map(|(before, step)| (before, *step)));
    Shown { index, names: Abbreviations::if_any(&flat, definitions), flat, measured }
}

impl Split {
    pub fn new(splitting: Splitting, definitions: Option<&Definitions>, tree: TreeView) -> Split {
        let skeleton @ Skeleton { term, .. } = &splitting.skeleton;
        let outline =
            Outline::new(term.positions().map(|at| (at.0, term.end(at).0, skeleton.is_hole(at))));
        let mut small_steps = splitting.small_steps();
        let stages = Vec::from_iter(small_steps.next().map(|first| stage(first, definitions)));
        let mut split = Split {
            names: Abbreviations::if_any(term, definitions),
            splitting: Arc::new(splitting),
            small_steps,
            outline,
            tree,
            shown: show(&stages, 0, definitions),
            stages,
            agreement: None,
            step_cursor: Cursor::default(),
            mfe_cursor: Cursor::default(),
            cl_cursor: Cursor::default(),
            levels_cursor: Cursor::default(),
            picture: RefCell::default(),
            definitions: definitions.cloned(),
        };
        split.extend(usize::MAX, STEP_BUDGET / 10);
        split
    }

    pub fn skeleton(&self) -> &Skeleton {
        &self.splitting.skeleton
    }

    /// Takes small steps until stage `index` is known, or `budget` is used up.
    fn extend(&mut self, index: usize, mut budget: usize) {
        while budget > 0
            && self.stages.len() <= index
            && let Some(next) = self.small_steps.next()
        {
            budget = budget.saturating_sub(next.flat.len());
            self.stages.push(stage(next, self.definitions.as_ref()));
        }
        if let Some(last) =
            self.stages.last().filter(|last| last.next.is_none() && self.agreement.is_none())
        {
            self.agreement = Some(self.splitting.compare(&last.term));
        }
    }

    pub fn go_to(&mut self, index: usize) {
        self.extend(index, STEP_BUDGET);
        self.shown =
            show(&self.stages, index.min(self.stages.len() - 1), self.definitions.as_ref());
        self.step_cursor.selected = self.shown.index;
    }

    pub fn is_at_end(&self) -> bool {
        self.stages[self.shown.index].next.is_none()
    }

    /// The node under the cursor of the derivation.
    pub fn cursor(&self) -> Position {
        Position(self.tree.shown(&self.outline, self.tree.cursor) as u32)
    }

    pub fn navigate(&mut self, pane: Pane, motion: Motion) {
        match pane {
            Pane::CL => self.cl_cursor.apply(motion, self.shown.measured.measures.cl.0.len()),
            Pane::LEVELS => {
                self.levels_cursor.apply(motion, self.shown.measured.measures.variables.len())
            }
            SMALL_STEPS => {
                self.step_cursor.apply(motion, self.stages.len() + 1);
                self.go_to(self.step_cursor.selected);
            }
            MFES => {
                let mfes = &self.splitting.skeleton.mfes;
                self.mfe_cursor.apply(motion, mfes.len());
                if let Some(mfe) = mfes.get(self.mfe_cursor.selected) {
                    self.tree.reveal(&self.outline, (*mfe).into());
                }
            }
            _ => {
                self.tree.apply(&self.outline, motion);
                if let Some(index) = self.skeleton().mfe(self.cursor()) {
                    self.mfe_cursor.selected = index;
                }
            }
        }
    }
}
