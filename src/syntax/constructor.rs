//! Recognising the definitions that build data.

use crate::term::{Name, Node, Origin, Term};

/// A definition `λx1…xn.λk1…km.ki x1 … xn`, which has n fields and chooses the ith of m cases.
#[derive(Clone)]
pub(crate) struct Constructor {
    pub fields: usize,
    /// The names `k1` to `km`.
    pub cases: Box<[Name]>,
    /// The index of `ki` among the cases, from 0.
    pub chosen: usize,
    /// The origin of `λk1`, which is at the head once every field is given.
    pub complete: Origin,
}

impl Constructor {
    /// The constructor that `term` is, if `is_own` holds for the origins of all its λs.
    pub(super) fn of(mut term: &Term, is_own: impl Fn(Origin) -> bool) -> Option<Constructor> {
        let mut lambdas = Vec::new();
        while let Node::Abs(name, body) = term.node() {
            lambdas.push(is_own(term.origin()).then(|| (name, term.origin()))?);
            term = body;
        }
        let binder = |variable: &Term| match variable.node() {
            Node::Bound(index) => lambdas.len().checked_sub(index as usize + 1),
            _ => None,
        };
        let mut arguments = Vec::new();
        while let Node::App(function, argument) = term.node() {
            arguments.push(binder(argument)?);
            term = function;
        }
        let fields = arguments.len();
        let chosen = binder(term)?.checked_sub(fields)?;
        arguments.into_iter().rev().eq(0..fields).then(|| Constructor {
            fields,
            cases: lambdas[fields..].iter().map(|&(name, _)| name).collect(),
            chosen,
            complete: lambdas[fields].1,
        })
    }

    /// Whether the constructor has this many fields and cases, and chooses the case with this index.
    pub fn is_shaped(&self, fields: usize, cases: usize, chosen: usize) -> bool {
        (self.fields, self.cases.len(), self.chosen) == (fields, cases, chosen)
    }
}
