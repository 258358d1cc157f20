//! The reducts of a term, merged up to α, found as far as someone looks.

use rustc_hash::FxHashMap;

use crate::rewrite::{NextStep, Step, Strategy, steps};
use crate::term::{Flat, Term};

/// The most steps that are followed from one term.
const MAX_STEPS: usize = 40;

pub(crate) struct Reduct {
    pub term: Term,
    /// The term that it was first reached from, and by which step.
    pub parent: Option<(usize, Step)>,
    /// The length of that way from the start.
    pub layer: usize,
    pub is_normal: bool,
    /// The term's steps and where they lead, once they have been followed.
    pub edges: Option<Vec<(Step, usize)>>,
    /// The steps that are too many, or give terms that are too large.
    pub left_out: usize,
    /// Whether different terms lead to it, other than by a loop.
    pub closes_diamond: bool,
    /// Whether the term leads back to itself.
    pub starts_loop: bool,
}

/// The reducts that have been found so far. The first is the start.
pub(crate) struct Reducts {
    pub all: Vec<Reduct>,
    indices: FxHashMap<Term, usize>,
    strategy: Strategy,
    max_size: u32,
}

impl Reducts {
    /// No term will have more than `max_size` nodes.
    pub fn new(start: &Term, strategy: Strategy, max_size: u32) -> Reducts {
        let mut reducts =
            Reducts { all: Vec::new(), indices: FxHashMap::default(), strategy, max_size };
        reducts.add(start.clone(), None);
        reducts
    }

    fn add(&mut self, term: Term, parent: Option<(usize, Step)>) -> usize {
        let is_normal = NextStep::of(&Flat::of(&term), self.strategy) == NextStep::Normal;
        let layer = parent.map_or(0, |(parent, _)| self.all[parent].layer + 1);
        self.indices.insert(term.clone(), self.all.len());
        self.all.push(Reduct {
            term,
            parent,
            layer,
            is_normal,
            edges: is_normal.then(Vec::new),
            left_out: 0,
            closes_diamond: false,
            starts_loop: false,
        });
        self.all.len() - 1
    }

    /// The term at `index` and those that it was first reached through, back to the start.
    pub fn ancestry(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&index| Some(self.all[index].parent?.0))
    }

    /// The steps from the start to the term at `index`.
    pub fn way_to(&self, index: usize) -> Vec<Step> {
        let back: Vec<Step> =
            self.ancestry(index).filter_map(|index| Some(self.all[index].parent?.1)).collect();
        back.into_iter().rev().collect()
    }

    /// The terms that the known edges lead to from `index`, itself first, nearest first.
    fn reachable(&self, index: usize) -> Vec<usize> {
        let (mut found, mut is_found, mut done) = (vec![index], vec![false; self.all.len()], 0);
        is_found[index] = true;
        while let Some(&from) = found.get(done) {
            let targets = self.all[from].edges.iter().flatten().map(|edge| edge.1);
            found.extend(targets.filter(|&to| !std::mem::replace(&mut is_found[to], true)));
            done += 1;
        }
        found
    }

    fn expand(&mut self, index: usize) {
        let flat = Flat::of(&self.all[index].term);
        let (all, mut edges) = (steps(&flat, self.strategy), Vec::new());
        for &step in all.iter().take(MAX_STEPS) {
            let Ok(term) = step.take(&flat, self.max_size) else { continue };
            let known = self.indices.get(&term).copied();
            let to = known.unwrap_or_else(|| self.add(term, Some((index, step))));
            if self.all[to].parent.is_none_or(|(parent, _)| parent != index) {
                let loops = self.reachable(to).contains(&index);
                self.all[to].starts_loop |= loops;
                self.all[to].closes_diamond |= !loops;
            }
            edges.push((step, to));
        }
        (self.all[index].left_out, self.all[index].edges) = (all.len() - edges.len(), Some(edges));
    }

    /// Follows steps from `index`, nearest first, until `count` of its reducts are known.
    pub fn grow(&mut self, index: usize, count: usize) {
        loop {
            let known = self.reachable(index);
            match known.iter().find(|&&other| self.all[other].edges.is_none()) {
                Some(&next) if known.len() < count || next == index => self.expand(next),
                _ => return,
            }
        }
    }
}
