//! The term's picture, in the place of its tree.

use ratatui::layout::Rect;

use crate::picture::{Coverage, Highlights, Node, NodeId, Picture, Shape};
use crate::term::Variable;
use crate::tui::input::{Pane, Target};
use crate::tui::model::Debugger;
use crate::tui::widgets::{Canvas, Decoration, Role, Spans, Tag, padded, take_top};

/// Draws a line with the `caption`, or with what the picture leaves out, and under it the picture.
pub(super) fn draw(
    canvas: &mut Canvas<'_>,
    area: Rect,
    debugger: &Debugger,
    variable: Option<Variable>,
    caption: Option<Spans>,
) {
    let (mut area, flat) = (padded(area), &debugger.shown.flat);
    let Some(picture) = debugger.picture() else { return };
    let left_out = match picture.coverage {
        Coverage::Whole => None,
        Coverage::Used => Some("unused cuts are left out"),
        Coverage::Part => Some("move the cursor onto a … to see more"),
    };
    let left_out = left_out.map(|words| vec![canvas.theme.dim(words)]);
    canvas.divider(take_top(&mut area, 1), caption.or(left_out).unwrap_or_default());
    let written = debugger.measured_on_show().and_then(|measured| measured.written.as_ref());
    let has_focus = debugger.focus == Pane::TERM;
    let cursor = debugger.node_in(picture).filter(|_| has_focus || debugger.has_own_cursor());
    // With the cursor here, its own node is the one to stand out.
    let is_marked = |node: &Node| {
        !has_focus
            && node.shape != Shape::Named
            && variable.is_some()
            && flat.variable(node.at) == variable
    };
    let decoration = Decoration {
        highlights: Highlights::new(flat, debugger.selected(), written),
        cursor: cursor.map(|id| (id, has_focus)),
        tags: redex_tags(debugger, picture),
        is_marked: &is_marked,
        target: &|id| Some(Target::Row(Pane::TERM, id.0 + 1)),
    };
    canvas.picture(area, picture, &decoration);
}

/// A mark on each redex that the strategy allows, and the rule of the selected one.
fn redex_tags(debugger: &Debugger, picture: &Picture) -> Vec<Tag> {
    let (list, strategy) = (debugger.redexes(), debugger.session.strategy);
    let is_allowed = |step| list.is_none_or(|list| list.choices.allows(strategy, step));
    let has_allowed = |&id: &NodeId| {
        let Node { at, shape, .. } = picture.nodes[id];
        let here = list.into_iter().flat_map(|list| list.of_node(&debugger.shown.flat, at));
        shape != Shape::Elided && here.take(8).any(|(_, step)| is_allowed(step))
    };
    let allowed = picture.nodes.ids().filter(has_allowed);
    let selected = debugger.selected().and_then(|step| {
        let node = picture.node_showing(&debugger.shown.flat, step.at)?;
        let role = if is_allowed(step) { Role::Rule } else { Role::Dim };
        Some(Tag { node, role, mark: "◀", word: step.rule.name() })
    });
    allowed
        .map(|node| Tag { node, role: Role::Rule, mark: "●", word: "" })
        .chain(selected)
        .collect()
}
