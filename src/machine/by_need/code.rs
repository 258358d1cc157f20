//! The fixed part of closures: the start term, and the skeletons cut from it.

use std::ops::{Index, Range};

use super::names::{Label, Labels};
use super::{Closure, Cut, CutId, State, TOP};
use crate::term::{Env, Environments, Flat, Kind, Node, Position, Term};

/// The index of a node of code. Those of the start term are its positions.
pub(super) type CodeId = u32;

#[derive(Clone, Copy)]
pub(super) enum Op {
    /// A variable of a λ, found through the environment.
    Local(u32),
    /// A variable of a cut of the start term.
    Global(CutId),
    Free(Label),
    Abs(Label, CodeId),
    App(CodeId, CodeId),
    /// A cut of the start term, with its body. It is under no λ, so it is never copied.
    Cut(CutId, CodeId),
    /// A cut inside a distributor. It is only ever read back, from the nodes that follow it.
    InnerCut(Kind, Label),
}

#[derive(Clone, Copy)]
pub(super) struct Instruction {
    pub op: Op,
    pub size: u32,
    /// How far its local variables reach into the environment.
    pub reach: u32,
    /// For a λ that has been split, an index into [`Code::splits`].
    pub split: Option<u32>,
}

pub(super) struct Code {
    pub nodes: Vec<Instruction>,
    /// A skeleton, and its maximal free expressions as a range of [`Code::mfes`].
    pub splits: Vec<(CodeId, Range<usize>)>,
    pub mfes: Vec<CodeId>,
    /// The closed pure subterms of the start term, which read back as themselves.
    originals: Vec<Option<Term>>,
}

impl Index<CodeId> for Code {
    type Output = Instruction;

    #[inline]
    fn index(&self, code: CodeId) -> &Instruction {
        &self.nodes[code as usize]
    }
}

impl Code {
    /// Translates a term of U, and makes a [`Cut`] for each of its cuts outside distributors.
    pub fn compile(flat: &Flat, labels: &mut Labels, cuts: &mut Environments<Cut>) -> Code {
        let mut nodes: Vec<Instruction> = Vec::with_capacity(flat.len());
        let mut lambda_end = Position::ROOT;
        for at in flat.positions() {
            let op = match flat.term(at).node() {
                Node::Bound(index) => {
                    match flat.binder(at).map(|binder| nodes[binder.index()].op) {
                        Some(Op::Cut(cut, _)) => Op::Global(cut),
                        _ => Op::Local(index),
                    }
                }
                Node::Free(name) => Op::Free(labels.add(Kind::Var, name)),
                Node::App(..) => Op::App(at.left().0, flat.right(at).0),
                Node::Abs(name, _) => {
                    lambda_end = lambda_end.max(flat.end(at));
                    Op::Abs(labels.add(Kind::Abs, name), at.left().0)
                }
                Node::Cut(kind, name, ..) if at < lambda_end => {
                    Op::InnerCut(kind, labels.add(kind, name))
                }
                Node::Cut(kind, name, _, argument) => {
                    let state = match kind {
                        Kind::Sub => State::Substitution,
                        _ if argument.is_pure() => State::Distributor,
                        _ => State::Unsplit,
                    };
                    let argument = Closure { code: flat.right(at).0, env: Env::EMPTY };
                    let cut =
                        Cut { argument, outer: TOP, name: labels.add(kind, name).into(), state };
                    Op::Cut(cuts.bind(Env::EMPTY, cut), at.left().0)
                }
            };
            nodes.push(Instruction { op, size: flat.size(at), reach: 0, split: None });
        }
        let closed = |term: &&Term| term.reach() == 0 && term.is_pure();
        let originals =
            flat.positions().map(|at| Some(flat.term(at)).filter(closed).cloned()).collect();
        let mut code = Code { nodes, splits: Vec::new(), mfes: Vec::new(), originals };
        for at in flat.positions().rev() {
            code.nodes[at.index()].reach = code.measure(code[at.0].op).1;
        }
        code
    }

    /// The size and the reach of pure code.
    fn measure(&self, op: Op) -> (u32, u32) {
        match op {
            Op::Local(index) => (1, index + 1),
            Op::Abs(_, body) => (1 + self[body].size, self[body].reach.saturating_sub(1)),
            Op::App(t, u) => (1 + self[t].size + self[u].size, self[t].reach.max(self[u].reach)),
            _ => (1, 0),
        }
    }

    /// `old` with the operation `op`: itself if nothing changes, so that a skeleton splits into
    /// itself and the code stops growing.
    pub fn updated(&mut self, old: CodeId, op: Op) -> CodeId {
        let same = match (self[old].op, op) {
            (Op::Local(a), Op::Local(b)) | (Op::Abs(_, a), Op::Abs(_, b)) => a == b,
            (Op::App(t, u), Op::App(r, s)) => (t, u) == (r, s),
            _ => false,
        };
        if same {
            return old;
        }
        let (size, reach) = self.measure(op);
        self.nodes.push(Instruction { op, size, reach, split: None });
        self.nodes.len() as CodeId - 1
    }

    /// The term of `code`, if that is a closed pure subterm of the start term.
    #[inline]
    pub fn original(&self, code: CodeId) -> Option<&Term> {
        self.originals.get(code as usize)?.as_ref()
    }

    pub fn bytes(&self) -> u64 {
        (size_of_val(&self.nodes[..]) + size_of_val(&self.originals[..])) as u64
    }
}
