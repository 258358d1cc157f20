//! Each reason is held to what it claims, by other means than those that found it.

use proptest::prelude::{prop_oneof, proptest};

use super::*;
use crate::rewrite::{NoMfe, Rule, Skeleton, Step, Theta, offered_steps, steps};
use crate::term::{Name, Term};
use crate::testing::{any_term, flat, restricted_term, seeded, value};

/// The node that heads `at`, looking through applications, cuts and the variables of substitutions.
fn head(flat: &Flat, mut at: Position) -> Position {
    loop {
        at = match (flat.kind(at), flat.binder(at)) {
            (Kind::Var, Some(cut)) if flat.kind(cut).is_cut() => flat.right(cut),
            (Kind::Var | Kind::Abs, _) => return at,
            _ => at.left(),
        };
    }
}

/// Whether evaluation looks at the node at `at`: a redex in its place would change the next step.
fn is_reached(flat: &Flat, strategy: Strategy, at: Position) -> bool {
    let probe = Term::app(Term::abs(Name::new("p"), Term::bound(0)), Term::free(Name::new("q")));
    let probed = Flat::of(&flat.root().replaced(at, probe));
    let Method::ByNeed(_, reach) = strategy.method() else { return false };
    search(&probed, reach).need == crate::measure::Need::Applied { application: at }
}

fn is_true(obstacle: Obstacle, flat: &Flat, strategy: Strategy, at: Position, next: Step) -> bool {
    let in_argument_of =
        |cut: Position| flat.kind(cut).is_cut() && flat.contains(flat.right(cut), at);
    let is_about = |cut: Position| cut == at || in_argument_of(cut);
    let is_under =
        |lambda: Position| flat.kind(lambda) == Kind::Abs && flat.contains(lambda.left(), at);
    let occurrences = |cut| flat.positions().filter(move |&at| flat.binder(at) == Some(cut));
    let is_needed = |cut| occurrences(cut).any(|occurrence| is_reached(flat, strategy, occurrence));
    match obstacle {
        Obstacle::UnderLambda(lambda) => is_under(lambda) && !strategy.is_strong(),
        Obstacle::NotEntered(lambda) => {
            is_under(lambda) && !is_reached(flat, strategy, lambda.left())
        }
        Obstacle::InArgument => flat
            .ancestry(at)
            .any(|above| flat.kind(above) == Kind::App && flat.contains(flat.right(above), at)),
        Obstacle::InValue(cut) => cut == next.at && is_under(flat.core(flat.right(cut))),
        Obstacle::Unused(cut) => is_about(cut) && occurrences(cut).count() == 0,
        Obstacle::NotNeeded(cut) => {
            is_about(cut) && occurrences(cut).count() > 0 && !is_needed(cut)
        }
        Obstacle::Frozen(cut) => {
            cut == at && is_needed(cut) && flat.kind(head(flat, flat.right(cut))) == Kind::Var
        }
        Obstacle::Waiting(cut) => {
            cut == at && is_needed(cut) && flat.kind(flat.core(flat.right(cut))) != Kind::Abs
        }
        Obstacle::InSubstitution(cut) => flat.kind(cut) == Kind::Sub && in_argument_of(cut),
        Obstacle::InDistributor(cut) => {
            flat.kind(cut) == Kind::Dist && in_argument_of(cut) && !flat.kind(at).is_cut()
        }
        Obstacle::OuterCutFirst(cut) => flat.kind(cut).is_cut() && flat.contains(cut.left(), at),
        Obstacle::Blocked(occurrence) => {
            let lambda = flat.binder(occurrence).unwrap();
            let holds_it = |cut: Position| {
                flat.kind(cut).is_cut() && flat.contains(flat.right(cut), occurrence)
            };
            flat.kind(lambda) == Kind::Abs
                && flat.contains(flat.right(at), lambda)
                && flat.below(lambda).any(holds_it)
        }
        Obstacle::NoDistantBeta => !strategy.uses(Rule::DB) && flat.kind(at) == Kind::App,
        Obstacle::NoPermutation => steps(flat, Strategy::Pi).iter().all(|step| step.at != at),
        Obstacle::StillOccurs(cut) => cut == at && occurrences(cut).count() > 0,
        Obstacle::UnfoldsFirst => next.rule == Rule::Unfold,
        Obstacle::InnerFirst => flat.contains(at, next.at),
        Obstacle::OuterFirst => flat.contains(next.at, at),
        Obstacle::AnotherFirst => next.at != at,
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn every_reason_against_a_redex_is_true(term in prop_oneof![any_term(), restricted_term()]) {
        let flat = Flat::readable(&term);
        for strategy in Strategy::ALL {
            let allowed = steps(&flat, strategy);
            let Some(&next) = allowed.first() else { continue };
            let cuts = flat.positions().filter(|&at| flat.kind(at).is_cut());
            let places = offered_steps(&flat, strategy, false).into_iter().map(|step| step.at).chain(cuts);
            for at in places.filter(|&at| allowed.iter().all(|step| step.at != at)) {
                let obstacle = Obstacle::at(&flat, strategy, at);
                assert!(is_true(obstacle, &flat, strategy, at, next), "{obstacle:?} at {at:?} of {term} under {strategy}");
            }
        }
    }

    #[test]
    fn every_reason_against_an_mfe_is_true(value in value()) {
        for rule in [Rule::Spl, Rule::SkeletalSpl] {
            let skeleton = Skeleton::new(Flat::readable(&value), Theta::default(), rule);
            let flat = &skeleton.term;
            let is_free = |at: Position| flat.term(at).reach() == 0;
            for at in flat.below(Position::ROOT.left()) {
                let has_free = |occurrence| flat.contains(at, occurrence) && flat.binder(occurrence).is_some_and(|lambda| lambda < at);
                let is_in_mfe = |at| skeleton.mfe(at).is_some();
                let is_true = match skeleton.why_no_mfe(at) {
                    None => is_free(at) && !flat.ancestry(at).skip(1).any(|above| above != Position::ROOT && is_free(above)),
                    Some(NoMfe::NotMaximal) => is_free(at) && flat.ancestry(at).skip(1).any(|above| above != Position::ROOT && is_free(above)),
                    Some(NoMfe::BoundInMfe(occurrence)) => has_free(occurrence) && flat.binder(occurrence).is_some_and(is_in_mfe),
                    Some(NoMfe::InSkeleton(occurrence)) => has_free(occurrence) && !is_in_mfe(at),
                    Some(NoMfe::BareVariable) => rule == Rule::SkeletalSpl && flat.kind(at) == Kind::Var && is_free(at),
                };
                assert!(is_true, "{:?} at {at:?} of {value}", skeleton.why_no_mfe(at));
            }
        }
    }
}

#[test]
fn a_wrong_pick_gets_the_strategys_own_reason() {
    for (text, strategy, at, reason) in [
        ("I (λy.I y)", Strategy::Flneed, 4, "in an argument"),
        ("(λy.I y) w", Strategy::Need, 2, "under λy"),
        ("(I w x)[x/I I]", Strategy::Flneed, 0, "x is not needed yet"),
        ("x[x/I I]", Strategy::Flneed, 0, "its argument is no value"),
        ("x[x/I I]", Strategy::Name, 2, "copies an argument before"),
        ("I (I w)", Strategy::Normal, 3, "inside another redex"),
        ("I (I w)", Strategy::Applicative, 0, "has a redex inside"),
        ("x[x//λy.λw.z[z/w]]", Strategy::R, 0, "has w free, so it cannot move out of λw"),
        ("(x (I a))[x/y z]", Strategy::StrongNeed, 0, "x is frozen"),
        ("x[x/(λy.z)[z/I I]]", Strategy::Flneed, 2, "z is not needed yet"),
        ("x[x/(λy.z)[z/I I]]", Strategy::Flneed, 5, "in the cut of z"),
    ] {
        let given = why_not(&flat(text), strategy, Position(at));
        assert!(given.contains(reason), "{text}: {given}");
    }
    let skeleton = Skeleton::new(flat("λy.y (λa.a b)"), Theta::default(), Rule::Spl);
    assert_eq!(skeleton.why_no_mfe(Position(4)), Some(NoMfe::BoundInMfe(Position(5))));
}
