//! Levels, for all variables in one pass.
//!
//! Give the root weight 0, and the argument of `t[x◁u]` the cut's weight plus `lv_x(t) + e`.
//! Unrolling the paper's definition, a variable's level is then the greatest weight of one of its
//! occurrences, less the weight of its binder.

use crate::term::{Flat, Kind, NameMap, Position, Variable};

/// The level of every variable of a term.
pub(crate) struct Levels {
    weights: Vec<u32>,
    /// For each binder its heaviest occurrence, or the binder itself if there is none.
    heaviest: Vec<Position>,
    heaviest_free: NameMap<Position>,
}

impl Levels {
    /// Measures `flat`.
    pub fn of(flat: &Flat) -> Levels {
        let mut weights = vec![0u32; flat.len()];
        let mut heaviest: Vec<Position> = flat.positions().collect();
        let mut heaviest_free = NameMap::default();
        for at in flat.positions() {
            // In pre-order a cut's body, with all the occurrences, comes before its argument.
            weights[at.index()] = match flat.holder(at) {
                Some(cut) => {
                    weights[heaviest[cut.index()].index()] + u32::from(flat.kind(cut) == Kind::Sub)
                }
                None => 0,
            };
            let best = match flat.variable(at).filter(|_| flat.kind(at) == Kind::Var) {
                Some(Variable::Bound(binder)) => &mut heaviest[binder.index()],
                Some(Variable::Free(name)) => heaviest_free.entry(name).or_insert(at),
                None => continue,
            };
            if weights[at.index()] > weights[best.index()] {
                *best = at;
            }
        }
        Levels { weights, heaviest, heaviest_free }
    }

    /// What the cuts around `position` add to the levels inside it.
    pub fn weight(&self, position: Position) -> u32 {
        self.weights[position.index()]
    }

    /// The heaviest occurrence, and the top of the scope.
    fn witness(&self, variable: Variable) -> (Position, Position) {
        match variable {
            Variable::Bound(binder) => (self.heaviest[binder.index()], binder),
            Variable::Free(name) => {
                (self.heaviest_free.get(&name).copied().unwrap_or_default(), Position::ROOT)
            }
        }
    }

    /// The level of `variable` in its scope.
    pub fn level(&self, variable: Variable) -> u32 {
        let (occurrence, scope) = self.witness(variable);
        self.weight(occurrence) - self.weight(scope)
    }

    /// The cuts that give `variable` its level: it occurs in the argument of the first, whose
    /// variable occurs in that of the second, and so on. Each explicit substitution adds one.
    pub fn chain(&self, flat: &Flat, variable: Variable) -> impl Iterator<Item = Position> {
        let (occurrence, scope) = self.witness(variable);
        let next = |cut: &Position| flat.holder(self.heaviest[cut.index()]);
        std::iter::successors(flat.holder(occurrence), next).take_while(move |&cut| cut >= scope)
    }
}
