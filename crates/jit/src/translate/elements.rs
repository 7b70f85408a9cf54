//! Elements of arrays, and whether variables exist, by way of the operations on slots that can run no script.
//!
//! Code that has used integers as names first looks in the array's dense part by itself.

use cranelift_codegen::ir::{Block, InstBuilder, Value, types};
use pinion_interp::bytecode::instruction::{Access, Assign, Remove};
use pinion_interp::bytecode::operand::{In, Seen, Variable};
use pinion_interp::variable::slot::{UNSET, VAR_SHIFT};
use pinion_interp::variable::{Array, Var};
use pinion_interp::vm::layout;
use pinion_value::tag;

use super::Translator;
use super::ir::{Equal, NotEqual, UnsignedLessThan};
use super::operands::Known;
use super::variables::is_local;
use crate::support;

/// A place in an array's dense part.
struct DensePlace {
    /// Where the element's slot is, if the place has one.
    slot: Value,
    /// Zero if it has none.
    presence: Value,
    /// Where to go if the general operation must be used after all.
    general: Block,
    /// Where to go with the result.
    done: Block,
}

impl Translator<'_> {
    /// The result of `quick` for a key in the dense part of an untraced array, and otherwise that of `general`.
    fn on_element(
        &mut self,
        (slot, index, key): (Value, In, Value),
        quick: impl FnOnce(&mut Self, &DensePlace) -> Value,
        general: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let is_text = self.constant(index).is_some_and(|name| name.small_int().is_none());
        if is_text || !self.expects(self.code.native.has_numbered_elements.get()) {
            return general(self);
        }
        let place = self.dense_place(slot, key);
        let (result, found) = (self.builder.append_block_param(place.done, types::I64), quick(self, &place));
        self.goto(place.done, &[found]);
        self.open(place.general);
        let found = general(self);
        self.goto(place.done, &[found]);
        self.open(place.done);
        result
    }

    fn dense_place(&mut self, slot: Value, key: Value) -> DensePlace {
        let (dense, general, done) = (Array::dense_layout(), self.builder.create_block(), self.builder.create_block());
        let (is_int, word) = (self.is_small_int(key), self.load(slot, 0));
        self.require(is_int, general);
        let is_reserved = self.tag_is(word, tag::SHORT_MASK, Equal, tag::RESERVED);
        self.require(is_reserved, general);
        self.require_that(word, NotEqual, UNSET as i64, general);
        let var = self.builder.ins().ushr_imm_s(word, i64::from(VAR_SHIFT));
        let flags = self.load_half(var, layout::VAR_FLAGS);
        let is_untraced_array = self.tag_is(flags, (Var::ARRAY | Var::TRACED).into(), Equal, Var::ARRAY.into());
        self.require(is_untraced_array, general);
        let (array, position) = (self.load(var, layout::VAR_ARRAY), self.untag_int(key));
        let (first, length) = (self.load(array, dense.part as i32), self.load(array, dense.part as i32 + 8));
        self.require_pair(position, UnsignedLessThan, length, general);
        let offset = self.builder.ins().imul_imm_s(position, dense.place_size as i64);
        let place = self.builder.ins().iadd(first, offset);
        let (slot, presence) =
            (self.builder.ins().iadd_imm_s(place, dense.value as i64), self.load_half(place, dense.presence as i32));
        DensePlace { slot, presence, general, done }
    }

    /// The word of the element in a place, if there is one and it passes `test`.
    fn dense_word(&mut self, place: &DensePlace, test: fn(&mut Self, Value) -> Value) -> Value {
        self.require(place.presence, place.general);
        let word = self.load(place.slot, 0);
        let passes = test(self, word);
        self.require(passes, place.general);
        word
    }

    pub(super) fn slot_address(&mut self, variable: Variable) -> Value {
        match variable.local() {
            Ok(local) => self.builder.ins().iadd_imm_s(self.registers, i64::from(local.0)),
            Err(site) => self.site_slot(site),
        }
    }

    pub(super) fn load_element(&mut self, &Access { to, variable, index }: &Access) -> Option<()> {
        let to = to.present()?;
        let (slot, key) = (self.slot_address(variable), self.plain(index));
        let element = self.on_element(
            (slot, index, key),
            |this, place| this.dense_word(place, Self::is_plain),
            |this| this.call_for_answer(support::element as _, &[slot, key]),
        );
        self.finish(to, Known::Borrowed(element), &[index]);
        Some(())
    }

    pub(super) fn exists(&mut self, &Access { to, variable, index }: &Access) -> Option<()> {
        let (to, index) = (to.present()?, index.present());
        let slot = self.slot_address(variable);
        let exists = match index {
            Some(index) => self.element_exists(slot, index),
            None => self.call_for_answer(support::exists as _, &[slot]),
        };
        self.finish(to, Known::Small(exists), index.as_slice());
        Some(())
    }

    fn element_exists(&mut self, slot: Value, index: In) -> Value {
        let key = self.plain(index);
        let quick = |this: &mut Self, place: &DensePlace| {
            let (filled, no) = (this.builder.create_block(), this.word(0));
            this.builder.ins().brif(place.presence, filled, &[], place.done, &[no.into()]);
            this.open(filled);
            this.dense_word(place, Self::is_plain);
            this.word(1)
        };
        self.on_element((slot, index, key), quick, |this| {
            this.call_for_answer(support::element_exists as _, &[slot, key])
        })
    }

    pub(super) fn store_element(&mut self, &Assign { to, variable, index, from }: &Assign) -> Option<()> {
        // The old value may be what something is borrowed from.
        if is_local(to) || self.facts.has_borrowed_besides(&[index, from]) {
            return None;
        }
        let (slot, key, value) = (self.slot_address(variable), self.plain(index), self.plain(from));
        let quick = |this: &mut Self, place: &DensePlace| {
            let old = this.dense_word(place, Self::is_plain);
            this.retain(value);
            this.store(value, place.slot, 0);
            this.release(old);
            this.word(1)
        };
        let is_done = self.on_element((slot, index, key), quick, |this| {
            this.call_for_word(support::set_element as _, &[slot, key, value])
        });
        self.guard(is_done);
        self.offer(to, Known::Borrowed(value), &[index, from]);
        Some(())
    }

    pub(super) fn increment_element(&mut self, &Assign { to, variable, index, from }: &Assign) {
        // Counting makes new elements all the time.
        self.is_cautious = true;
        let (slot, key, amount) = (self.slot_address(variable), self.plain(index), self.int(from, Seen::INT).bits());
        let quick = |this: &mut Self, place: &DensePlace| {
            let old = this.dense_word(place, Self::is_small_int);
            let old = this.untag_int(old);
            // If this wraps around, it is too far from zero to fit.
            let sum = this.builder.ins().iadd(old, amount);
            let (word, fits) = this.try_tag_int(sum);
            this.require(fits, place.general);
            this.store(word, place.slot, 0);
            sum
        };
        let general = |this: &mut Self| this.call_for_answer(support::increment_element as _, &[slot, key, amount]);
        let sum = self.on_element((slot, index, key), quick, general);
        self.offer(to, Known::Small(sum), &[index, from]);
    }

    pub(super) fn unset_element(&mut self, &Remove { variable, index, .. }: &Remove) -> Option<()> {
        let index = index.present().filter(|&index| !self.facts.has_borrowed_besides(&[index]))?;
        let (slot, key) = (self.slot_address(variable), self.plain(index));
        let is_done = self.call_for_word(support::unset_element as _, &[slot, key]);
        self.guard(is_done);
        self.consume(index);
        Some(())
    }
}
