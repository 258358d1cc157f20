//! Which `let`s and definitions see their own names.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::tree::{Expr, ExprId, Head, Item, TokenId, list_items};
use crate::term::{Name, deep};

/// Whether a `let` without `rec` sees its own name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Lets {
    /// A `let` sees its own name, unless a binder or a definition of yours has that name already
    #[default]
    Auto,
    /// A `let` always sees its own name, as in Haskell
    Recursive,
    /// A `let` never sees its own name, as in ML
    Plain,
}

impl Lets {
    /// Whether this is the setting that sessions of every version have.
    pub fn is_auto(&self) -> bool {
        *self == Lets::Auto
    }
}

/// The bindings of `item` whose values mention their own names. A mention inside a nearer binding
/// of that name is the nearer one's, so it does not make the outer one recursive.
pub(super) fn self_mentions(item: &Item, name: &dyn Fn(TokenId) -> Name) -> FxHashSet<TokenId> {
    let mut search = Search {
        exprs: &item.exprs,
        name,
        scopes: FxHashMap::default(),
        found: FxHashSet::default(),
    };
    match item.head {
        Head::Definition(binding) => search.under(binding.name, true, item.root),
        _ if item.let_names().next().is_some() => search.walk(item.root),
        _ => {}
    }
    search.found
}

struct Search<'s> {
    exprs: &'s [Expr],
    name: &'s dyn Fn(TokenId) -> Name,
    /// For each name its binders, innermost last: a binding whose value is being read, or `None`.
    scopes: FxHashMap<Name, Vec<Option<TokenId>>>,
    found: FxHashSet<TokenId>,
}

impl Search<'_> {
    fn under(&mut self, binder: TokenId, is_own_value: bool, expr: ExprId) {
        let name = (self.name)(binder);
        self.scopes.entry(name).or_default().push(is_own_value.then_some(binder));
        self.walk(expr);
        self.scopes.entry(name).or_default().pop();
    }

    fn walk(&mut self, expr: ExprId) {
        deep(|| match self.exprs[expr as usize] {
            Expr::Word(word) => self
                .found
                .extend(self.scopes.get(&(self.name)(word)).and_then(|binders| *binders.last()?)),
            Expr::List(..) => list_items(self.exprs, expr).for_each(|item| self.walk(item)),
            Expr::Abs(name, body) => self.under(name, false, body),
            Expr::App(function, argument) => {
                self.walk(function);
                self.walk(argument);
            }
            Expr::Cut(_, name, body, argument) => {
                self.under(name, false, body);
                self.walk(argument);
            }
            Expr::Let(binding, value, body) => {
                self.under(binding.name, true, value);
                self.under(binding.name, false, body);
            }
        })
    }
}
