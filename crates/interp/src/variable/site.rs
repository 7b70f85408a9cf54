//! Where compiled code finds a variable that is not one of its own slots.
//!
//! A site points at the slot that its name led to, and trusts it for as long as the same frame is current. That is the
//! frame's own slot, or else one inside the site that holds the variable. A variable that has gone since fails every
//! quick operation, and the general way then makes the site look again.

use std::cell::Cell;
use std::ptr;
use std::rc::Rc;

use pinion_value::Value;

use super::lookup::Home;
use super::{Scope, Slot, Var, VarName};
use crate::namespace::{is_qualified, split_qualified};
use crate::{Frame, Interp};

const NO_KEY: u64 = u64::MAX;

#[repr(C)]
pub struct VarSite {
    /// The frame's key, under `mask`.
    pub key: Cell<u64>,
    /// Zero for an absolute name, which means the same in every frame.
    pub mask: u64,
    pub slot: Cell<*const Slot>,
    own: Slot,
    /// The namespace from which a qualified name, or the name in a link, led to `own`.
    namespace_id: Cell<u64>,
    pub name: Value,
    /// It serves a link, such as `global` makes, and remembers the target rather than a slot.
    pub(crate) is_for_link: bool,
}

impl VarSite {
    pub(crate) fn new(name: Value, is_for_link: bool) -> Self {
        let mask = if name.bytes().starts_with(b"::") { 0 } else { u64::MAX };
        let (key, slot, namespace_id) = (Cell::new(NO_KEY), Cell::new(ptr::null()), Cell::new(0));
        Self { key, mask, slot, own: Slot::default(), namespace_id, name, is_for_link }
    }

    /// The variable's slot, if it has one yet. Use it before running any script.
    #[inline(always)]
    pub(crate) fn slot<'a>(&'a self, interp: &'a Interp, frame: &'a Frame) -> Option<&'a Slot> {
        if self.key.get() == frame.key.get() & self.mask {
            // SAFETY: the slot is the site's own, or belongs to the frame that has this key.
            Some(unsafe { &*self.slot.get() })
        } else {
            self.look_again(interp, frame)
        }
    }

    #[inline(never)]
    fn look_again<'a>(&'a self, interp: &'a Interp, frame: &'a Frame) -> Option<&'a Slot> {
        let namespace = frame.namespace();
        if self.namespace_id.get() == namespace.id.get() {
            return Some(self.trust(frame, &self.own));
        }
        self.forget();
        let home = interp.home(frame, &self.name, Scope::Frame)?;
        let (table, key) = match (&home, home.entry(&self.name)) {
            (Home::Slot(slot), _) => return Some(self.trust(frame, slot)),
            (_, entry) => entry.ok()?,
        };
        let is_link = table.with_slot(key, |slot| (!slot.is_vacant()).then(|| slot.is_link()))??;
        self.own.replace(Slot::holding(home.var(&self.name)));
        // A link can be moved, and a global that a namespace sees can be shadowed, with nothing to tell the site.
        let may_be_shadowed = match &home {
            Home::Namespace(found) => !ptr::eq(*found, namespace),
            Home::Qualified(found, _) => {
                let near = interp.find_namespace_from(namespace, split_qualified(self.name.bytes()).0);
                near.is_none_or(|near| !Rc::ptr_eq(&near, found))
            }
            Home::Slot(_) | Home::Frame(_) => false,
        };
        if is_link || may_be_shadowed {
            return Some(&self.own);
        }
        if is_qualified(&self.name) {
            self.namespace_id.set(namespace.id.get());
        }
        Some(self.trust(frame, &self.own))
    }

    #[inline]
    fn trust<'a>(&self, frame: &Frame, slot: &'a Slot) -> &'a Slot {
        self.key.set(frame.key() & self.mask);
        self.slot.set(slot);
        slot
    }

    fn forget(&self) {
        self.key.set(NO_KEY);
        self.namespace_id.set(0);
    }

    /// The name, for the general way.
    pub(crate) fn general_name(&self) -> VarName {
        if self.own.var().is_some_and(|var| !var.is_defined()) {
            self.forget();
        }
        VarName::whole(&self.name)
    }

    /// Makes an unset slot a link to what [`VarSite::keep_target`] was given for this namespace, while that lasts.
    /// Says whether it did.
    #[inline(always)]
    pub fn link(&self, slot: &Slot, namespace_id: u64, declares: bool) -> bool {
        let is_possible = self.namespace_id.get() == namespace_id && slot.is_unset();
        let target = self.own.var().filter(|var| is_possible && !var.has(Var::DEAD | Var::FORWARDED));
        let Some(target) = target.and_then(|_| self.own.shared_var()) else { return false };
        if declares {
            target.declare();
        }
        slot.0.set(Slot::linked_to(target).into_word());
        true
    }

    /// For the site of a link: remembers what it led to.
    #[inline]
    pub(crate) fn keep_target(&self, namespace_id: u64, var: &Rc<Var>) {
        // If the namespace's variable is itself a link it can be moved, with nothing to tell the site.
        if !var.has(Var::ALIASED) {
            self.namespace_id.set(namespace_id);
            self.own.replace(Slot::holding(Rc::clone(var)));
        }
    }
}
