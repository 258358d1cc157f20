//! Checking a reduction sequence that a person wrote.

use super::allowed::{Above, Allowed};
use super::finding::{Finding, Mistake};
use super::hints::Claim;
use super::reached::Path;
use super::relation::Relation;
use super::search::Search;
use crate::budget::{Budget, guarded};
use crate::machine::Control;
use crate::rewrite::{Method, Move, Rule, Strategy, small_step};
use crate::syntax::{Arrow, Program, Redefinition, SyntaxError, Times, Written};
use crate::term::{Flat, Position, Term};
use crate::text::{grouped, quoted};

/// The steps that the search for one `->*` may take, unless the user says otherwise.
pub(crate) const DEFAULT_FUEL: u64 = 10_000_000;

/// A sequence, as far as it holds.
#[derive(Default)]
pub(crate) struct Checked {
    /// The steps that hold, as far as a session can have them.
    pub moves: Vec<Move>,
    /// The first line that holds, but is not among the moves.
    unrecorded: Option<usize>,
    /// The number of steps that hold.
    pub steps: u64,
    pub finding: Option<Finding>,
    /// The lines that hold, but not by steps of the strategy that was named.
    pub outside: Vec<usize>,
    /// What a reader should know of the lines that hold, each with its line.
    remarks: Vec<(usize, String)>,
    /// The number of arrows that hold.
    arrows: usize,
    /// The program as it was checked, if its names had to be read as letters.
    as_letters: Option<Program>,
}

impl Checked {
    /// Where the moves stop and why, if more lines than those hold.
    pub fn why_unrecorded(&self) -> Option<String> {
        let line = self.unrecorded?;
        Some(format!("before line {line}, which holds, but not by steps that a history can take"))
    }

    /// The remarks, as sentences that start with their lines.
    pub fn placed_remarks(&self) -> Vec<String> {
        self.remarks.iter().map(|(line, remark)| format!("line {line} {remark}")).collect()
    }

    /// Adds a remark on `line`. The first line stands for all that have the same remark.
    fn remark_once(&mut self, line: usize, remark: String) {
        if self.remarks.iter().all(|(_, earlier)| *earlier != remark) {
            self.remarks.push((line, remark));
        }
    }

    /// The program that this is about, if `given` was to be checked.
    pub fn program<'p>(&'p self, given: &'p Program) -> &'p Program {
        self.as_letters.as_ref().unwrap_or(given)
    }
}

/// What a sequence must do beyond holding.
#[derive(Clone, Default)]
pub(crate) struct Demands {
    pub strategy: Option<Strategy>,
    /// Whether each arrow must be one step of the strategy.
    pub is_strict: bool,
    /// Whether the sequence must end in a normal form of the strategy.
    pub is_complete: bool,
    /// The term that it must start from, in each way that it can be read. With none, any start will do.
    pub from: Vec<Term>,
    /// Whether a line may reorder independent cuts, and drop unused ones.
    pub up_to_cuts: bool,
    /// Whether an empty line may start another sequence. The moves then lead from no one term.
    pub allows_several: bool,
}

/// Verifies sequences, up to α.
pub(crate) struct Checker<'c> {
    pub demands: Demands,
    /// The steps that the search behind each arrow may take.
    pub fuel: u64,
    pub budget: &'c Budget,
    pub control: &'c Control,
}

/// An arrow that holds.
struct Held {
    /// The arrow's steps, unless they are too many to make.
    moves: Option<Vec<Move>>,
    steps: u64,
    /// Whether the strategy that was named does not take them.
    is_outside: bool,
}

impl<'c> Checker<'c> {
    /// A checker that demands only that each arrow holds.
    pub fn new(fuel: u64, budget: &'c Budget, control: &'c Control) -> Checker<'c> {
        Checker { demands: Demands::default(), fuel, budget, control }
    }

    /// The checker for sequences that are about `strategy`, whose names for the rules then hold.
    pub fn about(self, strategy: Option<Strategy>) -> Checker<'c> {
        Checker { demands: Demands { strategy, ..self.demands }, ..self }
    }

    /// Verifies each arrow of `program` in turn, or in a file of Elsa those of the block with this `index`.
    /// It reads names as letters if more arrows hold so, or if the text looks like letters. As words,
    /// `(λx.xy)z -> xy` would hold, although its writer has forgotten to substitute.
    pub fn check(&self, program: &Program, index: usize) -> Result<Checked, SyntaxError> {
        let as_letters = || {
            let other = program.as_letters()?;
            let letters = self.check_as_read(&other, index).ok()?;
            Some(Checked { as_letters: Some(other), ..letters })
        };
        if program.document.leans_to_letters {
            return as_letters().map_or_else(|| self.check_as_read(program, index), Ok);
        }
        let words = self.check_as_read(program, index)?;
        let is_better =
            |letters: &Checked| letters.finding.is_none() || letters.arrows > words.arrows;
        Ok(words.finding.as_ref().and_then(|_| as_letters()).filter(is_better).unwrap_or(words))
    }

    fn check_as_read(&self, program: &Program, index: usize) -> Result<Checked, SyntaxError> {
        let fault =
            |span, message| SyntaxError::at(&program.name, &program.document.text, span, message);
        let terms = program.document.terms.get(index..).and_then(<[_]>::split_first);
        let (first, rest) = terms.ok_or_else(|| fault(0..0, "expected a term".into()))?;
        if let Some(Arrow { span, .. }) = first.arrow.clone() {
            return Err(fault(span, "expected a term before the first arrow".into()));
        }
        let rest = first.block.as_ref().map_or(rest, |block| &block.rest);
        let starts_anew = |index: usize| {
            self.demands.allows_several
                && rest[index].arrow.is_none()
                && rest[index].stands_apart
                && rest.get(index + 1).is_some_and(|next| next.arrow.is_some())
        };
        let allowed = |index: usize| {
            let before = index.checked_sub(1).map_or(first, |before| &rest[before]);
            Allowed::between(program, [before, &rest[index]], self.demands.strategy)
        };
        let arrows =
            (0..rest.len()).map(|index| (!starts_anew(index)).then(|| allowed(index)).transpose());
        let arrows = arrows.collect::<Result<Vec<_>, _>>()?;
        let mut checked = Checked::default();
        let verdict = self.allow_redefinitions(program, &mut checked);
        checked.finding = verdict
            .and_then(|()| self.follow(program, first, rest.iter().zip(arrows), &mut checked))
            .err();
        Ok(checked)
    }

    /// Strict marking holds a text to the numerals and the loaded definitions. It may have its own
    /// version of any other name, with a remark.
    fn allow_redefinitions(&self, program: &Program, checked: &mut Checked) -> Result<(), Finding> {
        for &Redefinition { line, ref name, is_given, has_parameters } in
            &program.document.redefinitions
        {
            let change = format!("gives {} a new meaning", quoted(name));
            if self.demands.is_strict && is_given {
                let message =
                    format!("this {change}; with --strict, numerals and loaded names keep theirs");
                return Err(Finding { line, ..Finding::wrong(message) });
            } else if has_parameters {
                checked
                    .remarks
                    .push((line, format!("{change}, and is not checked as an equation")));
            } else if self.demands.is_strict {
                checked.remarks.push((line, change));
            }
        }
        Ok(())
    }

    /// Goes from `first` along `lines`, and takes down in `checked` what holds. A line with no arrow starts anew.
    fn follow<'w>(
        &self,
        program: &Program,
        first: &'w Written,
        lines: impl Iterator<Item = (&'w Written, Option<Allowed>)>,
        checked: &mut Checked,
    ) -> Result<(), Finding> {
        let (demands, mut last) = (&self.demands, first);
        if let Some(from) = demands.from.first().filter(|_| !demands.from.contains(&first.term)) {
            let message =
                format!("it must start from {}", Flat::readable(from).brief(Position::ROOT));
            let (line, from) = (first.line, Some(first.term.clone()));
            return Err(Finding { line, from, ..Finding::wrong(message) });
        }
        // The term that the moves lead to.
        let mut recorded = first.term.clone();
        for (written, arrow) in lines {
            let (before, line) = (std::mem::replace(&mut last, written), written.line);
            let Some(Allowed { relation, times, is_backwards, above }) = arrow else {
                checked.unrecorded.get_or_insert(line);
                continue;
            };
            let [from, to] = if is_backwards { [written, before] } else { [before, written] };
            let search = self.search(&from.term, &to.term);
            let Held { moves, steps, is_outside } =
                self.verify(program, search, relation, times).map_err(|finding| Finding {
                    line,
                    ..if is_backwards { finding.backwards() } else { finding }
                })?;
            let unchecked = above.map(|above| self.verify_above(program, search, above, times));
            let unchecked = unchecked.transpose().map_err(|finding| Finding { line, ..finding })?;
            (checked.arrows, checked.steps) = (checked.arrows + 1, checked.steps + steps);
            checked.outside.extend(is_outside.then_some(line));
            let remark = moves
                .as_ref()
                .filter(|_| demands.strategy.is_none())
                .and_then(|moves| remark(relation, times, moves));
            for remark in unchecked.flatten().into_iter().chain(remark) {
                checked.remark_once(line, remark);
            }
            let moves =
                moves.filter(|_| checked.unrecorded.is_none() && (!is_backwards || steps == 0));
            if let Some((moves, reached)) =
                moves.and_then(|moves| self.record(&recorded, search, relation, times, moves))
            {
                checked.moves.extend(moves);
                recorded = reached;
            } else {
                checked.unrecorded.get_or_insert(line);
            }
        }
        if first.block.as_ref().is_some_and(|block| block.must_end_normal)
            && last.term.has_beta_redex()
        {
            let message = "this term still has a redex, and an `eval` block must end in a normal form; a `conf` need not".into();
            return Err(Finding { line: last.line, ..Finding::wrong(message) });
        }
        let ending = demands.strategy.filter(|_| demands.is_complete);
        let unfinished =
            ending.and_then(|strategy| Finding::unfinished(&last.term, strategy, self.budget));
        unfinished.map_or(Ok(()), |finding| Err(Finding { line: last.line, ..finding }))
    }

    /// The moves that take a session on from `recorded`, where `search` has found `moves`, and the term
    /// that they give. A session has all its cuts, where the lines may have dropped some.
    fn record(
        &self,
        recorded: &Term,
        search: Search<'_>,
        relation: Relation,
        times: Times,
        moves: Vec<Move>,
    ) -> Option<(Vec<Move>, Term)> {
        if !search.up_to_cuts {
            return Some((moves, search.to.clone()));
        }
        let own = Search { from: recorded, ..search };
        let found = || match guarded(|| own.find(&Flat::of(recorded), relation, times)) {
            Ok(Path::Found(moves)) => Some(moves),
            _ => None,
        };
        let moves = if recorded == search.from { moves } else { found()? };
        own.after(&moves).map(|reached| (moves, reached))
    }

    fn search<'s>(&'s self, from: &'s Term, to: &'s Term) -> Search<'s> {
        let Checker { fuel, budget, control, .. } = *self;
        Search { from, to, up_to_cuts: self.demands.up_to_cuts, fuel, budget, control }
    }

    /// Verifies what stands `above` an arrow that holds. Gives a remark if that cannot be checked.
    fn verify_above(
        &self,
        program: &Program,
        search: Search<'_>,
        above: Above,
        times: Times,
    ) -> Result<Option<String>, Finding> {
        match above {
            Above::Label(label) => Ok(Some(format!(
                "has the label {}, which lambdar does not know and has not checked",
                quoted(&label)
            ))),
            Above::Relation(relation) => {
                self.verify(program, search, relation, times).map(|_| None)
            }
            Above::Focus(written) => {
                self.verify(program, search, Relation::SmallSteps, Times::One)?;
                match small_step(&Flat::of(search.from)).map(|small| small.focus()) {
                    Some(focus) if focus != written => Err(Finding::wrong(format!(
                        "the term is right, but the focus of this small step is {focus}, not {written}"
                    ))),
                    _ => Ok(None),
                }
            }
        }
    }

    /// Verifies one arrow, which allows `relation` as many times as are `written`.
    fn verify(
        &self,
        program: &Program,
        search: Search<'_>,
        relation: Relation,
        written: Times,
    ) -> Result<Held, Finding> {
        let flat = &Flat::readable(search.from);
        let own = self.demands.strategy.filter(|_| written != Times::Zero);
        let strict = own.filter(|_| self.demands.is_strict);
        let times = if strict.is_some() { Times::One } else { written };
        let path = guarded(|| search.find(flat, relation, times));
        let of_strategy = strict.filter(|_| relation == Relation::Any).map(Relation::Strategy);
        let claim =
            Claim { program, search, flat, relation: of_strategy.unwrap_or(relation), times };
        let mistake = Mistake { claim, strategy: own, is_strict: strict.is_some() };
        const ONE_STEP: &str = "here each arrow must be exactly one step";
        match path.unwrap_or(Path::OutOfMemory) {
            Path::Found(_) if strict.is_some() && matches!(written, Times::Exactly(_)) => {
                Err(mistake.saying(format!("the count on this arrow is wrong: {ONE_STEP}")))
            }
            Path::Found(moves) => {
                let is_outside =
                    own.is_some_and(|own| is_outside(own, &search, flat, relation, times));
                match strict.filter(|_| is_outside) {
                    Some(own) => {
                        Err(mistake.saying(format!("this step holds, but {own} does not take it")))
                    }
                    None => Ok(Held { steps: Move::total(&moves), moves: Some(moves), is_outside }),
                }
            }
            Path::Evaluated(steps) => Ok(Held { moves: None, steps, is_outside: false }),
            Path::Missing if times != written => {
                Err(mistake.saying(format!("{} ({ONE_STEP})", mistake.reason())))
            }
            Path::Missing => Err(mistake.saying(mistake.reason())),
            Path::OutOfMemory => {
                Err(Finding::undecided("memory", self.budget.limit(), "--max-memory"))
            }
            Path::OutOfFuel => Err(Finding::undecided("fuel", grouped(self.fuel), "--max-steps")),
        }
    }
}

/// What to say of an arrow of `relation` that holds by `moves`, if the writer may not have meant those.
fn remark(relation: Relation, times: Times, moves: &[Move]) -> Option<String> {
    let is_skeletal = |taken: &Move| match *taken {
        Move::Step(step) => step.rule == Rule::SkeletalSpl,
        Move::Run { strategy, .. } => strategy.uses(Rule::SkeletalSpl),
    };
    if !matches!(relation, Relation::Strategy(_)) && moves.iter().any(is_skeletal) {
        return Some("holds by skeletal's spl, which leaves variables in the skeleton; the paper's spl does not".into());
    }
    // Where the steps are not counted, `unfold` only stands for those of `sub`.
    let is_counted = matches!(times, Times::One | Times::Exactly(_));
    let unfolds = |taken: &Move| matches!(taken, Move::Step(step) if step.rule == Rule::Unfold);
    if relation == Relation::Any && is_counted && moves.iter().any(unfolds) {
        return Some(
            "holds by unfold, which carries out every cut at once and is no step of λR".into(),
        );
    }
    let other = |taken: &Move| match *taken {
        Move::Step(step) => {
            let relation =
                step.rule.other_relation().or((step.rule == Rule::Lsv).then_some(Strategy::Need));
            Some((format!("{}, a rule of ", step.rule), relation?))
        }
        Move::Run { strategy, .. } => {
            let is_other =
                matches!(strategy.method(), Method::Whole(_)) || strategy.uses(Rule::Lsv);
            is_other.then_some((String::new(), strategy))
        }
    };
    let (rule, strategy) = moves.iter().find_map(other).filter(|_| relation == Relation::Any)?;
    Some(format!("holds by {rule}{strategy}, which is neither λR nor β"))
}

/// Whether an arrow that holds is provably not made of steps of `strategy`.
fn is_outside(
    strategy: Strategy,
    search: &Search<'_>,
    flat: &Flat,
    relation: Relation,
    times: Times,
) -> bool {
    let search = Search { fuel: search.fuel.min(DEFAULT_FUEL / 100), ..*search };
    let times = if times == Times::ToNormalForm { Times::Any } else { times };
    match (guarded(|| search.find(flat, Relation::Strategy(strategy), times)), relation) {
        (Ok(Path::Found(moves)), Relation::Rule(named)) if times == Times::One => {
            !matches!(moves.last(), Some(Move::Step(step)) if step.rule.name() == named.name() || strategy.uses(named))
        }
        (Ok(Path::Found(_)), _) => false,
        (path, _) => times == Times::One || matches!(path, Ok(Path::Missing)),
    }
}
