//! From heads to the normal form: under λs and into arguments, within the limits.

use rustc_hash::FxHashMap;

use super::block::{FIRST_BLOCK, NEUTRAL, Pointer, REGISTERS};
use super::compile::Compiler;
use super::heap::{Frame, Heap};
use super::output::{NodeId, Output};
use super::run::{Meter, Pause, Registers, run};
use crate::budget::{Budget, Charge, LargeVec, Memory};
use crate::machine::{Control, StopReason, Tally};
use crate::term::Flat;

/// The work between two looks at the limits.
const ALLOWANCE: usize = 1 << 16;

/// What becomes of a normal form.
enum Then {
    ArgumentOf(NodeId),
    /// The result becomes the body of `lambda`, entered after these numbers of collections and β-steps.
    BodyOf {
        variable: NodeId,
        lambda: Pointer,
        collections: u64,
        beta: u64,
    },
}

/// What is known of normalising a λ. The first time may evaluate what it shares; every later time
/// gives the same result in the same number of steps.
enum Known {
    Once,
    Always(NodeId, u64),
}

pub(super) struct Normaliser<'n> {
    compiler: Compiler<'n>,
    heap: Heap,
    registers: Box<Registers>,
    output: Output,
    context: LargeVec<Then>,
    /// For the λs that have been normalised since the last collection.
    known: FxHashMap<Pointer, Known>,
    /// The constants that are in the heap so far.
    constants: usize,
    meter: Meter,
    /// The β-steps that are not on the meter.
    counted: i128,
    max_beta: u64,
    allowance: Memory,
    charge: Charge,
    control: &'n Control,
}

impl<'n> Normaliser<'n> {
    pub fn new(
        flat: &'n Flat,
        max_beta: u64,
        budget: &Budget,
        control: &'n Control,
    ) -> Option<Normaliser<'n>> {
        let mut output = Output::default();
        let compiler = Compiler::new(flat, &mut output)?;
        Some(Normaliser {
            heap: Heap::new(compiler.constants_end),
            compiler,
            registers: vec![0; REGISTERS].try_into().ok()?,
            output,
            context: LargeVec::default(),
            known: FxHashMap::default(),
            constants: 0,
            meter: Meter::allowing(0),
            counted: 0,
            max_beta,
            allowance: budget.allowance(),
            charge: budget.charge(),
            control,
        })
    }

    pub fn beta(&self) -> u64 {
        self.count().clamp(0, u64::MAX.into()) as u64
    }

    /// Whether the compiled code leaves too little room for running it.
    pub fn has_too_much_code(&self) -> bool {
        2 * self.compiler.bytes() > self.allowance.0
    }

    fn count(&self) -> i128 {
        self.counted + i128::from(self.meter.beta())
    }

    /// Looks at the limits, and makes room for at least `work`. `object` may move.
    #[cold]
    fn renew(&mut self, work: usize, object: &mut Pointer) -> Result<(), StopReason> {
        self.counted = self.count();
        self.meter = Meter::allowing(0);
        self.control.publish(&Tally { steps: self.beta(), ..Tally::default() });

        let rest =
            self.compiler.bytes() + self.output.bytes() + size_of_val(&self.context[..]) as u64;
        let room = self.allowance.0.saturating_sub(rest);
        if self.heap.room() < work.max(ALLOWANCE / 64) {
            // A third, for the heap, the one that replaces it, and the copy of what is live.
            let max_words = (room / 4 / 3).min(Pointer::MAX as u64 / 2) as usize;
            self.heap.collect(object, &self.compiler.blocks, work.max(ALLOWANCE / 64), max_words);
            self.known.clear();
        }
        let allowance = self.heap.room().min(ALLOWANCE.max(work));
        self.heap.reserve_stack(allowance);
        self.meter = Meter::allowing(allowance);
        let held = Memory(rest + self.heap.bytes());
        let fits = held <= self.allowance && self.charge.resize(held).is_ok();
        match () {
            _ if self.beta() > self.max_beta => Err(StopReason::Steps),
            _ if self.control.is_stopped() => Err(StopReason::Interrupted),
            _ if !fits || self.heap.words.len() > Pointer::MAX as usize / 2 => {
                Err(StopReason::Memory)
            }
            _ => Ok(()),
        }
    }

    /// Makes an object of two words, and takes that and a push from the allowance.
    fn make(&mut self, words: [u32; 2], object: &mut Pointer) -> Result<Pointer, StopReason> {
        self.spend(3, object)?;
        self.heap.words[self.heap.top..][..2].copy_from_slice(&words);
        self.heap.top += 2;
        Ok(self.heap.top as Pointer - 2)
    }

    fn spend(&mut self, work: usize, object: &mut Pointer) -> Result<(), StopReason> {
        if self.meter.allowance() < work {
            self.renew(work, object)?;
        }
        (self.counted, self.meter) = (self.count(), Meter::allowing(self.meter.allowance() - work));
        Ok(())
    }

    /// Starts to normalise something on its own, with no arguments.
    fn begin(&mut self) {
        self.heap.frames.push(Frame { thunk: 0, base: self.heap.base as u32 });
        self.heap.base = self.heap.height;
    }

    /// Normalises the term. Gives the β-steps, and the output with its root.
    pub fn normalise(&mut self) -> Result<(u64, Output, NodeId), StopReason> {
        let main = self.compiler.main();
        let mut object = self.make([main, 0], &mut 0)?;
        self.begin();
        loop {
            let (compiler, heap) = (&mut self.compiler, &mut self.heap);
            heap.words[self.constants..compiler.constants.len()]
                .copy_from_slice(&compiler.constants[self.constants..]);
            self.constants = compiler.constants.len();
            let code = (&compiler.blocks[..], &compiler.operands[..]);
            let finished = match run(heap, code, &mut self.registers, &mut self.meter, &mut object)
            {
                Pause::NotReady(block @ FIRST_BLOCK..) => {
                    compiler.compile(block);
                    if self.has_too_much_code() {
                        return Err(StopReason::Memory);
                    }
                    None
                }
                Pause::NotReady(_) => {
                    let neutral = heap.words[object as usize + 1];
                    self.spend(1, &mut object)?;
                    self.go_on(true, neutral, &mut object)
                }
                Pause::Exhausted(block) => {
                    let work = compiler.blocks[block as usize].cost as u32;
                    self.renew(work as usize, &mut object).map(|()| None)?
                }
                Pause::Value => self.enter(&mut object)?,
            };
            match finished {
                Some(_) if self.beta() > self.max_beta => return Err(StopReason::Steps),
                Some(root) => return Ok((self.beta(), std::mem::take(&mut self.output), root)),
                None => {}
            }
        }
    }

    /// Goes under the λ `object`, unless its normal form is known.
    fn enter(&mut self, object: &mut Pointer) -> Result<Option<NodeId>, StopReason> {
        if let Some(&Known::Always(normal, beta)) = self.known.get(object) {
            self.counted += i128::from(beta);
            self.spend(1, object)?;
            return Ok(self.go_on(false, normal, object));
        }
        let variable =
            self.output.variable(self.compiler.position(self.heap.words[*object as usize]));
        let neutral = self.make([NEUTRAL, variable], object)?;
        self.heap.stack[self.heap.height] = neutral;
        self.heap.height += 1;
        let (collections, beta) = (self.heap.collections, self.beta());
        self.context.push(Then::BodyOf { variable, lambda: *object, collections, beta });
        // Going under a λ is no β-step, though its block will count one.
        self.counted -= 1;
        Ok(None)
    }

    /// Goes on from `node`, which is neutral, or else a finished λ. Gives the root
    /// of the whole normal form, or else sets `object` to the next argument.
    fn go_on(
        &mut self,
        mut is_neutral: bool,
        mut node: NodeId,
        object: &mut Pointer,
    ) -> Option<NodeId> {
        loop {
            let heap = &mut self.heap;
            if is_neutral && heap.height > heap.base {
                heap.height -= 1;
                *object = heap.stack[heap.height];
                self.context.push(Then::ArgumentOf(node));
                self.begin();
                return None;
            } else if let Some(Frame { thunk, base }) = heap.frames.pop_if(|frame| frame.thunk != 0)
            {
                heap.words[thunk as usize..][..2].copy_from_slice(&[NEUTRAL, node]);
                heap.base = base as usize;
                continue;
            }
            (is_neutral, node) = match self.context.pop() {
                None => return Some(node),
                Some(Then::ArgumentOf(function)) => {
                    heap.base = heap.frames.pop()?.base as usize;
                    (true, self.output.app(function, node))
                }
                Some(Then::BodyOf { variable, lambda, collections, beta }) => {
                    let (normal, steps) = (self.output.abs(variable, node), self.beta() - beta);
                    if collections == self.heap.collections {
                        let is_settled = steps == 0 || self.known.contains_key(&lambda);
                        self.known.insert(
                            lambda,
                            if is_settled { Known::Always(normal, steps) } else { Known::Once },
                        );
                    }
                    (false, normal)
                }
            };
        }
    }
}
