//! The tree of namespaces, and the names that lead through it.
//!
//! A namespace holds itself alive until it is torn down, which waits for the last frame in it to go; so frames need no
//! count of their own. Two stamps summarise how names resolve in it, and caches compare those and nothing else.

mod delete;
mod import;
mod name;
mod recent;

use std::cell::{Cell, Ref, RefCell, RefMut};
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use pinion_value::{Table, Value, check_size};

pub use name::{is_qualified, matching, path_parts, split_qualified};
pub(crate) use recent::RecentPaths;

use crate::interp::fresh_stamp;
use crate::variable::VarTable;
use crate::{Builtin, Command, Exception, Interp, TclResult, message};

type Hook = Box<dyn FnOnce(&Interp)>;

pub struct Namespace {
    /// The same in two namespaces only if a name that is a command in neither resolves alike from both.
    pub(crate) command_stamp: Cell<u64>,
    /// The same in two namespaces only if the names of inlined commands resolve alike from both.
    pub(crate) inline_stamp: Cell<u64>,
    /// Tells it from every other namespace, and changes when a relative name may have come to mean something else.
    pub(crate) id: Cell<u64>,
    /// How many frames are in it.
    pub(crate) frames: Cell<u32>,
    pub(crate) state: Cell<State>,
    pub name: Value,
    pub full_name: Value,
    pub variables: VarTable,
    pub exports: RefCell<Vec<Value>>,
    pub unknown_handler: RefCell<Option<Value>>,
    pub(crate) commands: RefCell<Table<Rc<Command>>>,
    /// Built-in commands that belong in `commands`, and are made when that is first looked at.
    pub(crate) promised: RefCell<Vec<&'static [Builtin]>>,
    /// The ensembles that go when it does, wherever their commands are.
    pub(crate) ensembles: RefCell<BTreeMap<u64, Weak<Command>>>,
    /// Counts the changes to `commands` and `exports`.
    pub(crate) command_changes: Cell<u64>,
    pub(crate) shares_stamp: Cell<bool>,
    /// It has, or has had, a command with the name of an inlined one.
    pub(crate) shadows_inlined: Cell<bool>,
    pub(crate) is_on_a_path: Cell<bool>,
    children: RefCell<Table<Rc<Namespace>>>,
    parent: RefCell<Option<Rc<Namespace>>>,
    path: RefCell<Vec<Rc<Namespace>>>,
    /// Makes its contents, when a path first leads to it.
    furnish: Cell<Option<Hook>>,
    deletion_hooks: RefCell<Vec<Hook>>,
    this: Weak<Namespace>,
    keep_alive: Cell<Option<Rc<Namespace>>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum State {
    /// Native code takes this to be zero.
    Live = 0,
    /// Deleted, and waiting for its frames to go.
    Doomed,
    TearingDown,
    Dead,
}

/// Stands for childless namespaces with the same path and commands of the same names, such as those of new objects.
pub struct Likeness(u64);

impl Default for Likeness {
    fn default() -> Self {
        Self(fresh_stamp())
    }
}

impl Namespace {
    fn new(name: Value, full_name: Value, parent: Option<Rc<Self>>, inline_stamp: u64) -> Rc<Self> {
        let namespace = Rc::new_cyclic(|this| Self {
            command_stamp: Cell::new(fresh_stamp()),
            inline_stamp: Cell::new(inline_stamp),
            id: Cell::new(fresh_stamp()),
            frames: Cell::new(0),
            state: Cell::new(State::Live),
            name,
            full_name,
            variables: VarTable::default(),
            exports: RefCell::default(),
            unknown_handler: RefCell::default(),
            commands: RefCell::default(),
            ensembles: RefCell::default(),
            promised: RefCell::default(),
            command_changes: Cell::new(0),
            shares_stamp: Cell::new(false),
            shadows_inlined: Cell::new(false),
            is_on_a_path: Cell::new(false),
            children: RefCell::default(),
            parent: RefCell::new(parent),
            path: RefCell::default(),
            furnish: Cell::new(None),
            deletion_hooks: RefCell::default(),
            this: this.clone(),
            keep_alive: Cell::new(None),
        });
        namespace.keep_alive.set(Some(Rc::clone(&namespace)));
        namespace
    }

    pub(crate) fn new_global(inline_stamp: u64) -> Rc<Self> {
        /// About as many commands as an interpreter starts with.
        const ROOM: usize = 110;
        let global = Self::new(Value::empty(), "::".into(), None, inline_stamp);
        global.commands.borrow_mut().reserve(ROOM);
        global
    }

    #[inline]
    pub fn shared(&self) -> Rc<Self> {
        self.this.upgrade().expect("a namespace that can be borrowed is alive")
    }

    #[inline(always)]
    pub fn is_global(&self) -> bool {
        self.name.word() == Value::empty().word()
    }

    /// Whether it has been deleted, though it may still be in use.
    #[inline]
    pub fn is_deleted(&self) -> bool {
        self.state.get() != State::Live
    }

    /// Whether its contents are gone.
    pub fn is_torn_down(&self) -> bool {
        self.state.get() == State::Dead
    }

    pub fn parent(&self) -> Option<Rc<Self>> {
        self.parent.borrow().clone()
    }

    /// Run no script while this is borrowed.
    pub fn children(&self) -> Ref<'_, Table<Rc<Self>>> {
        self.children.borrow()
    }

    /// Run no script while this is borrowed.
    pub fn commands(&self) -> Ref<'_, Table<Rc<Command>>> {
        if !self.promised.borrow().is_empty() {
            self.keep_promises();
        }
        self.commands.borrow()
    }

    pub(crate) fn commands_mut(&self) -> RefMut<'_, Table<Rc<Command>>> {
        drop(self.commands());
        self.commands.borrow_mut()
    }

    /// Changes whenever a command comes or goes.
    pub fn command_changes(&self) -> u64 {
        self.command_changes.get()
    }

    /// The namespaces searched for commands after this one, including any that have been deleted.
    pub fn path(&self) -> Ref<'_, Vec<Rc<Self>>> {
        self.path.borrow()
    }

    /// The fully qualified form of a name in this namespace.
    pub fn qualify(&self, tail: &Value) -> Value {
        if self.is_global() { message!(b"::", tail) } else { message!(&self.full_name, b"::", tail) }
    }

    /// Puts off making the contents of a new namespace until a path leads to it. `hook` may be called in the midst of
    /// any lookup, so it must run no script and change nothing outside the namespace.
    pub fn furnish_on_first_use(&self, hook: impl FnOnce(&Interp) + 'static) {
        self.furnish.set(Some(Box::new(hook)));
    }

    /// Has `hook` called as soon as the namespace is deleted, while its contents are still there.
    pub fn on_delete(&self, hook: impl FnOnce(&Interp) + 'static) {
        self.deletion_hooks.borrow_mut().push(Box::new(hook));
    }

    /// Lets call sites that were resolved in another namespace of that `likeness` serve here too, until a command is
    /// added or the path is changed.
    pub fn resolve_like(&self, likeness: &Likeness) {
        self.shares_stamp.set(true);
        self.command_stamp.set(likeness.0);
    }

    pub(crate) fn restamp_commands(&self) {
        self.shares_stamp.set(false);
        self.command_stamp.set(fresh_stamp());
    }

    #[inline(always)]
    pub(crate) fn enter(&self) {
        self.frames.set(self.frames.get() + 1);
    }
}

impl Interp {
    /// One step along a path.
    fn child_namespace(&self, parent: &Namespace, name: &[u8]) -> Option<Rc<Namespace>> {
        let child = parent.children().get(name).cloned()?;
        if let Some(furnish) = child.furnish.take().filter(|_| !child.is_deleted()) {
            furnish(self);
        }
        Some(child)
    }

    /// The namespace at `path`, which is absolute or starts from `start`.
    pub fn find_namespace_from(&self, start: &Namespace, path: &[u8]) -> Option<Rc<Namespace>> {
        let walk = |start: &Namespace| {
            path_parts(path).try_fold(start.shared(), |namespace, part| self.child_namespace(&namespace, part))
        };
        match path {
            [] => Some(start.shared()),
            b"::" => Some(Rc::clone(self.global_namespace())),
            [b':', b':', ..] => self.recent_paths.find(path, || walk(self.global_namespace())),
            _ => walk(start),
        }
    }

    /// The namespace that `name` means here. Unlike those of commands, relative names are not tried globally.
    pub fn find_namespace(&self, name: &Value) -> Option<Rc<Namespace>> {
        let (path, current) = (name.bytes(), self.namespace());
        if path.is_empty() && !current.is_global() {
            return None;
        }
        self.find_namespace_from(current, path)
    }

    /// The namespace at `path` from `start`, made along with its ancestors if need be.
    pub fn ensure_namespace_from(&self, start: &Namespace, path: &[u8]) -> Rc<Namespace> {
        let start = if path.starts_with(b"::") { self.global_namespace() } else { start };
        path_parts(path).fold(start.shared(), |parent, part| {
            self.child_namespace(&parent, part).unwrap_or_else(|| self.add_child_namespace(&parent, part.into()))
        })
    }

    /// Call this before making the namespaces on a path that a script has chosen, since each keeps its full name.
    pub fn check_new_path(&self, path: &[u8]) -> TclResult<()> {
        let average_length = self.namespace().full_name.bytes().len() + path.len() / 2;
        match path_parts(path).count().saturating_mul(average_length) {
            // An interpreter makes ordinary names as it starts, and nothing may refuse those.
            ..4096 => Ok(()),
            size => Ok(check_size(size)?),
        }
    }

    /// The namespace at `path` from the global one, made if need be.
    pub fn ensure_namespace(&self, path: &str) -> Rc<Namespace> {
        if path == "::" {
            return Rc::clone(self.global_namespace());
        }
        self.ensure_namespace_from(self.global_namespace(), path.as_bytes())
    }

    /// Makes a namespace, relative to the current one, that must not exist yet.
    pub fn create_namespace(&self, name: &Value) -> TclResult<Rc<Namespace>> {
        let refusal = |reason: &str, kind: &str| {
            Exception::error(message!("can't create namespace \"", name, "\": ", reason)).with_code([
                "TCL",
                "OPERATION",
                "NAMESPACE",
                kind,
            ])
        };
        if name.is_empty() {
            return Err(refusal("only global namespace can have empty name", "CREATEGLOBAL"));
        }
        if self.find_namespace_from(self.namespace(), name.bytes()).is_some() {
            return Err(refusal("already exists", "CREATEEXISTING"));
        }
        self.check_new_path(name.bytes())?;
        Ok(self.ensure_namespace_from(self.namespace(), name.bytes()))
    }

    /// `name` is not empty, not qualified and not in use.
    pub fn add_child_namespace(&self, parent: &Namespace, name: Value) -> Rc<Namespace> {
        let child =
            Namespace::new(name.clone(), parent.qualify(&name), Some(parent.shared()), self.pristine_stamp.get());
        parent.children.borrow_mut().insert(&name, Rc::clone(&child));
        if !parent.is_global() {
            // A relative name that led out of the parent may now lead into the child.
            parent.restamp_commands();
            parent.id.set(fresh_stamp());
            self.frame().key.set(0);
        }
        child
    }

    pub fn set_namespace_path(&self, namespace: &Namespace, path: Vec<Rc<Namespace>>) {
        let shadows = |path: &[Rc<Namespace>]| path.iter().any(|member| member.shadows_inlined.get());
        path.iter().for_each(|member| member.is_on_a_path.set(true));
        let old_path = namespace.path.replace(path);
        namespace.restamp_commands();
        if shadows(&old_path) || shadows(&namespace.path()) {
            self.outdate_inlining_in(namespace);
        }
    }
}
