//! Elements of arrays, and whether variables exist, by way of the operations on slots that can run no script.

use cranelift_codegen::ir::{InstBuilder, Value};
use pinion_interp::bytecode::instruction::{Access, Assign, Remove};
use pinion_interp::bytecode::operand::{Seen, Variable};

use super::Translator;
use super::operands::Known;
use super::variables::is_local;
use crate::support;

impl Translator<'_> {
    pub(super) fn slot_address(&mut self, variable: Variable) -> Value {
        match variable.local() {
            Ok(local) => self.builder.ins().iadd_imm_s(self.registers, i64::from(local.0)),
            Err(site) => self.site_slot(site),
        }
    }

    pub(super) fn load_element(&mut self, &Access { to, variable, index }: &Access) -> Option<()> {
        let to = to.present()?;
        let (slot, key) = (self.slot_address(variable), self.plain(index));
        let element = self.call_for_answer(support::element as _, &[slot, key]);
        self.finish(to, Known::Borrowed(element), &[index]);
        Some(())
    }

    pub(super) fn exists(&mut self, &Access { to, variable, index }: &Access) -> Option<()> {
        let (to, index) = (to.present()?, index.present());
        let slot = self.slot_address(variable);
        let exists = match index.map(|index| self.plain(index)) {
            Some(key) => self.call_for_answer(support::element_exists as _, &[slot, key]),
            None => self.call_for_answer(support::exists as _, &[slot]),
        };
        self.finish(to, Known::Small(exists), index.as_slice());
        Some(())
    }

    pub(super) fn store_element(&mut self, &Assign { to, variable, index, from }: &Assign) -> Option<()> {
        // The old value may be what something is borrowed from.
        if is_local(to) || self.facts.has_borrowed_besides(&[index, from]) {
            return None;
        }
        let (slot, key, value) = (self.slot_address(variable), self.plain(index), self.plain(from));
        let is_done = self.call_for_word(support::set_element as _, &[slot, key, value]);
        self.guard(is_done);
        self.offer(to, Known::Borrowed(value), &[index, from]);
        Some(())
    }

    pub(super) fn increment_element(&mut self, &Assign { to, variable, index, from }: &Assign) {
        // Counting makes new elements all the time.
        self.is_cautious = true;
        let (slot, key, amount) = (self.slot_address(variable), self.plain(index), self.int(from, Seen::INT).bits());
        let sum = self.call_for_answer(support::increment_element as _, &[slot, key, amount]);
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
