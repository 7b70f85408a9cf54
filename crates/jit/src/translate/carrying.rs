//! Innermost loops that keep their numbers in the processor's registers from one pass to the next.
//!
//! A first translation notes the locals that such a loop reads before it writes them, and always as one kind of
//! number. In the second, each label in the loop gets a *warm* block that takes those numbers as parameters. A jump
//! that knows them all goes there, and any other goes to the plain label, which loads them and guards on their kinds.

use std::ops::RangeInclusive;

use cranelift_codegen::ir::{Block, BlockArg, Type, types};
use pinion_interp::bytecode::operand::Register;
use pinion_interp::bytecode::{Bytecode, Instruction};
use pinion_interp::vm::Status;
use smallvec::SmallVec;

use super::operands::{Facts, Known};
use super::{Plan, Translator, Trust};

/// More numbers than this would only be spilled.
const MAX_CARRIED: usize = 10;

pub struct Loop {
    instructions: RangeInclusive<u32>,
    /// Each local that the loop uses, with its type if it can be carried.
    locals: Vec<(Register, Option<Type>)>,
    is_decided: bool,
    warm_blocks: Vec<(u32, Block)>,
}

/// The loops that hold neither another loop nor a call, and whose labels have not been given up on.
pub fn loops_of(code: &Bytecode, plan: &Plan) -> Vec<Loop> {
    let mut loops = Vec::<Loop>::new();
    let mut top = None;
    for (index, instruction) in (0..).zip(&code.instructions) {
        let is_distrusted = |target: u32| plan.trust[target as usize] == Trust::Cautious;
        match instruction {
            Instruction::Loop(_) => top = Some(index).filter(|_| !is_distrusted(index + 1)),
            Instruction::CallBuiltin(_) | Instruction::CallList(_) | Instruction::Yield(_) => top = None,
            _ if code.targets_of(instruction).any(|target| is_distrusted(target.0)) => top = None,
            _ => {}
        }
        if let Some(start) = top.filter(|&top| code.targets_of(instruction).any(|target| target.0 == top)) {
            let is_entry_trusted =
                code.targets_of(&code.instructions[start as usize - 1]).all(|test| !is_distrusted(test.0));
            loops.extend(is_entry_trusted.then(|| Loop {
                instructions: start..=index,
                locals: Vec::new(),
                is_decided: false,
                warm_blocks: Vec::new(),
            }));
            top = None;
        }
    }
    loops
}

impl Loop {
    /// The loop as the second translation needs it, if it has anything to carry.
    pub fn decided(mut self) -> Option<Self> {
        self.locals.retain(|(_, kind)| kind.is_some());
        self.locals.truncate(MAX_CARRIED);
        (!self.locals.is_empty()).then_some(Self { is_decided: true, ..self })
    }
}

fn type_of(fact: Known) -> Option<Type> {
    match fact {
        Known::Small(_) => Some(types::I64),
        Known::Double(_) => Some(types::F64),
        _ => None,
    }
}

impl Translator<'_> {
    fn loop_at(&self, index: u32, is_decided: bool) -> Option<usize> {
        let position =
            self.loops.iter().position(|found| found.instructions.contains(&index) && found.is_decided == is_decided);
        position.filter(|_| self.inlining.is_none())
    }

    /// Whether the next instruction can have a label, where the loop's numbers are found again after a handler has run.
    pub(super) fn carries_to_next(&self) -> bool {
        let next = self.index + 1;
        self.loop_at(next, true).is_some() && self.plan.trust[next as usize] != Trust::Cautious
    }

    /// Notes that the instruction finds `fact` in a local, or leaves it there.
    pub(super) fn note_use(&mut self, local: Register, fact: Known, is_read: bool) {
        let Some(position) = self.loop_at(self.index, false).filter(|_| !local.is_temporary()) else {
            return;
        };
        let locals = &mut self.loops[position].locals;
        match locals.iter_mut().find(|(known, _)| *known == local) {
            Some((_, kind)) => *kind = kind.filter(|&kind| type_of(fact) == Some(kind)),
            None => locals.push((local, type_of(fact).filter(|_| is_read))),
        }
    }

    /// Notes that the instruction makes a real call, across which nothing can be kept.
    pub(super) fn note_call(&mut self) {
        if let Some(position) = self.loop_at(self.index, false) {
            self.loops.remove(position);
        }
    }

    fn warm_block(&mut self, position: usize, index: u32) -> Block {
        let Loop { locals, warm_blocks, .. } = &mut self.loops[position];
        warm_blocks.iter().find(|(known, _)| *known == index).map(|&(_, block)| block).unwrap_or_else(|| {
            let block = self.builder.create_block();
            locals.iter().flat_map(|(_, kind)| kind).for_each(|&kind| _ = self.builder.append_block_param(block, kind));
            warm_blocks.push((index, block));
            block
        })
    }

    /// The block and the arguments for a jump from here to instruction `index`. The temporaries must be in memory.
    pub(super) fn edge(&mut self, index: u32) -> (Block, SmallVec<[BlockArg; MAX_CARRIED]>) {
        let warm = self.loop_at(index, true).and_then(|position| {
            let number = |&(local, kind)| {
                self.facts.get(local).filter(|&fact| type_of(fact) == kind).map(|fact| fact.bits().into())
            };
            let numbers = self.loops[position].locals.iter().map(number).collect::<Option<_>>()?;
            Some((self.warm_block(position, index), numbers))
        });
        warm.unwrap_or_else(|| (self.label(index), SmallVec::new()))
    }

    /// Starts on the instruction that has the plain block `label`.
    pub(super) fn arrive(&mut self, label: Block) {
        self.facts = Facts::default();
        self.open(label);
        let Some(position) = self.loop_at(self.index, true) else { return };
        let (locals, warm) = (self.loops[position].locals.clone(), self.warm_block(position, self.index));
        let mut load = |&(local, kind): &(Register, Option<Type>)| {
            let word = self.load(self.registers, local.0);
            let (fits, number) = if kind == Some(types::I64) {
                (self.is_small_int(word), self.untag_int(word))
            } else {
                (self.is_small_double(word), self.untag_double(word))
            };
            self.guard(fits);
            number
        };
        let numbers: Vec<_> = locals.iter().map(&mut load).collect();
        self.goto(warm, &numbers);
        if let Some(failure) = self.failure.take() {
            self.open(failure);
            self.leave(Status(Status::GUARD_FAILED + self.index));
        }
        self.open(warm);
        for (&(local, kind), &number) in locals.iter().zip(self.builder.block_params(warm)) {
            self.facts.set(local, if kind == Some(types::I64) { Known::Small(number) } else { Known::Double(number) });
        }
    }
}
