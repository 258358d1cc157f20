//! The printed form of a term, piece by piece, so that screens and exports can style it.

use std::cell::Cell;
use std::fmt::{self, Write};

use super::{Abbreviations, SourceMap};
use crate::term::{Flat, Kind, Name, Position, Term};
use crate::text::clipped;

/// The columns that a subterm gets in a message.
const BRIEF: usize = 40;

/// A part of a printed term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece<'p> {
    /// The start of a subterm, inside any brackets around it.
    Enter,
    /// The end of a subterm.
    Leave,
    /// `λ`, `.`, a space, a bracket or the slashes of a cut.
    Symbol(&'static str),
    /// A variable, where it occurs or where it is bound.
    Name(Name),
    /// What stands for a whole subterm.
    Label(&'p str),
}

impl fmt::Display for Piece<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Piece::Enter | Piece::Leave => Ok(()),
            Piece::Symbol(text) | Piece::Label(text) => f.write_str(text),
            Piece::Name(name) => name.fmt(f),
        }
    }
}

/// What is left to print of a node.
#[derive(Clone, Copy)]
enum Task {
    Whole,
    /// The whole, in brackets.
    Bracketed,
    /// The whole, in brackets unless it is a variable, a label or a cut.
    Operand,
    /// What follows the first child.
    Rest,
    Binder,
    Symbol(Symbol),
    Label,
    Leave,
}

#[derive(Clone, Copy)]
enum Symbol {
    Lambda,
    Dot,
    Close,
    Slash,
    CloseCut,
    Let,
    Equals,
    In,
}

type Labels<'p> = Box<dyn Fn(Position) -> Option<&'p str> + 'p>;

/// Yields the pieces of a subterm, each with the node that it belongs to.
pub(crate) struct Printer<'p> {
    flat: &'p Flat,
    labels: Labels<'p>,
    hidden_cuts: Option<&'p [bool]>,
    lets: Option<&'p SourceMap>,
    tasks: Vec<(Task, Position)>,
}

impl<'p> Printer<'p> {
    /// Prints the subterm at `top` in full.
    pub fn new(flat: &'p Flat, top: Position) -> Printer<'p> {
        Printer {
            flat,
            labels: Box::new(|_| None),
            hidden_cuts: None,
            lets: None,
            tasks: vec![(Task::Whole, top)],
        }
    }

    /// Prints a label in the place of each subterm that has one.
    pub fn labelled(self, labels: impl Fn(Position) -> Option<&'p str> + 'p) -> Printer<'p> {
        Printer { labels: Box::new(labels), ..self }
    }

    /// Prints a subterm by its name, if it has one among `names`.
    pub fn naming(self, names: &'p Abbreviations) -> Printer<'p> {
        self.labelled(|at| names.get(at))
    }

    /// Leaves out the cuts whose positions are marked.
    pub fn hiding(self, hidden_cuts: Option<&'p [bool]>) -> Printer<'p> {
        Printer { hidden_cuts, ..self }
    }

    /// Prints as a `let` what `lets` says was typed as one.
    pub fn showing(self, lets: Option<&'p SourceMap>) -> Printer<'p> {
        Printer { lets, ..self }
    }

    fn is_let(&self, at: Position) -> bool {
        self.lets.is_some_and(|sources| sources.is_let_at(self.flat, at))
    }

    /// The whole text.
    pub fn text(mut self) -> String {
        self.text_up_to(usize::MAX)
    }

    /// The text, to be written once, piece by piece.
    pub fn display(self) -> impl fmt::Display {
        Streamed(Cell::new(Some(self)))
    }

    /// As much of the text as fits `width` columns.
    pub fn preview(mut self, width: usize) -> String {
        clipped(&self.text_up_to(4 * width + 4), width)
    }

    /// The next pieces, until they make more than `bytes`.
    fn text_up_to(&mut self, bytes: usize) -> String {
        let mut text = String::new();
        while let Some((piece, _)) = (text.len() <= bytes).then(|| self.next()).flatten() {
            match piece {
                Piece::Enter | Piece::Leave => {}
                Piece::Symbol(part) | Piece::Label(part) => text.push_str(part),
                Piece::Name(name) => write!(text, "{name}").expect("a string takes any text"),
            }
        }
        text
    }

    fn visible(&self, mut at: Position) -> Position {
        while self.flat.kind(at).is_cut()
            && self.hidden_cuts.is_some_and(|hidden| hidden[at.index()])
        {
            at = at.left();
        }
        at
    }

    fn plan(&mut self, at: Position) {
        let left = self.visible(Position(at.0 + u32::from(self.flat.kind(at) != Kind::Var)));
        self.tasks.push((Task::Leave, at));
        match self.flat.kind(at) {
            _ if (self.labels)(at).is_some() => self.tasks.push((Task::Label, at)),
            Kind::Var => self.tasks.push((Task::Binder, at)),
            Kind::Abs => self.tasks.extend([
                (Task::Whole, left),
                (Task::Symbol(Symbol::Dot), at),
                (Task::Binder, at),
                (Task::Symbol(Symbol::Lambda), at),
            ]),
            Kind::App if self.is_let(at) => self.tasks.extend([
                (Task::Whole, left.left()),
                (Task::Symbol(Symbol::In), left),
                (Task::Whole, self.flat.right(at)),
                (Task::Symbol(Symbol::Equals), left),
                (Task::Binder, left),
                (Task::Symbol(Symbol::Let), left),
            ]),
            Kind::App if self.flat.kind(left) == Kind::App && !self.is_let(left) => {
                self.tasks.extend([(Task::Rest, at), (Task::Whole, left)])
            }
            _ => self.tasks.extend([(Task::Rest, at), (Task::Operand, left)]),
        }
    }
}

struct Streamed<'p>(Cell<Option<Printer<'p>>>);

impl fmt::Display for Streamed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A formatter is slow at taking a few bytes at a time.
        const CHUNK_BYTES: usize = 1 << 14;
        let Some(mut printer) = self.0.take() else { return Ok(()) };
        while !printer.tasks.is_empty() {
            f.write_str(&printer.text_up_to(CHUNK_BYTES))?;
        }
        Ok(())
    }
}

impl<'p> Iterator for Printer<'p> {
    type Item = (Piece<'p>, Position);

    fn next(&mut self) -> Option<Self::Item> {
        let (mut task, mut at) = self.tasks.pop()?;
        if matches!(task, Task::Whole | Task::Operand) {
            at = self.visible(at);
        }
        let kind = self.flat.kind(at);
        if matches!(task, Task::Operand)
            && matches!(kind, Kind::Abs | Kind::App)
            && (self.labels)(at).is_none()
        {
            task = Task::Bracketed;
        }
        let piece = match task {
            Task::Whole | Task::Operand => {
                self.plan(at);
                Piece::Enter
            }
            Task::Bracketed => {
                self.tasks.extend([(Task::Symbol(Symbol::Close), at), (Task::Whole, at)]);
                // Brackets belong to the node that needs them.
                return Some((Piece::Symbol("("), self.flat.parent(at).unwrap_or(at)));
            }
            Task::Rest if kind == Kind::App => {
                self.tasks.push((Task::Operand, self.flat.right(at)));
                Piece::Symbol(" ")
            }
            Task::Rest => {
                self.tasks.extend([
                    (Task::Symbol(Symbol::CloseCut), at),
                    (Task::Whole, self.flat.right(at)),
                    (Task::Symbol(Symbol::Slash), at),
                    (Task::Binder, at),
                ]);
                Piece::Symbol("[")
            }
            Task::Binder => Piece::Name(self.flat.name(at)),
            Task::Label => Piece::Label((self.labels)(at).unwrap_or_default()),
            Task::Leave => Piece::Leave,
            Task::Symbol(Symbol::Close) => {
                return Some((Piece::Symbol(")"), self.flat.parent(at).unwrap_or(at)));
            }
            Task::Symbol(Symbol::Lambda) => Piece::Symbol("λ"),
            Task::Symbol(Symbol::Let) => Piece::Symbol("let "),
            Task::Symbol(Symbol::Equals) => Piece::Symbol(" = "),
            Task::Symbol(Symbol::In) => Piece::Symbol(" in "),
            Task::Symbol(Symbol::Dot) => Piece::Symbol("."),
            Task::Symbol(Symbol::Slash) => {
                Piece::Symbol(if kind == Kind::Dist { "//" } else { "/" })
            }
            Task::Symbol(Symbol::CloseCut) => Piece::Symbol("]"),
        };
        Some((piece, at))
    }
}

impl Term {
    /// As much of the term's text as fits `width` columns.
    pub(crate) fn preview(&self, width: usize) -> String {
        Flat::readable(self).printer().preview(width)
    }
}

impl Flat {
    /// Prints the whole term.
    pub fn printer(&self) -> Printer<'_> {
        Printer::new(self, Position::ROOT)
    }

    /// The start of the subterm at `position`, for a message.
    pub fn brief(&self, position: Position) -> String {
        Printer::new(self, position).preview(BRIEF)
    }

    /// The brackets of the cut at `position`, as in `[x/u]`, for a message.
    pub fn brief_cut(&self, cut: Position) -> String {
        self.brief_cut_with(cut, &Abbreviations::default())
    }

    /// [`brief_cut`](Self::brief_cut), with subterms by their `names`.
    pub fn brief_cut_with(&self, cut: Position, names: &Abbreviations) -> String {
        let argument = Printer::new(self, self.right(cut)).naming(names).preview(BRIEF);
        let slashes = if self.kind(cut) == Kind::Dist { "//" } else { "/" };
        format!("[{}{slashes}{argument}]", self.name(cut))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Flat::readable(self).printer().display().fmt(f)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
