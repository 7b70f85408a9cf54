//! The end of a variable: by `unset`, or with its array, frame or namespace.

use std::rc::Rc;

use pinion_value::{Value, tag};

use super::slot::is_plain;
use super::{Create, Found, Problem, Slot, Var, VarEvent, VarName, VarOps, VarTable};
use crate::{Frame, Interp, Namespace, TclResult};

impl Slot {
    /// Unsets a local, or an element, that is just a value. Says whether it did.
    #[inline(always)]
    pub fn unset(&self, index: Option<&Value>) -> bool {
        match index {
            None => self.take_plain().is_some(),
            Some(index) => self.array().is_some_and(|array| array.elements.remove_plain(index)),
        }
    }
}

impl Interp {
    pub fn unset_var(&self, name: impl Into<VarName>) -> TclResult<()> {
        let name = &name.into();
        let is_done =
            self.home(self.frame(), &name.name, name.scope).is_some_and(|home| match home.entry(&name.name) {
                Ok((table, key)) if name.index.is_none() => table.remove_plain(key),
                _ => home.with_slot(&name.name, |slot| slot.unset(name.index.as_ref())) == Some(true),
            });
        if is_done {
            return Ok(());
        }
        let found = self.find(self.frame(), name, "unset", Create::Nothing)?;
        let was_defined = found.var.is_defined();
        if let Some(array) = found.array.as_ref().and_then(|array| array.array()) {
            array.elements.note_change();
        }
        self.destroy(name, &found);
        self.release(name, found);
        let problem = if name.index.is_some() { Problem::NoSuchElement } else { Problem::NoSuchVariable };
        if was_defined { Ok(()) } else { Err(name.error("unset", problem).with_code(["TCL", "UNSET", "VARNAME"])) }
    }

    /// Empties a variable, and only then calls its traces, which may make it anew.
    fn destroy(&self, name: &VarName, found: &Found) {
        let var = &found.var;
        var.take_value();
        let array = var.take_array();
        if found.is_traced() {
            let traces = var.edit_traces(std::mem::take);
            _ = self.call_array_traces(found, &VarEvent { name, op: VarOps::UNSET, is_last: false });
            _ = self.notify_all(&traces, &VarEvent { name, op: VarOps::UNSET, is_last: true });
            traces.iter().for_each(|trace| trace.is_removed.set(true));
        }
        if let Some(array) = array {
            self.retire_all(&array.elements, |index| VarName { index: Some(index.clone()), ..name.clone() });
        }
        var.mark(Var::DECLARED, false);
    }

    /// Ends a variable whose slot is going. Returns once it is dead, whatever its traces do.
    fn retire(&self, var: Rc<Var>, name: impl FnOnce() -> VarName) {
        if var.has(Var::TRACED | Var::ARRAY) {
            self.destroy(&name(), &Found::new(Rc::clone(&var), None));
            var.edit_traces(Vec::clear);
            var.take_array();
        }
        var.take_value();
        var.mark(Var::DEAD, true);
    }

    fn retire_all(&self, table: &VarTable, name_of: impl Fn(&Value) -> VarName) {
        if !table.is_plain() {
            let owned =
                |(key, slot): (&Value, &Slot)| Some((key.clone(), slot.shared_var().filter(|_| !slot.is_link())?));
            let mut vars: Vec<_> = table.slots().unordered().filter_map(owned).collect();
            if vars.iter().any(|(_, var)| var.has(Var::TRACED)) {
                vars = table.slots().ordered().filter_map(owned).collect();
            }
            for (key, var) in vars {
                self.retire(var, || name_of(&key));
                table.remove(&key);
            }
        }
        table.clear();
    }

    /// Leaves the slots of a frame with nothing to drop.
    #[inline(always)]
    pub(crate) fn retire_locals(&self, frame: &Frame) {
        if let Some(extra) = frame.extra.get() {
            self.retire_unslotted(&extra.variables);
        }
        for (position, slot) in frame.slots().iter().enumerate() {
            if slot.word() & tag::POINTER_MASK == 0 {
                slot.take_plain();
            } else if slot.is_link() {
                slot.take();
            } else if !is_plain(slot.word()) && !slot.is_unset() {
                self.retire_local(frame, position);
            }
        }
    }

    /// For a variable of the frame's own that has left its slot.
    #[inline(never)]
    pub(crate) fn retire_local(&self, frame: &Frame, position: usize) {
        let slot = frame.slots()[position].take();
        if let Some((var, locals)) = slot.shared_var().zip(frame.locals()) {
            self.retire(var, || VarName::whole(&locals.names()[position]));
        }
    }

    #[inline(never)]
    fn retire_unslotted(&self, table: &VarTable) {
        self.retire_all(table, |name| VarName::whole(name));
    }

    pub(crate) fn retire_namespace_variables(&self, namespace: &Namespace) {
        self.retire_all(&namespace.variables, |name| VarName::whole(namespace.qualify(name)).global());
    }
}
