//! What the Term pane says in words: the answer, what a variable stands for, and what a step would do.

use ratatui::style::Stylize;
use unicode_width::UnicodeWidthStr;

use super::summary;
use crate::machine::SMALL_TERM;
use crate::rewrite::NextRule;
use crate::term::Position;
use crate::text::{clipped, counted};
use crate::tui::input::{Action, Keymap};
use crate::tui::model::{Debugger, Preview};
use crate::tui::widgets::{Role, Spans, Theme, wrap};

/// A larger answer with no reading is left to the term line.
const MAX_SPELLED: u32 = 20_000;

/// At a normal form, the answer or the way to it.
pub(super) fn answer(
    theme: &Theme,
    keymap: &Keymap,
    debugger: &Debugger,
    room: usize,
    rows: usize,
) -> Vec<Spans> {
    let strategy = debugger.session.strategy;
    if debugger.panels.answer.progress().is_some() && debugger.shown.size > SMALL_TERM {
        return vec![vec![theme.dim("Reading the answer…")]];
    }
    let Some(answer) = debugger.panels.answer.get().filter(|_| debugger.is_normal()) else {
        return Vec::new();
    };
    let found = |best: &str, others: &str| {
        vec![
            theme.span(Role::Good, "Answer: "),
            theme.span(Role::Good, clipped(best, room * rows)).bold(),
            theme.dim(others),
        ]
    };
    let spans = match (answer.best_reading(), answer.term()) {
        (Some((best, others)), _) => found(best, &others),
        (None, Some(term)) if term.size() <= MAX_SPELLED => found(&term.preview(room), ""),
        _ if !answer.is_unfinished() => found("this term's unfolding, too long to show", ""),
        _ => vec![
            theme.span(Role::Warning, format!("{strategy} stops short of the answer. ")),
            theme.span(Role::Key, keymap.label(Action::Answer)),
            theme.span(Role::Warning, " goes on."),
        ],
    };
    wrap(&spans, room, rows)
}

/// What the variable that is `pointed` at, or else the needed one, stands for, if its name does not say.
pub(super) fn meaning(
    theme: &Theme,
    debugger: &Debugger,
    pointed: Option<Position>,
    room: usize,
) -> Option<Spans> {
    let (shown, sources) = (&debugger.shown, debugger.sources());
    let at = pointed.or(shown.needed.filter(|_| sources.has_own_definitions()))?;
    let (origin, name) = (shown.binder_origin(at)?, shown.flat.name(at));
    let place = format!(" in {}", sources.locate(origin)?.label());
    let room = room.saturating_sub(place.width() + name.to_string().width() + 4).max(8);
    let meaning = sources.meaning(name, origin, room)?;
    let is_itself = meaning == name.to_string();
    (!is_itself || sources.has_own_definitions()).then(|| {
        let (verb, meaning) =
            if is_itself { (" is bound", String::new()) } else { (" is ", meaning) };
        let name = theme.span(Role::Cut, name.to_string());
        vec![name, theme.dim(verb), theme.plain(meaning), theme.dim(place)]
    })
}

/// The selected redex's rule and result, or the reason that there is none: a caption and paragraphs.
pub(super) fn detail(
    theme: &Theme,
    debugger: &Debugger,
    shows_unfolding: bool,
    room: usize,
    rows: usize,
) -> (Spans, Vec<Vec<Spans>>) {
    let (list, strategy, selected) =
        (debugger.redexes(), debugger.session.strategy, debugger.selected());
    let listed = debugger.listed_redexes().filter(|_| debugger.selection.redex.is_none());
    let reason = listed.and_then(|list| list.reason.as_ref());
    let rule = match (reason, selected, debugger.shown.next_rule) {
        (Some(reason), ..) if selected.is_none() || !debugger.replaying => {
            // Where a normal form stands in the paper's grammar is for those who zoom in to ask.
            let grammar = listed.and_then(|list| list.grammar.as_ref()).filter(|_| debugger.zoomed);
            let grammar = grammar.map(|grammar| format!(" {grammar}")).unwrap_or_default();
            let (role, what) =
                if debugger.is_normal() { (Role::Good, "done") } else { (Role::Warning, "stuck") };
            let lines = wrap(&[theme.plain(reason), theme.dim(grammar)], room, rows.max(4));
            return (vec![theme.span(role, format!("{strategy} is {what}"))], vec![lines]);
        }
        (_, Some(step), _) => step.rule,
        (.., NextRule::Step(rule)) => rule,
        _ => return Default::default(),
    };
    let (sources, preview) = (debugger.sources(), debugger.panels.preview.get());
    let place = preview
        .and_then(|preview| sources.locate(preview.summary.charged))
        .filter(|_| sources.has_own_definitions());
    let remark = place.map(|place| format!(" in {}", place.label())).unwrap_or_default();

    let dim = |text: &str, rows| wrap(&[theme.dim(text)], room, rows);
    let why =
        list.and_then(|list| list.why_here.as_ref()).filter(|_| selected == debugger.shown.next);
    let projected = list.zip(selected).filter(|_| shows_unfolding);
    let mut paragraphs = vec![match projected.map(|(list, step)| list.copies.projects(step)) {
        Some(0) => dim("no β step in the unfolding", 1),
        Some(count) => {
            dim(&format!("{} in the unfolding, marked there", counted(count, "β step")), 2)
        }
        None => dim(rule.summary(), 2),
    }];
    paragraphs.extend(why.map(|why| dim(why, 2)));
    if rows > 4 {
        paragraphs.push(dim(rule.schema(), 1));
    }
    let rows = rows.saturating_sub(paragraphs.iter().map(Vec::len).sum()).clamp(1, 4);
    let result = match preview {
        Some(Preview { reduct: Some(reduct), .. })
            if reduct.width() + 2 <= (room * rows).saturating_sub(4 * (rows - 1)) =>
        {
            vec![theme.span(Role::Rule, "→ "), theme.plain(reduct)]
        }
        Some(preview) => {
            let room = (room * rows).saturating_sub(6 * (rows - 1));
            summary::spans(theme, &preview.summary, Role::Text, room)
        }
        None => vec![theme.dim(debugger.panels.preview.placeholder())],
    };
    paragraphs.push(wrap(&result, room, rows));
    (vec![theme.span(Role::Rule, rule.name()), theme.dim(remark)], paragraphs)
}
