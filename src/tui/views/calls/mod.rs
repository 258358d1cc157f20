//! The calls view: the tree of calls, each with its arguments and its result, beside the Source.
//!
//! No key waits here. One job surveys the run for the shape of the tree, and another reads the
//! values of the rows that are on show.

mod draw;
mod rows;

use std::sync::{Arc, Mutex};

use ratatui::layout::Rect;
use rustc_hash::FxHashMap;

use super::{Entry, View};
use crate::budget::Memory;
use crate::explore::PROFILED_STEPS;
use crate::lock::locked;
use crate::machine::{Control, StopReason};
use crate::program::{
    CallRecord, CallTree, Effort, Filter, Repeat, SEARCHED_STEPS, TracedRun, Value, Wanted,
};
use crate::term::Origin;
use crate::text::{near_miss, quoted};
use crate::tui::input::{Action, Invocation, Motion, Pane, Reply, Spec, Takes};
use crate::tui::model::{ActionContext, Background, Debugger, QUICK, Services, UNBOUNDED};
use crate::tui::panes::source;
use crate::tui::widgets::{Canvas, Cursor, Hint, Role, RowKey, TreeView};
use rows::{Item, Rows};

pub(super) const ENTRY: Entry = Entry {
    command: Spec {
        takes: Takes::OptionalText,
        ..Spec::of_view("calls", "#", "the tree of calls, or those of one function")
    },
    panes: &[CALLS],
    also: &[],
    needs_whole: false,
    open: |invoked, context| {
        let only = known_function(invoked.text.unwrap_or_default(), context.debugger)?;
        Ok(Box::new(CallsView::new(context.debugger, Filter { only, ..Filter::default() })?))
    },
};

const CALLS: Pane = Pane("Calls");
/// A survey of a run with no end stops once its calls in progress take this much.
const SURVEY_MEMORY: Memory = Memory(512 << 20);

/// The rows on show are first read with this little fuel.
const FIRST_READING: Effort = Effort { reserve: 600_000, least: 20_000, ..Effort::PATIENT };
/// The steps that are surveyed before the first frame.
const FIRST_STEPS: u64 = 30_000;

/// The function that `name` asks for, or none if it is empty.
fn known_function(name: &str, debugger: &Debugger) -> Result<Option<String>, String> {
    let names = || {
        debugger.session.start.timeline.listing().functions().iter().map(|function| &*function.name)
    };
    if name.is_empty() || names().any(|other| other == name) {
        return Ok(Some(name.to_owned()).filter(|name| !name.is_empty()));
    }
    let meant = near_miss(name, names()).or_else(|| names().find(|other| other.starts_with(name)));
    let hint = meant.map_or(".".into(), |meant| format!("; did you mean `{meant}`?"));
    Err(format!("The term uses no function called {}{hint}", quoted(name)))
}

/// The calls that have been read, by their steps, each with whether it is final.
type Records = FxHashMap<u64, (CallRecord, bool)>;

struct CallsView {
    run: TracedRun,
    filter: Filter,
    tree: Arc<Mutex<CallTree>>,
    wanted: Wanted,
    survey: Background<Wanted, ()>,
    /// The step whose call the cursor is to go to, until the user moves it.
    destination: Option<u64>,
    path: Background<u64, ()>,
    records: Arc<Mutex<Records>>,
    reading: Background<Vec<u64>, ()>,
    answer: Background<(), Value>,
    repeat: Background<(), Repeat>,
    rows: Rows,
    /// The version of the tree and the height that the rows were made for.
    rows_for: (u64, usize),
    /// The number of calls that had been read at the last refresh.
    records_seen: usize,
    folds: TreeView,
    source: Cursor,
    /// Whether the Source has the function's own text, and not the place of the call.
    shows_text: bool,
}

impl CallsView {
    fn new(debugger: &Debugger, filter: Filter) -> Result<CallsView, String> {
        let run = debugger.session.traced_from_here().map_err(|why| why.to_string())?.for_panes();
        let (tree, wanted) = (Mutex::<CallTree>::default(), [(0, CallTree::CALLEES)].into());
        // The keys that follow at once need rows to move in.
        if run.cost(0) <= QUICK {
            CallTree::survey(&tree, &run, FIRST_STEPS, &filter, &wanted, &Control::default());
            locked(&tree).stop_reason.take_if(|reason| *reason == StopReason::Steps);
        }
        let rows = Rows::of(&locked(&tree), 0);
        let destination = debugger.panels.scope.repeat().map_or(run.start, |repeat| repeat.step);
        Ok(CallsView {
            run,
            filter,
            rows,
            rows_for: (0, 0),
            tree: Arc::new(tree),
            wanted,
            survey: Background::default(),
            destination: Some(destination),
            path: Background::default(),
            records: Arc::default(),
            reading: Background::default(),
            answer: Background::default(),
            repeat: Background::default(),
            records_seen: 0,
            folds: TreeView::default(),
            source: Cursor::default(),
            shows_text: false,
        })
    }

    /// Starts again with `filter`, on the call at the cursor or the nearest one.
    fn reopen(&mut self, filter: Filter, context: &mut ActionContext<'_>) {
        let step = self.selected().step();
        match CallsView::new(context.debugger, filter) {
            Ok(view) => {
                *self = CallsView { destination: Some(step), shows_text: self.shows_text, ..view }
            }
            Err(why_not) => context.services.warn(why_not),
        }
    }

    fn selected(&self) -> Item {
        self.rows.items[self.folds.shown(&self.rows.outline, self.folds.cursor)]
    }

    /// Whether the cursor is on a call that has no callee under a filter by name.
    fn may_have_callees_filtered_out(&self) -> bool {
        let row = self.folds.shown(&self.rows.outline, self.folds.cursor);
        self.filter.only.is_some()
            && self.selected().call().is_some()
            && !self.rows.outline.has_children(row)
    }

    /// Whether the filter keeps a function that is otherwise hidden.
    fn is_only_hidden(&self) -> bool {
        let mut functions = self.run.timeline.listing().functions().iter();
        functions.any(|own| own.is_hidden && Some(&*own.name) == self.filter.only.as_deref())
    }

    /// The place in the Source of the selected call.
    fn marks(&self) -> source::Marks {
        let step = self.selected().step();
        let tree = locked(&self.tree);
        let site = match tree.node(step) {
            _ if step == 0 => self.run.timeline.term.origin(),
            node if self.shows_text => node.text,
            node => node.site,
        };
        [(site, Role::Redex)].into_iter().filter(|mark| mark.0 != Origin::NONE).collect()
    }

    /// Puts the cursor on the call at the destination, once that is known, and unfolds what is worth seeing there.
    fn arrive(&mut self, destination: u64) {
        let step = if self.filter == Filter::default() {
            locked(&self.tree).current.filter(|_| self.path.get().is_some())
        } else {
            // The current call may be filtered out, so the last one before it stands in.
            let steps = self.rows.items.iter().filter_map(|item| item.call());
            let last = steps.filter(|&step| step <= destination).max();
            last.filter(|_| locked(&self.tree).steps >= destination)
        };
        let Some(key) = step.and_then(|step| self.rows.key_of(Item::Call(step))) else { return };
        self.folds.reveal(&self.rows.outline, key);
        let above = self.rows.outline.ancestry(key.0 as usize).take(3);
        let ancestry: Vec<RowKey> = above.map(|row| RowKey(row as u32)).collect();
        let repeats =
            locked(&self.records).get(&step.unwrap_or(0)).and_then(|(own, _)| own.repeats);
        match ancestry[..] {
            // Below a call that repeats there is only more of the same. The cause is among the calls beside it.
            [_, caller, ..] if repeats.is_some() => {
                let beside = self.rows.children(caller);
                self.folds.folds.extend(beside.map(|other| (other, other == key)))
            }
            [_, _, ..] => _ = self.folds.folds.insert(key, false),
            _ => {}
        }
        self.folds.top.set(ancestry[ancestry.len() - 1]);
    }

    /// Asks for the callees that the rows `on_show` lack.
    fn want_callees(&mut self, on_show: &[Item]) {
        let (tree, selected) = (locked(&self.tree), self.selected());
        for &item in on_show {
            let Item::Rest(step) = item else { continue };
            let (known, asked) =
                (tree.node(step).callees.len(), self.wanted.get(&step).copied().unwrap_or(0));
            if asked == 0 && known < CallTree::CALLEES || item == selected && asked <= known {
                self.wanted.insert(step, (4 * known).max(CallTree::CALLEES));
            }
        }
    }
}

impl View for CallsView {
    fn is_live(&self) -> bool {
        let jobs = [
            self.survey.progress(),
            self.path.progress(),
            self.reading.progress(),
            self.answer.progress(),
            self.repeat.progress(),
        ];
        jobs.iter().any(Option::is_some)
            || self.rows_for.0 != locked(&self.tree).version
            || self.records_seen != locked(&self.records).len()
    }

    fn refresh(&mut self, debugger: &mut Debugger, area: Rect) {
        let (pool, height) = (&debugger.pool, draw::tree_height(area, debugger));
        if let Some(step) = self.destination.filter(|_| self.filter == Filter::default()) {
            self.path.want(step, pool, || {
                let (run, tree) = (self.run.clone(), Arc::clone(&self.tree));
                let cost = run.cost(step);
                let find = move |control: &Control| {
                    CallTree::find_current(&tree, &run, step, control).ok()
                };
                (if cost <= QUICK { cost } else { UNBOUNDED }, find)
            });
        }
        let tree = locked(&self.tree);
        if std::mem::replace(&mut self.rows_for, (tree.version, height)) != self.rows_for {
            let old = std::mem::replace(&mut self.rows, Rows::of(&tree, height));
            self.folds = self.rows.carried_over(&old, &self.folds);
        }
        drop(tree);
        self.records_seen = locked(&self.records).len();
        if let Some(destination) = self.destination {
            self.arrive(destination);
        }
        let outline = &self.rows.outline;
        let window =
            self.folds.window(outline, self.folds.shown(outline, self.folds.cursor), height);
        let on_show: Vec<Item> = window.into_iter().map(|index| self.rows.items[index]).collect();
        self.want_callees(&on_show);

        let run = TracedRun { budget: self.run.budget.at_most(SURVEY_MEMORY), ..self.run.clone() };
        let (tree, filter, wanted) =
            (Arc::clone(&self.tree), self.filter.clone(), self.wanted.clone());
        let survey = move |control: &Control| {
            CallTree::survey(&tree, &run, PROFILED_STEPS, &filter, &wanted, control);
            Some(())
        };
        self.survey.want(self.wanted.clone(), pool, || (UNBOUNDED, survey));
        let mut steps: Vec<u64> = on_show.iter().filter_map(|item| item.call()).collect();
        steps.retain(|&step| step > 0);
        steps.sort_unstable();
        let (run, records) = (self.run.clone(), Arc::clone(&self.records));
        self.reading.want(steps.clone(), pool, || {
            let is_open = move |records: &Records, step: &u64| {
                records.get(step).is_none_or(|(_, is_final)| !is_final)
            };
            steps.retain(|step| is_open(&locked(&records), step));
            (if steps.is_empty() { 0 } else { UNBOUNDED }, move |control: &Control| {
                // Every row gets the values that come quickly before any waits for a slow one.
                for (effort, is_last) in [(FIRST_READING, false), (Effort::PATIENT, true)] {
                    let keep = |record: CallRecord| {
                        let is_final = is_last || !record.has_starved;
                        locked(&records).insert(record.step, (record, is_final));
                    };
                    run.read_calls(&steps, effort, control, keep).ok()?;
                    steps.retain(|step| is_open(&locked(&records), step));
                }
                Some(())
            })
        });
        let (start, budget) = (Arc::clone(&debugger.session.start), self.run.budget.clone());
        let answer = move |control: &Control| {
            Some(Value::of(&start.term, &start.definitions, Effort::PATIENT, &budget, control))
        };
        self.answer.want((), pool, || (UNBOUNDED, answer));
        let run = self.run.clone();
        let repeat = move |control: &Control| run.first_repeat(SEARCHED_STEPS, control);
        self.repeat.want((), pool, || (UNBOUNDED, repeat));
        // The text of a function goes on below its first line, so the pane looks a little further down.
        let below = if self.shows_text { 2 } else { 0 };
        let marked = source::marked_line(debugger, &self.marks());
        self.source.selected = marked.map_or(self.source.selected, |line| line + below);
        debugger.source_line = marked.map(|line| line + 1);
    }

    fn act(&mut self, invoked: Invocation<'_>, context: &mut ActionContext<'_>) -> Reply {
        match (invoked.action, invoked.text) {
            (Action::Search | Action::View("calls"), Some(name)) => {
                match known_function(name, context.debugger) {
                    Ok(only) => self.reopen(Filter { only, ..self.filter.clone() }, context),
                    Err(unknown) => context.services.warn(unknown),
                }
            }
            (Action::Back, _) if self.filter.only.is_some() => {
                self.reopen(Filter { only: None, ..self.filter.clone() }, context)
            }
            (Action::StepInto, _) => self.shows_text ^= true,
            (Action::Names, _) => {
                self.reopen(Filter { hidden: !self.filter.hidden, ..self.filter.clone() }, context)
            }
            (Action::Answer, _) => {
                context.set_strategy(context.debugger.session.strategy.strong_form());
                self.reopen(self.filter.clone(), context)
            }
            (Action::NextRedex, _) => match self.repeat.get().map(|repeat| repeat.step) {
                Some(step) => {
                    if self.filter != Filter::default() {
                        self.reopen(Filter::default(), context);
                    }
                    self.destination = Some(step);
                }
                None => context.services.say("No call that repeats has been found."),
            },
            (Action::Fire, _) => {
                let Item::Call(step) = self.selected() else { return Reply::Done };
                match step.checked_sub(context.debugger.step()) {
                    Some(steps @ 1..) => context.run_on(steps),
                    _ => context.go_to(step),
                }
                context.services.then(Action::Stack, None);
                return Reply::Close;
            }
            // The editor is to open at the line that is on show here.
            (Action::ExternalEditor, _) => return Reply::Pass,
            _ => return Reply::CloseAndPass,
        }
        Reply::Done
    }

    fn navigate(&mut self, pane: Pane, motion: Motion, context: &mut ActionContext<'_>) {
        if pane != CALLS {
            return;
        }
        self.destination = None;
        if matches!(motion, Motion::Right) && self.may_have_callees_filtered_out() {
            context.services.say("The filter is off now, to show what this call calls.");
            let hidden = self.filter.hidden || self.is_only_hidden();
            self.reopen(Filter { only: None, hidden, ..self.filter.clone() }, context)
        } else {
            self.folds.apply(&self.rows.outline, motion);
        }
    }

    fn hints(&self, debugger: &Debugger, _: &Services) -> Vec<Hint> {
        let strategy = debugger.session.strategy;
        Hint::those(&[
            (strategy.strong_form() != strategy, Action::Answer, "all calls"),
            (self.repeat.get().is_some(), Action::NextRedex, "repeat"),
            (
                true,
                Action::Right,
                if self.may_have_callees_filtered_out() { "its callees" } else { "unfold" },
            ),
            (true, Action::StepInto, if self.shows_text { "its call" } else { "its text" }),
            (true, Action::Fire, "go there"),
            (true, Action::Search, "filter"),
            (true, Action::Back, if self.filter.only.is_some() { "all functions" } else { "back" }),
            (true, Action::Left, "fold"),
            (true, Action::Names, if self.filter.hidden { "own only" } else { "prelude too" }),
        ])
    }

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, debugger: &Debugger) {
        self.draw_panes(canvas, area, debugger);
    }
}
