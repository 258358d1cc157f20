//! Runs a strategy on the machine that suits it, within limits, and keeps the score.

use super::by_need::ByNeed;
use super::closures::Closures;
use super::innermost::Innermost;
use super::literal::Literal;
use super::replication::Replication;
use super::{Control, Found, Machine, Memory, Tally, Watch};
use crate::measure::outside_u;
use crate::rewrite::{Method, Order, Rule, Strategy};
use crate::term::{Flat, Term, claim};

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Normal,
    Stuck,
    Steps,
    Memory,
    Interrupted,
    Breakpoint,
}

impl Halt {
    /// The outcome in the three words of the interface.
    pub fn status(self) -> Status {
        match self {
            Halt::Normal => Status::Normal,
            Halt::Stuck => Status::Stuck,
            Halt::Steps | Halt::Memory | Halt::Interrupted | Halt::Breakpoint => Status::Limit,
        }
    }

    /// The outcome in a word or two.
    pub fn describe(self) -> &'static str {
        match self {
            Halt::Normal => "normal form",
            Halt::Stuck => "stuck",
            Halt::Steps => "step limit",
            Halt::Memory => "memory limit",
            Halt::Interrupted => "interrupted",
            Halt::Breakpoint => "breakpoint",
        }
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The term is a normal form of the strategy.
    Normal,
    /// The strategy has no step, yet the term is not one of its normal forms.
    Stuck,
    /// The limit on steps or on memory was reached.
    Limit,
}

/// The steps between two looks at the memory in use.
const STRIDE: u64 = 256;
/// About what a machine allocates for a step.
const STEP_BYTES: u64 = 64;

/// A run in progress.
pub(crate) struct Runner {
    machine: Box<dyn Machine>,
    strategy: Strategy,
    memory: Memory,
    /// Whether the limit must leave room for reading the term back.
    keeps_term: bool,
    found: Found,
    pub tally: Tally,
}

fn load(term: &Term, strategy: Strategy) -> Box<dyn Machine> {
    let flat = Flat::of(term);
    let literal = (strategy.is_restricted() && outside_u(&flat).is_some())
        || (strategy.is_beta() && !term.is_pure());
    match strategy.method() {
        _ if literal => Box::new(Literal::new(flat, strategy)),
        Method::Permutations => Box::new(Literal::new(flat, strategy)),
        Method::Beta(order @ (Order::WeakHead | Order::Outermost)) => {
            Box::new(Closures::new(flat, order == Order::WeakHead))
        }
        Method::Beta(order @ (Order::Innermost | Order::ByValue)) => {
            Box::new(Innermost::new(term.clone(), order == Order::ByValue))
        }
        Method::ByNeed(sharing) => Box::new(ByNeed::new(&flat, sharing)),
        Method::Replication(scope) => Box::new(Replication::new(&flat, scope)),
    }
}

impl Runner {
    /// A run of `strategy` from `term`.
    pub fn new(term: &Term, strategy: Strategy, memory: Memory) -> Runner {
        let size = term.size().into();
        let tally = Tally { size, peak_size: size, ..Tally::default() };
        Runner {
            machine: load(term, strategy),
            strategy,
            memory,
            keeps_term: true,
            found: Found::Nothing,
            tally,
        }
    }

    /// Lets a by-need run go on while its machine fits, though its term might not.
    pub fn outgrowing(self) -> Runner {
        Runner { keeps_term: !self.strategy.is_by_need(), ..self }
    }

    /// The rule of the next step, without taking it.
    #[inline]
    pub fn peek(&mut self, control: &Control) -> Result<Rule, Halt> {
        loop {
            match self.found {
                Found::Redex(rule) => return Ok(rule),
                Found::Normal => return Err(Halt::Normal),
                Found::Stuck => return Err(Halt::Stuck),
                Found::Nothing if control.is_stopped() => return Err(Halt::Interrupted),
                Found::Nothing => self.found = self.machine.seek(),
            }
        }
    }

    /// Takes one step.
    pub fn step(&mut self, control: &Control) -> Result<Rule, Halt> {
        self.burst(1, control)
    }

    /// Takes at least one step and at most `steps`, and gives the rule of the first.
    pub fn burst(&mut self, steps: u64, control: &Control) -> Result<Rule, Halt> {
        let rule = self.peek(control)?;
        // The machines' own memory grows slowly, and so do the figures on a screen.
        let done = self.tally.steps;
        if done < STRIDE || done.is_multiple_of(STRIDE) {
            self.take_stock(control)?;
        }
        let steps = if done < STRIDE { 1 } else { steps.min(STRIDE - done % STRIDE) };
        let max_size = if self.keeps_term { self.memory.max_size().into() } else { u64::MAX };
        let fitted = self.machine.burst(&mut self.found, steps, max_size, &mut self.tally, control);
        if rule == Rule::Unfold && fitted.is_some() {
            self.machine = load(&self.term(), self.strategy);
        }
        if control.wants_attention() {
            control.publish(&self.tally);
        }
        if self.tally.steps == done { Err(Halt::Memory) } else { Ok(rule) }
    }

    #[cold]
    fn take_stock(&mut self, control: &Control) -> Result<(), Halt> {
        control.publish(&self.tally);
        claim(self.tally.steps.min(STRIDE) * STEP_BYTES);
        let (bytes, term_bytes) = (self.machine.bytes(), Memory::for_size(self.tally.size).0);
        // Loading the term afresh is the garbage collector. By need, every cut stays in the term.
        let crowded = bytes > term_bytes && bytes + 2 * term_bytes > self.memory.0 / 2;
        let wasteful = bytes > (self.memory.0 / 4).min(32 << 20) + 3 * term_bytes;
        if (crowded || wasteful) && !self.strategy.is_by_need() {
            self.machine = load(&self.term(), self.strategy);
            while self.machine.seek() == Found::Nothing {}
        }
        let used = self.machine.bytes() + if self.keeps_term { term_bytes } else { 0 };
        // The rest is for the start term and for tables that are being moved.
        if used > self.memory.0 - self.memory.0 / 5 { Err(Halt::Memory) } else { Ok(()) }
    }

    /// Runs until there is no step, or `max_steps` have been taken in all.
    pub fn run(&mut self, max_steps: u64, control: &Control) -> Halt {
        let halt = loop {
            if self.tally.steps >= max_steps {
                break self.peek(control).err().unwrap_or(Halt::Steps);
            }
            if let Err(halt) = self.burst(max_steps - self.tally.steps, control) {
                break halt;
            }
        };
        control.publish(&self.tally);
        halt
    }

    /// Whether the term is small enough to be read back within the limit.
    pub fn term_fits(&self) -> bool {
        self.tally.steps == 0
            || self.keeps_term
            || self.machine.bytes() + Memory::for_size(self.tally.size).0 <= self.memory.0
    }

    /// The current term. It takes time linear in its size.
    pub fn term(&self) -> Term {
        self.machine.term()
    }

    /// Asks the machine to note when one of `watches` is needed, and tells whether it can.
    pub fn watch(&mut self, watches: &[Watch], control: &Control) -> bool {
        // What is needed already is not news.
        self.peek(control).ok();
        self.machine.watch(watches)
    }

    /// The indices of the watches that the last step has made needed.
    pub fn take_hits(&mut self, control: &Control) -> Vec<usize> {
        self.peek(control).ok();
        self.machine.take_hits()
    }
}

/// The end of a run.
#[derive(Clone, Debug)]
pub struct Outcome {
    term: Term,
    status: Status,
    tally: Tally,
}

impl Outcome {
    /// The term that the run reached.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// How the run ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The number of steps.
    pub fn steps(&self) -> u64 {
        self.tally.steps
    }

    /// The number of steps by `rule`.
    pub fn count(&self, rule: Rule) -> u64 {
        self.tally.counts.of(rule)
    }
}

impl Term {
    /// Reduces by `strategy`, for at most `max_steps` steps and within 4 GiB.
    pub fn run(&self, strategy: Strategy, max_steps: u64) -> Outcome {
        let mut runner = Runner::new(self, strategy, Memory::default());
        let status = runner.run(max_steps, &Control::default()).status();
        Outcome { term: runner.term(), status, tally: runner.tally }
    }
}
