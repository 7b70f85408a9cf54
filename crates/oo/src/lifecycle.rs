//! Making objects, changing their class, and destroying them.
//!
//! However an object is destroyed, its namespace is deleted, and that is what sets off [`Object::tear_down`].

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use pinion_interp::namespace::split_qualified;
use pinion_interp::stack::HEADROOM;
use pinion_interp::{Action, Exception, Interp, Namespace, TclResult, message};
use pinion_value::Value;

use crate::call::{Access, Call};
use crate::chain::Purpose;
use crate::object::{Entrance, Name, Object, Side, System, oo_error};

/// The names asked for a new object. Those left out are made up.
#[derive(Clone, Copy, Default)]
pub(crate) struct Naming<'a> {
    pub command: Option<&'a Value>,
    pub namespace: Option<&'a Value>,
}

thread_local! {
    /// The number in the name of the latest object, counted across the interpreters of a thread.
    static LATEST: Cell<u64> = const { Cell::new(0) };
}

fn next_number() -> u64 {
    LATEST.set(LATEST.get() + 1);
    LATEST.get()
}

/// Numbers set aside for objects that will be made later, so that the names of others do not depend on when.
pub(crate) struct Reservation(u64);

impl Reservation {
    pub fn new(count: u64) -> Self {
        Self(LATEST.replace(LATEST.get() + count))
    }

    pub fn spend(self, make_objects: impl FnOnce()) {
        let latest = LATEST.replace(self.0);
        make_objects();
        LATEST.set(latest);
    }
}

/// Makes the namespace of a new object, with the `wanted` name if that is free.
fn make_namespace(interp: &Interp, system: &System, wanted: Option<&Value>) -> Rc<Namespace> {
    if let Some(namespace) = wanted.and_then(|name| interp.create_namespace(name).ok()) {
        // It uses up a number all the same.
        next_number();
        return namespace;
    }
    let parent = if system.namespace.is_deleted() { interp.ensure_namespace("::oo") } else { system.namespace.clone() };
    loop {
        let name = message!(b"Obj", next_number());
        if !parent.children().contains(&name) {
            return interp.add_child_namespace(&parent, name);
        }
    }
}

impl Object {
    /// Makes an object that belongs to no class yet.
    pub fn bare(interp: &Interp, system: &Rc<System>, naming: Naming) -> TclResult<Rc<Self>> {
        let place = naming.command.map(|name| free_place(interp, name)).transpose()?;
        let namespace = make_namespace(interp, system, naming.namespace);
        let name = place.unwrap_or_else(|| Name {
            full: namespace.full_name.clone(),
            tail: namespace.name.clone(),
            namespace: namespace.parent().unwrap_or_else(|| interp.global_namespace().clone()),
        });
        let (home, tail) = (name.namespace.clone(), name.tail.clone());
        let object = Rc::new(Self {
            system: system.clone(),
            namespace,
            command: RefCell::default(),
            my: RefCell::default(),
            name: RefCell::new(name),
            class: RefCell::default(),
            class_ticket: Cell::new(0),
            own: OnceCell::new(),
            class_part: OnceCell::new(),
            is_class: Cell::new(false),
            chains: RefCell::new(system.no_chains.clone()),
            is_filtering: Cell::new(false),
            destructor_has_run: Cell::new(false),
            is_dying: Cell::new(false),
        });
        let entrance = |access| Action::handler(Entrance { object: object.clone(), access });
        let namespace = &object.namespace;
        interp.set_namespace_path(namespace, vec![system.helpers.clone()]);
        object.my.replace(Rc::downgrade(&interp.define_in(namespace, &b"my".into(), entrance(Access::Private))));
        namespace.resolve_like(&system.likeness);
        object.command.replace(Some(interp.define_in(&home, &tail, entrance(Access::Public))));
        let doomed = object.clone();
        namespace.on_delete(move |interp| doomed.tear_down(interp));
        Ok(object)
    }

    /// Makes an instance of this class, without running its constructor.
    pub fn instantiate(self: &Rc<Self>, interp: &Interp, naming: Naming) -> TclResult<Rc<Self>> {
        let object = Self::bare(interp, &self.system, naming)?;
        object.set_class(interp, self);
        Ok(object)
    }

    /// Makes an instance of this class and gives its name. The constructor's arguments follow the first `skip` words.
    pub fn construct(self: &Rc<Self>, interp: &Interp, naming: Naming, words: &[Value], skip: usize) -> TclResult {
        if !self.is_class.get() {
            return Err(oo_error(message!("object \"", self.name(), "\" is not a class"), "INSTANTIATE_NONCLASS"));
        }
        let object = self.instantiate(interp, naming)?;
        let Some(chain) = self.special_chain(Purpose::Constructor) else {
            return Ok(object.name());
        };
        let call = Call { object, chain, index: 0 };
        match interp.finish_tailcalls(call.run(interp, words, skip)) {
            Ok(_) if call.object.is_dying.get() => Err(oo_error("object deleted in constructor", "STILLBORN")),
            Ok(_) => Ok(call.object.name()),
            Err(exception) => {
                call.object.delete(interp);
                Err(if exception.is_error() { exception } else { Exception::error(exception.into_value()) })
            }
        }
    }

    /// Moves the object to `class`, which decides whether it is a class itself.
    pub fn set_class(self: &Rc<Self>, interp: &Interp, class: &Rc<Self>) {
        self.move_to(Some(class));
        if self.own.get().is_some() {
            self.note_change(Side::Object);
        } else {
            self.chains.replace(class.as_class().chains.clone());
        }
        match (self.is_class.get(), class.makes_classes()) {
            (false, true) => self.become_class(interp),
            (true, false) => {
                self.delete_descendants(interp);
                self.empty_class();
                self.is_class.set(false);
            }
            _ => {}
        }
    }

    pub fn become_class(self: &Rc<Self>, interp: &Interp) {
        self.is_class.set(true);
        interp.set_namespace_path(&self.namespace, vec![self.system.helpers.clone(), self.system.namespace.clone()]);
        self.set_superclasses(self.system.root().into_iter().collect());
    }

    /// Runs the destructor, unless it has been started before.
    pub fn run_destructor(self: &Rc<Self>, interp: &Interp) -> TclResult {
        if self.destructor_has_run.replace(true) || interp.is_deleted() || interp.is_unwinding() {
            return Ok(Value::empty());
        }
        let Some(chain) = self.class().special_chain(Purpose::Destructor) else {
            return Ok(Value::empty());
        };
        interp.finish_tailcalls(Call { object: self.clone(), chain, index: 0 }.run(interp, &[], 0))
    }

    /// Destroys the object by deleting its command.
    pub fn delete(&self, interp: &Interp) {
        let command = self.command.borrow().clone();
        if let Some(command) = command {
            interp.delete_command(&command);
        }
    }

    fn tear_down(self: &Rc<Self>, interp: &Interp) {
        self.is_dying.set(true);
        if self.is_class.get() {
            self.delete_descendants(interp);
        }
        if !self.destructor_has_run.get()
            && !interp.is_deleted()
            && let Err(exception) = interp.nested(|| self.run_destructor(interp))
        {
            (self.system.report)(interp, exception);
        }
        self.delete(interp);
        self.command.take();
        if let Some(my) = self.my.take().upgrade() {
            interp.delete_command(&my);
        }
        if let Some(own) = self.own.get() {
            self.set_mixins(Side::Object, Vec::new());
            own.methods.take();
        }
        self.move_to(None);
        if self.is_class.get() {
            // The destructor may have made more.
            self.delete_descendants(interp);
            self.empty_class();
        }
    }

    /// Destroys all that depends on this class, newest first.
    fn delete_descendants(&self, interp: &Interp) {
        let class = self.as_class();
        for members in [&class.mixers, &class.subclasses, &class.instances] {
            while let Some((_, member)) = { members.borrow_mut().pop_last() } {
                if !member.is_dying.get() && !member.is(self) {
                    _ = interp.with_stack(HEADROOM, || {
                        member.delete(interp);
                        Ok(())
                    });
                }
            }
        }
    }

    fn empty_class(self: &Rc<Self>) {
        let class = self.as_class();
        class.definitions.methods.take();
        class.definitions.filters.take();
        class.constructor.take();
        class.destructor.take();
        self.set_mixins(Side::Class, Vec::new());
        self.set_superclasses(Vec::new());
    }
}

/// Where the command of a new object called `name` would go.
fn free_place(interp: &Interp, name: &Value) -> TclResult<Name> {
    let (path, tail) = split_qualified(name.bytes());
    interp.check_new_path(path)?;
    let (namespace, tail) = (interp.ensure_namespace_from(interp.namespace(), path), Value::from(tail));
    if namespace.commands().contains(&tail) {
        let message = message!("can't create object \"", name, "\": command already exists with that name");
        return Err(oo_error(message, "OVERWRITE_OBJECT"));
    }
    Ok(Name { full: namespace.qualify(&tail), tail, namespace })
}
