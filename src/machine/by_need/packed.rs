//! The tables of a light machine as a checkpoint keeps them. A collection moves all its cells, so checkpoints cannot share those.

use super::cells::{Cell, CellId, Closure, Frame, LIGHT_CELLS, Role, State};
use super::code::CodeId;
use super::detail::Detail;
use super::shape::{Packed, Shape};
use super::stack::Wait;
use super::steps::ByNeed;
use super::tree::{Link, Node, Slot};
use crate::budget::Budget;
use crate::machine::records::{Records, absolute, relative};
use crate::machine::table::Table;
use crate::term::Kind;

const STATES: [State; 5] =
    [State::Pending, State::Alias, State::Renamings, State::Ready, State::Empty];
const KINDS: [Option<Kind>; 5] =
    [None, Some(Kind::Abs), Some(Kind::App), Some(Kind::Sub), Some(Kind::Dist)];

fn words_of_cell(id: u32, Cell { argument, rest, state, role }: Cell, node: Node) -> [u32; 8] {
    let state = STATES.iter().position(|&other| other == state).unwrap_or(0) as u32;
    let kind = KINDS.iter().position(|&other| other == role.kind).unwrap_or(0) as u32;
    [
        node.source.0,
        node.number,
        node.parent.0.wrapping_sub(2 * id),
        node.first.0.wrapping_sub(id),
        relative(id, argument.env.0),
        relative(id, rest.0),
        argument.code.0,
        kind << 4 | state << 1 | u32::from(role.is_shared),
    ]
}

fn cell_of_words(
    id: u32,
    [source, number, parent, first, env, rest, code, flags]: [u32; 8],
) -> (Cell, Node) {
    let role = Role { kind: KINDS[flags as usize >> 4], is_shared: flags & 1 == 1 };
    let argument = Closure { code: CodeId(code), env: CellId(absolute(id, env)) };
    let (parent, first) = (Slot(parent.wrapping_add(2 * id)), Link(first.wrapping_add(id)));
    let cell =
        Cell::new(role, STATES[flags as usize >> 1 & 7], argument, CellId(absolute(id, rest)));
    (cell, Node { parent, first, source: CodeId(source), number })
}

fn words_of_frame(frame: &Frame) -> [u32; 3] {
    match *frame {
        Frame::AppliedTo(held) => [0, held.env.0, held.code.0],
        Frame::NeededBy(cut) => [1, cut.0, 0],
        Frame::Renamings(count) => [2, count, 0],
        Frame::Argument => [3, 0, 0],
    }
}

fn frame_of_words([kind, cell, code]: [u32; 3]) -> Frame {
    match kind {
        0 => Frame::AppliedTo(Closure { code: CodeId(code), env: CellId(cell) }),
        1 => Frame::NeededBy(CellId(cell)),
        2 => Frame::Renamings(cell),
        _ => Frame::Argument,
    }
}

impl ByNeed<Shape> {
    /// A copy that must be [unpacked](Self::unpack_tables) before it goes on or shows any node, if the machine is light.
    pub(super) fn packed_copy(&mut self, budget: &Budget) -> Option<ByNeed<Shape>> {
        self.kept.filter(|&kept| kept <= LIGHT_CELLS && !self.detail.tree.has_skips())?;
        let (cells, frames) = (std::mem::take(&mut self.cells), std::mem::take(&mut self.frames));
        let Shape { tree, stack, finished, rigid, .. } = &mut self.detail;
        let (nodes, waits) = (std::mem::take(&mut tree.nodes), std::mem::take(&mut stack.waits));
        let (finished, rigid) = (std::mem::take(finished), std::mem::take(rigid));
        self.code.freeze(budget);
        self.detail.freeze(budget);
        let mut copy = self.clone();
        let each_cell = cells.iter().zip(nodes.iter()).zip(0..);
        copy.detail.packed = Some(std::sync::Arc::new(Packed {
            cells: Records::new(
                each_cell.map(|((&cell, &node), id)| words_of_cell(id, cell, node)),
            ),
            frames: Records::new(frames.iter().map(words_of_frame)),
            waits: Records::new(waits.iter().map(|wait| {
                [wait.variable.0, wait.cut.0, wait.occurrence.0, wait.renamings_outside]
            })),
            finished: Records::new(finished.iter().map(|leaf| [leaf.code.0, leaf.env.0])),
            rigid: Records::new(rigid.iter().map(|cell| [0, cell.0])),
        }));
        (self.cells, self.frames, self.detail.tree.nodes) = (cells, frames, nodes);
        (self.detail.stack.waits, self.detail.finished, self.detail.rigid) =
            (waits, finished, rigid);
        self.code.unchunk();
        Some(copy)
    }

    /// Makes the tables again, if they are packed.
    pub(super) fn unpack_tables(&mut self) {
        let Some(packed) = self.detail.packed.take() else { return };
        let Shape { tree, stack, finished, rigid, .. } = &mut self.detail;
        self.cells.reserve(2 * LIGHT_CELLS);
        tree.nodes.reserve(2 * LIGHT_CELLS);
        for (cell, node) in packed.cells.iter().zip(0..).map(|(words, id)| cell_of_words(id, words))
        {
            self.cells.push(cell);
            tree.nodes.push(node);
        }
        self.frames = Table::from_iter(packed.frames.iter().map(frame_of_words));
        let wait = |[variable, cut, occurrence, renamings_outside]: [u32; 4]| Wait {
            cut: CellId(cut),
            occurrence: Slot(occurrence),
            variable: CodeId(variable),
            renamings_outside,
        };
        stack.waits = packed.waits.iter().map(wait).collect();
        *finished = packed
            .finished
            .iter()
            .map(|[code, env]| Closure { code: CodeId(code), env: CellId(env) })
            .collect();
        *rigid = packed.rigid.iter().map(|[_, cell]| CellId(cell)).collect();
        self.code.unchunk();
    }
}
