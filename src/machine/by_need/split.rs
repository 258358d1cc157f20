//! Splitting code. A skeleton does not depend on the environment, so each λ is split only once.

use super::code::{Code, CodeId, Op};
use crate::term::deep;

/// Stands for "no variable bound inside the value".
const NO_ANCHOR: u32 = u32::MAX;

impl Code {
    /// The skeleton of the λ `value` and its maximal free expressions. The skeleton finds hole
    /// `i` at index `i` of its environment; the expressions run in the environment of the value.
    #[inline]
    pub fn split(&mut self, value: CodeId, keep_variables: bool) -> (CodeId, &[CodeId]) {
        let split = self[value].split.unwrap_or_else(|| self.split_anew(value, keep_variables));
        let (skeleton, mfes) = self.splits[split as usize].clone();
        (skeleton, &self.mfes[mfes])
    }

    #[cold]
    fn split_anew(&mut self, value: CodeId, keep_variables: bool) -> u32 {
        let mut splitter = Splitter { code: self, keep_variables, holes: Vec::new(), filled: 0 };
        if let Op::Abs(_, body) = splitter.code[value].op {
            splitter.find_holes(body, 1);
        }
        let first = splitter.code.mfes.len();
        let skeleton = splitter.skeleton(value, 0);
        self.splits.push((skeleton, first..self.mfes.len()));
        *self.nodes[value as usize].split.insert(self.splits.len() as u32 - 1)
    }

    /// `code` moved out of `by` binders that it does not use; `local` are its own so far.
    fn lowered(&mut self, code: CodeId, by: u32, local: u32) -> CodeId {
        let op = match self[code].op {
            _ if self[code].reach <= local => return code,
            Op::Local(index) => Op::Local(index - by),
            Op::Abs(label, body) => Op::Abs(label, deep(|| self.lowered(body, by, local + 1))),
            Op::App(t, u) => {
                deep(|| Op::App(self.lowered(t, by, local), self.lowered(u, by, local)))
            }
            _ => return code,
        };
        self.updated(code, op)
    }
}

struct Splitter<'c> {
    code: &'c mut Code,
    keep_variables: bool,
    /// The maximal free expressions, left to right.
    holes: Vec<CodeId>,
    filled: usize,
}

impl Splitter<'_> {
    /// Collects the holes in `code`, which is under `depth` λs of the value. Gives the depth of
    /// the outermost of the value's λs whose variable occurs in it.
    fn find_holes(&mut self, code: CodeId, depth: u32) -> u32 {
        let (before, op) = (self.holes.len(), self.code[code].op);
        let anchor = match op {
            _ if self.code[code].reach == 0 => NO_ANCHOR,
            Op::Local(index) => depth.checked_sub(index + 1).unwrap_or(NO_ANCHOR),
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
                Op::Local(depth + self.filled as u32 - 1)
            }
            Op::Local(index) if index >= depth => Op::Local(index + self.holes.len() as u32),
            Op::Abs(label, body) => Op::Abs(label, deep(|| self.skeleton(body, depth + 1))),
            Op::App(t, u) => deep(|| Op::App(self.skeleton(t, depth), self.skeleton(u, depth))),
            _ => return code,
        };
        self.code.updated(code, op)
    }
}
