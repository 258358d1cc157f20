//! The other results of `abs`. The rule takes any `L<p>` that permutations reach, while lambdar's
//! own step lifts the cuts in one order. Any other is some permutations, and then that step.

use rustc_hash::FxHashSet;

use super::redexes::steps;
use super::{Rule, Step, Strategy};
use crate::term::{Flat, Kind, Position, Term, deep};

/// A search has touched as many nodes as it was allowed to.
pub(crate) struct OutOfFuel;

fn laid_out(term: &Term, fuel: &mut u64) -> Result<Flat, OutOfFuel> {
    *fuel = fuel.checked_sub(term.size().into()).ok_or(OutOfFuel)?;
    Ok(Flat::of(term))
}

/// Every result of `abs` on the distributor of `step`, each with the steps that give it.
pub(crate) fn abs_in_every_order(
    flat: &Flat,
    step: Step,
    max_size: u32,
    fuel: &mut u64,
) -> Result<Vec<(Vec<Step>, Term)>, OutOfFuel> {
    let (body, mut results) = (flat.right(step.at).left(), Vec::new());
    let (mut pending, mut seen) = (vec![(flat.root().clone(), Vec::new())], FxHashSet::default());
    while let Some((term, way)) = pending.pop() {
        let flat = laid_out(&term, fuel)?;
        let after =
            |next: Step| Some(([&way[..], &[next]].concat(), next.take(&flat, max_size).ok()?));
        let inside =
            steps(&flat, Strategy::Pi).into_iter().filter(|other| flat.contains(body, other.at));
        for (way, term) in inside.filter_map(after) {
            if seen.insert(term.clone()) {
                pending.push((term, way));
            }
        }
        results.extend(after(step));
    }
    Ok(results)
}

/// Permutations inside the distributor of `step`, and then `step`, that give `target`. The orders
/// can be far too many to try, so this puts one cut after another where `target` has it.
pub(crate) fn abs_towards(
    flat: &Flat,
    step: Step,
    target: &Term,
    max_size: u32,
    fuel: &mut u64,
) -> Result<Option<Vec<Step>>, OutOfFuel> {
    // The order of the cuts has no bearing on the size.
    if !step.take(flat, max_size).is_ok_and(|result| result.size() == target.size()) {
        return Ok(None);
    }
    let target = laid_out(target, fuel)?;
    let mut arranger = Arranger { abs: step, target: &target, max_size, fuel, steps: Vec::new() };
    let found = arranger.arrange(flat.root(), 0)?;
    Ok(found.then(|| [arranger.steps, vec![step]].concat()))
}

struct Arranger<'a> {
    abs: Step,
    target: &'a Flat,
    max_size: u32,
    fuel: &'a mut u64,
    /// The permutations so far.
    steps: Vec<Step>,
}

/// Where the variable of `cut` occurs in the `t` of the `L<t>` at `top`, counted from that `t`.
fn occurrences(flat: &Flat, top: Position, cut: Position) -> Vec<u32> {
    let core = flat.core(top);
    flat.below(core).filter(|&at| flat.binder(at) == Some(cut)).map(|at| at.0 - core.0).collect()
}

impl Arranger<'_> {
    /// Arranges the distributor's body in `term`, whose outer `placed` cuts are as in the target.
    fn arrange(&mut self, term: &Term, placed: u32) -> Result<bool, OutOfFuel> {
        let (flat, at) = (laid_out(term, self.fuel)?, self.abs.at);
        let Ok(result) = self.abs.take(&flat, self.max_size) else { return Ok(false) };
        if result == *self.target.root() {
            return Ok(true);
        }
        if let Some(last) = placed.checked_sub(1).map(|index| Position(at.0 + index))
            && occurrences(&laid_out(&result, self.fuel)?, at, last)
                != occurrences(self.target, at, last)
        {
            return Ok(false);
        }
        let (slot, wanted) = (Position(flat.right(at).left().0 + placed), Position(at.0 + placed));
        if !self.target.kind(wanted).is_cut() {
            return Ok(false);
        }
        // In the distributor, the argument is also under the λ.
        let argument =
            self.target.term(self.target.right(wanted)).map_outer(&mut |index, depth| {
                Term::bound(depth + if index < placed { index } else { index + 1 })
            });
        let then = |arranger: &mut Self, term: Term| {
            Ok(arranger.arrange(&term, placed + 1)?.then_some(term))
        };
        Ok(self.with_cut_at(&flat, slot, self.target.kind(wanted), &argument, then)?.is_some())
    }

    /// Brings each cut below `slot` up to it in turn, until one can be given this kind and argument
    /// and `then` succeeds with the term.
    fn with_cut_at(
        &mut self,
        flat: &Flat,
        slot: Position,
        kind: Kind,
        argument: &Term,
        then: impl Fn(&mut Self, Term) -> Result<Option<Term>, OutOfFuel>,
    ) -> Result<Option<Term>, OutOfFuel> {
        let known = self.steps.len();
        let fits = |&cut: &Position| {
            flat.kind(cut) == kind && flat.size(flat.right(cut)) == argument.size()
        };
        for cut in flat.below(slot).filter(fits) {
            if let Some(lifted) = self.lift(flat.root(), cut, slot)?
                && let Some(term) =
                    self.permute(&lifted, Flat::of(&lifted).right(slot), argument)?
                && let Some(term) = deep(|| then(self, term))?
            {
                return Ok(Some(term));
            }
            self.steps.truncate(known);
        }
        Ok(None)
    }

    /// `term` with the cut at `cut` permuted up to `slot`, if nothing is in its way.
    fn lift(
        &mut self,
        term: &Term,
        mut cut: Position,
        slot: Position,
    ) -> Result<Option<Term>, OutOfFuel> {
        let mut term = term.clone();
        while cut > slot {
            let flat = laid_out(&term, self.fuel)?;
            let Some(parent) = flat.parent(cut) else { break };
            let distributor = flat
                .holder(parent)
                .filter(|&holder| flat.kind(holder) == Kind::Dist && flat.right(holder) == parent);
            let step = match (flat.kind(parent), parent.left() == cut, distributor) {
                (Kind::Abs, _, Some(at)) => Step::new(Rule::PiDist, at),
                (Kind::Abs, ..) => Step::new(Rule::PiAbs, parent),
                (Kind::App, true, _) => Step::new(Rule::PiLeft, parent),
                (Kind::App, false, _) => Step::new(Rule::PiRight, parent),
                (Kind::Sub, false, _) => Step::new(Rule::PiCut, parent),
                _ => return Ok(None),
            };
            let Ok(permuted) = step.apply(&flat, self.max_size) else { return Ok(None) };
            self.steps.push(step);
            (term, cut) = (permuted, step.at);
        }
        Ok((cut == slot).then_some(term))
    }

    /// `term` with its subterm at `at` permuted into `goal`, if it can be.
    fn permute(
        &mut self,
        term: &Term,
        at: Position,
        goal: &Term,
    ) -> Result<Option<Term>, OutOfFuel> {
        let flat = laid_out(term, self.fuel)?;
        if flat.term(at) == goal {
            return Ok(Some(term.clone()));
        }
        let ([Some(left), right], false) =
            (goal.children(), flat.is_pure(at) || flat.size(at) != goal.size())
        else {
            return Ok(None);
        };
        let body =
            |arranger: &mut Self, term: Term| deep(|| arranger.permute(&term, at.left(), left));
        match right {
            Some(argument) if goal.kind().is_cut() => {
                self.with_cut_at(&flat, at, goal.kind(), argument, body)
            }
            _ if flat.kind(at) != goal.kind() => Ok(None),
            Some(argument) => match deep(|| self.permute(term, flat.right(at), argument))? {
                Some(term) => body(self, term),
                None => Ok(None),
            },
            None => body(self, term.clone()),
        }
    }
}
