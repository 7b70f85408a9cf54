//! Small pieces of IR: constants, memory, blocks, guards and calls.

pub use cranelift_codegen::ir::condcodes::IntCC::{self, *};
use cranelift_codegen::ir::{AbiParam, Block, BlockArg, InstBuilder, MemFlagsData, Signature, Type, Value, types};
use cranelift_codegen::isa::CallConv;
use smallvec::SmallVec;

use super::Translator;

pub const MEMORY: MemFlagsData = MemFlagsData::trusted();

impl Translator<'_> {
    pub(super) fn word(&mut self, bits: u64) -> Value {
        self.builder.ins().iconst(types::I64, bits as i64)
    }

    /// The address of something that outlives the native code.
    pub(super) fn address<T>(&mut self, place: *const T) -> Value {
        self.word(place as u64)
    }

    pub(super) fn load(&mut self, base: Value, offset: i32) -> Value {
        self.builder.ins().load(types::I64, MEMORY, base, offset)
    }

    /// Loads 32 bits, and widens them.
    pub(super) fn load_half(&mut self, base: Value, offset: i32) -> Value {
        self.builder.ins().uload32(MEMORY, base, offset)
    }

    pub(super) fn store(&mut self, value: Value, base: Value, offset: i32) {
        self.builder.ins().store(MEMORY, value, base, offset);
    }

    pub(super) fn store_half(&mut self, value: Value, base: Value, offset: i32) {
        self.builder.ins().istore32(MEMORY, value, base, offset);
    }

    pub(super) fn add_to_word(&mut self, base: Value, offset: i32, change: i64) {
        let old = self.load(base, offset);
        let new = self.builder.ins().iadd_imm_s(old, change);
        self.store(new, base, offset);
    }

    /// Gives the sum.
    pub(super) fn add_to_half(&mut self, base: Value, offset: i32, change: i64) -> Value {
        let old = self.builder.ins().load(types::I32, MEMORY, base, offset);
        let new = self.builder.ins().iadd_imm_s(old, change);
        self.store(new, base, offset);
        new
    }

    pub(super) fn is(&mut self, value: Value, condition: IntCC, constant: i64) -> Value {
        self.builder.ins().icmp_imm_s(condition, value, constant)
    }

    /// Whether the bits of `word` under `mask` are, or are not, `tag`.
    pub(super) fn tag_is(&mut self, word: Value, mask: u64, condition: IntCC, tag: u64) -> Value {
        let bits = self.builder.ins().band_imm_s(word, mask as i64);
        self.is(bits, condition, tag as i64)
    }

    pub(super) fn cold_block(&mut self) -> Block {
        let block = self.builder.create_block();
        self.builder.set_cold_block(block);
        block
    }

    pub(super) fn open(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        self.is_open = true;
    }

    pub(super) fn goto(&mut self, block: Block, arguments: &[Value]) {
        let arguments: SmallVec<[BlockArg; 2]> = arguments.iter().map(|&argument| argument.into()).collect();
        self.builder.ins().jump(block, &arguments);
        self.is_open = false;
    }

    /// Carries on only if `condition` holds. No effect of the instruction may come before this.
    pub(super) fn guard(&mut self, condition: Value) {
        let failure = self.failure.unwrap_or_else(|| self.cold_block());
        self.failure = Some(failure);
        self.require(condition, failure);
    }

    /// Carries on if `condition` holds, and goes to `otherwise` if not.
    pub(super) fn require(&mut self, condition: Value, otherwise: Block) {
        let passed = self.builder.create_block();
        self.builder.ins().brif(condition, passed, &[], otherwise, &[]);
        self.open(passed);
    }

    pub(super) fn require_that(&mut self, value: Value, condition: IntCC, constant: i64, otherwise: Block) {
        let holds = self.is(value, condition, constant);
        self.require(holds, otherwise);
    }

    pub(super) fn require_pair(&mut self, left: Value, condition: IntCC, right: Value, otherwise: Block) {
        let holds = self.builder.ins().icmp(condition, left, right);
        self.require(holds, otherwise);
    }

    pub(super) fn guard_that(&mut self, value: Value, condition: IntCC, constant: i64) {
        let holds = self.is(value, condition, constant);
        self.guard(holds);
    }

    pub(super) fn guard_pair(&mut self, left: Value, condition: IntCC, right: Value) {
        let holds = self.builder.ins().icmp(condition, left, right);
        self.guard(holds);
    }

    /// Emits `work` to run only if `condition` holds. It must not change the facts.
    pub(super) fn when(&mut self, condition: Value, is_rare: bool, work: impl FnOnce(&mut Self)) {
        let (then, after) =
            (if is_rare { self.cold_block() } else { self.builder.create_block() }, self.builder.create_block());
        self.builder.ins().brif(condition, then, &[], after, &[]);
        self.open(then);
        work(self);
        self.goto(after, &[]);
        self.open(after);
    }

    /// `usual` if `condition` holds, and otherwise what `other` emits, which must not change the facts.
    pub(super) fn unless(
        &mut self,
        condition: Value,
        usual: Value,
        is_rare: bool,
        other: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let (otherwise, after) =
            (if is_rare { self.cold_block() } else { self.builder.create_block() }, self.builder.create_block());
        let result = self.builder.append_block_param(after, self.builder.func.dfg.value_type(usual));
        self.builder.ins().brif(condition, after, &[usual.into()], otherwise, &[]);
        self.open(otherwise);
        let value = other(self);
        self.goto(after, &[value]);
        self.open(after);
        result
    }

    /// Calls an `extern "C"` function.
    pub(super) fn call_function<const N: usize>(
        &mut self,
        function: *const (),
        arguments: &[Value],
        results: [Type; N],
    ) -> [Value; N] {
        let callee = self.address(function);
        self.call_address(callee, arguments, results)
    }

    pub(super) fn call_address<const N: usize>(
        &mut self,
        callee: Value,
        arguments: &[Value],
        results: [Type; N],
    ) -> [Value; N] {
        let mut signature = Signature::new(CallConv::SystemV);
        signature
            .params
            .extend(arguments.iter().map(|&argument| AbiParam::new(self.builder.func.dfg.value_type(argument))));
        signature.returns.extend(results.map(AbiParam::new));
        let known =
            self.builder.func.dfg.signatures.iter().find(|(_, known)| **known == signature).map(|(known, _)| known);
        let signature = known.unwrap_or_else(|| self.builder.import_signature(signature));
        let call = self.builder.ins().call_indirect(signature, callee, arguments);
        std::array::from_fn(|position| self.builder.inst_results(call)[position])
    }

    pub(super) fn call_for_word(&mut self, function: *const (), arguments: &[Value]) -> Value {
        self.call_function(function, arguments, [types::I64])[0]
    }

    pub(super) fn call_for_status(&mut self, function: *const (), arguments: &[Value]) -> Value {
        self.call_function(function, arguments, [types::I32])[0]
    }

    /// Calls a function that gives a [`crate::support::Answer`], and guards on there being one.
    pub(super) fn call_for_answer(&mut self, function: *const (), arguments: &[Value]) -> Value {
        let [word, is_known] = self.call_function(function, arguments, [types::I64; 2]);
        self.guard(is_known);
        word
    }
}
