//! What a normal form may be by its shape alone: a name, a number, a pair or a list.
//! The inspector comes here where no origin helps, and an answer lists these readings after its value.

use super::Value;
use super::reading::{Encoding, Parts, Reading};
use crate::syntax::{Definitions, Likeness};
use crate::term::{Kind, Node, Term, deep};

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

/// The `u` of `x u` or of `x t u`, with the `t` if there is one. `x` has this index, and `t` is closed.
fn link(term: &Term, index: u32) -> Option<(Option<&Term>, &Term)> {
    let Node::App(function, rest) = term.node() else { return None };
    match function.node() {
        Node::App(head, item) if is_index(head, index) && item.reach() == 0 => {
            Some((Some(item), rest))
        }
        _ => is_index(function, index).then_some((None, rest)),
    }
}

/// The links of a numeral or of a list. With no links, it is both.
struct Chain<'t> {
    successors: u64,
    items: Vec<&'t Term>,
}

impl<'t> Chain<'t> {
    /// Church's chain is `λc.λn.c a (c b n)`. Scott's is `λe.λc.c a rest`, and ends in `λe.λc.e`.
    fn of(term: &'t Term, encoding: Encoding) -> Option<Chain<'t>> {
        let (link_index, end_index) = if encoding == Encoding::Church { (1, 0) } else { (0, 1) };
        let (mut chain, mut body) = (Chain { successors: 0, items: Vec::new() }, under_two(term)?);
        while let Some((item, rest)) = link(body, link_index) {
            match item {
                Some(item) => chain.items.push(item),
                None => chain.successors += 1,
            }
            body = if encoding == Encoding::Church { rest } else { under_two(rest)? };
        }
        is_index(body, end_index).then_some(chain)
    }
}

/// The two parts of `λp.p a b`.
fn pair(term: &Term) -> Option<[&Term; 2]> {
    let Node::Abs(_, body) = term.node() else { return None };
    let (first, second) = link(body, 0).filter(|(_, second)| second.reach() == 0)?;
    Some([first?, second])
}

/// What sort of thing a reading says that a term is. The items of a list are mostly of one sort.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    OwnName,
    Number(Encoding),
    List(Encoding),
    Pair,
    Boolean,
    PreludeName,
}

impl Sort {
    /// Of readings that are equally likely, those of the lowest rank come first.
    fn rank(self) -> u8 {
        match self {
            Sort::OwnName => 0,
            Sort::Number(Encoding::Church) => 1,
            Sort::Boolean => 2,
            Sort::List(Encoding::Church) | Sort::Pair => 3,
            Sort::Number(Encoding::Scott) | Sort::List(Encoding::Scott) => 4,
            Sort::PreludeName => 5,
        }
    }
}

impl Definitions {
    /// The ways to read `term`, a pure one, by its shape, best first. At most `max_names` are the user's own names.
    pub(super) fn shapes(&self, term: &Term, max_names: usize) -> impl Iterator<Item = Reading> {
        self.sorted_shapes(term, false, max_names).into_iter().map(|(_, reading)| reading)
    }

    /// On its own, the zero of Scott's encoding is only `K`; as an item, it may be a number.
    fn sorted_shapes(&self, term: &Term, is_item: bool, max_names: usize) -> Vec<(Sort, Reading)> {
        if term.kind() == Kind::Var {
            return Vec::new();
        }
        let mut others = Vec::new();
        for encoding in [Encoding::Church, Encoding::Scott] {
            let Some(Chain { successors, items }) = Chain::of(term, encoding) else { continue };
            let is_church = encoding == Encoding::Church;
            let likeness = |letter| match term.name() {
                Some(name) if is_church && name.stem() == letter => Likeness::SameBinder,
                _ => Likeness::Equal,
            };
            if items.is_empty() && (is_church || is_item || successors > 0) {
                let number = Reading::Value(encoding, Value::Number(successors));
                others.push((likeness("f"), Sort::Number(encoding), number));
            }
            if successors == 0
                && (is_church || !items.is_empty())
                && let Some(items) = self.parts(term, 'c', &items)
            {
                others.push((likeness("c"), Sort::List(encoding), Reading::List(encoding, items)));
            }
        }
        if let Some(halves) = pair(term).and_then(|halves| self.parts(term, 'p', &halves)) {
            others.push((Likeness::Equal, Sort::Pair, Reading::Pair(halves)));
        }
        for (likeness, name) in
            self.prelude_names(term).into_iter().filter(|named| named.1 != "NIL")
        {
            let sort =
                if ["TRUE", "FALSE"].contains(&name) { Sort::Boolean } else { Sort::PreludeName };
            others.push((likeness, sort, Reading::named(name)));
        }
        others.sort_by_key(|&(likeness, sort, _)| (likeness, sort.rank()));
        let own = self.own_names(term).take(max_names);
        let own = own.map(|(_, name)| (Sort::OwnName, Reading::named(name)));
        own.chain(others.into_iter().map(|(_, sort, reading)| (sort, reading))).collect()
    }

    /// The readings of the `parts` of `whole`. A copy of a definition has its name, and the others are read as one
    /// sort where they all can be.
    fn parts(&self, whole: &Term, letter: char, parts: &[&Term]) -> Option<Parts> {
        // With a free variable in it, `λy.λz.y t z` is a list only by accident, unless a λ has the usual `letter`.
        let has_letter = |lambda: &Term| {
            lambda.kind() == Kind::Abs
                && lambda.name().is_some_and(|name| name.stem().starts_with(letter))
        };
        if whole.has_free() && !has_letter(whole) && !whole.children()[0].is_some_and(has_letter) {
            return None;
        }
        let shapes: Vec<_> =
            deep(|| parts.iter().map(|part| self.sorted_shapes(part, true, 1)).collect());
        let suits_all =
            |sort: &Sort| shapes.iter().all(|own| own.iter().any(|shape| shape.0 == *sort));
        let common =
            shapes.first().and_then(|first| first.iter().map(|shape| shape.0).find(suits_all));
        let reading = |(part, own): (&&Term, Vec<(Sort, Reading)>)| {
            let best = own.into_iter().find(|shape| common.is_none_or(|sort| shape.0 == sort));
            let mut names = self
                .own_names(part)
                .take_while(|own| own.0 == Likeness::Copy)
                .chain(self.prelude_names(part));
            let copied =
                names.find(|&(likeness, name)| likeness == Likeness::Copy && name != "NIL");
            copied
                .map(|(_, name)| Reading::named(name))
                .or(best.map(|(_, reading)| reading))
                .or_else(|| (part.size() <= MAX_SPELLED_ITEM).then(|| Reading::named(part)))
        };
        parts.iter().zip(shapes).map(reading).collect::<Option<_>>().map(Parts)
    }
}
