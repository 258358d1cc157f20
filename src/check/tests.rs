//! The search that marks homework: it accepts what is right, and only that.

use proptest::collection::vec;
use proptest::prelude::{any, proptest};
use proptest::sample::select;

use super::path::Path;
use super::relation::Relation;
use super::search::Search;
use crate::budget::Budget;
use crate::machine::Control;
use crate::rewrite::{Move, Rule, RuleGroup, Strategy, first_step};
use crate::syntax::Times;
use crate::term::{Flat, Term};
use crate::testing::{any_term, pure_term, seeded};

const MAX_SIZE: u32 = 150;

fn relations() -> Vec<Relation> {
    let others = [Relation::Any, Relation::Rule(Rule::Beta), Relation::Rule(Rule::DB)];
    Strategy::ALL.into_iter().map(Relation::Strategy).chain(others).collect()
}

/// Where the steps of `relation` that the `choices` pick lead from `start`, and how many they are.
fn walk(start: &Term, relation: Relation, choices: &[usize]) -> (Term, u64) {
    let (mut term, mut count) = (start.clone(), 0);
    for choice in choices {
        let flat = Flat::of(&term);
        let steps = relation.steps(&flat);
        let step = steps.get(choice % steps.len().max(1));
        let Some(next) = step.and_then(|step| step.take(&flat, MAX_SIZE).ok()) else { break };
        (term, count) = (next, count + 1);
    }
    (term, count)
}

/// Where `moves` lead from `start`, by the rules alone. Each must be a step of `relation`, or a permutation for an `abs`.
fn replayed(start: &Term, relation: Relation, moves: &[Move]) -> Term {
    let relation = if relation == Relation::Any { Relation::Every } else { relation };
    let mut term = start.clone();
    for &taken in moves {
        for _ in 0..taken.count() {
            let flat = Flat::of(&term);
            let step = match taken {
                Move::Step(step) => step,
                Move::Run { strategy, .. } => first_step(&flat, strategy).unwrap(),
            };
            let is_allowed = relation.steps(&flat).contains(&step);
            assert!(
                is_allowed || step.rule.group() == RuleGroup::Permutation,
                "{step:?} on {term}"
            );
            term = step.take(&flat, u32::MAX).unwrap();
        }
    }
    term
}

/// What the search says of the arrow, once any steps that it gives have been seen to lead to `to`.
fn verdict(from: &Term, to: &Term, relation: Relation, times: Times) -> Path {
    let (budget, control) = (&Budget::default(), &Control::default());
    let search = Search { from, to, up_to_cuts: false, fuel: 20_000, budget, control };
    let path = search.find(&Flat::of(from), relation, times);
    if let Path::Found(moves) = &path {
        assert_eq!(replayed(from, relation, moves), *to, "{relation:?} {times:?} from {from}");
    }
    path
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_random_walk_is_accepted(
        starts in (any_term(), pure_term()),
        relation in select(relations()),
        choices in vec(any::<usize>(), 0..5),
    ) {
        for from in [starts.0, starts.1] {
            let (to, count) = walk(&from, relation, &choices);
            let counted = match count {
                0 => Times::Zero,
                1 => Times::One,
                _ => Times::Exactly(count),
            };
            for times in [counted, Times::Any] {
                // A longer walk may be beyond this little fuel, but it is never called wrong.
                match verdict(&from, &to, relation, times) {
                    Path::Found(_) => {}
                    Path::OutOfFuel if count > 1 => {}
                    _ => panic!("{relation:?} {times:?} is refused from {from} to {to}"),
                }
            }
        }
    }

    #[test]
    fn what_is_accepted_is_reachable(
        from in any_term(),
        [walked, claimed] in [select(relations()), select(relations())],
        choices in vec(any::<usize>(), 1..5),
        count in 2..5u64,
    ) {
        let (to, _) = walk(&from, walked, &choices);
        for times in [Times::One, Times::Exactly(count), Times::AtLeastOne, Times::Any] {
            if let Path::Found(moves) = verdict(&from, &to, claimed, times) {
                assert!(times == Times::Any || Move::total(&moves) > 0);
            }
        }
    }
}
