//! The line of hints: the keys that work here and now, as they are bound.

use ratatui::layout::Rect;

use crate::rewrite::Rule;
use crate::tui::action::Action::{self, *};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Pane, Target, padded, width};
use crate::tui::debugger::Debugger;
use crate::tui::overlays::Overlay;
use crate::tui::theme::Role;
use crate::tui::views::View;

/// A key and what it does. The editor's keys are fixed, so they come as text.
pub(in crate::tui) enum Hint {
    Bound(Action, &'static str),
    Fixed(&'static str, &'static str),
}

/// The most useful first; the last two are always shown.
pub(in crate::tui) fn for_state(app: &App) -> Vec<Hint> {
    let (hints, closing) =
        match (&app.overlay, app.debugger.as_ref().filter(|_| app.start.is_none())) {
            _ if app.task.is_some() => (vec![(Back, "stop")], false),
            (Some(Overlay::Editor(_)), _) => {
                let keys = [
                    ("Ctrl-j", "new line"),
                    ("Ctrl-u", "clear"),
                    ("Tab", "complete"),
                    ("Up", "earlier"),
                    ("Enter", "open"),
                    ("Esc", "cancel"),
                ];
                return keys.into_iter().map(|(key, what)| Hint::Fixed(key, what)).collect();
            }
            (Some(Overlay::Help(_)), _) => {
                (vec![(NextPane, "next page"), (Down, "down"), (Up, "up"), (Back, "close")], false)
            }
            (Some(Overlay::Breakpoints(_)), _) => (
                vec![
                    (Fire, "disable or enable"),
                    (Delete, "remove"),
                    (Break, "add"),
                    (Back, "close"),
                ],
                false,
            ),
            (Some(_), _) => {
                (vec![(Down, "down"), (Up, "up"), (Fire, "open"), (Back, "close")], false)
            }
            (None, None) => {
                let back = app.debugger.as_ref().map(|_| (Back, "back"));
                (
                    [(Fire, "open"), (Edit, "type a term"), (Open, "open a file")]
                        .into_iter()
                        .chain(back)
                        .collect(),
                    true,
                )
            }
            (None, Some(debugger)) => (in_debugger(debugger, app.player.due.is_some()), true),
        };
    let closing = [(Help, "help"), (Quit, "quit")].into_iter().filter(|_| closing);
    hints.into_iter().chain(closing).map(|(action, what)| Hint::Bound(action, what)).collect()
}

fn in_debugger(debugger: &Debugger, playing: bool) -> Vec<(Action, &'static str)> {
    let (step, ahead) = (debugger.step(), debugger.step() < debugger.session.end());
    let (can_step, selected) = (debugger.verdict().step().is_some(), debugger.selected());
    let (focus, replaying) = (debugger.focus, debugger.replaying && ahead);
    let hints = match &debugger.view {
        View::Skeleton(view) => return view.hints(),
        View::Compare(_) => {
            return vec![(Fire, "open as a branch"), (Right, "other bars"), (Back, "back")];
        }
        View::Types(_) => vec![
            (can_step, Step, "step"),
            (step > 0, Undo, "undo"),
            (true, Fold, "fold"),
            (true, Fire, "show in term"),
            (true, Back, "back"),
            (true, Export, "export"),
        ],
        View::Main if playing => vec![
            (true, Play, "pause"),
            (true, Faster, "faster"),
            (true, Slower, "slower"),
            (true, Zoom, "zoom"),
        ],
        View::Main => vec![
            (can_step || replaying, Step, if replaying { "next" } else { "step" }),
            (step > 0, Undo, if replaying { "back" } else { "undo" }),
            (replaying, Play, "play"),
            (debugger.zoomed, Zoom, "unzoom"),
            (
                selected.is_some_and(|step| step.rule.name() == Rule::Spl.name()),
                StepInto,
                "step into",
            ),
            (ahead && !replaying, Redo, "redo"),
            (focus == Pane::History, Fire, "go there"),
            (focus == Pane::History, Note, "note"),
            (
                focus == Pane::History && debugger.session.history.branch_count() > 1,
                NextBranch,
                "branch",
            ),
            (focus != Pane::History && selected.is_some(), Fire, "fire"),
            (focus == Pane::Term, Fold, "fold"),
            (focus == Pane::Term, Skeleton, "skeleton"),
            (can_step && !replaying, Continue, "run"),
            (true, NextPane, "pane"),
            (true, NextStrategy, "strategy"),
            (true, Edit, "edit"),
            (step > 0, Save, "save"),
            (step > 0, Export, "export"),
            (focus != Pane::Term, Skeleton, "skeleton"),
            (true, Types, "types"),
            (true, Compare, "compare"),
            (!debugger.zoomed, Zoom, "zoom"),
            (true, Open, "open"),
        ],
    };
    hints.into_iter().filter(|hint| hint.0).map(|(_, action, what)| (action, what)).collect()
}

pub(in crate::tui) fn draw(canvas: &mut Canvas<'_>, area: Rect, hints: &[Hint]) {
    let (theme, keymap, mut area) = (canvas.theme, canvas.keymap, padded(area));
    let spans = |hint: &Hint| {
        let (key, what) = match *hint {
            Hint::Bound(action, what) => (keymap.label(action), what),
            Hint::Fixed(key, what) => (key.to_owned(), what),
        };
        vec![theme.span(Role::Key, key), theme.span(Role::Dim, format!(" {what}"))]
    };
    let (optional, last) = hints.split_at(hints.len().saturating_sub(2));
    let mut used: usize = last.iter().map(|hint| width(&spans(hint)) + 2).sum();
    let fitting = optional.iter().take_while(|hint| {
        used += width(&spans(hint)) + 2;
        used <= usize::from(area.width) + 2
    });
    for hint in fitting.collect::<Vec<_>>().into_iter().chain(last) {
        let taken = (width(&spans(hint)) as u16 + 2).min(area.width);
        canvas.row(area, spans(hint), Vec::new());
        if let Hint::Bound(action, _) = *hint {
            canvas.hit(Rect { width: taken, ..area }, Target::Action(action));
        }
        (area.x, area.width) = (area.x + taken, area.width - taken);
    }
}
