//! A step in a few words: its redex and what that became, whatever the size of the term.

use super::Landmarks;
use crate::rewrite::Rule;
use crate::syntax::{Abbreviations, Definitions};
use crate::term::{Browse, Extent, Flat, Kind, Origin, Position, Spot, Term};

/// The nodes and the columns that each part of a summary gets.
const NODES: usize = 80;
const WIDTH: usize = 160;

#[derive(Clone)]
pub(crate) struct Summary {
    pub rule: Rule,
    pub charged: Origin,
    /// The redex: a function and its argument, or just one part.
    pub redex: Vec<String>,
    pub result: String,
}

/// A name that is `avoided` is not used for the whole: it is the one being defined.
fn text_of(
    term: &Term,
    names: Option<&Definitions>,
    is_operand: bool,
    avoided: Option<&str>,
) -> String {
    let flat = Flat::readable(term);
    let (lets, names) = (names.map(|names| &*names.sources), Abbreviations::if_any(&flat, names));
    let text = flat
        .printer()
        .labelled(|at| names.get(at).filter(|&name| at != Position::ROOT || Some(name) != avoided))
        .showing(lets)
        .preview(WIDTH);
    let needs_brackets =
        matches!(term.kind(), Kind::Abs | Kind::App) && names.get(Position::ROOT).is_none();
    if is_operand && needs_brackets { format!("({text})") } else { text }
}

struct Writer<'w> {
    term: &'w dyn Browse,
    names: Option<&'w Definitions>,
}

impl Writer<'_> {
    fn subterm(&self, spot: Spot, is_operand: bool) -> String {
        text_of(&self.term.excerpt(spot, Extent::Below(NODES)).term, self.names, is_operand, None)
    }

    fn argument(&self, spot: Spot, is_operand: bool) -> String {
        self.term.argument(spot).map(|spot| self.subterm(spot, is_operand)).unwrap_or_default()
    }

    /// The argument at `spot`, which the variable of `binder` stands for.
    fn value(&self, spot: Spot, binder: Spot) -> String {
        let Some(argument) = self.term.argument(spot) else { return String::new() };
        let excerpt = self.term.excerpt(argument, Extent::Below(NODES));
        text_of(&excerpt.term, self.names, false, Some(&self.variable(binder)))
    }

    fn variable(&self, cut: Spot) -> String {
        let name = self.term.excerpt(cut, Extent::Below(1)).term.name();
        name.map(|name| name.to_string()).unwrap_or_default()
    }

    fn brackets(&self, cut: Spot, slashes: &str, argument: String) -> String {
        format!("[{}{slashes}{argument}]", self.variable(cut))
    }
}

impl Summary {
    /// The first half of a summary, from the term before the step. Subterms are shown by their `names`.
    pub fn before(
        (rule, charged): (Rule, Origin),
        term: &dyn Browse,
        Landmarks { at, subject, .. }: Landmarks,
        names: Option<&Definitions>,
    ) -> Summary {
        let writer = Writer { term, names };
        let value = || writer.subterm(subject, false);
        let cut = || vec![writer.brackets(at, "/", value())];
        let (redex, result) = match rule {
            Rule::DB | Rule::Beta if names.is_some_and(|names| names.sources.is_let(charged)) => (
                vec![format!("let {} = {}", writer.variable(subject), writer.value(at, subject))],
                String::new(),
            ),
            Rule::DB | Rule::Beta => {
                (vec![writer.subterm(subject, true), writer.argument(at, true)], String::new())
            }
            Rule::App | Rule::Dist | Rule::Spl | Rule::SkeletalSpl => (cut(), String::new()),
            Rule::Var | Rule::Abs | Rule::Ls | Rule::Lsv | Rule::Subst | Rule::Linear => {
                (vec![writer.variable(at)], value())
            }
            Rule::Gc => (cut(), "dropped".into()),
            Rule::Eta
            | Rule::Unfold
            | Rule::PiAbs
            | Rule::PiLeft
            | Rule::PiRight
            | Rule::PiCut
            | Rule::PiDist => (vec![writer.subterm(at, false)], String::new()),
        };
        Summary { rule, charged, redex, result }
    }

    /// The finished summary, given the term after the step and where its `result` is.
    pub fn after(self, term: &dyn Browse, result: Spot, names: Option<&Definitions>) -> Summary {
        let writer = Writer { term, names };
        let cut = |cut, slashes| writer.brackets(cut, slashes, writer.value(cut, cut));
        let result = match self.rule {
            Rule::DB => cut(result, "/"),
            Rule::App => {
                cut(term.excerpt(result, Extent::Below(1)).nodes[1].0, "/") + &cut(result, "/")
            }
            Rule::Dist | Rule::Spl | Rule::SkeletalSpl => cut(result, "//"),
            Rule::Var | Rule::Abs | Rule::Ls | Rule::Lsv => return self,
            Rule::Subst | Rule::Linear | Rule::Gc => return self,
            Rule::Beta | Rule::Unfold | Rule::Eta => writer.subterm(result, false),
            Rule::PiAbs | Rule::PiLeft | Rule::PiRight | Rule::PiCut | Rule::PiDist => {
                writer.subterm(result, false)
            }
        };
        Summary { result, ..self }
    }
}
