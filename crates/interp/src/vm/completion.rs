//! Instructions for `catch` and `try`.
//!
//! They keep a completion in a temporary: a plain result is itself, and an exception is wrapped in an object that no
//! script ever sees.

use std::mem::ManuallyDrop;

use pinion_value::Value;
use pinion_value::obj::{Obj, ObjType};

use super::control::jump_if;
use super::{Flow, Machine, Step};
use crate::bytecode::instruction::{Extract, Handles, Nothing, Part, Resume};
use crate::bytecode::operand::Register;
use crate::{Code, Exception, TclResult};

static EXCEPTION: ObjType = ObjType { free_rep: Some(free), ..ObjType::named(c"exception") };

unsafe extern "C" fn free(obj: &Obj) {
    // SAFETY: the object owns the exception.
    drop(unsafe { Exception::from_word(obj.rep.get()[0] as u64) });
}

pub(super) fn holding(exception: Exception) -> Value {
    // SAFETY: the representation is the exception, and the value is never printed.
    unsafe { Value::with_rep(&EXCEPTION, [exception.into_word() as usize, 0]) }
}

/// Lends the completion in a temporary to `visit`.
fn examine<T>(machine: &Machine, completion: Register, visit: impl FnOnce(&TclResult) -> T) -> T {
    let value = machine.register(completion).plain().unwrap_or_default();
    let Some(obj) = value.obj_of(&EXCEPTION) else { return visit(&Ok(value)) };
    // SAFETY: the object owns the exception, and keeps it.
    visit(&ManuallyDrop::new(Err(unsafe { Exception::from_word(obj.rep.get()[0] as u64) })))
}

fn code_of(completion: &TclResult) -> Code {
    completion.as_ref().err().map_or(Code::OK, Exception::code)
}

#[inline(never)]
pub(crate) fn reset_options(machine: &Machine, _: &Nothing) -> Step {
    machine.interp.reset_options();
    Ok(Flow::NEXT)
}

#[inline(always)]
pub(crate) fn raise_deferred(machine: &Machine, _: &Nothing) -> Step {
    machine.interp.raise_deferred().map(|()| Flow::NEXT)
}

#[inline(never)]
pub(crate) fn extract(machine: &Machine, &Extract { part, to, completion }: &Extract) -> Step {
    let value = examine(machine, completion, |completion| match part {
        Part::Code => code_of(completion).0.into(),
        Part::Result => completion.as_ref().unwrap_or_else(|exception| exception.value()).clone(),
        Part::Options => machine.interp.options_of(completion).into(),
    });
    machine.put(to, value)
}

#[inline(never)]
pub(crate) fn test(machine: &Machine, &Handles { completion, code, prefix, target }: &Handles) -> Step {
    let (code, prefix) =
        (Code(machine.value(code)?.as_i32()?), machine.optional(prefix)?.map(|prefix| prefix.as_list()).transpose()?);
    let is_handled = examine(machine, completion, |completion| match (completion, prefix) {
        (Err(error), Some(prefix)) => error.is_error() && error.has_code_prefix(&prefix),
        _ => code_of(completion) == code,
    });
    jump_if(!is_handled, target)
}

#[inline(never)]
pub(crate) fn resume(machine: &Machine, &Resume { to, completion, during }: &Resume) -> Step {
    let outcome = examine(machine, completion, Clone::clone);
    machine.register(completion).take_plain();
    let mut exception = match outcome {
        Ok(result) => return machine.offer(to, result),
        Err(exception) => exception,
    };
    if let Some(earlier) = during.present().and_then(|during| during.register()).filter(|_| exception.is_error()) {
        exception.set_option("-during", examine(machine, earlier, |earlier| machine.interp.options_of(earlier)).into());
    }
    exception.set_logged(true);
    Err(exception)
}
