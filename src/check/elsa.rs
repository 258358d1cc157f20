//! Elsa's own verdict on an arrow. Elsa compares terms as they are written, where lambdar compares
//! them up to renaming and definitions.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::named::{
    Named, captured, choices, contracted, have_same_names, redexes, with_distinct_binders,
};
use super::relation::Relation;
use super::search::Search;
use crate::machine::evaluate_either_way;
use crate::rewrite::{Rule, Strategy};
use crate::syntax::{Block, Definitions, ElsaArrow, Form, Operator, Order};
use crate::term::{Flat, Kind, Node, Position, Term, deep};

/// What Elsa says of an arrow.
pub(super) enum Verdict {
    Accepts,
    /// Elsa refuses the arrow. If the step is right in itself, this is the reason.
    Refuses(String),
    /// The fuel ran out.
    Undecided,
}

const RENAME_APART: &str = "rename with `=a>`, in a step of its own";
const UNFOLD_APART: &str = "fold or unfold with `=d>`, in a step of its own";

/// The relation that has all the steps of `block`.
pub(crate) fn relation_of_block(block: &Block) -> Strategy {
    let mut arrows = block.rest.iter().filter_map(|written| written.arrow.as_ref()?.elsa);
    match arrows.any(|arrow| arrow.operator == Operator::Eta) {
        true => Strategy::BetaEta,
        false => Strategy::Beta,
    }
}

/// Whether Elsa takes `term` for a normal form. It overlooks a redex that would capture.
pub(super) fn seems_normal(term: &Term) -> bool {
    choices(&Flat::of(term), Order::Applicative).is_empty()
}

/// Why `term` is not in the normal `form` that a suffix demands.
pub(super) fn lacks_form(term: &Term, form: Form) -> Option<String> {
    let flat = Flat::of(term);
    let is_under_lambda = |at| flat.ancestry(at).any(|above| flat.kind(above) == Kind::Abs);
    let is_head = |at: Position| (0..at.0).all(|before| flat.kind(Position(before)) != Kind::Var);
    let (name, has_redex) = match form {
        Form::Strong => ("normal form", term.has_beta_redex()),
        Form::Weak => ("weak normal form", !redexes(&flat).all(is_under_lambda)),
        Form::Head => ("head normal form", redexes(&flat).next().is_some_and(is_head)),
    };
    has_redex.then(|| format!("this term is no {name}, which the suffix of the arrow demands"))
}

/// An arrow of a block, turned round if it goes backwards.
pub(super) struct ElsaLink<'l> {
    pub arrow: ElsaArrow,
    /// The two terms, with their definitions written out.
    pub search: Search<'l>,
    /// The two terms as they are written.
    pub unexpanded: [&'l Term; 2],
    pub definitions: &'l Definitions,
}

impl ElsaLink<'_> {
    /// Elsa's verdict, but for the normal form that a suffix demands. `holds` is lambdar's verdict.
    pub fn verdict(&self, holds: bool) -> Verdict {
        let Search { from, to, .. } = self.search;
        let unless = |accepts: bool, reason: String| match accepts {
            true => Verdict::Accepts,
            false => Verdict::Refuses(reason),
        };
        match self.arrow.operator {
            Operator::Alpha => unless(
                self.unexpanded[0] == self.unexpanded[1],
                format!("`=a>` unfolds no definition; {UNFOLD_APART}"),
            ),
            Operator::Definition => {
                unless(self.agree(from, to), format!("`=d>` renames nothing; {RENAME_APART}"))
            }
            Operator::Eta => unless(
                self.has_eta_step(),
                format!("an η step keeps the names as they are written; {RENAME_APART}"),
            ),
            Operator::Step(order) => self.one_step(order),
            Operator::Steps(order) => self.many_steps(order),
            Operator::Normalise if holds => Verdict::Accepts,
            Operator::Normalise => self.normalise(),
        }
    }

    /// Whether Elsa takes two terms for the same. With a suffix, it compares them up to renaming.
    fn agree(&self, left: &Term, right: &Term) -> bool {
        if self.arrow.form.is_some() { left == right } else { have_same_names(left, right) }
    }

    fn has_eta_step(&self) -> bool {
        let flat = Flat::of(self.search.from);
        let mut results = Relation::Rule(Rule::Eta).steps(&flat).into_iter();
        results.any(|step| {
            step.take(&flat, u32::MAX).is_ok_and(|result| self.agree(&result, self.search.to))
        })
    }

    /// `term` with the definitions written out.
    fn expanded(&self, term: &Term) -> Term {
        match term.node() {
            Node::Free(name) => self.definitions.get(&name.to_string()).unwrap_or(term).clone(),
            Node::Bound(_) => term.clone(),
            _ => deep(|| term.map_children(|child, _| self.expanded(child))),
        }
    }

    fn one_step(&self, order: Order) -> Verdict {
        let ([from, to], Search { budget, control, .. }) = (self.unexpanded, self.search);
        let flat = Flat::of(from);
        let result =
            |at| contracted(&flat, at, budget.max_size()).filter(|_| !control.is_stopped());
        let is_the_line = |result: Term| match self.arrow.form {
            Some(_) => self.expanded(&result) == *self.search.to,
            None => have_same_names(&result, to),
        };
        let allowed = choices(&flat, order);
        if allowed.iter().filter_map(|&at| result(at)).any(is_the_line) {
            return Verdict::Accepts;
        } else if control.is_stopped() {
            return Verdict::Undecided;
        }
        let meant = redexes(&flat).find(|&at| result(at).is_some_and(|result| result == *to));
        Verdict::Refuses(match meant.map(|at| (captured(&flat, at), allowed.contains(&at))) {
            Some((Some(name), _)) => {
                format!("a β step does not exist where it would capture {name}; {RENAME_APART}")
            }
            Some((None, true)) => {
                format!("a β step keeps the names as they are written; {RENAME_APART}")
            }
            _ => format!("a β step unfolds no definition; {UNFOLD_APART}"),
        })
    }

    /// Elsa renames the binders apart once, and then takes steps that rename nothing.
    fn many_steps(&self, order: Order) -> Verdict {
        let start = with_distinct_binders(self.search.from);
        // The run of one order is among the ways of any order, and far quicker to follow.
        let is_on_run = |order| matches!(self.walk(&start, order), Verdict::Accepts);
        if order == Order::Any && [Order::Normal, Order::Applicative].into_iter().any(is_on_run) {
            return Verdict::Accepts;
        }
        self.walk(&start, order)
    }

    /// Looks for the second term among the reducts of `start` by `order`, the nearest first.
    fn walk(&self, start: &Term, order: Order) -> Verdict {
        let Search { to, mut fuel, budget, control, .. } = self.search;
        let mut seen = FxHashSet::from_iter([Named(start.clone())]);
        let mut queue = VecDeque::from([start.clone()]);
        while let Some(term) = queue.pop_front() {
            if term == *to {
                return Verdict::Accepts;
            }
            let flat = Flat::of(&term);
            for at in choices(&flat, order) {
                fuel = fuel.saturating_sub(flat.len() as u64);
                let may_go_on = fuel > 0 && !control.is_stopped();
                let Some(next) = contracted(&flat, at, budget.max_size()).filter(|_| may_go_on)
                else {
                    return Verdict::Undecided;
                };
                queue.extend(seen.insert(Named(next.clone())).then_some(next));
            }
        }
        Verdict::Refuses(
            "every way to this term needs a renaming in between, which Elsa does not make; write a term on the way, or use `=~>`".into(),
        )
    }

    /// Elsa reads the normal form with the binders' names of the line, and so overlooks a capture.
    fn normalise(&self) -> Verdict {
        let Search { from, to, fuel, budget, control, .. } = self.search;
        let Some(normal) = evaluate_either_way(from, fuel, budget, control).term else {
            return Verdict::Undecided;
        };
        let (normal, line) = (Flat::of(&normal), Flat::of(to));
        let name =
            |at| normal.binder(at).map_or_else(|| normal.name(at), |binder| line.name(binder));
        let has_same_shape = normal.len() == line.len()
            && normal.positions().all(|at| normal.kind(at) == line.kind(at));
        let mut variables = normal.positions().filter(|&at| normal.kind(at) == Kind::Var);
        match has_same_shape && variables.all(|at| name(at) == line.name(at)) {
            true => Verdict::Accepts,
            false => Verdict::Refuses("this is not the normal form of the term before".into()),
        }
    }
}
