//! The encoding of values, as machine code: tags, boxing and reference counts.

use std::mem::offset_of;

use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types};
use pinion_value::obj::{Obj, ObjType};
use pinion_value::tag;

use super::Translator;
use super::ir::{Equal, NotEqual};
use crate::support;

pub const REF_COUNT: i32 = offset_of!(Obj, ref_count) as i32;
pub const BYTES: i32 = offset_of!(Obj, bytes) as i32;
pub const LENGTH: i32 = offset_of!(Obj, length) as i32;
pub const KIND: i32 = offset_of!(Obj, kind) as i32;
pub const REP: i32 = offset_of!(Obj, rep) as i32;

impl Translator<'_> {
    pub(super) fn is_small_int(&mut self, word: Value) -> Value {
        self.tag_is(word, tag::INT, NotEqual, 0)
    }

    pub(super) fn is_small_double(&mut self, word: Value) -> Value {
        self.tag_is(word, tag::FLOAT_MASK, Equal, tag::FLOAT)
    }

    pub(super) fn is_obj(&mut self, word: Value) -> Value {
        self.tag_is(word, tag::POINTER_MASK, Equal, 0)
    }

    pub(super) fn is_short(&mut self, word: Value) -> Value {
        self.tag_is(word, tag::SHORT_MASK, Equal, tag::SHORT)
    }

    /// Whether the word of a slot is a value.
    pub(super) fn is_plain(&mut self, word: Value) -> Value {
        self.tag_is(word, tag::SHORT_MASK, NotEqual, tag::RESERVED)
    }

    pub(super) fn guard_plain(&mut self, word: Value) {
        let is_plain = self.is_plain(word);
        self.guard(is_plain);
    }

    pub(super) fn guard_obj(&mut self, word: Value, kind: &'static ObjType) {
        let is_obj = self.is_obj(word);
        self.guard(is_obj);
        let (own, wanted) = (self.load(word, KIND), self.address(kind));
        self.guard_pair(own, Equal, wanted);
    }

    pub(super) fn untag_int(&mut self, word: Value) -> Value {
        self.builder.ins().sshr_imm_s(word, 1)
    }

    /// The word of an integer that is known to fit.
    pub(super) fn tag_int(&mut self, int: Value) -> Value {
        let doubled = self.builder.ins().iadd(int, int);
        self.builder.ins().iadd_imm_s(doubled, tag::INT as i64)
    }

    /// The word of an integer, and whether it fits.
    pub(super) fn try_tag_int(&mut self, int: Value) -> (Value, Value) {
        let word = self.tag_int(int);
        let back = self.untag_int(word);
        (word, self.builder.ins().icmp(Equal, back, int))
    }

    pub(super) fn untag_double(&mut self, word: Value) -> Value {
        let biased = self.builder.ins().rotr_imm_s(word, i64::from(tag::FLOAT_ROTATION));
        let bits = self.builder.ins().iadd_imm_s(biased, -(tag::FLOAT_BIAS as i64));
        self.builder.ins().bitcast(types::F64, MemFlagsData::new(), bits)
    }

    /// The word of a double, and whether it fits.
    pub(super) fn try_tag_double(&mut self, double: Value) -> (Value, Value) {
        let bits = self.builder.ins().bitcast(types::I64, MemFlagsData::new(), double);
        let biased = self.builder.ins().iadd_imm_s(bits, tag::FLOAT_BIAS as i64);
        let word = self.builder.ins().rotl_imm_s(biased, i64::from(tag::FLOAT_ROTATION));
        (word, self.is_small_double(word))
    }

    pub(super) fn box_int(&mut self, int: Value) -> Value {
        let (word, fits) = self.try_tag_int(int);
        self.unless(fits, word, true, |this| this.call_for_word(support::box_int as _, &[int]))
    }

    pub(super) fn box_double(&mut self, double: Value) -> Value {
        let (word, fits) = self.try_tag_double(double);
        self.unless(fits, word, true, |this| {
            let bits = this.builder.ins().bitcast(types::I64, MemFlagsData::new(), double);
            this.call_for_word(support::box_double as _, &[bits])
        })
    }

    pub(super) fn retain(&mut self, word: Value) {
        let is_obj = self.is_obj(word);
        self.when(is_obj, false, |this| _ = this.add_to_half(word, REF_COUNT, 1));
    }

    /// The word may also be an unset slot's.
    pub(super) fn release(&mut self, word: Value) {
        let is_obj = self.is_obj(word);
        self.when(is_obj, false, |this| {
            let remaining = this.add_to_half(word, REF_COUNT, -1);
            let is_last = this.is(remaining, Equal, 0);
            this.when(is_last, true, |this| _ = this.call_function(Obj::free as _, &[word], []));
        });
    }
}
