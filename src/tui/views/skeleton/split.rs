//! A value with its split for one θ: the big-step derivation, and the small steps so far.

use crate::measure::Object;
use crate::rewrite::{Rule, Skeleton, SmallStep, Step, Theta};
use crate::syntax::{Abbreviations, Definitions};
use crate::term::{Flat, Name, Position, Term};
use crate::tui::canvas::Pane;
use crate::tui::cursor::{Cursor, Motion};
use crate::tui::measures::{Measures, plotted_cl};
use crate::tui::tree::{Outline, TreeView};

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
    /// The cut that it fires on.
    pub cut: String,
}

/// The stage on show.
pub(super) struct Shown {
    pub index: usize,
    pub flat: Flat,
    pub names: Abbreviations,
    pub measures: Measures,
}

pub(super) struct Split {
    pub theta: Theta,
    pub skeleton: Skeleton,
    pub names: Abbreviations,
    /// Every node of the value; those inside an MFE start folded away.
    pub outline: Outline,
    pub tree: TreeView,
    pub stages: Vec<Stage>,
    pub shown: Shown,
    /// Whether both ways give α-equal terms, once the small steps have reached their end.
    pub agrees: Option<bool>,
    pub step_cursor: Cursor,
    pub mfe_cursor: Cursor,
    definitions: Option<Definitions>,
}

fn stage(term: Term, theta: &Theta, definitions: Option<&Definitions>) -> Stage {
    let flat = Flat::readable(&term);
    let next = SmallStep::next(&flat, theta).map(|SmallStep { step, foci }| Next {
        step,
        foci: foci.into_iter().map(|focus| flat.name_of(focus)).collect(),
        cut: flat.brief_cut_with(step.at, &Abbreviations::if_any(&flat, definitions)),
    });
    Stage { cl: plotted_cl(&flat), next, term }
}

fn show(stages: &[Stage], index: usize, definitions: Option<&Definitions>) -> Shown {
    let flat = Flat::readable(&stages[index].term);
    let last = index.checked_sub(1).and_then(|before| {
        Some((Flat::readable(&stages[before].term), stages[before].next.as_ref()?.step))
    });
    let measures = Measures::new(&flat, last.as_ref().map(|(before, step)| (before, *step)));
    Shown { index, names: Abbreviations::if_any(&flat, definitions), flat, measures }
}

impl Split {
    pub fn new(
        value: &Term,
        theta: Theta,
        definitions: Option<&Definitions>,
        tree: TreeView,
    ) -> Split {
        let skeleton = Skeleton::new(Flat::readable(value), &theta, Rule::Spl);
        let flat = &skeleton.value;
        let outline =
            Outline::new(flat.positions().map(|at| (at.0, flat.end(at).0, skeleton.is_hole(at))));
        let stages = vec![stage(SmallStep::start(value), &theta, definitions)];
        let (names, shown) =
            (Abbreviations::if_any(flat, definitions), show(&stages, 0, definitions));
        let (step_cursor, mfe_cursor, definitions) =
            (Cursor::default(), Cursor::default(), definitions.cloned());
        let mut split = Split {
            theta,
            skeleton,
            names,
            outline,
            tree,
            stages,
            shown,
            agrees: None,
            step_cursor,
            mfe_cursor,
            definitions,
        };
        split.extend(usize::MAX, STEP_BUDGET / 10);
        split
    }

    /// Takes small steps until stage `index` is known, or `budget` is used up.
    fn extend(&mut self, index: usize, mut budget: usize) {
        while let Some(Stage { term, next, .. }) =
            self.stages.last().filter(|_| self.agrees.is_none())
        {
            let Some(Next { step, .. }) = next else {
                self.agrees = Some(*term == self.skeleton.big_step());
                break;
            };
            if budget == 0 || self.stages.len() > index {
                break;
            }
            budget = budget.saturating_sub(term.size() as usize);
            let after = SmallStep { step: *step, foci: Vec::new() }.apply(&Flat::of(term));
            self.stages.push(stage(after, &self.theta, self.definitions.as_ref()));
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
            Pane::SmallSteps => {
                self.step_cursor.apply(motion, self.stages.len() + 1);
                self.go_to(self.step_cursor.selected);
            }
            Pane::Mfes => {
                self.mfe_cursor.apply(motion, self.skeleton.mfes.len());
                self.skeleton
                    .mfes
                    .get(self.mfe_cursor.selected)
                    .into_iter()
                    .for_each(|mfe| self.tree.reveal(&self.outline, mfe.0));
            }
            _ => {
                self.tree.apply(&self.outline, motion);
                if let Some(index) = self.skeleton.mfe(self.cursor()) {
                    self.mfe_cursor.selected = index;
                }
            }
        }
    }
}
