//! CL and the level of every variable, and how they differ from those of an earlier term.

use std::cmp::Ordering;

use super::{Cl, Levels, Object};
use crate::term::{Flat, Kind, NameMap, Variable};

/// The measures of a term.
pub(crate) struct Measures {
    pub levels: Levels,
    pub cl: Cl,
    /// The free variables, then those of cuts, then those of λs.
    pub variables: Vec<Variable>,
    pub change: Option<Change>,
}

/// How they have changed.
pub(crate) struct Change {
    /// How CL now compares with CL before.
    pub order: Ordering,
    pub removed: Vec<Object>,
    /// For each object of CL, whether it is new.
    pub added: Vec<bool>,
    /// For each variable, its level before, unless it is new.
    pub old_levels: Vec<Option<u32>>,
}

impl Measures {
    /// Measures `flat`, and compares it with the term `before`.
    pub fn new(flat: &Flat, before: Option<&Flat>) -> Measures {
        let levels = Levels::of(flat);
        let binders = |cuts: bool| {
            flat.positions()
                .filter(move |&at| flat.kind(at).binds() && (flat.kind(at) != Kind::Abs) == cuts)
        };
        let bound = binders(true).chain(binders(false)).map(Variable::Bound);
        let variables = flat.free_names().into_iter().map(Variable::Free).chain(bound).collect();
        let mut measures = Measures { cl: Cl::of(flat, &levels), levels, variables, change: None };
        measures.change = before.map(|before| measures.change_from(before, flat));
        measures
    }

    /// Puts first the variables whose level is above 0 or has changed, and gives their number.
    pub fn put_telling_variables_first(&mut self) -> usize {
        let is_telling = |&index: &usize| {
            let old = self.change.as_ref().and_then(|change| change.old_levels[index]);
            self.levels.level(self.variables[index]) > 0 || old.is_some_and(|old| old > 0)
        };
        let (mut order, others): (Vec<usize>, Vec<usize>) =
            (0..self.variables.len()).partition(is_telling);
        let count = order.len();
        order.extend(others);
        self.variables = order.iter().map(|&index| self.variables[index]).collect();
        if let Some(Change { old_levels, .. }) = &mut self.change {
            *old_levels = order.iter().map(|&index| old_levels[index]).collect();
        }
        count
    }

    fn change_from(&self, before: &Flat, after: &Flat) -> Change {
        let old = Measures::new(before, None);
        // Variables keep their names; those that share one are matched in order.
        let mut by_name: NameMap<Vec<u32>> = NameMap::default();
        for &variable in old.variables.iter().rev() {
            by_name.entry(before.name_of(variable)).or_default().push(old.levels.level(variable));
        }
        let old_level = |&variable: &Variable| by_name.get_mut(&after.name_of(variable))?.pop();
        let removed = old
            .cl
            .objects()
            .zip(old.cl.missing_from(&self.cl))
            .filter(|pair| pair.1)
            .map(|pair| pair.0);
        Change {
            order: self.cl.compare(&old.cl),
            removed: removed.collect(),
            added: self.cl.missing_from(&old.cl),
            old_levels: self.variables.iter().map(old_level).collect(),
        }
    }
}

/// The greatest objects of CL, which are enough to plot its course.
pub(crate) fn leading_objects(flat: &Flat) -> Vec<Object> {
    const PLOTTED_OBJECTS: usize = 200;
    Cl::of(flat, &Levels::of(flat)).objects().take(PLOTTED_OBJECTS).collect()
}
