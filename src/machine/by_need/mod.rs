//! `flneed`, `skeletal` and `need`, at a constant cost for each step.
//!
//! These strategies only ever replace variables by variables, or the needed occurrence by a value.
//! So every subterm is a closure: fixed code, and an environment that maps its variables to cuts.
//!
//! Each cut points to the next one out, and that chain is the order in which they are printed.
//! Entering the argument of a cut moves the start of the chain outside that cut; `spl` and `lsv`
//! splice the cuts made meanwhile in just outside it. Nothing is ever copied or searched for.

mod code;
mod names;
mod read_back;
mod split;

use code::{Code, CodeId, Op};
use names::{CutName, Labels};

use super::{Found, Machine, Watch};
use crate::rewrite::{Rule, Sharing};
use crate::term::{Env, Environments, Flat, Term, push_large};

/// A cut is also the environment that has its variable at index 0.
type CutId = Env;
/// The end of a chain of cuts.
const TOP: CutId = Env::EMPTY;

#[derive(Clone, Copy)]
struct Closure {
    code: CodeId,
    env: Env,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Substitution,
    Distributor,
    /// A distributor that holds no value.
    Unsplit,
}

#[derive(Clone, Copy)]
struct Cut {
    argument: Closure,
    outer: CutId,
    name: CutName,
    state: State,
}

impl Default for Cut {
    fn default() -> Cut {
        let argument = Closure { code: 0, env: Env::EMPTY };
        Cut { argument, outer: TOP, name: CutName::default(), state: State::Substitution }
    }
}

/// The layers of the need context that are not plain cuts.
#[derive(Clone, Copy)]
enum Frame {
    /// `◇ u`, directly inside the cut `within`.
    AppliedTo { argument: Closure, within: CutId },
    /// `N<<x>>[x/◇]`, where `around` is the innermost cut around that occurrence of x.
    NeededBy { cut: CutId, around: CutId },
}

#[derive(Clone, Copy)]
enum Focus {
    Closure(Closure),
    Variable(CutId),
}

pub(super) struct ByNeed {
    /// The rule for a value in a substitution, and the one for a value in a distributor.
    rules: [Rule; 2],
    code: Code,
    labels: Labels,
    cuts: Environments<Cut>,
    context: Vec<Frame>,
    focus: Focus,
    /// The innermost cut around the focus.
    innermost: CutId,
    size: u64,
    watches: Vec<Watch>,
    hits: Vec<usize>,
}

impl ByNeed {
    /// Loads a term of U.
    pub fn new(flat: &Flat, sharing: Sharing) -> ByNeed {
        let rules = [sharing.first_use(), sharing.later_use()];
        let (mut labels, mut cuts) = (Labels::new(), Environments::default());
        let code = Code::compile(flat, &mut labels, &mut cuts);
        let focus = Focus::Closure(Closure { code: 0, env: Env::EMPTY });
        let (context, watches, size) = (Vec::new(), Vec::new(), flat.len() as u64);
        ByNeed {
            rules,
            code,
            labels,
            cuts,
            context,
            focus,
            innermost: TOP,
            size,
            watches,
            hits: Vec::new(),
        }
    }

    #[cold]
    fn note_watches(&mut self, Closure { code, env }: Closure) {
        let name = match self.code[code].op {
            Op::Local(index) => Some(self.labels.name(self.cuts.get(env, index).name)),
            Op::Global(cut) => Some(self.labels.name(self.cuts[cut].name)),
            Op::Free(label) => Some(self.labels.name(label.into())),
            _ => None,
        };
        let original = self.code.original(code);
        let matches = |w: &Watch| {
            name.is_some_and(|name| w.is_called(name))
                || original.is_some() && original == w.definition.as_ref()
        };
        for (index, watch) in self.watches.iter().enumerate() {
            if matches(watch) && !self.hits.contains(&index) {
                self.hits.push(index);
            }
        }
    }

    /// `L<λx.p> u ↦ L<p[x/u]>`
    #[inline]
    fn distant_beta(&mut self, lambda: Closure, argument: Closure) {
        let Op::Abs(label, body) = self.code[lambda.code].op else {
            unreachable!("seek stopped at a λ")
        };
        let cut = Cut {
            argument,
            outer: self.innermost,
            name: self.labels.for_cut(label),
            state: State::Substitution,
        };
        self.innermost = self.cuts.bind(lambda.env, cut);
        self.focus = Focus::Closure(Closure { code: body, env: self.innermost });
        self.size -= 1;
    }

    /// `N<<x>>[x/L<λy.p>] ↦ L<LL<N<<x>>[x//λy.p']>>`, but for the return to the occurrence.
    #[inline]
    fn split(&mut self, value: Closure, cut: CutId) {
        let keep_variables = self.rules[0] == Rule::SkeletalSpl;
        let (skeleton, mfes) = self.code.split(value.code, keep_variables);
        let mut env = if keep_variables { value.env } else { Env::EMPTY };
        let names = self.labels.shared(mfes.len() as u32);
        for (&code, name) in mfes.iter().zip(names).rev() {
            let argument = Closure { code, env: value.env };
            env = self.cuts.bind(
                env,
                Cut { argument, outer: self.innermost, name, state: State::Substitution },
            );
            self.innermost = env;
        }
        self.size += 2 * mfes.len() as u64;
        self.cuts[cut].argument = Closure { code: skeleton, env };
        self.cuts[cut].state = State::Distributor;
    }

    /// Puts the value of `cut` in the place of the needed occurrence.
    #[inline]
    fn copy(&mut self, cut: CutId) -> u64 {
        let value = self.cuts[cut].argument;
        let size = u64::from(self.code[value.code].size);
        self.focus = Focus::Closure(value);
        self.size += size - 1;
        size
    }
}

impl Machine for ByNeed {
    #[inline(always)]
    fn seek(&mut self) -> Found {
        let mut focus = self.focus;
        let found = loop {
            let Closure { code, env } = match focus {
                Focus::Closure(closure) => closure,
                Focus::Variable(id) => {
                    let cut = &self.cuts[id];
                    match cut.state {
                        State::Distributor => break Found::Redex(self.rules[1]),
                        State::Unsplit => break Found::Stuck,
                        State::Substitution => {}
                    }
                    push_large(
                        &mut self.context,
                        Frame::NeededBy { cut: id, around: self.innermost },
                    );
                    (focus, self.innermost) = (Focus::Closure(cut.argument), cut.outer);
                    cut.argument
                }
            };
            if !self.watches.is_empty() {
                self.note_watches(Closure { code, env });
            }
            focus = match self.code[code].op {
                Op::App(function, code) => {
                    push_large(
                        &mut self.context,
                        Frame::AppliedTo {
                            argument: Closure { code, env },
                            within: self.innermost,
                        },
                    );
                    Focus::Closure(Closure { code: function, env })
                }
                Op::Local(index) => Focus::Variable(self.cuts.find(env, index)),
                Op::Global(cut) => Focus::Variable(cut),
                Op::Cut(cut, code) => {
                    self.cuts[cut].outer = std::mem::replace(&mut self.innermost, cut);
                    Focus::Closure(Closure { code, env })
                }
                Op::Abs(..) => {
                    break match self.context.last() {
                        Some(Frame::AppliedTo { .. }) => Found::Redex(Rule::DB),
                        Some(Frame::NeededBy { .. }) => Found::Redex(self.rules[0]),
                        None => Found::Normal,
                    };
                }
                Op::Free(_) => break Found::Normal,
                Op::InnerCut(..) => break Found::Stuck,
            };
        };
        self.focus = focus;
        found
    }

    #[inline(always)]
    fn fire(&mut self, max_size: u64) -> Option<u64> {
        let value = match self.focus {
            Focus::Closure(value) => value,
            Focus::Variable(cut) => self.cuts[cut].argument,
        };
        // No rule adds more than twice the value.
        if self.size + 2 * u64::from(self.code[value.code].size) > max_size {
            return None;
        }
        if let Focus::Variable(cut) = self.focus {
            return Some(self.copy(cut));
        }
        match self.context.pop()? {
            Frame::AppliedTo { argument, .. } => self.distant_beta(value, argument),
            Frame::NeededBy { cut, around } => {
                if self.rules[0] == Rule::Lsv {
                    self.cuts[cut].argument = value;
                } else {
                    self.split(value, cut);
                }
                self.cuts[cut].outer = std::mem::replace(&mut self.innermost, around);
                self.focus = Focus::Variable(cut);
                if self.rules[0] == Rule::Lsv {
                    return Some(self.copy(cut));
                }
            }
        }
        Some(0)
    }

    fn size(&self) -> u64 {
        self.size
    }

    fn bytes(&self) -> u64 {
        self.cuts.bytes() + self.code.bytes() + size_of_val(&self.context[..]) as u64
    }

    fn term(&self) -> Term {
        read_back::read_back(self)
    }

    fn watch(&mut self, watches: &[Watch]) -> bool {
        // Only pure code is known as a term here.
        let can = watches.iter().flat_map(|watch| &watch.definition).all(Term::is_pure);
        self.watches = if can { watches.to_vec() } else { Vec::new() };
        can
    }

    fn take_hits(&mut self) -> Vec<usize> {
        std::mem::take(&mut self.hits)
    }
}
