//! The machine's state as a term, built from the focus outwards.

use rustc_hash::FxHashMap;

use super::code::{CodeId, Op};
use super::{ByNeed, Closure, CutId, Focus, Frame, State, TOP};
use crate::term::{Env, Kind, Term, deep};

struct Reader<'m> {
    machine: &'m ByNeed,
    /// For each cut, the number of cuts in scope in its body; zero until known.
    depths: Vec<u32>,
    /// The cuts whose arguments hold the focus, with those arguments, until they are met.
    entered: FxHashMap<CutId, Term>,
}

pub(super) fn read_back(machine: &ByNeed) -> Term {
    let mut reader =
        Reader { machine, depths: vec![0; machine.cuts.len()], entered: FxHashMap::default() };
    let mut next = machine.innermost;
    let mut term = match machine.focus {
        Focus::Closure(closure) => reader.closure(closure, next),
        Focus::Variable(cut) => reader.variable(cut, next),
    };
    for &frame in machine.context.iter().rev() {
        (term, next) = match frame {
            Frame::AppliedTo { argument, within } => (
                Term::app(reader.wrap(term, next, within), reader.closure(argument, within)),
                within,
            ),
            Frame::NeededBy { cut, around } => {
                let argument = reader.wrap(term, next, machine.cuts[cut].outer);
                reader.entered.insert(cut, argument);
                (reader.variable(cut, around), around)
            }
        };
    }
    reader.wrap(term, next, TOP)
}

impl Reader<'_> {
    /// The depth in the body of `cut`, a cut of the need context.
    fn depth(&mut self, cut: CutId) -> u32 {
        let cuts = &self.machine.cuts;
        let (mut known, mut unknown) = (cut, 0);
        while known != TOP && self.depths[known.0 as usize] == 0 {
            (known, unknown) = (cuts[known].outer, unknown + 1);
        }
        let (base, mut next) = (self.depths[known.0 as usize], cut);
        for distance in (1..=unknown).rev() {
            self.depths[next.0 as usize] = base + distance;
            next = cuts[next].outer;
        }
        base + unknown
    }

    fn variable(&mut self, cut: CutId, within: CutId) -> Term {
        Term::bound(self.depth(within) - self.depth(cut))
    }

    fn closure(&mut self, closure: Closure, within: CutId) -> Term {
        let depth = self.depth(within);
        self.code(closure.code, closure.env, 0, depth)
    }

    /// `term` under the cuts of the chain from `next` up to, but without, `end`.
    fn wrap(&mut self, mut term: Term, mut next: CutId, end: CutId) -> Term {
        while next != end {
            let cut = &self.machine.cuts[next];
            let entered = if self.entered.is_empty() { None } else { self.entered.remove(&next) };
            let argument = entered.unwrap_or_else(|| self.closure(cut.argument, cut.outer));
            (term, next) = (self.cut(next, term, argument), cut.outer);
        }
        term
    }

    fn cut(&self, cut: CutId, body: Term, argument: Term) -> Term {
        let cut = &self.machine.cuts[cut];
        let kind = if cut.state == State::Substitution { Kind::Sub } else { Kind::Dist };
        Term::cut(kind, self.machine.labels.name(cut.name), body, argument)
    }

    /// `code` under `depth` binders in all, of which `local` are its own.
    fn code(&mut self, code: CodeId, env: Env, local: u32, depth: u32) -> Term {
        let machine = self.machine;
        if let Some(term) = machine.code.original(code) {
            return term.clone();
        }
        let outer = |cut: CutId| Term::bound(depth - self.depths[cut.0 as usize]);
        match machine.code[code].op {
            Op::Local(index) if index < local => Term::bound(index),
            Op::Local(index) => outer(machine.cuts.find(env, index - local)),
            Op::Global(cut) => outer(cut),
            Op::Free(label) => Term::free(machine.labels.name(label.into())),
            Op::Abs(label, body) => Term::abs(
                machine.labels.name(label.into()),
                deep(|| self.code(body, env, local + 1, depth + 1)),
            ),
            Op::App(t, u) => {
                deep(|| Term::app(self.code(t, env, local, depth), self.code(u, env, local, depth)))
            }
            Op::Cut(cut, body) => deep(|| {
                self.depths[cut.0 as usize] = depth + 1;
                let body = self.code(body, env, local, depth + 1);
                let argument = self.code(machine.cuts[cut].argument.code, env, local, depth);
                self.cut(cut, body, argument)
            }),
            Op::InnerCut(kind, label) => deep(|| {
                let body = self.code(code + 1, env, local + 1, depth + 1);
                let argument = self.code(code + 1 + machine.code[code + 1].size, env, local, depth);
                Term::cut(kind, machine.labels.name(label.into()), body, argument)
            }),
        }
    }
}
