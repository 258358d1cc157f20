//! The paper's examples and theorems.

use std::cmp::Ordering;

use proptest::prelude::{prop_assert, prop_assert_eq, prop_oneof, proptest};

use super::*;
use crate::measure::{Cl, Levels, Need, need, outside_u};
use crate::syntax::Printer;
use crate::term::{Name, Position, Variable};
use crate::testing::{any_term, flat, pure_term, restricted_term, seeded, term, value};
use crate::text::joined;

/// Checks that each term follows from the one before by the rule given, under `strategy`.
#[track_caller]
fn reduces(strategy: Strategy, start: &str, sequence: &[(&str, &str)]) -> Term {
    sequence.iter().fold(term(start), |from, &(rule, to)| {
        let steps = from.steps(strategy).into_iter().filter(|step| step.rule.name() == rule);
        let results: Vec<Term> = steps.map(|step| from.apply(step).unwrap()).collect();
        results
            .iter()
            .find(|&result| *result == term(to))
            .unwrap_or_else(|| panic!("{rule} gives {results:?}, not {to}"))
            .clone()
    })
}

fn successors(term: &Term, strategy: Strategy) -> Vec<Term> {
    term.steps(strategy).into_iter().map(|step| term.apply(step).unwrap()).collect()
}

fn cl(term: &Term) -> Cl {
    let flat = Flat::of(term);
    Cl::of(&flat, &Levels::of(&flat))
}

fn level(term: &Term, name: Name) -> u32 {
    Levels::of(&Flat::of(term)).level(Variable::Free(name))
}

fn unfolding(term: &Term) -> Term {
    Flat::of(term).unfold(u32::MAX).unwrap()
}

fn in_u(term: &Term) -> bool {
    outside_u(&Flat::of(term)).is_none()
}

#[test]
fn permutations_push_cuts_out() {
    reduces(
        Strategy::Pi,
        "x[x/w[z1//I] (λy.y[z2/z3])]",
        &[
            ("pi-abs", "x[x/w[z1//I] (λy.y)[z2/z3]]"),
            ("pi-right", "x[x/(w[z1//I] (λy.y))[z2/z3]]"),
            ("pi-cut", "x[x/w[z1//I] (λy.y)][z2/z3]"),
            ("pi-left", "x[x/(w (λy.y))[z1//I]][z2/z3]"),
            ("pi-cut", "x[x/w (λy.y)][z1//I][z2/z3]"),
        ],
    );
}

#[test]
fn applications_and_variables_replicate() {
    let end = reduces(
        Strategy::R,
        "(λx.x x) (y z)",
        &[("dB", "(x x)[x/y z]"), ("app", "(x1 x2 (x1 x2))[x1/y][x2/z]")],
    );
    assert_eq!(end.to_string(), "(x1 x2 (x1 x2))[x1/y][x2/z]");
    reduces(Strategy::R, &end.to_string(), &[("var", "(y x2 (y x2))[x2/z]"), ("var", "y z (y z)")]);
}

#[test]
fn abstractions_replicate() {
    reduces(
        Strategy::R,
        "(λx.x x) (λy.w w y)",
        &[
            ("dB", "(x x)[x/λy.w w y]"),
            ("dist", "(x x)[x//λy.z[z/w w y]]"),
            ("app", "(x x)[x//λy.(z1 z2)[z1/w w][z2/y]]"),
            ("var", "(x x)[x//λy.(z1 y)[z1/w w]]"),
            ("app", "(x x)[x//λy.(z3 z2 y)[z3/w][z2/w]]"),
            ("abs", "((λy.z3 z2 y) (λy.z3 z2 y))[z3/w][z2/w]"),
            ("var", "((λy.w z2 y) (λy.w z2 y))[z2/w]"),
            ("var", "(λy.w w y) (λy.w w y)"),
        ],
    );
}

#[test]
fn rules_work_at_a_distance() {
    reduces(
        Strategy::R,
        "(λx.x)[z4/z5] (w[z1//I] (λy.y[z2/z3]))",
        &[
            ("dB", "x[x/w[z1//I] (λy.y[z2/z3])][z4/z5]"),
            ("app", "(x1 x2)[x1/w[z1//I]][x2/λy.y[z2/z3]][z4/z5]"),
            ("var", "(w x2)[z1//I][x2/λy.y[z2/z3]][z4/z5]"),
            ("dist", "(w x2)[z1//I][x2//λy.x[x/y[z2/z3]]][z4/z5]"),
            ("var", "(w x2)[z1//I][x2//λy.y[z2/z3]][z4/z5]"),
            ("abs", "(w (λy.y))[z1//I][z2/z3][z4/z5]"),
        ],
    );
}

#[test]
fn levels_are_the_papers() {
    for (text, name, expected) in [
        ("x[x/z[y/w]][w/w']", "z", 1),
        ("x[x/z[y/w]][w/w']", "w'", 3),
        ("x[x/z[y/w]][w/w']", "y", 0),
        ("x[x/z][y/w][w/w']", "w'", 2),
        ("(x x)[x/y[y/z]]", "z", 2),
        ("(x x)[x/y][y/z]", "z", 2),
        ("(y y)[y/z]", "z", 1),
    ] {
        assert_eq!(level(&term(text), Name::new(name)), expected, "{name} in {text}");
    }
    let flat = flat("x[x/z[y/w]][w/w']");
    let levels = Levels::of(&flat);
    let chain = levels.chain(&flat, Variable::Free(Name::new("w'"))).map(|cut| flat.name(cut));
    assert_eq!(joined(chain, " "), "w y x");
}

#[test]
fn cl_falls_as_in_the_paper() {
    let sequence = [
        ("", "(y y)[y/(λz.x) w]", "a(1,4)"),
        ("app", "(y1 y2 (y1 y2))[y1/λz.x][y2/w]", "a(1,2) a(1,1)"),
        ("var", "(y1 w (y1 w))[y1/λz.x]", "a(1,2)"),
        ("dist", "(y1 w (y1 w))[y1//λz.x'[x'/x]]", "a(1,1) b(0)"),
        ("abs", "((λz.x') w ((λz.x') w))[x'/x]", "a(1,1)"),
        ("var", "(λz.x) w ((λz.x) w)", ""),
    ];
    reduces(Strategy::Sub, sequence[0].1, &sequence.map(|(rule, text, _)| (rule, text))[1..]);
    for (_, text, measure) in sequence {
        assert_eq!(joined(cl(&term(text)).objects(), " "), measure);
    }
}

#[test]
fn restricted_terms_are_the_papers() {
    assert!(in_u(&term("w[w//λx.(y z)[y/I][z/I]]")));
    assert!(in_u(&term("(y z)[y//I]")));
    assert!(!in_u(&term("(y z)[y//λx.(y y)[y/I]]")));
    assert!(!in_u(&term("w[w//λa.x[x/y z][y/I]]")));
    assert!(!in_u(&reduces(
        Strategy::R,
        "(y z)[y//λx.(λy.y y) I]",
        &[("dB", "(y z)[y//λx.(y y)[y/I]]")]
    )));
}

#[test]
fn call_by_name_ends_in_the_identity() {
    let start = "(λx1.I (x1 I)) (λy.I I y)";
    let middle = reduces(
        Strategy::Name,
        start,
        &[
            ("dB", "(I (x1 I))[x1/λy.I I y]"),
            ("dist", "(I (x1 I))[x1//λy.z[z/I I y]]"),
            ("app", "(I (x1 I))[x1//λy.(z1 z2)[z1/I I][z2/y]]"),
            ("var", "(I (x1 I))[x1//λy.(z1 y)[z1/I I]]"),
            ("abs", "(I ((λy.z1 y) I))[z1/I I]"),
            ("dB", "x2[x2/(λy.z1 y) I][z1/I I]"),
        ],
    );
    // The paper prints `λy.(I I) y` as the end.
    assert_eq!(*middle.run(Strategy::Name, 100).term(), term("I"));
    let run = term(start).run(Strategy::Name, 100);
    assert_eq!((run.steps(), run.count(Rule::DB)), (40, 5));
}

#[test]
fn fully_lazy_call_by_need_gives_the_papers_terms_and_names() {
    let tail = "[x//λy.y z1][z1/I]";
    let sequence = [
        ("dB", "(I (I x))[x/λy.y I]".to_owned()),
        ("dB", "x1[x1/I x][x/λy.y I]".to_owned()),
        ("dB", "x1[x1/x2[x2/x]][x/λy.y I]".to_owned()),
        ("spl", format!("x1[x1/x2[x2/x]]{tail}")),
        ("ls", format!("x1[x1/x2[x2/λy.y z1]]{tail}")),
        ("spl", format!("x1[x1/x2[x2//λy.y z2][z2/z1]]{tail}")),
        ("ls", format!("x1[x1/(λy.y z2)[x2//λy.y z2][z2/z1]]{tail}")),
        ("spl", format!("x1[x1//λy.y z3][z3/z2][x2//λy.y z2][z2/z1]{tail}")),
        ("ls", format!("(λy.y z3)[x1//λy.y z3][z3/z2][x2//λy.y z2][z2/z1]{tail}")),
    ];
    let sequence: Vec<_> = sequence.iter().map(|(rule, text)| (*rule, text.as_str())).collect();
    let end = reduces(Strategy::Flneed, "(λx.I (I x)) (λy.y I)", &sequence);
    assert_eq!(end.to_string(), sequence[8].1.replace('I', "λx.x"));
    assert_eq!(NextStep::of(&Flat::of(&end), Strategy::Flneed), NextStep::Normal);
}

#[test]
fn the_introductions_redex_stays_shared() {
    reduces(
        Strategy::Flneed,
        "(λx.x x) (λz.z (I I))",
        &[
            ("dB", "(x x)[x/λz.z (I I)]"),
            ("spl", "(x x)[x//λz.z y][y/I I]"),
            ("ls", "((λz.z y) x)[x//λz.z y][y/I I]"),
        ],
    );
}

#[test]
fn needed_variables_are_free() {
    let needed = |text| {
        let flat = flat(text);
        if let Need::Free(at) = need(&flat) { flat.name(at).to_string() } else { String::new() }
    };
    assert_eq!([needed("x[y//I] I"), needed("(x y1)[x/z y2]"), needed("x[x//I]")], ["x", "z", ""]);
}

fn splitting(text: &str, theta: &str, strategy: Strategy) -> Splitting {
    let flat = flat(text);
    let theta = Theta::named(&flat, theta.split_whitespace().map(Name::new));
    Splitting::new(flat, theta, strategy).unwrap()
}

fn last_term(splitting: &Splitting) -> Term {
    splitting.small_steps().last().unwrap().flat.root().clone()
}

#[test]
fn skeletons_are_the_papers() {
    for (text, theta, strategy, holes) in [
        ("λy.I y I (λz.z y w)", "y", Strategy::Flneed, "λy.◇ y ◇ (λz.z y ◇)"),
        ("I y I (λz.z y w)", "y", Strategy::Flneed, "◇ y ◇ (λz.z y ◇)"),
        ("I y I (λz.z y w)", "y", Strategy::Skeletal, "◇ y ◇ (λz.z y w)"),
        ("λz.y t z", "y", Strategy::Flneed, "λz.y ◇ z"),
        ("λz.y t z", "q", Strategy::Flneed, "◇"),
    ] {
        let skeleton = splitting(text, theta, strategy).skeleton;
        assert_eq!(skeleton.printer(Position::ROOT).text(), holes);
    }
    let skeleton = splitting("λy.I y I (λz.z y w)", "y", Strategy::Flneed).skeleton;
    assert_eq!(
        skeleton.mfes.iter().map(|&at| skeleton.term.extract(at)).collect::<Vec<_>>(),
        ["I", "I", "w"].map(term)
    );
    assert_eq!(
        splitting("λz.y t z", "y", Strategy::Flneed).skeleton.big_step(),
        term("(λz.y x z)[x/t]")
    );
}

#[test]
fn small_steps_are_the_papers_from_a_value_and_from_a_term_of_t() {
    let expected = [
        ("λy.x[x/λz.y t z]", "dist y"),
        ("λy.x[x//λz.w[w/y t z]]", "app z"),
        ("λy.x[x//λz.(w1 w2)[w1/y t][w2/z]]", "var z"),
        ("λy.x[x//λz.(w1 z)[w1/y t]]", "abs y"),
        ("λy.(λz.w1 z)[w1/y t]", "app y"),
        ("λy.(λz.x1 x2 z)[x1/y][x2/t]", "var y"),
        ("λy.(λz.y x2 z)[x2/t]", ""),
    ]
    .map(|(text, step)| (term(text), step.to_owned()));
    for (start, skipped) in
        [("λy.λz.y t z", 0), ("λy.x[x/λz.y t z]", 0), ("λy.x[x//λz.(w1 z)[w1/y t]]", 3)]
    {
        let splitting = splitting(start, "y", Strategy::Flneed);
        let shown = |Stage { flat, next }| {
            let step = next.map(|next| format!("{} {}", next.step.rule, next.focus()));
            (flat.root().clone(), step.unwrap_or_default())
        };
        assert_eq!(splitting.small_steps().map(shown).collect::<Vec<_>>(), expected[skipped..]);
        assert_eq!(splitting.compare(&last_term(&splitting)), Agreement::Same);
    }
    let shared = splitting("λy.(a b)[a/w][b/v]", "y", Strategy::Flneed);
    assert_eq!(shared.compare(&last_term(&shared)), Agreement::SharedAlready);
}

#[test]
fn what_the_help_says_of_cl_and_of_unused_cuts_holds() {
    assert_eq!(*term("x[y/λa.a a]").run(Strategy::Sub, 100).term(), term("x"));
    let before = term("y[y/x x][x//λa.a]");
    assert_eq!(before.steps(Strategy::Flneed)[0].rule, Rule::Ls);
    assert_eq!(
        cl(&successors(&before, Strategy::Flneed)[0]).compare(&cl(&before)),
        Ordering::Greater
    );
}

#[test]
fn abs_finds_one_order_among_millions() {
    let (uses, cuts): (Vec<_>, Vec<_>) =
        (0..11).map(|n| (format!("a{n}"), format!("[a{n}/w]"))).unzip();
    let body = joined(uses.iter().zip(&cuts).map(|(x, cut)| format!("{x}{cut}")), " ");
    let (from, order) = (flat(&format!("x[x//λy.{body}]")), [3, 9, 0, 10, 5, 1, 7, 2, 8, 4, 6]);
    let target = term(&format!("(λy.{}){}", uses.join(" "), joined(order.map(|n| &cuts[n]), "")));
    let abs = Step::new(Rule::Abs, Position::ROOT);
    let steps = abs_towards(&from, abs, &target, u32::MAX, &mut 1_000_000).ok().flatten().unwrap();
    assert_eq!(
        steps.into_iter().fold(from.root().clone(), |t, step| t.apply(step).unwrap()),
        target
    );
}

#[test]
fn each_beta_strategy_picks_its_own_redex() {
    let first = |strategy, text| successors(&term(text), strategy);
    let text = "(λx.I a) (I (λy.I b))";
    assert_eq!(first(Strategy::Whr, text), [term("I a")]);
    assert_eq!(first(Strategy::Applicative, text), [term("(λx.a) (I (λy.I b))")]);
    assert_eq!(first(Strategy::Value, text), [term("(λx.I a) (λy.I b)")]);
    assert_eq!(first(Strategy::Normal, "λx.x (I a) (I b)"), [term("λx.x a (I b)")]);
    assert_eq!(first(Strategy::Value, "x (I a)"), [term("x a")]);
    assert_eq!(first(Strategy::Value, "I (x a)"), []);
    assert_eq!(first(Strategy::Whr, "(x x)[x/I a]"), [term("I a (I a)")]);
}

#[test]
fn having_no_step_is_explained() {
    let why =
        |text| NextStep::of(&flat(text), Strategy::Flneed).explain(&flat(text), Strategy::Flneed);
    assert_eq!(why("w y"), "The free variable w is needed, and nothing gives it a value.");
    assert_eq!(
        why("λx.y[y/x]"),
        "λx.y[y/x] is outside U: it has a cut under a λ. To go on, fire var on [y/x]."
    );
    assert_eq!(
        why("x[x//λy.z[z/w]]"),
        "x is needed, but [x//λy.z[z/w]] holds no value yet. To go on, fire abs on [x//λy.z[z/w]]."
    );
    let blocked = blocked_distributor(&flat("x[x//λy.λv.z[z/w v]]")).unwrap();
    assert_eq!(blocked, "abs on x is blocked by [z/w v] until v is copied out of it.");
}

#[test]
fn a_step_of_another_term_is_refused() {
    let step = term("w (I a)").steps(Strategy::R)[0];
    assert_eq!(term("w").apply(step), Err(StepError::NotEnabled));
    assert_eq!(term("w (w a)").apply(step), Err(StepError::NotEnabled));
}

#[test]
fn garbage_includes_cuts_that_only_garbage_refers_to() {
    let flat = flat("x[a/b][b/w][x/y][y/w]");
    let garbage = flat.garbage();
    assert_eq!(flat.printer().hiding(Some(&garbage)).text(), "x[x/y][y/w]");
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn sub_lowers_cl_and_pi_never_raises_it(t in any_term()) {
        for u in successors(&t, Strategy::Sub) {
            prop_assert_eq!(cl(&u).compare(&cl(&t)), Ordering::Less, "{}", u);
        }
        for u in successors(&t, Strategy::Pi) {
            prop_assert!(cl(&u).compare(&cl(&t)).is_le(), "{}", u);
        }
    }

    #[test]
    fn sub_and_pi_keep_the_unfolding_and_raise_no_level(t in any_term()) {
        for u in [Strategy::Sub, Strategy::Pi].into_iter().flat_map(|strategy| successors(&t, strategy)) {
            prop_assert_eq!(unfolding(&u), unfolding(&t));
            for name in Flat::of(&u).free_names() {
                prop_assert!(level(&u, name) <= level(&t, name));
            }
        }
    }

    #[test]
    fn sub_normal_forms_are_the_pure_terms(t in any_term()) {
        prop_assert_eq!(t.steps(Strategy::Sub).is_empty(), t.is_pure());
        prop_assert_eq!(t.run(Strategy::Sub, u64::MAX).term().clone(), unfolding(&t));
    }

    #[test]
    fn a_level_is_the_number_of_substitutions_in_its_chain(t in any_term()) {
        let flat = Flat::of(&t);
        let levels = Levels::of(&flat);
        for variable in flat.positions().filter_map(|at| flat.variable(at)) {
            let substitutions = levels.chain(&flat, variable).filter(|&cut| flat.kind(cut) == crate::term::Kind::Sub);
            prop_assert_eq!(substitutions.count() as u32, levels.level(variable));
        }
    }

    #[test]
    fn name_has_the_diamond_property(t in restricted_term()) {
        let next = successors(&t, Strategy::Name);
        for (u, s) in next.iter().flat_map(|u| next.iter().map(move |s| (u, s))).filter(|(u, s)| u != s) {
            let from_s = successors(s, Strategy::Name);
            prop_assert!(successors(u, Strategy::Name).iter().any(|joined| from_s.contains(joined)));
        }
    }

    #[test]
    fn the_restricted_strategies_stay_in_u(t in restricted_term(), steps in 0..10u64) {
        for strategy in Strategy::ALL.into_iter().filter(|strategy| strategy.is_restricted()) {
            let reached = t.run(strategy, steps).term().clone();
            prop_assert!(in_u(&reached) && successors(&reached, strategy).iter().all(in_u));
        }
    }

    #[test]
    fn small_and_big_steps_agree_and_lose_nothing(p in prop_oneof![value(), pure_term()], members in 0..16usize) {
        let flat = Flat::readable(&p);
        let own = (p.kind() == crate::term::Kind::Abs).then(|| flat.name(Position::ROOT));
        let names = own.into_iter().chain(flat.free_names()).enumerate();
        let theta = Theta::named(&flat, names.filter(|(index, _)| members >> index & 1 == 1).map(|(_, x)| x));
        for strategy in [Strategy::Flneed, Strategy::Skeletal] {
            let splitting = Splitting::new(Flat::readable(&p), theta.clone(), strategy).unwrap();
            let skeleton = &splitting.skeleton;
            prop_assert_eq!(last_term(&splitting), skeleton.big_step());
            prop_assert_eq!(&unfolding(&skeleton.big_step()), &p);
            let plugged = skeleton.mfes.iter().fold(skeleton.printer(Position::ROOT).text(), |text, &mfe| {
                text.replacen('◇', &format!("( {} )", Printer::new(&skeleton.term, mfe).text()), 1)
            });
            prop_assert_eq!(&term(&plugged), &p);
        }
    }

    #[test]
    fn abs_can_be_steered_to_every_order(body in any_term(), around in pure_term()) {
        let from = flat(&format!("(q ({around}) q)[q//λv.{body}]"));
        let abs = Step::new(Rule::Abs, Position::ROOT);
        let orders = abs.is_enabled(&from).then(|| abs_in_every_order(&from, abs, u32::MAX, &mut 30_000).ok());
        for (_, target) in orders.flatten().into_iter().flatten().step_by(3) {
            let steps = abs_towards(&from, abs, &target, u32::MAX, &mut 1_000_000).ok().flatten();
            let reached = steps.map(|steps| steps.into_iter().fold(from.root().clone(), |t, step| t.apply(step).unwrap()));
            prop_assert_eq!(reached, Some(target));
        }
    }

    #[test]
    fn sharing_never_costs_a_beta_step(t in pure_term()) {
        let whr = t.run(Strategy::Whr, 200);
        if whr.status() == crate::Status::Normal {
            let [flneed, skeletal, need, name] = [Strategy::Flneed, Strategy::Skeletal, Strategy::Need, Strategy::Name]
                .map(|strategy| t.run(strategy, u64::MAX).count(Rule::DB));
            prop_assert!(flneed == skeletal && skeletal <= need && need <= name && name == whr.steps());
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_step_but_db_beta_and_eta_keeps_the_unfolding(start in any_term()) {
        let flat = Flat::of(&start);
        for step in super::every_step(&flat, |rule| ![Rule::DB, Rule::Beta, Rule::Eta].contains(&rule)) {
            assert_eq!(Flat::of(&start.apply(step).unwrap()).unfold(u32::MAX), flat.unfold(u32::MAX));
        }
    }

    #[test]
    fn lsc_and_full_reach_the_normal_form_in_the_db_steps_of_normal(t in pure_term()) {
        let normal = t.run(Strategy::Normal, 60);
        for strategy in [Strategy::Lsc, Strategy::Full].into_iter().filter(|_| normal.status() == crate::Status::Normal) {
            let run = t.run(strategy, u64::MAX);
            assert_eq!((run.term(), run.count(Rule::DB)), (normal.term(), normal.steps()), "{strategy} on {t}");
        }
    }

    #[test]
    fn the_table_of_facts_is_true(start in any_term()) {
        let flat = Flat::of(&start);
        for strategy in Strategy::ALL {
            let all = start.steps(strategy);
            assert!(all.len() <= 1 || !strategy.is_deterministic(), "{strategy} on {start}");
            for step in all.into_iter().filter(|_| strategy.facts().keeps_unfolding) {
                assert_eq!(Flat::of(&start.apply(step).unwrap()).unfold(u32::MAX), flat.unfold(u32::MAX));
            }
        }
    }
}
