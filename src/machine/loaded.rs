//! The machine that suits a strategy, with a term loaded into it, its charge on the budget and its tally.

use std::sync::Arc;

use super::closures::Closures;
use super::innermost::Innermost;
use super::interface::{Burst, CompactionCause, Machine, Readable};
use super::literal::Literal;
use super::replication::Replication;
use super::whole::WholeTermMachine;
use super::{
    Control, CostsByOrigin, Footprint, Landmarks, ProgramPosition, SavePoint, StopReason, Tally,
    Watch, by_need,
};
use crate::budget::{Budget, Charge, Memory, OutOfMemory, push_claimed};
use crate::measure::outside_u;
use crate::rewrite::{Method, NextRule, Order, Rule, Strategy, Waiting};
use crate::term::{Browse, Flat, Origin, Spot, Term};

/// The steps between two looks at the memory in use.
const STRIDE: u64 = 256;
/// A run of this many steps is worth the time of a collection.
const LONG_RUN: u64 = 4 * STRIDE;
/// Up to this size, reading a term back and laying it out takes a small part of a frame.
pub(crate) const SMALL_TERM: u64 = 12_000;
/// More rows of a stack than a screen shows while a run goes on.
const LIVE_STACK_ROWS: usize = 60;

/// What a run keeps of its term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keeps {
    /// The whole term: the run stops while there is still room to read that back.
    Term,
    /// A machine whose term can be looked at in parts, though the whole may not fit.
    Parts,
    /// Only the counts, so that the machine needs no names and no order of cuts.
    Counts,
}

/// A machine in the middle of a run of one strategy. A [`Driver`](super::Driver) takes its steps.
pub(crate) struct LoadedMachine {
    machine: Box<dyn Machine>,
    strategy: Strategy,
    budget: Budget,
    /// The charge for the machine's own memory, and the one for the code that its copies share.
    charge: Charge,
    code: Arc<Charge>,
    /// The greatest size that a step may give the term.
    max_size: u64,
    keeps: Keeps,
    /// Whether the machine is a checkpoint that shows no node until it is [`resumed`](Self::resumed).
    pub is_packed: bool,
    found: NextRule,
    pub tally: Tally,
}

fn load(term: &Term, strategy: Strategy, keeps: Keeps) -> Box<dyn Machine> {
    let flat = Flat::of(term);
    let literal = (strategy.is_restricted() && outside_u(&flat).is_some())
        || (strategy.is_beta() && !term.is_pure());
    match strategy.method() {
        _ if literal => Box::new(Literal::new(flat, strategy)),
        Method::Permutations => Box::new(Literal::new(flat, strategy)),
        Method::Whole(calculus) => Box::new(WholeTermMachine::new(&flat, calculus)),
        Method::Beta(order @ (Order::WeakHead | Order::Outermost | Order::Any)) => {
            Box::new(Closures::new(flat, order == Order::WeakHead))
        }
        Method::Beta(order @ (Order::Innermost | Order::ByValue)) => {
            Box::new(Innermost::new(term.clone(), order == Order::ByValue))
        }
        Method::ByNeed(sharing, reach) => {
            by_need::load(&flat, sharing, reach, keeps == Keeps::Counts)
        }
        Method::Replication(scope) => Box::new(Replication::new(&flat, scope)),
    }
}

/// The work of `count` steps of `strategy` on a term of `size` nodes, roughly, in nodes touched.
pub(super) fn cost_of_run(strategy: Strategy, count: u64, size: u64, is_loaded: bool) -> u64 {
    let (each, copying) = match strategy.method() {
        Method::ByNeed(..) => (1, 0),
        // One step of these can take as long as the whole term.
        Method::Permutations => (size, size),
        Method::Beta(Order::Innermost | Order::ByValue) | Method::Whole(_) => (200, size),
        Method::Replication(_) | Method::Beta(_) => (20, size),
    };
    count.saturating_mul(each).saturating_add(if is_loaded {
        copying
    } else {
        size.saturating_mul(4)
    })
}

impl LoadedMachine {
    /// Loads `term`, for a run of `strategy`.
    pub(super) fn new(
        term: &Term,
        strategy: Strategy,
        budget: &Budget,
        keeps: Keeps,
    ) -> LoadedMachine {
        let machine = load(term, strategy, keeps);
        let (footprint, size) = (machine.footprint(), machine.size());
        LoadedMachine {
            machine,
            strategy,
            budget: budget.clone(),
            charge: budget.charge_in_use(footprint.own()),
            code: Arc::new(budget.charge_in_use(footprint.shared)),
            max_size: 0,
            is_packed: false,
            keeps,
            found: NextRule::Unknown,
            tally: Tally::at_size(size),
        }
    }

    /// Whether [`resumed`](Self::resumed) can go on with the machine as it is.
    pub fn resumes_as(&self, strategy: Strategy) -> bool {
        let has_stack = self.readable().stack_height().is_some();
        strategy == self.strategy || (has_stack && strategy == self.strategy.strong_form())
    }

    /// A copy that is charged to `budget`, if that has room for one.
    pub fn copy(&self, budget: &Budget) -> Result<LoadedMachine, OutOfMemory> {
        let mut charge = budget.charge();
        charge.resize(self.footprint().own())?;
        let (machine, code) = (self.readable().duplicate(), Arc::clone(&self.code));
        Ok(LoadedMachine { machine, budget: budget.clone(), charge, code, ..*self })
    }

    /// A copy for a checkpoint in far less memory, if the machine has such a form and there is room.
    pub(super) fn packed_copy(&mut self) -> Option<LoadedMachine> {
        self.compact(CompactionCause::Copy);
        let (machine, mut charge) = (self.machine.packed(&self.budget)?, self.budget.charge());
        charge.resize(machine.footprint().own()).ok()?;
        let (budget, code) = (self.budget.clone(), Arc::clone(&self.code));
        Some(LoadedMachine { machine, budget, charge, code, is_packed: true, ..*self })
    }

    /// A new run from where this one stands, of a `strategy` that it [`resumes_as`](Self::resumes_as).
    pub fn resumed(mut self, strategy: Strategy, budget: &Budget) -> LoadedMachine {
        self.machine.unpack();
        if strategy != self.strategy && self.machine.strengthen() {
            self.found = NextRule::Unknown;
        }
        self.machine.watch(&[]);
        self.charge = budget.charge_in_use(self.footprint().own());
        (self.strategy, self.budget, self.keeps) = (strategy, budget.clone(), Keeps::Parts);
        LoadedMachine { is_packed: false, tally: Tally::at_size(self.tally.size), ..self }
    }

    /// Makes ready to be copied.
    pub fn freeze(&mut self) {
        self.compact(CompactionCause::Copy);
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

    /// Takes at least one step and at most `steps`, and gives the rule of the first.
    pub(super) fn burst(
        &mut self,
        steps: u64,
        control: &Control,
        mut costs: Option<&mut CostsByOrigin>,
    ) -> Result<Rule, StopReason> {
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
            self.machine.burst(&mut self.found, burst, costs.as_deref_mut());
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
            let loaded = LoadedMachine::new(&self.term(), self.strategy, &self.budget, self.keeps);
            (self.machine, self.code) = (loaded.machine, loaded.code);
        }
        Ok(rule)
    }

    /// Charges the machine's memory to the account, and says how large the next steps may make the term.
    #[cold]
    fn take_stock(&mut self, control: &Control) -> Result<(), StopReason> {
        control.publish(&self.tally);
        // A step by hand, or an undo, is not kept waiting.
        if self.tally.steps >= LONG_RUN {
            self.compact(CompactionCause::Run);
        }
        if !self.fits(Memory(0)) {
            self.compact(CompactionCause::Limit);
            // With less to spare than this, the machine would do little but compact itself.
            if !self.fits(Memory(self.footprint().own().0 / 16)) {
                return Err(StopReason::Memory);
            }
        }
        let room = self.charge.most().min(self.budget.allowance());
        self.max_size = self.machine.node_memory().map_or(u64::MAX, |node| room.0 / node.0);
        if self.keeps == Keeps::Term {
            let beside = self.budget.allowance() - self.footprint().whole();
            self.max_size = self.max_size.min(beside.max_size().into());
        }
        Ok(())
    }

    /// Lets the machine free what it no longer needs, if that is worth it for this `cause` and there is room to.
    pub(super) fn compact(&mut self, cause: CompactionCause) {
        // The cuts that a by-need machine drops would have to be made again for each reading of its term.
        if !self.machine.is_worth_compacting(cause)
            || self.keeps == Keeps::Term && self.strategy.is_by_need()
        {
            return;
        }
        // Asking for the room drops checkpoints, and then less is needed.
        let has_room = (0..2).any(|_| match self.machine.memory_to_compact() {
            Memory(0) => true,
            more => self.charge.resize(self.footprint().own() + more).is_ok(),
        });
        if has_room {
            self.machine.compact(cause);
        }
        self.charge.set(self.footprint().own());
    }

    /// Whether the machine fits its budget with `spare` left over.
    fn fits(&mut self, spare: Memory) -> bool {
        let footprint = self.footprint();
        let term = Memory::for_size(if self.keeps == Keeps::Term { self.tally.size } else { 0 });
        self.charge.resize(footprint.own() + spare).is_ok()
            && footprint.whole() + term + spare <= self.budget.allowance()
    }

    fn save_point(&self) -> SavePoint {
        let Tally { steps, size, .. } = self.tally;
        let small = self.machine.readable().filter(|_| size <= SMALL_TERM);
        SavePoint { steps, size, fingerprint: small.map(|machine| machine.term().fingerprint()) }
    }

    /// Whether the term can be read back within `budget`. A small one always can, since a session holds
    /// it as a term, and must be able to come to it again.
    pub fn term_fits(&self, budget: &Budget) -> bool {
        let needed = self.footprint().whole() + Memory::for_size(self.tally.size);
        self.machine.readable().is_some_and(|machine| {
            self.tally.size <= SMALL_TERM || needed + machine.memory_to_read() <= budget.allowance()
        })
    }

    fn readable(&self) -> &dyn Readable {
        self.machine.readable().expect("a run that keeps only counts is not asked for its term")
    }

    /// The current term. It takes time linear in its size.
    pub fn term(&self) -> Term {
        self.readable().term()
    }

    /// The cuts of the current term that [`browse`](Self::browse) does not show: unused ones, and long chains of renamings.
    pub fn cuts_left_out(&self) -> u64 {
        self.readable().cuts_left_out()
    }

    /// The current term, to be looked at in parts.
    pub fn browse(&self) -> &dyn Browse {
        self.readable().browse()
    }

    /// Where the redex is that [`peek`](Self::peek) has found.
    pub fn landmarks(&self) -> Option<Landmarks> {
        self.next_rule().ok().map(|_| self.readable().landmarks())
    }

    /// The origin that the next redex is charged to.
    #[inline]
    pub fn charged(&self) -> Origin {
        self.next_rule().map_or(Origin::NONE, |_| self.machine.charged())
    }

    /// Where the step just taken by a burst of one shows best.
    pub fn result(&self) -> Spot {
        self.readable().result()
    }

    /// The height of the stack at the next redex, unless only the whole term can tell.
    pub fn stack_height(&self) -> Option<usize> {
        match self.next_rule() {
            Ok(_) if !self.strategy.is_beta() => self.machine.readable()?.stack_height(),
            _ => Some(0),
        }
    }

    /// The cut at this index of the stack. One past its top is the redex's own cut, if it has one.
    pub fn waiting(&self, index: usize) -> Option<Waiting> {
        let (machine, mut cut) = (self.next_rule().ok().and(self.machine.readable())?, None);
        machine.visit_stack(index..index + 1, &mut |own| cut = Some(own));
        cut
    }

    /// The whole stack, outermost first, unless only the whole term can tell.
    pub fn stack(&self) -> Option<Vec<Waiting>> {
        let (height, mut cuts) = (self.stack_height()?, Vec::new());
        if let Some(machine) = self.machine.readable() {
            machine.visit_stack(0..height, &mut |cut| push_claimed(&mut cuts, cut));
        }
        Some(cuts)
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
