//! A function with no name, as its text in the source with the values of its variables.

use super::heap::{CellId, Place};
use super::inspector::MAX_DEPTH;
use super::side_evaluator::Thunk;
use super::{Inspector, Value};
use crate::syntax::numeral;
use crate::term::{Kind, Name, Node, Position, deep};

/// The variables around a node: the names of those that the text itself binds, and the scope outside it.
struct Variables {
    bound: Vec<Name>,
    scope: CellId,
}

impl Inspector<'_> {
    /// The text of `lambda`, as a part that is nested `depth` deep.
    pub(super) fn source_text(&mut self, lambda: Place, depth: u32) -> Value {
        self.text_of(lambda.at, &mut Variables { bound: Vec::new(), scope: lambda.scope }, depth)
    }

    fn text_of(&mut self, at: Position, variables: &mut Variables, depth: u32) -> Value {
        if self.room == 0 || depth > MAX_DEPTH {
            return Value::More;
        }
        let (listing, own) = self.evaluator.locate(at);
        let term = listing.flat.term(own);
        let definition = listing
            .written_out_at(own)
            .filter(|owner| listing.definitions.get(&owner.name) == Some(term));
        if let Some(owner) = definition.filter(|_| !variables.bound.is_empty()) {
            return self.name(&owner.name);
        } else if listing.is_implied(own) && term.kind() == Kind::Abs {
            match (numeral(term), term.name().is_some_and(|name| name.stem() == "c")) {
                (_, true) => return self.list_text(at, variables, depth),
                (Some(number), false) => return self.number(number.into()),
                (None, false) => {}
            }
        }
        deep(|| match term.node() {
            Node::Bound(index) => match (index as usize).checked_sub(variables.bound.len()) {
                None => self.name(variables.bound[variables.bound.len() - 1 - index as usize]),
                Some(outside) => self
                    .variable_text(self.evaluator.variable(variables.scope, outside as u32), depth),
            },
            Node::Free(name) => match self.evaluator.given(at, name) {
                Some(id) => self.variable_text(id, depth),
                None => self.name(name),
            },
            Node::Abs(name, _) => self.lambda_text(name, at.left(), variables, depth),
            Node::App(..) => {
                let function = self.text_of(at.left(), variables, depth + 1);
                function.applied_to(vec![self.text_of(
                    self.evaluator.right(at),
                    variables,
                    depth + 1,
                )])
            }
            Node::Cut(_, name, ..) => {
                let function = self.lambda_text(name, at.left(), variables, depth);
                function.applied_to(vec![self.text_of(
                    self.evaluator.right(at),
                    variables,
                    depth + 1,
                )])
            }
        })
    }

    fn lambda_text(
        &mut self,
        name: Name,
        body: Position,
        variables: &mut Variables,
        depth: u32,
    ) -> Value {
        let parameter = name.to_string();
        self.room = self.room.saturating_sub(parameter.len() + 2);
        variables.bound.push(name);
        let body = self.text_of(body, variables, depth + 1);
        variables.bound.pop();
        Value::Lambda(parameter, Box::new(body))
    }

    /// The list that was written with brackets, and is `λc.λn.c a (c b n)` at `at`.
    fn list_text(&mut self, at: Position, variables: &mut Variables, depth: u32) -> Value {
        let is_application = |inspector: &Self, at| {
            let (listing, own) = inspector.evaluator.locate(at);
            listing.flat.kind(own) == Kind::App
        };
        let (mut rest, mut items) = (at.left().left(), Vec::new());
        variables.bound.extend([at, at.left()].map(|lambda| self.binder_name(lambda)));
        while is_application(self, rest)
            && is_application(self, rest.left())
            && items.last() != Some(&Value::More)
        {
            items.push(self.text_of(self.evaluator.right(rest.left()), variables, depth + 1));
            rest = self.evaluator.right(rest);
        }
        variables.bound.truncate(variables.bound.len() - 2);
        Value::List(items)
    }

    /// The value of a variable, or its name if it stands for a function.
    fn variable_text(&mut self, id: CellId, depth: u32) -> Value {
        let (listing, binder) = self.evaluator.locate(self.evaluator.binding(id).binder);
        match listing.function_bound_by(binder) {
            Some(function) => self.name(&function.name),
            None => self.read(Thunk::Variable(id), depth + 1),
        }
    }
}
