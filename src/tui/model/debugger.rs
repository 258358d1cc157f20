//! An open session on the screen: the term on show, the cursors and the panels.

use std::path::PathBuf;
use std::sync::Arc;

use super::node_tracking::NodeTracker;
use super::panels::Panels;
use super::{HistoryRows, RedexList, ShownTerm, Worker};
use crate::machine::Memory;
use crate::measure::Measures;
use crate::rewrite::{Move, Step, Verdict};
use crate::session::{Place, Session};
use crate::storage::{OwnFile, samples};
use crate::term::{Position, Variable};
use crate::tui::input::Pane;
use crate::tui::widgets::{Cursor, TreeView};

pub(crate) struct Debugger {
    pub session: Session,
    pub shown: Arc<ShownTerm>,
    /// Counts the changes of term; what a view works out is keyed by it.
    pub version: u64,
    pub panels: Panels,
    pub history_rows: HistoryRows,
    pub worker: Worker,

    pub focus: Pane,
    pub zoomed: bool,
    pub permutations: bool,
    pub shows_unfolding: bool,
    /// Whether the step key follows the recorded steps rather than the strategy.
    pub replaying: bool,
    /// The session file that saving may replace without asking.
    pub file: Option<OwnFile>,
    /// Whether that file has all the work.
    pub is_saved: bool,
    /// Where it is autosaved, from the moment that there is work to lose.
    pub autosave: Option<PathBuf>,
    /// What a sample says to watch. It shows at step 0 like a note, but is not exported.
    introduction: Option<String>,

    pub tree: TreeView,
    /// The selected redex, once the user has picked one for this term.
    pub picked: Option<usize>,
    pub redex_cursor: Cursor,
    pub history_cursor: Cursor,
    pub cl_cursor: Cursor,
    pub levels_cursor: Cursor,
}

/// A state to go back to without a trace.
pub(crate) struct Bookmark {
    session: Session,
    shown: Arc<ShownTerm>,
    tree: TreeView,
    replaying: bool,
}

impl Debugger {
    pub fn new(session: Session, shown: ShownTerm, worker: Worker) -> Debugger {
        Debugger {
            introduction: samples::introduction(&session.start.source),
            history_cursor: Cursor::at(session.current().step as usize),
            session,
            shown: Arc::new(shown),
            version: 0,
            panels: Panels::default(),
            history_rows: HistoryRows::default(),
            worker,
            focus: Pane::REDEXES,
            zoomed: false,
            permutations: false,
            shows_unfolding: false,
            replaying: false,
            file: None,
            is_saved: false,
            autosave: None,
            tree: TreeView::default(),
            picked: None,
            redex_cursor: Cursor::default(),
            cl_cursor: Cursor::default(),
            levels_cursor: Cursor::default(),
        }
    }

    pub fn step(&self) -> u64 {
        self.session.current().step
    }

    /// Whether the step key would take a recorded step.
    pub fn follows_record(&self) -> bool {
        self.replaying && self.step() < self.session.end()
    }

    /// The limit for new terms. The rest is for the tables behind the panes, and for the history.
    pub fn room_for_terms(&self) -> Memory {
        self.session.memory.share(2)
    }

    pub fn verdict(&self) -> Verdict {
        self.shown.verdict(self.session.strategy)
    }

    /// Shows the session's current term. Folds and the cursor follow their nodes.
    pub fn show(&mut self, shown: Arc<ShownTerm>) {
        NodeTracker::new(&self.shown.flat, &shown.flat).carry_over(&mut self.tree);
        self.worker.discard(std::mem::replace(&mut self.shown, shown));
        self.panels.forget(&self.worker);
        (self.version, self.picked) = (self.version + 1, None);
        self.history_cursor.selected = self.step() as usize;
    }

    pub fn bookmark(&self) -> Bookmark {
        let (session, shown) = (self.session.clone(), Arc::clone(&self.shown));
        Bookmark { session, shown, tree: self.tree.clone(), replaying: self.replaying }
    }

    pub fn return_to(&mut self, bookmark: Bookmark) {
        self.session = bookmark.session;
        self.show(bookmark.shown);
        (self.tree, self.replaying) = (bookmark.tree, bookmark.replaying);
        self.history_rows = HistoryRows::default();
    }

    /// Puts the focus and the tree's cursor on the node at `position`.
    pub fn reveal(&mut self, position: Position) {
        let is_named = self.shown.names.get(position).is_some();
        let key = if is_named { position.into() } else { self.shown.row_key(position) };
        self.tree.reveal(&self.shown.outline, key);
        self.focus = Pane::TERM;
    }

    /// The note on the current step.
    pub fn note(&self) -> Option<&String> {
        let introduction = self.introduction.as_ref().filter(|_| self.step() == 0);
        self.session.history.notes.get(&self.session.place()).or(introduction)
    }

    /// The step that a new note is for: the one selected in History, if that has the focus.
    pub fn noted_place(&self) -> Place {
        let selected = self.history_cursor.selected as u64;
        let step = if self.focus == Pane::HISTORY { selected } else { self.step() };
        self.session.history.place(self.session.line(), step)
    }

    /// The step that the history takes from here, on the current line.
    fn recorded_step(&self) -> Option<Step> {
        let (step, session) = (self.step(), &self.session);
        match *session.history.moves(session.line(), step, session.end().min(step + 1)).first()? {
            Move::Step(step) => Some(step),
            Move::Run { strategy, .. } => self.shown.verdict(strategy).step(),
        }
    }

    /// The enabled redexes, once they are listed.
    pub fn redexes(&self) -> Option<&RedexList> {
        let redexes = &self.panels.redexes;
        redexes.get().filter(|_| redexes.is_for(&(self.session.strategy, self.permutations)))
    }

    /// Lists the redexes now, for a key that cannot do without them.
    pub fn list_redexes(&mut self) {
        if self.redexes().is_none() {
            let (strategy, permutations) = (self.session.strategy, self.permutations);
            let list = RedexList::new(&self.shown, strategy, permutations);
            self.panels.redexes.set((strategy, permutations), list, &self.worker);
        }
    }

    pub fn measures(&self) -> Option<&Measures> {
        Some(&self.panels.measured.get()?.measures)
    }

    /// The redex that Enter fires: the user's pick, or else the one that comes next.
    pub fn selected(&self) -> Option<Step> {
        let listed = |index: usize| self.redexes()?.redexes.get(index).copied();
        let next = || self.verdict().step().or_else(|| self.redexes()?.remedy);
        self.picked
            .and_then(listed)
            .or_else(|| self.replaying.then(|| self.recorded_step())?)
            .or_else(next)
    }

    /// The index of the selected redex in the list.
    pub fn selected_index(&self) -> Option<usize> {
        let (list, step) = (self.redexes()?, self.selected()?);
        let here = list.within(step.at..step.at.left()).iter();
        here.map(|&index| index as usize).find(|&index| list.redexes[index] == step)
    }

    /// The node under the cursor of the tree.
    pub fn cursor(&self) -> Position {
        let outline = &self.shown.outline;
        outline.row(self.tree.shown(outline, self.tree.cursor)).key.into()
    }

    /// The variable whose binder and occurrences are marked: the one selected in the focused pane.
    pub fn marked_variable(&self) -> Option<Variable> {
        match self.focus {
            Pane::LEVELS => self.measures()?.variables.get(self.levels_cursor.selected).copied(),
            Pane::CL => {
                Some(Variable::Bound(self.measures()?.cl.0.get(self.cl_cursor.selected)?.1))
            }
            Pane::TERM => {
                let (flat, at) = (&self.shown.flat, self.cursor());
                let own = flat.variable(at).filter(|_| !flat.kind(at).is_cut());
                self.shown.cut_of(at).map(Variable::Bound).or(own)
            }
            _ => None,
        }
    }
}
