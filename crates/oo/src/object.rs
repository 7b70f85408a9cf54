//! Objects, classes, and what each defines.
//!
//! A class is an object that also has a [`Class`]. Objects refer to each other by counted references in both
//! directions; destroying one cuts all of its own, so only live objects are ever part of a cycle.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use pinion_interp::namespace::Likeness;
use pinion_interp::{Command, Exception, Handler, Interp, Namespace, TclResult, message};
use pinion_value::{Table, Value};

use crate::cache::ChainCache;
use crate::call::Access;
use crate::method::Method;

/// What the objects of one interpreter share.
pub(crate) struct System {
    /// Advances when a class that something depends on changes.
    pub epoch: Cell<u64>,
    /// The latest ticket given for joining [`Members`].
    pub ticket: Cell<u64>,
    /// `oo::object`
    pub root: OnceCell<Weak<Object>>,
    /// `oo::class`
    pub root_class: OnceCell<Weak<Object>>,
    pub namespace: Rc<Namespace>,
    pub helpers: Rc<Namespace>,
    /// Lets one compiled method find its commands once for all plain objects.
    pub likeness: Likeness,
    /// Stands in for the chains of an object until it has a class.
    pub no_chains: Rc<ChainCache>,
    /// Takes the errors of destructors that no script is waiting on.
    pub report: fn(&Interp, Exception),
}

impl System {
    fn next_ticket(&self) -> u64 {
        self.ticket.set(self.ticket.get() + 1);
        self.ticket.get()
    }

    pub fn root(&self) -> Option<Rc<Object>> {
        self.root.get()?.upgrade()
    }

    pub fn root_class(&self) -> Option<Rc<Object>> {
        self.root_class.get()?.upgrade()
    }
}

/// Whether a definition is for an object itself or for the instances of a class.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Object,
    Class,
}

/// What can be defined on either [`Side`].
#[derive(Default)]
pub(crate) struct Definitions {
    pub methods: RefCell<Table<Rc<Method>>>,
    pub mixins: RefCell<Vec<Rc<Object>>>,
    mixins_ticket: Cell<u64>,
    pub filters: RefCell<Vec<Value>>,
    pub variables: RefCell<Vec<Value>>,
}

/// Objects by the ticket with which they joined, and so in that order.
pub(crate) type Members = RefCell<BTreeMap<u64, Rc<Object>>>;

#[derive(Default)]
pub(crate) struct Class {
    pub definitions: Definitions,
    pub constructor: RefCell<Option<Rc<Method>>>,
    pub destructor: RefCell<Option<Rc<Method>>>,
    pub superclasses: RefCell<Vec<Rc<Object>>>,
    superclasses_ticket: Cell<u64>,
    pub subclasses: Members,
    /// The classes that mix this one in.
    pub mixers: Members,
    /// Its direct instances, and the objects that mix it in.
    pub instances: Members,
    /// The chains of all instances that define nothing of their own.
    pub chains: Rc<ChainCache>,
}

pub(crate) struct Object {
    pub system: Rc<System>,
    pub namespace: Rc<Namespace>,
    /// Gone once the object is.
    pub command: RefCell<Option<Rc<Command>>>,
    pub my: RefCell<Weak<Command>>,
    pub name: RefCell<Name>,
    /// A destroyed object has none, and then counts as its own class, which defines nothing.
    pub class: RefCell<Option<Rc<Object>>>,
    pub class_ticket: Cell<u64>,
    pub own: OnceCell<Box<Definitions>>,
    pub class_part: OnceCell<Box<Class>>,
    /// An object can stop being a class, which leaves its class part empty.
    pub is_class: Cell<bool>,
    /// Its class's, until it defines something of its own.
    pub chains: RefCell<Rc<ChainCache>>,
    /// A filter of this object is running, so calls on it are not filtered again.
    pub is_filtering: Cell<bool>,
    pub destructor_has_run: Cell<bool>,
    pub is_dying: Cell<bool>,
}

/// An object's full name, with the parts that show whether its command has been renamed since.
pub(crate) struct Name {
    pub full: Value,
    pub tail: Value,
    pub namespace: Rc<Namespace>,
}

/// An object's command, or its `my`.
pub(crate) struct Entrance {
    pub object: Rc<Object>,
    pub access: Access,
}

impl Handler for Entrance {
    fn call(&self, interp: &Interp, words: &[Value]) -> TclResult {
        self.object.dispatch(interp, self.access, words)
    }

    fn deleted(&self, interp: &Interp) {
        if self.access == Access::Public && !self.object.is_dying.get() {
            interp.delete_namespace(&self.object.namespace);
        }
    }
}

impl Object {
    /// The object whose command `name` is, as seen from `namespace`.
    pub fn find_from(interp: &Interp, namespace: &Namespace, name: &Value) -> Option<Rc<Self>> {
        let entrance = interp.find_command_from(namespace, name)?.origin().handler::<Entrance>()?;
        (entrance.access == Access::Public).then(|| entrance.object.clone())
    }

    pub fn named_from(interp: &Interp, namespace: &Namespace, name: &Value) -> TclResult<Rc<Self>> {
        Self::find_from(interp, namespace, name)
            .ok_or_else(|| Exception::lookup(message!(name, " does not refer to an object"), "OBJECT", name))
    }

    pub fn named(interp: &Interp, name: &Value) -> TclResult<Rc<Self>> {
        Self::named_from(interp, interp.namespace(), name)
    }

    /// The fully qualified name of the object's command, or nothing once that has gone.
    pub fn name(&self) -> Value {
        let Some(command) = &*self.command.borrow() else { return Value::empty() };
        let mut name = self.name.borrow_mut();
        let (tail, namespace) = (command.name(), command.namespace());
        if tail != name.tail || !Rc::ptr_eq(&namespace, &name.namespace) {
            *name = Name { full: command.full_name(), tail, namespace };
        }
        name.full.clone()
    }

    pub fn is_deleted(&self) -> bool {
        self.command.borrow().is_none()
    }

    pub fn is(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }

    pub fn is_root(&self) -> bool {
        self.system.root().is_some_and(|root| root.is(self))
    }

    pub fn is_root_class(&self) -> bool {
        self.system.root_class().is_some_and(|root_class| root_class.is(self))
    }

    pub fn class(self: &Rc<Self>) -> Rc<Self> {
        self.class.borrow().as_ref().unwrap_or(self).clone()
    }

    /// What the object has as a class. It is empty if the object is not one.
    pub fn as_class(&self) -> &Class {
        self.class_part.get_or_init(Box::default)
    }

    pub fn definitions(&self, side: Side) -> &Definitions {
        match side {
            Side::Object => self.own.get_or_init(Box::default),
            Side::Class => &self.as_class().definitions,
        }
    }

    /// Whether this class is `ancestor`, or inherits from it or mixes it in at any remove.
    pub fn descends_from(self: &Rc<Self>, ancestor: &Self) -> bool {
        let mut seen = std::collections::BTreeSet::new();
        let mut pending = vec![self.clone()];
        while let Some(class) = pending.pop() {
            if class.is(ancestor) {
                return true;
            }
            if seen.insert(Rc::as_ptr(&class)) {
                pending.extend_from_slice(&class.as_class().superclasses.borrow());
                pending.extend_from_slice(&class.as_class().definitions.mixins.borrow());
            }
        }
        false
    }

    /// Outdates the chains that a change on one side of this object bears on.
    pub fn note_change(&self, side: Side) {
        if side == Side::Object {
            self.chains.replace(Rc::default());
            return;
        }
        let class = self.as_class();
        class.chains.clear();
        if [&class.subclasses, &class.mixers, &class.instances].iter().any(|members| !members.borrow().is_empty()) {
            self.system.epoch.set(self.system.epoch.get() + 1);
        }
    }

    pub fn set_superclasses(self: &Rc<Self>, superclasses: Vec<Rc<Self>>) {
        let class = self.as_class();
        let old = class.superclasses.replace(superclasses);
        self.rejoin(&class.superclasses_ticket, &old, &class.superclasses.borrow(), |class| &class.subclasses);
        self.note_change(Side::Class);
    }

    pub fn set_mixins(self: &Rc<Self>, side: Side, mixins: Vec<Rc<Self>>) {
        let definitions = self.definitions(side);
        let old = definitions.mixins.replace(mixins);
        self.rejoin(&definitions.mixins_ticket, &old, &definitions.mixins.borrow(), |class| match side {
            Side::Class => &class.mixers,
            Side::Object => &class.instances,
        });
        self.note_change(side);
    }

    /// Makes this an instance of `class`, or of none, with no further consequence.
    pub fn move_to(self: &Rc<Self>, class: Option<&Rc<Self>>) {
        let old = self.class.replace(class.cloned());
        self.rejoin(&self.class_ticket, old.as_slice(), self.class.borrow().as_slice(), |class| &class.instances);
    }

    /// Moves this object from the `members` of the `old` classes to those of the `new`.
    fn rejoin(
        self: &Rc<Self>,
        ticket: &Cell<u64>,
        old: &[Rc<Self>],
        new: &[Rc<Self>],
        members: impl Fn(&Class) -> &Members,
    ) {
        for class in old {
            members(class.as_class()).borrow_mut().remove(&ticket.get());
        }
        ticket.set(self.system.next_ticket());
        for class in new {
            members(class.as_class()).borrow_mut().insert(ticket.get(), self.clone());
        }
    }
}

/// The names of some objects, as a list.
pub(crate) fn names<'a>(objects: impl IntoIterator<Item = &'a Rc<Object>>) -> Value {
    objects.into_iter().map(|object| object.name()).collect()
}

/// An error whose code is `TCL OO KIND`.
#[cold]
pub(crate) fn oo_error(message: impl Into<Value>, kind: &str) -> Exception {
    Exception::error(message).with_code(["TCL", "OO", kind])
}
