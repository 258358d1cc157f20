//! Names that would mislead in a picture.
//!
//! In `(λy.z y)[z/y]` the free `y` is drawn below `λy`, where it would seem to be bound.

use super::{NodeId, Nodes, Shape};

/// Adds primes to each λ that would seem to bind another variable, and to its own occurrences.
pub(super) fn prime_capturing_lambdas(nodes: &mut Nodes) {
    for lambda in nodes.ids() {
        if nodes[lambda].shape != Shape::Lambda || !captures(nodes, lambda) {
            continue;
        }
        let (at, mut name) = (nodes[lambda].at, nodes[lambda].name.clone());
        while nodes.iter().any(|node| node.name == name) {
            name.push('\'');
        }
        nodes[lambda].name.clone_from(&name);
        let occurrences = nodes.iter_mut().filter(|node| node.binder == Some(at));
        occurrences.for_each(|occurrence| occurrence.name.clone_from(&name));
    }
}

/// Whether a variable below `lambda` has its name, but is bound neither by it nor below it.
fn captures(nodes: &Nodes, lambda: NodeId) -> bool {
    let (mut is_below, mut waiting) = (vec![false; nodes.len()], vec![lambda]);
    let (mut binders, mut namesakes) = (Vec::new(), Vec::new());
    while let Some(id) = waiting.pop() {
        let node = &nodes[id];
        if std::mem::replace(&mut is_below[id.0], true) {
            continue;
        }
        waiting.extend(node.edges.iter().map(|edge| edge.to));
        if node.name == nodes[lambda].name {
            match node.shape {
                Shape::Lambda => binders.push(Some(node.at)),
                Shape::Bound | Shape::Free | Shape::Reference => namesakes.push(node.binder),
                _ => {}
            }
        }
    }
    namesakes.iter().any(|binder| !binders.contains(binder))
}
