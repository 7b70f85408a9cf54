//! Instructions that call commands.

use std::rc::Rc;

use pinion_value::Value;

use super::framed::Outcome;
use super::{Flow, Machine, Status, Step};
use crate::bytecode::instruction::{Exchange, Invocation};
use crate::bytecode::operand::MaybeOut;
use crate::bytecode::{Bytecode, Instruction};
use crate::command::CommandSite;
use crate::stack::HEADROOM;
use crate::{Interp, Namespace, Procedure, TclResult};

/// The command may have redefined one that this code has inlined.
#[inline(always)]
fn finish(machine: &Machine, to: MaybeOut, result: Value) -> Step {
    machine.offer(to, result)?;
    Ok(if machine.code().is_repaired() { Flow::SWITCH } else { Flow::NEXT })
}

#[inline(always)]
pub(crate) fn call(machine: &Machine, operands: &Invocation) -> Step {
    #[inline(never)]
    fn gather(machine: &Machine, &Invocation { site, words, .. }: &Invocation) -> TclResult {
        machine.with_values(words, |words| invoke(machine, site, words))
    }
    finish(machine, operands.to, gather(machine, operands)?)
}

/// Does the rest of a `Call`, or a `CallBuiltin`, whose words native code has gathered.
///
/// # Safety
/// The instruction is of that kind, and `words` points to as many values as it has operands.
pub unsafe extern "C" fn call_gathered<const IS_BUILTIN: bool>(
    machine: &Machine,
    instruction: &Instruction,
    words: *const Value,
) -> Status {
    // SAFETY: the caller's promise.
    let (operands, words) = unsafe {
        let (Instruction::Call(operands) | Instruction::CallBuiltin(operands)) = instruction else {
            std::hint::unreachable_unchecked()
        };
        (operands, std::slice::from_raw_parts(words, operands.words.count as usize))
    };
    machine.activation.instruction.set(instruction);
    let result =
        if IS_BUILTIN { invoke_builtin(machine, operands.site, words) } else { invoke(machine, operands.site, words) };
    machine.status_of(match result {
        Ok(result) => finish(machine, operands.to, result),
        Err(exception) => Err(exception),
    })
}

/// Does the rest of a `Call` in which native code has entered the procedure by itself, and taken both these counts.
///
/// # Safety
/// The counts are given away, and the outcome is the procedure's.
#[expect(improper_ctypes_definitions, reason = "an `Rc` is one address")]
pub unsafe extern "C" fn finish_direct(
    machine: &Machine,
    call: &Invocation,
    procedure: *const Procedure,
    _code: Rc<Bytecode>,
    outcome: Outcome,
) -> Status {
    // SAFETY: the caller's promise.
    let (_procedure, result) = unsafe { (Rc::from_raw(procedure), outcome.into_result()) };
    let result = machine.interp.end_command(machine.interp.finish_tailcalls(result));
    machine.status_of(result.and_then(|result| finish(machine, call.to, result)))
}

/// Lets the profiler count a `Call` that native code has made without a frame.
pub extern "C" fn sample_after(machine: &Machine, instruction: &Instruction) {
    machine.activation.instruction.set(instruction);
    machine.interp.offer_sample(None);
}

#[inline(always)]
fn invoke(machine: &Machine, site: u32, words: &[Value]) -> TclResult {
    let (interp, namespace, site) =
        (machine.interp, machine.frame().namespace(), machine.code().call_sites.get(site as usize));
    if let Some(site) = site
        && interp.has_stack(HEADROOM)
        && let Some((procedure, home)) = site.procedure(interp, namespace)
    {
        interp.begin_command()?;
        return interp.end_command(interp.finish_tailcalls(procedure.enter(interp, home, words, 1, None)));
    }
    invoke_any(interp, namespace, site, words)
}

#[inline(always)]
fn invoke_builtin(machine: &Machine, site: u32, words: &[Value]) -> TclResult {
    let (interp, function) = (machine.interp, machine.code().builtins[site as usize].function);
    interp.nested(|| interp.finish_tailcalls(function(interp, words)))
}

#[inline(never)]
fn invoke_any(interp: &Interp, namespace: &Namespace, site: Option<&CommandSite>, words: &[Value]) -> TclResult {
    let command = match site {
        Some(site) => site.resolve(interp, namespace, &words[0]),
        None => interp.resolve_command(namespace, &words[0]),
    };
    interp.call_found(command, namespace, words)
}

#[inline(never)]
pub(crate) fn call_builtin(machine: &Machine, &Invocation { to, site, words }: &Invocation) -> Step {
    let result = machine.with_values(words, |words| invoke_builtin(machine, site, words))?;
    finish(machine, to, result)
}

#[inline(never)]
pub(crate) fn call_list(machine: &Machine, &Invocation { to, site, words }: &Invocation) -> Step {
    let (interp, namespace) = (machine.interp, machine.frame().namespace());
    let words = machine.value(machine.code().operands(words)[0])?.as_list()?;
    let result = match machine.code().call_sites.get(site as usize) {
        Some(site) => invoke_any(interp, namespace, Some(site), &words),
        None => interp.invoke(&words),
    };
    drop(words);
    finish(machine, to, result?)
}

/// The processor predicts returns from a stack that a switch does not swap. So each call that is open here costs two
/// wrong guesses, and this has none.
#[inline(always)]
pub(crate) fn yield_value(machine: &Machine, &Exchange { to, from }: &Exchange) -> Step {
    let (interp, output) = (machine.interp, machine.value(from)?);
    interp.begin_command()?;
    finish(machine, to, interp.end_command(interp.yield_value(output))?)
}
