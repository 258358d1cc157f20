//! The current term, prepared for showing: what every frame needs, made once for each term.
//!
//! Of a large term that a machine holds, only a window is laid out. The panes draw either alike:
//! only this file and `window.rs` look into a window.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::Look;
use super::term_rows::{Unused, outline};
use crate::budget::{Budget, Charge, claim};
use crate::machine::{
    Control, Driver, LoadedMachine, ProgramPosition, Snapshot, State, StopReason,
};
use crate::measure::{Search, need, outside_u};
use crate::rewrite::{Counts, Move, NextRule, NextStep, RuleGroup, Step, Strategy, stack};
use crate::session::{Session, Start};
use crate::syntax::{Abbreviations, Printer};
use crate::term::{Excerpt, Extent, Flat, Kind, Name, Origin, Part, Position, Spot, Term};
use crate::tui::widgets::{Outline, RowKey};

/// Up to this size, laying out the whole term and filling its panels takes less than half a frame.
const WHOLE_AT_ONCE: u64 = 8_000;
/// The nodes of a window: more than any screen has rows.
const WINDOW_NODES: usize = 2_500;
/// The rows of a stack that are listed.
const STACK_ROWS: usize = 2_000;

/// What only the whole term can tell.
pub(crate) struct WholeTermFacts {
    pub free: Vec<Name>,
    pub in_u: bool,
    next_steps: [OnceLock<NextStep>; Strategy::ALL.len()],
}

/// A part of the term that a machine holds.
pub(super) struct Window {
    pub machine: Arc<LoadedMachine>,
    pub excerpt: Excerpt,
}

enum Coverage {
    Whole(Box<WholeTermFacts>),
    Window(Window),
}

pub(crate) struct ShownTerm {
    pub flat: Flat,
    coverage: Coverage,
    /// The size of the whole term, even if only a window is laid out.
    pub size: u64,
    pub look: Look,
    pub names: Abbreviations,
    pub unused: Unused,
    pub outline: Outline,
    pub next_rule: NextRule,
    /// The next step and the needed occurrence, if they are in what is laid out.
    pub next: Option<Step>,
    pub needed: Option<Position>,
    /// The expression that the next step is for: the needed occurrence, or the application.
    pub demand: Origin,
    pub program_position: ProgramPosition,
    start: Arc<Start>,
    _charge: Charge,
}

/// Prepares the terms of a session for showing, on any thread.
#[derive(Clone)]
pub(crate) struct Presenter {
    start: Arc<Start>,
    look: Look,
    strategy: Strategy,
    budget: Budget,
    /// Whether a window would be of no use.
    pub wants_whole: bool,
}

impl Presenter {
    pub fn new(session: &Session, look: Look, wants_whole: bool) -> Presenter {
        let (start, strategy, budget) =
            (Arc::clone(&session.start), session.strategy, session.budget.clone());
        Presenter { start, look, strategy, budget, wants_whole }
    }

    /// Whether the whole term of `state` can be laid out, with its tables, within the limit.
    pub fn fits(&self, state: &State) -> bool {
        matches!(state, State::Term(_))
            || state.fits(&self.budget) && state.size() <= self.budget.max_shown_size().into()
    }

    /// The machine of `state`, if it is to be shown through a window.
    fn windowed<'s>(&self, state: &'s State) -> Option<&'s Arc<LoadedMachine>> {
        let State::Machine(machine) = state else { return None };
        let suffices = !self.wants_whole
            && state.size() > WHOLE_AT_ONCE
            && machine.resumes_as(self.strategy)
            && machine.next_rule() != Err(StopReason::Stuck);
        (suffices || !self.fits(state)).then_some(machine)
    }

    /// The work of showing `state`, roughly, in nodes touched.
    pub fn cost(&self, state: &State) -> u64 {
        if self.windowed(state).is_some() { 0 } else { state.size() }
    }

    /// `state`, whole if that is quick, and else around its next redex.
    pub fn show(&self, state: &State) -> ShownTerm {
        let Some(machine) = self.windowed(state) else { return self.whole(&state.term()) };
        let mut machine = Arc::clone(machine);
        if machine.strategy() != self.strategy
            && machine.resumes_as(self.strategy)
            && let Ok(copy) = machine.copy(&self.budget)
        {
            let mut resumed = copy.resumed(self.strategy, &self.budget);
            resumed.peek(&Control::default()).ok();
            machine = Arc::new(resumed);
        }
        let centre = machine.landmarks().map_or_else(|| machine.browse().first(), |redex| redex.at);
        self.window(machine, centre)
    }

    /// The nodes around `centre` in the term of `machine`.
    pub(super) fn window(&self, machine: Arc<LoadedMachine>, centre: Spot) -> ShownTerm {
        let excerpt = machine.browse().excerpt(centre, Extent::Around(WINDOW_NODES));
        let (flat, is_ours) = (Flat::readable(&excerpt.term), machine.strategy() == self.strategy);
        let next_rule = if is_ours { machine.found() } else { NextRule::Unknown };
        let redex = machine.landmarks().filter(|_| is_ours);
        let itself =
            |spot| excerpt.position(spot).filter(|at| excerpt.nodes[at.index()].1 != Part::Elided);
        let origin = |spot| machine.browse().excerpt(spot, Extent::Below(1)).term.origin();
        let (names, unused) = (self.names(&flat), Unused::default());
        let next =
            redex.and_then(|redex| Some(Step::new(machine.next_rule().ok()?, itself(redex.at)?)));
        let program_position = is_ours.then(|| machine.program_position(STACK_ROWS));
        ShownTerm {
            size: machine.tally.size,
            look: self.look,
            outline: outline(&flat, &names, &self.start.definitions.sources, &unused),
            next_rule,
            next,
            needed: redex.and_then(|redex| itself(redex.occurrence?)),
            demand: redex.map_or(Origin::NONE, |own| origin(own.occurrence.unwrap_or(own.at))),
            program_position: program_position.unwrap_or_default(),
            _charge: self.budget.charge_shown(flat.len() as u64),
            start: Arc::clone(&self.start),
            coverage: Coverage::Window(Window { machine, excerpt }),
            flat,
            names,
            unused,
        }
    }

    fn names(&self, flat: &Flat) -> Abbreviations {
        Abbreviations::if_any(flat, self.look.names.then_some(&self.start.definitions))
    }

    /// All of `term`.
    pub fn whole(&self, term: &Term) -> ShownTerm {
        let (flat, strategy) = (Flat::readable(term), self.strategy);
        // Each pass makes a table. Claiming that lets a layout that nobody waits for any more end there.
        let begin_pass = || claim(4 * flat.len() as u64);
        let next_step = NextStep::of(&flat, strategy);
        begin_pass();
        let names = self.names(&flat);
        begin_pass();
        let unused = Unused::of(&flat, self.look.garbage);
        begin_pass();
        let (next, waiting) = (next_step.step(), stack(&flat, strategy));
        let whole = WholeTermFacts {
            free: flat.free_names(),
            in_u: (strategy.is_restricted() && next.is_some()) || outside_u(&flat).is_none(),
            next_steps: Strategy::ALL
                .map(|other| if other == strategy { next_step.into() } else { OnceLock::new() }),
        };
        let needed = if strategy.is_strong() { Search::strong(&flat).need } else { need(&flat) }
            .occurrence();
        let demand = next
            .map(|step| needed.filter(|&at| flat.binder(at) == Some(step.at)).unwrap_or(step.at));
        begin_pass();
        let charged = next.map_or(Origin::NONE, |step| step.charged(&flat));
        ShownTerm {
            coverage: Coverage::Whole(Box::new(whole)),
            size: flat.len() as u64,
            look: self.look,
            outline: outline(&flat, &names, &self.start.definitions.sources, &unused),
            next_rule: next_step.rule(),
            next,
            needed,
            demand: demand.map_or(Origin::NONE, |at| flat.origin(at)),
            program_position: ProgramPosition::new(charged, waiting.len(), STACK_ROWS, |index| {
                Some(waiting[index])
            }),
            _charge: self.budget.charge_shown(flat.len() as u64),
            start: Arc::clone(&self.start),
            flat,
            names,
            unused,
        }
    }
}

impl ShownTerm {
    pub(super) fn whole(&self) -> Option<&WholeTermFacts> {
        if let Coverage::Whole(whole) = &self.coverage { Some(whole) } else { None }
    }

    pub(super) fn window(&self) -> Option<&Window> {
        if let Coverage::Window(window) = &self.coverage { Some(window) } else { None }
    }

    /// The layout of the whole term, for what cannot do with a part of it.
    pub fn whole_flat(&self) -> Option<&Flat> {
        self.whole().map(|_| &self.flat)
    }

    /// The cuts of the term that no window shows: unused ones, and long chains of renamings.
    pub fn cuts_left_out(&self) -> u64 {
        self.window().map_or(0, |window| window.machine.cuts_left_out())
    }

    /// The nodes of the window, if only a window is laid out.
    pub fn excerpt(&self) -> Option<&Excerpt> {
        self.window().map(|window| &window.excerpt)
    }

    /// A driver for the step that `strategy` takes next, if only a machine can show what that does.
    pub(super) fn machine_step(&self, strategy: Strategy, budget: &Budget) -> Option<Driver> {
        let state = State::Machine(Arc::clone(&self.window()?.machine));
        let here = Snapshot { state, step: 0, counts: Counts::default() };
        Some(Driver::new(here, vec![Move::Run { strategy, count: 1 }], budget.clone()))
    }

    /// What `strategy` makes of the term, if the whole is here.
    pub fn next_step(&self, strategy: Strategy) -> Option<NextStep> {
        let known = &self.whole()?.next_steps[strategy as usize];
        Some(*known.get_or_init(|| NextStep::of(&self.flat, strategy)))
    }

    /// The next step of `strategy`, if the whole is here.
    pub fn step_of(&self, strategy: Strategy) -> Option<Step> {
        self.next_step(strategy)?.step()
    }

    /// The variable whose cut the next step is for, if it is a by-need step.
    pub fn needed_cut(&self) -> Option<Name> {
        match &self.coverage {
            Coverage::Window(window) => {
                Some(window.machine.waiting(self.program_position.height)?.name)
            }
            Coverage::Whole(_) => {
                let step = self.next.filter(|step| step.rule.group() == RuleGroup::ByNeed)?;
                Some(self.flat.name(step.at))
            }
        }
    }

    /// What the node at `position` stands for.
    pub fn part(&self, position: Position) -> Part {
        self.window().map_or(Part::Itself, |window| window.excerpt.nodes[position.index()].1)
    }

    /// The variable that the one at `position` stands for, if the cuts that rename it are left out.
    pub fn renamed(&self, position: Position) -> Option<Name> {
        let Part::BoundOutside { binder, .. } = self.part(position) else { return None };
        let at =
            self.window()?.excerpt.position(binder).filter(|&at| self.part(at) == Part::Itself)?;
        Some(self.flat.name(at))
    }

    /// The origin of the binder of the variable at `position`, or of the binder there.
    pub fn binder_origin(&self, position: Position) -> Option<Origin> {
        match (self.part(position), self.flat.kind(position)) {
            (Part::BoundOutside { origin, .. }, _) => Some(origin),
            (Part::Elided, _) | (_, Kind::App) => None,
            (_, Kind::Var) => Some(self.flat.origin(self.flat.binder(position)?)),
            _ => Some(self.flat.origin(position)),
        }
    }

    pub fn is_garbage(&self, position: Position) -> bool {
        self.unused.marked.get(position.index()) == Some(&true)
    }

    /// Prints the subterm at `top` in the current look. No name hides `open` inside it.
    pub fn printer(&self, top: Position, open: Option<Position>) -> Printer<'_> {
        let label = move |at| {
            // The first step of a recursive definition only starts its fixed point, so the name says more.
            let hides = |open| {
                self.flat.contains(at, open) && !(at == open && self.is_recursive_definition(at))
            };
            self.names.get(at).filter(|_| !open.is_some_and(hides))
        };
        // What is printed on purpose is not hidden.
        let hides = self.unused.are_hidden
            && !open.is_some_and(|open| self.is_garbage(open) && open != Position::ROOT);
        Printer::new(&self.flat, top)
            .labelled(label)
            .showing(self.look.names.then_some(&self.start.definitions.sources))
            .hiding(hides.then_some(&self.unused.marked))
    }

    fn is_recursive_definition(&self, position: Position) -> bool {
        let owner = self.start.definitions.sources.definition(self.flat.origin(position));
        owner.is_some_and(|owner| owner.itself.is_some())
    }

    pub fn is_let(&self, position: Position) -> bool {
        self.start.definitions.sources.is_let_at(&self.flat, position)
    }

    /// The key of the row that stands for the node at `position`. A cut or a `let` shares its argument's.
    pub fn row_key(&self, position: Position) -> RowKey {
        let above = Position(position.0.saturating_sub(1));
        match self.flat.kind(position) {
            _ if self.is_let(above) && above != position => self.flat.right(above).into(),
            kind if kind.is_cut() || self.is_let(position) => self.flat.right(position).into(),
            _ => position.into(),
        }
    }

    /// The positions of the λs that the row at `top` has as one run.
    pub fn lambdas_of_row(&self, top: Position) -> Range<u32> {
        let is_in_run = |&at: &Position| {
            self.flat.kind(at) == Kind::Abs && (at == top || self.names.get(at).is_none())
        };
        top.0..top.0 + self.flat.below(top).take_while(is_in_run).count() as u32
    }

    /// The cut whose argument starts at `position`.
    pub fn cut_of(&self, position: Position) -> Option<Position> {
        self.flat.holder(position).filter(|&cut| self.flat.right(cut) == position)
    }

    /// The `let` whose value starts at `position`.
    pub fn let_of(&self, position: Position) -> Option<Position> {
        self.flat.parent(position).filter(|&at| self.is_let(at) && self.flat.right(at) == position)
    }
}
