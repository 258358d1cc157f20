//! The state of the machine as a term, whole or in parts.

use super::{Closure, Closures, Focus, Frame, Value};
use crate::machine::Landmarks;
use crate::machine::interface::{Machine, Readable};
use crate::term::{
    Anchor, Binding, Browse, Child, Kind, Node, Origin, Root, Spot, Term, Walk, deep,
};

impl Closures {
    /// The term that `closure` stands for, under `depth` λs.
    fn read(&self, Closure { code, env }: Closure, depth: u32) -> Term {
        self.code.term(code).map_outer(&mut |index, local| match *self.values.get(env, index) {
            Value::Closure(closure, _) => deep(|| self.read(closure, depth + local)),
            Value::Level(level, origin) => {
                Term::bound(depth + local - 1 - level).with_origin(origin)
            }
        })
    }

    /// `closure` under `local` λs of its own, as a child.
    fn child(&self, closure: Closure, local: u32) -> Option<Child<Part>> {
        Some(Child::Plain(Part::Pending(closure, local), self.size_of(closure, local)))
    }

    fn pending_root(&self, Closure { code, env }: Closure, local: u32) -> Root<Part> {
        let (term, left) = (self.code.term(code), Closure { code: code.left(), env });
        match term.node() {
            Node::Bound(index) if index >= local => match *self.values.get(env, index - local) {
                Value::Closure(closure, _) => self.pending_root(closure, 0),
                Value::Level(level, origin) => Root::variable(
                    Binding::At(Anchor(self.lambdas[level as usize])),
                    if origin == Origin::NONE { term.origin() } else { origin },
                ),
            },
            _ if term.reach() <= local => Root::of_term(term, |child| Part::Normal(child.clone())),
            Node::Abs(name, _) => Root::inner(
                Kind::Abs,
                Some(name),
                term.origin(),
                [self.child(left, local + 1), None],
            ),
            _ => {
                let right = self.argument(Closure { code, env });
                Root::inner(
                    Kind::App,
                    None,
                    term.origin(),
                    [self.child(left, local), self.child(right, local)],
                )
            }
        }
    }
}

impl Readable for Closures {
    fn term(&self) -> Term {
        let mut depth = self.lambdas.len() as u32;
        let focus = match &self.focus {
            Focus::Pending(closure) => self.read(*closure, depth),
            Focus::Normal(term) => term.clone(),
        };
        self.context.iter().rev().fold(focus, |term, frame| match *frame {
            Frame::AppliedTo(application) => {
                let argument = self.read(self.argument(application), depth);
                Term::joined(Kind::App, None, term, argument, self.code.origin(application.code))
            }
            Frame::ArgumentOf(ref function, origin) => {
                Term::joined(Kind::App, None, function.clone(), term, origin)
            }
            Frame::BodyOf(lambda) => {
                depth -= 1;
                self.code.term(lambda).map_children(|_, _| term.clone())
            }
        })
    }

    fn duplicate(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn browse(&self) -> &dyn Browse {
        self
    }

    fn landmarks(&self) -> Landmarks {
        let focus = self.context.len() as u32;
        Landmarks { at: Anchor(focus - 1).into(), subject: Anchor(focus).into(), occurrence: None }
    }

    fn result(&self) -> Spot {
        Anchor(self.context.len() as u32).into()
    }
}

#[derive(Clone)]
pub(in crate::machine) enum Part {
    Frame(usize),
    /// A closure, with the number of its own λs that have been passed.
    Pending(Closure, u32),
    Normal(Term),
}

/// An anchor is the index of a frame, or for the focus their number.
impl Walk for Closures {
    type Node = Part;

    fn top(&self) -> Anchor {
        Anchor(0)
    }

    fn node(&self, Anchor(index): Anchor) -> Part {
        match &self.focus {
            _ if (index as usize) < self.context.len() => Part::Frame(index as usize),
            Focus::Pending(closure) => Part::Pending(*closure, 0),
            Focus::Normal(term) => Part::Normal(term.clone()),
        }
    }

    fn parent(&self, Anchor(index): Anchor) -> Option<(Anchor, usize)> {
        let above = index.checked_sub(1)?;
        Some((
            Anchor(above),
            usize::from(matches!(self.context[above as usize], Frame::ArgumentOf(..))),
        ))
    }

    fn root(&self, node: &Part) -> Root<Part> {
        let index = match *node {
            Part::Pending(closure, local) => return self.pending_root(closure, local),
            Part::Normal(ref term) => {
                return Root::of_term(term, |child| Part::Normal(child.clone()));
            }
            Part::Frame(index) => index,
        };
        let hole = Some(Child::Anchored(Anchor(index as u32 + 1)));
        match self.context[index] {
            Frame::AppliedTo(application) => {
                let children = [hole, self.child(self.argument(application), 0)];
                Root::inner(Kind::App, None, self.code.origin(application.code), children)
            }
            Frame::ArgumentOf(ref function, origin) => {
                let function = Child::Plain(Part::Normal(function.clone()), function.size().into());
                Root::inner(Kind::App, None, origin, [Some(function), hole])
            }
            Frame::BodyOf(lambda) => Root::inner(
                Kind::Abs,
                self.code.term(lambda).name(),
                self.code.origin(lambda),
                [hole, None],
            ),
        }
    }
}
