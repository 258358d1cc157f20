//! Verifying one arrow of a written sequence.

use super::allowed::{Above, Allowed};
use super::elsa::{ElsaLink, Verdict, lacks_form};
use super::finding::{Finding, FindingKind, Mistake};
use super::hints::FailedLink;
use super::loose::{Loosely, loosely};
use super::path::Path;
use super::relation::Relation;
use super::search::Search;
use crate::budget::guarded;
use crate::rewrite::{Method, Move, Rule, Strategy, small_step};
use crate::syntax::{ElsaArrow, Operator, Program, Times};
use crate::term::{Flat, Term};
use crate::text::{joined, quoted};

/// The fuel for finding out whether the strategy takes steps that hold.
const OUTSIDE_FUEL: u64 = 100_000;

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
    /// Whether Elsa's verdict counts, and not lambdar's.
    pub is_elsa: bool,
    /// Whether a line that holds loosely counts as holding.
    pub accepts_loose: bool,
    /// Whether the sequence is from a document, whose author may have arrows that lambdar does not know.
    pub in_document: bool,
    /// The lines, in order, that may fail without being reported. Explaining that would be wasted work.
    pub unreported_lines: Vec<usize>,
}

/// An arrow that holds.
#[derive(Default)]
pub(super) struct Held {
    /// The arrow's steps, unless they are too many to make.
    pub moves: Option<Vec<Move>>,
    pub steps: u64,
    /// Whether the strategy that was named does not take them.
    pub is_outside: bool,
    /// What the writer may not expect of it. These need to be said only once in a sequence.
    pub remarks: Vec<String>,
    /// How Elsa's verdict differs from lambdar's.
    pub on_elsa: Option<String>,
    /// If the arrow holds only loosely, the finding that says so, and the two terms as they are meant.
    pub loose: Option<(Finding, [Term; 2])>,
}

/// The two terms beside an arrow, turned round if that goes backwards.
#[derive(Clone, Copy)]
pub(super) struct Link<'l> {
    pub program: &'l Program,
    pub demands: &'l Demands,
    pub search: Search<'l>,
    /// Whether anyone will read why the arrow fails, if it does.
    pub is_reported: bool,
    /// In a file of Elsa, the arrow and the two terms as they are written.
    pub elsa: Option<(ElsaArrow, [&'l Term; 2])>,
}

impl Link<'_> {
    /// Verifies that the arrow `allowed` leads from the one term to the other.
    pub fn verify(&self, allowed: &Allowed) -> Result<Held, Finding> {
        let own = self.by_own_rules(allowed).map_err(|finding| match allowed.is_backwards {
            true => finding.backwards(),
            false => finding,
        });
        let Some((arrow, unexpanded)) = self.elsa else { return own };
        let (search, definitions) = (self.search, &self.program.definitions);
        let held = self.beside_elsa(own, &ElsaLink { arrow, search, unexpanded, definitions })?;
        // A normal form is one of every kind.
        let form = arrow.form.filter(|_| arrow.operator != Operator::Normalise);
        form.and_then(|form| lacks_form(search.to, form))
            .map_or(Ok(held), |why| Err(Finding::wrong(why)))
    }

    fn by_own_rules(&self, allowed: &Allowed) -> Result<Held, Finding> {
        let Allowed { relation, times, .. } = *allowed;
        if allowed.is_conversion {
            let demands =
                &Demands { accepts_loose: true, is_strict: false, ..self.demands.clone() };
            return Link { demands, is_reported: true, ..*self }
                .by_relation(relation, times)
                .map(|held| Held { loose: None, ..held })
                .map_err(|finding| match finding.is_decided() {
                    true => Finding {
                        message: "lambdar finds no common reduct of these terms".into(),
                        ..finding
                    },
                    false => finding,
                });
        } else if allowed.is_renaming
            && self.search.from != self.search.to
            && !self.demands.up_to_cuts
        {
            let demands = &Demands { accepts_loose: false, ..self.demands.clone() };
            let verdict = Link { demands, ..*self }.by_relation(relation, times);
            return verdict.map_err(|finding| Finding { kind: FindingKind::Wrong, ..finding });
        }
        let mut held = self.by_relation(relation, times).map_err(|mut finding| {
            if let Some(Above::Label(label)) = &allowed.above {
                let own = format!(
                    "The {} over the arrow is a label, and counts no steps.",
                    quoted(label)
                );
                finding.hint = Some(joined(finding.hint.take().into_iter().chain([own]), " "));
            }
            finding
        })?;
        if let Some(above) = &allowed.above {
            held.remarks.extend(self.by_superscript(above, times)?);
        }
        held.remarks.extend(allowed.unknown_label.as_deref().map(on_unknown_label));
        let moves = held.moves.as_ref().filter(|_| self.demands.strategy.is_none());
        held.remarks.extend(moves.and_then(|moves| remark(relation, times, moves)));
        Ok(held)
    }

    /// The verdict that counts, given lambdar's `own`. Where the other one differs, it is remarked on.
    fn beside_elsa(
        &self,
        own: Result<Held, Finding>,
        link: &ElsaLink<'_>,
    ) -> Result<Held, Finding> {
        let is_elsa = self.demands.is_elsa;
        if own.is_err() && !is_elsa {
            return own;
        }
        let remarking = |held: Held, remark: String| Ok(Held { on_elsa: Some(remark), ..held });
        match (guarded(|| link.verdict(own.is_ok())).unwrap_or(Verdict::Undecided), own) {
            (Verdict::Accepts, Ok(held)) => Ok(held),
            (Verdict::Accepts, Err(Finding { kind: FindingKind::Undecided, .. })) => {
                Ok(Held::default())
            }
            (Verdict::Accepts, Err(finding)) => {
                remarking(Held::default(), format!("holds only for Elsa: {}", finding.in_full()))
            }
            (Verdict::Refuses(why), Ok(held)) if !is_elsa => {
                remarking(held, format!("would be refused by Elsa: {why}"))
            }
            (Verdict::Undecided, Ok(held)) if !is_elsa => remarking(
                held,
                "may be refused by Elsa, whose search for it is too long to follow".into(),
            ),
            (Verdict::Refuses(why), Ok(_)) => {
                Err(Finding::wrong(format!("Elsa refuses this: {why}")))
            }
            (Verdict::Undecided, Ok(_)) => Err(Finding::out_of_fuel(self.search.fuel)),
            (Verdict::Refuses(_), Err(Finding { kind: FindingKind::Undecided, .. })) => {
                Err(Finding::wrong("Elsa finds no way to this term".into()))
            }
            (Verdict::Refuses(_) | Verdict::Undecided, Err(finding)) => Err(finding),
        }
    }

    /// Verifies what stands `above` an arrow that holds. Gives a remark if that cannot be checked.
    fn by_superscript(&self, above: &Above, times: Times) -> Result<Option<String>, Finding> {
        match *above {
            Above::Label(ref label) => Ok(Some(on_unknown_label(label))),
            Above::Count(ref letter) => Ok(Some(format!(
                "holds with {} as a number of steps, and not as the focus of a small step",
                quoted(letter)
            ))),
            Above::Relation(relation) => self.by_relation(relation, times).map(|_| None),
            Above::Focus(written) => {
                self.by_relation(Relation::SmallSteps, Times::One)?;
                match small_step(&Flat::of(self.search.from)).map(|small| small.focus()) {
                    Some(focus) if focus != written => Err(Finding::wrong(format!(
                        "the term is right, but the focus of this small step is {focus}, not {written}"
                    ))),
                    _ => Ok(None),
                }
            }
        }
    }

    /// Verifies the steps: those of `relation`, as many times as are `written`.
    fn by_relation(&self, relation: Relation, written: Times) -> Result<Held, Finding> {
        let Link { program, search, .. } = *self;
        let flat = &Flat::readable(search.from);
        let own = self.demands.strategy.filter(|_| written != Times::Zero);
        let strict = own.filter(|_| self.demands.is_strict);
        let times = if strict.is_some() { Times::One } else { written };
        let path = guarded(|| search.find(flat, relation, times));
        let of_strategy = strict.filter(|_| relation == Relation::Any).map(Relation::Strategy);
        let link =
            FailedLink { program, search, flat, relation: of_strategy.unwrap_or(relation), times };
        // A document on the pure λ-calculus has no use for the rules of λR.
        let is_pure = self.demands.in_document && search.from.is_pure() && search.to.is_pure();
        let meant = own.or(is_pure.then_some(Strategy::Beta));
        let mistake = Mistake { link, strategy: meant, is_strict: strict.is_some() };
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
                    None => Ok(Held {
                        steps: Move::total(&moves),
                        moves: Some(moves),
                        is_outside,
                        ..Held::default()
                    }),
                }
            }
            Path::Evaluated(steps) => Ok(Held { steps, ..Held::default() }),
            Path::Missing if !self.is_reported => Err(Finding::wrong(String::new())),
            Path::Missing if times != written => {
                Err(mistake.saying(format!("{} ({ONE_STEP})", mistake.reason())))
            }
            Path::Missing if strict.is_some() => Err(mistake.saying(mistake.reason())),
            Path::Missing => self.loosely(mistake.saying(mistake.reason()), relation, times),
            Path::OutOfMemory => {
                Err(Finding::undecided("memory", search.budget.limit(), "--max-memory"))
            }
            Path::OutOfFuel => Err(Finding::out_of_fuel(search.fuel)),
        }
    }

    /// The verdict on an arrow that has this `finding` as it is written, and may yet hold loosely.
    fn loosely(&self, finding: Finding, relation: Relation, times: Times) -> Result<Held, Finding> {
        let search = || guarded(|| loosely(self.search, relation, times)).ok().flatten();
        let Some(Loosely { looseness, terms, moves, steps }) =
            (!self.demands.is_elsa).then(search).flatten()
        else {
            return Err(finding);
        };
        let finding = Finding { kind: FindingKind::Loose(looseness), ..finding };
        match self.demands.accepts_loose {
            true => Ok(Held { moves, steps, loose: Some((finding, terms)), ..Held::default() }),
            false => Err(finding),
        }
    }
}

fn on_unknown_label(label: &str) -> String {
    format!("has the label {}, which lambdar does not know and has not checked", quoted(label))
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
    let search = Search { fuel: search.fuel.min(OUTSIDE_FUEL), ..*search };
    let times = if times == Times::ToNormalForm { Times::Any } else { times };
    match (guarded(|| search.find(flat, Relation::Strategy(strategy), times)), relation) {
        (Ok(Path::Found(moves)), Relation::Rule(named)) if times == Times::One => {
            !matches!(moves.last(), Some(Move::Step(step)) if step.rule.name() == named.name() || strategy.uses(named))
        }
        (Ok(Path::Found(_)), _) => false,
        (path, _) => times == Times::One || matches!(path, Ok(Path::Missing)),
    }
}
