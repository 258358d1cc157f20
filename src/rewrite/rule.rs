//! Rules, and steps: a rule at a position.

use std::fmt;
use std::num::NonZeroU32;

use crate::listed::listed;
use crate::term::{Kind, Position};
use crate::text::{grouped, joined};

listed! {
    /// A rewriting rule.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    #[non_exhaustive]
    pub enum Rule {
        /// Distant beta: an applied λ becomes a cut.
        DB,
        /// Copies one application node.
        App,
        /// Starts to copy an abstraction, by making a distributor.
        Dist,
        /// Finishes copying an abstraction.
        Abs,
        /// Copies one variable.
        Var,
        /// Splits a needed value into its skeleton and its maximal free expressions.
        Spl,
        /// `spl` as the `skeletal` strategy has it: bare variables stay in the skeleton.
        SkeletalSpl,
        /// Copies a skeleton to the needed occurrence.
        Ls,
        /// Copies a whole value to the needed occurrence.
        Lsv,
        /// Ordinary β-reduction, on pure terms.
        Beta,
        /// Carries out every cut.
        Unfold,
        /// Moves a cut out of a λ.
        PiAbs,
        /// Moves a cut out of a function.
        PiLeft,
        /// Moves a cut out of an argument.
        PiRight,
        /// Moves a cut out of a substitution.
        PiCut,
        /// Moves a cut out of a distributor.
        PiDist,
        /// Full substitution: copies the argument of a cut to every occurrence at once.
        Subst,
        /// Linear substitution: copies the argument of a cut to one occurrence, which is the step's position.
        Linear,
        /// Drops a cut whose variable does not occur.
        Gc,
        /// η-reduction, on pure terms.
        Eta,
    }
}

/// The binder whose variable a rule substitutes for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RuleBinder {
    /// The redex is a cut, and binds the variable itself.
    Cut,
    /// The redex is an application, and its function binds the variable.
    Function,
    /// The rule has no one variable to substitute for.
    None,
}

impl Rule {
    /// The name in the paper, on the screen and in JSON. Both kinds of splitting are `spl`.
    pub fn name(self) -> &'static str {
        self.text().0
    }

    /// The left and right sides.
    pub(crate) fn schema(self) -> &'static str {
        self.text().1
    }

    /// What the rule does, in a line.
    pub(crate) fn summary(self) -> &'static str {
        self.text().2
    }

    /// Where the paper has the rule.
    pub(crate) fn place(self) -> &'static str {
        match self {
            Rule::DB | Rule::App | Rule::Dist | Rule::Abs | Rule::Var => "section 2.2",
            Rule::PiAbs | Rule::PiLeft | Rule::PiRight | Rule::PiCut | Rule::PiDist => {
                "section 2.2"
            }
            Rule::Spl | Rule::Ls => "section 4.2, figure \"Call-by-Need Strategy\"",
            Rule::Beta | Rule::Unfold => "section 3, \"Simulations\"",
            Rule::Subst | Rule::Linear | Rule::Gc => "section 1, as an example only",
            Rule::SkeletalSpl | Rule::Lsv | Rule::Eta => "not in the paper",
        }
    }

    fn text(self) -> (&'static str, &'static str, &'static str) {
        const SPL: &str = "N<<x>>[x/L<λy.p>] ↦ L<LL<N<<x>>[x//λy.p']>>";
        match self {
            Rule::DB => {
                ("dB", "L<λx.t> u ↦ L<t[x/u]>", "an applied λ becomes a cut; nothing is copied")
            }
            Rule::App => {
                ("app", "t[x/L<u s>] ↦ L<t{x/y z}[y/u][z/s]>", "copies one application node")
            }
            Rule::Dist => {
                ("dist", "t[x/L<λy.u>] ↦ L<t[x//λy.z[z/u]]>", "opens a λ, to copy it from inside")
            }
            Rule::Abs => (
                "abs",
                "t[x//λy.L<p>] ↦ L<t{x/λy.p}>",
                "copies the λ, once every cut in it can move out",
            ),
            Rule::Var => ("var", "t[x/L<y>] ↦ L<t{x/y}>", "copies one variable"),
            Rule::Spl => ("spl", SPL, "splits a needed value into a skeleton and shared parts"),
            Rule::SkeletalSpl => {
                ("spl", SPL, "splits a needed value, leaving variables in the skeleton")
            }
            Rule::Ls => {
                ("ls", "N<<x>>[x//v] ↦ N<<v>>[x//v]", "copies a skeleton to the needed occurrence")
            }
            Rule::Lsv => (
                "lsv",
                "N<<x>>[x/L<v>] ↦ L<N<<v>>[x/v]>",
                "copies a whole value to the needed occurrence",
            ),
            Rule::Beta => ("beta", "(λx.p) q ↦ p{x/q}", "copies the argument to every occurrence"),
            Rule::Unfold => {
                ("unfold", "t[x◁u] ↦ t{x/u}, for every cut", "carries out every cut at once")
            }
            Rule::Subst => {
                ("subst", "t[x◁u] ↦ t{x/u}", "copies the whole argument to every occurrence")
            }
            Rule::Linear => (
                "linear",
                "C<<x>>[x◁u] ↦ C<<u>>[x◁u]",
                "copies the whole argument to one occurrence",
            ),
            Rule::Gc => ("gc", "t[x◁u] ↦ t", "drops a cut whose variable does not occur"),
            Rule::Eta => ("eta", "λx.p x ↦ p", "drops a λ that only passes its variable on"),
            Rule::PiAbs => (
                "pi-abs",
                "λy.t[x◁u] ↦ (λy.t)[x◁u]",
                "moves a cut out of a λ, if y is not free in u",
            ),
            Rule::PiLeft => ("pi-left", "t[x◁u] s ↦ (t s)[x◁u]", "moves a cut out of a function"),
            Rule::PiRight => {
                ("pi-right", "t s[x◁u] ↦ (t s)[x◁u]", "moves a cut out of an argument")
            }
            Rule::PiCut => {
                ("pi-cut", "t[x/u[y◁s]] ↦ t[x/u][y◁s]", "moves a cut out of a substitution")
            }
            Rule::PiDist => (
                "pi-dist",
                "t[x//λy.u[z◁s]] ↦ t[x//λy.u][z◁s]",
                "moves a cut out, if y is not free in s",
            ),
        }
    }

    /// The rule called `name`; `spl` is the paper's.
    pub(crate) fn named(name: &str) -> Option<Rule> {
        let name = match name {
            "β" => "beta",
            "η" => "eta",
            other => other,
        };
        Rule::ALL.into_iter().find(|rule| rule.name().eq_ignore_ascii_case(name))
    }

    /// The rule for `t[x/L<u>]`, from the constructor of `u`.
    pub(crate) fn for_substituted(kind: Kind) -> Rule {
        match kind {
            Kind::App => Rule::App,
            Kind::Abs => Rule::Dist,
            _ => Rule::Var,
        }
    }

    /// What the rule substitutes for.
    pub(super) fn binder(self) -> RuleBinder {
        match self {
            Rule::App | Rule::Dist | Rule::Abs | Rule::Var => RuleBinder::Cut,
            Rule::Spl | Rule::SkeletalSpl | Rule::Ls | Rule::Lsv => RuleBinder::Cut,
            Rule::Subst | Rule::Gc => RuleBinder::Cut,
            Rule::Beta => RuleBinder::Function,
            Rule::DB | Rule::Unfold | Rule::Linear | Rule::Eta => RuleBinder::None,
            Rule::PiAbs | Rule::PiLeft | Rule::PiRight | Rule::PiCut | Rule::PiDist => {
                RuleBinder::None
            }
        }
    }

    /// The relation that the rule belongs to.
    pub(crate) fn group(self) -> RuleGroup {
        match self {
            Rule::DB => RuleGroup::DistantBeta,
            Rule::App | Rule::Dist | Rule::Abs | Rule::Var => RuleGroup::Sub,
            Rule::Spl | Rule::SkeletalSpl | Rule::Ls | Rule::Lsv => RuleGroup::ByNeed,
            Rule::Beta | Rule::Unfold => RuleGroup::Pure,
            Rule::Subst => RuleGroup::Full,
            Rule::Linear | Rule::Gc => RuleGroup::Linear,
            Rule::Eta => RuleGroup::Eta,
            Rule::PiAbs | Rule::PiLeft | Rule::PiRight | Rule::PiCut | Rule::PiDist => {
                RuleGroup::Permutation
            }
        }
    }

    /// Whether the rule only adds cuts, distributors or nodes, so that no run of such rules loops.
    pub(crate) fn only_accumulates(self) -> bool {
        matches!(self.group(), RuleGroup::DistantBeta | RuleGroup::ByNeed)
    }

    /// Whether this is `dB` or `beta`.
    pub(crate) fn fires_a_lambda(self) -> bool {
        matches!(self, Rule::DB | Rule::Beta)
    }
}

/// Rules that are enabled in the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RuleGroup {
    DistantBeta,
    /// `app`, `dist`, `abs` and `var`.
    Sub,
    /// The rules that fire on the needed variable only.
    ByNeed,
    /// The rules of the pure λ-calculus.
    Pure,
    Permutation,
    /// The rules of `full`, `lsc` and `beta-eta` that no other relation has.
    Full,
    Linear,
    Eta,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// One reduction step: a rule, and the place in a term where it applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub(crate) rule: Rule,
    pub(crate) at: Position,
    /// The position of the one occurrence that the step is for. That is never the root, so zero is free for none.
    occurrence: Option<NonZeroU32>,
}

impl Step {
    /// The step by `rule` at `at`, for no one occurrence.
    pub(crate) fn new(rule: Rule, at: Position) -> Step {
        Step { rule, at, occurrence: None }
    }

    /// The same step, for the occurrence at `position` of the variable of its cut.
    pub(crate) fn for_occurrence(self, position: Position) -> Step {
        Step { occurrence: NonZeroU32::new(position.0), ..self }
    }

    /// The one occurrence that the step is for, if its rule acts on a single one.
    pub(crate) fn occurrence(self) -> Option<Position> {
        self.occurrence.map(|position| Position(position.get()))
    }

    /// The rule.
    pub fn rule(self) -> Rule {
        self.rule
    }
}

/// How many steps each rule took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts([u64; Rule::ALL.len()]);

impl Counts {
    /// Counts one step.
    #[inline]
    pub fn add(&mut self, rule: Rule) {
        self.0[rule as usize] += 1;
    }

    /// The steps of both together.
    pub fn plus(self, other: &Counts) -> Counts {
        Counts(std::array::from_fn(|rule| self.0[rule] + other.0[rule]))
    }

    /// The steps since `earlier`.
    pub fn minus(self, earlier: &Counts) -> Counts {
        Counts(std::array::from_fn(|rule| self.0[rule] - earlier.0[rule]))
    }

    /// The steps by rules that have the name of `rule`.
    pub fn of(&self, rule: Rule) -> u64 {
        let count = |rule: Rule| self.0[rule as usize];
        if matches!(rule, Rule::Spl | Rule::SkeletalSpl) {
            count(Rule::Spl) + count(Rule::SkeletalSpl)
        } else {
            count(rule)
        }
    }

    /// The steps by all rules.
    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    /// The rules that were used, each name once.
    pub fn used(&self) -> impl Iterator<Item = (Rule, u64)> {
        let named = Rule::ALL.into_iter().filter(|&rule| rule != Rule::SkeletalSpl);
        named.map(|rule| (rule, self.of(rule))).filter(|&(_, count)| count > 0)
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&joined(
            self.used().map(|(rule, count)| format!("{} {rule}", grouped(count))),
            ", ",
        ))
    }
}
