//! The graph view: the reducts of a term in layers, grown as the user moves.

mod draw;
mod explored;
mod picture;

use explored::{Explored, MAX_SIZE, Vertex};
use picture::Picture;
use ratatui::layout::Rect;
use rustc_hash::FxHashSet;

use super::{Entry, View};
use crate::machine::Control;
use crate::session::Session;
use crate::term::{Position, Term};
use crate::text::{counted, grouped};
use crate::tui::input::{Action, Invocation, Motion, Pane, Reply, Spec};
use crate::tui::model::{ActionContext, Debugger, Presenter, Services, ShownTerm};
use crate::tui::widgets::{Canvas, Cursor, Hint, Marks, Role, padded, take_bottom, take_top};

pub(super) const ENTRY: Entry = Entry {
    command: Spec::of_view("graph", "V", "the reduction graph"),
    panes: &[GRAPH],
    also: &[],
    needs_whole: false,
    open: |_, context| {
        Ok(Box::new(GraphView::new(context.debugger, context.debugger.is_normal())?))
    },
};

const GRAPH: Pane = Pane("Graph");
/// The reducts of the selected term that are looked for.
const AHEAD: usize = 16;
/// The graph grows no further than this.
const MAX_TERMS: usize = 3_000;
/// More of a term than a row of the screen shows.
const TEXT_WIDTH: usize = 240;
/// The steps of the history that are marked.
const MAX_PATH: u64 = 300;

struct GraphView {
    explored: Explored,
    picture: Picture,
    /// The step of the history that it starts from, and the terms of the history from there.
    from: u64,
    path: FxHashSet<Term>,
    selected: usize,
    /// The selected term, and those that its steps lead to.
    shown: Vec<ShownTerm>,
    /// The start of the text of each term.
    texts: Vec<String>,
    presenter: Presenter,
    scroll: Cursor,
}

/// The terms of the current line from step `from`, for as long as they are small.
fn path(session: &Session, from: u64) -> Vec<Term> {
    let mut driver = session.driver(session.line(), from, session.end().min(from + MAX_PATH));
    let control = Control::default();
    let mut is_there = driver.skip_to(from, &control).is_ok();
    std::iter::from_fn(|| {
        let term = (is_there && driver.size() <= MAX_SIZE.into()).then(|| driver.term())?;
        is_there = driver.advance(&control).is_ok();
        Some(term)
    })
    .collect()
}

impl GraphView {
    fn new(debugger: &Debugger, from_start: bool) -> Result<GraphView, String> {
        let from = if from_start { 0 } else { debugger.step() };
        let path = path(&debugger.session, from);
        let start = path
            .first()
            .ok_or(format!("The graph is for terms of up to {} nodes.", grouped(MAX_SIZE)))?;
        let explored = Explored::new(start, debugger.session.strategy, &debugger.session.budget);
        let (picture, presenter) = (Picture::of(&explored), debugger.presenter());
        let mut view = GraphView {
            explored,
            picture,
            from,
            path: path.into_iter().collect(),
            selected: 0,
            shown: Vec::new(),
            texts: Vec::new(),
            presenter,
            scroll: Cursor::default(),
        };
        view.select(0);
        Ok(view)
    }

    fn select(&mut self, index: usize) {
        self.selected = index.min(self.explored.vertices.len() - 1);
        if self.explored.vertices.len() < MAX_TERMS {
            self.explored.grow(self.selected, AHEAD);
        }
        self.picture = Picture::of(&self.explored);
        let Explored { reducts, vertices, .. } = &self.explored;
        let shown = |index: usize| self.presenter.whole(reducts.term(index));
        let text = |index: usize| {
            let shown = shown(index);
            shown.printer(Position::ROOT, Some(Position::ROOT)).hiding(None).preview(TEXT_WIDTH)
        };
        self.texts.extend((self.texts.len()..reducts.len()).map(text));
        let targets = vertices[self.selected].targets();
        self.shown = [self.selected].into_iter().chain(targets).map(shown).collect();
    }

    fn draw_selected(&self, canvas: &mut Canvas<'_>, area: Rect) {
        let (theme, vertex) = (canvas.theme, &self.explored.vertices[self.selected]);
        let normal = if vertex.is_normal { " · normal form" } else { "" };
        let depth = self.explored.reducts.depth(self.selected);
        let remark = format!("{} away{normal}", counted(depth, "step"));
        let mut inside =
            padded(canvas.frame(area, None, &format!("Term {}", self.selected), &remark));
        let print = |shown: &ShownTerm, room| {
            Marks::none(theme, &shown.flat)
                .print(shown.printer(Position::ROOT, Some(Position::ROOT)).hiding(None), room)
        };
        let (room, height) = (usize::from(inside.width), usize::from(inside.height));
        canvas.text(&mut inside, &print(&self.shown[0], room * height), height);
        if self.shown.len() > 1 || vertex.left_out > 0 {
            let caption = match vertex.left_out {
                0 => "its steps".into(),
                more => format!("its steps {more} more are not drawn"),
            };
            canvas.divider(take_top(&mut inside, 1), vec![theme.dim(caption)]);
        }
        for (&(step, to), shown) in vertex.edges.iter().flatten().zip(&self.shown[1..]) {
            let rule = theme.span(Role::Rule, format!("{:<4} ", step.rule));
            let line = [vec![rule, theme.dim(format!("→ {to:<3} "))], print(shown, room)].concat();
            canvas.lines(&mut inside, vec![line]);
        }
    }
}

impl View for GraphView {
    fn act(&mut self, invoked: Invocation<'_>, context: &mut ActionContext<'_>) -> Reply {
        let from_start = match invoked.action {
            Action::Fire => {
                context.take_steps(
                    self.from == 0,
                    self.explored.reducts.way_to(self.selected),
                    |_| {},
                );
                return Reply::Close;
            }
            Action::ContinueBack => self.from > 0,
            action @ (Action::NextStrategy | Action::PreviousStrategy) => {
                context.cycle_strategy(if action == Action::NextStrategy { 1 } else { -1 });
                self.from == 0
            }
            _ => return Reply::CloseAndPass,
        };
        match GraphView::new(context.debugger, from_start) {
            Ok(view) => *self = view,
            Err(problem) => context.services.warn(problem),
        }
        Reply::Done
    }

    fn navigate(&mut self, _: Pane, motion: Motion, _: &mut ActionContext<'_>) {
        let Explored { reducts, vertices, .. } = &self.explored;
        let depth = reducts.depth(self.selected);
        let mut layer: Vec<usize> =
            (0..reducts.len()).filter(|&index| reducts.depth(index) == depth).collect();
        layer.sort_by_key(|&index| self.picture.rows[index]);
        let place = layer.iter().position(|&index| index == self.selected).unwrap_or(0);
        let next = match motion {
            Motion::Left => reducts.parent(self.selected),
            Motion::Right => {
                vertices[self.selected].targets().min_by_key(|&to| reducts.depth(to) <= depth)
            }
            Motion::To(index) => Some(index),
            _ => layer
                .get(place.saturating_add_signed(motion.distance(8) as isize).min(layer.len() - 1))
                .copied(),
        };
        self.select(next.unwrap_or(self.selected));
    }

    fn hints(&self, debugger: &Debugger, _: &Services) -> Vec<Hint> {
        let other_start = if self.from > 0 { "from the start" } else { "from here" };
        let mut hints = vec![Hint::Fixed("arrows", "move")];
        hints.extend(Hint::those(&[
            (true, Action::Fire, "go there"),
            (true, Action::Back, "back"),
            (true, Action::NextStrategy, "strategy"),
            (debugger.step() > 0, Action::ContinueBack, other_start),
        ]));
        hints
    }

    fn draw(&self, canvas: &mut Canvas<'_>, mut area: Rect, debugger: &Debugger) {
        // The pane of the selected term has two rows for that, a divider, and a row for each step.
        let rows = if debugger.zoomed {
            0
        } else {
            (self.shown.len() + 4).min(usize::from(area.height) * 2 / 5)
        };
        self.draw_selected(canvas, take_bottom(&mut area, rows));
        let is_complete = !self.explored.vertices.iter().any(Vertex::has_more);
        let terms = counted(self.explored.vertices.len(), "term")
            + if is_complete { " in all" } else { " so far" };
        let (strategy, from) = (debugger.session.strategy, grouped(self.from));
        let remark = format!("{strategy} from step {from} · {terms}");
        let mut inside = padded(canvas.pane(area, GRAPH, &remark));
        canvas.line(take_bottom(&mut inside, 1), Role::Dim, self.legend());
        self.draw_graph(canvas, inside);
    }
}
