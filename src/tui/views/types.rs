//! The types view: the least derivation of the current term, and the measure D along the history.

use std::sync::Arc;

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use crate::machine::Control;
use crate::rewrite::Rule;
use crate::session::Session;
use crate::session::export::{MAX_INFERENCES, proof_tree};
use crate::syntax::text::{counted, grouped};
use crate::term::{Flat, Position};
use crate::tui::canvas::{Canvas, Pane, padded, take_top, wrap};
use crate::tui::cursor::{Cursor, Motion};
use crate::tui::panes::cl::plot;
use crate::tui::panes::marks::Marks;
use crate::tui::scene::Scene;
use crate::tui::theme::Role;
use crate::tui::tree::{Outline, TreeView};
use crate::tui::work::{Late, Worker};
use crate::types::{Derivation, Measure, Typing, VISIT_BYTES, check, infer};

const FUEL: u64 = 1_000_000;
/// A derivation within this much fuel is found between two frames.
const QUICK_FUEL: u64 = 1_000;
/// The steps before and after the current one whose D is listed.
const NEIGHBOURS: u64 = 16;

struct Typed {
    derivation: Derivation,
    outline: Outline,
    measure: Measure,
    checked: bool,
}

/// A step, its rule, and D after it.
type Point = (u64, Option<Rule>, Option<Measure>);

pub(in crate::tui) struct TypesView {
    /// The derivation, or why there is none.
    typed: Late<u64, Result<Typed, String>>,
    course: Late<u64, Vec<Point>>,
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

impl TypesView {
    pub fn new(node: Position) -> TypesView {
        TypesView {
            typed: Late::default(),
            course: Late::default(),
            tree: TreeView::default(),
            wanted: Some(node),
        }
    }

    fn typed(&self) -> Option<&Typed> {
        self.typed.get()?.as_ref().ok()
    }

    /// The subterm that the inference under the cursor types.
    pub fn subject(&self) -> Option<Position> {
        let typed = self.typed()?;
        Some(typed.derivation.inferences[self.tree.shown(&typed.outline, self.tree.cursor)].subject)
    }

    /// The derivation as a LaTeX document, or why there is none.
    pub fn proof(&self, flat: &Flat) -> Result<String, String> {
        let typed = self.typed.get().ok_or("the derivation is not there yet")?;
        let derivation = &typed
            .as_ref()
            .map_err(|failure| format!("the term has no derivation to export ({failure})"))?
            .derivation;
        proof_tree(flat, derivation, true).ok_or_else(|| {
            let rules = counted(derivation.inferences.len() as u64, "rule");
            format!("the derivation has {rules}, and at most {MAX_INFERENCES} are exported")
        })
    }

    pub fn navigate(&mut self, motion: Motion) {
        if let Some(Ok(typed)) = self.typed.get() {
            self.tree.apply(&typed.outline, motion);
        }
    }

    pub fn refresh(
        &mut self,
        session: &Session,
        scene: &Arc<Scene>,
        version: u64,
        worker: &Worker,
    ) {
        // The derivation on show and those along the history are in memory together.
        let fuel = FUEL.min(session.memory.share(3).0 / VISIT_BYTES);
        let cost =
            || if derive(&scene.flat, QUICK_FUEL).is_ok() { scene.flat.len() as u64 } else { FUEL };
        self.typed.want(version, worker, || {
            // Another term has another derivation, so the old folds mean nothing.
            self.tree = TreeView::default();
            let scene = Arc::clone(scene);
            (cost(), move |_: &Control| {
                Some(derive(&scene.flat, fuel).map(|derivation| {
                    let rows = derivation
                        .inferences
                        .iter()
                        .zip(0..)
                        .map(|(inference, index)| (index, inference.end as u32, false));
                    let (measure, checked) =
                        (derivation.measure(&scene.flat), check(&scene.flat, &derivation).is_ok());
                    Typed { outline: Outline::new(rows), measure, checked, derivation }
                }))
            })
        });
        self.course.want(version, worker, || {
            let step = session.current().step;
            let (first, last) =
                (step.saturating_sub(NEIGHBOURS), session.end().min(step + NEIGHBOURS));
            let route = session.route(session.line(), first.saturating_sub(1), last);
            (route.cost() + cost() * 2 * NEIGHBOURS, move |control: &Control| {
                let mut replay = route.replay();
                replay.skip_to(first.saturating_sub(1), control).ok()?;
                let point = |step| {
                    let rule = if step > 0 { Some(replay.advance(control).ok()?) } else { None };
                    let flat = (replay.size() < fuel).then(|| Flat::of(&replay.term()));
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
            self.tree.cursor = typed
                .derivation
                .inferences
                .iter()
                .position(|inference| inference.subject == node)
                .unwrap_or(0) as u32;
        }
    }

    pub fn draw(
        &mut self,
        canvas: &mut Canvas<'_>,
        mut area: Rect,
        scene: &Scene,
        step: u64,
        zoomed: bool,
    ) {
        if !zoomed {
            self.draw_summary(canvas, &mut area, scene);
        }
        let side = if zoomed || area.width < 70 { 0 } else { 26 + (area.width - 70) / 8 };
        let [tree, course] = Layout::horizontal([Fill(1), Length(side)]).areas(area);
        self.draw_course(canvas, course, step);
        let size = self
            .typed()
            .map(|typed| counted(typed.derivation.inferences.len() as u64, "rule"))
            .unwrap_or_default();
        let inside = canvas.frame(tree, Some(Pane::Derivation), "Derivation", &size);
        let Some(Ok(Typed { derivation, outline, .. })) = self.typed.get() else { return };
        let (theme, flat, anchor) = (canvas.theme, &scene.flat, self.tree.cursor);
        let marks = Marks::none(theme, flat);
        canvas.tree(
            inside,
            Pane::Derivation,
            (outline, &mut self.tree),
            anchor,
            |index, _, room| {
                let inference = derivation.inferences[index];
                let sigma = format!(" : {}", derivation.type_text(index, room / 2 + 1));
                let of_many = flat
                    .parent(inference.subject)
                    .is_some_and(|parent| parent.left() != inference.subject);
                let rule = theme.span(Role::Rule, format!("{} ", inference.rule.name()));
                let subject = marks.print(
                    scene.printer(inference.subject, None),
                    room.saturating_sub(sigma.chars().count() + 8).max(6),
                );
                let many = of_many.then(|| theme.span(Role::Dim, "many "));
                (
                    [vec![rule], subject, vec![theme.span(Role::Skeleton, sigma)]].concat(),
                    many.into_iter().collect(),
                )
            },
        );
    }

    fn draw_summary(&self, canvas: &mut Canvas<'_>, area: &mut Rect, scene: &Scene) {
        let (theme, flat, subject) = (canvas.theme, &scene.flat, self.subject());
        let (room, rows) =
            (usize::from(area.width).saturating_sub(4), usize::from(area.height / 10).max(1));
        let tint = Box::new(|at| {
            subject.filter(|&subject| flat.contains(subject, at)).map(|_| Role::Redex)
        });
        let marks = Marks { tint, ..Marks::none(theme, flat) };
        let focus = subject.unwrap_or_default();
        let mut lines = wrap(
            &marks.around(focus, room * rows, |top| {
                scene.printer(top, flat.parent(focus).or(Some(focus)))
            }),
            room,
            rows,
        );
        let mut remark = "";
        match self.typed.get() {
            None if self.typed.is_too_large() => {
                lines.push(vec![theme.span(Role::Warning, "Inference is over the memory limit.")])
            }
            None => lines.push(vec![theme.span(Role::Dim, "Inferring…")]),
            Some(Err(failure)) => {
                lines.extend(wrap(&[theme.span(Role::Warning, failure)], room, 2))
            }
            Some(Ok(Typed { derivation, outline, measure, checked })) => {
                remark = if *checked {
                    "system ∩R · checked ✓"
                } else {
                    "the checker rejects this ✗"
                };
                let bound = format!(
                    ", so name and flneed take at most {}",
                    counted(measure.db_bound(), "dB step")
                );
                lines.push(vec![
                    theme.span(Role::Title, format!("D = {measure}")),
                    theme.span(Role::Text, bound),
                ]);
                lines.push(vec![theme.span(Role::Dim, Measure::WHY_HALF)]);
                let index = self.tree.shown(outline, self.tree.cursor);
                let environment = theme
                    .span(Role::Dim, format!("{} ", derivation.environment(flat, &[index], room)));
                let sigma = theme.span(
                    Role::Skeleton,
                    format!(" : {}", derivation.type_text(index, room * rows)),
                );
                let mut judgement = wrap(
                    &[
                        vec![environment],
                        Marks::none(theme, flat).print(scene.printer(focus, None), room / 2),
                        vec![sigma],
                    ]
                    .concat(),
                    room,
                    rows,
                );
                judgement.resize(rows, Vec::new());
                lines.extend(judgement);
            }
        }
        let inside = canvas.frame(take_top(area, lines.len() + 2), None, "Types", remark);
        canvas.lines(&mut padded(inside), lines);
    }

    fn draw_course(&self, canvas: &mut Canvas<'_>, area: Rect, current: u64) {
        let theme = canvas.theme;
        let mut inside = padded(canvas.frame(area, None, "D along the history", ""));
        let Some(course) = self.course.get() else { return };
        let measures: Vec<Measure> = course.iter().filter_map(|point| point.2).collect();
        canvas.row(
            take_top(&mut inside, 1),
            vec![theme.span(Role::Bar, plot(&measures))],
            Vec::new(),
        );
        let mut cursor = Cursor::default();
        cursor.selected = course.iter().position(|point| point.0 == current).unwrap_or(0);
        for index in cursor.window(course.len(), inside.height.into()) {
            let (step, rule, measure) = course[index];
            let before = index.checked_sub(1).and_then(|before| course[before].2);
            let trend = before.zip(measure).map_or(" ", |(before, now)| {
                ["↓", "=", "↑"][(now.cmp(&before) as i8 + 1) as usize]
            });
            let role = if step == current { Role::Marker } else { Role::Dim };
            let label = format!(
                "{}{} {}",
                if step == current { "●" } else { " " },
                grouped(step),
                rule.map_or("", Rule::name)
            );
            let figure = measure.map_or("none".into(), |measure| measure.to_string());
            canvas.row(
                take_top(&mut inside, 1),
                vec![theme.span(role, label)],
                vec![theme.span(Role::Text, figure), theme.span(Role::Good, format!(" {trend}"))],
            );
        }
    }
}
