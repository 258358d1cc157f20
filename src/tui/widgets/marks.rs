//! The styles of a term's nodes: syntax first, then whatever marks lie on them.

use ratatui::style::Style;
use ratatui::text::Span;

use super::{Role, Spans, Theme, clip};
use crate::rewrite::{Region, Step};
use crate::syntax::{Piece, Printer};
use crate::term::{Flat, Kind, Position, Variable};

/// What is marked in a term.
pub(crate) struct Marks<'m> {
    pub theme: &'m Theme,
    pub flat: &'m Flat,
    pub redex: Option<Step>,
    /// The distant context of the redex.
    pub distance: Region,
    pub written: Option<&'m Region>,
    pub needed: Option<Position>,
    pub variable: Option<Variable>,
    /// A role for any node, over its syntax and under the marks.
    pub tint: Box<dyn Fn(Position) -> Option<Role> + 'm>,
}

impl<'m> Marks<'m> {
    /// No marks: syntax alone.
    pub fn none(theme: &'m Theme, flat: &'m Flat) -> Marks<'m> {
        let (distance, tint) = (Region::default(), Box::new(|_| None));
        Marks {
            theme,
            flat,
            redex: None,
            distance,
            written: None,
            needed: None,
            variable: None,
            tint,
        }
    }

    pub fn with_redex(self, redex: Option<Step>) -> Marks<'m> {
        Marks {
            redex,
            distance: redex.map(|step| step.distance(self.flat)).unwrap_or_default(),
            ..self
        }
    }

    pub fn is_written(&self, at: Position) -> bool {
        self.written.is_some_and(|written| written.contains(at))
    }

    pub fn is_marked_variable(&self, at: Position) -> bool {
        self.variable.is_some() && self.flat.variable(at) == self.variable
    }

    /// A piece of the node at `at`, in its style.
    pub fn span(&self, piece: Piece<'_>, at: Position) -> Span<'static> {
        let (flat, is_name) = (self.flat, matches!(piece, Piece::Name(_)));
        let syntax = match (piece, flat.kind(at)) {
            (Piece::Label(_), _) => Some(Role::Name),
            (Piece::Symbol("(" | ")"), _) | (_, Kind::App) => None,
            (_, Kind::Var) => flat.binder(at).is_none().then_some(Role::Free),
            (_, Kind::Abs) => Some(Role::Lambda),
            _ => Some(Role::Cut),
        };
        let roles = [
            syntax,
            self.is_written(at).then_some(Role::Changed),
            (self.tint)(at),
            self.redex.filter(|step| step.involves(flat, at)).map(|_| Role::Redex),
            self.distance.contains(at).then_some(Role::Context),
            (is_name && self.is_marked_variable(at)).then_some(Role::Variable),
            (is_name && self.needed == Some(at)).then_some(Role::Needed),
        ];
        let style = roles
            .into_iter()
            .flatten()
            .fold(Style::new(), |style, role| style.patch(self.theme.style(role)));
        self.theme.styled(piece.to_string(), style)
    }

    /// As much of what `printer` prints as fits `room` columns.
    pub fn print(&self, printer: Printer<'_>, room: usize) -> Spans {
        let pieces = printer.filter(|(piece, _)| !matches!(piece, Piece::Enter | Piece::Leave));
        clip(pieces.take(room + 1).map(|(piece, at)| self.span(piece, at)).collect(), room)
    }

    /// The brackets of the cut at `cut`, with `argument` inside.
    pub fn brackets(&self, cut: Position, argument: Spans) -> Spans {
        let slashes = if self.flat.kind(cut) == Kind::Dist { "//" } else { "/" };
        let opening =
            [Piece::Symbol("["), Piece::Name(self.flat.name(cut)), Piece::Symbol(slashes)]
                .map(|piece| self.span(piece, cut));
        [opening.into(), argument, vec![self.span(Piece::Symbol("]"), cut)]].concat()
    }

    /// The term in `room` columns: all of it if it may fit, or else the part around `focus`.
    pub fn around<'p>(
        &self,
        focus: Position,
        room: usize,
        printer: impl Fn(Position) -> Printer<'p>,
    ) -> Spans {
        let flat = self.flat;
        // Names and hidden cuts can make a large term short, so a moderate one is tried first.
        let whole = (flat.len() < 50 * room).then(|| self.print(printer(Position::ROOT), room));
        if let Some(whole) =
            whole.filter(|whole| whole.last().is_none_or(|span| !span.content.ends_with('…')))
        {
            return whole;
        }
        let fitting =
            flat.ancestry(focus).take_while(|&at| flat.size(at) as usize <= room * 2 / 5).last();
        let top = fitting.unwrap_or(focus);
        let ellipsis = |text| vec![self.theme.span(Role::Dim, text)];
        match top {
            _ if fitting.is_none() && flat.kind(top).is_cut() => [
                ellipsis("…"),
                self.brackets(top, self.print(printer(flat.right(top)), room)),
                ellipsis(" …"),
            ]
            .concat(),
            Position::ROOT => self.print(printer(top), room),
            _ => [ellipsis("… "), self.print(printer(top), room), ellipsis(" …")].concat(),
        }
    }
}
