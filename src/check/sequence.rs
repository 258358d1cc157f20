//! Checking a reduction sequence that a person wrote.

use std::cmp::Reverse;

use super::allowed::Allowed;
use super::elsa::seems_normal;
use super::finding::Finding;
use super::link::{Demands, Held, Link};
use super::path::Path;
use super::relation::Relation;
use super::search::Search;
use crate::budget::{Budget, guarded};
use crate::machine::Control;
use crate::rewrite::{Move, Strategy};
use crate::syntax::{Arrow, Brackets, Program, Redefinition, Refusal, SyntaxError, Times, Written};
use crate::term::{Flat, Position, Term};
use crate::text::quoted;

/// The steps that the search for one `->*` may take, unless the user says otherwise.
pub(crate) const DEFAULT_FUEL: u64 = 10_000_000;

/// A sequence as far as it holds, and all its lines that do not.
#[derive(Default)]
pub(crate) struct Checked {
    /// The steps that hold, as far as a session can have them.
    pub moves: Vec<Move>,
    /// The first line that holds, but is not among the moves.
    unrecorded: Option<usize>,
    /// The number of steps that hold.
    pub steps: u64,
    /// The lines that do not hold as they are written.
    pub findings: Vec<Finding>,
    /// The index of the first finding that is not accepted.
    failure: Option<usize>,
    /// The lines that hold, but not by steps of the strategy that was named.
    pub outside: Vec<usize>,
    /// What a reader should know of the lines that hold, each with its line.
    pub remarks: Vec<(usize, String)>,
    /// The number of arrows that hold.
    arrows: usize,
    /// The program as it was checked, if its names or its brackets had to be read in another way.
    reread: Option<Program>,
}

impl Checked {
    /// A claim with no steps, and at most one `finding`.
    pub(super) fn of_one(finding: Option<Finding>, accepts_loose: bool) -> Checked {
        let failure = finding.as_ref().filter(|own| !(accepts_loose && own.is_loose())).map(|_| 0);
        Checked { findings: Vec::from_iter(finding), failure, ..Checked::default() }
    }

    /// Gives each line the number that it has `elsewhere`.
    pub(super) fn renumber(&mut self, elsewhere: impl Fn(usize) -> usize) {
        let of_findings = self.findings.iter_mut().map(|finding| &mut finding.line);
        let of_remarks = self.remarks.iter_mut().map(|(line, _)| line);
        let lines =
            of_findings.chain(of_remarks).chain(&mut self.outside).chain(&mut self.unrecorded);
        lines.for_each(|line| *line = elsewhere(*line));
    }

    /// The first finding that is not accepted. The sequence holds if there is none.
    pub fn failure(&self) -> Option<&Finding> {
        self.failure.map(|index| &self.findings[index])
    }

    fn fail(&mut self, finding: Finding) {
        self.failure.get_or_insert(self.findings.len());
        self.findings.push(finding);
    }

    /// Whether this reading of a text holds further than the `other`, or as far and with fewer findings.
    fn is_better_than(&self, other: &Checked, wins_a_tie: bool) -> bool {
        let merit =
            |own: &Checked| (own.failure.is_none(), own.arrows, Reverse(own.findings.len()));
        (merit(self), wins_a_tie) > (merit(other), false)
    }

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
        self.reread.as_ref().unwrap_or(given)
    }
}

/// A term after the first, and what its arrow allows. With none, it starts another sequence.
type Line<'p> = (&'p Written, Option<Allowed>);

/// The first term of the sequence with this `index` in `program`, and its other lines.
fn lines_of<'p>(
    program: &'p Program,
    index: usize,
    demands: &Demands,
) -> Result<(&'p Written, Vec<Line<'p>>), SyntaxError> {
    let fault = |span, message| SyntaxError::at(&program.name, &program.parsed.text, span, message);
    let terms = program.parsed.terms.get(index..).and_then(<[_]>::split_first);
    let (first, rest) = terms.ok_or_else(|| fault(0..0, "expected a term".into()))?;
    if let Some(Arrow { span, .. }) = first.arrow.clone() {
        return Err(fault(span, "expected a term before the first arrow".into()));
    }
    let rest = first.block.as_ref().map_or(rest, |block| &block.rest);
    let line = |index: usize| {
        let (before, own) =
            (index.checked_sub(1).map_or(first, |before| &rest[before]), &rest[index]);
        let starts_anew = demands.allows_several
            && own.arrow.is_none()
            && own.stands_apart
            && rest.get(index + 1).is_some_and(|next| next.arrow.is_some());
        let allowed =
            || Allowed::between(program, [before, own], demands.strategy, demands.in_document);
        Ok((own, (!starts_anew).then(allowed).transpose()?))
    };
    Ok((first, (0..rest.len()).map(line).collect::<Result<_, _>>()?))
}

/// Verifies sequences, up to α.
pub(crate) struct Checker<'c> {
    pub demands: Demands,
    /// The steps that the search behind each arrow may take.
    pub fuel: u64,
    pub budget: &'c Budget,
    pub control: &'c Control,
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
    /// Square brackets that are in doubt are read in the way that holds further, and at a tie as groups.
    pub fn check(&self, program: &Program, index: usize) -> Result<Checked, SyntaxError> {
        let first = self.check_by_names(program, index)?;
        let Some(other) = first.findings.first().and_then(|_| program.with_other_brackets()) else {
            return Ok(first);
        };
        let wins_a_tie = other.parsed.brackets == Some(Brackets::Groups);
        let is_better = |second: &Checked| second.is_better_than(&first, wins_a_tie);
        Ok(match self.check_by_names(&other, index).ok().filter(is_better) {
            Some(second) => Checked { reread: second.reread.or(Some(other)), ..second },
            None => first,
        })
    }

    /// Reads names as letters if more arrows hold so, or if the text looks like letters. As words,
    /// `(λx.xy)z -> xy` would hold, although its writer has forgotten to substitute.
    fn check_by_names(&self, program: &Program, index: usize) -> Result<Checked, SyntaxError> {
        let as_letters = || {
            let other = program.as_letters()?;
            let letters = self.check_as_read(&other, index).ok()?;
            Some(Checked { reread: Some(other), ..letters })
        };
        if program.parsed.leans_to_letters {
            return as_letters().map_or_else(|| self.check_as_read(program, index), Ok);
        }
        let words = self.check_as_read(program, index)?;
        let is_better = |letters: &Checked| letters.is_better_than(&words, false);
        Ok(words.findings.first().and_then(|_| as_letters()).filter(is_better).unwrap_or(words))
    }

    /// Whether `program` is written as a sequence or as several, be they right or wrong.
    pub fn can_follow(program: &Program) -> bool {
        let demands = Demands { allows_several: true, ..Demands::default() };
        (0..program.sequences()).all(|index| lines_of(program, index, &demands).is_ok())
    }

    fn check_as_read(&self, program: &Program, index: usize) -> Result<Checked, SyntaxError> {
        let (first, lines) = lines_of(program, index, &self.demands)?;
        let mut checked = Checked::default();
        self.allow_redefinitions(program, &mut checked);
        self.follow(program, first, lines, &mut checked);
        for Refusal { line, reason, .. } in first.block.iter().flat_map(|block| &block.refusals) {
            checked.remarks.push((*line, format!("would make Elsa refuse the file: {reason}")));
        }
        checked.remarks.sort_by_key(|&(line, _)| line);
        Ok(checked)
    }

    /// Strict marking holds a text to the numerals and the loaded definitions. It may have its own
    /// version of any other name, with a remark.
    fn allow_redefinitions(&self, program: &Program, checked: &mut Checked) {
        for &Redefinition { line, ref name, is_given, has_parameters } in
            &program.parsed.redefinitions
        {
            let change = format!("gives {} a new meaning", quoted(name));
            if self.demands.is_strict && is_given {
                let message =
                    format!("this {change}; with --strict, numerals and loaded names keep theirs");
                checked.fail(Finding { line, ..Finding::wrong(message) });
            } else if has_parameters {
                checked
                    .remarks
                    .push((line, format!("{change}, and is not checked as an equation")));
            } else if self.demands.is_strict {
                checked.remarks.push((line, change));
            }
        }
    }

    /// Judges each of the `lines` against the one before it, and takes that down in `checked`. A line with no arrow starts anew.
    fn follow<'w>(
        &self,
        program: &Program,
        first: &'w Written,
        lines: Vec<Line<'w>>,
        checked: &mut Checked,
    ) {
        let (demands, mut last) = (&self.demands, first);
        if let Some(from) = demands.from.first().filter(|_| !demands.from.contains(&first.term)) {
            let message =
                format!("it must start from {}", Flat::readable(from).brief(Position::ROOT));
            let (line, from) = (first.line, Some(first.term.clone()));
            checked.fail(Finding { line, from, ..Finding::wrong(message) });
        }
        // The term that the moves lead to.
        let mut recorded = first.term.clone();
        for (written, arrow) in lines {
            let (before, line) = (std::mem::replace(&mut last, written), written.line);
            let Some(allowed) = arrow else {
                checked.unrecorded =
                    checked.unrecorded.or(checked.failure.is_none().then_some(line));
                continue;
            };
            let link = self.link(program, [before, written], allowed.is_backwards);
            match link.verify(&allowed) {
                Ok(held) => self.take_down(held, &link, &allowed, line, &mut recorded, checked),
                Err(finding) => checked.fail(Finding { line, is_on_a_link: true, ..finding }),
            }
            if checked.failure.is_some() && self.control.is_stopped() {
                return;
            }
        }
        if first.block.as_ref().is_some_and(|block| block.must_end_normal) {
            self.end_eval_block(last, checked);
        }
        let ending = demands.strategy.filter(|_| demands.is_complete);
        if let Some(finding) =
            ending.and_then(|own| Finding::unfinished(&last.term, own, self.budget))
        {
            checked.fail(Finding { line: last.line, ..finding });
        }
    }

    /// Takes down a `line` that holds. While all before it do too, its moves lead on from the term `recorded`.
    fn take_down(
        &self,
        Held { moves, steps, is_outside, remarks, on_elsa, loose }: Held,
        link: &Link<'_>,
        &Allowed { relation, times, is_backwards, .. }: &Allowed,
        line: usize,
        recorded: &mut Term,
        checked: &mut Checked,
    ) {
        let (finding, meant) = loose.unzip();
        checked.findings.extend(finding.map(|finding| Finding {
            line,
            is_on_a_link: true,
            ..finding
        }));
        if checked.failure.is_some() {
            return;
        }
        (checked.arrows, checked.steps) = (checked.arrows + 1, checked.steps + steps);
        checked.outside.extend(is_outside.then_some(line));
        remarks.into_iter().for_each(|remark| checked.remark_once(line, remark));
        checked.remarks.extend(on_elsa.map(|remark| (line, remark)));
        let (search, relation, times) = match &meant {
            Some([from, to]) => {
                (Search { from, to, up_to_cuts: true, ..link.search }, Relation::Any, Times::Any)
            }
            None => (link.search, relation, times),
        };
        let moves = moves.filter(|_| checked.unrecorded.is_none() && (!is_backwards || steps == 0));
        match moves.and_then(|moves| self.record(recorded, search, relation, times, moves)) {
            Some((moves, reached)) => {
                checked.moves.extend(moves);
                *recorded = reached;
            }
            None => _ = checked.unrecorded.get_or_insert(line),
        }
    }

    /// The arrow between `before` and `written`.
    fn link<'l>(
        &'l self,
        program: &'l Program,
        [before, written]: [&'l Written; 2],
        is_backwards: bool,
    ) -> Link<'l> {
        let Checker { ref demands, fuel, budget, control } = *self;
        let [from, to] = if is_backwards { [written, before] } else { [before, written] };
        let elsa = || {
            let unexpanded = [from.unexpanded.as_ref()?, to.unexpanded.as_ref()?];
            Some((written.arrow.as_ref()?.elsa?, unexpanded))
        };
        let (from, to, up_to_cuts) = (&from.term, &to.term, demands.up_to_cuts);
        let search = Search { from, to, up_to_cuts, fuel, budget, control };
        let is_reported = demands.unreported_lines.binary_search(&written.line).is_err();
        Link { program, demands, search, is_reported, elsa: elsa() }
    }

    /// Demands that the `last` term of an `eval` block of Elsa is a normal form.
    fn end_eval_block(&self, last: &Written, checked: &mut Checked) {
        if !last.term.has_beta_redex() {
            return;
        } else if self.demands.is_elsa && seems_normal(&last.term) {
            let remark =
                "is a normal form only for Elsa, which overlooks a redex that would capture";
            return checked.remarks.push((last.line, remark.into()));
        }
        let message = "this term still has a redex, and an `eval` block must end in a normal form; a `conf` need not";
        checked.fail(Finding { line: last.line, ..Finding::wrong(message.into()) });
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
        if !search.up_to_cuts && recorded == search.from {
            return Some((moves, search.to.clone()));
        }
        let own = Search { from: recorded, up_to_cuts: true, ..search };
        let found = || match guarded(|| own.find(&Flat::of(recorded), relation, times)) {
            Ok(Path::Found(moves)) => Some(moves),
            _ => None,
        };
        let moves = if recorded == search.from { moves } else { found()? };
        own.after(&moves).map(|reached| (moves, reached))
    }
}
