//! How much of a piece of code is translated. What is left out is interpreted, as far as the top of the next loop.

use std::ops::RangeInclusive;

use cranelift_codegen::ir::Function;
use pinion_interp::bytecode::{Bytecode, Instruction};

/// Cranelift needs nearly a kilobyte for each instruction of IR, and the process keeps most of that.
const MAX_IR_SIZE: usize = 10_000;

pub fn is_full(function: &Function) -> bool {
    function.dfg.num_insts() > MAX_IR_SIZE
}

/// The instructions to translate, for as long as there is room.
pub struct Extent(Vec<RangeInclusive<u32>>);

impl Extent {
    pub fn whole() -> Self {
        Self(vec![0..=u32::MAX])
    }

    /// The loops that hold no other, if there are any.
    pub fn innermost_loops(code: &Bytecode) -> Option<Self> {
        let (mut loops, mut top) = (Vec::new(), None);
        for (index, instruction) in (0..).zip(&code.instructions) {
            if matches!(instruction, Instruction::Loop(_)) {
                top = Some(index);
            }
            loops.extend(
                top.filter(|&top| code.targets_of(instruction).any(|target| target.0 == top)).map(|top| top..=index),
            );
        }
        (!loops.is_empty()).then_some(Self(loops))
    }

    pub fn contains(&self, index: u32) -> bool {
        self.0.iter().any(|range| range.contains(&index))
    }
}
