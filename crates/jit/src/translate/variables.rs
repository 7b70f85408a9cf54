//! Variables that are reached through a site or a link, and changes made in place.

use std::mem::offset_of;

use cranelift_codegen::ir::{InstBuilder, Value};
use pinion_interp::bytecode::instruction::{Access, Assign, Change, Modify};
use pinion_interp::bytecode::operand::{In, MaybeOut, Out, Seen, Variable};
use pinion_interp::variable::slot::{UNSET, VAR_SHIFT};
use pinion_interp::variable::{Var, VarSite};
use pinion_interp::vm::layout;
use pinion_value::list::{Header, LIST};

use super::Translator;
use super::data::{LIST_ITEMS, LIST_LENGTH, LIST_START};
use super::ir::{Equal, NotEqual, UnsignedLessThan};
use super::operands::{Known, Place};
use super::words::{BYTES, REF_COUNT};

const HEADER_SIZE: i32 = size_of::<Header>() as i32;

impl Translator<'_> {
    /// The address and the word of a slot, or else of the `plain` word of the variable that the slot points to.
    pub(super) fn through_link(&mut self, base: Value, offset: i32) -> (Value, Value) {
        let address = self.builder.ins().iadd_imm_s(base, i64::from(offset));
        let word = self.load(address, 0);
        let is_plain = self.is_plain(word);
        let address = self.unless(is_plain, address, false, |this| {
            let var = this.builder.ins().ushr_imm_s(word, i64::from(VAR_SHIFT));
            this.builder.ins().select(var, var, address)
        });
        (address, self.load(address, layout::VAR_PLAIN))
    }

    /// Guards on a slot's leading to an untraced scalar, or to nothing.
    pub(super) fn linked_place(&mut self, base: Value, offset: i32) -> Place {
        let (address, old) = self.through_link(base, offset);
        let is_unset = self.is(old, Equal, UNSET as i64);
        self.when(is_unset, true, |this| {
            let own = this.load(base, offset);
            let is_var = this.is(own, NotEqual, UNSET as i64);
            this.when(is_var, true, |this| {
                let flags = this.load_half(address, layout::VAR_FLAGS);
                let is_simple = this.tag_is(flags, Var::COMPLEX.into(), Equal, 0);
                this.guard(is_simple);
            });
        });
        Place { base: address, offset: 0, old: Some(old), local: None }
    }

    /// The address of the slot that a site has found, guarding on that being for this frame.
    pub(super) fn site_slot(&mut self, site: usize) -> Value {
        let site = &self.code.var_sites[site];
        let address = self.address(site);
        let key = self.load(address, offset_of!(VarSite, key) as i32);
        if site.mask == 0 {
            self.guard_that(key, Equal, 0);
        } else {
            let frame = self.load(self.machine, layout::MACHINE_FRAME);
            let current = self.load(frame, layout::FRAME_KEY);
            self.guard_pair(key, Equal, current);
        }
        self.load(address, offset_of!(VarSite, slot) as i32)
    }

    /// Where a scalar's value is, and the word there, which may be no value.
    fn locate(&mut self, variable: Variable) -> (Place, Value) {
        let (base, offset) = match variable.local() {
            Ok(local) if !self.is_indirect(local) => {
                let word = self.raw(local.into());
                return (Place { base: self.registers, offset: local.0, old: None, local: Some(local) }, word);
            }
            Ok(local) => (self.registers, local.0),
            Err(site) => (self.site_slot(site), 0),
        };
        let (base, word) = self.through_link(base, offset);
        (Place { base, offset: 0, old: None, local: None }, word)
    }

    pub(super) fn load_variable(&mut self, &Access { to, variable, .. }: &Access) {
        let (_, word) = self.locate(variable);
        self.guard_plain(word);
        to.present().inspect(|&to| self.finish(to, Known::Borrowed(word), &[]));
    }

    pub(super) fn store_variable(&mut self, &Assign { to, variable, from, .. }: &Assign) -> Option<()> {
        let site = variable.local().err().filter(|_| to.present().is_none())?;
        let (value, slot) = (self.value(from), self.site_slot(site));
        let place = self.linked_place(slot, 0);
        self.hand_over(Ok(place), value, from);
        Some(())
    }

    pub(super) fn increment(&mut self, &Assign { to, variable, index, from }: &Assign) -> Option<()> {
        if index != In::NONE || to.present().is_some_and(|Out(to)| !to.is_temporary()) {
            return None;
        }
        let amount = self.int(from, Seen::INT);
        let (destination, old) = match variable.local() {
            Ok(local) if !self.is_indirect(local) => {
                let old = self.int(local.into(), Seen::INT);
                (self.destination(Out(local), old.is_small()), old)
            }
            _ => {
                let (place, word) = self.locate(variable);
                let is_int = self.is_small_int(word);
                self.guard(is_int);
                (Ok(place), Known::Small(self.untag_int(word)))
            }
        };
        let sum = self.on_ints(pinion_value::arith::BinaryOp::Add, old, amount, None);
        self.deliver(destination, sum, &[from]);
        to.present().inspect(|&to| self.finish(to, sum, &[]));
        Some(())
    }

    /// A variable's list and its header, guarding on nothing else seeing either. It has elements, and no text.
    fn own_list(
        &mut self,
        variable: Variable,
        index: In,
        to: MaybeOut,
        operands: &[In],
    ) -> Option<(Value, Value, Value)> {
        if index != In::NONE || to.present().is_some() {
            return None;
        }
        // A borrowed copy of the list is not in its count, and would see the change.
        if self.facts.has_borrowed_besides(operands) {
            return None;
        }
        // A list is often new, shared or full, so this is never a reason to leave native code.
        self.is_cautious = true;
        let (_, list) = self.locate(variable);
        self.guard_obj(list, &LIST);
        let (count, text, length) =
            (self.load_half(list, REF_COUNT), self.load(list, BYTES), self.load_half(list, LIST_LENGTH));
        self.guard_that(count, Equal, 1);
        self.guard_that(text, Equal, 0);
        self.guard_that(length, NotEqual, 0);
        let (items, start) = (self.load(list, LIST_ITEMS), self.load_half(list, LIST_START));
        let skipped = self.builder.ins().ishl_imm_s(start, 3);
        let first_place = self.builder.ins().isub(items, skipped);
        let header = self.builder.ins().iadd_imm_s(first_place, -i64::from(HEADER_SIZE));
        let views = self.load_half(header, offset_of!(Header, views) as i32);
        self.guard_that(views, Equal, Header::VIEW.into());
        Some((list, header, length))
    }

    /// Guards on a value's not being the list that it is to be put in, as a borrowed one could be unnoticed.
    fn item_for(&mut self, list: Value, operand: In) -> Known {
        let item = self.value(operand);
        if let Known::Borrowed(word) = item {
            self.guard_pair(word, NotEqual, list);
        }
        item
    }

    pub(super) fn push(&mut self, &Assign { to, variable, index, from }: &Assign) -> Option<()> {
        let (list, header, length) = self.own_list(variable, index, to, &[from])?;
        let item = self.item_for(list, from);
        let (start, end) = (self.load_half(list, LIST_START), self.load_half(header, offset_of!(Header, end) as i32));
        let (own_end, capacity) =
            (self.builder.ins().iadd(start, length), self.load_half(header, offset_of!(Header, capacity) as i32));
        self.guard_pair(own_end, Equal, end);
        self.guard_pair(end, UnsignedLessThan, capacity);
        let place = Place { base: self.element_address(list, length), offset: 0, old: None, local: None };
        self.hand_over(Ok(place), item, from);
        let (length, end) = (self.builder.ins().iadd_imm_s(length, 1), self.builder.ins().iadd_imm_s(end, 1));
        self.store_half(length, list, LIST_LENGTH);
        self.store_half(end, header, offset_of!(Header, end) as i32);
        Some(())
    }

    pub(super) fn list_set(&mut self, &Modify { change, to, variable, index, arguments }: &Modify) -> Option<()> {
        let (Change::ListSet, &[position, from]) = (change, self.code.operands(arguments)) else {
            return None;
        };
        let (list, _, length) = self.own_list(variable, index, to, &[position, from])?;
        let (at, item) = (self.position(position, length), self.item_for(list, from));
        let base = self.element_address(list, at);
        let place = Place { base, offset: 0, old: Some(self.load(base, 0)), local: None };
        self.hand_over(Ok(place), item, from);
        self.consume(position);
        Some(())
    }
}
