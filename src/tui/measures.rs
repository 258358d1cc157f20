//! The figures behind the CL and Levels panes, and how the last step changed them.

use std::cmp::Ordering;

use crate::measure::{Cl, Levels, Object};
use crate::rewrite::{Region, Rule, Step};
use crate::syntax::Abbreviations;
use crate::term::{Flat, Kind, NameMap, Variable};

pub(super) struct Measures {
    pub levels: Levels,
    pub cl: Cl,
    /// The free variables, then those of cuts, then those of λs.
    pub variables: Vec<Variable>,
    pub change: Option<Change>,
}

/// A term as the two panes see it. Its measures may be late.
pub(super) struct Measured<'m> {
    pub flat: &'m Flat,
    pub names: &'m Abbreviations,
    pub measures: Option<&'m Measures>,
    /// What to say while there are none.
    pub placeholder: &'static str,
}

/// What the last step did.
pub(super) struct Change {
    pub rule: Rule,
    pub written: Region,
    /// How CL now compares with CL before.
    pub order: Ordering,
    pub removed: Vec<Object>,
    /// For each object of CL, whether it is new.
    pub added: Vec<bool>,
    /// For each variable, its level before, unless it is new.
    pub old_levels: Vec<Option<u32>>,
}

impl Measures {
    /// Measures `flat`, which `last` led to: a step, with the term before it.
    pub fn new(flat: &Flat, last: Option<(&Flat, Step)>) -> Measures {
        let levels = Levels::of(flat);
        let binders = |cuts: bool| {
            flat.positions()
                .filter(move |&at| flat.kind(at).binds() && (flat.kind(at) != Kind::Abs) == cuts)
        };
        let bound = binders(true).chain(binders(false)).map(Variable::Bound);
        let variables = flat.free_names().into_iter().map(Variable::Free).chain(bound).collect();
        let mut measures = Measures { cl: Cl::of(flat, &levels), levels, variables, change: None };
        measures.change = last.map(|(before, step)| measures.change_from(before, step, flat));
        measures
    }

    fn change_from(&self, before: &Flat, step: Step, after: &Flat) -> Change {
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
            rule: step.rule,
            written: step.written(before, after),
            order: self.cl.compare(&old.cl),
            removed: removed.collect(),
            added: self.cl.missing_from(&old.cl),
            old_levels: self.variables.iter().map(old_level).collect(),
        }
    }
}

/// The greatest objects of CL, which are all that the plot compares.
pub(super) fn plotted_cl(flat: &Flat) -> Vec<Object> {
    const PLOTTED_OBJECTS: usize = 200;
    Cl::of(flat, &Levels::of(flat)).objects().take(PLOTTED_OBJECTS).collect()
}
