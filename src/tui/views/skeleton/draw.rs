//! Drawing the skeleton view.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Modifier;

use super::split::{BIG_STEP, MFES, Next, SMALL_STEPS, Split};
use crate::measure::Object;
use crate::picture::{Highlights, Lettering, Picture, Room, Subject};
use crate::rewrite::{Agreement, Rule, Skeleton};
use crate::syntax::{Piece, Printer};
use crate::term::{Flat, Position};
use crate::text::{counted, joined};
use crate::tui::input::{Action, Pane, Target};
use crate::tui::model::Debugger;
use crate::tui::panes::{cl, levels};
use crate::tui::widgets::{
    Canvas, Decoration, Marks, Role, Spans, Theme, led_by, padded, take_top, wrap,
};

/// From this width, the picture has a column beside the big step and the small steps.
const THREE_COLUMNS: u16 = 100;

impl Split {
    pub fn draw(&self, canvas: &mut Canvas<'_>, mut area: Rect, title: &str, debugger: &Debugger) {
        let Debugger { zoomed, shows_picture, .. } = *debugger;
        if !zoomed {
            self.draw_summary(canvas, &mut area, title);
        }
        let panes = match (zoomed || area.width < 70 || area.height < 10).then_some(canvas.focus) {
            Some(pane) => vec![(pane, area)],
            None => {
                let [middle, bottom] =
                    Layout::vertical([Fill(1), Length((area.height / 3).max(5))]).areas(area);
                let has_both = area.width >= THREE_COLUMNS && !shows_picture;
                let [big, small, picture] = match has_both {
                    true => Layout::horizontal([Fill(7), Fill(11), Fill(7)]),
                    false => Layout::horizontal([Fill(9), Fill(11), Length(0)]),
                }
                .areas(middle);
                if has_both {
                    self.draw_picture(canvas, picture, None);
                }
                let [mfes, cl, levels] =
                    Layout::horizontal([Fill(6), Fill(7), Fill(7)]).areas(bottom);
                vec![
                    (BIG_STEP, big),
                    (SMALL_STEPS, small),
                    (MFES, mfes),
                    (Pane::CL, cl),
                    (Pane::LEVELS, levels),
                ]
            }
        };
        for (pane, area) in panes {
            let subject = levels::Subject {
                flat: &self.shown.flat,
                names: &self.shown.names,
                measured: Some(&self.shown.measured),
                placeholder: "",
            };
            match pane {
                SMALL_STEPS => self.draw_small_steps(canvas, area),
                MFES => self.draw_mfes(canvas, area),
                Pane::LEVELS => levels::draw(canvas, area, subject, &self.levels_cursor),
                Pane::CL => {
                    let stages = &self.stages[..=self.shown.index];
                    let course: Vec<&[Object]> = stages.iter().map(|stage| &stage.cl[..]).collect();
                    cl::draw(canvas, area, subject, &self.cl_cursor, &course);
                }
                _ if shows_picture => self.draw_picture(canvas, area, Some(BIG_STEP)),
                _ => self.draw_big_step(canvas, area),
            }
        }
    }

    fn role(&self, at: Position) -> Role {
        self.skeleton().mfe(at).map_or(Role::Skeleton, Role::of_mfe)
    }

    /// Prints the subterm at `top`, with names inside MFEs only.
    fn printer(&self, top: Position) -> Printer<'_> {
        Printer::new(&self.skeleton().term, top)
            .labelled(|at| self.names.get(at).filter(|_| self.role(at) != Role::Skeleton))
    }

    /// What `printer` prints, in the style of each part. `bracketed` MFEs are numbered.
    fn coloured(&self, theme: &Theme, printer: Printer<'_>, room: usize, bracketed: bool) -> Spans {
        let (skeleton, cursor) = (self.skeleton(), self.cursor());
        let span = |(piece, at): (Piece<'_>, Position)| {
            let number = || skeleton.mfe(at).map_or(0, |index| index + 1);
            let text = match piece {
                Piece::Enter if bracketed && skeleton.is_hole(at) => format!("⟨{}:", number()),
                Piece::Leave if bracketed && skeleton.is_hole(at) => "⟩".into(),
                Piece::Enter | Piece::Leave => return None,
                _ => piece.to_string(),
            };
            let span = theme.span(self.role(at), text);
            let marked =
                bracketed && cursor != Position::ROOT && skeleton.term.contains(cursor, at);
            Some(if marked { span.patch_style(Modifier::REVERSED) } else { span })
        };
        printer.filter_map(span).take(room + 1).collect()
    }

    fn theta_at(&self, at: Position) -> String {
        self.skeleton().theta_text(at)
    }

    /// Why the node under the cursor is on its side of the split.
    fn why(&self) -> String {
        let (skeleton @ Skeleton { term: value, theta, .. }, at) = (self.skeleton(), self.cursor());
        let (node, own, theta) = (self.printer(at).preview(24), theta.own, self.theta_at(at));
        match (skeleton.mfe(at), skeleton.held_by(at)) {
            _ if at == Position::ROOT && own => format!(
                "λ{} is always copied, with every path to a variable of θ = {theta}.",
                value.name(at)
            ),
            (Some(index), _) if skeleton.is_hole(at) => {
                let mfe = index + 1;
                format!("{node} is shared, as MFE {mfe}: no variable of θ = {theta} is free in it.")
            }
            (Some(index), _) => format!("{node} is shared: it lies inside MFE {}.", index + 1),
            (None, None) => {
                format!("{node} stays in the skeleton: skeletal never shares a bare variable.")
            }
            (None, Some(held_by)) => {
                let name = value.name(held_by);
                let kept =
                    value.binder(held_by).is_some_and(|lambda| lambda >= skeleton.theta.top());
                let reason = if kept {
                    format!("λ{name} is copied, which puts {name} in θ")
                } else {
                    format!("{name} is in θ")
                };
                format!("{node} is in the skeleton, held by {name}: {reason}.")
            }
        }
    }

    fn draw_summary(&self, canvas: &mut Canvas<'_>, area: &mut Rect, title: &str) {
        let (theme, skeleton) = (canvas.theme, self.skeleton());
        let (room, rows) =
            (usize::from(area.width).saturating_sub(4), usize::from(area.height / 11).max(1));
        let labelled = |label: &str, spans: Spans| {
            wrap(&led_by(theme.dim(format!("{label:<9}")), spans), room, rows)
        };
        let holes = skeleton.printer(Position::ROOT);
        let label = match (self.splitting.is_under_way, skeleton.theta.own) {
            (true, _) => "unfolded",
            (false, true) => "value",
            (false, false) => "term",
        };
        let mut lines =
            labelled(label, self.coloured(theme, self.printer(Position::ROOT), room * rows, true));
        lines.extend(labelled("skeleton", self.coloured(theme, holes, room * rows, false)));
        lines.extend(wrap(&[theme.span(Role::Note, self.why())], room, 1));
        let counts = format!(
            "{}{} copied · {} shared",
            if skeleton.rule == Rule::SkeletalSpl { "skeletal · " } else { "" },
            counted(skeleton.copied_nodes(), "node"),
            skeleton.shared_nodes()
        );
        canvas.framed(take_top(area, lines.len() + 2), title, &counts, lines);
    }

    fn draw_big_step(&self, canvas: &mut Canvas<'_>, area: Rect) {
        let theme = canvas.theme;
        let inside = canvas.pane(area, BIG_STEP, &format!("θ = {}", self.theta_at(Position::ROOT)));
        canvas.tree(inside, BIG_STEP, (&self.outline, &self.tree), |index, _, room| {
            let at = Position(index as u32);
            let mut label = self.coloured(theme, self.printer(at), room, false);
            let in_derivation = match self.skeleton().mfe(at) {
                Some(mfe) if self.skeleton().is_hole(at) => {
                    label.push(theme.dim(format!(" ⇓ ◇{}", mfe + 1)));
                    true
                }
                mfe => at >= self.skeleton().theta.top() && mfe.is_none(),
            };
            (label, Vec::from_iter(in_derivation.then(|| theme.dim(self.theta_at(at) + " "))))
        });
    }

    /// Draws the picture, which has the cursor of the big step. It may take the place of that `pane`.
    fn draw_picture(&self, canvas: &mut Canvas<'_>, area: Rect, pane: Option<Pane>) {
        let (skeleton, cursor) = (self.skeleton(), self.cursor());
        let inside =
            canvas.frame(area, pane, "Picture", &format!("θ = {}", self.theta_at(Position::ROOT)));
        let (room, ascii) = (Room::of_cells(inside.width, inside.height), canvas.theme.is_ascii());
        let mut laid_out = self.picture.borrow_mut();
        laid_out.take_if(|(made_for, _)| *made_for != (room, cursor, ascii));
        let (_, picture) = &*laid_out.get_or_insert_with(|| {
            let subject = Subject {
                focus: Some(cursor),
                lettering: Lettering::of_terminal(ascii),
                ..Subject::of_skeleton(skeleton, &self.names)
            };
            ((room, cursor, ascii), Picture::of(subject, room, None))
        });
        let decoration = Decoration {
            cursor: picture.node_at(cursor).map(|id| (id, canvas.focus == BIG_STEP)),
            target: &|id| Some(Target::Row(BIG_STEP, picture.nodes[id].at.index())),
            ..Decoration::of(Highlights::new(&skeleton.term, None, None))
        };
        canvas.picture(inside, picture, &decoration);
    }

    fn draw_small_steps(&self, canvas: &mut Canvas<'_>, area: Rect) {
        let (theme, shown) = (canvas.theme, &self.shown);
        let remark = match self.agreement {
            Some(Agreement::Same) => "agrees with the big step ✓",
            Some(Agreement::SharedAlready) => "keeps the term's own cuts",
            Some(Agreement::Broken) => "differs from the big step ✗",
            None => "compared at their end",
        };
        let mut inside = canvas.pane(area, SMALL_STEPS, remark);
        let next = self.stages[shown.index].next.as_ref();
        let written = shown.measured.written.as_ref();
        let marks = Marks { written, ..Marks::none(theme, &shown.flat) }
            .with_redex(next.map(|next| next.step));
        let (room, rows) =
            (usize::from(padded(inside).width), usize::from(inside.height / 3).max(1));
        let printer = |top| {
            Printer::new(&shown.flat, top)
                .labelled(|at| shown.names.get(at).filter(|_| at != Position::ROOT))
        };
        let term =
            marks.around(next.map_or(Position::ROOT, |next| next.step.at), room * rows, printer);
        canvas.text(&mut padded(take_top(&mut inside, rows)), &term, rows);
        canvas.divider(padded(take_top(&mut inside, 1)), Vec::new());
        canvas.list(inside, SMALL_STEPS, &self.step_cursor, self.stages.len(), |index| {
            let mark = theme.span(Role::Marker, if index == shown.index { "● " } else { "  " });
            let Some(Next { step, foci, cut }) = &self.stages[index].next else {
                let end = theme.span(Role::Good, "split: no cut has the focus free");
                return (vec![mark, end], Vec::new());
            };
            let nesting = theme.span(Role::Border, "│ ".repeat((foci.len() - 1).min(6)));
            let role = if index < shown.index { Role::Dim } else { Role::Rule };
            let rule = theme.span(role, format!("{:<5}", step.rule));
            let focus = format!("focus {} ", joined(&foci[foci.len().saturating_sub(3)..], "›"));
            (vec![mark, nesting, rule, theme.plain(cut)], vec![theme.dim(focus)])
        });
    }

    fn draw_mfes(&self, canvas: &mut Canvas<'_>, area: Rect) {
        let (theme, mfes) = (canvas.theme, &self.skeleton().mfes);
        let inside = canvas.pane(area, MFES, &mfes.len().to_string());
        if mfes.is_empty() {
            canvas.remark(inside, "None: all of it is copied.", 2);
        }
        canvas.list(inside, MFES, &self.mfe_cursor, mfes.len(), |index| {
            let number = theme.dim(format!("{} ", index + 1));
            let mfe = self.coloured(theme, self.printer(mfes[index]), inside.width.into(), false);
            led_by(number, mfe)
        });
    }
}

/// Says why `subject`, which has cuts, is not split.
pub(super) fn offer_unfolding(canvas: &mut Canvas<'_>, area: Rect, subject: &Flat) {
    let theme = canvas.theme;
    let mut inside = padded(canvas.frame(area, None, "Skeleton", ""));
    let term = Marks::none(theme, subject).print(subject.printer(), 4 * usize::from(inside.width));
    canvas.text(&mut inside, &term, 4);
    take_top(&mut inside, 1);
    let why = "This term has cuts inside. Skeletons are defined on pure terms: with a cut in the way, \
            what counts as a maximal free expression would depend on where the cut happens to stand.";
    canvas.text(&mut inside, &[theme.plain(why)], 6);
    take_top(&mut inside, 1);
    let offer = " splits its unfolding, the pure term left when every cut is carried out.";
    let key = theme.span(Role::Key, canvas.keymap.label(Action::Fire));
    canvas.text(&mut inside, &[key, theme.plain(offer)], 3);
}
