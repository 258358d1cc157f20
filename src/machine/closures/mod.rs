//! `whr` and `normal`: Krivine's machine, extended to go under λ. One β-step binds one closure.

mod read;
mod uses;

use std::sync::Arc;

use uses::Uses;

use super::interface::{Footprint, Machine, PAUSE, Readable};
use crate::budget::{Budget, LargeVec, Memory};
use crate::machine::interface::CompactionCause;
use crate::rewrite::{NextRule, Rule};
use crate::term::{Env, Environments, Flat, Kind, Node, Origin, Position, Term, deep};

/// The number of values at which the first are dropped.
const FIRST_COLLECTION: usize = 1 << 13;
/// Collecting among more values and frames than this would hold up an interruption. While someone
/// waits at a screen, that is left until memory runs short.
const LONG_COLLECTION: usize = 1 << 20;

/// A subterm of the start term, with values for its variables.
#[derive(Clone, Copy)]
pub(super) struct Closure {
    code: Position,
    env: Env,
}

#[derive(Clone, Copy)]
enum Value {
    /// An argument, with the size of the term that it stands for.
    Closure(Closure, u64),
    /// The variable of a λ that the machine has gone under, by the number of λs outside it, and
    /// once it has been an argument, the origin of that occurrence.
    Level(u32, Origin),
}

impl Default for Value {
    fn default() -> Value {
        Value::Level(0, Origin::NONE)
    }
}

#[derive(Clone)]
enum Frame {
    /// `◇ u`, as the whole application.
    AppliedTo(Closure),
    /// `t ◇`, where `t` is normal.
    ArgumentOf(Term, Origin),
    BodyOf(Position),
}

#[derive(Clone)]
enum Focus {
    Pending(Closure),
    Normal(Term),
}

#[derive(Clone)]
pub(super) struct Closures {
    /// Whether this is `whr`, which stops at the head.
    weak: bool,
    code: Arc<Flat>,
    uses: Arc<[Option<Uses>]>,
    collect_at: usize,
    /// Whether checkpoints are taken of it, so that someone is waiting at a screen.
    is_attended: bool,
    values: Environments<Value>,
    context: LargeVec<Frame>,
    focus: Focus,
    /// The indices of the λs in the context.
    lambdas: Vec<u32>,
    /// The nodes of the normal form that have been built.
    built: u64,
    size: u64,
}

impl Closures {
    pub fn new(code: Flat, weak: bool) -> Closures {
        let focus = Focus::Pending(Closure { code: Position::ROOT, env: Env::EMPTY });
        let (uses, size) = (Uses::of(&code), code.len() as u64);
        Closures {
            weak,
            code: Arc::new(code),
            uses: uses.into(),
            collect_at: FIRST_COLLECTION,
            is_attended: false,
            values: Environments::default(),
            context: LargeVec::default(),
            focus,
            lambdas: Vec::new(),
            built: 0,
            size,
        }
    }

    /// How many nodes the values of its variables add to the code at `at`, under `local` λs.
    fn growth(&self, at: Position, env: Env, local: u32) -> u64 {
        let of =
            |index: u32| match index.checked_sub(local).map(|index| self.values.get(env, index)) {
                Some(&Value::Closure(_, size)) => size - 1,
                _ => 0,
            };
        match &self.uses[at.index()] {
            Some(uses) => uses
                .iter()
                .map(|(index, count)| of(index).saturating_mul(count.into()))
                .fold(0, u64::saturating_add),
            None if self.code.term(at).reach() <= local => 0,
            None if self.code.kind(at) == Kind::Abs => {
                deep(|| self.growth(at.left(), env, local + 1))
            }
            None => deep(|| {
                self.growth(at.left(), env, local).saturating_add(self.growth(
                    self.code.right(at),
                    env,
                    local,
                ))
            }),
        }
    }

    fn value(&self, closure: Closure) -> Value {
        // A variable is looked up now, or chains of them would build up.
        if self.code.kind(closure.code) == Kind::Var
            && let Node::Bound(index) = self.code.term(closure.code).node()
        {
            return match *self.values.get(closure.env, index) {
                Value::Level(level, Origin::NONE) => {
                    Value::Level(level, self.code.origin(closure.code))
                }
                value => value,
            };
        }
        Value::Closure(closure, self.size_of(closure, 0))
    }

    /// The size of the term that `closure` stands for, under `local` λs of its own.
    fn size_of(&self, Closure { code, env }: Closure, local: u32) -> u64 {
        self.growth(code, env, local).saturating_add(self.code.size(code).into())
    }

    /// Drops the values that nothing refers to.
    #[cold]
    fn collect(&mut self) {
        fn env_of(value: &mut Value) -> Option<&mut Env> {
            if let Value::Closure(closure, _) = value { Some(&mut closure.env) } else { None }
        }
        let arguments = self.context.iter_mut().filter_map(|frame| match frame {
            Frame::AppliedTo(application) => Some(&mut application.env),
            Frame::ArgumentOf(..) | Frame::BodyOf(_) => None,
        });
        let focus = if let Focus::Pending(closure) = &mut self.focus {
            Some(&mut closure.env)
        } else {
            None
        };
        let roots: Vec<&mut Env> = arguments.chain(focus).collect();
        let moved = self.values.compact(roots.iter().map(|env| **env).collect(), env_of);
        self.collect_at = FIRST_COLLECTION.max(2 * self.values.len() + roots.len());
        roots.into_iter().for_each(|env| *env = moved(*env));
    }

    /// The argument of an application.
    fn argument(&self, application: Closure) -> Closure {
        Closure { code: self.code.right(application.code), ..application }
    }

    /// One move down a pending closure.
    #[inline]
    fn descend(&mut self, Closure { code, env }: Closure) -> Option<NextRule> {
        let term = self.code.term(code);
        self.focus = match self.code.kind(code) {
            Kind::App => {
                self.context.push(Frame::AppliedTo(Closure { code, env }));
                Focus::Pending(Closure { code: code.left(), env })
            }
            Kind::Abs if matches!(self.context.last(), Some(Frame::AppliedTo(_))) => {
                return Some(NextRule::Step(Rule::Beta));
            }
            _ => match term.node() {
                Node::Bound(index) => match *self.values.get(env, index) {
                    Value::Closure(closure, _) => Focus::Pending(closure),
                    Value::Level(level, origin) => {
                        let origin = if origin == Origin::NONE { term.origin() } else { origin };
                        Focus::Normal(
                            Term::bound(self.lambdas.len() as u32 - 1 - level).with_origin(origin),
                        )
                    }
                },
                _ if self.weak => return Some(NextRule::Normal),
                Node::Abs(..) if term.reach() > 0 || term.has_beta_redex() => {
                    let env = self
                        .values
                        .bind(env, Value::Level(self.lambdas.len() as u32, Origin::NONE));
                    self.lambdas.push(self.context.len() as u32);
                    self.context.push(Frame::BodyOf(code));
                    Focus::Pending(Closure { code: code.left(), env })
                }
                _ => Focus::Normal(term.clone()),
            },
        };
        None
    }

    /// One move up from a normal term.
    fn ascend(&mut self, term: Term) -> Option<NextRule> {
        self.focus = match self.context.pop() {
            None => return Some(NextRule::Normal),
            Some(Frame::AppliedTo(application)) => {
                self.context.push(Frame::ArgumentOf(term, self.code.origin(application.code)));
                Focus::Pending(self.argument(application))
            }
            Some(Frame::ArgumentOf(function, origin)) => {
                self.built += 1;
                Focus::Normal(Term::app(function, term).with_origin(origin))
            }
            Some(Frame::BodyOf(lambda)) => {
                self.lambdas.pop();
                self.built += 1;
                Focus::Normal(self.code.term(lambda).map_children(|_, _| term.clone()))
            }
        };
        None
    }
}

impl Machine for Closures {
    fn seek(&mut self) -> NextRule {
        for _ in 0..PAUSE {
            let found = match &self.focus {
                Focus::Pending(closure) => self.descend(*closure),
                Focus::Normal(term) => self.ascend(term.clone()),
            };
            if let Some(found) = found {
                return found;
            }
        }
        NextRule::Unknown
    }

    fn fire(&mut self, max_size: u64) -> Option<u64> {
        let (&Focus::Pending(lambda), &Frame::AppliedTo(application)) =
            (&self.focus, self.context.last()?)
        else {
            return None;
        };
        let (value, uses) =
            (self.value(self.argument(application)), u64::from(self.code.uses(lambda.code)));
        let argument = if let Value::Closure(_, size) = value { size } else { 1 };
        let (copied, kept) =
            (uses.saturating_mul(argument), Some(self.size).filter(|&size| size < u64::MAX));
        let size =
            kept.map_or(u64::MAX, |size| (size - uses - argument - 2).saturating_add(copied));
        self.size = Some(size).filter(|&size| size <= max_size)?;
        self.context.pop();
        self.focus = Focus::Pending(Closure {
            code: lambda.code.left(),
            env: self.values.bind(lambda.env, value),
        });
        if self.values.len() >= self.collect_at {
            if self.is_attended && self.values.len() + self.context.len() > LONG_COLLECTION {
                self.collect_at = usize::MAX;
            } else {
                self.collect();
            }
        }
        Some(copied)
    }

    fn size(&self) -> u64 {
        self.size
    }

    fn footprint(&self) -> Footprint {
        let Memory(tables) =
            self.values.memory() + Memory::of(&self.context) + Memory::of(&self.lambdas);
        Footprint {
            shared: Memory::for_keeping(self.code.len() as u64),
            // Collecting takes up to a quarter more.
            tables: Memory(tables + tables / 4),
            terms: Memory::for_keeping(self.built),
        }
    }

    fn compact(&mut self, _: CompactionCause) {
        self.collect();
    }

    fn charged(&self) -> Origin {
        match self.focus {
            Focus::Pending(lambda) => self.code.origin(lambda.code),
            Focus::Normal(_) => Origin::NONE,
        }
    }

    fn freeze(&mut self, _: &Budget) {
        self.is_attended = true;
    }

    fn readable(&self) -> Option<&dyn Readable> {
        Some(self)
    }
}
