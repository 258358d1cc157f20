//! Splitting code. A skeleton does not depend on the environment, so each λ is split only once.

use super::code::{Code, CodeId, Op, Split};
use crate::machine::table::Layout;
use crate::term::deep;

/// Stands for "no variable bound inside the value".
const NO_ANCHOR: u32 = u32::MAX;

impl<L: Layout> Code<L> {
    /// Splits the λ `value`, which is pure.
    #[inline(always)]
    pub fn split(&mut self, value: CodeId, keep_variables: bool) -> Split {
        let known = self[value].split.checked_sub(1);
        known
            .map(|index| self.splits[index as usize])
            .unwrap_or_else(|| self.split_anew(value, keep_variables))
    }

    #[cold]
    fn split_anew(&mut self, value: CodeId, keep_variables: bool) -> Split {
        let mut splitter = Splitter { code: self, keep_variables, holes: Vec::new(), filled: 0 };
        if let Op::Abs(_, body) = splitter.code[value].op {
            splitter.find_holes(body, 1);
        }
        let first = splitter.code.mfes.len();
        let skeleton = splitter.skeleton(value, 0);
        let split =
            Split { skeleton, first: first as u32, count: (self.mfes.len() - first) as u32 };
        self.splits.push(split);
        self.nodes[value.index()].split = self.splits.len() as u32;
        split
    }

    /// `code` moved out of `by` binders that it does not use; `local` are its own so far.
    fn lowered(&mut self, code: CodeId, by: u32, local: u32) -> CodeId {
        let op = match self[code].op {
            _ if self[code].reach <= local => return code,
            Op::Bound(index) => Op::Bound(index - by),
            Op::Abs(label, body) => Op::Abs(label, deep(|| self.lowered(body, by, local + 1))),
            Op::App(t, u) => {
                deep(|| Op::App(self.lowered(t, by, local), self.lowered(u, by, local)))
            }
            _ => return code,
        };
        self.updated(code, op)
    }
}

struct Splitter<'c, L> {
    code: &'c mut Code<L>,
    keep_variables: bool,
    /// The maximal free expressions, left to right.
    holes: Vec<CodeId>,
    filled: usize,
}

impl<L: Layout> Splitter<'_, L> {
    /// Collects the holes in `code`, which is under `depth` λs of the value. Gives the depth of
    /// the outermost of the value's λs whose variable occurs in it.
    fn find_holes(&mut self, code: CodeId, depth: u32) -> u32 {
        let (before, op) = (self.holes.len(), self.code[code].op);
        let anchor = match op {
            _ if self.code[code].reach == 0 => NO_ANCHOR,
            Op::Bound(index) => depth.checked_sub(index + 1).unwrap_or(NO_ANCHOR),
            Op::Abs(_, body) => deep(|| self.find_holes(body, depth + 1)),
            Op::App(t, u) => deep(|| self.find_holes(t, depth).min(self.find_holes(u, depth))),
            _ => NO_ANCHOR,
        };
        if anchor >= depth && !(self.keep_variables && self.code[code].size == 1) {
            self.holes.truncate(before);
            self.holes.push(code);
        }
        anchor
    }

    fn skeleton(&mut self, code: CodeId, depth: u32) -> CodeId {
        let op = match self.code[code].op {
            _ if self.holes.get(self.filled) == Some(&code) => {
                let mfe = self.code.lowered(code, depth, 0);
                self.code.mfes.push(mfe);
                self.filled += 1;
                Op::Bound(depth + self.filled as u32 - 1)
            }
            Op::Bound(index) if index >= depth => Op::Bound(index + self.holes.len() as u32),
            Op::Abs(label, body) => Op::Abs(label, deep(|| self.skeleton(body, depth + 1))),
            Op::App(t, u) => deep(|| Op::App(self.skeleton(t, depth), self.skeleton(u, depth))),
            _ => return code,
        };
        self.code.updated(code, op)
    }
}
