//! The styles of a term's nodes: syntax first, then whatever marks lie on them.

use ratatui::text::Span;

use super::{Role, Spans, Theme, clip, width};
use crate::rewrite::{Region, Step};
use crate::syntax::{Piece, Printer};
use crate::term::{Flat, Kind, Position, Variable};

/// The most nodes of a redex that is marked whole, and of a term in which its distant context is marked.
const SHORT_REDEX: u32 = 40;
const SHORT_TERM: usize = 120;

/// What is marked in a term.
pub(crate) struct Marks<'m> {
    pub theme: &'m Theme,
    pub flat: &'m Flat,
    pub redex: Option<Step>,
    /// The distant context of the redex.
    pub distance: Region,
    /// The λ, or the other part, that the redex is about.
    pub subject: Position,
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
            subject: Position::ROOT,
            written: None,
            needed: None,
            variable: None,
            tint,
        }
    }

    pub fn with_redex(self, redex: Option<Step>) -> Marks<'m> {
        Marks {
            redex,
            subject: redex.map_or(Position::ROOT, |step| step.subject(self.flat)),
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

    /// Whether the node at `at` is marked as a part of the redex of `step`. Marks over many lines would
    /// mark nothing, so a long redex has them only on its own symbols and on the binder that it is about.
    fn is_marked_in(&self, step: Step, at: Position) -> bool {
        let (flat, subject) = (self.flat, self.subject);
        let whole = if flat.kind(step.at) == Kind::App { flat.size(step.at) } else { 0 };
        let is_long = flat.size(subject).max(whole) > SHORT_REDEX;
        step.involves(flat, at)
            && (!is_long
                || at == step.at
                || at == subject
                || !flat.contains(subject, at) && flat.binder(at) == Some(step.at))
    }

    /// A piece of the node at `at`, in its style.
    pub fn span(&self, piece: Piece<'_>, at: Position) -> Span<'static> {
        let (flat, is_name) = (self.flat, matches!(piece, Piece::Name(_)));
        let syntax = match (piece, flat.kind(at)) {
            (Piece::Label(_), _) => Some(Role::Name),
            (Piece::Symbol("(" | ")"), _) | (_, Kind::App) => None,
            // In a window, a variable may lack its binder and still not be free. The tint says so.
            (_, Kind::Var) if matches!((self.tint)(at), Some(Role::Text | Role::Dim)) => None,
            (_, Kind::Var) => flat.binder(at).is_none().then_some(Role::Free),
            (_, Kind::Abs) => Some(Role::Lambda),
            _ => Some(Role::Cut),
        };
        let roles = [
            syntax,
            self.is_written(at).then_some(Role::Changed),
            (self.tint)(at),
            self.redex.filter(|&step| self.is_marked_in(step, at)).map(|_| Role::Redex),
            (self.distance.contains(at) && flat.len() <= SHORT_TERM).then_some(Role::Context),
            (is_name && self.is_marked_variable(at)).then_some(Role::Variable),
            (is_name && self.needed == Some(at)).then_some(Role::Needed),
        ];
        self.theme.styled(piece.to_string(), self.theme.layered(roles.into_iter().flatten()))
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
        let near = |focus, room: usize| {
            flat.ancestry(focus).take_while(|&at| flat.size(at) as usize <= room * 2 / 5).last()
        };
        let (ellipsis, print) =
            (|text| vec![self.theme.dim(text)], |at, room| self.print(printer(at), room));
        let part = match (near(focus, room), flat.kind(focus)) {
            (Some(Position::ROOT), _) => return print(Position::ROOT, room),
            // A long body is shown from the part that needs the variable.
            (None, Kind::Sub | Kind::Dist) => {
                let needed = self.needed.filter(|&at| flat.binder(at) == Some(focus));
                let needing = needed.and_then(|at| near(at, room / 2));
                let needing =
                    needing.map_or(Vec::new(), |at| [print(at, room / 2), ellipsis(" …")].concat());
                [needing, self.brackets(focus, print(flat.right(focus), room))].concat()
            }
            // A long function would push its argument off the line.
            (None, Kind::App)
                if flat.kind(flat.core(focus.left())) == Kind::Abs
                    && !printer(focus).preview(8).starts_with("let ") =>
            {
                let argument = print(flat.right(focus), room / 3);
                let function = print(focus.left(), room.saturating_sub(width(&argument) + 14));
                let symbol = |text| vec![self.span(Piece::Symbol(text), focus)];
                let operand = |spans: Spans| {
                    if spans.len() > 1 { [symbol("("), spans, symbol(")")].concat() } else { spans }
                };
                [operand(function), symbol(" "), operand(argument)].concat()
            }
            (top, _) => print(top.unwrap_or(focus), room),
        };
        if focus == Position::ROOT && !flat.kind(focus).is_cut() {
            part
        } else {
            [ellipsis("… "), part, ellipsis(" …")].concat()
        }
    }
}
