//! Calls of a procedure whose native code builds its own frame, and what that code asks of the machine.

use std::ptr;

use pinion_value::Value;

use super::native::Entry;
use super::{Machine, Status};
use crate::procedure::finish_unusually;
use crate::variable::Slot;
use crate::{Exception, Frame, FrameContext, Namespace, Procedure, TclResult};

/// The `start` that asks native code to build a frame.
pub const CALL: u32 = u32::MAX;

/// A result or an exception, as two registers.
#[repr(C)]
pub struct Outcome {
    status: Status,
    word: u64,
}

impl Outcome {
    /// # Safety
    /// The status says what the word is.
    #[inline(always)]
    pub(super) unsafe fn into_result(self) -> TclResult {
        // SAFETY: the caller's promise.
        unsafe {
            if self.status == Status::RETURNED {
                Ok(Value::from_word(self.word))
            } else {
                Err(Exception::from_word(self.word))
            }
        }
    }
}

type Call =
    unsafe extern "C" fn(*const *const dyn FrameContext, u32, &Procedure, &Namespace, *const Value, usize) -> Outcome;

/// # Safety
/// `entry` is the native code of `procedure` in `namespace`, and takes calls. `words` end with one argument for each
/// parameter.
#[inline(always)]
pub(crate) unsafe fn call(
    entry: Entry,
    procedure: &Procedure,
    namespace: &Namespace,
    words: &[Value],
    context: Option<&dyn FrameContext>,
) -> TclResult {
    let context = context.map(ptr::from_ref);
    let context = context.as_ref().map_or(ptr::null(), ptr::from_ref);
    // SAFETY: the caller's promise.
    unsafe {
        let call = std::mem::transmute::<Entry, Call>(entry);
        call(context, CALL, procedure, namespace, words.as_ptr(), words.len()).into_result()
    }
}

pub extern "C" fn bind(machine: &Machine) {
    machine.frame().any_context().inspect(|context| context.bind(machine.interp, machine.frame()));
}

/// Ends a local whose slot holds a variable.
pub extern "C" fn retire(machine: &Machine, slot: &Slot, position: usize) {
    if slot.is_link() { drop(slot.take()) } else { machine.interp.retire_local(machine.frame(), position) }
}

pub extern "C" fn finish_deleting(machine: &Machine) {
    machine.interp.finish_deleting(machine.frame().namespace());
}

/// Runs whatever is left of the body, and pops its frame.
///
/// # Safety
/// The machine's frame is not used again.
pub unsafe extern "C" fn finish(machine: &Machine, status: Status) -> Outcome {
    let (interp, result) = (machine.interp, machine.finish_after(status));
    interp.activation.set(machine.activation.parent.get());
    interp.pop_frame(machine.frame());
    let result = finish_unusually(interp, machine.frame(), result);
    // SAFETY: the caller's promise.
    unsafe { ptr::drop_in_place::<Frame>(machine.activation.frame.cast_mut()) };
    match result {
        Ok(value) => Outcome { status: Status::RETURNED, word: value.into_word() },
        Err(exception) => Outcome { status: Status::RAISED, word: exception.into_word() },
    }
}
