//! What a picture says of its term, and how it follows a step.

use proptest::prelude::*;

use super::*;
use crate::rewrite::{Rule, Skeleton, Step, Strategy, Theta, first_step, steps};
use crate::syntax::{Abbreviations, Definitions};
use crate::term::{Flat, Name, Position, Term};
use crate::testing::{any_term, flat, seeded};

const AMPLE: Room = Room::for_nodes(500);

fn picture_of(flat: &Flat, earlier: Option<Earlier<'_>>) -> Picture {
    Picture::of(Subject::new(flat, &Abbreviations::default()), AMPLE, earlier)
}

fn labels(picture: &Picture) -> String {
    crate::text::joined(picture.nodes.iter().map(|node| &node.label), " ")
}

/// The pure term that a reader sees below `id`, who knows variables only by their names.
fn read(picture: &Picture, id: NodeId, lambdas: &mut Vec<String>) -> Term {
    let node = &picture.nodes[id];
    lambdas.extend((node.shape == Shape::Lambda).then(|| node.name.clone()));
    let children: Vec<Term> =
        node.edges.iter().map(|edge| read(picture, edge.to, lambdas)).collect();
    match (node.shape, &children[..]) {
        (Shape::Lambda, [body]) => Term::abs(Name::new(&lambdas.pop().unwrap()), body.clone()),
        (_, [function, argument]) => Term::app(function.clone(), argument.clone()),
        (_, [argument]) => argument.clone(),
        _ => match lambdas.iter().rev().position(|name| *name == node.name) {
            Some(index) => Term::bound(index as u32),
            None => Term::free(Name::new(&node.name)),
        },
    }
}

/// The pictures before and after `step`, the second with its exact sources.
fn around(before: &Flat, step: Step) -> (Picture, Flat, Picture) {
    let (picture, after) =
        (picture_of(before, None), Flat::readable(&before.root().apply(step).unwrap()));
    let descent = step.descent(before).unwrap();
    let next = picture_of(&after, Some(Earlier { picture: &picture, descent: Some(&descent) }));
    (picture, after, next)
}

#[test]
fn a_shared_argument_is_drawn_once() {
    let picture = picture_of(&flat("(x x)[x/y z]"), None);
    assert_eq!(labels(&picture), "@ x @ y z");
    assert!(picture.nodes[NodeId::TOP].edges.iter().all(|edge| edge.to == NodeId(1)));
}

#[test]
fn app_makes_two_nodes_of_one() {
    let before = flat("(x x)[x/y z]");
    let (old, _, new) = around(&before, first_step(&before, Strategy::R).unwrap());
    assert_eq!(labels(&new), "@ @ x1 y x2 z @");
    let copies = new.nodes.iter().filter(|node| node.source == Some(NodeId(2)));
    assert_eq!(Vec::from_iter(copies.map(|node| node.layer + 1)), [old.nodes[NodeId(2)].layer; 2]);
}

#[test]
fn an_unused_cut_stands_apart_and_names_what_it_shares() {
    let picture = picture_of(&flat("(a a)[u//λy.y a][a/w]"), None);
    assert_eq!(labels(&picture), "@ a w u// λy @ y a");
    let (unused, used): (Vec<&Node>, Vec<_>) =
        picture.nodes.iter().partition(|node| node.part == Part::Unused);
    assert_eq!((unused.len(), unused[4].shape), (5, Shape::Reference));
    assert!(
        used.iter().all(|used| unused.iter().all(|unused| used.span().1 + 3 < unused.span().0))
    );
}

#[test]
fn a_lambda_does_not_seem_to_bind_what_a_cut_brings_under_it() {
    assert_eq!(labels(&picture_of(&flat("(λy.z y)[z/y]"), None)), "λy' @ z y y'");
    assert_eq!(labels(&picture_of(&flat("(λy.z y)[z/λy.y]"), None)), "λy @ z λy y y");
}

#[test]
fn a_variable_of_an_unused_cut_says_what_binds_it() {
    for (text, expected) in [
        ("λy.y[a/y]", "λy y a y"),
        ("(λy.y)[a/y]", "λy' y' a y"),
        ("(x x)[x/y][u/y][y/a]", "@ x y a u y"),
        ("(x x)[x/y[y/a]][u/y]", "@ x y' a u y"),
        ("λy.λy.y[a/y]", "λy λy' y' a y'"),
    ] {
        assert_eq!(labels(&picture_of(&flat(text), None)), expected, "{text}");
    }
}

#[test]
fn a_name_is_one_node_unless_it_hides_the_focus() {
    let term = flat("Ω 1000");
    let names = Abbreviations::every(&term, &Definitions::new(true));
    let around =
        |focus| labels(&Picture::of(Subject { focus, ..Subject::new(&term, &names) }, AMPLE, None));
    assert_eq!(around(Some(Position(1))), "@ Ω 1000");
    assert_eq!(around(Some(Position(2))), "@ @ Δ Δ 1000");
}

#[test]
fn each_mfe_is_a_part_of_its_own() {
    let skeleton = Skeleton::new(flat("λy.a b y c"), Theta::default(), Rule::Spl);
    let picture =
        Picture::of(Subject::of_skeleton(&skeleton, &Abbreviations::default()), AMPLE, None);
    assert_eq!(labels(&picture), "λy @ @ ◇1 @ a b y ◇2 c");
    let part = |node: &Node| if let Part::Mfe(index) = node.part { index + 1 } else { 0 };
    assert_eq!(Vec::from_iter(picture.nodes.iter().map(part)), [0, 0, 0, 1, 1, 1, 1, 0, 2, 2]);
}

#[test]
fn a_step_in_one_argument_moves_nothing_in_the_other() {
    for text in ["(a (b c) d) ((λx.x x x) (y z))", "(λx.x x x) (y z) (a (b c) d)"] {
        let mut term = flat(text);
        let mut picture = picture_of(&term, None);
        let places = |picture: &Picture| {
            let bystanders =
                picture.nodes.iter().filter(|node| ["a", "b", "c", "d"].contains(&&*node.label));
            Vec::from_iter(bystanders.map(|node| (node.column, node.layer)))
        };
        let first = places(&picture);
        while let Some(step) = first_step(&term, Strategy::R) {
            term = Flat::readable(&term.root().apply(step).unwrap());
            picture = picture_of(&term, Some((&picture).into()));
            assert_eq!(places(&picture), first, "{}", term.root());
        }
    }
}

#[test]
fn a_large_term_shows_the_part_around_its_redex() {
    let term = flat(&format!("{}(λx.x) y{}", "f (".repeat(5_000), ") g".repeat(5_000)));
    let (step, room) = (first_step(&term, Strategy::R), Room::of_cells(40, 12));
    let picture =
        Picture::of(Subject::new(&term, &Abbreviations::default()).around(step), room, None);
    assert!(picture.coverage == Coverage::Part && room.holds(&picture));
    assert!(
        labels(&picture).starts_with("… @") && labels(&picture).contains("@ λx x y"),
        "{}",
        labels(&picture)
    );
}

#[test]
fn unused_cuts_are_the_first_to_go() {
    let term = flat(&format!("(a b){}", "[u/c d]".repeat(30)));
    let picture =
        Picture::of(Subject::new(&term, &Abbreviations::default()), Room::of_cells(40, 12), None);
    assert_eq!((picture.coverage, &*labels(&picture)), (Coverage::Used, "@ a b"));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_picture_reads_as_the_unfolding(term in any_term()) {
        let flat = Flat::readable(&term);
        let picture = picture_of(&flat, None);
        assert_eq!(read(&picture, NodeId::TOP, &mut Vec::new()), flat.unfold(u32::MAX).unwrap());
        // Every node is drawn, unused ones too, but for the occurrences that are edges.
        let edges = picture.nodes.iter().flat_map(|node| &node.edges);
        let top = usize::from(picture.nodes[NodeId::TOP].shape.is_cut());
        assert_eq!(picture.nodes.len() + edges.filter(|edge| edge.occurrence.is_some()).count() + top, flat.len());
    }

    #[test]
    fn a_name_in_an_unused_cut_has_one_meaning(term in any_term()) {
        let flat = Flat::readable(&term);
        let nodes = picture_of(&flat, None).nodes;
        let is_used = |at| nodes.iter().any(|node| node.at == at && node.part != Part::Unused);
        let is_apart = |node: &&Node| node.part == Part::Unused && node.edges.is_empty() && node.binder.is_none_or(is_used);
        for variable in nodes.iter().filter(is_apart) {
            for other in nodes.iter().filter(|node| node.name == variable.name && node.part != Part::Unused) {
                let meaning = if other.edges.is_empty() { other.binder } else { Some(other.at) };
                assert_eq!(meaning, variable.binder, "{term}");
            }
        }
    }

    #[test]
    fn after_a_step_each_node_comes_from_one_of_its_shape(term in any_term()) {
        let before = Flat::readable(&term);
        for step in steps(&before, Strategy::R).into_iter().chain(steps(&before, Strategy::Flneed)) {
            let (old, _, new) = around(&before, step);
            for node in new.nodes.iter().filter(|node| [Shape::Application, Shape::Lambda].contains(&node.shape)) {
                assert_eq!(old.nodes[node.source.unwrap()].shape, node.shape);
            }
        }
    }

    #[test]
    fn a_picture_that_follows_itself_does_not_move(term in any_term()) {
        let before = Flat::readable(&term);
        for step in steps(&before, Strategy::R) {
            let (_, after, picture) = around(&before, step);
            let itself: Vec<_> = after.positions().map(Some).collect();
            let again = picture_of(&after, Some(Earlier { picture: &picture, descent: Some(&itself) }));
            let places = |picture: &Picture| Vec::from_iter(picture.nodes.iter().map(|node| (node.column, node.row)));
            assert_eq!(places(&again), places(&picture));
        }
    }
}
