//! Runs a strategy on the machine that suits it, within limits, and keeps the score.

use super::by_need::{Counting, Tree};
use super::closures::Closures;
use super::innermost::Innermost;
use super::interface::{Burst, Found, Machine, Readable};
use super::literal::Literal;
use super::replication::Replication;
use super::{Control, Halt, Landmarks, Ledger, Memory, Tally, Watch, Whereabouts};
use crate::measure::outside_u;
use crate::rewrite::{Method, Order, Rule, Strategy, Waiting};
use crate::term::{Browse, Flat, Origin, Spot, Term, claim, require};

/// The steps between two looks at the memory in use.
const STRIDE: u64 = 256;
/// About what a machine allocates for a step.
const STEP_BYTES: u64 = 64;
/// Room is made sure of before a machine of more bytes than this is copied.
const LARGE_COPY: u64 = 1 << 20;
/// More rows of a stack than a screen shows while a run goes on.
const LIVE_STACK_ROWS: usize = 60;

/// What a run is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// Its term, for which the limit must leave room.
    Term,
    /// Looking at parts of its term.
    Browsing,
    Counts,
}

/// A run in progress.
pub(crate) struct Runner {
    machine: Box<dyn Machine>,
    strategy: Strategy,
    memory: Memory,
    purpose: Purpose,
    found: Found,
    ledger: Option<Ledger>,
    /// How often its machine has been frozen.
    generation: u32,
    pub tally: Tally,
}

fn load(term: &Term, strategy: Strategy, purpose: Purpose) -> Box<dyn Machine> {
    let flat = Flat::of(term);
    let literal = (strategy.is_restricted() && outside_u(&flat).is_some())
        || (strategy.is_beta() && !term.is_pure());
    match strategy.method() {
        _ if literal => Box::new(Literal::new(flat, strategy)),
        Method::Permutations => Box::new(Literal::new(flat, strategy)),
        Method::Beta(order @ (Order::WeakHead | Order::Outermost | Order::Any)) => {
            Box::new(Closures::new(flat, order == Order::WeakHead))
        }
        Method::Beta(order @ (Order::Innermost | Order::ByValue)) => {
            Box::new(Innermost::new(term.clone(), order == Order::ByValue))
        }
        Method::ByNeed(sharing, reach) if purpose == Purpose::Counts && Counting::suits(&flat) => {
            Box::new(Counting::new(&flat, sharing, reach))
        }
        Method::ByNeed(sharing, reach) => Box::new(Tree::new(&flat, sharing, reach)),
        Method::Replication(scope) => Box::new(Replication::new(&flat, scope)),
    }
}

impl Runner {
    /// A run of `strategy` from `term`. It stops while its term can still be read back.
    pub fn new(term: &Term, strategy: Strategy, memory: Memory) -> Runner {
        Runner::of(load(term, strategy, Purpose::Term), strategy, memory, Purpose::Term)
    }

    fn of(
        machine: Box<dyn Machine>,
        strategy: Strategy,
        memory: Memory,
        purpose: Purpose,
    ) -> Runner {
        let tally = Tally { size: machine.size(), peak_size: machine.size(), ..Tally::default() };
        Runner {
            machine,
            strategy,
            memory,
            purpose,
            found: Found::Nothing,
            ledger: None,
            generation: 0,
            tally,
        }
    }

    /// Lets the run go on while its machine fits, though its term might not.
    pub fn outgrowing(self) -> Runner {
        Runner { purpose: Purpose::Browsing, ..self }
    }

    /// Whether [`resumed`](Self::resumed) can go on with the machine as it is.
    pub fn resumes_as(&self, strategy: Strategy) -> bool {
        let has_stack = self.readable().stack_height().is_some();
        strategy == self.strategy || (has_stack && strategy == self.strategy.strong_form())
    }

    /// A new run of `strategy` from where this one stands.
    pub fn resumed(&self, strategy: Strategy, memory: Memory) -> Runner {
        if !self.resumes_as(strategy) {
            return Runner::new(&self.term(), strategy, memory);
        }
        if self.machine.bytes() > LARGE_COPY {
            require(self.machine.cost_after(self.generation));
        }
        let mut runner = Runner::of(self.readable().duplicate(), strategy, memory, Purpose::Term);
        runner.generation = self.generation;
        if strategy == self.strategy || !runner.machine.strengthen() {
            runner.found = self.found;
        }
        runner
    }

    /// Makes ready to be [`resumed`](Self::resumed), and gives the bytes that each time costs.
    pub fn freeze(&mut self) -> u64 {
        self.machine.freeze();
        self.generation += 1;
        self.machine.cost_after(self.generation - 1)
    }

    /// The bytes that keeping this costs, beside `earlier`, which it has gone on from.
    pub fn cost_after(&self, earlier: &Runner) -> u64 {
        self.machine.cost_after(earlier.generation)
    }

    /// The strategy of the run.
    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    /// The memory that the machine takes.
    pub fn bytes(&self) -> u64 {
        self.machine.bytes()
    }

    /// The rule of the next step, without taking it.
    #[inline]
    pub fn peek(&mut self, control: &Control) -> Result<Rule, Halt> {
        while self.found == Found::Nothing && !control.is_stopped() {
            self.found = self.machine.seek();
        }
        self.next_rule()
    }

    /// What the last [`peek`](Self::peek) gave.
    #[inline]
    pub fn next_rule(&self) -> Result<Rule, Halt> {
        match self.found {
            Found::Redex(rule) => Ok(rule),
            Found::Normal => Err(Halt::Normal),
            Found::Stuck => Err(Halt::Stuck),
            Found::Nothing => Err(Halt::Interrupted),
        }
    }

    /// Takes one step.
    pub fn step(&mut self, control: &Control) -> Result<Rule, Halt> {
        self.burst(1, control)
    }

    /// Takes at least one step and at most `steps`, and gives the rule of the first.
    pub fn burst(&mut self, steps: u64, control: &Control) -> Result<Rule, Halt> {
        let rule = self.peek(control)?;
        if control.wants_attention() {
            control.publish_whereabouts(self.whereabouts(LIVE_STACK_ROWS));
            control.publish(&self.tally);
            if control.is_stopped() {
                return Err(Halt::Interrupted);
            }
        }
        // The machines' own memory grows slowly, and so do the figures on a screen.
        let done = self.tally.steps;
        if done < STRIDE || done.is_multiple_of(STRIDE) {
            self.take_stock(control)?;
        }
        let steps = if done < STRIDE { 1 } else { steps.min(STRIDE - done % STRIDE) };
        let is_bounded = self.purpose == Purpose::Term || self.machine.builds_term();
        let max_size = if is_bounded { self.memory.max_size().into() } else { u64::MAX };
        let burst = Burst { steps, max_size, tally: &mut self.tally, control };
        let fitted = self.machine.burst(&mut self.found, burst, self.ledger.as_mut());
        if rule == Rule::Unfold && fitted.is_some() {
            self.machine = load(&self.term(), self.strategy, self.purpose);
        }
        if self.tally.steps == done { Err(Halt::Memory) } else { Ok(rule) }
    }

    #[cold]
    fn take_stock(&mut self, control: &Control) -> Result<(), Halt> {
        control.publish(&self.tally);
        claim(self.tally.steps.min(STRIDE) * STEP_BYTES);
        let term =
            if self.purpose == Purpose::Term { Memory::for_size(self.tally.size).0 } else { 0 };
        // The rest is for the start term and for tables that are being moved.
        let fits = self.machine.bytes().saturating_add(term) <= self.memory.0 - self.memory.0 / 5;
        if fits { Ok(()) } else { Err(Halt::Memory) }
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

    /// Whether the term is small enough to be read back within `memory`.
    pub fn term_fits(&self, memory: Memory) -> bool {
        self.purpose == Purpose::Term && memory >= self.memory
            || self.machine.bytes().saturating_add(Memory::for_size(self.tally.size).0) <= memory.0
    }

    fn readable(&self) -> &dyn Readable {
        self.machine.readable().expect("only a Counter has a machine with no term")
    }

    /// The current term. It takes time linear in its size.
    pub fn term(&self) -> Term {
        self.readable().term()
    }

    /// The current term, to be looked at in parts.
    pub fn browse(&self) -> &dyn Browse {
        self.readable().browse()
    }

    /// Where the redex is that [`peek`](Self::peek) has found.
    pub fn landmarks(&self) -> Option<Landmarks> {
        self.next_rule().ok().map(|_| self.readable().landmarks())
    }

    /// The origin that this redex is charged to.
    #[inline]
    pub fn charged(&self) -> Origin {
        self.next_rule().map_or(Origin::NONE, |_| self.machine.charged())
    }

    /// Where the step just taken by [`step`](Self::step) shows best.
    pub fn result(&self) -> Spot {
        self.readable().result()
    }

    /// The height of the stack at that redex, unless only the whole term can tell.
    pub fn stack_height(&self) -> Option<usize> {
        match self.next_rule() {
            Ok(_) if !self.strategy.is_beta() => self.machine.readable()?.stack_height(),
            _ => Some(0),
        }
    }

    /// The cut at this index of the stack. One past its top is the redex's own cut, if it has one.
    pub fn waiting(&self, index: usize) -> Option<Waiting> {
        self.next_rule().ok().and_then(|_| self.machine.readable()?.waiting(index))
    }

    /// Where the run is, with at most `rows` rows of its stack.
    pub fn whereabouts(&self, rows: usize) -> Whereabouts {
        Whereabouts::new(self.charged(), self.stack_height().unwrap_or(0), rows, |index| {
            self.waiting(index)
        })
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

/// A run whose term is not asked for, so that it need keep only what is live.
pub(crate) struct Counter(Runner);

impl Counter {
    /// A run of `strategy` from `term`, whose steps are charged to `ledger`.
    pub fn new(term: &Term, strategy: Strategy, memory: Memory, ledger: Option<Ledger>) -> Counter {
        let runner =
            Runner::of(load(term, strategy, Purpose::Counts), strategy, memory, Purpose::Counts);
        Counter(Runner { ledger, ..runner })
    }

    /// See [`Runner::run`].
    pub fn run(&mut self, max_steps: u64, control: &Control) -> Halt {
        self.0.run(max_steps, control)
    }

    /// What it has done.
    pub fn tally(&self) -> Tally {
        self.0.tally
    }

    /// The term, if the machine happens to have it and it fits.
    pub fn term(&self) -> Option<Term> {
        Some(self.0.machine.readable().filter(|_| self.0.term_fits(self.0.memory))?.term())
    }

    /// The ledger, with all that has been charged to it.
    pub fn into_ledger(self) -> Option<Ledger> {
        self.0.ledger
    }
}
