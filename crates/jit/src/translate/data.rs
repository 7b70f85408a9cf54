//! Reading lists, strings and dicts.

use cranelift_codegen::ir::{InstBuilder, Value, types};
use pinion_interp::bytecode::Instruction;
use pinion_interp::bytecode::instruction::{Advance, Indexing, Many, More, Pair, Position, Transfer};
use pinion_interp::bytecode::operand::{In, Register, Seen};
use pinion_interp::vm::data::INDEX_BOUND;
use pinion_value::index::Index;
use pinion_value::list::LIST;
use pinion_value::string::STRING;
use pinion_value::tag;

use super::Translator;
use super::ir::{Equal, MEMORY, NotEqual, SignedLessThan, UnsignedLessThan};
use super::operands::Known;
use super::words::{BYTES, LENGTH, REP};
use crate::support;

pub const LIST_ITEMS: i32 = REP;
pub const LIST_LENGTH: i32 = REP + 8;
pub const LIST_START: i32 = REP + 12;

impl Translator<'_> {
    /// An index as a position, guarding on its being within `length`.
    pub(super) fn position(&mut self, index: In, length: Value) -> Value {
        let position = match self.constant(index).and_then(pinion_value::Value::try_index) {
            Some(Index::End(offset)) => self.builder.ins().iadd_imm_s(length, i64::from(offset) - 1),
            _ => self.int(index, Seen::INT).bits(),
        };
        self.guard_pair(position, UnsignedLessThan, length);
        position
    }

    pub(super) fn element_address(&mut self, list: Value, position: Value) -> Value {
        let (items, offset) = (self.load(list, LIST_ITEMS), self.builder.ins().ishl_imm_s(position, 3));
        self.builder.ins().iadd(items, offset)
    }

    fn element_at(&mut self, list: Value, position: Value) -> Known {
        let address = self.element_address(list, position);
        Known::Borrowed(self.load(address, 0))
    }

    /// The length of a list, or of the empty value.
    fn length_of(&mut self, word: Value) -> Value {
        let (is_empty, zero) = (self.is(word, Equal, tag::SHORT as i64), self.word(0));
        self.unless(is_empty, zero, false, |this| {
            this.guard_obj(word, &LIST);
            this.load_half(word, LIST_LENGTH)
        })
    }

    pub(super) fn list_length(&mut self, &Transfer { to, from }: &Transfer) {
        let word = self.raw(from);
        let length = self.length_of(word);
        self.finish(to, Known::Small(length), &[from]);
    }

    pub(super) fn list_index(&mut self, &Indexing { to, container, index, .. }: &Indexing) {
        let list = self.raw(container);
        self.guard_obj(list, &LIST);
        let length = self.load_half(list, LIST_LENGTH);
        let position = self.position(index, length);
        let element = self.element_at(list, position);
        self.finish(to, element, &[container, index]);
    }

    pub(super) fn element(&mut self, &Position { to, list, position }: &Position) {
        let list = self.raw(list.into());
        self.guard_obj(list, &LIST);
        let (length, position) = (self.load_half(list, LIST_LENGTH), self.word(position.into()));
        self.guard_pair(position, UnsignedLessThan, length);
        let element = self.element_at(list, position);
        self.finish(to, element, &[]);
    }

    pub(super) fn index_offset(&mut self, &Pair { to, left, right }: &Pair, is_sum: bool) {
        let (base, offset) = (self.canonical_int(left).bits(), self.canonical_int(right).bits());
        let either = self.builder.ins().bor(base, offset);
        self.guard_that(either, UnsignedLessThan, INDEX_BOUND);
        let index = if is_sum { self.builder.ins().iadd(base, offset) } else { self.builder.ins().isub(base, offset) };
        self.finish(to, Known::Small(index), &[left, right]);
    }

    /// The number of characters in a short word, or in a string that has counted them.
    fn char_count(&mut self, word: Value) -> Value {
        let (is_short, shifted) = (self.is_short(word), self.builder.ins().ushr_imm_s(word, 4));
        let short_length = self.builder.ins().band_imm_s(shifted, 7);
        self.unless(is_short, short_length, false, |this| {
            this.guard_obj(word, &STRING);
            this.load(word, REP)
        })
    }

    pub(super) fn string_length(&mut self, &Transfer { to, from }: &Transfer) {
        let word = self.raw(from);
        let length = self.char_count(word);
        self.finish(to, Known::Small(length), &[from]);
    }

    pub(super) fn string_index(&mut self, &Indexing { to, container, index, .. }: &Indexing) {
        let word = self.raw(container);
        let count = self.char_count(word);
        let position = self.position(index, count);
        let (is_short, shift) = (self.is_short(word), self.builder.ins().ishl_imm_s(position, 3));
        let from_short = self.builder.ins().ushr(word, shift);
        let shifted_byte = self.unless(is_short, from_short, false, |this| {
            let (length, bytes) = (this.load_half(word, LENGTH), this.load(word, BYTES));
            this.guard_pair(length, Equal, count);
            let address = this.builder.ins().iadd(bytes, position);
            let byte = this.builder.ins().uload8(types::I64, MEMORY, address, 0);
            this.guard_that(byte, UnsignedLessThan, 0x80);
            this.builder.ins().ishl_imm_s(byte, 8)
        });
        let byte = self.builder.ins().band_imm_s(shifted_byte, 0xff00);
        let character = self.builder.ins().bor_imm_s(byte, pinion_value::Value::from_ascii(0).word() as i64);
        self.finish(to, Known::Borrowed(character), &[container, index]);
    }

    /// Words such as `$row,$column`. Those of more parts are left to the handler.
    pub(super) fn concatenate(&mut self, &Many { to, operands }: &Many) -> Option<()> {
        let parts = Some(self.code.operands(operands)).filter(|parts| parts.len() <= 3)?;
        self.is_cautious = true;
        let words = [0, 1, 2].map(|position| match parts.get(position) {
            Some(&part) => self.plain(part),
            None => self.word(tag::SHORT),
        });
        let destination = self.destination(to, false);
        let whole = self.call_for_answer(support::concatenate as _, &words);
        self.deliver(destination, Known::Owned(whole), parts);
        Some(())
    }

    pub(super) fn dict_lookup(&mut self, &Indexing { to, container, index, .. }: &Indexing, wants_value: bool) {
        let (dict, key) = (self.plain(container), self.plain(index));
        let entry = self.call_for_answer(support::dict_entry as _, &[dict, key]);
        let exists = self.is(entry, NotEqual, 0);
        let result = if wants_value {
            self.guard(exists);
            Known::Borrowed(entry)
        } else {
            Known::Small(self.builder.ins().uextend(types::I64, exists))
        };
        self.finish(to, result, &[container, index]);
    }

    /// A cursor's container and position, and whether it walks a dict.
    fn cursor(&mut self, cursor: Register) -> (Value, Value, bool) {
        let opens = |instruction: &Instruction| match instruction {
            Instruction::OpenList(opening) if opening.cursor == cursor => Some(false),
            Instruction::OpenDict(opening) if opening.cursor == cursor => Some(true),
            _ => None,
        };
        let is_dict = self.code.instructions[..self.index as usize].iter().rev().find_map(opens) == Some(true);
        let position = self.load(self.registers, cursor.next().0);
        (self.load(self.registers, cursor.0), self.untag_int(position), is_dict)
    }

    fn move_cursor(&mut self, cursor: Register, position: Value) {
        let word = self.tag_int(position);
        self.store(word, self.registers, cursor.next().0);
    }

    pub(super) fn take(&mut self, &Advance { to, cursor }: &Advance) {
        let (items, position, is_dict) = self.cursor(cursor);
        let (item, next) = if is_dict {
            // `IfMore` has found an entry, and a pass takes just its key and its value.
            (Known::Borrowed(self.load(position, 0)), self.builder.ins().iadd_imm_s(position, size_of::<u64>() as i64))
        } else {
            let is_list = self.is_obj(items);
            self.guard(is_list);
            let length = self.load_half(items, LIST_LENGTH);
            self.guard_pair(position, UnsignedLessThan, length);
            (self.element_at(items, position), self.builder.ins().iadd_imm_s(position, 1))
        };
        self.finish(to, item, &[]);
        self.move_cursor(cursor, next);
    }

    pub(super) fn has_more(&mut self, &More { cursor, target }: &More) {
        let (items, position, is_dict) = self.cursor(cursor);
        let has_more = if is_dict {
            let key = self.call_for_word(support::next_key as _, &[items, position]);
            self.move_cursor(cursor, key);
            key
        } else {
            let (is_empty, zero) = (self.is(items, Equal, tag::SHORT as i64), self.word(0));
            let length = self.unless(is_empty, zero, false, |this| this.load_half(items, LIST_LENGTH));
            self.builder.ins().icmp(SignedLessThan, position, length)
        };
        self.branch(has_more, true, target);
    }
}
