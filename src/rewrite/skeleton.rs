//! Skeletons and maximal free expressions, by the big-step relation `⇓θ`.

use super::contract::opened;
use super::{Rule, SmallStep};
use crate::syntax::text::joined;
use crate::term::{CutList, Flat, Kind, Name, NamesInUse, Position, Term, Variable, deep};

/// The variables θ that hold a skeleton together, for a value `λy.p`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Theta(pub Vec<Variable>);

impl Default for Theta {
    /// `{y}`, which is what `spl` uses.
    fn default() -> Theta {
        Theta(vec![Variable::Bound(Position::ROOT)])
    }
}

impl Theta {
    /// The variables that θ can hold: the value's own, then its free ones.
    pub fn candidates(value: &Flat) -> Vec<Variable> {
        Theta::default()
            .0
            .into_iter()
            .chain(value.free_names().into_iter().map(Variable::Free))
            .collect()
    }

    /// The set with these names. The error is a name that is no candidate.
    pub fn named<'n>(
        value: &Flat,
        names: impl IntoIterator<Item = &'n str>,
    ) -> Result<Theta, &'n str> {
        let (candidates, mut members) = (Theta::candidates(value), Vec::new());
        for name in names {
            let variable =
                *candidates.iter().find(|&&x| value.name_of(x) == Name::new(name)).ok_or(name)?;
            members.extend((!members.contains(&variable)).then_some(variable));
        }
        Ok(Theta(members))
    }
}

/// A value `λy.p`, split into its skeleton and its maximal free expressions.
pub(crate) struct Skeleton {
    /// The value.
    pub value: Flat,
    /// The maximal free expressions, left to right.
    pub mfes: Vec<Position>,
    /// For each node, the occurrence below it whose variable joined θ first, and when that was.
    anchors: Vec<Option<(Position, Position)>>,
}

impl Skeleton {
    /// Splits `value`, a pure abstraction, as `rule` does.
    pub fn new(value: Flat, theta: &Theta, rule: Rule) -> Skeleton {
        let mut anchors = vec![None; value.len()];
        for at in value.positions().rev() {
            anchors[at.index()] = match value.kind(at) {
                Kind::Var => match value.variable(at) {
                    Some(Variable::Bound(lambda)) if lambda != Position::ROOT => Some((lambda, at)),
                    variable => {
                        variable.filter(|x| theta.0.contains(x)).map(|_| (Position::ROOT, at))
                    }
                },
                Kind::Abs => anchors[at.left().index()],
                _ => [at.left(), value.right(at)]
                    .into_iter()
                    .filter_map(|child| anchors[child.index()])
                    .min(),
            };
        }
        // Every λ above a node that is reached was kept, so its variable is in θ by then.
        let (mut mfes, mut at) = (Vec::new(), Position::ROOT.left());
        while at.index() < value.len() {
            let held = anchors[at.index()].is_some_and(|(joined, _)| joined < at);
            if held || (rule == Rule::SkeletalSpl && value.kind(at) == Kind::Var) {
                at = at.left();
            } else {
                mfes.push(at);
                at = value.end(at);
            }
        }
        Skeleton { value, mfes, anchors }
    }

    /// The index of the maximal free expression that `position` is in, unless it is in the skeleton.
    pub fn mfe(&self, position: Position) -> Option<usize> {
        let before = self.mfes.partition_point(|&mfe| mfe <= position).checked_sub(1);
        before.filter(|&index| self.value.contains(self.mfes[index], position))
    }

    /// For a node of the skeleton, an occurrence below it whose variable holds it there.
    pub fn held_by(&self, position: Position) -> Position {
        self.anchors[position.index()].map_or(position, |(_, occurrence)| occurrence)
    }

    /// θ where the derivation reaches `position`: `theta` and the variables of the kept λs above.
    pub fn theta_text(&self, theta: &Theta, position: Position) -> String {
        const MAX_SHOWN: usize = 8;
        let value = &self.value;
        let is_kept = |&at: &Position| {
            at != Position::ROOT && value.kind(at) == Kind::Abs && self.mfe(at).is_none()
        };
        let kept = value.ancestry(position).skip(1).filter(is_kept).take(MAX_SHOWN + 1);
        let mut kept: Vec<String> = kept.map(|lambda| value.name(lambda).to_string()).collect();
        kept.get_mut(MAX_SHOWN).into_iter().for_each(|name| *name = "…".into());
        let own = theta.0.iter().map(|&x| value.name_of(x).to_string());
        format!("{{{}}}", joined(own.chain(kept.into_iter().rev()), ","))
    }

    /// Whether a maximal free expression starts at `position`.
    pub fn is_hole(&self, position: Position) -> bool {
        self.mfes.binary_search(&position).is_ok()
    }

    /// The number of nodes in maximal free expressions.
    pub fn shared_nodes(&self) -> u32 {
        self.mfes.iter().map(|&mfe| self.value.size(mfe)).sum()
    }

    /// The number of nodes in the skeleton, the value's own λ included and holes not.
    pub fn copied_nodes(&self) -> u32 {
        self.value.root().size() - self.shared_nodes()
    }

    /// `λy.L<p'>`, where `p ⇓θ L<p'>`.
    pub fn big_step(&self) -> Term {
        let holes = self.mfes.len() as u32;
        let mut builder = Builder { skeleton: self, arguments: Vec::new() };
        let body = builder.build(Position::ROOT.left(), 0);
        let mut list = CutList::default();
        for (argument, outside) in builder.arguments.iter().rev().zip(0..holes) {
            list.push_inside(Kind::Sub, Name::shared(), argument.shifted(outside));
        }
        list.rename(self.value.fresh(Name::shared()));
        Term::abs(self.value.name(Position::ROOT), list.around(body))
    }
}

struct Builder<'s> {
    skeleton: &'s Skeleton,
    /// The maximal free expressions so far, as terms directly under the value's λ.
    arguments: Vec<Term>,
}

impl Builder<'_> {
    /// `p'` for the subterm at `at`, which lies under `kept` λs of the body.
    fn build(&mut self, at: Position, kept: u32) -> Term {
        let Skeleton { value, mfes, .. } = self.skeleton;
        let (term, hole) = (value.term(at), self.arguments.len());
        if mfes.get(hole) == Some(&at) {
            self.arguments
                .push(term.map_outer(&mut |index, depth| Term::bound(index - kept + depth)));
            return Term::bound(kept + hole as u32);
        }
        match term.kind() {
            Kind::Var if term.reach() > kept => term.shifted(mfes.len() as u32),
            kind => deep(|| {
                term.map_children(|_, side| {
                    self.build(
                        if side == 0 { at.left() } else { value.right(at) },
                        kept + u32::from(kind == Kind::Abs),
                    )
                })
            }),
        }
    }
}

/// The largest value that `spl` splits by small steps. They take quadratic time, so larger values
/// take the big step, which the paper proves to give the same term.
const SMALL_VALUE: u32 = 64;

/// `λy.LL<p'>`, the `st` normal form of `λy.z[z/p]`, from the value `λy.p`.
pub(super) fn split(value: &Term, rule: Rule) -> Term {
    let theta = Theta::default();
    if rule == Rule::Spl && value.size() <= SMALL_VALUE {
        SmallStep::normal_form(opened(value, Name::shared()), &theta)
    } else {
        Skeleton::new(Flat::of(value), &theta, rule).big_step()
    }
}
