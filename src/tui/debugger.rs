//! The state of the debugger for one session: the term on show, the cursors, the late panels.

use std::path::PathBuf;
use std::sync::Arc;

use super::canvas::Pane;
use super::cursor::Cursor;
use super::follow::Follow;
use super::glances::Glances;
use super::measures::Measures;
use super::neighbours::{Neighbours, PREVIEW_WIDTH};
use super::redex_list::RedexList;
use super::scene::{Look, Scene};
use super::tree::TreeView;
use super::views::View;
use super::work::{Late, Worker};
use crate::machine::{Control, Memory};
use crate::rewrite::{Step, Strategy, Verdict};
use crate::session::{Move, OwnFile, Place, Session, samples};
use crate::term::{Flat, Position, Term, Variable};

/// The steps that the CL plot looks back over.
pub(super) const PLOT_STEPS: u64 = 24;
/// Above this size, a term is not compared with the one before: both would be in memory.
const MAX_COMPARED: usize = 1_000_000;
/// The largest unfolding that is built for showing.
pub(super) const MAX_UNFOLDING: u32 = 1_000_000;

pub(super) struct Debugger {
    pub session: Session,
    pub scene: Arc<Scene>,
    pub view: View,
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
    pub introduction: Option<String>,

    pub tree: TreeView,
    /// The selected redex, once the user has picked one for this term.
    pub picked: Option<usize>,
    pub redex_cursor: Cursor,
    pub history_cursor: Cursor,
    pub cl_cursor: Cursor,
    pub levels_cursor: Cursor,

    /// Counts the changes of scene; the late panels are keyed by it.
    pub version: u64,
    pub redexes: Late<(u64, Strategy, bool), RedexList>,
    pub measures: Late<u64, Measures>,
    /// `None` inside if it is too large.
    pub unfolding: Late<u64, Option<String>>,
    pub glances: Glances,
    pub neighbours: Neighbours,
}

impl Debugger {
    pub fn new(session: Session, scene: Scene) -> Debugger {
        let mut history_cursor = Cursor::default();
        history_cursor.selected = session.current().step as usize;
        Debugger {
            introduction: samples::introduction(&session.origin.source),
            session,
            scene: Arc::new(scene),
            view: View::Main,
            focus: Pane::Redexes,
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
            history_cursor,
            cl_cursor: Cursor::default(),
            levels_cursor: Cursor::default(),
            version: 0,
            redexes: Late::default(),
            measures: Late::default(),
            unfolding: Late::default(),
            glances: Glances::default(),
            neighbours: Neighbours::default(),
        }
    }

    pub fn step(&self) -> u64 {
        self.session.current().step
    }

    /// The limit for new terms. The rest is for the tables behind the panes, and for the history.
    pub fn room_for_terms(&self) -> Memory {
        self.session.memory.share(2)
    }

    pub fn verdict(&self) -> Verdict {
        self.scene.verdict(self.session.strategy)
    }

    /// Makes scenes in `look` for this session, on any thread.
    pub fn stage(&self, look: Look) -> impl Fn(&Term) -> Scene + Clone + Send + 'static + use<> {
        let (origin, strategy) = (Arc::clone(&self.session.origin), self.session.strategy);
        move |term| Scene::new(term, &origin.definitions, look, strategy)
    }

    /// Shows `scene`, that of the session's current term. Folds and the cursor follow their nodes.
    pub fn show(&mut self, scene: Arc<Scene>, worker: &Worker) {
        let follow = Follow::new(&self.scene.flat, &scene.flat);
        let folds: Vec<(u32, bool)> = self.tree.folds.drain().collect();
        // With the cursor at the root, the tree scrolls to the selected redex anyway.
        let top = if self.tree.cursor == 0 { 0 } else { self.tree.top };
        let ids = [self.tree.cursor, top].into_iter().chain(folds.iter().map(|fold| fold.0));
        let found = follow.all(&ids.map(Position).collect::<Vec<_>>());
        self.tree.cursor =
            found[0].unwrap_or_else(|| follow.same_way(Position(self.tree.cursor))).0;
        self.tree.top = found[1].unwrap_or_default().0;
        self.tree.folds.extend(
            found[2..]
                .iter()
                .zip(folds)
                .filter_map(|(at, (_, folded))| Some((at.as_ref()?.0, folded))),
        );
        worker.discard(std::mem::replace(&mut self.scene, scene));
        (self.version, self.picked) = (self.version + 1, None);
        self.history_cursor.selected = self.step() as usize;
    }

    /// Switches to `view`.
    pub fn enter(&mut self, view: View) {
        if std::mem::discriminant(&view) != std::mem::discriminant(&self.view) {
            (self.focus, self.zoomed) = (view.panes()[0], false);
        }
        self.view = view;
    }

    /// Puts the focus and the tree's cursor on the row `id`.
    pub fn reveal(&mut self, id: u32) {
        self.tree.reveal(&self.scene.outline, id);
        self.focus = Pane::Term;
    }

    /// The note on the current step, in the main view.
    pub fn note(&self) -> Option<&String> {
        let introduction = self.introduction.as_ref().filter(|_| self.step() == 0);
        self.session
            .history
            .notes
            .get(&self.session.place())
            .or(introduction)
            .filter(|_| matches!(self.view, View::Main))
    }

    /// The step that the history takes from here, on the current line.
    fn recorded_step(&self) -> Option<Step> {
        let step = self.step();
        match *self
            .session
            .history
            .moves(self.session.line(), step, self.session.end().min(step + 1))
            .first()?
        {
            Move::Step(step) => Some(step),
            Move::Run { strategy, .. } => self.scene.verdict(strategy).step(),
        }
    }

    /// The redex that Enter fires: the user's pick, or else the one that comes next.
    pub fn selected(&self) -> Option<Step> {
        let listed = |index: usize| self.redexes.get()?.redexes.get(index).copied();
        let next = || self.verdict().step().or_else(|| self.redexes.get()?.remedy);
        self.picked
            .and_then(listed)
            .or_else(|| self.replaying.then(|| self.recorded_step())?)
            .or_else(next)
    }

    /// The index of the selected redex in the list.
    pub fn selected_index(&self) -> Option<usize> {
        let (list, step) = (self.redexes.get()?, self.selected()?);
        list.within(step.at..step.at.left())
            .iter()
            .map(|&index| index as usize)
            .find(|&index| list.redexes[index] == step)
    }

    /// The list of redexes, made now if it is late.
    pub fn redex_list(&self) -> &RedexList {
        self.redexes
            .hurry(|| RedexList::new(&self.scene, self.session.strategy, self.permutations));
        self.redexes.get().expect("refresh has asked for the list")
    }

    /// The node under the cursor of the tree.
    pub fn cursor(&self) -> Position {
        Position(self.scene.outline.row(self.tree.shown(&self.scene.outline, self.tree.cursor)).id)
    }

    /// The variable whose binder and occurrences are marked: the one selected in the focused pane.
    pub fn marked_variable(&self) -> Option<Variable> {
        match self.focus {
            Pane::Levels => {
                self.measures.get()?.variables.get(self.levels_cursor.selected).copied()
            }
            Pane::Cl => self
                .measures
                .get()?
                .cl
                .0
                .get(self.cl_cursor.selected)
                .map(|&(_, cut)| Variable::Bound(cut)),
            Pane::Term => {
                let (flat, at) = (&self.scene.flat, self.cursor());
                let own = flat.variable(at).filter(|_| !flat.kind(at).is_cut());
                self.scene.cut_of(at).map(Variable::Bound).or(own)
            }
            _ => None,
        }
    }

    /// Asks for whatever the panels lack.
    pub fn refresh(&mut self, worker: &Worker) {
        let (scene, size) = (&self.scene, self.scene.flat.len());
        let stage = self.stage(scene.look);
        let (strategy, permutations, cost) =
            (self.session.strategy, self.permutations, size as u64);
        self.redexes.want((self.version, strategy, permutations), worker, || {
            let scene = Arc::clone(scene);
            (cost, move |_: &Control| Some(RedexList::new(&scene, strategy, permutations)))
        });
        if self.shows_unfolding {
            self.unfolding.want(self.version, worker, || {
                let (scene, stage) = (Arc::clone(scene), stage.clone());
                // Few cuts can unfold to many nodes.
                (cost * cost, move |_: &Control| {
                    let unfolding = scene.flat.unfold(MAX_UNFOLDING);
                    Some(unfolding.map(|term| {
                        stage(&term).printer(Position::ROOT, None).preview(PREVIEW_WIDTH)
                    }))
                })
            });
        }
        self.neighbours.want_previous(self.version, &self.session, stage.clone(), worker);
        if let Some(step) = self.selected() {
            self.neighbours.want_reduct(
                (self.version, step),
                (scene, &self.session),
                stage.clone(),
                worker,
            );
        }
        let (session, Place { step, .. }) = (&self.session, self.session.place());
        self.measures.want(self.version, worker, || {
            let scene = Arc::clone(scene);
            let route = (step > 0
                && size <= MAX_COMPARED.min(session.memory.share(6).max_size() as usize))
            .then(|| session.route(session.line(), step - 1, step));
            (cost + route.as_ref().map_or(0, |route| route.cost()), move |control: &Control| {
                let Some(mut replay) = route.map(|route| route.replay()) else {
                    return Some(Measures::new(&scene.flat, None));
                };
                replay.skip_to(step - 1, control).ok()?;
                let before = Flat::readable(&replay.term());
                Some(Measures::new(
                    &scene.flat,
                    replay.upcoming(&before).map(|last| (&before, last)),
                ))
            })
        });
        let (selected, rows) =
            (self.history_cursor.selected as u64, self.history_cursor.height as u64);
        let ranges = [
            selected.saturating_sub(rows)..=selected + rows,
            step.saturating_sub(PLOT_STEPS)..=step,
        ];
        self.glances.want(ranges, &mut self.session, self.scene.look.names, worker);
        if let View::Types(view) = &mut self.view {
            view.refresh(&self.session, &self.scene, self.version, worker);
        }
    }
}
