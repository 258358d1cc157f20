use proptest::prelude::{prop_assert, prop_assert_eq, prop_oneof, proptest};

use super::derivation::{Type, TypingRule};
use super::*;
use crate::rewrite::{Rule, Strategy};
use crate::term::{Flat, Term};
use crate::testing::{any_term, flat, pure_term, restricted_term, seeded, term};

fn derive(flat: &Flat) -> Option<Derivation> {
    if let Typing::Derived(derivation) = infer(flat, 5_000) { Some(derivation) } else { None }
}

fn measure(term: &Term) -> Option<Measure> {
    let flat = Flat::of(term);
    derive(&flat).map(|derivation| derivation.measure(&flat))
}

#[test]
fn measures_are_the_papers() {
    for (text, expected) in [
        ("(I (x1 I))[x1/λy.I y]", [7, 10, 4]),
        ("x2[x2/x1 I][x1/λy.I y]", [5, 13, 4]),
        ("x2[x2/x1 I][x1//λy.z y][z/I]", [5, 11, 5]),
        // The paper's (1,2,3) and (1,1,4) belong to derivations that also type z.
        ("x[x/y z]", [1, 2, 2]),
        ("(x1 x2)[x1/y][x2/z]", [1, 1, 2]),
    ] {
        assert_eq!(measure(&term(text)), Some(Measure(expected)), "{text}");
    }
}

#[test]
fn a_permutation_can_lower_the_measure() {
    let [before, after] =
        ["x[z/u[y/x]][x/λa.a]", "x[z/u][y/x][x/λa.a]"].map(|text| measure(&term(text)).unwrap());
    assert!(after < before);
}

#[test]
fn judgements_print_as_in_the_paper() {
    let flat = flat("(x y1)[x/z y2]");
    let derivation = derive(&flat).unwrap();
    assert_eq!(derivation.environment(&flat, &[0], 80).to_string(), "z:[[] → [] → α] ⊢");
    assert_eq!(derivation.environment(&flat, &[1], 80).to_string(), "x:[[] → α] ⊢");
    assert_eq!(derivation.type_text(0, 80), "α");
}

#[test]
fn divergence_is_proved_only_by_a_cycle() {
    assert!(matches!(infer(&flat("Ω"), 1000), Typing::Cycle(1)));
    assert!(matches!(infer(&flat("(λx.x x x) (λx.x x x)"), 1000), Typing::OutOfFuel(1000)));
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn the_checker_accepts_inference_and_rejects_corruption(t in any_term(), victim in 0..10_000usize) {
        let flat = Flat::of(&t);
        let Some(derivation) = derive(&flat) else { return Ok(()) };
        prop_assert_eq!(check(&flat, &derivation), Ok(()));
        let victim = victim % derivation.inferences.len();
        let corruptions: [fn(&mut Derivation, usize); 4] = [
            |d, at| d.inferences[at].subject.0 += 1,
            |d, at| d.inferences[at].end += 1,
            |d, at| d.inferences[at].rule = if d.inferences[at].rule == TypingRule::Ax { TypingRule::Ans } else { TypingRule::Ax },
            |d, at| d.inferences[at].sigma = d.types.intern(Type::Arrow(vec![d.inferences[at].sigma], d.inferences[at].sigma)),
        ];
        // A lone axiom is right at any type.
        for corrupt in &corruptions[..if t.size() == 1 { 3 } else { 4 }] {
            let mut corrupted = derivation.clone();
            corrupt(&mut corrupted, victim);
            prop_assert!(check(&flat, &corrupted).is_err());
        }
    }

    #[test]
    fn d_falls_with_flneed_and_db_and_never_rises_with_sub_or_pi(t in restricted_term(), steps in 0..8u64) {
        let t = t.run(Strategy::Flneed, steps).term().clone();
        let Some(before) = measure(&t) else { return Ok(()) };
        for strategy in [Strategy::Flneed, Strategy::Name, Strategy::Sub, Strategy::Pi] {
            for step in t.steps(strategy) {
                // A reduct keeps its type, though its derivation may have more axioms and cuts.
                let reduct = Flat::of(&t.apply(step).unwrap());
                let Typing::Derived(derivation) = infer(&reduct, 1_000_000) else {
                    panic!("{} has no type after {}", t, step.rule())
                };
                let after = derivation.measure(&reduct);
                let strict = strategy == Strategy::Flneed || step.rule() == Rule::DB;
                prop_assert!(after < before || (after == before && !strict), "{} {}", step.rule(), t);
            }
        }
    }

    #[test]
    fn the_abs_rules_are_the_db_steps_of_name(t in prop_oneof![pure_term(), restricted_term(), any_term()]) {
        let flat = Flat::of(&t);
        let Typing::Derived(derivation) = infer(&flat, 2_000) else { return Ok(()) };
        prop_assert_eq!(derivation.db_steps(), t.run(Strategy::Whr, u64::MAX).count(Rule::Beta));
        if t.is_in_u() {
            prop_assert_eq!(derivation.db_steps(), t.run(Strategy::Name, u64::MAX).count(Rule::DB));
        }
    }

    #[test]
    fn d_counts_weak_head_steps(t in pure_term()) {
        let Some(measure) = measure(&t) else { return Ok(()) };
        let steps = t.run(Strategy::Whr, u64::MAX).steps();
        prop_assert!(2 * steps <= measure.0[0]);
        prop_assert!(t.has_free() || measure.0[0] == 2 * steps + 1);
    }
}
