//! Moves, jumps, loops and returns.

use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_frontend::Switch;
use pinion_interp::bytecode::Bytecode;
use pinion_interp::bytecode::instruction::{Exit, Source, Table, Transfer};
use pinion_interp::bytecode::operand::{In, Register, Target};
use pinion_interp::vm::{Status, layout};

use super::Translator;
use super::ir::{Equal, NotEqual};
use super::operands::{Known, Place};

impl Translator<'_> {
    pub(super) fn transfer(&mut self, &Transfer { to, from }: &Transfer) {
        let value = self.value(from);
        let destination = self.destination(to, !matches!(value, Known::Borrowed(_) | Known::Owned(_)));
        self.hand_over(destination, value, from);
    }

    /// Writes the `value` that was read from the operand `from`.
    pub(super) fn hand_over(&mut self, destination: Result<Place, Register>, value: Known, from: In) {
        if matches!(value, Known::Owned(_)) {
            self.pass_on(from);
            self.deliver(destination, value, &[]);
        } else {
            self.deliver(destination, value, &[from]);
        }
    }

    pub(super) fn discard(&mut self, &Source { from }: &Source) {
        if !from.is_temporary() {
            self.plain(from);
        }
        // What is borrowed from a loop's list must not outlive it.
        if self.is_held(from) {
            self.spill(|fact| matches!(fact, Known::Borrowed(_)));
        }
        self.consume(from);
    }

    pub(super) fn jump(&mut self, target: Target) {
        if self.inlining.is_some() {
            return self.inline_from(target.0);
        }
        self.spill(|_| true);
        let (block, arguments) = self.edge(target.0);
        self.builder.ins().jump(block, &arguments);
        self.is_open = false;
    }

    /// Jumps if `condition` is as `sense` says. The operands must have been consumed.
    pub(super) fn branch(&mut self, condition: Value, sense: bool, target: Target) {
        let (taken, arguments) = if self.inlining.is_some() {
            (self.builder.create_block(), Default::default())
        } else {
            self.spill(|_| true);
            self.edge(target.0)
        };
        let next = self.builder.create_block();
        if sense {
            self.builder.ins().brif(condition, taken, &arguments, next, &[]);
        } else {
            self.builder.ins().brif(condition, next, &[], taken, &arguments);
        }
        if self.inlining.is_some() {
            let facts = self.facts.clone();
            self.open(taken);
            self.inline_from(target.0);
            self.facts = facts;
        }
        self.open(next);
    }

    /// Chooses by the word itself, which settles the matter for a short word or an integer.
    pub(super) fn switch(&mut self, &Table { from, table }: &Table) {
        self.is_cautious = true;
        let word = self.raw(from);
        let (is_int, is_short) = (self.is_small_int(word), self.is_short(word));
        let is_immediate = self.builder.ins().bor(is_int, is_short);
        self.guard(is_immediate);
        self.pass_on(from);
        self.forget();
        let (mut switch, otherwise) = (Switch::new(), self.builder.create_block());
        for (pattern, arm) in self.code.tables[table as usize].iter() {
            let label = self.label(arm.small_int().unwrap_or_default() as u32);
            let (short, int) = pinion_value::Value::immediate_words(pattern.bytes());
            short.into_iter().chain(int).for_each(|word| switch.set_entry(word.into(), label));
        }
        switch.emit(&mut self.builder, word, otherwise);
        self.open(otherwise);
    }

    /// Carries on if there is nothing to poll for, and the code has not been repaired.
    pub(super) fn require_calm(&mut self, otherwise: Block) {
        let (attention, code) = (self.address(self.interp.attention()), self.address(self.code));
        let (reasons, stamp) = (self.load_half(attention, 0), self.load(code, layout::CODE_STAMP));
        self.require_that(reasons, Equal, 0, otherwise);
        self.require_that(stamp, NotEqual, Bytecode::REPAIRED as i64, otherwise);
    }

    /// Leaves the polling to the interpreter, whenever there is anything to poll for.
    pub(super) fn loop_head(&mut self) {
        self.spill(|_| true);
        let outside = self.cold_block();
        self.require_calm(outside);
        self.jump(Target(self.index + 1));
        self.open(outside);
        self.leave(Status(Status::INTERPRET + self.index));
    }

    pub(super) fn exit(&mut self, &Exit { from, live_temporaries }: &Exit) {
        let result = self.value(from);
        if self.inlining.is_some() {
            return self.return_inlined(result);
        }
        let word = self.owned(result);
        self.pass_on(from);
        (0..live_temporaries).for_each(|depth| self.consume(Register::temporary(depth).into()));
        self.store(word, self.machine, layout::MACHINE_OUTCOME);
        self.leave(Status::RETURNED);
    }
}
