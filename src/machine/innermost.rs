//! `applicative` and `value`: a zipper, so that a step starts where the last one ended.

use super::Landmarks;
use super::interface::{Footprint, Machine, Readable};
use crate::budget::{LargeVec, Memory};
use crate::rewrite::{NextRule, Rule};
use crate::term::{Anchor, Browse, Child, Kind, Name, Node, Origin, Root, Spot, Term, Walk};

/// One layer of the context around the focus.
#[derive(Clone)]
enum Frame {
    /// `◇ u`
    AppliedTo(Term, Origin),
    /// `t ◇`, where `t` has no step.
    ArgumentOf(Term, Origin),
    /// `λx.◇`
    BodyOf(Name, Origin),
}

impl Frame {
    fn around(self, term: Term) -> Term {
        match self {
            Frame::AppliedTo(argument, origin) => {
                Term::joined(Kind::App, None, term, argument, origin)
            }
            Frame::ArgumentOf(function, origin) => {
                Term::joined(Kind::App, None, function, term, origin)
            }
            Frame::BodyOf(name, origin) => Term::abs(name, term).with_origin(origin),
        }
    }
}

#[derive(Clone)]
pub(super) struct Innermost {
    /// Whether this is `value`, which never goes under a λ.
    weak: bool,
    context: LargeVec<Frame>,
    focus: Term,
    size: u64,
}

impl Innermost {
    pub fn new(term: Term, weak: bool) -> Innermost {
        Innermost { weak, context: LargeVec::default(), size: term.size().into(), focus: term }
    }

    /// Enters the focus, unless it has no step.
    fn descend(&mut self) -> bool {
        let (frame, child) = match self.focus.node() {
            Node::App(t, u) if self.weak || self.focus.has_beta_redex() => {
                (Frame::AppliedTo(u.clone(), self.focus.origin()), t)
            }
            Node::Abs(x, t) if !self.weak && t.has_beta_redex() => {
                (Frame::BodyOf(x, self.focus.origin()), t)
            }
            _ => return false,
        };
        self.focus = child.clone();
        self.context.push(frame);
        true
    }
}

impl Machine for Innermost {
    fn seek(&mut self) -> NextRule {
        loop {
            while self.descend() {}
            match self.context.last_mut() {
                Some(Frame::ArgumentOf(function, _)) if function.kind() == Kind::Abs => {
                    return NextRule::Step(Rule::Beta);
                }
                Some(Frame::ArgumentOf(..)) if self.weak => return NextRule::Normal,
                None => return NextRule::Normal,
                Some(frame) => match frame.clone() {
                    Frame::AppliedTo(argument, origin) => {
                        *frame =
                            Frame::ArgumentOf(std::mem::replace(&mut self.focus, argument), origin)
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
        let Frame::ArgumentOf(function, _) = self.context.last()? else { return None };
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

    fn footprint(&self) -> Footprint {
        let tables = Footprint::of_tables(Memory::of(&self.context));
        Footprint { terms: Memory::for_keeping(self.size), ..tables }
    }

    fn charged(&self) -> Origin {
        match self.context.last() {
            Some(Frame::ArgumentOf(function, _)) => function.origin(),
            _ => Origin::NONE,
        }
    }

    fn node_memory(&self) -> Option<Memory> {
        Some(Memory::for_keeping(1))
    }

    fn readable(&self) -> Option<&dyn Readable> {
        Some(self)
    }
}

impl Readable for Innermost {
    fn term(&self) -> Term {
        self.context.iter().rfold(self.focus.clone(), |term, frame| frame.clone().around(term))
    }

    fn duplicate(&self) -> Box<dyn Machine> {
        Box::new(self.clone())
    }

    fn browse(&self) -> &dyn Browse {
        self
    }

    fn landmarks(&self) -> Landmarks {
        let anchor = Anchor(self.context.len() as u32 - 1);
        Landmarks::at(anchor, Spot { anchor, offset: 1 })
    }

    fn result(&self) -> Spot {
        Anchor(self.context.len() as u32).into()
    }
}

#[derive(Clone)]
pub(super) enum Part {
    Subterm(Term),
    Frame(usize),
}

/// An anchor is the index of a frame, or for the focus their number.
impl Walk for Innermost {
    type Node = Part;

    fn top(&self) -> Anchor {
        Anchor(0)
    }

    fn node(&self, Anchor(index): Anchor) -> Self::Node {
        if index as usize == self.context.len() {
            Part::Subterm(self.focus.clone())
        } else {
            Part::Frame(index as usize)
        }
    }

    fn parent(&self, Anchor(index): Anchor) -> Option<(Anchor, usize)> {
        let above = index.checked_sub(1)?;
        let is_argument = matches!(self.context[above as usize], Frame::ArgumentOf(..));
        Some((Anchor(above), usize::from(is_argument)))
    }

    fn root(&self, node: &Self::Node) -> Root<Self::Node> {
        let index = match node {
            Part::Subterm(term) => {
                return Root::of_term(term, |child| Part::Subterm(child.clone()));
            }
            Part::Frame(index) => *index,
        };
        let hole = Some(Child::Anchored(Anchor(index as u32 + 1)));
        let plain =
            |term: &Term| Some(Child::Plain(Part::Subterm(term.clone()), term.size().into()));
        match &self.context[index] {
            Frame::AppliedTo(u, origin) => Root::inner(Kind::App, None, *origin, [hole, plain(u)]),
            Frame::ArgumentOf(t, origin) => Root::inner(Kind::App, None, *origin, [plain(t), hole]),
            Frame::BodyOf(name, origin) => {
                Root::inner(Kind::Abs, Some(*name), *origin, [hole, None])
            }
        }
    }
}
