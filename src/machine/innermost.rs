//! `applicative` and `value`: a zipper, so that a step starts where the last one ended.

use super::{Found, Machine};
use crate::rewrite::Rule;
use crate::term::{Kind, Name, Node, Term, push_large};

/// One layer of the context around the focus.
#[derive(Clone)]
enum Frame {
    /// `◇ u`
    AppliedTo(Term),
    /// `t ◇`, where `t` has no step.
    ArgumentOf(Term),
    /// `λx.◇`
    BodyOf(Name),
}

impl Frame {
    fn around(self, term: Term) -> Term {
        match self {
            Frame::AppliedTo(argument) => Term::app(term, argument),
            Frame::ArgumentOf(function) => Term::app(function, term),
            Frame::BodyOf(name) => Term::abs(name, term),
        }
    }
}

pub(super) struct Innermost {
    /// Whether this is `value`, which never goes under a λ.
    weak: bool,
    context: Vec<Frame>,
    focus: Term,
    size: u64,
}

impl Innermost {
    pub fn new(term: Term, weak: bool) -> Innermost {
        Innermost { weak, context: Vec::new(), size: term.size().into(), focus: term }
    }

    /// Enters the focus, unless it has no step.
    fn descend(&mut self) -> bool {
        let (frame, child) = match self.focus.node() {
            Node::App(t, u) if self.weak || self.focus.has_beta_redex() => {
                (Frame::AppliedTo(u.clone()), t)
            }
            Node::Abs(x, t) if !self.weak && t.has_beta_redex() => (Frame::BodyOf(x), t),
            _ => return false,
        };
        self.focus = child.clone();
        push_large(&mut self.context, frame);
        true
    }
}

impl Machine for Innermost {
    fn seek(&mut self) -> Found {
        loop {
            while self.descend() {}
            match self.context.last_mut() {
                Some(Frame::ArgumentOf(function)) if function.kind() == Kind::Abs => {
                    return Found::Redex(Rule::Beta);
                }
                Some(Frame::ArgumentOf(_)) if self.weak => return Found::Normal,
                None => return Found::Normal,
                Some(frame) => match frame.clone() {
                    Frame::AppliedTo(argument) => {
                        *frame = Frame::ArgumentOf(std::mem::replace(&mut self.focus, argument))
                    }
                    done => {
                        self.context.pop();
                        self.focus = done.around(self.focus.clone());
                    }
                },
            }
        }
    }

    fn fire(&mut self, max_size: u64) -> Option<u64> {
        let Frame::ArgumentOf(function) = self.context.last()? else { return None };
        let body = function.children()[0]?;
        let mut uses = 0;
        body.map_outer(&mut |index, depth| {
            uses += u64::from(index == 0);
            Term::bound(index + depth)
        });
        let argument = u64::from(self.focus.size());
        self.size = Some(self.size + uses * argument - uses - argument - 2)
            .filter(|&size| size <= max_size)?;
        self.focus = body.substitute(&self.focus, 0);
        self.context.pop();
        Some(uses * argument)
    }

    fn size(&self) -> u64 {
        self.size
    }

    fn bytes(&self) -> u64 {
        0
    }

    fn term(&self) -> Term {
        self.context
            .iter()
            .rev()
            .cloned()
            .fold(self.focus.clone(), |term, frame| frame.around(term))
    }
}
