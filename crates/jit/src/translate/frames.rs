//! A procedure's own way in: native code that builds its frame, knowing the shape of it, and takes it down again.
//!
//! This does what `Procedure::enter` does for a call whose arguments fit exactly, and hands anything else back to it.

use cranelift_codegen::ir::{Block, InstBuilder, StackSlotData, StackSlotKind, Value, types};
use pinion_interp::Frame;
use pinion_interp::bytecode::Bytecode;
use pinion_interp::bytecode::operand::Register;
use pinion_interp::variable::slot::UNSET;
use pinion_interp::vm::{Machine, Status, framed, layout};
use pinion_value::tag;

use super::Translator;
use super::ir::{Equal, MEMORY, NotEqual};

/// With more registers than this, a loop does as well as straight code.
const MAX_REGISTERS: usize = 40;
const WORD: i32 = size_of::<u64>() as i32;
/// The machine comes first in the space for a call, then the frame, and then the registers.
const FRAME: i32 = size_of::<Machine>() as i32;
const REGISTERS: i32 = FRAME + size_of::<Frame>() as i32;

/// Whether the code's function has a way in for calls.
pub fn takes_calls(code: &Bytecode) -> bool {
    code.parameter_count.is_some() && code.temporary_count + code.locals.names().len() <= MAX_REGISTERS
}

impl Translator<'_> {
    fn first_slot(&self) -> i32 {
        REGISTERS + self.code.temporary_count as i32 * WORD
    }

    pub(super) fn reserve_call_space(&mut self) {
        let size = self.first_slot() + self.code.locals.names().len() as i32 * WORD;
        let shape = StackSlotData::new(StackSlotKind::ExplicitSlot, size as u32, 3);
        self.call_space = Some(self.builder.create_sized_stack_slot(shape));
    }

    /// The address of the function's own machine, if it can have one.
    fn own_machine(&mut self) -> Option<Value> {
        self.call_space.map(|space| self.builder.ins().stack_addr(types::I64, space, 0))
    }

    /// Pushes a frame and an activation. Gives the machine and its registers.
    pub(super) fn open_frame(
        &mut self,
        [context, procedure, namespace, words, word_count]: [Value; 5],
    ) -> Option<[Value; 2]> {
        let (code, machine, first_slot) = (self.code, self.own_machine()?, self.first_slot());
        let (parameter_count, local_count) = (code.parameter_count? as i32, code.locals.names().len() as i32);
        let (unset, length) = (self.word(UNSET), self.builder.ins().ishl_imm_s(word_count, 3));
        let end_of_words = self.builder.ins().iadd(words, length);
        for position in -(code.temporary_count as i32)..local_count {
            let is_parameter = (0..parameter_count).contains(&position);
            let word = if is_parameter { self.load(end_of_words, (position - parameter_count) * WORD) } else { unset };
            if is_parameter {
                self.retain(word);
            }
            self.store(word, machine, first_slot + position * WORD);
        }
        let (interp, zero) = (self.address(self.interp), self.word(0));
        let (caller, parent) = (self.load(interp, layout::INTERP_FRAME), self.load(interp, layout::INTERP_ACTIVATION));
        let (frame, slots) = (
            self.builder.ins().iadd_imm_s(machine, i64::from(FRAME)),
            self.builder.ins().iadd_imm_s(machine, i64::from(first_slot)),
        );
        let fields = [
            (FRAME + layout::FRAME_SLOTS, slots),
            (FRAME + layout::FRAME_LOCALS, self.address(&code.locals)),
            (FRAME + layout::FRAME_PROCEDURE, procedure),
            (FRAME + layout::FRAME_NAMESPACE, namespace),
            (FRAME + layout::FRAME_WORDS, words),
            (FRAME + layout::FRAME_CALLER, caller),
            (FRAME + layout::FRAME_KEY, zero),
            (FRAME + layout::FRAME_CONTEXT, context),
            (FRAME + layout::FRAME_EXTRA, zero),
            (layout::MACHINE_PARENT, parent),
            (layout::MACHINE_FRAME, frame),
            (layout::MACHINE_CODE, self.address(code)),
            (layout::MACHINE_INSTRUCTION, zero),
            (layout::MACHINE_SCRIPT, zero),
            (layout::MACHINE_INTERP, interp),
            (layout::MACHINE_REGISTERS, slots),
            (layout::MACHINE_CONSTANTS, self.address(code.constants.as_ptr())),
        ];
        fields.into_iter().for_each(|(offset, value)| self.store(value, machine, offset));
        let level = self.load_half(caller, layout::FRAME_LEVEL);
        let level = self.builder.ins().iadd_imm_s(level, 1);
        self.store_half(level, machine, FRAME + layout::FRAME_LEVEL);
        self.store_half(word_count, machine, FRAME + layout::FRAME_WORD_COUNT);
        self.add_to_half(namespace, layout::NAMESPACE_FRAMES, 1);
        self.store(frame, interp, layout::INTERP_FRAME);
        self.when(context, false, |this| _ = this.call_function(framed::bind as _, &[machine], []));
        self.store(machine, interp, layout::INTERP_ACTIVATION);
        Some([machine, slots])
    }

    /// Emits the block that the body leaves by, which pops the frame if this function pushed it.
    pub(super) fn emit_exit(&mut self, exit: Block) {
        let status = self.builder.block_params(exit)[0];
        self.open(exit);
        let Some(machine) = self.own_machine() else { return self.give_back(status, None) };
        let [own, other, usual, unusual] = [(); 4].map(|()| self.builder.create_block());
        let is_own = self.builder.ins().icmp(Equal, machine, self.machine);
        self.builder.ins().brif(is_own, own, &[], other, &[]);
        self.open(other);
        self.give_back(status, None);

        self.open(own);
        let (extra, difference) = (
            self.load(machine, FRAME + layout::FRAME_EXTRA),
            self.builder.ins().bxor_imm_u(status, i64::from(Status::RETURNED.0)),
        );
        let difference = self.builder.ins().uextend(types::I64, difference);
        let is_unusual = self.builder.ins().bor(extra, difference);
        self.builder.ins().brif(is_unusual, unusual, &[], usual, &[]);
        self.builder.set_cold_block(unusual);
        self.open(unusual);
        let [final_status, word] =
            self.call_function(framed::finish as _, &[machine, status], [types::I32, types::I64]);
        self.give_back(final_status, Some(word));

        self.open(usual);
        self.close_frame(machine);
        let result = self.load(machine, layout::MACHINE_OUTCOME);
        self.give_back(status, Some(result));
    }

    fn close_frame(&mut self, machine: Value) {
        let (interp, first_slot) = (self.address(self.interp), self.first_slot());
        let (parent, caller) =
            (self.load(machine, layout::MACHINE_PARENT), self.load(machine, FRAME + layout::FRAME_CALLER));
        self.store(parent, interp, layout::INTERP_ACTIVATION);
        self.store(caller, interp, layout::INTERP_FRAME);
        for position in 0..self.code.locals.names().len() {
            let offset = first_slot + Register::local(position).0;
            let word = self.load(machine, offset);
            let may_own = self.tag_is(word, tag::FLOAT_MASK, Equal, 0);
            self.when(may_own, false, |this| {
                this.release(word);
                let (is_reserved, is_set) =
                    (this.tag_is(word, tag::SHORT_MASK, Equal, tag::RESERVED), this.is(word, NotEqual, UNSET as i64));
                let is_var = this.builder.ins().band(is_reserved, is_set);
                this.when(is_var, !this.is_indirect(Register::local(position)), |this| {
                    let (slot, position) =
                        (this.builder.ins().iadd_imm_s(machine, i64::from(offset)), this.word(position as u64));
                    this.call_function(framed::retire as _, &[machine, slot, position], []);
                });
            });
        }
        let namespace = self.load(machine, FRAME + layout::FRAME_NAMESPACE);
        self.add_to_half(namespace, layout::NAMESPACE_FRAMES, -1);
        let is_deleted = self.builder.ins().uload8(types::I64, MEMORY, namespace, layout::NAMESPACE_STATE);
        self.when(is_deleted, true, |this| _ = this.call_function(framed::finish_deleting as _, &[machine], []));
    }
}
