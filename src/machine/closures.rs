//! `whr` and `normal`: Krivine's machine, extended to go under λ. One β-step binds one closure.

use super::{Found, Machine};
use crate::rewrite::Rule;
use crate::term::{Env, Environments, Flat, Kind, Name, Node, Position, Term, deep, push_large};

/// A subterm of the start term, with values for its variables.
#[derive(Clone, Copy)]
struct Closure {
    code: Position,
    env: Env,
}

#[derive(Clone, Copy)]
enum Value {
    /// An argument, with the size of the term that it stands for.
    Closure(Closure, u32),
    /// The variable of a λ that the machine has gone under, by the number of λs outside it.
    Level(u32),
}

impl Default for Value {
    fn default() -> Value {
        Value::Level(0)
    }
}

enum Frame {
    AppliedTo(Closure),
    /// `t ◇`, where `t` is normal.
    ArgumentOf(Term),
    BodyOf(Name),
}

enum Focus {
    Pending(Closure),
    Normal(Term),
}

/// The outer variables of a subterm with their numbers of occurrences, if they are few.
/// It lets the size of a closure be found without walking its code.
#[derive(Clone, Copy, Default)]
struct Uses {
    counts: [(u32, u32); 4],
    len: u8,
}

impl Uses {
    fn iter(&self) -> impl Iterator<Item = (u32, u32)> {
        self.counts[..self.len as usize].iter().copied()
    }

    fn collect(uses: impl IntoIterator<Item = (u32, u32)>) -> Option<Uses> {
        let mut all = Uses::default();
        for (index, count) in uses {
            let slot = all.iter().position(|(other, _)| other == index).unwrap_or(all.len as usize);
            let entry = all.counts.get_mut(slot)?;
            *entry = (index, entry.1 + count);
            all.len = all.len.max(slot as u8 + 1);
        }
        Some(all)
    }

    fn of(code: &Flat) -> Vec<Option<Uses>> {
        let mut table: Vec<Option<Uses>> = vec![None; code.len()];
        for at in code.positions().rev() {
            let of = |child: Position| table[child.index()];
            table[at.index()] = match code.term(at).node() {
                _ if code.term(at).reach() == 0 => Some(Uses::default()),
                Node::Bound(index) => Uses::collect([(index, 1)]),
                Node::Abs(..) => of(at.left()).and_then(|body| {
                    Uses::collect(
                        body.iter()
                            .filter_map(|(index, count)| Some((index.checked_sub(1)?, count))),
                    )
                }),
                _ => of(at.left())
                    .zip(of(code.right(at)))
                    .and_then(|(t, u)| Uses::collect(t.iter().chain(u.iter()))),
            };
        }
        table
    }
}

pub(super) struct Closures {
    /// Whether this is `whr`, which stops at the head.
    weak: bool,
    code: Flat,
    uses: Vec<Option<Uses>>,
    values: Environments<Value>,
    context: Vec<Frame>,
    focus: Focus,
    /// The number of λs in the context.
    depth: u32,
    size: u64,
}

impl Closures {
    pub fn new(code: Flat, weak: bool) -> Closures {
        let focus = Focus::Pending(Closure { code: Position::ROOT, env: Env::EMPTY });
        let (uses, size) = (Uses::of(&code), code.len() as u64);
        Closures {
            weak,
            code,
            uses,
            values: Environments::default(),
            context: Vec::new(),
            focus,
            depth: 0,
            size,
        }
    }

    /// How many nodes the values of its variables add to the code at `at`, under `local` λs.
    fn growth(&self, at: Position, env: Env, local: u32) -> u64 {
        let of =
            |index: u32| match index.checked_sub(local).map(|index| self.values.get(env, index)) {
                Some(&Value::Closure(_, size)) => u64::from(size) - 1,
                _ => 0,
            };
        match &self.uses[at.index()] {
            Some(uses) => uses.iter().map(|(index, count)| of(index) * u64::from(count)).sum(),
            None if self.code.term(at).reach() <= local => 0,
            None if self.code.kind(at) == Kind::Abs => {
                deep(|| self.growth(at.left(), env, local + 1))
            }
            None => deep(|| {
                self.growth(at.left(), env, local) + self.growth(self.code.right(at), env, local)
            }),
        }
    }

    fn value(&self, closure: Closure) -> Value {
        // A variable is looked up now, or chains of them would build up.
        if self.code.kind(closure.code) == Kind::Var
            && let Node::Bound(index) = self.code.term(closure.code).node()
        {
            return *self.values.get(closure.env, index);
        }
        Value::Closure(
            closure,
            self.code.size(closure.code) + self.growth(closure.code, closure.env, 0) as u32,
        )
    }

    /// The term that `closure` stands for, under `depth` λs.
    fn read(&self, Closure { code, env }: Closure, depth: u32) -> Term {
        self.code.term(code).map_outer(&mut |index, local| match *self.values.get(env, index) {
            Value::Closure(closure, _) => deep(|| self.read(closure, depth + local)),
            Value::Level(level) => Term::bound(depth + local - 1 - level),
        })
    }

    /// One move down a pending closure.
    #[inline]
    fn descend(&mut self, Closure { code, env }: Closure) -> Option<Found> {
        let term = self.code.term(code);
        self.focus = match self.code.kind(code) {
            Kind::App => {
                let argument = Closure { code: self.code.right(code), env };
                push_large(&mut self.context, Frame::AppliedTo(argument));
                Focus::Pending(Closure { code: code.left(), env })
            }
            Kind::Abs if matches!(self.context.last(), Some(Frame::AppliedTo(_))) => {
                return Some(Found::Redex(Rule::Beta));
            }
            _ => match term.node() {
                Node::Bound(index) => match *self.values.get(env, index) {
                    Value::Closure(closure, _) => Focus::Pending(closure),
                    Value::Level(level) => Focus::Normal(Term::bound(self.depth - 1 - level)),
                },
                _ if self.weak => return Some(Found::Normal),
                Node::Abs(name, _) if term.reach() > 0 || term.has_beta_redex() => {
                    let env = self.values.bind(env, Value::Level(self.depth));
                    self.context.push(Frame::BodyOf(name));
                    self.depth += 1;
                    Focus::Pending(Closure { code: code.left(), env })
                }
                _ => Focus::Normal(term.clone()),
            },
        };
        None
    }

    /// One move up from a normal term.
    fn ascend(&mut self, term: Term) -> Option<Found> {
        self.focus = match self.context.pop() {
            None => return Some(Found::Normal),
            Some(Frame::AppliedTo(argument)) => {
                self.context.push(Frame::ArgumentOf(term));
                Focus::Pending(argument)
            }
            Some(Frame::ArgumentOf(function)) => Focus::Normal(Term::app(function, term)),
            Some(Frame::BodyOf(name)) => {
                self.depth -= 1;
                Focus::Normal(Term::abs(name, term))
            }
        };
        None
    }
}

impl Machine for Closures {
    fn seek(&mut self) -> Found {
        for _ in 0..100_000 {
            let found = match &self.focus {
                Focus::Pending(closure) => self.descend(*closure),
                Focus::Normal(term) => self.ascend(term.clone()),
            };
            if let Some(found) = found {
                return found;
            }
        }
        Found::Nothing
    }

    fn fire(&mut self, max_size: u64) -> Option<u64> {
        let (&Focus::Pending(lambda), &Frame::AppliedTo(argument)) =
            (&self.focus, self.context.last()?)
        else {
            return None;
        };
        let (value, uses) = (self.value(argument), u64::from(self.code.uses(lambda.code)));
        let argument = if let Value::Closure(_, size) = value { u64::from(size) } else { 1 };
        self.size = Some(self.size + uses * argument - uses - argument - 2)
            .filter(|&size| size <= max_size)?;
        self.context.pop();
        self.focus = Focus::Pending(Closure {
            code: lambda.code.left(),
            env: self.values.bind(lambda.env, value),
        });
        Some(uses * argument)
    }

    fn size(&self) -> u64 {
        self.size
    }

    fn bytes(&self) -> u64 {
        self.values.bytes() + size_of_val(&self.context[..]) as u64
    }

    fn term(&self) -> Term {
        let mut depth = self.depth;
        let focus = match &self.focus {
            Focus::Pending(closure) => self.read(*closure, depth),
            Focus::Normal(term) => term.clone(),
        };
        self.context.iter().rev().fold(focus, |term, frame| match frame {
            Frame::AppliedTo(argument) => Term::app(term, self.read(*argument, depth)),
            Frame::ArgumentOf(function) => Term::app(function.clone(), term),
            Frame::BodyOf(name) => {
                depth -= 1;
                Term::abs(*name, term)
            }
        })
    }
}
