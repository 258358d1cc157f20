//! A term's picture, in the styles of a theme.

use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use ratatui::text::Span;

use super::{Canvas, Role, Theme};
use crate::export::picture::cells::{Cells, Ink, cells};
use crate::picture::{Highlight, Highlights, Node, NodeId, Part, Picture, Shape};
use crate::tui::input::Target;

/// A mark just after a node's label. The `word` follows it where there is room.
pub(crate) struct Tag {
    pub node: NodeId,
    pub role: Role,
    pub mark: &'static str,
    pub word: &'static str,
}

/// What is drawn over a picture.
pub(crate) struct Decoration<'d> {
    pub highlights: Highlights<'d>,
    /// The node under the cursor, and whether its pane has the focus.
    pub cursor: Option<(NodeId, bool)>,
    pub tags: Vec<Tag>,
    /// Whether a node is the variable that is marked, or its binder.
    pub is_marked: &'d dyn Fn(&Node) -> bool,
    /// What a click on a node lands on.
    pub target: &'d dyn Fn(NodeId) -> Option<Target>,
}

impl<'d> Decoration<'d> {
    /// The `highlights` alone.
    pub fn of(highlights: Highlights<'d>) -> Decoration<'d> {
        let tags = Vec::new();
        Decoration { highlights, cursor: None, tags, is_marked: &|_| false, target: &|_| None }
    }
}

fn role_of_part(part: Part) -> Option<Role> {
    match part {
        Part::Ordinary => None,
        Part::Unused => Some(Role::Dim),
        Part::Skeleton => Some(Role::Skeleton),
        Part::Mfe(index) => Some(Role::of_mfe(index)),
    }
}

fn node_style(theme: &Theme, id: NodeId, node: &Node, decoration: &Decoration<'_>) -> Style {
    let syntax = match node.shape {
        Shape::Application | Shape::Bound => None,
        Shape::Lambda => Some(Role::Lambda),
        Shape::Free => Some(Role::Free),
        Shape::Named => Some(Role::Name),
        Shape::Substitution | Shape::Distributor | Shape::Reference | Shape::Hole => {
            Some(Role::Cut)
        }
        Shape::Elided => Some(Role::Dim),
    };
    let highlight: &[Role] = match decoration.highlights.of_node(node) {
        Some(Highlight::Redex) => &[Role::Rule, Role::Redex],
        Some(Highlight::Written) => &[Role::Changed],
        None => &[],
    };
    let is_marked = decoration.cursor == Some((id, true)) || (decoration.is_marked)(node);
    let roles = role_of_part(node.part).or(syntax).into_iter().chain(highlight.iter().copied());
    theme.layered(roles.chain(is_marked.then_some(Role::Variable)))
}

fn style(theme: &Theme, picture: &Picture, ink: Ink, decoration: &Decoration<'_>) -> Style {
    let role = match ink {
        Ink::Node(id) => return node_style(theme, id, &picture.nodes[id], decoration),
        Ink::Edge(_, edge) if decoration.highlights.is_in_redex(&edge) => Role::Rule,
        Ink::Edge(id, edge) => role_of_part(picture.nodes[id].part)
            .unwrap_or(if edge.occurrence.is_some() { Role::Cut } else { Role::Border }),
        Ink::Fork(id) => role_of_part(picture.nodes[id].part).unwrap_or(Role::Border),
        Ink::Caption => Role::Dim,
    };
    // An underlined or slanted line would look like another line.
    theme.style(role).remove_modifier(Modifier::UNDERLINED | Modifier::ITALIC)
}

/// Whether the `count` cells from `first` on, and one more, have nothing of the picture.
fn is_blank(cells: &Cells, row: i32, first: i32, count: i32) -> bool {
    cells.range((row, first)..=(row, first + count)).next().is_none()
}

impl Canvas<'_> {
    /// Draws `picture` with its column 0 and its row 0 at the corner of `area`.
    pub fn picture(&mut self, area: Rect, picture: &Picture, decoration: &Decoration<'_>) {
        let theme = self.theme;
        let cells =
            cells(picture, theme.is_ascii(), |edge| decoration.highlights.is_in_redex(edge));
        for (&(row, column), (text, ink)) in &cells {
            let span = Span::styled(text.as_str(), style(theme, picture, *ink, decoration));
            if let (Some(taken), Ink::Node(id)) = (self.put(area, row, column, &span), *ink) {
                self.hits.0.extend((decoration.target)(id).map(|target| (taken, target)));
            }
        }
        for Tag { node, role, mark, word } in &decoration.tags {
            let (row, column) = (picture.nodes[*node].row, picture.nodes[*node].span().1 + 1);
            let length = word.len() as i32 + 1;
            let has_room = !word.is_empty()
                && is_blank(&cells, row, column + 1, length)
                && column + length < area.width.into();
            let text = if has_room { format!("{mark} {word}") } else { (*mark).into() };
            self.put(area, row, column, &theme.span(*role, text));
        }
        if let Some((id, is_active)) = decoration.cursor {
            let marker = theme.span(Role::Marker, if is_active { "▶" } else { "›" });
            self.put(area, picture.nodes[id].row, picture.nodes[id].span().0 - 1, &marker);
        }
    }

    /// Draws what fits `area` of `span`, at a `row` and `column` of it, and gives the cells that it takes.
    fn put(&mut self, area: Rect, row: i32, column: i32, span: &Span<'_>) -> Option<Rect> {
        let row = u16::try_from(row).ok().filter(|&row| row < area.height)?;
        let column = u16::try_from(column).ok().filter(|&column| column < area.width)?;
        let width = span.width().min((area.width - column).into()) as u16;
        let taken = Rect::new(area.x + column, area.y + row, width, 1);
        self.clear(taken);
        self.buffer.set_span(taken.x, taken.y, span, width);
        Some(taken)
    }
}
