//! Where each rule applies, and which of those places a strategy allows.

use std::cell::LazyCell;

use rustc_hash::FxHashMap;

use super::{Rule, Step, Strategy};
use crate::measure::{Need, need, outside_u};
use crate::term::{Flat, Kind, Position};

/// The rules that `R`, `sub` or `name` allows at a node, given the way from the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Every rule, here and below.
    R,
    /// All but `dB`, here and below.
    Sub,
    /// `name` at the root or left of an application.
    Head,
    /// `name` left of a cut, where only `dB` fires.
    HeadDb,
    /// `name` in the body of a distributor, where only `sub` fires.
    HeadSub,
    /// `name` at a distributor's own λ.
    Distributed,
}

impl Scope {
    /// The scope of the root.
    pub fn of(strategy: Strategy) -> Scope {
        match strategy {
            Strategy::Name => Scope::Head,
            Strategy::Sub => Scope::Sub,
            _ => Scope::R,
        }
    }

    /// Whether `dB` may fire here.
    pub fn allows_db(self) -> bool {
        matches!(self, Scope::R | Scope::Head | Scope::HeadDb)
    }

    /// Whether `app`, `dist`, `abs` and `var` may fire here.
    pub fn allows_sub(self) -> bool {
        matches!(self, Scope::R | Scope::Sub | Scope::Head | Scope::HeadSub)
    }

    /// The scopes of the children of a node, where any rule may fire in them.
    pub fn children(self, kind: Kind) -> [Option<Scope>; 2] {
        match (self, kind) {
            (_, Kind::Var) => [None, None],
            (Scope::R | Scope::Sub, _) => [Some(self), (kind != Kind::Abs).then_some(self)],
            (Scope::Distributed, _) => [Some(Scope::HeadSub), None],
            (_, Kind::Abs) => [None, None],
            (_, Kind::App) => [Some(self), None],
            (_, cut) => [
                self.allows_db().then_some(Scope::HeadDb),
                (self.allows_sub() && cut == Kind::Dist).then_some(Scope::Distributed),
            ],
        }
    }
}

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
            let allowed = |&rule: &Rule| match rule {
                Rule::DB => scope.allows_db(),
                Rule::Abs => scope.allows_sub() && !blocked.contains_key(&at),
                _ => scope.allows_sub(),
            };
            if let Some(rule) = root_rule(flat, at).filter(allowed) {
                return Some(Step { rule, at });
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
    rules.into_iter().flatten().map(move |rule| Step { rule, at })
}

/// The step of `flneed`, `skeletal` or `need`, on a term of U.
fn by_need(flat: &Flat, strategy: Strategy) -> Option<Step> {
    let (rule, at) = match (need(flat), strategy) {
        (Need::Answer | Need::Free(_), _) => return None,
        (Need::Applied { application }, _) => (Rule::DB, application),
        (Need::Distributed { cut, .. }, _) if !flat.term(flat.right(cut)).is_pure() => return None,
        (Need::Substituted { cut, .. } | Need::Distributed { cut, .. }, Strategy::Need) => {
            (Rule::Lsv, cut)
        }
        (Need::Substituted { cut, .. }, Strategy::Skeletal) => (Rule::SkeletalSpl, cut),
        (Need::Substituted { cut, .. }, _) => (Rule::Spl, cut),
        (Need::Distributed { cut, .. }, _) => (Rule::Ls, cut),
    };
    Some(Step { rule, at })
}

fn is_beta_redex(flat: &Flat, at: Position) -> bool {
    flat.kind(at) == Kind::App && flat.kind(at.left()) == Kind::Abs
}

/// The step of a strategy of the pure λ-calculus.
fn by_beta(flat: &Flat, strategy: Strategy) -> Option<Step> {
    if !flat.root().is_pure() {
        return Some(Step { rule: Rule::Unfold, at: Position::ROOT });
    }
    let is_app = |at| flat.kind(at) == Kind::App;
    let has_redex = |at| flat.term(at).has_beta_redex();
    let mut at = Position::ROOT;
    while flat.kind(at) != Kind::Var {
        at = match strategy {
            Strategy::Whr | Strategy::Normal if is_beta_redex(flat, at) => break,
            Strategy::Whr | Strategy::Value if !is_app(at) => break,
            Strategy::Whr => at.left(),
            Strategy::Value if is_app(at.left()) => at.left(),
            Strategy::Value if is_app(flat.right(at)) => flat.right(at),
            Strategy::Value => break,
            _ if has_redex(at.left()) => at.left(),
            _ if is_app(at) && has_redex(flat.right(at)) => flat.right(at),
            _ => break,
        };
    }
    is_beta_redex(flat, at).then_some(Step { rule: Rule::Beta, at })
}

fn allowed(flat: &Flat, strategy: Strategy) -> Box<dyn Iterator<Item = Step> + '_> {
    match strategy {
        _ if strategy.is_restricted() && outside_u(flat).is_some() => Box::new(std::iter::empty()),
        Strategy::R | Strategy::Sub | Strategy::Name => Box::new(scoped(flat, Scope::of(strategy))),
        Strategy::Pi => Box::new(flat.positions().flat_map(|at| permutations(flat, at))),
        _ if strategy.is_by_need() => Box::new(by_need(flat, strategy).into_iter()),
        _ => Box::new(by_beta(flat, strategy).into_iter()),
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
    use Rule::*;
    let sources: [(Strategy, &[Rule]); 5] = [
        (Strategy::R, &[DB, App, Dist, Abs, Var]),
        (Strategy::Flneed, &[Spl, Ls]),
        (Strategy::Skeletal, &[SkeletalSpl]),
        (Strategy::Need, &[Lsv]),
        (Strategy::Pi, &[PiAbs, PiLeft, PiRight, PiCut, PiDist]),
    ];
    let mut all = Vec::new();
    for (strategy, rules) in
        sources.into_iter().filter(|(_, rules)| rules.iter().any(|&rule| wanted(rule)))
    {
        all.extend(
            allowed(flat, strategy).filter(|step| rules.contains(&step.rule) && wanted(step.rule)),
        );
    }
    if !flat.root().is_pure() {
        all.extend(wanted(Unfold).then_some(Step { rule: Unfold, at: Position::ROOT }));
    } else if wanted(Beta) {
        all.extend(
            flat.positions()
                .filter(|&at| is_beta_redex(flat, at))
                .map(|at| Step { rule: Beta, at }),
        );
    }
    all
}

impl Step {
    /// Whether the term has this redex.
    pub(crate) fn is_enabled(self, flat: &Flat) -> bool {
        let Step { rule, at } = self;
        match rule {
            _ if at.index() >= flat.len() => false,
            Rule::Abs => flat.kind(at) == Kind::Dist && !blocked(flat).contains_key(&at),
            Rule::DB | Rule::App | Rule::Dist | Rule::Var => root_rule(flat, at) == Some(rule),
            _ if rule.is_permutation() => permutations(flat, at).any(|step| step == self),
            _ => every_step(flat, |other| other == rule).contains(&self),
        }
    }
}
