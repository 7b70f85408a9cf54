//! From a name to the slot, and then the variable, that it stands for.

use std::rc::Rc;

use pinion_value::Value;

use super::name::Problem;
use super::{Scope, Slot, Var, VarName, VarTable};
use crate::namespace::{is_qualified, split_qualified};
use crate::{Frame, Interp, Namespace, TclResult};

/// Where a variable is, or would be made.
pub(crate) enum Home<'a> {
    Slot(&'a Slot),
    /// A local that has no slot.
    Frame(&'a Frame),
    Namespace(&'a Namespace),
    /// A namespace, and the last part of a qualified name.
    Qualified(Rc<Namespace>, Value),
}

impl Home<'_> {
    #[inline(always)]
    pub(crate) fn entry<'a>(&'a self, name: &'a Value) -> Result<(&'a VarTable, &'a Value), &'a Slot> {
        match self {
            Home::Slot(slot) => Err(slot),
            Home::Frame(frame) => Ok((&frame.extra().variables, name)),
            Home::Namespace(namespace) => Ok((&namespace.variables, name)),
            Home::Qualified(namespace, tail) => Ok((&namespace.variables, tail)),
        }
    }

    #[inline(always)]
    pub(crate) fn with_slot<T>(&self, name: &Value, visit: impl FnOnce(&Slot) -> T) -> Option<T> {
        match self.entry(name) {
            Ok((table, key)) => table.with_slot(key, visit),
            Err(slot) => Some(visit(slot)),
        }
    }

    pub(crate) fn with_promoted_slot<T>(&self, name: &Value, visit: impl FnOnce(&Slot) -> T) -> T {
        match self.entry(name) {
            Ok((table, key)) => table.with_promoted_slot(key, visit),
            Err(slot) => visit(slot),
        }
    }

    pub(crate) fn is_local(&self) -> bool {
        matches!(self, Home::Slot(_) | Home::Frame(_))
    }

    pub(crate) fn var(&self, name: &Value) -> Rc<Var> {
        self.with_promoted_slot(name, if self.is_local() { Slot::promote_local } else { Slot::promote }).resolved()
    }
}

/// How much of a variable to make if it is missing.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Create {
    Nothing,
    /// An element of an array that exists, so that its traces can supply it.
    Element,
    Everything,
}

/// A variable, held so that it stays in its table while traces run.
pub(crate) struct Found {
    pub var: Rc<Var>,
    /// The array that it was found in.
    pub array: Option<Rc<Var>>,
    _hold: [Slot; 2],
}

impl Found {
    pub(crate) fn new(var: Rc<Var>, array: Option<Rc<Var>>) -> Self {
        let array_hold = array.clone().map_or_else(Slot::default, Slot::linked_to);
        Self { _hold: [Slot::linked_to(Rc::clone(&var)), array_hold], var, array }
    }

    pub(crate) fn is_traced(&self) -> bool {
        self.var.has(Var::TRACED) || self.array.as_ref().is_some_and(|array| array.has(Var::TRACED))
    }
}

impl Interp {
    /// There is no home if the name's namespace does not exist.
    #[inline]
    pub(crate) fn home<'a>(&'a self, frame: &'a Frame, name: &Value, scope: Scope) -> Option<Home<'a>> {
        let locals = frame.locals().filter(|_| scope == Scope::Frame);
        if let Some(position) = locals.and_then(|locals| locals.position(name)) {
            return Some(Home::Slot(&frame.slots()[position]));
        }
        let global = &**self.global_namespace();
        let start = if scope == Scope::Global { global } else { frame.namespace() };
        let falls_back = scope == Scope::Frame && !start.is_global();
        if is_qualified(name) {
            self.qualified_home(start, name, falls_back)
        } else if locals.is_some() {
            self.adopt_from_context(frame, name);
            Some(Home::Frame(frame))
        } else if falls_back && !start.variables.contains(name) && global.variables.contains(name) {
            Some(Home::Namespace(global))
        } else {
            Some(Home::Namespace(start))
        }
    }

    #[inline]
    fn adopt_from_context(&self, frame: &Frame, name: &Value) {
        if let Some(context) = frame.any_context()
            && !frame.extra().variables.contains(name)
            && let Some(var) = context.resolve(self, name)
        {
            frame.extra().variables.with_promoted_slot(name, |slot| slot.replace(Slot::linked_to(var)));
        }
    }

    pub(crate) fn qualified_home(&self, start: &Namespace, name: &Value, falls_back: bool) -> Option<Home<'static>> {
        let (path, tail) = split_qualified(name.bytes());
        let tail = Value::from(tail);
        let near = self.find_namespace_from(start, path);
        let has_it = |namespace: &Rc<Namespace>| namespace.variables.contains(&tail);
        let far = || self.find_namespace_from(self.global_namespace(), path).filter(has_it);
        let namespace = if falls_back && !near.as_ref().is_some_and(has_it) { far().or(near) } else { near };
        Some(Home::Qualified(namespace?, tail))
    }

    /// The general way to a variable, which moves it to the heap. `verb` is for the error message.
    pub(crate) fn find(&self, frame: &Frame, name: &VarName, verb: &str, create: Create) -> TclResult<Found> {
        self.try_find(frame, name, create).map_err(|problem| name.lookup_error(verb, problem))
    }

    pub(crate) fn try_find(&self, frame: &Frame, name: &VarName, create: Create) -> Result<Found, Problem> {
        let creates = create == Create::Everything;
        let missing = if creates { Problem::NoNamespace } else { Problem::NoSuchVariable };
        // The home is borrowed where it was written, since a copy made at once would stall the processor.
        let Some(home) = &self.home(frame, &name.name, name.scope) else { return Err(missing) };
        if !creates && home.entry(&name.name).is_ok_and(|(table, key)| !table.contains(key)) {
            return Err(missing);
        }
        let var = home.var(&name.name);
        let Some(index) = &name.index else { return Ok(Found::new(var, None)) };
        let array = if creates { var.make_array() } else { var.array() }.ok_or_else(|| match () {
            () if var.is_defined() || var.has(Var::ELEMENT) => Problem::NotArray,
            () if creates => Problem::DeadVariable,
            () => Problem::NoSuchVariable,
        })?;
        if create == Create::Nothing && !array.elements.contains(index) {
            return Err(Problem::NoSuchElement);
        }
        let element = array.elements.var(index);
        element.mark(Var::ELEMENT | var.flags.get() & Var::LOCAL, true);
        Ok(Found::new(element, Some(var)))
    }

    /// Lets go of a variable, and forgets it if it has been left unset.
    pub(crate) fn release(&self, name: &VarName, found: Found) {
        let Found { var, array, _hold: hold } = found;
        drop(hold);
        if !var.is_vacant() {
            return;
        }
        if let Some((array, index)) = array.and_then(|array| array.array()).zip(name.index.as_ref()) {
            array.elements.remove_if_vacant(index);
        } else if let Some(home) = self.home(self.frame(), &name.name, name.scope)
            && let Ok((table, key)) = home.entry(&name.name)
        {
            table.remove_if_vacant(key);
        }
    }

    /// The variable that a name stands for, if it exists. No trace is called.
    pub fn find_var(&self, name: impl Into<VarName>) -> Option<Rc<Var>> {
        self.try_find(self.frame(), &name.into(), Create::Nothing).ok().map(|found| found.var)
    }

    /// The fully qualified name of a namespace's variable, as `namespace which -variable` gives it.
    pub fn qualified_var_name(&self, name: &Value) -> Option<Value> {
        let frame = Frame::new(self, self.namespace(), &[]);
        let home = self.home(&frame, name, Scope::Frame)?;
        let (namespace, tail) = match &home {
            Home::Namespace(namespace) => (*namespace, name),
            Home::Qualified(namespace, tail) => (&**namespace, tail),
            Home::Slot(_) | Home::Frame(_) => return None,
        };
        namespace.variables.contains(tail).then(|| namespace.qualify(tail))
    }
}

impl Frame {
    /// The locals that exist, each with whether it is a link, in the order that `info vars` gives them.
    pub fn local_names(&self) -> Vec<(Value, bool)> {
        let listed = |(name, slot): (&Value, &Slot)| {
            (slot.is_link() || slot.is_defined()).then(|| (name.clone(), slot.is_link()))
        };
        let names = self.locals().map_or(&[][..], |locals| locals.names());
        let mut found: Vec<_> = names.iter().zip(self.slots()).filter_map(listed).collect();
        if let Some(extra) = self.extra.get() {
            found.extend(extra.variables.slots().ordered().filter_map(listed));
        }
        for name in self.any_context().map_or_else(Vec::new, |context| context.resolved_names()) {
            if found.iter().all(|(other, _)| *other != name) {
                found.push((name, true));
            }
        }
        found
    }
}
