//! Variables that are reached through a site or a link, and changes made in place.

use std::mem::offset_of;
use std::rc::Rc;

use cranelift_codegen::ir::{InstBuilder, Value};
use pinion_interp::bytecode::instruction::{Access, Assign, Change, Collect, Import, Modify};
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
use crate::support;

const HEADER_SIZE: i32 = size_of::<Header>() as i32;

/// Writing a local takes guards, which cannot follow the instruction's own effect.
pub(super) fn is_local(to: MaybeOut) -> bool {
    to.present().is_some_and(|Out(to)| !to.is_temporary())
}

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
        self.offer(to, Known::Borrowed(word), &[]);
    }

    pub(super) fn store_variable(&mut self, &Assign { to, variable, from, .. }: &Assign) -> Option<()> {
        if is_local(to) {
            return None;
        }
        let value = self.value(from);
        let is_number = !matches!(value, Known::Borrowed(_) | Known::Owned(_));
        let destination = match variable.local() {
            Ok(local) => self.destination(Out(local), is_number),
            Err(site) => {
                let slot = self.site_slot(site);
                Ok(self.linked_place(slot, 0))
            }
        };
        self.hand_over(destination, value, from);
        // The variable now keeps the value alive.
        self.offer(to, if is_number { value } else { Known::Borrowed(value.bits()) }, &[]);
        Some(())
    }

    /// `global`, or `variable` if it `declares`.
    pub(super) fn link(&mut self, &Import { local, site }: &Import, declares: bool) {
        // A method meets another namespace with each object.
        self.is_cautious = true;
        let namespace = if declares {
            let frame = self.load(self.machine, layout::MACHINE_FRAME);
            self.load(frame, layout::FRAME_NAMESPACE)
        } else {
            self.address(Rc::as_ptr(self.interp.global_namespace()))
        };
        let site = self.address(&self.code.var_sites[site as usize]);
        let (slot, id) = (self.slot_address(local.into()), self.load(namespace, layout::NAMESPACE_ID));
        let function = if declares { support::link::<true> } else { support::link::<false> };
        let is_done = self.call_for_word(function as _, &[site, slot, id]);
        self.guard(is_done);
    }

    pub(super) fn increment(&mut self, operands: &Assign) -> Option<()> {
        let &Assign { to, variable, index, from } = operands;
        if is_local(to) || index != In::NONE && self.inlining.is_some() {
            return None;
        }
        if index != In::NONE {
            self.increment_element(operands);
            return Some(());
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
        self.offer(to, sum, &[]);
        Some(())
    }

    /// A variable's list, for [`Self::guard_unshared`].
    fn list_to_change(&mut self, variable: Variable, index: In, to: MaybeOut, operands: &[In]) -> Option<Value> {
        if index != In::NONE || is_local(to) {
            return None;
        }
        // A borrowed copy of the list is not in its count, and would see the change.
        if self.facts.has_borrowed_besides(operands) {
            return None;
        }
        // A list is often new, shared or full, so this is never a reason to leave native code.
        self.is_cautious = true;
        Some(self.locate(variable).1)
    }

    /// Guards on a list's having elements and no text, and on nothing else seeing it. Gives its header and its length.
    fn guard_unshared(&mut self, list: Value) -> (Value, Value) {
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
        (header, length)
    }

    /// Guards on a value's not being a list that it is to be put in, as a borrowed one could be unnoticed.
    fn guard_apart(&mut self, item: Known, list: Value) {
        if let Known::Borrowed(word) = item {
            self.guard_pair(word, NotEqual, list);
        }
    }

    pub(super) fn push(&mut self, &Assign { to, variable, index, from }: &Assign) -> Option<()> {
        let list = self.list_to_change(variable, index, to, &[from])?;
        self.push_onto(list, from);
        self.offer(to, Known::Borrowed(list), &[]);
        Some(())
    }

    pub(super) fn collect(&mut self, &Collect { list, from }: &Collect) -> Option<()> {
        self.is_held(list.into()).then_some(())?;
        // The list is new at first, and full now and then.
        self.is_cautious = true;
        let list = self.raw(list.into());
        self.push_onto(list, from);
        Some(())
    }

    fn push_onto(&mut self, list: Value, from: In) {
        let ((header, length), item) = (self.guard_unshared(list), self.value(from));
        self.guard_apart(item, list);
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
    }

    pub(super) fn list_set(&mut self, &Modify { change, to, variable, index, arguments }: &Modify) -> Option<()> {
        let operands = self.code.operands(arguments);
        let (Change::ListSet, [path @ .., from], 2..=4) = (change, operands, operands.len()) else { return None };
        let (list, item) = (self.list_to_change(variable, index, to, operands)?, self.value(*from));
        let (mut base, mut word) = (list, list);
        for &position in path {
            let (_, length) = self.guard_unshared(word);
            self.guard_apart(item, word);
            let at = self.position(position, length);
            base = self.element_address(word, at);
            word = self.load(base, 0);
        }
        self.hand_over(Ok(Place { base, offset: 0, old: Some(word), local: None }), item, *from);
        self.offer(to, Known::Borrowed(list), path);
        Some(())
    }
}
