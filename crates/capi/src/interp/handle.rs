//! `Tcl_Interp`: an interpreter as C sees it.
//!
//! In Rust a completion is a return value. In C it is a code, with the result and the error state left in the
//! interpreter. A [`Handle`] holds those two: [`Handle::finish`] puts a completion in, and [`Handle::call`] takes out
//! the one that a C callback leaves. A handle is an extension of its interpreter, made when C first needs it.

use std::cell::{Cell, RefCell, UnsafeCell};
use std::mem::offset_of;
use std::ops::Deref;
use std::ptr::{self, NonNull};
use std::rc::Rc;
use std::sync::Arc;

use pinion_interp::stack::C_HEADROOM;
use pinion_interp::{Code, Exception, Interp, TclResult};
use pinion_value::Value;
use pinion_value::interrupt::{self, Attention};

use super::LEAVE_ERROR_MESSAGE;
use super::nre::Step;
use crate::boundary::exports::{PUBLIC, PublicTable};
use crate::boundary::{CLayout, FromC, Held, Pointer, Target, c_text};
use crate::process::threads::own_thread;
use crate::utility::memory::Disposal;
use crate::utility::preserve::{Tcl_EventuallyFree, is_preserved};

#[repr(C)]
pub struct Handle {
    /// `interp->result`. It points at `text_space` unless old C code, or `Tcl_Eval` for its sake, has set it.
    text: Cell<*mut u8>,
    text_disposal: Cell<Pointer>,
    pub(super) error_line: Cell<i32>,
    stubs: &'static PublicTable,
    /// Some extensions reach into Tcl's private structure, which these fields cover. Expect reads the depth.
    private_head: UnsafeCell<[u8; 120]>,
    depth: Cell<u32>,
    private_tail: UnsafeCell<[u8; 1024]>,
    text_space: UnsafeCell<[u8; 201]>,
    /// The result's own text, if `text` was last set to that. C may have changed the object since, so it is not read.
    published: Cell<*mut u8>,
    interp: NonNull<Interp>,
    result: UnsafeCell<Value>,
    /// All of the latest exception but its value, which is `result`.
    exception: Cell<Option<Exception>>,
    /// The reference that keeps the interpreter alive for C, between `Tcl_CreateInterp` and the last `Tcl_Release`.
    pub(super) owner: Cell<Option<Rc<Interp>>>,
    is_retiring: Cell<bool>,
    pub(super) allows_exceptions: Cell<bool>,
    /// How another thread reaches the interpreter's own.
    pub(super) thread: usize,
    pub(super) attention: Arc<Attention>,
    /// What the running C function has asked for through `Tcl_NR*`.
    pub(super) scheduled: RefCell<Vec<Step>>,
}

const _: () = assert!(offset_of!(Handle, stubs) == 24 && offset_of!(Handle, depth) == 152);

impl CLayout for Handle {}

from_c! {
    [] Pointer => &Interp: |raw| <&Handle>::from_c(raw).interp.as_ref();
    [] Pointer => Option<&Interp>: |raw| (!raw.is_null()).then(|| FromC::from_c(raw));
}

into_c! { [] &Interp => Pointer: |interp| Handle::of(interp).pointer(); }

impl Deref for Handle {
    type Target = Interp;

    #[inline(always)]
    fn deref(&self) -> &Interp {
        // SAFETY: the interpreter owns its handle, and does not move.
        unsafe { self.interp.as_ref() }
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        super::cancel::forget_cancellations(self);
    }
}

impl Handle {
    pub fn of(interp: &Interp) -> &Handle {
        let handle = interp.existing_extension().unwrap_or_else(|| Handle::attach(interp));
        // SAFETY: an interpreter keeps its extensions for as long as it lives.
        unsafe { &*Rc::as_ptr(&handle) }
    }

    fn attach(interp: &Interp) -> Rc<Handle> {
        let handle = interp.set_extension(Handle {
            text: Cell::default(),
            text_disposal: Cell::default(),
            error_line: Cell::new(1),
            stubs: &PUBLIC,
            private_head: [0; _].into(),
            depth: Cell::new(0),
            private_tail: [0; _].into(),
            text_space: [0; _].into(),
            published: Cell::default(),
            interp: interp.into(),
            result: UnsafeCell::default(),
            exception: Cell::default(),
            owner: Cell::default(),
            is_retiring: Cell::new(false),
            allows_exceptions: Cell::new(false),
            thread: own_thread(),
            attention: interrupt::attention(),
            scheduled: RefCell::default(),
        });
        handle.text.set(handle.text_space.get().cast());
        interp.on_delete(|interp| Handle::of(interp).retire());
        interp.puts_off_teardown.set(|interp| Handle::of(interp).outlives_deletion());
        super::cancel::allow_cancellations(&handle);
        super::commands::remember_interp(interp);
        super::packages::attach_stub_tables(interp);
        handle
    }

    /// The `Tcl_Interp *` to give to C.
    #[inline(always)]
    pub fn pointer(&self) -> Pointer {
        ptr::from_ref(self).cast_mut().cast()
    }

    /// However an interpreter comes to be deleted, `Tcl_Preserve` keeps its contents until the last `Tcl_Release`.
    fn outlives_deletion(&self) -> bool {
        if is_preserved(self.pointer()) {
            self.retire();
            return self.is_retiring.get();
        }
        false
    }

    /// Lets go of a deleted interpreter as soon as C has released it. The handle may be gone on return.
    #[cold]
    pub fn retire(&self) {
        extern "C" fn release(handle: *mut u8) {
            // SAFETY: `owner` has kept the handle alive until now.
            let handle = unsafe { <&Handle>::from_c(handle.cast()) };
            let owner = handle.owner.take();
            handle.delete();
            handle.is_retiring.set(false);
            drop(owner);
        }
        if let Some(interp) = self.downgrade().upgrade()
            && !self.is_retiring.replace(true)
        {
            self.owner.set(Some(interp));
            Tcl_EventuallyFree(self.pointer(), Disposal::Function(release));
        }
    }

    /// Lends the result to `access`, which must not run a script.
    #[inline(always)]
    pub fn with_result<T>(&self, access: impl FnOnce(&mut Value) -> T) -> T {
        if self.has_text() {
            self.adopt_text();
        }
        // SAFETY: no other borrow of the result is live, since none outlasts this call.
        access(unsafe { &mut *self.result.get() })
    }

    /// Whether `interp->result` is in use. Its text may not outlast the next use of the result.
    #[inline(always)]
    pub fn has_text(&self) -> bool {
        let space = self.text_space.get().cast::<u8>();
        // SAFETY: the space is this handle's own.
        self.text.get() != space || unsafe { *space } != 0
    }

    /// Makes `interp->result` empty again, after taking what C code may have put there.
    #[cold]
    fn adopt_text(&self) {
        let space = self.text_space.get().cast::<u8>();
        let text = self.text.replace(space);
        // SAFETY: the text is a C string that goes with its disposal, and the result is not borrowed.
        unsafe {
            if self.published.take() != text {
                overwrite(&mut *self.result.get(), c_text(text));
            }
            space.write(0);
            Disposal::from_c(self.text_disposal.take()).dispose(text);
        }
    }

    #[inline(always)]
    pub fn replace_result(&self, value: Value) -> Value {
        self.with_result(|result| std::mem::replace(result, value))
    }

    pub fn result(&self) -> Value {
        self.with_result(|result| result.clone())
    }

    #[inline]
    pub fn lend_result(&self) -> Held {
        self.with_result(Held::by)
    }

    /// Makes C's own string the result, which must be empty. It is not read, or disposed of, until it has to be.
    pub fn set_text(&self, text: *mut u8, disposal: Pointer) {
        self.text.set(text);
        self.text_disposal.set(disposal);
    }

    /// The result's text, which is also left in `interp->result`.
    pub fn publish_text(&self) -> *const u8 {
        // SAFETY: `interp->result` is a C string, unless it is a published text that has moved.
        if self.text.get() != self.published.get() && unsafe { *self.text.get() } != 0 {
            return self.text.get();
        }
        let text = self.lend_result().text();
        self.text.set(text.cast_mut());
        self.published.set(text.cast_mut());
        text
    }

    /// Empties the result and forgets any exception.
    #[inline(always)]
    pub fn reset(&self) {
        self.replace_result(Value::empty());
        self.exception.set(None);
    }

    /// Leaves a failure for C to read. One that has come out of a script also reaches `errorInfo`.
    pub fn set_exception(&self, exception: Exception) {
        if exception.has_info() {
            self.record_error(&exception);
        }
        self.keep_exception(exception);
    }

    fn keep_exception(&self, exception: Exception) {
        self.replace_result(exception.value().clone());
        self.exception.set(Some(exception));
    }

    /// Leaves an error in the interpreter only if the flags ask for that.
    #[inline]
    pub fn report_if_asked<T>(&self, flags: i32, outcome: TclResult<T>) -> Option<T> {
        match outcome {
            Err(exception) if flags & LEAVE_ERROR_MESSAGE != 0 => {
                self.set_exception(exception);
                None
            }
            outcome => outcome.ok(),
        }
    }

    pub fn replace_exception(&self, exception: Option<Exception>) -> Option<Exception> {
        self.exception.replace(exception)
    }

    /// Changes the error that the result is the message of, starting one if need be.
    pub fn change_error(&self, change: impl FnOnce(Exception) -> Exception) {
        if let Err(error) = self.completion(Code::ERROR.0) {
            self.exception.set(Some(change(error)));
        }
    }

    /// Leaves a completion for C to read, and returns its code.
    #[inline(always)]
    pub fn finish(&self, completion: TclResult) -> Code {
        match completion {
            Ok(value) => {
                self.replace_result(value);
                self.exception.set(None);
                Code::OK
            }
            Err(exception) => self.finish_exception(exception),
        }
    }

    #[cold]
    fn finish_exception(&self, exception: Exception) -> Code {
        let code = exception.code();
        if exception.is_error() {
            self.error_line.set(exception.line() as i32);
            self.record_error(&exception);
        }
        self.keep_exception(exception);
        code
    }

    /// The completion that `code` means, together with what is in the interpreter, which stays there.
    pub fn completion(&self, code: i32) -> TclResult {
        let exception = self.exception.take();
        self.exception.set(exception.clone());
        combine(code, self.result(), exception)
    }

    /// Runs a C callback on an empty result, and returns the completion that it leaves. The earlier state comes back.
    #[inline(always)]
    pub fn call(&self, callback: impl FnOnce() -> i32) -> TclResult {
        self.with_stack(
            C_HEADROOM,
            #[inline(always)]
            move || {
                let (outer_result, outer_exception) = (self.replace_result(Value::empty()), self.exception.take());
                self.depth.set(self.depth());
                let code = self.without_yield(callback);
                combine(code, unboxed(self.replace_result(outer_result)), self.exception.replace(outer_exception))
            },
        )
    }

    /// The same for a callback that returns something other than a code.
    pub fn call_aside<T>(&self, callback: impl FnOnce() -> T) -> Option<T> {
        let mut returned = None;
        _ = self.call(|| {
            returned = Some(callback());
            Code::OK.0
        });
        returned
    }
}

/// Sets a result, in the same object if C may be holding that: programs rely on it.
#[inline]
pub fn overwrite(result: &mut Value, text: &[u8]) {
    match result.obj() {
        Some(obj) if !obj.is_shared() => Target::of(result).regardless().assign_text(text),
        _ => *result = text.into(),
    }
}

#[inline(always)]
fn combine(code: i32, result: Value, exception: Option<Exception>) -> TclResult {
    #[cold]
    fn with_code(code: Code, result: Value, exception: Option<Exception>) -> Exception {
        match exception.filter(|exception| exception.code() == code) {
            // An unchanged message can still be restated by an ensemble.
            Some(exception) if *exception.value() == result => exception,
            Some(exception) => exception.with_value(result),
            None => Exception::new(code, result),
        }
    }
    if code == Code::OK.0 { Ok(result) } else { Err(with_code(Code(code), result, exception)) }
}

/// A number that C has made, in the form that compiled code is quick with.
#[inline(always)]
fn unboxed(value: Value) -> Value {
    if value.obj().is_none_or(|obj| obj.existing_text().is_some()) {
        return value;
    }
    let small = value.known_int().and_then(Value::try_small_int);
    small.or_else(|| value.known_double().and_then(Value::try_small_double)).unwrap_or(value)
}
