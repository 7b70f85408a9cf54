//! Methods, and the kinds of body they can have.

use std::cell::{Cell, Ref, RefCell};
use std::rc::Rc;

use pinion_interp::frame::Locals;
use pinion_interp::{Exception, Interp, Procedure, TclResult};
use pinion_value::{List, Value};

use crate::call::Call;
use crate::object::{Object, Side};

/// The words of a call of a method written in Rust.
#[derive(Clone, Copy)]
pub(crate) struct Words<'a> {
    pub all: &'a [Value],
    /// How many come before the arguments.
    pub skip: usize,
}

impl<'a> Words<'a> {
    pub fn arguments(self) -> &'a [Value] {
        &self.all[self.skip..]
    }

    #[cold]
    pub fn usage(self, arguments: &str) -> Exception {
        Exception::usage(&self.all[..self.skip], arguments)
    }
}

/// A method written in Rust.
pub(crate) struct Native {
    pub name: &'static str,
    /// What `info object methodtype` calls it.
    pub kind: &'static str,
    pub is_exported: bool,
    pub function: fn(&Interp, &Call, Words) -> TclResult,
}

pub(crate) enum Body {
    /// The method only says whether an inherited one of its name is exported.
    Absent,
    Script(Script),
    Forward(List),
    Native(&'static Native),
}

pub(crate) struct Script {
    pub procedure: Procedure,
    bindings: RefCell<Bindings>,
}

/// The slots of a compiled body that stand for declared variables.
#[derive(Default)]
struct Bindings {
    /// The address of the [`Locals`] that these are for.
    locals: usize,
    slots: Vec<(usize, Value)>,
}

impl Body {
    pub fn script(procedure: Procedure) -> Self {
        Self::Script(Script { procedure, bindings: RefCell::default() })
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Absent | Self::Script(_) => "method",
            Self::Forward(_) => "forward",
            Self::Native(native) => native.kind,
        }
    }

    pub fn duplicate(&self) -> TclResult<Self> {
        Ok(match self {
            Self::Absent => Self::Absent,
            Self::Script(script) => Self::script(duplicate_procedure(&script.procedure)?),
            Self::Forward(prefix) => Self::Forward(prefix.clone()),
            Self::Native(native) => Self::Native(native),
        })
    }
}

/// The parameters of a procedure, as they would be written to define it.
pub(crate) fn parameters_of(procedure: &Procedure) -> Value {
    let parameters = procedure.parameters.iter();
    parameters.map(|parameter| Value::list(std::iter::once(&parameter.name).chain(&parameter.default))).collect()
}

pub(crate) fn duplicate_procedure(procedure: &Procedure) -> TclResult<Procedure> {
    Procedure::new(&parameters_of(procedure), &procedure.body, procedure.origin.clone())
}

pub(crate) struct Method {
    pub name: RefCell<Value>,
    pub body: Body,
    pub is_exported: Cell<bool>,
    pub declarer: Rc<Object>,
    pub side: Side,
}

impl Method {
    pub fn name(&self) -> Value {
        self.name.borrow().clone()
    }

    pub fn has_body(&self) -> bool {
        !matches!(self.body, Body::Absent)
    }

    /// The variables of the object that the body sees without asking.
    pub fn declared_variables(&self) -> Ref<'_, Vec<Value>> {
        self.declarer.definitions(self.side).variables.borrow()
    }

    /// Tells `bind` the position and name of each of `locals` that stands for a declared variable.
    #[inline]
    pub fn each_binding(&self, locals: &Locals, mut bind: impl FnMut(usize, &Value)) {
        let Body::Script(script) = &self.body else { return };
        let bindings = &mut *script.bindings.borrow_mut();
        // A body is compiled again while its old form still exists, so a new form has a new address.
        if bindings.locals != std::ptr::from_ref(locals).addr() {
            *bindings = self.find_bindings(locals, script.procedure.parameters.len());
        }
        bindings.slots.iter().for_each(|(position, name)| bind(*position, name));
    }

    #[cold]
    fn find_bindings(&self, locals: &Locals, parameter_count: usize) -> Bindings {
        let declared = self.declared_variables();
        let slots = declared.iter().filter_map(|name| Some((locals.position(name)?, name.clone())));
        Bindings {
            locals: std::ptr::from_ref(locals).addr(),
            slots: slots.filter(|slot| slot.0 >= parameter_count).collect(),
        }
    }
}

impl Object {
    pub fn make_method(self: &Rc<Self>, side: Side, name: Value, body: Body, is_exported: bool) -> Rc<Method> {
        let (name, is_exported) = (RefCell::new(name), Cell::new(is_exported));
        Rc::new(Method { name, body, is_exported, declarer: self.clone(), side })
    }

    pub fn add_method(self: &Rc<Self>, side: Side, name: &Value, body: Body, is_exported: bool) {
        let method = self.make_method(side, name.clone(), body, is_exported);
        self.definitions(side).methods.borrow_mut().insert(name, method);
        self.note_change(side);
    }

    pub fn add_native_methods(self: &Rc<Self>, side: Side, natives: &'static [Native]) {
        for native in natives {
            self.add_method(side, &native.name.as_bytes().into(), Body::Native(native), native.is_exported);
        }
    }

    pub fn set_declared_variables(&self, side: Side, names: Vec<Value>) {
        let definitions = self.definitions(side);
        definitions.variables.replace(names);
        let methods = definitions.methods.borrow();
        let special = self.class_part.get().into_iter().flat_map(|class| [&class.constructor, &class.destructor]);
        let special = special.filter_map(|method| method.borrow().clone());
        for method in methods.unordered().map(|(_, method)| method.clone()).chain(special) {
            if let Body::Script(script) = &method.body {
                script.bindings.take();
            }
        }
    }
}
