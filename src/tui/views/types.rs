//! The types view: the least derivation of the current term, and the measure D along the history.

use std::cmp::Ordering;
use std::sync::Arc;

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::{Entry, View};
use crate::export::{Format, MAX_INFERENCES, proof_tree};
use crate::machine::Control;
use crate::rewrite::Rule;
use crate::term::{Flat, Position};
use crate::text::{counted, grouped};
use crate::tui::handlers::{ExportKind, Exporter};
use crate::tui::input::{Action, Invocation, Motion, Pane, Reply, Spec};
use crate::tui::model::{ActionContext, Background, Debugger, Services, ShownTerm};
use crate::tui::widgets::{
    Canvas, Cursor, Hint, Marks, Outline, Role, RowKey, TreeView, padded, plot, take_top, wrap,
};
use crate::types::{Derivation, Measure, Typing, VISIT_BYTES, check, infer};

pub(super) const ENTRY: Entry = Entry {
    command: Spec::of_view("types", "t", "the type derivation and its measure D"),
    panes: &[DERIVATION],
    also: &[],
    needs_whole: true,
    open: |_, context| {
        let wanted = Some(context.debugger.cursor());
        Ok(Box::new(TypesView { wanted, ..TypesView::default() }))
    },
};

const DERIVATION: Pane = Pane("Derivation");
const FUEL: u64 = 1_000_000;
/// A derivation within this much fuel is found between two frames.
const QUICK_FUEL: u64 = 1_000;
/// The steps before and after the current one whose D is listed.
const NEIGHBOURS: u64 = 16;

struct Typed {
    derivation: Derivation,
    outline: Outline,
    measure: Measure,
    /// The sentences on the `dB` steps.
    db_steps: [String; 2],
    checked: bool,
}

/// A step, its rule, and D after it.
type Point = (u64, Option<Rule>, Option<Measure>);

#[derive(Default)]
struct TypesView {
    /// The derivation, or why there is none.
    typed: Background<u64, Result<Typed, String>>,
    course: Background<u64, Vec<Point>>,
    tree: TreeView,
    /// The node of the term to put the cursor on, once the derivation is there.
    wanted: Option<Position>,
}

fn derive(flat: &Flat, fuel: u64) -> Result<Derivation, String> {
    match infer(flat, fuel) {
        Typing::Derived(derivation) => Ok(derivation),
        failure => Err(failure.to_string()),
    }
}

impl Typed {
    fn of(flat: &Flat, fuel: u64) -> Result<Typed, String> {
        let derivation = derive(flat, fuel)?;
        let rows = (0..).zip(&derivation.inferences).map(|(key, own)| (key, own.end as u32, false));
        let (outline, measure) = (Outline::new(rows), derivation.measure(flat));
        let db_steps = derivation.on_db_steps(flat, measure);
        let checked = check(flat, &derivation).is_ok();
        Ok(Typed { derivation, outline, measure, db_steps, checked })
    }
}

impl TypesView {
    fn typed(&self) -> Option<&Typed> {
        self.typed.get()?.as_ref().ok()
    }

    /// The subterm that the inference under the cursor types.
    fn subject(&self) -> Option<Position> {
        let typed = self.typed()?;
        Some(typed.derivation.inferences[self.tree.shown(&typed.outline, self.tree.cursor)].subject)
    }

    /// The derivation as a LaTeX document, or why there is none.
    fn proof(&self, debugger: &Debugger) -> Result<String, String> {
        let typed = self.typed.get().ok_or("the derivation is not there yet")?;
        let missing = |failure| format!("the term has no derivation to export ({failure})");
        let derivation = &typed.as_ref().map_err(missing)?.derivation;
        proof_tree(&debugger.shown.flat, derivation, debugger.latex_options()).ok_or_else(|| {
            let rules = counted(derivation.inferences.len(), "rule");
            format!("the derivation has {rules}, and at most {MAX_INFERENCES} are exported")
        })
    }
}

impl View for TypesView {
    fn act(&mut self, invoked: Invocation<'_>, context: &mut ActionContext<'_>) -> Reply {
        use Action::*;
        match (invoked.action, self.subject()) {
            (Step | Undo | Redo | Continue | ContinueBack | Goto, _) => Reply::Pass,
            (Play | Faster | Slower | Names, _) => Reply::Pass,
            (Fire, Some(subject)) => {
                context.debugger.reveal(subject);
                Reply::Close
            }
            (Fire, None) => Reply::Close,
            _ => Reply::CloseAndPass,
        }
    }

    fn hints(&self, debugger: &Debugger, _: &Services) -> Vec<Hint> {
        Hint::those(&[
            (debugger.can_step(), Action::Step, "step"),
            (debugger.step() > 0, Action::Undo, "undo"),
            (true, Action::Fold, "fold"),
            (true, Action::Fire, "show in term"),
            (true, Action::Back, "back"),
            (true, Action::Export, "export"),
        ])
    }

    fn exporter(&self, debugger: &Debugger, kind: ExportKind) -> Option<Result<Exporter, String>> {
        let exporter = |proof: String| -> Exporter {
            Box::new(move |_, out| Ok(out.write_all(proof.as_bytes())?))
        };
        (kind == ExportKind::Document(Format::Latex)).then(|| self.proof(debugger).map(exporter))
    }

    fn navigate(&mut self, _: Pane, motion: Motion, _: &mut ActionContext<'_>) {
        if let Some(Ok(typed)) = self.typed.get() {
            self.tree.apply(&typed.outline, motion);
        }
    }

    fn refresh(&mut self, debugger: &mut Debugger, _: Rect) {
        let &mut Debugger { ref session, ref shown, version, ref pool, .. } = debugger;
        // The derivation on show and those along the history are in memory together.
        let budget = session.budget.for_panes().what_is_left().divided_among(2);
        let fuel = FUEL.min(budget.allowance().0 / VISIT_BYTES);
        let cost =
            || if derive(&shown.flat, QUICK_FUEL).is_ok() { shown.flat.len() as u64 } else { FUEL };
        self.typed.want(version, pool, || {
            // Another term has another derivation, so the old folds mean nothing.
            self.tree = TreeView::default();
            let shown = Arc::clone(shown);
            (cost(), move |_: &Control| Some(Typed::of(shown.whole_flat()?, fuel)))
        });
        self.course.want(version, pool, || {
            let step = session.current().step;
            let (first, last) =
                (step.saturating_sub(NEIGHBOURS), session.end().min(step + NEIGHBOURS));
            let driver = session.driver(session.line(), first.saturating_sub(1), last);
            (driver.cost() + cost() * 2 * NEIGHBOURS, move |control: &Control| {
                let mut driver = driver.for_panes_at(first.saturating_sub(1), control)?;
                let point = |step| {
                    let rule = if step > 0 { Some(driver.advance(control).ok()?) } else { None };
                    let flat = (driver.size() < fuel).then(|| Flat::of(&driver.term()));
                    let measure =
                        flat.and_then(|flat| Some(derive(&flat, fuel / 4).ok()?.measure(&flat)));
                    (!control.is_stopped()).then_some((step, rule, measure))
                };
                (first..=last).map(point).collect()
            })
        });
        if let Some(Ok(typed)) = self.typed.get()
            && let Some(node) = self.wanted.take()
        {
            let mut inferences = typed.derivation.inferences.iter();
            let index = inferences.position(|inference| inference.subject == node);
            self.tree.cursor = RowKey(index.unwrap_or(0) as u32);
        }
    }

    fn draw(&self, canvas: &mut Canvas<'_>, mut area: Rect, debugger: &Debugger) {
        let (shown, step, zoomed) = (&debugger.shown, debugger.step(), debugger.zoomed);
        if !zoomed {
            self.draw_summary(canvas, &mut area, shown);
        }
        let side = if zoomed || area.width < 70 { 0 } else { 26 + (area.width - 70) / 8 };
        let [tree, course] = Layout::horizontal([Fill(1), Length(side)]).areas(area);
        self.draw_course(canvas, course, step);
        let size = self.typed().map(|typed| counted(typed.derivation.inferences.len(), "rule"));
        let inside = canvas.pane(tree, DERIVATION, &size.unwrap_or_default());
        let Some(Ok(Typed { derivation, outline, .. })) = self.typed.get() else { return };
        let (theme, flat) = (canvas.theme, &shown.flat);
        let marks = Marks::none(theme, flat);
        canvas.tree(inside, DERIVATION, (outline, &self.tree), |index, _, room| {
            let inference = derivation.inferences[index];
            let sigma = format!(" : {}", derivation.type_text(index, room / 2 + 1));
            let of_many = flat
                .parent(inference.subject)
                .is_some_and(|parent| parent.left() != inference.subject);
            let rule = theme.span(Role::Rule, format!("{} ", inference.rule.name()));
            let room = room.saturating_sub(sigma.chars().count() + 8).max(6);
            let subject = marks.print(shown.printer(inference.subject, None), room);
            let many = Vec::from_iter(of_many.then(|| theme.dim("many ")));
            ([vec![rule], subject, vec![theme.span(Role::Skeleton, sigma)]].concat(), many)
        });
    }
}

impl TypesView {
    fn draw_summary(&self, canvas: &mut Canvas<'_>, area: &mut Rect, shown: &ShownTerm) {
        let (theme, flat, subject) = (canvas.theme, &shown.flat, self.subject());
        let (room, rows) =
            (usize::from(area.width).saturating_sub(4), usize::from(area.height / 10).max(1));
        let tint = Box::new(|at| {
            subject.filter(|&subject| flat.contains(subject, at)).map(|_| Role::Redex)
        });
        let marks = Marks { tint, ..Marks::none(theme, flat) };
        let focus = subject.unwrap_or_default();
        let printer = |top| shown.printer(top, flat.parent(focus).or(Some(focus)));
        let mut lines = wrap(&marks.around(focus, room * rows, printer), room, rows);
        let mut remark = "";
        match self.typed.get() {
            None if self.typed.is_too_large() => {
                lines.push(vec![theme.span(Role::Warning, "Inference is over the memory limit.")])
            }
            None => lines.push(vec![theme.dim("Inferring…")]),
            Some(Err(failure)) => {
                lines.extend(wrap(&[theme.span(Role::Warning, failure)], room, 2))
            }
            Some(Ok(Typed { derivation, outline, measure, db_steps, checked })) => {
                remark = if *checked {
                    "system ∩R · checked ✓"
                } else {
                    "the checker rejects this ✗"
                };
                lines.push(vec![
                    theme.span(Role::Title, format!("D = {measure}  ")),
                    theme.plain(&db_steps[0]),
                ]);
                lines.push(vec![theme.dim(&db_steps[1])]);
                let index = self.tree.shown(outline, self.tree.cursor);
                let environment =
                    theme.dim(format!("{} ", derivation.environment(flat, &[index], room)));
                let subject = Marks::none(theme, flat).print(shown.printer(focus, None), room / 2);
                let sigma = format!(" : {}", derivation.type_text(index, room * rows));
                let parts = [vec![environment], subject, vec![theme.span(Role::Skeleton, sigma)]];
                let mut judgement = wrap(&parts.concat(), room, rows);
                judgement.resize(rows, Vec::new());
                lines.extend(judgement);
            }
        }
        canvas.framed(take_top(area, lines.len() + 2), "Types", remark, lines);
    }

    fn draw_course(&self, canvas: &mut Canvas<'_>, area: Rect, current: u64) {
        let theme = canvas.theme;
        let mut inside = padded(canvas.frame(area, None, "D along the history", ""));
        let Some(course) = self.course.get() else { return };
        let measures: Vec<Measure> = course.iter().filter_map(|point| point.2).collect();
        canvas.line(take_top(&mut inside, 1), Role::Bar, plot(&measures));
        let cursor = Cursor::at(course.iter().position(|point| point.0 == current).unwrap_or(0));
        for index in cursor.window(course.len(), inside.height.into()) {
            let (step, rule, measure) = course[index];
            let before = index.checked_sub(1).and_then(|before| course[before].2);
            let trend = before.zip(measure).map_or(" ", |(before, now)| match now.cmp(&before) {
                Ordering::Less => "↓",
                Ordering::Equal => "=",
                Ordering::Greater => "↑",
            });
            let (mark, role) =
                if step == current { ("●", Role::Marker) } else { (" ", Role::Dim) };
            let label = format!("{mark}{} {}", grouped(step), rule.map_or("", Rule::name));
            let figure = measure.map_or("none".into(), |measure| measure.to_string());
            let right = vec![theme.plain(figure), theme.span(Role::Good, format!(" {trend}"))];
            canvas.row(take_top(&mut inside, 1), vec![theme.span(role, label)], right);
        }
    }
}
