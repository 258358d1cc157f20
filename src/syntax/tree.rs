//! A definition or a term as it was written, before its names are resolved.

use std::ops::Range;

use super::token::Token;
use crate::term::Kind;

/// The index of a token.
pub(super) type TokenId = u32;
/// The index of an expression in its [`Item`].
pub(super) type ExprId = u32;

/// A term as written, with its names not yet resolved.
#[derive(Clone, Copy)]
pub(super) enum Expr {
    Word(TokenId),
    Abs(TokenId, ExprId),
    App(ExprId, ExprId),
    /// The kind, the variable, the body and the argument.
    Cut(Kind, TokenId, ExprId, ExprId),
    /// The variable, its value and the body.
    Let(Binding, ExprId, ExprId),
    /// A list: its bracket and, unless it is empty, the list of all its items but the last, and that.
    List(TokenId, Option<(ExprId, ExprId)>),
}

/// The items of the list `expr`, in order.
pub(super) fn list_items(exprs: &[Expr], mut expr: ExprId) -> impl Iterator<Item = ExprId> + use<> {
    let mut items = Vec::new();
    while let Expr::List(_, Some((earlier, last))) = exprs[expr as usize] {
        items.push(last);
        expr = earlier;
    }
    items.into_iter().rev()
}

/// The name that a `let` or a definition binds.
#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub name: TokenId,
    /// Whether the binding says `rec`.
    pub is_rec: bool,
}

/// What stands before the term of an item.
pub(super) enum Head {
    Nothing,
    Definition(Binding),
    /// An arrow or the `=` of a reduction sequence.
    Arrow(Token),
}

/// A definition or a term.
pub(super) struct Item {
    pub head: Head,
    pub exprs: Vec<Expr>,
    pub root: ExprId,
    /// The tokens of the term, and of a definition's name and parameters.
    pub tokens: Range<usize>,
    /// Whether no term comes before it, or an empty line does since the last one.
    pub stands_apart: bool,
    /// Whether this is a definition whose term starts a sequence, as in `M = I a -> a`.
    pub names_a_sequence: bool,
}

impl Item {
    /// Each expression has at most two binders, and a definition has one more.
    pub fn max_binders(&self) -> usize {
        2 * self.exprs.len() + 1
    }

    /// The names that the item's `let`s bind.
    pub fn let_names(&self) -> impl Iterator<Item = TokenId> {
        self.exprs.iter().filter_map(|expr| {
            if let Expr::Let(binding, ..) = *expr { Some(binding.name) } else { None }
        })
    }
}
