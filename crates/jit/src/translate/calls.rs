//! Calls of commands. The words are gathered on the native stack, for the machine or for a direct call.

use cranelift_codegen::ir::{InstBuilder, StackSlotData, StackSlotKind, types};
use pinion_interp::bytecode::Instruction;
use pinion_interp::bytecode::instruction::Invocation;
use pinion_interp::vm::{Status, calls};

use super::Translator;
use super::ir::NotEqual;
use super::operands::Known;

/// A call with more words than this is left to its handler.
const MAX_WORDS: usize = 8;

impl Translator<'_> {
    pub(super) fn call(&mut self, instruction: &Instruction, operands: &Invocation) -> Option<()> {
        let is_builtin = matches!(instruction, Instruction::CallBuiltin(_));
        if !is_builtin && self.call_without_frame(instruction, operands).is_some() {
            return Some(());
        }
        self.note_call();
        let words = Some(self.code.operands(operands.words)).filter(|words| words.len() <= MAX_WORDS)?;
        let values: Vec<Known> = words.iter().map(|&word| self.value(word)).collect();
        let shape = StackSlotData::new(StackSlotKind::ExplicitSlot, size_of::<[u64; MAX_WORDS]>() as u32, 3);
        let buffer = *self.word_buffer.get_or_insert_with(|| self.builder.create_sized_stack_slot(shape));
        let buffer = self.builder.ins().stack_addr(types::I64, buffer, 0);
        let mut to_release = Vec::new();
        for ((offset, &operand), value) in (0..).step_by(size_of::<u64>()).zip(words).zip(values) {
            // The code keeps a constant alive, but the command may box a number where it stands.
            let is_lent = operand.is_constant() && matches!(value, Known::Borrowed(_));
            let word = if is_lent { value.bits() } else { self.owned(value) };
            self.store(word, buffer, offset);
            self.pass_on(operand);
            to_release.extend((!is_lent).then_some(offset));
        }
        self.forget();
        let done = self.builder.create_block();
        let status = self.builder.append_block_param(done, types::I32);
        if !is_builtin {
            self.try_direct_call(instruction, operands, buffer, done);
        }
        let function = if is_builtin { calls::call_gathered::<true> } else { calls::call_gathered::<false> };
        let address = self.address(instruction);
        let general = self.call_for_status(function as _, &[self.machine, address, buffer]);
        self.goto(done, &[general]);
        self.open(done);
        for offset in to_release {
            let word = self.load(buffer, offset);
            self.release(word);
        }
        let is_unusual = self.builder.ins().icmp_imm_u(NotEqual, status, i64::from(Status::NEXT.0));
        let (outside, next) = (self.cold_block(), self.builder.create_block());
        self.builder.ins().brif(is_unusual, outside, &[], next, &[]);
        self.open(outside);
        self.give_back(status, None);
        self.open(next);
        Some(())
    }
}
