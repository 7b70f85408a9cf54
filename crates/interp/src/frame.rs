//! Call frames: the levels that `upvar`, `uplevel` and `info level` see.
//!
//! A frame lives on the native stack of whatever pushed it, and everything that it points to outlives it. A procedure's
//! frame has a slot for each variable that its body names, and a table for those that turn up at run time.

use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
use std::ptr;
use std::rc::Rc;

use pinion_value::{Dict, Digits, Value};

use crate::interp::fresh_stamp;
use crate::variable::{Slot, Var, VarTable};
use crate::{Exception, Interp, Namespace, Procedure, TclResult, message};

/// The names of a procedure's slots, with its parameters first.
#[derive(Default)]
pub struct Locals {
    /// Each is a short word if it can be.
    names: Vec<Value>,
    positions: Dict,
}

impl Locals {
    pub fn names(&self) -> &[Value] {
        &self.names
    }

    #[inline]
    pub fn position(&self, name: &Value) -> Option<usize> {
        /// So few words are compared sooner than one is hashed.
        const FEW: usize = 12;
        if name.is_short() && self.names.len() <= FEW {
            return self.names.iter().position(|known| known.word() == name.word());
        }
        self.positions.get(name).and_then(Value::small_int).map(|position| position as usize)
    }

    /// Adds a slot. If two parameters share a name, the name means the first.
    pub(crate) fn add(&mut self, name: &Value) -> usize {
        let position = self.names.len();
        self.names.push(Value::try_short(name.bytes()).unwrap_or_else(|| name.clone()));
        self.positions.get_or_insert_with(name, || position.into());
        position
    }
}

/// What makes a frame more than a plain procedure's: a method's or a lambda's.
pub trait FrameContext: Any {
    /// Links slots to variables, after the parameters are bound and before the body runs.
    fn bind(&self, _interp: &Interp, _frame: &Frame) {}

    /// The variable that a name without a slot stands for, if it is not an ordinary local.
    fn resolve(&self, _interp: &Interp, _name: &Value) -> Option<Rc<Var>> {
        None
    }

    /// The names that [`FrameContext::resolve`] knows, for `info vars`.
    fn resolved_names(&self) -> Vec<Value> {
        Vec::new()
    }

    /// The entries that name the body in `info frame`.
    fn identify(&self, _interp: &Interp) -> Vec<(&'static str, Value)> {
        Vec::new()
    }

    /// Adds the line that names the body to an error's `errorInfo`.
    fn describe(&self, exception: Exception) -> Exception {
        exception
    }
}

#[repr(C)]
pub struct Frame {
    pub(crate) slots: *const Slot,
    /// Null in a namespace's frame.
    pub(crate) locals: *const Locals,
    pub(crate) procedure: *const Procedure,
    pub(crate) namespace: *const Namespace,
    pub(crate) words: *const Value,
    pub(crate) word_count: u32,
    pub(crate) level: u32,
    pub(crate) caller: *const Frame,
    /// Tells this frame from all others in the caches of variable sites. It is zero until one asks.
    pub(crate) key: Cell<u64>,
    /// Null in a plain procedure's frame. The extra indirection keeps it to one word.
    pub(crate) context: *const *const dyn FrameContext,
    pub(crate) extra: OnceCell<Box<Extra>>,
}

/// What few frames need.
#[derive(Default)]
pub(crate) struct Extra {
    pub variables: VarTable,
    pub tailcall: RefCell<Option<Value>>,
}

impl Frame {
    pub(crate) fn global(namespace: &Namespace) -> Self {
        Self {
            slots: ptr::dangling(),
            locals: ptr::null(),
            procedure: ptr::null(),
            namespace,
            words: ptr::dangling(),
            word_count: 0,
            level: 0,
            caller: ptr::null(),
            key: Cell::new(0),
            context: ptr::null(),
            extra: OnceCell::new(),
        }
    }

    /// A namespace's frame above the current one, ready for [`Interp::push_frame`].
    #[inline(always)]
    pub fn new(interp: &Interp, namespace: &Namespace, words: &[Value]) -> Self {
        let caller = interp.frame();
        let (word_count, level) = (words.len() as u32, caller.level + 1);
        Self { words: words.as_ptr(), word_count, level, caller, ..Self::global(namespace) }
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.level
    }

    /// The command that made the frame.
    pub fn words(&self) -> &[Value] {
        // SAFETY: the words outlive the frame.
        unsafe { std::slice::from_raw_parts(self.words, self.word_count as usize) }
    }

    #[inline(always)]
    pub fn namespace(&self) -> &Namespace {
        // SAFETY: a namespace is not released while a frame is in it.
        unsafe { &*self.namespace }
    }

    /// The frame one level up.
    #[inline]
    pub fn caller(&self) -> Option<&Self> {
        // SAFETY: a caller's frame outlives its callee's.
        unsafe { self.caller.as_ref() }
    }

    /// Whether the frame has local variables.
    #[inline(always)]
    pub fn is_procedure(&self) -> bool {
        !self.locals.is_null()
    }

    pub fn procedure(&self) -> Option<&Procedure> {
        // SAFETY: the procedure outlives the frame.
        unsafe { self.procedure.as_ref() }
    }

    #[inline(always)]
    pub fn locals(&self) -> Option<&Locals> {
        // SAFETY: the compiled body outlives the frame.
        unsafe { self.locals.as_ref() }
    }

    /// One slot for each of [`Frame::locals`].
    #[inline(always)]
    pub fn slots(&self) -> &[Slot] {
        // SAFETY: the registers outlive the frame, and start with the slots.
        unsafe { std::slice::from_raw_parts(self.slots, self.locals().map_or(0, |locals| locals.names.len())) }
    }

    #[inline]
    pub(crate) fn any_context(&self) -> Option<&dyn FrameContext> {
        // SAFETY: the context, and the pointer to it, outlive the frame.
        unsafe { self.context.as_ref().map(|context| &**context) }
    }

    #[inline]
    pub fn context<T: FrameContext>(&self) -> Option<&T> {
        (self.any_context()? as &dyn Any).downcast_ref()
    }

    pub(crate) fn extra(&self) -> &Extra {
        self.extra.get_or_init(Box::default)
    }

    pub(crate) fn key(&self) -> u64 {
        if self.key.get() == 0 {
            self.key.set(fresh_stamp());
        }
        self.key.get()
    }

    /// This frame or one above it.
    #[inline]
    pub fn at_level(&self, level: i64) -> Option<&Self> {
        std::iter::successors(Some(self), |frame| frame.caller()).find(|frame| i64::from(frame.level) == level)
    }
}

#[cold]
pub(crate) fn bad_level(level: &Value) -> Exception {
    Exception::lookup(message!("bad level \"", level, "\""), "LEVEL", level)
}

impl Interp {
    /// The frame whose variables are in view. The reference must not outlive the command that asks for it.
    #[inline(always)]
    pub fn frame(&self) -> &Frame {
        // SAFETY: a frame is current only while it lives.
        unsafe { &*self.frame.get() }
    }

    /// The current namespace.
    #[inline(always)]
    pub fn namespace(&self) -> &Namespace {
        self.frame().namespace()
    }

    /// The frame that a word such as `2` or `#0` names, or `None` if the word does not look like a level.
    #[inline]
    pub fn frame_named(&self, word: &Value) -> TclResult<Option<&Frame>> {
        let current = self.frame();
        let mut digits = Digits::new();
        let level = match word.known_int().ok_or_else(|| word.text(&mut digits)) {
            Ok(up @ 0..=0x7fff_ffff) => Some(i64::from(current.level) - up),
            Err(b"#0") => return Ok(Some(self.global_frame())),
            Err([b'#', absolute @ ..]) => Value::from(absolute).as_i32().ok().map(i64::from),
            Err(text) if !text.iter().take(24).any(u8::is_ascii_digit) => return Ok(None),
            _ => match word.as_i32().map(i64::from) {
                Ok(up) if up >= 0 => Some(i64::from(current.level) - up),
                _ if word.bytes().first().is_some_and(u8::is_ascii_digit) => None,
                _ => return Ok(None),
            },
        };
        level.and_then(|level| current.at_level(level)).map(Some).ok_or_else(|| bad_level(word))
    }

    /// The frame that `upvar` and `uplevel` use by default.
    #[inline]
    pub fn calling_frame(&self) -> TclResult<&Frame> {
        self.frame().caller().ok_or_else(|| bad_level(&1.into()))
    }

    /// Runs `work` with the variables of `frame`, which is the current one or above it, in view.
    #[inline]
    pub fn in_frame<T>(&self, frame: &Frame, work: impl FnOnce() -> T) -> T {
        let current = self.frame();
        let (earlier_target, earlier_levels) = self.uplevel.get();
        let already = if ptr::eq(earlier_target, current) { earlier_levels } else { 0 };
        self.uplevel.set((frame, already + current.level.saturating_sub(frame.level)));
        self.frame.set(frame);
        let result = work();
        self.frame.set(current);
        self.uplevel.set((earlier_target, earlier_levels));
        result
    }

    #[inline]
    pub fn at_global_level<T>(&self, work: impl FnOnce() -> T) -> T {
        self.in_frame(self.global_frame(), work)
    }

    /// Runs `work` in a new frame for `namespace`, as `namespace eval` does.
    pub fn in_namespace<T>(
        &self,
        namespace: &Namespace,
        words: &[Value],
        context: Option<&dyn FrameContext>,
        work: impl FnOnce() -> T,
    ) -> T {
        let context = context.map(ptr::from_ref);
        let frame = Frame {
            context: context.as_ref().map_or(ptr::null(), ptr::from_ref),
            ..Frame::new(self, namespace, words)
        };
        // SAFETY: the frame is popped before it, or anything that it borrows, goes.
        unsafe { self.push_frame(&frame) };
        let result = work();
        self.pop_frame(&frame);
        result
    }

    /// Runs `work` at the current level but in `namespace`. A procedure's frame stays where it is.
    pub(crate) fn as_if_in_namespace<T>(&self, namespace: &Namespace, work: impl FnOnce() -> T) -> T {
        let current = self.frame();
        if current.is_procedure() || ptr::eq(current.namespace(), namespace) {
            return work();
        }
        let frame =
            Frame { level: current.level, caller: current.caller, ..Frame::new(self, namespace, current.words()) };
        namespace.enter();
        let result = self.in_frame(&frame, work);
        self.leave_namespace(namespace);
        result
    }

    /// # Safety
    /// The frame stays where it is, and what it was made from stays alive, until it is popped.
    #[inline(always)]
    pub unsafe fn push_frame(&self, frame: &Frame) {
        frame.namespace().enter();
        self.frame.set(frame);
    }

    #[inline(always)]
    pub fn pop_frame(&self, frame: &Frame) {
        self.frame.set(frame.caller);
        self.retire_locals(frame);
        self.leave_namespace(frame.namespace());
    }
}
