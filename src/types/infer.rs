//! The least derivation: one rule for each node that a Krivine machine visits.
//!
//! The type of a visit is read off the stack at that moment: each waiting argument gives the
//! multiset of the types of all the later visits to it.

use std::fmt;

use super::derivation::{Derivation, Inference, Type, TypeId, Types, TypingRule};
use crate::budget::{claim, push_claimed};
use crate::rewrite::{Strategy, cycle};
use crate::term::{Env, Environments, Flat, Kind, Node, Position, deep};
use crate::text::counted;

/// What inference takes for each node that it visits.
pub(crate) const VISIT_BYTES: u64 = 400;

/// The nodes that may be visited in looking for a cycle.
const CYCLE_WORK: u32 = 1_000_000;

/// The three answers of inference.
pub(crate) enum Typing {
    Derived(Derivation),
    /// The machine did not stop within this many steps.
    OutOfFuel(u64),
    /// Weak head reduction comes back to a term after this many steps.
    Cycle(usize),
}

impl fmt::Display for Typing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Typing::Derived(_) => f.write_str("typable"),
            Typing::OutOfFuel(fuel) => write!(f, "no derivation within {}", counted(fuel, "step")),
            Typing::Cycle(steps) => {
                write!(
                    f,
                    "not typable: weak head reduction repeats a term after {}",
                    counted(steps, "step")
                )
            }
        }
    }
}

/// The argument of an application or a cut, waiting to be visited.
struct Argument {
    position: Position,
    env: Env,
    /// The argument under it on the stack.
    below: Option<usize>,
    visits: Vec<usize>,
    /// The type of a stack with this on top, once known.
    stack_type: Option<TypeId>,
}

struct Visit {
    rule: TypingRule,
    subject: Position,
    stack: Option<usize>,
    argument: Option<usize>,
}

/// Infers the least derivation, visiting at most `fuel` nodes.
pub(crate) fn infer(flat: &Flat, fuel: u64) -> Typing {
    let (mut visits, mut arguments) = (Vec::new(), Vec::<Argument>::new());
    let mut environments = Environments::default();
    let (mut at, mut env, mut stack) = (Position::ROOT, Env::EMPTY, None);
    let result = loop {
        if visits.len() as u64 >= fuel {
            return cycle(flat, Strategy::Whr, CYCLE_WORK)
                .map_or(Typing::OutOfFuel(fuel), Typing::Cycle);
        }
        claim(VISIT_BYTES);
        let (rule, argument) = match (flat.kind(at), stack) {
            (Kind::Var, _) => (TypingRule::Ax, None),
            (Kind::Abs, None) => (TypingRule::Ans, None),
            (Kind::Abs, Some(_)) => (TypingRule::Abs, None),
            (kind, below) => {
                let (position, visits) = (flat.right(at), Vec::new());
                push_claimed(
                    &mut arguments,
                    Argument { position, env, below, visits, stack_type: None },
                );
                (
                    if kind == Kind::App { TypingRule::App } else { TypingRule::Cut },
                    Some(arguments.len() - 1),
                )
            }
        };
        push_claimed(&mut visits, Visit { rule, subject: at, stack, argument });
        match (flat.term(at).node(), argument.or(stack)) {
            (Node::Bound(index), _) => {
                let argument: &mut Argument = &mut arguments[*environments.get(env, index)];
                argument.visits.push(visits.len());
                (at, env) = (argument.position, argument.env);
                continue;
            }
            (Node::Free(_), _) => break Type::Base,
            (_, None) => break Type::Answer,
            (Node::App(..), top) => stack = top,
            (Node::Abs(..), Some(top)) => {
                (env, stack) = (environments.bind(env, top), arguments[top].below)
            }
            (Node::Cut(..), Some(argument)) => env = environments.bind(env, argument),
        }
        at = at.left();
    };
    let mut types = Types::default();
    let result = types.intern(result);
    let mut builder = Builder {
        visits,
        arguments,
        result,
        derivation: Derivation { inferences: Vec::new(), types },
    };
    builder.add(0);
    Typing::Derived(builder.derivation)
}

struct Builder {
    visits: Vec<Visit>,
    arguments: Vec<Argument>,
    /// The type of the empty stack.
    result: TypeId,
    derivation: Derivation,
}

impl Builder {
    fn stack_type(&mut self, stack: Option<usize>) -> TypeId {
        let Some(top) = stack else { return self.result };
        self.arguments[top].stack_type.unwrap_or_else(|| {
            let visits = self.arguments[top].visits.clone();
            let multiset = visits
                .into_iter()
                .map(|visit| deep(|| self.stack_type(self.visits[visit].stack)))
                .collect();
            let rest = deep(|| self.stack_type(self.arguments[top].below));
            *self.arguments[top]
                .stack_type
                .insert(self.derivation.types.intern(Type::Arrow(multiset, rest)))
        })
    }

    fn add(&mut self, visit: usize) {
        let Visit { rule, subject, stack, argument } = self.visits[visit];
        let (index, sigma) = (self.derivation.inferences.len(), self.stack_type(stack));
        self.derivation.inferences.push(Inference { rule, subject, sigma, end: 0 });
        let first = (!matches!(rule, TypingRule::Ax | TypingRule::Ans)).then_some(visit + 1);
        let many =
            argument.map(|argument| self.arguments[argument].visits.clone()).unwrap_or_default();
        first.into_iter().chain(many).for_each(|premise| deep(|| self.add(premise)));
        self.derivation.inferences[index].end = self.derivation.inferences.len();
    }
}
