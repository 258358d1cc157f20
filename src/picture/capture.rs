//! Names that would mislead in a picture.
//!
//! In `(λy.z y)[z/y]` the free `y` is drawn below `λy`, where it would seem to be bound. In
//! `(λy.y)[a/y]` it is drawn apart, in an unused cut, where only its name can say what binds it.

use super::{Node, NodeId, Nodes, Part, Shape};
use crate::term::Position;

/// Adds primes to the binders that a variable would wrongly seem to belong to, and to their own occurrences.
pub(super) fn prime_misleading_binders(nodes: &mut Nodes) {
    let mut is_below_binder = vec![false; nodes.len()];
    for lambda in nodes.ids() {
        if nodes[lambda].shape != Shape::Lambda {
            continue;
        }
        let (at, below) = (nodes[lambda].at, below(nodes, lambda));
        for id in below.iter().filter(|&&id| nodes[id].binder == Some(at)) {
            is_below_binder[id.0] = true;
        }
        if captures(nodes, lambda, &below) {
            prime(nodes, at, nodes[lambda].name.clone());
        }
    }
    for id in nodes.ids() {
        if nodes[id].part == Part::Unused && is_variable(&nodes[id]) && !is_below_binder[id.0] {
            make_unambiguous(nodes, id);
        }
    }
}

fn is_variable(node: &Node) -> bool {
    matches!(node.shape, Shape::Bound | Shape::Free | Shape::Reference)
}

fn is_binder(node: &Node) -> bool {
    node.shape == Shape::Lambda || node.shape.is_cut()
}

/// Gives the binder at `at`, which is called `name`, and its occurrences a name that no other node has.
fn prime(nodes: &mut Nodes, at: Position, mut name: String) {
    while nodes.iter().any(|node| node.name == name) {
        name.push('\'');
    }
    let is_own = |node: &&mut Node| node.binder == Some(at) || node.at == at && is_binder(node);
    nodes.iter_mut().filter(is_own).for_each(|node| node.name.clone_from(&name));
}

/// `top` and the nodes that its edges lead to.
fn below(nodes: &Nodes, top: NodeId) -> Vec<NodeId> {
    let (mut is_found, mut found, mut waiting) = (vec![false; nodes.len()], Vec::new(), vec![top]);
    while let Some(id) = waiting.pop() {
        if !std::mem::replace(&mut is_found[id.0], true) {
            found.push(id);
            waiting.extend(nodes[id].edges.iter().map(|edge| edge.to));
        }
    }
    found
}

/// Whether a variable `below` the `lambda` has its name, but is bound neither by it nor below it.
fn captures(nodes: &Nodes, lambda: NodeId, below: &[NodeId]) -> bool {
    let namesakes =
        below.iter().map(|&id| &nodes[id]).filter(|node| node.name == nodes[lambda].name);
    let lambdas = namesakes.clone().filter(|node| node.shape == Shape::Lambda);
    let binders: Vec<_> = lambdas.map(|node| Some(node.at)).collect();
    namesakes.filter(|node| is_variable(node)).any(|node| !binders.contains(&node.binder))
}

/// Sees to it that the name of `variable`, which no edge ties to its binder, has only one meaning.
fn make_unambiguous(nodes: &mut Nodes, variable: NodeId) {
    let Node { name, binder, .. } = nodes[variable].clone();
    let namesakes = nodes.iter().filter(|node| node.name == name);
    let has_free = namesakes.clone().any(|node| node.shape == Shape::Free);
    // An unused cut is never referred to by its name alone.
    let is_rival = |node: &&Node| {
        Some(node.at) != binder
            && (node.shape == Shape::Lambda || node.shape.is_cut() && node.part != Part::Unused)
    };
    let rivals: Vec<Position> = namesakes.filter(is_rival).map(|node| node.at).collect();
    match binder {
        Some(own) if has_free || !rivals.is_empty() => prime(nodes, own, name),
        Some(_) => {}
        None => rivals.into_iter().for_each(|rival| prime(nodes, rival, name.clone())),
    }
}
