//! Code that knows, for each of its nodes, which node of the start term it stands for.

use super::code::{Code, CodeId, Instruction, Op, Split, Uses};
use crate::budget::Memory;
use crate::machine::table::Plain;
use crate::rewrite::Sharing;
use crate::term::{Flat, Position, deep};

/// A node of code, with all that a step needs of it close together.
#[derive(Clone, Copy)]
pub(crate) struct SourcedNode {
    pub op: Op,
    /// The node of the start term that this is a copy of. For a hole, it is the part that was taken out.
    pub source: Position,
    pub is_pure: bool,
    /// Whether the node is closed and has no redex, so that no search need enter it.
    pub is_finished: bool,
}

/// The start term and the skeletons cut from it.
#[derive(Clone)]
pub(crate) struct SourcedCode {
    code: Code<Plain>,
    nodes: Vec<SourcedNode>,
    splits: Vec<Option<Split>>,
    /// The sharing that `splits` were made for.
    sharing: Sharing,
}

impl SourcedCode {
    pub fn compile(flat: &Flat) -> SourcedCode {
        let (code, nodes, splits) = (Code::compile(flat).0, Vec::new(), Vec::new());
        let mut sourced = SourcedCode { code, nodes, splits, sharing: Sharing::Plain };
        sourced.take_new_code();
        sourced
    }

    #[inline(always)]
    pub fn node(&self, code: CodeId) -> SourcedNode {
        self.nodes[code.index()]
    }

    /// What `code` uses of its environment.
    #[inline(always)]
    pub fn uses(&self, code: CodeId) -> Uses {
        self.code.uses[code.index()]
    }

    /// The split of the λ `value` under `sharing`, if it has been made.
    #[inline(always)]
    pub fn known_split(&self, value: CodeId, sharing: Sharing) -> Option<Split> {
        self.splits[value.index()].filter(|_| sharing == self.sharing)
    }

    /// The maximal free expression for the hole with this index.
    #[inline(always)]
    pub fn mfe(&self, split: Split, hole: u32) -> CodeId {
        self.code.mfes[(split.first + hole) as usize]
    }

    /// Splits the λ `value`, which is pure.
    #[cold]
    pub fn split(&mut self, value: CodeId, sharing: Sharing) -> Split {
        if std::mem::replace(&mut self.sharing, sharing) != sharing {
            self.splits.fill(None);
            (0..self.nodes.len()).for_each(|index| self.code.nodes[index].split = 0);
        }
        let split = self.code.split(value, sharing.keeps_variables());
        self.take_new_code();
        self.pass_sources_on(value, split.skeleton, Some((split, 0)));
        *self.splits[value.index()].insert(split)
    }

    fn take_new_code(&mut self) {
        for index in self.nodes.len()..self.code.nodes.len() {
            let Instruction { op, is_pure, is_finished, .. } = self.code.nodes[index];
            let source = Position(index as u32);
            self.nodes.push(SourcedNode { op, source, is_pure, is_finished });
        }
        self.splits.resize(self.nodes.len(), None);
    }

    /// Gives each node of `new` the source of its counterpart in `old`. If `new` is a part of a
    /// skeleton, `holes` has the split and the number of the skeleton's λs around `new`.
    fn pass_sources_on(&mut self, old: CodeId, new: CodeId, holes: Option<(Split, u32)>) {
        self.nodes[new.index()].source = self.node(old).source;
        deep(|| match (self.node(old).op, self.node(new).op, holes) {
            (_, Op::Bound(index), Some((split, depth)))
                if (depth..depth + split.count).contains(&index) =>
            {
                self.pass_sources_on(old, self.mfe(split, index - depth), None)
            }
            (.., None) if old == new => {}
            (Op::Abs(_, old), Op::Abs(_, new), _) => {
                self.pass_sources_on(old, new, holes.map(|(split, depth)| (split, depth + 1)))
            }
            (Op::App(t, u), Op::App(r, s), _) => {
                self.pass_sources_on(t, r, holes);
                self.pass_sources_on(u, s, holes);
            }
            _ => {}
        })
    }

    pub fn memory(&self) -> Memory {
        self.code.footprint().whole() + Memory::of(&self.nodes) + Memory::of(&self.splits)
    }
}
