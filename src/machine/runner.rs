//! Runs a strategy on the machine that suits it, within limits, and keeps the score.

use super::by_need::{Counting, Tree};
use super::closures::Closures;
use super::innermost::Innermost;
use super::interface::{Burst, Machine, Readable};
use super::literal::Literal;
use super::replication::Replication;
use super::{
    Control, CostsByOrigin, Footprint, Landmarks, ProgramPosition, SavePoint, StopReason, Tally,
    Watch,
};
use crate::budget::{Budget, Charge, Memory, OutOfMemory};
use crate::measure::outside_u;
use crate::rewrite::{Method, NextRule, Order, Rule, Strategy, Waiting};
use crate::term::{Browse, Flat, Origin, Spot, Term};
use std::sync::Arc;

/// The steps between two looks at the memory in use.
const STRIDE: u64 = 256;
/// Up to this size, reading a term back and laying it out takes a small part of a frame.
pub(crate) const SMALL_TERM: u64 = 12_000;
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
    budget: Budget,
    /// The charge for the machine's own memory, and the one for the code that its copies share.
    charge: Charge,
    code: Arc<Charge>,
    /// The greatest size that a step may give the term.
    max_size: u64,
    purpose: Purpose,
    found: NextRule,
    ledger: Option<CostsByOrigin>,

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
    pub fn new(term: &Term, strategy: Strategy, budget: &Budget) -> Runner {
        Runner::load(term, strategy, budget, Purpose::Term)
    }

    fn load(term: &Term, strategy: Strategy, budget: &Budget, purpose: Purpose) -> Runner {
        let machine = load(term, strategy, purpose);
        let (footprint, size) = (machine.footprint(), machine.size());
        Runner {
            machine,
            strategy,
            budget: budget.clone(),
            charge: budget.charge_in_use(footprint.own()),
            code: Arc::new(budget.charge_in_use(footprint.shared)),
            max_size: 0,
            purpose,
            found: NextRule::Unknown,
            ledger: None,
            tally: Tally { size, peak_size: size, ..Tally::default() },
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

    /// A copy that is charged to `budget`, if that has room for one.
    pub fn copy(&self, budget: &Budget) -> Result<Runner, OutOfMemory> {
        let mut charge = budget.charge();
        charge.resize(self.footprint().own())?;
        Ok(Runner {
            machine: self.readable().duplicate(),
            budget: budget.clone(),
            charge,
            code: Arc::clone(&self.code),
            ledger: None,
            ..*self
        })
    }

    /// A new run from where this one stands, of a `strategy` that it [`resumes_as`](Self::resumes_as).
    pub fn resumed(mut self, strategy: Strategy, budget: &Budget) -> Runner {
        if strategy != self.strategy && self.machine.strengthen() {
            self.found = NextRule::Unknown;
        }
        self.machine.watch(&[]);
        let (size, charge) = (self.tally.size, budget.charge_in_use(self.footprint().own()));
        let tally = Tally { size, peak_size: size, ..Tally::default() };
        Runner { strategy, budget: budget.clone(), charge, purpose: Purpose::Term, tally, ..self }
    }

    /// Makes ready to be copied.
    pub fn freeze(&mut self) {
        self.machine.freeze(&self.budget);
        self.charge.set(self.footprint().own());
    }

    /// The strategy of the run.
    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    /// The memory that the machine refers to.
    pub fn footprint(&self) -> Footprint {
        self.machine.footprint()
    }

    /// The rule of the next step, without taking it.
    #[inline]
    pub fn peek(&mut self, control: &Control) -> Result<Rule, StopReason> {
        while self.found == NextRule::Unknown && !control.is_stopped() {
            self.found = self.machine.seek();
            // A long search takes memory too.
            if self.found == NextRule::Unknown {
                self.take_stock(control)?;
            }
        }
        self.next_rule()
    }

    /// What the last [`peek`](Self::peek) gave.
    #[inline]
    pub fn next_rule(&self) -> Result<Rule, StopReason> {
        match self.found {
            NextRule::Step(rule) => Ok(rule),
            NextRule::Normal => Err(StopReason::Normal),
            NextRule::Stuck => Err(StopReason::Stuck),
            NextRule::Unknown => Err(StopReason::Interrupted),
        }
    }

    /// What the search for the next redex has found so far.
    pub fn found(&self) -> NextRule {
        self.found
    }

    /// Takes one step.
    pub fn step(&mut self, control: &Control) -> Result<Rule, StopReason> {
        self.burst(1, control)
    }

    /// Takes at least one step and at most `steps`, and gives the rule of the first.
    pub fn burst(&mut self, steps: u64, control: &Control) -> Result<Rule, StopReason> {
        let rule = self.peek(control)?;
        if control.wants_attention() {
            control.report(self.program_position(LIVE_STACK_ROWS), self.save_point());
            control.publish(&self.tally);
            if control.is_stopped() {
                return Err(StopReason::Interrupted);
            }
        }
        // The machines' own memory grows slowly, and so do the figures on a screen.
        let done = self.tally.steps;
        if done < STRIDE || done.is_multiple_of(STRIDE) {
            self.take_stock(control)?;
        }
        let steps = if done < STRIDE { 1 } else { steps.min(STRIDE - done % STRIDE) };
        loop {
            let burst = Burst { steps, max_size: self.max_size, tally: &mut self.tally, control };
            self.machine.burst(&mut self.found, burst, self.ledger.as_mut());
            if self.tally.steps > done {
                break;
            }
            // The step may fit once a checkpoint has made room.
            if self.charge.most() >= self.budget.allowance() || !self.budget.drop_a_checkpoint() {
                return Err(StopReason::Memory);
            }
            self.take_stock(control)?;
        }
        if rule == Rule::Unfold {
            let loaded = Runner::load(&self.term(), self.strategy, &self.budget, self.purpose);
            (self.machine, self.code) = (loaded.machine, loaded.code);
        }
        Ok(rule)
    }

    /// Charges the machine's memory to the account, and says how large the next steps may make the term.
    #[cold]
    fn take_stock(&mut self, control: &Control) -> Result<(), StopReason> {
        control.publish(&self.tally);
        if !self.fits(Memory(0)) {
            self.machine.compact();
            // With less to spare than this, the machine would do little but compact itself.
            if !self.fits(Memory(self.footprint().own().0 / 16)) {
                return Err(StopReason::Memory);
            }
        }
        let room = self.charge.most().min(self.budget.allowance());
        self.max_size = self.machine.node_memory().map_or(u64::MAX, |node| room.0 / node.0);
        if self.purpose == Purpose::Term {
            let beside = self.budget.allowance() - self.footprint().whole();
            self.max_size = self.max_size.min(beside.max_size().into());
        }
        Ok(())
    }

    /// Whether the machine fits its budget with `spare` left over.
    fn fits(&mut self, spare: Memory) -> bool {
        let footprint = self.footprint();
        let term =
            Memory::for_size(if self.purpose == Purpose::Term { self.tally.size } else { 0 });
        self.charge.resize(footprint.own() + spare).is_ok()
            && footprint.whole() + term + spare <= self.budget.allowance()
    }

    fn save_point(&self) -> SavePoint {
        let Tally { steps, size, .. } = self.tally;
        let small = self.machine.readable().filter(|_| size <= SMALL_TERM);
        SavePoint { steps, size, fingerprint: small.map(|machine| machine.term().fingerprint()) }
    }

    /// Runs until there is no step, or `max_steps` have been taken in all.
    pub fn run(&mut self, max_steps: u64, control: &Control) -> StopReason {
        let stop_reason = loop {
            if self.tally.steps >= max_steps {
                break self.peek(control).err().unwrap_or(StopReason::Steps);
            }
            if let Err(stop_reason) = self.burst(max_steps - self.tally.steps, control) {
                break stop_reason;
            }
        };
        control.publish(&self.tally);
        stop_reason
    }

    /// Whether the term can be read back within `budget`. A small one always can, since a session holds
    /// it as a term, and must be able to come to it again.
    pub fn term_fits(&self, budget: &Budget) -> bool {
        self.tally.size <= SMALL_TERM
            || self.footprint().whole() + Memory::for_size(self.tally.size) <= budget.allowance()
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
    pub fn program_position(&self, rows: usize) -> ProgramPosition {
        ProgramPosition::new(self.charged(), self.stack_height().unwrap_or(0), rows, |index| {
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
    pub fn new(
        term: &Term,
        strategy: Strategy,
        budget: &Budget,
        ledger: Option<CostsByOrigin>,
    ) -> Counter {
        Counter(Runner { ledger, ..Runner::load(term, strategy, budget, Purpose::Counts) })
    }

    /// See [`Runner::run`].
    pub fn run(&mut self, max_steps: u64, control: &Control) -> StopReason {
        self.0.run(max_steps, control)
    }

    /// What it has done.
    pub fn tally(&self) -> Tally {
        self.0.tally
    }

    /// The term, if the machine happens to have it and it fits.
    pub fn term(&self) -> Option<Term> {
        Some(self.0.machine.readable().filter(|_| self.0.term_fits(&self.0.budget))?.term())
    }

    /// The ledger, with all that has been charged to it.
    pub fn into_ledger(self) -> Option<CostsByOrigin> {
        self.0.ledger
    }
}
