//! Levels, CL, need and the unfolding.

use std::fmt;

use super::Var;
use crate::measure::{self, Levels, Need, Object, need, outside_u};
use crate::rewrite::MAX_RESULT;
use crate::term::{Flat, Term, Variable};
use crate::text::listed;

/// The multiset CL of a term. `<` is the paper's order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cl(Vec<Object>);

impl Cl {
    /// The objects of the multiset, greatest first. Each cut of the term has one.
    ///
    /// ```
    /// let cl = "x[x/y z]".parse::<lambdar::Term>()?.cl();
    /// let objects: Vec<_> = cl.objects().map(|object| (object.level(), object.size())).collect();
    /// assert_eq!(objects, [(1, Some(3))]);
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn objects(&self) -> impl ExactSizeIterator<Item = ClObject> {
        self.0.iter().copied().map(ClObject)
    }
}

/// An object of CL: `a(level, size)` for a substitution, or `b(level)` for a distributor. `<` is the
/// paper's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClObject(Object);

impl ClObject {
    /// The level of the object.
    pub fn level(self) -> u32 {
        self.0.level
    }

    /// The size of the argument of a substitution, or `None` for a distributor.
    pub fn size(self) -> Option<u32> {
        self.0.size()
    }
}

impl fmt::Display for ClObject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Cl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", listed(&self.0, ", ", ""))
    }
}

impl Term {
    /// The level of the free variable `x`; 0 if it does not occur.
    ///
    /// ```
    /// let term: lambdar::Term = "x[x/y][y/z]".parse()?;
    /// assert_eq!(term.level(lambdar::Var::new("z")?), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn level(&self, x: Var) -> u32 {
        Levels::of(&Flat::of(self)).level(Variable::Free(x.0))
    }

    /// The cuts level measure.
    ///
    /// ```
    /// use lambdar::{Strategy, Term};
    ///
    /// let term: Term = "x[x/y z]".parse()?;
    /// assert_eq!(term.cl().to_string(), "[a(1,3)]");
    /// assert!(term.apply(term.steps(Strategy::Sub)[0])?.cl() < term.cl());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn cl(&self) -> Cl {
        let flat = Flat::of(self);
        Cl(measure::Cl::of(&flat, &Levels::of(&flat)).objects().collect())
    }

    /// The needed free variable: the one member of `ndv`, if it has one.
    ///
    /// ```
    /// let term: lambdar::Term = "(x a)[x/y b]".parse()?;
    /// assert_eq!(term.needed(), Some(lambdar::Var::new("y")?));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn needed(&self) -> Option<Var> {
        let flat = Flat::of(self);
        if let Need::Free(at) = need(&flat) { Some(Var(flat.name(at))) } else { None }
    }

    /// Whether the term is in U, where `name` and the weak by-need strategies are defined.
    ///
    /// ```
    /// assert!(!"λy.x[x/y]".parse::<lambdar::Term>()?.is_in_u());
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn is_in_u(&self) -> bool {
        outside_u(&Flat::of(self)).is_none()
    }

    /// The pure term left when every cut is carried out, unless that has over 40 million nodes.
    ///
    /// ```
    /// let term: lambdar::Term = "(x x)[x/y z]".parse()?;
    /// assert_eq!(term.unfolding(), Some("y z (y z)".parse()?));
    /// # Ok::<(), lambdar::SyntaxError>(())
    /// ```
    pub fn unfolding(&self) -> Option<Term> {
        Flat::of(self).unfold(MAX_RESULT)
    }
}
