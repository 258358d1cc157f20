//! What a normal form looks like by its shape alone: a name, a number, a pair or a list.
//! `program` reads values by their origins, and comes here where no origin helps.

use indexmap::IndexSet;

use super::Definitions;
use super::definitions::Likeness;
use super::numerals::numeral;
use crate::term::{Kind, Node, Term, deep};
use crate::text::joined;

/// A larger item of a list or a pair must have a reading of its own.
const MAX_SPELLED_ITEM: u32 = 40;

/// The body of `λ_.λ_.body`.
fn under_two(term: &Term) -> Option<&Term> {
    let Node::Abs(_, inner) = term.node() else { return None };
    if let Node::Abs(_, body) = inner.node() { Some(body) } else { None }
}

fn is_index(term: &Term, wanted: u32) -> bool {
    matches!(term.node(), Node::Bound(index) if index == wanted)
}

/// The `u` of `x u`, where `x` has this index.
fn argument(term: &Term, index: u32) -> Option<&Term> {
    if let Node::App(head, argument) = term.node() {
        is_index(head, index).then_some(argument)
    } else {
        None
    }
}

/// The `t` and `u` of `x t u`, where `x` has this index and `t` is closed.
fn arguments(term: &Term, index: u32) -> Option<(&Term, &Term)> {
    let Node::App(function, second) = term.node() else { return None };
    Some((argument(function, index).filter(|first| first.reach() == 0)?, second))
}

/// The items of a list that is its own right fold: `λc.λn.c a (c b n)`.
fn list(term: &Term) -> Option<Vec<&Term>> {
    let (mut items, mut rest) = (Vec::new(), under_two(term)?);
    while let Some((item, more)) = arguments(rest, 1) {
        items.push(item);
        rest = more;
    }
    is_index(rest, 0).then_some(items)
}

/// The two parts of `λp.p a b`.
fn pair(term: &Term) -> Option<Vec<&Term>> {
    let Node::Abs(_, body) = term.node() else { return None };
    arguments(body, 0)
        .filter(|(_, second)| second.reach() == 0)
        .map(|(first, second)| vec![first, second])
}

/// The number that `term` is in Scott's encoding: `λz.λs.z`, and `λz.λs.s n` after `n`.
fn scott_numeral(term: &Term) -> Option<u32> {
    let bodies = std::iter::successors(under_two(term), |body| under_two(argument(body, 0)?));
    bodies.zip(0..).last().filter(|(body, _)| is_index(body, 1)).map(|(_, number)| number)
}

/// The items of a list in Scott's encoding: `λe.λc.e`, and `λe.λc.c h t`.
fn scott_list(term: &Term) -> Option<Vec<&Term>> {
    let (mut items, mut body) = (Vec::new(), under_two(term)?);
    while let Some((item, rest)) = arguments(body, 0) {
        items.push(item);
        body = under_two(rest)?;
    }
    is_index(body, 1).then_some(items)
}

/// What sort of thing a reading says that a term is. The items of a list are mostly of one sort.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    OwnName,
    Number,
    List,
    Pair,
    Boolean,
    PreludeName,
    ScottNumber,
    ScottList,
}

impl Definitions {
    /// The ways to read `term`, a pure one, best first.
    pub fn readings(&self, term: &Term) -> Vec<String> {
        let texts = self.sorted_readings(term, false, usize::MAX).into_iter().map(|(_, text)| text);
        IndexSet::<_>::from_iter(texts).into_iter().collect()
    }

    /// The first of the [`readings`](Self::readings) of `term`.
    pub fn best_reading(&self, term: &Term) -> Option<String> {
        self.sorted_readings(term, false, 1).into_iter().next().map(|(_, text)| text)
    }

    /// The readings, with at most `max_names` of the user's own names. On its own, the zero of Scott's
    /// encoding is only `K`; as an item, it may be a number.
    fn sorted_readings(&self, term: &Term, is_item: bool, max_names: usize) -> Vec<(Sort, String)> {
        if term.kind() == Kind::Var {
            return Vec::new();
        }
        let starts_with = |letter| match term.name().is_some_and(|name| name.stem() == letter) {
            true => Likeness::SameBinder,
            false => Likeness::Equal,
        };
        let mut others = Vec::new();
        others.extend(
            numeral(term).map(|number| (starts_with("f"), Sort::Number, number.to_string())),
        );
        for (likeness, name) in
            self.prelude_names(term).into_iter().filter(|named| named.1 != "NIL")
        {
            let sort =
                if ["TRUE", "FALSE"].contains(&name) { Sort::Boolean } else { Sort::PreludeName };
            others.push((likeness, sort, name.into()));
        }
        // With a free variable in it, `λy.λz.y t z` is a list only by accident, unless its λs say so.
        let items = |items: Option<Vec<&Term>>, letter| {
            let mut lambdas = [Some(term), term.children()[0]].into_iter().flatten();
            let is_meant = !term.has_free()
                || lambdas.any(|lambda| {
                    lambda.kind() == Kind::Abs
                        && lambda.name().is_some_and(|name| name.stem().starts_with(letter))
                });
            deep(|| self.items(&items.filter(|_| is_meant)?))
        };
        others.extend(
            items(list(term), 'c')
                .map(|items| (starts_with("c"), Sort::List, format!("[{items}]"))),
        );
        others.extend(
            items(pair(term), 'p').map(|items| (Likeness::Equal, Sort::Pair, format!("({items})"))),
        );
        let number = scott_numeral(term).filter(|&number| is_item || number > 0);
        others.extend(
            number.map(|number| (Likeness::Equal, Sort::ScottNumber, format!("Scott {number}"))),
        );
        let scott = items(scott_list(term).filter(|items| !items.is_empty()), 'c');
        others.extend(scott.map(|items| {
            (Likeness::Equal, Sort::ScottList, format!("Scott [{}]", items.replace("Scott ", "")))
        }));
        others.sort_by_key(|&(likeness, sort, _)| (likeness, sort == Sort::PreludeName));
        let own =
            self.own_names(term).take(max_names).map(|(_, name)| (Sort::OwnName, name.into()));
        own.chain(others.into_iter().map(|(_, sort, text)| (sort, text))).collect()
    }

    /// The `items` with commas between them. A copy of a definition has its name, and the others are
    /// read as one sort where they all can be.
    fn items(&self, items: &[&Term]) -> Option<String> {
        let readings: Vec<_> =
            items.iter().map(|item| self.sorted_readings(item, true, 1)).collect();
        let suits_all =
            |sort: &Sort| readings.iter().all(|own| own.iter().any(|reading| reading.0 == *sort));
        let common = readings
            .first()
            .and_then(|first| first.iter().map(|reading| reading.0).find(suits_all));
        let text = |(item, own): (&&Term, Vec<(Sort, String)>)| {
            let best = own.into_iter().find(|reading| common.is_none_or(|sort| reading.0 == sort));
            let mut names = self
                .own_names(item)
                .take_while(|own| own.0 == Likeness::Copy)
                .chain(self.prelude_names(item));
            let copied =
                names.find(|&(likeness, name)| likeness == Likeness::Copy && name != "NIL");
            copied
                .map(|(_, name)| name.to_owned())
                .or(best.map(|(_, text)| text))
                .or_else(|| (item.size() <= MAX_SPELLED_ITEM).then(|| item.to_string()))
        };
        Some(joined(items.iter().zip(readings).map(text).collect::<Option<Vec<_>>>()?, ", "))
    }
}
