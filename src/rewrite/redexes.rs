//! Where each rule applies, and which of those places a strategy allows.

use std::cell::LazyCell;

use rustc_hash::FxHashMap;

use super::{Calculus, Method, Order, Reach, Rule, RuleGroup, Scope, Sharing, Step, Strategy};
use crate::measure::{Need, Search, outside_u};
use crate::term::{Flat, Kind, Position};

/// The distributors on which `abs` cannot fire, each with an occurrence that is in the way: it is
/// in the argument of a cut to be lifted, and its λ is one that the cut would have to cross.
pub(super) fn blocked(flat: &Flat) -> FxHashMap<Position, Position> {
    let blocks = |at| {
        let lambda = flat.binder(at).filter(|&binder| flat.kind(binder) == Kind::Abs)?;
        let cut = flat.holder(lambda).filter(|&cut| flat.kind(cut) == Kind::Dist)?;
        (flat.holder(at) != Some(cut)).then_some((cut, at))
    };
    flat.positions().rev().filter_map(blocks).collect()
}

/// The rule of `R` that matches at `at`, leaving aside the side condition of `abs`.
pub(super) fn root_rule(flat: &Flat, at: Position) -> Option<Rule> {
    match flat.kind(at) {
        Kind::App if flat.kind(flat.core(at.left())) == Kind::Abs => Some(Rule::DB),
        Kind::Sub => Some(Rule::for_substituted(flat.kind(flat.core(flat.right(at))))),
        Kind::Dist => Some(Rule::Abs),
        _ => None,
    }
}

fn scoped(flat: &Flat, root: Scope) -> impl Iterator<Item = Step> {
    let blocked = LazyCell::new(|| blocked(flat));
    let mut pending = vec![(Position::ROOT, root)];
    std::iter::from_fn(move || {
        loop {
            let (at, scope) = pending.pop()?;
            let [left, right] = scope.children(flat.kind(at));
            pending.extend(right.map(|scope| (flat.right(at), scope)));
            pending.extend(left.map(|scope| (at.left(), scope)));
            let allowed = |&rule: &Rule| {
                let in_scope =
                    if rule == Rule::DB { scope.allows_db() } else { scope.allows_sub() };
                in_scope && !(rule == Rule::Abs && blocked.contains_key(&at))
            };
            if let Some(rule) = root_rule(flat, at).filter(allowed) {
                return Some(Step::new(rule, at));
            }
        }
    })
}

/// The permutations that apply at `at`.
fn permutations(flat: &Flat, at: Position) -> impl Iterator<Item = Step> + use<> {
    let is_cut = |at| flat.kind(at).is_cut();
    // `λy.t[x◁u]` with y not free in u.
    let escapes = |lambda: Position| {
        is_cut(lambda.left()) && flat.last_use(lambda).is_none_or(|y| y < flat.right(lambda.left()))
    };
    let distributed =
        || flat.parent(at).is_some_and(|cut| flat.kind(cut) == Kind::Dist && cut.left() != at);
    let rules = match flat.kind(at) {
        Kind::Var => [None, None],
        Kind::Abs => [(escapes(at) && !distributed()).then_some(Rule::PiAbs), None],
        Kind::App => [
            is_cut(at.left()).then_some(Rule::PiLeft),
            is_cut(flat.right(at)).then_some(Rule::PiRight),
        ],
        Kind::Sub => [is_cut(flat.right(at)).then_some(Rule::PiCut), None],
        Kind::Dist => [escapes(flat.right(at)).then_some(Rule::PiDist), None],
    };
    rules.into_iter().flatten().map(move |rule| Step::new(rule, at))
}

/// The step of a by-need strategy, for what its search has found.
fn by_need(flat: &Flat, sharing: Sharing, need: Need) -> Option<Step> {
    let (rule, at) = match need {
        Need::Answer | Need::Free(_) => return None,
        Need::Applied { application } => return Some(Step::new(Rule::DB, application)),
        Need::Substituted { cut, .. } => (sharing.first_use(), cut),
        Need::Distributed { cut, .. } => (sharing.later_use(), cut),
    };
    flat.is_pure(flat.core(flat.right(at)))
        .then_some(Step::new(rule, at).for_occurrence(need.occurrence()?))
}

/// The search of a by-need strategy.
pub(super) fn search(flat: &Flat, reach: Reach) -> Search {
    match reach {
        Reach::Weak => Search::weak(flat),
        Reach::Strong => Search::strong(flat),
    }
}

fn is_beta_redex(flat: &Flat, at: Position) -> bool {
    flat.kind(at) == Kind::App && flat.kind(at.left()) == Kind::Abs
}

/// The step of a strategy of the pure λ-calculus.
fn by_beta(flat: &Flat, order: Order) -> Option<Step> {
    if !flat.root().is_pure() {
        return Some(Step::new(Rule::Unfold, Position::ROOT));
    }
    let is_app = |at| flat.kind(at) == Kind::App;
    let has_redex = |at| flat.term(at).has_beta_redex();
    let mut at = Position::ROOT;
    while flat.kind(at) != Kind::Var {
        at = match order {
            Order::WeakHead | Order::Outermost | Order::Any if is_beta_redex(flat, at) => break,
            Order::WeakHead | Order::ByValue if !is_app(at) => break,
            Order::WeakHead => at.left(),
            Order::ByValue if is_app(at.left()) => at.left(),
            Order::ByValue if is_app(flat.right(at)) => flat.right(at),
            Order::Outermost | Order::Innermost if has_redex(at.left()) => at.left(),
            Order::Outermost | Order::Innermost if is_app(at) && has_redex(flat.right(at)) => {
                flat.right(at)
            }
            Order::ByValue | Order::Outermost | Order::Innermost | Order::Any => break,
        };
    }
    is_beta_redex(flat, at).then_some(Step::new(Rule::Beta, at))
}

/// Whether the node at `at` is `λx.t x`, with `x` not free in `t`.
fn is_eta_redex(flat: &Flat, at: Position) -> bool {
    flat.kind(at) == Kind::Abs
        && flat.kind(at.left()) == Kind::App
        && flat.uses(at) == 1
        && flat.last_use(at) == Some(flat.right(at.left()))
}

/// The step of `calculus` at `at`, in a term that is pure if the calculus needs that.
fn whole_step(flat: &Flat, calculus: Calculus, at: Position) -> Option<Step> {
    let is_cut = |at| flat.kind(at).is_cut();
    let rule = match calculus {
        Calculus::BetaEta if is_beta_redex(flat, at) => Rule::Beta,
        Calculus::BetaEta => is_eta_redex(flat, at).then_some(Rule::Eta)?,
        Calculus::Full if is_cut(at) => Rule::Subst,
        Calculus::Linear if is_cut(at) => (flat.uses(at) == 0).then_some(Rule::Gc)?,
        Calculus::Linear if flat.binder(at).is_some_and(is_cut) => Rule::Linear,
        Calculus::Linear | Calculus::Full => root_rule(flat, at)?,
    };
    Some(Step::new(rule, at))
}

fn allowed(flat: &Flat, strategy: Strategy) -> Box<dyn Iterator<Item = Step> + '_> {
    if strategy.is_restricted() && outside_u(flat).is_some() {
        return Box::new(std::iter::empty());
    }
    match strategy.method() {
        Method::Replication(scope) => Box::new(scoped(flat, scope)),
        Method::Permutations => Box::new(flat.positions().flat_map(|at| permutations(flat, at))),
        Method::ByNeed(sharing, reach) => {
            Box::new(by_need(flat, sharing, search(flat, reach).need).into_iter())
        }
        Method::Beta(Order::Any) if flat.root().is_pure() => Box::new(
            flat.positions()
                .filter(|&at| is_beta_redex(flat, at))
                .map(|at| Step::new(Rule::Beta, at)),
        ),
        Method::Beta(order) => Box::new(by_beta(flat, order).into_iter()),
        Method::Whole(Calculus::BetaEta) if !flat.root().is_pure() => allowed(flat, Strategy::Beta),
        Method::Whole(calculus) => {
            Box::new(flat.positions().filter_map(move |at| whole_step(flat, calculus, at)))
        }
    }
}

/// Every step that `strategy` allows, in pre-order.
pub(crate) fn steps(flat: &Flat, strategy: Strategy) -> Vec<Step> {
    allowed(flat, strategy).collect()
}

/// The step that a run of `strategy` takes.
pub(crate) fn first_step(flat: &Flat, strategy: Strategy) -> Option<Step> {
    allowed(flat, strategy).next()
}

/// Every step by one of the rules that pass `wanted`, whatever the strategy.
pub(crate) fn every_step(flat: &Flat, wanted: impl Fn(Rule) -> bool) -> Vec<Step> {
    let wants = |group| Rule::ALL.into_iter().any(|rule| rule.group() == group && wanted(rule));
    let mut all = Vec::new();
    if wants(RuleGroup::DistantBeta) || wants(RuleGroup::Sub) {
        all.extend(allowed(flat, Strategy::R));
    }
    // A weak strategy's step is its strong form's too.
    for strategy in Strategy::ALL.into_iter().filter(|strategy| strategy.is_strong()) {
        let is_own = |rule: Rule| rule.group() == RuleGroup::ByNeed && strategy.uses(rule);
        if Rule::ALL.into_iter().any(|rule| is_own(rule) && wanted(rule)) {
            let step = first_step(flat, strategy);
            all.extend(step.filter(|step| is_own(step.rule) && !all.contains(step)));
        }
    }
    if wants(RuleGroup::Permutation) {
        all.extend(allowed(flat, Strategy::Pi));
    }
    if wants(RuleGroup::Pure) {
        all.extend(allowed(flat, Strategy::Beta));
    }
    for rule in Rule::ALL.into_iter().filter(|&rule| wanted(rule)) {
        let steps = rule.other_relation().into_iter().flat_map(|relation| allowed(flat, relation));
        all.extend(steps.filter(|step| step.rule == rule));
    }
    all.retain(|step| wanted(step.rule));
    all
}

impl Step {
    /// This step as the term has it, if it has such a redex. Only one occurrence is ever needed, so a
    /// by-need step is found whether or not it names that one.
    pub(crate) fn found_in(self, flat: &Flat) -> Option<Step> {
        let Step { rule, at, .. } = self;
        if at.index() >= flat.len() {
            return None;
        }
        match rule.group() {
            RuleGroup::DistantBeta | RuleGroup::Sub => {
                let is_blocked = || rule == Rule::Abs && blocked(flat).contains_key(&at);
                (root_rule(flat, at) == Some(rule) && !is_blocked()).then_some(self)
            }
            RuleGroup::Permutation => permutations(flat, at).find(|&step| step == self),
            RuleGroup::Full => whole_step(flat, Calculus::Full, at).filter(|&step| step == self),
            RuleGroup::Linear => {
                whole_step(flat, Calculus::Linear, at).filter(|&step| step == self)
            }
            RuleGroup::ByNeed | RuleGroup::Pure | RuleGroup::Eta => {
                every_step(flat, |other| other == rule).into_iter().find(|step| step.at == at)
            }
        }
    }

    /// Whether the term has this redex.
    pub(crate) fn is_enabled(self, flat: &Flat) -> bool {
        self.found_in(flat).is_some()
    }
}
