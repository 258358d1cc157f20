//! Joining two pure terms by β, and finding the way from one to another.
//!
//! By the standardisation theorem, a term reaches any of its reducts by weak head steps and then by
//! reducing the parts. So two terms join just if some weak head reducts have one shape and parts that
//! join, and looking ever deeper for those finds every join, with or without normal forms.

use rustc_hash::FxHashMap;

use crate::budget::claim;
use crate::machine::Control;
use crate::term::{Kind, Node, Position, Term, deep};

/// The search by β keeps chains of terms, so it takes no step to a larger one than this.
const MAX_CHAINED_SIZE: u32 = 400_000;

/// A common reduct, and the positions of the β-redexes that lead each side to it.
#[derive(Clone)]
pub(crate) struct Meeting {
    pub term: Term,
    pub ways: [Vec<Position>; 2],
}

/// A term's weak head reducts, each with the position of the redex that gave it.
#[derive(Default)]
struct Chain {
    terms: Vec<Term>,
    redexes: Vec<Position>,
    is_finished: bool,
    /// Whether there are more reducts, which the limits have left out.
    is_cut_short: bool,
}

/// Whether one term β-reduces to another.
#[derive(Clone)]
pub(crate) enum Reduction {
    /// The term reduces to the other, by the redexes at these positions.
    By(Vec<Position>),
    Impossible,
    Undecided,
}

pub(crate) struct Standard<'s> {
    /// The work that may still be done, in nodes.
    pub fuel: u64,
    max_size: u32,
    control: &'s Control,
    /// For pairs that have not met, how many nested weak head steps were allowed.
    failed: FxHashMap<(Term, Term), usize>,
    /// For pairs with no reduction from the one to the other so far, whether that is certain.
    unreached: FxHashMap<(Term, Term), Reduction>,
}

/// The variable at the head of a weak head normal form, and its number of arguments. A λ has none.
fn head(term: &Term) -> Option<(&Term, usize)> {
    spine(term).zip(0..).last().filter(|(head, _)| head.kind() == Kind::Var)
}

/// `term`, and each function down its left side.
fn spine(term: &Term) -> impl Iterator<Item = &Term> {
    std::iter::successors(Some(term), |term| {
        if let Node::App(function, _) = term.node() { Some(function) } else { None }
    })
}

impl<'s> Standard<'s> {
    pub fn new(max_size: u32, control: &'s Control) -> Standard<'s> {
        let (max_size, (failed, unreached)) = (max_size.min(MAX_CHAINED_SIZE), Default::default());
        Standard { fuel: 0, max_size, control, failed, unreached }
    }

    fn spend(&mut self, work: u64) -> Option<()> {
        claim(64);
        self.fuel = self.fuel.saturating_sub(work);
        (self.fuel > 0 && !self.control.is_stopped()).then_some(())
    }

    fn chain(&mut self, start: &Term, steps: usize) -> Option<Chain> {
        let mut chain = Chain { terms: vec![start.clone()], ..Chain::default() };
        loop {
            let term = chain.terms.last()?;
            let redex = spine(term).zip(0..).find_map(|(term, depth)| match term.node() {
                Node::App(function, argument) => match function.node() {
                    Node::Abs(_, body) => Some((Position(depth), body, argument)),
                    _ => None,
                },
                _ => None,
            });
            let Some((at, body, argument)) = redex else {
                return Some(Chain { is_finished: true, ..chain });
            };
            if chain.redexes.len() == steps
                || u64::from(body.size()) * u64::from(argument.size()) > self.max_size.into()
            {
                return Some(Chain { is_cut_short: true, ..chain });
            }
            self.spend(u64::from(body.size() + at.0))?;
            let next = term.replaced(at, body.substitute(argument, 0));
            // Going round a short loop again finds nothing new.
            if chain.terms.iter().rev().take(8).any(|earlier| *earlier == next) {
                return Some(chain);
            }
            chain.terms.push(next);
            chain.redexes.push(at);
        }
    }

    /// Looks for a standard reduction of `from` to `to`, with ever longer chains, while the fuel lasts.
    pub fn reduce(&mut self, from: &Term, to: &Term) -> Reduction {
        let mut length = 4;
        loop {
            self.unreached.clear();
            match self.reach(from, to, length) {
                // A chain costs fuel for each of its steps, so none is longer than that.
                Reduction::Undecided
                    if (length as u64) < self.fuel && !self.control.is_stopped() =>
                {
                    length *= 4
                }
                answer => return answer,
            }
        }
    }

    /// A standard reduction with at most `length` weak head steps at each node of `to`.
    fn reach(&mut self, from: &Term, to: &Term, length: usize) -> Reduction {
        if from == to {
            return Reduction::By(Vec::new());
        }
        let key = (from.clone(), to.clone());
        if let Some(known) = self.unreached.get(&key) {
            return known.clone();
        }
        let Some(chain) = self.spend(4).and_then(|()| self.chain(from, length)) else {
            return Reduction::Undecided;
        };
        let mut is_undecided = chain.is_cut_short;
        // Only a weak head normal form has the shape of one.
        let is_final = to.kind() == Kind::Abs || head(to).is_some();
        for (steps, term) in
            chain.terms.iter().enumerate().skip(if is_final { chain.redexes.len() } else { 0 })
        {
            match deep(|| self.reach_in_parts(term, to, length)) {
                Reduction::By(rest) => {
                    return Reduction::By([&chain.redexes[..steps], &rest].concat());
                }
                Reduction::Impossible => {}
                Reduction::Undecided => is_undecided = true,
            }
        }
        let answer = if is_undecided { Reduction::Undecided } else { Reduction::Impossible };
        self.unreached.insert(key, answer.clone());
        answer
    }

    fn reach_in_parts(&mut self, from: &Term, to: &Term, length: usize) -> Reduction {
        if from.kind() != to.kind() || from.kind() == Kind::Var {
            return if from == to { Reduction::By(Vec::new()) } else { Reduction::Impossible };
        }
        let (mut way, mut offset, mut is_undecided) = (Vec::new(), 1, false);
        for (part, goal) in
            from.children().into_iter().flatten().zip(to.children().into_iter().flatten())
        {
            match self.reach(part, goal, length) {
                Reduction::By(inner) if self.spend(inner.len() as u64).is_some() => {
                    way.extend(inner.iter().map(|at| Position(at.0 + offset)))
                }
                Reduction::Impossible => return Reduction::Impossible,
                Reduction::By(_) | Reduction::Undecided => is_undecided = true,
            }
            offset += goal.size();
        }
        if is_undecided { Reduction::Undecided } else { Reduction::By(way) }
    }

    /// A meeting with at most `depth` weak head steps on any way down, if the fuel lasts.
    pub fn meet(&mut self, left: &Term, right: &Term, depth: usize) -> Option<Meeting> {
        if left == right {
            return Some(Meeting { term: left.clone(), ways: Default::default() });
        }
        let key = (left.clone(), right.clone());
        self.spend(4).filter(|()| self.failed.get(&key).is_none_or(|&tried| tried < depth))?;
        let chains = [self.chain(left, depth)?, self.chain(right, depth)?];
        let [last_left, last_right] = [chains[0].redexes.len(), chains[1].redexes.len()];
        let seen: FxHashMap<&Term, usize> = chains[1].terms.iter().zip(0..).collect();
        let equal =
            chains[0].terms.iter().zip(0..).find_map(|(term, i)| Some((i, *seen.get(term)?)));
        // Terms that join still do so after any steps, so their ends are the best place to look.
        let ends = chains.iter().all(|chain| chain.is_finished).then_some((last_left, last_right));
        if ends.is_some_and(|(i, j)| head(&chains[0].terms[i]) != head(&chains[1].terms[j])) {
            return None;
        }
        let by_length = (0..=last_left + last_right).flat_map(|sum| {
            (sum.saturating_sub(last_right)..=sum.min(last_left)).map(move |i| (i, sum - i))
        });
        for (i, j) in equal.or(ends).into_iter().chain(by_length) {
            self.spend(1)?;
            if let Some(mut meeting) = deep(|| {
                self.meet_in_parts(&chains[0].terms[i], &chains[1].terms[j], depth - i.max(j))
            }) {
                meeting.ways[0].splice(..0, chains[0].redexes[..i].iter().copied());
                meeting.ways[1].splice(..0, chains[1].redexes[..j].iter().copied());
                return Some(meeting);
            }
        }
        self.spend(0)?;
        self.failed.insert(key, depth);
        None
    }

    fn meet_in_parts(&mut self, left: &Term, right: &Term, depth: usize) -> Option<Meeting> {
        let parts = match (left.node(), right.node()) {
            _ if left == right => {
                return Some(Meeting { term: left.clone(), ways: Default::default() });
            }
            (Node::Abs(_, t), Node::Abs(_, u)) => vec![self.meet(t, u, depth)?],
            (Node::App(t, r), Node::App(u, s)) => {
                vec![self.meet(t, u, depth)?, self.meet(r, s, depth)?]
            }
            _ => return None,
        };
        let (mut ways, mut offset) = (<[Vec<Position>; 2]>::default(), 1);
        for part in &parts {
            for (way, inner) in ways.iter_mut().zip(&part.ways) {
                self.spend(inner.len() as u64)?;
                way.extend(inner.iter().map(|at| Position(at.0 + offset)));
            }
            offset += part.term.size();
        }
        Some(Meeting { term: left.map_children(|_, side| parts[side].term.clone()), ways })
    }
}
