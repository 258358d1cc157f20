//! The fixed part of closures: the start term, and the skeletons cut from it.

use std::ops::Index;
use std::sync::Arc;

use super::labels::{Label, LabelIndex, Labels};
use crate::budget::{Budget, Memory};
use crate::machine::interface::Footprint;
use crate::machine::table::{Chunked, Layout, Table};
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

/// The indices that code uses of its environment, as a set of bits. The highest stands for itself and all above it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Uses(u64);

impl Uses {
    const AND_ABOVE: u64 = 1 << 63;

    /// Only `index`.
    pub fn of(index: u32) -> Uses {
        Uses(1 << index.min(Uses::AND_ABOVE.ilog2()))
    }

    /// The first `count` indices.
    pub fn first(count: u32) -> Uses {
        Uses(1u64.checked_shl(count).map_or(u64::MAX, |next| next - 1))
    }

    pub fn and(self, other: Uses) -> Uses {
        Uses(self.0 | other.0)
    }

    /// The same variables, but for the first, as they are numbered outside its binder.
    #[inline(always)]
    pub fn outside_binder(self) -> Uses {
        Uses(self.0 >> 1 | self.0 & Uses::AND_ABOVE)
    }

    #[inline(always)]
    pub fn has_first(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn is_all(self) -> bool {
        self.0 == u64::MAX
    }
}

#[derive(Clone, Copy)]
pub(in crate::machine) struct Instruction {
    pub op: Op,
    pub size: u32,
    /// How far its variables reach into the environment.
    pub reach: u32,

    /// For a λ that has been split, one more than its index in [`Code::splits`].
    pub split: u32,
    pub origin: Origin,
    pub is_pure: bool,
    /// Whether the node is known to be closed and to have no redex, so that no search need enter it.
    pub is_finished: bool,
}

#[derive(Clone)]
pub(in crate::machine) struct Code<L = Chunked> {
    pub nodes: Table<Instruction, L>,
    /// What each node uses of its environment.
    pub uses: Table<Uses, L>,
    pub splits: Table<Split, L>,
    pub mfes: Table<CodeId, L>,
    /// The closed pure subterms of the start term, which read back as themselves.
    originals: Arc<[Option<Term>]>,
}

impl<L: Layout> Index<CodeId> for Code<L> {
    type Output = Instruction;

    #[inline(always)]
    fn index(&self, code: CodeId) -> &Instruction {
        &self.nodes[code.index()]
    }
}

impl<L: Layout> Code<L> {
    /// Translates a term, and registers its names.
    pub(super) fn compile(flat: &Flat) -> (Code<L>, Labels) {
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
        let (uses, splits, mfes) = Default::default();
        let mut code = Code { nodes, uses, splits, mfes, originals };
        flat.positions().for_each(|_| code.uses.push(Uses::default()));
        // In the start term, children follow their parents.
        for index in (0..flat.len()).rev() {
            code.uses[index] = code.uses_of(CodeId(index as u32), code.nodes[index].op);
        }
        (code, labels.finish())
    }

    /// What `code` uses if its operation is `op`.
    fn uses_of(&self, code: CodeId, op: Op) -> Uses {
        let of = |code: CodeId| self.uses[code.index()];
        match op {
            Op::Bound(index) => Uses::of(index),
            Op::Free(_) => Uses::default(),
            Op::Abs(_, body) => of(body).outside_binder(),
            Op::App(t, u) => of(t).and(of(u)),
            Op::Cut(_, _, u) => of(code.body_of_cut()).outside_binder().and(of(u)),
        }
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
        self.uses.push(self.uses_of(old, op));
        self.nodes.push(Instruction { op, size, reach, split: 0, is_finished: false, ..self[old] });
        CodeId(self.nodes.len() as u32 - 1)
    }

    /// The term of `code`, if that is a closed pure subterm of the start term.
    #[inline]
    pub fn original(&self, code: CodeId) -> Option<&Term> {
        self.originals.get(code.index())?.as_ref()
    }

    /// Makes small code quick to reach again. Each checkpoint then has a copy of its own.
    pub fn unchunk(&mut self) {
        const SMALL: usize = 1 << 13;
        self.nodes.unchunk_if_at_most(SMALL);
        self.uses.unchunk_if_at_most(SMALL);
        self.splits.unchunk_if_at_most(SMALL);
        self.mfes.unchunk_if_at_most(SMALL);
    }

    pub fn footprint(&self) -> Footprint {
        let originals =
            Footprint { shared: Memory::of(&self.originals), ..Footprint::of_tables(Memory(0)) };
        let splits = self.splits.footprint() + self.mfes.footprint();
        originals + self.nodes.footprint() + self.uses.footprint() + splits
    }

    pub fn freeze(&mut self, budget: &Budget) {
        self.nodes.freeze(budget);
        self.uses.freeze(budget);
        self.splits.freeze(budget);
        self.mfes.freeze(budget);
    }
}
