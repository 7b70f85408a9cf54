//! Variables.
//!
//! Each operation first tries the variable's [`Slot`], which serves whenever there is no trace and no error. Compiled
//! code makes the same attempt on slots that it has found in advance. Everything else goes the general way, by name.

mod link;
mod lookup;
mod name;
mod site;
pub mod slot;
mod table;
mod trace;
mod unset;
mod update;
mod var;

use std::rc::Rc;

use pinion_value::Value;

use lookup::{Create, Found};
use name::Problem;
pub use name::{Scope, VarName, split_element};
pub use site::VarSite;
pub use slot::Slot;
pub use table::{Array, VarTable};
pub use trace::{VarEvent, VarOps, VarTrace, VarWatcher};
pub use update::IfUnset;
pub use var::Var;

use crate::{Interp, TclResult};

impl Slot {
    #[inline]
    fn shared_array(&self) -> Option<Rc<Array>> {
        self.array().and(self.var())?.array()
    }

    #[inline(always)]
    pub fn get_element(&self, index: &Value) -> Option<Value> {
        self.array()?.elements.with_slot(index, Self::get)?
    }

    #[inline(always)]
    pub fn set_element(&self, index: &Value, value: Value) -> Result<(), Value> {
        match self.array_or_create() {
            Some(array) => array.elements.set(index, value),
            None => Err(value),
        }
    }

    /// The value of an untraced scalar, which is made a heap object.
    #[inline(always)]
    fn boxed(&self) -> Option<Value> {
        let mut value = self.get()?;
        if value.obj().is_none() {
            value.box_in_place();
            self.set(value.clone()).ok()?;
        }
        Some(value)
    }

    /// Whether the variable or element exists, unless a trace has a say.
    #[inline(always)]
    pub fn exists(&self, index: Option<&Value>) -> Option<bool> {
        let untraced = |slot: &Self| slot.writable().map(|place| !place.is_unset());
        match (self.array(), index) {
            (Some(array), Some(index)) => array.elements.with_slot(index, untraced).unwrap_or(Some(false)),
            (Some(_), None) => Some(true),
            (None, _) => untraced(self).map(|exists| exists && index.is_none()),
        }
    }
}

impl Interp {
    #[inline(always)]
    fn with_slot<T>(&self, name: &VarName, visit: impl FnOnce(&Slot) -> Option<T>) -> Option<T> {
        self.home(self.frame(), &name.name, name.scope).as_ref()?.with_slot(&name.name, visit)?
    }

    #[inline]
    pub fn get_var(&self, name: impl Into<VarName>) -> TclResult {
        self.read(&name.into())
    }

    pub fn read(&self, name: &VarName) -> TclResult {
        let direct = |slot: &Slot| name.index.as_ref().map_or_else(|| slot.get(), |index| slot.get_element(index));
        if let Some(value) = self.with_slot(name, direct) {
            return Ok(value);
        }
        let found = self.find(self.frame(), name, "read", Create::Element)?;
        let result = self.read_found(name, &found);
        self.release(name, found);
        result
    }

    fn read_found(&self, name: &VarName, found: &Found) -> TclResult {
        self.call_traces(name, found, VarOps::READ)?;
        found.var.value().ok_or_else(|| {
            let problem = match &found.array {
                _ if found.var.has(Var::ARRAY) => Problem::IsArray,
                Some(array) if array.is_defined() => Problem::NoSuchElement,
                _ => Problem::NoSuchVariable,
            };
            name.error("read", problem).with_code(["TCL", "READ", "VARNAME"])
        })
    }

    /// Returns the variable's value afterwards, which a trace may have changed.
    #[inline]
    pub fn set_var(&self, name: impl Into<VarName>, value: impl Into<Value>) -> TclResult {
        self.write(&name.into(), value.into())
    }

    pub fn write(&self, name: &VarName, value: Value) -> TclResult {
        if let Some(home) = &self.home(self.frame(), &name.name, name.scope) {
            let is_done = match (&name.index, home.entry(&name.name)) {
                (None, Ok((table, key))) => table.set(key, value.clone()).is_ok(),
                (None, Err(slot)) => slot.set(value.clone()).is_ok(),
                (Some(index), _) => {
                    let set = |slot: &Slot| {
                        slot.array().is_some_and(|array| array.elements.set(index, value.clone()).is_ok())
                    };
                    home.with_slot(&name.name, set) == Some(true)
                }
            };
            if is_done {
                return Ok(value);
            }
        }
        let found = self.find(self.frame(), name, "set", Create::Everything)?;
        let result = self.write_found(name, &found, value);
        self.release(name, found);
        result
    }

    fn write_found(&self, name: &VarName, found: &Found, value: Value) -> TclResult {
        let var = &found.var;
        if var.has(Var::DEAD) {
            let problem = if var.has(Var::ELEMENT) { Problem::DeadElement } else { Problem::DeadVariable };
            return Err(name.error("set", problem).with_code(["TCL", "WRITE", "VARNAME"]));
        }
        if var.has(Var::ARRAY) {
            return Err(name.error("set", Problem::IsArray).with_code(["TCL", "WRITE", "VARNAME"]));
        }
        var.put_value(value);
        self.call_traces(name, found, VarOps::WRITE)?;
        Ok(var.value().unwrap_or_default())
    }

    /// Reads a variable for C, which borrows the value as a heap object that the variable itself holds.
    #[inline]
    pub fn read_boxed(&self, name: &VarName) -> TclResult {
        let direct = |slot: &Slot| match &name.index {
            None => slot.boxed(),
            Some(index) => slot.array()?.elements.with_slot(index, Slot::boxed)?,
        };
        self.with_slot(name, direct).map_or_else(|| self.read_boxed_by_name(name), Ok)
    }

    #[inline(never)]
    fn read_boxed_by_name(&self, name: &VarName) -> TclResult {
        let found = self.find(self.frame(), name, "read", Create::Element)?;
        let result = self.read_found(name, &found).map(|value| found.var.boxed_value().unwrap_or(value));
        self.release(name, found);
        result
    }

    /// The value as a heap object that the variable itself holds, for C to borrow. No trace is called.
    pub fn boxed_var(&self, name: &VarName) -> Option<Value> {
        self.find_var(name)?.boxed_value()
    }

    /// What `info exists` says. Read traces are called first, and their errors ignored.
    pub fn var_exists(&self, name: impl Into<VarName>) -> bool {
        let name = &name.into();
        self.with_slot(name, |slot| slot.exists(name.index.as_ref())).unwrap_or_else(|| {
            let Ok(found) = self.try_find(self.frame(), name, Create::Element) else {
                return false;
            };
            _ = self.call_traces(name, &found, VarOps::READ);
            let exists = found.var.is_defined();
            self.release(name, found);
            exists
        })
    }

    /// The elements, if the variable is an array with no traces of its own.
    #[inline]
    pub(crate) fn untraced_array(&self, name: &VarName) -> Option<Rc<Array>> {
        self.with_slot(name, Slot::shared_array).filter(|_| name.index.is_none())
    }

    /// The elements of an array, after its `array` traces have been called.
    pub fn find_array(&self, name: impl Into<VarName>) -> TclResult<Option<Rc<Array>>> {
        let name = &name.into();
        let untraced = |slot: &Slot| slot.writable().map_or_else(|| slot.shared_array().map(Some), |_| Some(None));
        if let Some(array) = self.with_slot(name, untraced).filter(|_| name.index.is_none()) {
            return Ok(array);
        }
        let Ok(found) = self.try_find(self.frame(), name, Create::Nothing) else { return Ok(None) };
        if found.var.value().is_none() {
            self.call_traces(name, &found, VarOps::ARRAY)?;
        }
        Ok(found.var.array())
    }

    /// Makes the variable an array if it is unset, and returns it unless it is a scalar. `verb` is for errors.
    pub fn make_array(&self, name: impl Into<VarName>, verb: &str) -> TclResult<Option<Rc<Array>>> {
        Ok(self.find(self.frame(), &name.into(), verb, Create::Everything)?.var.make_array())
    }
}
