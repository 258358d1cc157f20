//! The fixed part of closures: the start term, and the skeletons cut from it.

use std::ops::Index;
use std::sync::Arc;

use super::labels::{Label, LabelIndex, Labels};
use super::table::Table;
use crate::budget::{Budget, Memory};
use crate::machine::interface::Footprint;
use crate::term::{Flat, Kind, Node, Origin, Term};

/// The index of a node of code. Those of the start term are its positions.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct CodeId(pub u32);

impl CodeId {
    /// The whole start term.
    pub const ROOT: CodeId = CodeId(0);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The body of the cut of the start term that this is.
    #[inline(always)]
    pub fn body_of_cut(self) -> CodeId {
        CodeId(self.0 + 1)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Op {
    Bound(u32),
    Free(Label),
    Abs(Label, CodeId),
    App(CodeId, CodeId),
    /// A cut of the start term, with its argument; its body is the next node. No value has one, so
    /// it is entered at most once.
    Cut(Kind, Label, CodeId),
}

/// A skeleton, and its maximal free expressions as a range of [`Code::mfes`]. The skeleton finds
/// hole `i` at index `i` of its environment; the expressions run in the environment of the value.
#[derive(Clone, Copy)]
pub(crate) struct Split {
    pub skeleton: CodeId,
    pub first: u32,
    pub count: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Instruction {
    pub op: Op,
    pub size: u32,
    /// How far its variables reach into the environment.
    pub reach: u32,
    /// For a λ that has been split, one more than its index in [`Code::splits`].
    pub split: u32,
    pub origin: Origin,
    pub is_pure: bool,
    /// Whether it is known to be closed and to have no redex, so that no search need enter it.
    pub is_finished: bool,
}

#[derive(Clone)]
pub(super) struct Code {
    pub nodes: Table<Instruction>,
    pub splits: Table<Split>,
    pub mfes: Table<CodeId>,
    /// The closed pure subterms of the start term, which read back as themselves.
    originals: Arc<[Option<Term>]>,
}

impl Index<CodeId> for Code {
    type Output = Instruction;

    #[inline(always)]
    fn index(&self, code: CodeId) -> &Instruction {
        &self.nodes[code.index()]
    }
}

impl Code {
    /// Translates a term, and registers its names.
    pub fn compile(flat: &Flat) -> (Code, Labels) {
        let (mut nodes, mut labels) = (Table::default(), LabelIndex::new());
        let is_closed = |term: &&Term| term.reach() == 0 && term.is_pure();
        for at in flat.positions() {
            let term = flat.term(at);
            let op = match term.node() {
                Node::Bound(index) => Op::Bound(index),
                Node::Free(name) => Op::Free(labels.add(Kind::Var, name)),
                Node::App(..) => Op::App(CodeId(at.left().0), CodeId(flat.right(at).0)),
                Node::Abs(name, _) => Op::Abs(labels.add(Kind::Abs, name), CodeId(at.left().0)),
                Node::Cut(kind, name, ..) => {
                    Op::Cut(kind, labels.add(kind, name), CodeId(flat.right(at).0))
                }
            };
            let (size, reach, origin, is_pure) =
                (term.size(), term.reach(), term.origin(), term.is_pure());
            let is_finished = is_closed(&term) && !term.has_beta_redex();
            nodes.push(Instruction { op, size, reach, split: 0, origin, is_pure, is_finished });
        }
        let originals =
            flat.positions().map(|at| Some(flat.term(at)).filter(is_closed).cloned()).collect();
        (Code { nodes, splits: Table::default(), mfes: Table::default(), originals }, labels.labels)
    }

    /// `old`, which is pure, with the operation `op`: itself if nothing changes, so that a skeleton
    /// splits into itself and the code stops growing.
    pub fn updated(&mut self, old: CodeId, op: Op) -> CodeId {
        let (size, reach) = match (self[old].op, op) {
            (Op::Bound(a), Op::Bound(b)) if a == b => return old,
            (Op::Abs(_, a), Op::Abs(_, b)) if a == b => return old,
            (Op::App(t, u), Op::App(r, s)) if (t, u) == (r, s) => return old,
            (_, Op::Bound(index)) => (1, index + 1),
            (_, Op::Abs(_, body)) => (1 + self[body].size, self[body].reach.saturating_sub(1)),
            (_, Op::App(t, u)) => {
                (1 + self[t].size + self[u].size, self[t].reach.max(self[u].reach))
            }
            (_, Op::Free(_) | Op::Cut(..)) => return old,
        };
        self.nodes.push(Instruction { op, size, reach, split: 0, is_finished: false, ..self[old] });
        CodeId(self.nodes.len() as u32 - 1)
    }

    /// The term of `code`, if that is a closed pure subterm of the start term.
    #[inline]
    pub fn original(&self, code: CodeId) -> Option<&Term> {
        self.originals.get(code.index())?.as_ref()
    }

    pub fn footprint(&self) -> Footprint {
        let originals =
            Footprint { shared: Memory::of(&self.originals), ..Footprint::of_tables(Memory(0)) };
        originals + self.nodes.footprint() + self.splits.footprint() + self.mfes.footprint()
    }

    pub fn freeze(&mut self, budget: &Budget) {
        self.nodes.freeze(budget);
        self.splits.freeze(budget);
        self.mfes.freeze(budget);
    }
}
