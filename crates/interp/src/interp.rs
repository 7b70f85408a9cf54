//! One interpreter: its namespaces, its current frame, and the state that other crates attach to it.
//!
//! Everything is reached through a shared reference, since any command may call back in. No `RefCell` here is borrowed
//! while a script can run. There is no result field: results and exceptions are return values.

use std::any::{Any, TypeId};
use std::cell::{Cell, OnceCell, RefCell};
use std::ptr;
use std::rc::{Rc, Weak};
use std::sync::Arc;

use pinion_value::interrupt::{self, Attention};
use pinion_value::{Dict, Value};

use crate::activation::Activation;
use crate::children::Family;
use crate::command::NameEpochs;
use crate::coroutine::Coroutine;
use crate::eval::CodeCache;
use crate::exception::trail::Place;
use crate::limits::Limits;
use crate::namespace::RecentPaths;
use crate::stack::StackLimit;
use crate::{Exception, Frame, Namespace, TclResult, Tier, commands};

type AttentionHook = fn(&Interp) -> TclResult<()>;
type DeletionHook = Box<dyn FnOnce(&Interp)>;

pub struct Interp {
    /// The frame whose variables are in view.
    pub(crate) frame: Cell<*const Frame>,
    /// The innermost running script.
    pub(crate) activation: Cell<*const Activation>,
    /// How many commands are running, one inside another.
    pub(crate) depth: Cell<u32>,
    /// The recursion limit, or zero once the interpreter is deleted, so that one test covers both.
    pub(crate) depth_limit: Cell<u32>,
    pub(crate) command_count: Cell<u64>,
    pub(crate) attention: Arc<Attention>,
    pub(crate) stack: Rc<StackLimit>,
    pub(crate) name_epochs: NameEpochs,
    pub(crate) recent_paths: RecentPaths,
    /// The stamp of namespaces in which every inlined command means the built-in one.
    pub(crate) pristine_stamp: Cell<u64>,
    /// Counts the changes that may have outdated running code.
    pub(crate) inline_changes: Cell<u64>,
    /// The frame that `uplevel` has moved to, and by how many levels.
    pub(crate) uplevel: Cell<(*const Frame, u32)>,
    /// Extra options of a `return` that completed normally, and the result that they go with.
    pub(crate) result_options: RefCell<Option<(Value, Dict)>>,
    /// What `info errorstack` reports.
    pub(crate) error_stack: RefCell<Value>,
    /// The line of the latest error that was recorded.
    pub(crate) error_place: RefCell<Place>,
    pub(crate) code_cache: CodeCache,
    pub(crate) tier: Tier,
    pub(crate) direct_demands: Cell<u32>,
    /// Every call is traced.
    pub(crate) is_observed: Cell<bool>,
    /// The coroutine that is running, or null.
    pub(crate) coroutine: Cell<*const Coroutine>,
    pub(crate) may_yield: Cell<bool>,
    pub(crate) family: Family,
    pub(crate) limits: OnceCell<Box<Limits>>,
    global: Rc<Namespace>,
    global_frame: Box<Frame>,
    state: Cell<State>,
    is_unwinding: Cell<bool>,
    extensions: RefCell<Vec<(TypeId, Rc<dyn Any>)>>,
    attention_hooks: RefCell<Vec<AttentionHook>>,
    deletion_hooks: RefCell<Vec<DeletionHook>>,
    /// Asked before teardown. If it answers yes, whoever set it calls [`Interp::delete`] again later.
    pub puts_off_teardown: Cell<fn(&Self) -> bool>,
    this: Weak<Self>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Live,
    Deleted,
    TornDown,
}

/// A number that this thread has not used before, and never zero.
pub(crate) fn fresh_stamp() -> u64 {
    thread_local!(static LATEST: Cell<u64> = const { Cell::new(0) });
    LATEST.set(LATEST.get() + 1);
    LATEST.get()
}

impl Interp {
    /// An interpreter with this crate's commands only.
    pub fn new() -> Rc<Self> {
        let pristine_stamp = fresh_stamp();
        let global = Namespace::new_global(pristine_stamp);
        let global_frame = Box::new(Frame::global(&global));
        let interp = Rc::new_cyclic(|this| Self {
            frame: Cell::new(&raw const *global_frame),
            activation: Cell::new(ptr::null()),
            depth: Cell::new(0),
            depth_limit: Cell::new(1000),
            command_count: Cell::new(0),
            attention: interrupt::attention(),
            stack: StackLimit::of_this_thread(),
            name_epochs: NameEpochs::default(),
            recent_paths: RecentPaths::default(),
            pristine_stamp: Cell::new(pristine_stamp),
            inline_changes: Cell::new(0),
            uplevel: Cell::new((ptr::null(), 0)),
            result_options: RefCell::default(),
            error_stack: RefCell::default(),
            error_place: RefCell::default(),
            code_cache: CodeCache::default(),
            tier: Tier::from_environment(),
            direct_demands: Cell::new(0),
            is_observed: Cell::new(false),
            coroutine: Cell::new(ptr::null()),
            may_yield: Cell::new(false),
            family: Family::default(),
            limits: OnceCell::new(),
            global,
            global_frame,
            state: Cell::new(State::Live),
            is_unwinding: Cell::new(false),
            extensions: RefCell::default(),
            attention_hooks: RefCell::default(),
            deletion_hooks: RefCell::default(),
            puts_off_teardown: Cell::new(|_| false),
            this: this.clone(),
        });
        commands::install(&interp);
        interp
    }

    pub fn downgrade(&self) -> Weak<Self> {
        self.this.clone()
    }

    #[inline(always)]
    pub fn global_namespace(&self) -> &Rc<Namespace> {
        &self.global
    }

    #[inline(always)]
    pub fn global_frame(&self) -> &Frame {
        &self.global_frame
    }

    /// This interpreter's `T`, made on first use.
    #[inline]
    pub fn extension<T: Default + 'static>(&self) -> Rc<T> {
        self.existing_extension().unwrap_or_else(|| self.set_extension(T::default()))
    }

    #[inline]
    pub fn existing_extension<T: 'static>(&self) -> Option<Rc<T>> {
        let extensions = self.extensions.borrow();
        let (_, extension) = extensions.iter().find(|(id, _)| *id == TypeId::of::<T>())?;
        Rc::clone(extension).downcast().ok()
    }

    pub fn set_extension<T: 'static>(&self, extension: T) -> Rc<T> {
        let extension = Rc::new(extension);
        self.extensions.borrow_mut().insert(0, (TypeId::of::<T>(), extension.clone()));
        extension
    }

    /// How many commands are running, one inside another. It is zero at top level.
    #[inline]
    pub fn depth(&self) -> u32 {
        self.depth.get()
    }

    pub fn recursion_limit(&self) -> u32 {
        self.depth_limit.get()
    }

    pub fn set_recursion_limit(&self, limit: u32) {
        if !self.is_deleted() {
            self.depth_limit.set(limit);
        }
    }

    /// How many commands have been called. Inlined commands are not counted.
    pub fn command_count(&self) -> u64 {
        self.command_count.get()
    }

    /// This thread's word of reasons to poll.
    pub fn attention(&self) -> &Attention {
        &self.attention
    }

    pub fn tier(&self) -> Tier {
        self.tier
    }

    /// Call this in any long loop: it is where limits, cancellation and signals take effect.
    #[inline(always)]
    pub fn poll(&self) -> TclResult<()> {
        if self.attention.reasons() == 0 { Ok(()) } else { self.attend() }
    }

    /// The same for a loop that runs no script. Its turns do not count against a limit on commands.
    #[inline(always)]
    pub fn poll_within(&self) -> Result<(), pinion_value::Error> {
        if self.attention.reasons() == 0 { Ok(()) } else { interrupt::poll() }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn attend(&self) -> TclResult<()> {
        self.offer_sample(None);
        interrupt::take_deferred()?;
        interrupt::take_up_requests();
        let hook = |index: usize| self.attention_hooks.borrow().get(index).copied();
        (0..).map_while(hook).try_for_each(|hook| hook(self))?;
        self.check_limits()
    }

    /// Has `hook` called at each poll while any bit of the thread's [`Attention`] is raised.
    pub fn on_attention(&self, hook: AttentionHook) {
        self.attention_hooks.borrow_mut().push(hook);
    }

    /// Whether exceptions must pass through `catch` and `try`.
    #[inline]
    pub fn is_unwinding(&self) -> bool {
        self.is_unwinding.get()
    }

    /// For an exceeded limit, a cancellation or a coroutine being deleted. Returns the previous setting.
    pub fn set_unwinding(&self, is_unwinding: bool) -> bool {
        self.is_unwinding.replace(is_unwinding)
    }

    /// Has `hook` called when the interpreter is torn down, after its commands and variables are gone.
    pub fn on_delete(&self, hook: impl FnOnce(&Self) + 'static) {
        self.deletion_hooks.borrow_mut().push(Box::new(hook));
    }

    #[inline]
    pub fn is_deleted(&self) -> bool {
        self.state.get() != State::Live
    }

    /// Refuses all further commands. The contents go now if nothing is running, and otherwise on a later call or with
    /// the last reference.
    pub fn delete(&self) {
        self.mark_deleted();
        if self.state.get() == State::Deleted && !self.is_running() && !self.puts_off_teardown.get()(self) {
            self.state.set(State::TornDown);
            self.tear_down_namespace(&self.global);
            self.delete_hidden_commands();
            while let Some(hook) = { self.deletion_hooks.borrow_mut().pop() } {
                hook(self);
            }
            self.tear_down_namespace(&self.global);
            self.global.release();
            pinion_value::recycle::release_all();
        }
    }

    /// Refuses all further commands, but keeps the contents.
    pub fn mark_deleted(&self) {
        if self.state.get() == State::Live {
            self.state.set(State::Deleted);
            self.depth_limit.set(0);
            if self.is_running() {
                // Inlined commands must be refused too.
                self.demand_direct(true);
            }
        }
    }

    #[cold]
    pub(crate) fn cannot_nest(&self) -> Exception {
        const DELETED: &str = "attempt to call eval in deleted interpreter";
        if self.is_deleted() {
            Exception::error(DELETED).with_code(["TCL", "IDELETE", DELETED])
        } else {
            Exception::error("too many nested evaluations (infinite loop?)").with_code(["TCL", "LIMIT", "STACK"])
        }
    }
}

impl Drop for Interp {
    fn drop(&mut self) {
        self.delete();
    }
}
