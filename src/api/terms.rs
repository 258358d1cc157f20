//! Building terms and taking them apart, by name.

use std::fmt;

use crate::syntax::canonical_name;
use crate::term::{Flat, Kind, Name, NamesInUse, Node, Term};
use crate::text::quoted;

/// The name of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var(pub(super) Name);

/// A text that is not one name.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{} is no name for a variable", quoted(.0))]
pub struct InvalidName(String);

impl Var {
    /// The variable called `name`.
    ///
    /// # Errors
    /// If a term could not have it, as with `x y` or `let`.
    pub fn new(name: &str) -> Result<Var, InvalidName> {
        canonical_name(name)
            .map(|name| Var(Name::new(&name)))
            .ok_or_else(|| InvalidName(name.into()))
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The root of a term. In a body, the variable that the root binds is free.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Shape {
    /// `x`
    Variable(Var),
    /// `λx.t`
    Lambda(Var, Term),
    /// `t u`
    Application(Term, Term),
    /// `t[x/u]`
    Substitution(Term, Var, Term),
    /// `t[x//v]`, where `v` is an abstraction.
    Distributor(Term, Var, Term),
}

/// The body of a binder called `name`, with its variable free, and renamed if that name is taken.
fn open(name: Name, body: &Term) -> (Var, Term) {
    let is_taken = body
        .subterms(Term::has_free)
        .any(|term| matches!(term.node(), Node::Free(own) if own == name));
    let name = is_taken.then(|| Flat::of(body).fresh(name).next()).flatten().unwrap_or(name);
    (Var(name), body.substitute(&Term::free(name), 0))
}

impl Term {
    /// The variable `x`, free until something binds it.
    pub fn variable(x: Var) -> Term {
        Term::free(x.0)
    }

    /// `λx.body`
    ///
    /// ```
    /// use lambdar::{Term, Var};
    ///
    /// let (x, y) = (Var::new("x")?, Var::new("y")?);
    /// let twice = Term::application(&Term::variable(x), &Term::variable(x));
    /// assert_eq!(Term::lambda(x, &twice), "λa.a a".parse()?);
    /// assert_eq!(Term::substitution(&twice, x, &Term::variable(y)).to_string(), "(x x)[x/y]");
    /// assert_eq!(Term::distributor(&twice, x, y, &Term::variable(y)).to_string(), "(x x)[x//λy.y]");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn lambda(x: Var, body: &Term) -> Term {
        Term::abs(x.0, body.abstracted(x.0))
    }

    /// `function argument`
    pub fn application(function: &Term, argument: &Term) -> Term {
        Term::app(function.clone(), argument.clone())
    }

    /// `t[x/u]`
    pub fn substitution(t: &Term, x: Var, u: &Term) -> Term {
        Term::cut(Kind::Sub, x.0, t.abstracted(x.0), u.clone())
    }

    /// `t[x//λy.u]`
    pub fn distributor(t: &Term, x: Var, y: Var, u: &Term) -> Term {
        Term::cut(Kind::Dist, x.0, t.abstracted(x.0), Term::lambda(y, u))
    }

    /// The root, for matching.
    ///
    /// ```
    /// use lambdar::{Shape, Term};
    ///
    /// let Shape::Lambda(x, body) = "λx.x y".parse::<Term>()?.shape() else { panic!() };
    /// assert_eq!(format!("{x} in {body}"), "x in x y");
    /// assert_eq!(body.free_variables().len(), 2);
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn shape(&self) -> Shape {
        match self.node() {
            Node::Free(name) => Shape::Variable(Var(name)),
            Node::Bound(_) => unreachable!("no term with a loose index leaves the crate"),
            Node::Abs(name, body) => {
                let (x, body) = open(name, body);
                Shape::Lambda(x, body)
            }
            Node::App(t, u) => Shape::Application(t.clone(), u.clone()),
            Node::Cut(kind, name, body, u) => match (open(name, body), kind) {
                ((x, t), Kind::Dist) => Shape::Distributor(t, x, u.clone()),
                ((x, t), _) => Shape::Substitution(t, x, u.clone()),
            },
        }
    }

    /// The free variables, in the order of their first occurrences.
    pub fn free_variables(&self) -> Vec<Var> {
        Flat::of(self).free_names().into_iter().map(Var).collect()
    }
}
