//! An open session on the screen: the term on show, what is selected in it, and the panels.

use std::sync::Arc;

use super::node_tracking::NodeTracker;
use super::panels::Panels;
use super::session_files::SessionFiles;
use super::term_picture::TermPicture;
use super::{Folded, HistoryRows, LargerMove, Presenter, RedexList, ShownTerm};
use crate::jobs::Pool;
use crate::machine::ProgramPosition;
use crate::program::Scope;
use crate::rewrite::{Move, NextRule, Step};
use crate::session::{Place, Record, Session};
use crate::storage::{InputsRead, samples};
use crate::syntax::{ParseOptions, SourceMap};
use crate::term::Position;
use crate::tui::input::Pane;
use crate::tui::widgets::{Cursor, RowKey, TreeView};

const LONG_TREE: usize = 100;

pub(crate) struct Debugger {
    pub session: Session,
    pub shown: Arc<ShownTerm>,
    /// Counts the changes of term; what a view works out is keyed by it.
    pub version: u64,
    pub panels: Panels,
    pub pool: Pool,
    pub selection: Selection,
    pub focus: Pane,
    pub zoomed: bool,
    /// The line that the Source is at, counted from 1. An editor opens there.
    pub source_line: Option<usize>,
    /// Whether the view has no use for a window.
    pub wants_whole: bool,
    /// Where the run in progress is.
    pub live: Option<ProgramPosition>,
    /// Whether the picture takes the place of the tree.
    pub shows_picture: bool,
    /// The last picture, which the next one follows.
    pub(super) picture: Option<TermPicture>,
    /// Whether permutations are listed among the redexes.
    pub permutations: bool,
    /// Whether the step key follows the recorded steps rather than the strategy.
    pub replaying: bool,
    pub files: SessionFiles,
    pub larger_moves: Vec<LargerMove>,
    /// The step that the user has marked, to join with.
    pub mark: Option<Place>,
    /// What a sample says to watch. It shows at step 0 like a note, but is not exported.
    introduction: Option<String>,
}

/// What the user points at. Actions and views start from it.
#[derive(Default)]
pub(crate) struct Selection {
    pub tree: TreeView,
    /// Whether the cursor of the tree only goes along with the redex.
    pub(super) follows_redex: bool,
    /// In a picture, whether the cursor is on the argument of a cut and not on the cut. The tree has one row for both.
    pub(super) is_below_cut: bool,
    /// The index of the selected redex, once the user has picked one for this term.
    pub redex: Option<usize>,
    /// The selected step of the history.
    pub step: Cursor,
    /// The selected frame of the Stack.
    pub frame: Cursor,
}

/// A state to go back to without a trace.
pub(crate) struct Bookmark {
    session: Session,
    shown: Arc<ShownTerm>,
    tree: TreeView,
    replaying: bool,
}

impl Debugger {
    /// What an autosave keeps of the session. Its loaded files are among the `inputs`.
    pub fn autosave_record(&self, inputs: &InputsRead) -> Record {
        let mut record = self.session.record();
        record.files = self.files.saved(inputs);
        record
    }

    /// Whether the source of `other` has the same name and the same text.
    pub fn has_text_of(&self, other: &Debugger) -> bool {
        let [own, other] = [self, other].map(|debugger| &debugger.session.start.source);
        own.name == other.name && own.text == other.text
    }

    /// The options that the source was read with. The loaded texts have their names, where those are known.
    pub fn parse_options(&self) -> ParseOptions {
        let mut parse_options = self.session.start.source.parse_options();
        for (text, name) in parse_options.loaded.iter_mut().zip(&self.files.loaded) {
            text.name.clone_from(name);
        }
        parse_options
    }

    pub fn new(session: Session, shown: ShownTerm, pool: Pool) -> Debugger {
        session.start.timeline.keep_checkpoints(&session.budget);
        let step = Cursor::at(session.current().step as usize);
        let mut debugger = Debugger {
            shows_picture: session.start.source.name == samples::PICTURED,
            introduction: samples::introduction(&session.start.source),
            selection: Selection { step, ..Selection::default() },
            session,
            shown: Arc::new(shown),
            version: 0,
            panels: Panels::default(),
            pool,
            focus: Pane::REDEXES,
            zoomed: false,
            source_line: None,
            wants_whole: false,
            live: None,

            picture: None,
            permutations: false,
            replaying: false,
            files: SessionFiles::default(),
            larger_moves: Vec::new(),
            mark: None,
        };
        debugger.follow_redex();
        debugger
    }

    pub fn step(&self) -> u64 {
        self.session.current().step
    }

    /// Where the nodes of the session's terms were written.
    pub fn sources(&self) -> &SourceMap {
        self.session.sources()
    }

    /// The frames and locals of the current step, or else what to say in their place.
    pub fn scope(&self) -> Result<&Scope, String> {
        if self.live.is_some() { Err("running…".into()) } else { self.panels.scope.get() }
    }

    /// Whether the step key would take a recorded step.
    pub fn follows_record(&self) -> bool {
        self.replaying && self.step() < self.session.end()
    }

    /// Lets go of all that takes memory, and shows step 0. Tells whether another step was on show.
    pub fn release(&mut self) -> bool {
        let has_moved = self.session.release();
        self.panels.history_rows = HistoryRows::default();
        self.show(Arc::new(self.presenter().show(&self.session.current().state)));
        // The old term is dropped there, and the panes' work on it ends.
        self.pool.wait_for_queue();
        has_moved
    }

    pub fn presenter(&self) -> Presenter {
        Presenter::new(&self.session, self.shown.look, self.wants_whole)
    }

    /// Whether the strategy has a step.
    pub fn can_step(&self) -> bool {
        matches!(self.shown.next_rule, NextRule::Step(_))
    }

    /// Whether the term on show is a normal form of the strategy.
    pub fn is_normal(&self) -> bool {
        self.shown.next_rule == NextRule::Normal
    }

    /// Where the program is: in the run in progress, or else at the term on show.
    pub fn program_position(&self) -> &ProgramPosition {
        self.live.as_ref().unwrap_or(&self.shown.program_position)
    }

    /// Shows the session's current term. Folds and the cursor follow their nodes.
    pub fn show(&mut self, shown: Arc<ShownTerm>) {
        match (self.shown.whole_flat(), shown.whole_flat()) {
            (Some(before), Some(after)) if !self.selection.follows_redex => {
                NodeTracker::new(before, after).carry_over(&mut self.selection.tree)
            }
            _ => self.selection.tree = TreeView::default(),
        }
        self.pool.discard(std::mem::replace(&mut self.shown, shown));
        self.panels.forget(&self.pool);
        self.follow_redex();
        (self.version, self.selection.redex) = (self.version + 1, None);
        (self.selection.step.selected, self.selection.frame.selected) = (self.step() as usize, 0);
    }

    /// In a long tree, puts a cursor that the user has not placed on the redex, near the top.
    pub(super) fn follow_redex(&mut self) {
        let is_untouched =
            self.selection.tree.cursor == RowKey::default() && self.selection.tree.folds.is_empty();
        self.selection.follows_redex = is_untouched && self.shown.outline.len() > LONG_TREE;
        if let Some(next) = self.shown.next.filter(|_| self.selection.follows_redex) {
            self.selection.tree.cursor = self.shown.row_key(next.at);
            self.selection.is_below_cut = !self.shown.flat.kind(next.at).is_cut();
            self.selection.tree.top.set(self.selection.tree.cursor);
        }
    }

    /// Whether the tree's cursor is where the user has put it.
    pub fn has_own_cursor(&self) -> bool {
        !self.selection.follows_redex && self.selection.tree.cursor != RowKey::default()
    }

    pub fn bookmark(&self) -> Bookmark {
        let (session, shown) = (self.session.clone(), Arc::clone(&self.shown));
        Bookmark { session, shown, tree: self.selection.tree.clone(), replaying: self.replaying }
    }

    pub fn return_to(&mut self, bookmark: Bookmark) {
        self.session = bookmark.session;
        self.show(bookmark.shown);
        (self.selection.tree, self.replaying) = (bookmark.tree, bookmark.replaying);
        self.panels.history_rows = HistoryRows::default();
    }

    /// Puts the focus and the tree's cursor on the node at `position`.
    pub fn reveal(&mut self, position: Position) {
        let (shown, selection) = (&self.shown, &mut self.selection);
        selection.is_below_cut = !shown.flat.kind(position).is_cut();
        // A picture has a node for the application of a `let`, which has no row.
        let is_own =
            shown.names.get(position).is_some() || self.shows_picture && selection.is_below_cut;
        let key = if is_own { position.into() } else { shown.row_key(position) };
        selection.tree.folds.retain(|&fold, &mut is_folded| {
            !is_folded || fold == key || !shown.flat.contains(fold.into(), key.into())
        });
        selection.tree.reveal(&shown.outline, key);
        (self.focus, selection.follows_redex) = (Pane::TERM, false);
    }

    pub fn folded(&self) -> Folded<'_> {
        Folded::of(&self.larger_moves, &self.session)
    }

    /// The note on the current step.
    pub fn note(&self) -> Option<&String> {
        let introduction = self.introduction.as_ref().filter(|_| self.step() == 0);
        self.session.history.notes.get(&self.session.place()).or(introduction)
    }

    /// The step that a new note is for: the one selected in History, if that has the focus.
    pub fn noted_place(&self) -> Place {
        let selected = self.selection.step.selected as u64;
        let step = if self.focus == Pane::HISTORY { selected } else { self.step() };
        self.session.history.place(self.session.line(), step)
    }

    /// The step that the history takes from here, on the current line.
    pub(super) fn recorded_step(&self) -> Option<Step> {
        let (step, session) = (self.step(), &self.session);
        let moves = session.history.moves(session.line(), step, session.end().min(step + 1), false);
        match *moves.first()? {
            Move::Step(step) => Some(step),
            Move::Run { strategy, .. } => self.shown.step_of(strategy),
        }
    }

    /// The enabled redexes, once they are listed.
    pub fn listed_redexes(&self) -> Option<&RedexList> {
        let redexes = &self.panels.redexes;
        redexes.get().filter(|_| redexes.is_for(&(self.session.strategy, self.permutations)))
    }

    /// Lists the redexes now, for a key that cannot do without them.
    pub fn list_redexes(&mut self) {
        if self.widen() && self.redexes().is_none() {
            let (strategy, permutations) = (self.session.strategy, self.permutations);
            let list = RedexList::new(&self.shown, strategy, permutations);
            self.panels.redexes.set((strategy, permutations), list, &self.pool);
        }
    }

    /// The node under the cursor of the tree or the picture. For a cut, it is the argument.
    pub fn cursor(&self) -> Position {
        if self.shows_picture {
            return self.selection.tree.cursor.into();
        }
        let outline = &self.shown.outline;
        let cursor = self.selection.tree.cursor;
        let row = self.selection.tree.shown(outline, cursor);
        let top = Position::from(outline.row(row).key);
        if self.shown.lambdas_of_row(top).contains(&cursor.0) { cursor.into() } else { top }
    }
}
