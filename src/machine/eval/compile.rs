//! From a λ or a thunk to its block, when it is first entered.
//!
//! The block is found by running the code on unknown values, for as long as the head is a known λ.
//! A closure whose parts are all known is a constant, and code that captures constants is compiled
//! for them.

use rustc_hash::FxHashMap;

use super::block::{
    ARGUMENTS, Block, BlockId, CAPTURED, FEW, FIRST_BLOCK, MAX_ARITY, MAX_CAPTURED, NEUTRAL, NEW,
    Operand, Pointer, ZERO,
};
use super::free_sets::FreeSets;
use super::output::Output;
use crate::budget::{claim, push_claimed};
use crate::term::{Flat, Kind, Name, NameMap, Position};

/// The known λs that one block may enter, beyond those that are written in it.
const MAX_INLINED: u32 = 24;
/// The constants, and the blocks compiled for constants, beyond two for each node of the term.
const SPARE: usize = 2_000;

/// A value, as far as it is known before the block runs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Value {
    Register(u16),
    Constant(Pointer),
    /// An object that the block makes, by its index.
    New(usize),
}

/// A subterm, with the constant that each of its free variables is, or zero.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Source {
    at: Position,
    constants: Box<[Pointer]>,
}

/// A subterm with a value for each of its free variables.
#[derive(Clone)]
struct Object {
    at: Position,
    captured: Vec<Value>,
}

type Scope = FxHashMap<Position, Value>;

pub(super) struct Compiler<'f> {
    flat: &'f Flat,
    free_sets: FreeSets,
    pub blocks: Vec<Block>,
    pub operands: Vec<Operand>,
    sources: Vec<Source>,
    /// For each block, the index of its source.
    source_of: Vec<u32>,
    block_of: FxHashMap<Source, BlockId>,
    /// The start of the heap: two words for each constant. They never move.
    pub constants: Vec<u32>,
    pub constants_end: usize,
    constant_of: FxHashMap<BlockId, Pointer>,
    free_variables: NameMap<Pointer>,
    /// The objects of the block being compiled.
    objects: Vec<Object>,
}

impl<'f> Compiler<'f> {
    pub fn new(flat: &'f Flat, output: &mut Output) -> Option<Compiler<'f>> {
        let free_sets = FreeSets::of(flat, MAX_CAPTURED.into())?;
        let (mut constants, mut free_variables) = (vec![NEUTRAL, 0], NameMap::default());
        for at in
            flat.positions().filter(|&at| flat.kind(at) == Kind::Var && flat.binder(at).is_none())
        {
            free_variables.entry(flat.name(at)).or_insert_with(|| {
                constants.extend([NEUTRAL, output.free(at)]);
                constants.len() as Pointer - 2
            });
        }
        let lambdas = flat.positions().filter(|&at| flat.kind(at) == Kind::Abs).count();
        let (operands, sources, block_of, constant_of, objects) = Default::default();
        Some(Compiler {
            flat,
            free_sets,
            blocks: vec![Block::pending(0, 0); FIRST_BLOCK as usize],
            operands,
            sources,
            source_of: vec![0; FIRST_BLOCK as usize],
            block_of,
            constants_end: constants.len() + 2 * (SPARE + 2 * lambdas),
            constants,
            constant_of,
            free_variables,
            objects,
        })
    }

    /// The block of the whole term.
    pub fn main(&mut self) -> BlockId {
        self.block(Source { at: Position::ROOT, constants: Box::default() })
    }

    /// The subterm that a block is of.
    pub fn position(&self, block: BlockId) -> Position {
        self.sources[self.source_of[block as usize] as usize].at
    }

    pub fn bytes(&self) -> u64 {
        const SOURCE_BYTES: usize = 120;
        (size_of_val(&self.blocks[..])
            + size_of_val(&self.operands[..])
            + SOURCE_BYTES * self.sources.len()) as u64
    }

    /// The block of `source`, followed by those for fewer arguments.
    fn block(&mut self, source: Source) -> BlockId {
        if let Some(&block) = self.block_of.get(&source) {
            return block;
        }
        let lambdas = (source.at.0..).take_while(|&at| self.flat.kind(Position(at)) == Kind::Abs);
        let arity = lambdas.take(MAX_ARITY as usize).count() as u8;
        let captured = source.constants.iter().filter(|&&constant| constant == 0).count() as u32;
        let block = self.blocks.len() as BlockId;
        for arity in [arity].into_iter().chain(1..arity) {
            push_claimed(&mut self.blocks, Block::pending(arity, captured));
        }
        self.source_of.resize(self.blocks.len(), self.sources.len() as u32);
        self.sources.push(source.clone());
        self.block_of.insert(source, block);
        block
    }

    /// The source of `object`. Once there are many, a new one ignores its constants.
    fn source(&self, object: &Object) -> Source {
        let constant =
            |value: &Value| if let Value::Constant(constant) = *value { constant } else { 0 };
        let source =
            Source { at: object.at, constants: object.captured.iter().map(constant).collect() };
        if self.sources.len() < SPARE + 2 * self.flat.len() || self.block_of.contains_key(&source) {
            return source;
        }
        Source { constants: vec![0; object.captured.len()].into(), ..source }
    }

    /// The value of the subterm at `at`, which is not evaluated.
    fn delay(&mut self, at: Position, scope: &Scope) -> Value {
        if self.flat.kind(at) == Kind::Var {
            let free = |name: Name| Value::Constant(self.free_variables[&name]);
            return self
                .flat
                .binder(at)
                .map_or_else(|| free(self.flat.name(at)), |binder| scope[&binder]);
        }
        let object = Object {
            at,
            captured: self.free_sets.at(at).iter().map(|binder| scope[binder]).collect(),
        };
        let is_known = object.captured.iter().all(|value| matches!(value, Value::Constant(_)));
        if is_known && self.flat.kind(at) == Kind::Abs {
            let source = self.source(&object);
            if !source.constants.contains(&0) && self.constants.len() < self.constants_end {
                let block = self.block(source);
                return Value::Constant(*self.constant_of.entry(block).or_insert_with(|| {
                    self.constants.extend([block, 0]);
                    self.constants.len() as Pointer - 2
                }));
            }
        }
        claim((size_of::<Object>() + size_of_val(&object.captured[..])) as u64);
        self.objects.push(object);
        Value::New(self.objects.len() - 1)
    }

    /// The code that entering `value` with `arguments` runs, if that is known and nothing else
    /// could come to share its work.
    fn known(&self, value: Value, arguments: &[Value]) -> Option<Object> {
        match value {
            Value::Register(_) => None,
            Value::Constant(constant) => {
                let block = Some(self.constants[constant as usize])
                    .filter(|&block| block != NEUTRAL && !arguments.is_empty())?;
                let Source { at, constants } =
                    &self.sources[self.source_of[block as usize] as usize];
                Some(Object {
                    at: *at,
                    captured: constants.iter().copied().map(Value::Constant).collect(),
                })
            }
            Value::New(index) => {
                let is_lambda = self.flat.kind(self.objects[index].at) == Kind::Abs;
                let may =
                    if is_lambda { !arguments.is_empty() } else { !self.reached(arguments)[index] };
                may.then(|| self.objects[index].clone())
            }
        }
    }

    /// For each new object, whether `roots` lead to it. An object holds only earlier ones.
    fn reached(&self, roots: &[Value]) -> Vec<bool> {
        let mut reached = vec![false; self.objects.len()];
        let mark = |reached: &mut [bool], values: &[Value]| {
            for value in values {
                if let Value::New(index) = *value {
                    reached[index] = true;
                }
            }
        };
        mark(&mut reached, roots);
        for (index, object) in self.objects.iter().enumerate().rev() {
            if reached[index] {
                mark(&mut reached, &object.captured);
            }
        }
        reached
    }

    /// Compiles `block`, which is pending.
    #[cold]
    pub fn compile(&mut self, block: BlockId) {
        let (flat, arity) = (self.flat, self.blocks[block as usize].arity);
        let Source { at, constants } = &self.sources[self.source_of[block as usize] as usize];
        let mut registers = (0..MAX_CAPTURED).map(|index| Value::Register(CAPTURED + index));
        let value = |&constant: &Pointer| {
            Some(Value::Constant(constant)).filter(|_| constant != 0).or_else(|| registers.next())
        };
        let mut next =
            Some(Object { at: *at, captured: constants.iter().filter_map(value).collect() });
        // The first argument is last, as on the stack.
        let mut arguments: Vec<Value> =
            (0..arity as u16).map(|index| Value::Register(ARGUMENTS + index)).collect();
        let (mut beta, mut inlined, mut head) = (0, 0, Value::Register(ZERO));
        self.objects.clear();
        while let Some(Object { mut at, captured }) = next {
            let mut scope: Scope = self.free_sets.at(at).iter().copied().zip(captured).collect();
            loop {
                match flat.kind(at) {
                    Kind::App => arguments.push(self.delay(flat.right(at), &scope)),
                    Kind::Sub | Kind::Dist => {
                        _ = scope.insert(at, self.delay(flat.right(at), &scope))
                    }
                    Kind::Abs if !arguments.is_empty() => {
                        scope.extend(arguments.pop().map(|argument| (at, argument)));
                        beta += 1;
                    }
                    Kind::Abs | Kind::Var => break,
                }
                at = at.left();
            }
            (head, inlined) = (self.delay(at, &scope), inlined + 1);
            next = (inlined <= MAX_INLINED).then(|| self.known(head, &arguments)).flatten();
        }
        self.emit(block, beta, &arguments, head);
    }

    fn emit(&mut self, block: BlockId, beta: u64, arguments: &[Value], head: Value) {
        let reached = self.reached(&[arguments, &[head]].concat());
        let (mut offsets, mut words) = (vec![0; self.objects.len()], Vec::new());
        let operand = |offsets: &[u32], value| match value {
            Value::Register(register) => Operand { register, constant: 0 },
            Value::Constant(constant) => Operand { register: ZERO, constant },
            Value::New(index) => Operand { register: NEW, constant: offsets[index] },
        };
        for (index, object) in std::mem::take(&mut self.objects)
            .into_iter()
            .enumerate()
            .filter(|(index, _)| reached[*index])
        {
            let (source, start) = (self.source(&object), words.len());
            offsets[index] = start as u32;
            let own = self.block(source.clone());
            words.push(Operand { register: ZERO, constant: own });
            let unknown = object
                .captured
                .iter()
                .zip(&source.constants)
                .filter(|(_, constant)| **constant == 0);
            words.extend(unknown.map(|(&value, _)| operand(&offsets, value)));
            words.resize(start + self.blocks[own as usize].object_size(), Operand::default());
        }
        let pushes: Vec<Operand> =
            arguments.iter().map(|&value| operand(&offsets, value)).collect();
        let block = &mut self.blocks[block as usize];
        (block.needs, block.head) = (block.arity.into(), operand(&offsets, head));
        (block.words, block.pushes) = (words.len() as u32, pushes.len() as u32);
        block.cost = beta << 32 | u64::from(1 + block.words + block.pushes);
        block.operands = self.operands.len() as u32;
        for (own, all) in [(&mut block.first_words, words), (&mut block.first_pushes, pushes)] {
            let (first, rest) = all.split_at(FEW.min(all.len()));
            own[..first.len()].copy_from_slice(first);
            self.operands.extend(rest);
        }
    }
}
