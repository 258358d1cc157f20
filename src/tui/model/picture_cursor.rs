//! Laying out the debugger's picture, and moving the cursor in it.
//!
//! The picture shares the tree's cursor and folds, so both stay when one takes the place of the other.

use std::sync::Arc;

use super::Debugger;
use super::term_picture::TermPicture;
use crate::picture::{Node, NodeId, Picture, Room, Shape, Subject};
use crate::term::{Kind, Position};
use crate::tui::input::Motion;

/// The layers that a page key moves by.
const PAGE_LAYERS: usize = 6;

impl Debugger {
    /// The picture of the term on show, if that takes the place of the tree and is laid out.
    pub fn picture(&self) -> Option<&Picture> {
        let current =
            self.picture.as_ref().filter(|own| own.shown.as_ptr() == Arc::as_ptr(&self.shown));
        current.filter(|_| self.shows_picture).map(|own| &own.picture)
    }

    /// Lays the picture out for `room`, unless it is so already and shows the node at `focus`.
    pub fn lay_out_picture(&mut self, room: Room, focus: Option<Position>, ascii: bool) {
        let (shown, folds) = (&self.shown, &self.selection.tree.folds);
        let is_current =
            |own: &TermPicture| own.room == room && own.folds == *folds && own.shows(focus);
        if self.picture().is_some() && self.picture.as_ref().is_some_and(is_current) {
            return;
        }
        let fold = |at: Position| folds.get(&at.into()).copied();
        let occurrence = self.selected().and_then(|step| step.occurrence()).or(shown.needed);
        let subject = Subject { focus, occurrence, fold: &fold, ..shown.subject(ascii) };
        let earlier = self.picture.as_ref().filter(|own| own.room.columns == room.columns);
        let picture = Picture::of(subject, room, earlier.map(|own| (&own.picture).into()));
        let (shown, folds) = (Arc::downgrade(shown), folds.clone());
        self.picture = Some(TermPicture { picture, shown, room, focus, folds });
    }

    /// The λ, application, variable or cut that the cursor is on in a picture. At the top there is none.
    pub fn position_in_picture(&self) -> Option<Position> {
        let (shown, at) = (&self.shown, self.cursor());
        match shown.cut_of(at) {
            Some(cut) if !self.selection.is_below_cut => Some(cut),
            _ if at == Position::ROOT && shown.flat.kind(at).is_cut() => None,
            _ if shown.names.get(at).is_some() => Some(at),
            _ => Some(shown.flat.core(at)),
        }
    }

    /// The node that the user points at: in a picture the one under the cursor, and in the tree the variable of its row.
    pub fn pointed_at(&self) -> Position {
        let (shown, at) = (&self.shown, self.cursor());
        match self.shows_picture {
            true => self.position_in_picture().unwrap_or_else(|| shown.flat.core(at)),
            false if shown.flat.kind(at) == Kind::Var => at,
            false => shown.cut_of(at).unwrap_or(at),
        }
    }

    /// The node of `picture` that the cursor is on.
    pub fn node_in(&self, picture: &Picture) -> Option<NodeId> {
        self.position_in_picture()
            .map_or(Some(NodeId::TOP), |at| picture.node_showing(&self.shown.flat, at))
    }

    /// Moves or folds in the picture. The row of `Motion::To` is a node's index plus one, or 0 for the top of the term.
    pub fn move_in_picture(&mut self, motion: Motion) {
        let Some(picture) = self.picture() else { return };
        let (nodes, here) = (&picture.nodes, self.node_in(picture).unwrap_or(NodeId::TOP));
        let distance = motion.distance(PAGE_LAYERS + 1);
        let next = |&id: &NodeId| if distance > 0 { picture.below(id) } else { picture.above(id) };
        let there = match motion {
            Motion::To(0) => return self.move_to_top(),
            Motion::To(row) => NodeId(row.min(nodes.len()) - 1),
            Motion::Left => picture.beside(here, -1).unwrap_or(here),
            Motion::Right => picture.beside(here, 1).unwrap_or(here),
            Motion::By(_) | Motion::Pages(_) => {
                let way = std::iter::successors(Some(here), next);
                way.take(distance.unsigned_abs() as usize + 1).last().unwrap_or(here)
            }
            Motion::Fold => {
                let mut chain =
                    std::iter::successors(Some(here), |&id| Some(nodes[id].edges.first()?.to));
                let node =
                    chain.find(|&id| !nodes[id].shape.is_point()).map(|id| nodes[id].clone());
                return node.iter().for_each(|node| self.fold(node));
            }
            Motion::FoldAll => return self.selection.tree.folds.clear(),
        };
        let (at, is_going_on) = (nodes[there].at, there == here && distance > 0);
        self.put_cursor_on(at);
        self.move_window_past(at, there == NodeId::TOP, is_going_on);
    }

    /// Folds the subterm of `node` into its name or a `…`, or unfolds that.
    fn fold(&mut self, node: &Node) {
        let (folds, key) = (&mut self.selection.tree.folds, node.at.into());
        match node.shape {
            Shape::Application | Shape::Lambda => _ = folds.insert(key, true),
            Shape::Named => _ = folds.insert(key, false),
            Shape::Elided => _ = folds.remove(&key),
            Shape::Bound | Shape::Free | Shape::Reference => {}
            Shape::Substitution | Shape::Distributor | Shape::Hole => {}
        }
    }
}
