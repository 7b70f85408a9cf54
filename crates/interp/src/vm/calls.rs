//! Instructions that call commands.

use pinion_value::Value;

use super::{Flow, Machine, Step};
use crate::bytecode::instruction::Invocation;
use crate::bytecode::operand::MaybeOut;

/// The command may have redefined one that this code has inlined.
#[inline(always)]
fn finish(machine: &Machine, to: MaybeOut, result: Value) -> Step {
    machine.offer(to, result)?;
    Ok(if machine.code().is_repaired() { Flow::Switch } else { Flow::Next })
}

#[inline(always)]
pub(crate) fn call(machine: &Machine, operands: &Invocation) -> Step {
    #[inline(never)]
    fn invoke(machine: &Machine, &Invocation { site, words, .. }: &Invocation) -> crate::TclResult {
        let (interp, namespace) = (machine.interp, machine.frame().namespace());
        machine.with_values(words, |words| {
            let command = match machine.code().call_sites.get(site as usize) {
                Some(site) => site.resolve(interp, namespace, &words[0]),
                None => interp.resolve_command(namespace, &words[0]),
            };
            interp.call_found(command, namespace, words)
        })
    }
    finish(machine, operands.to, invoke(machine, operands)?)
}

#[inline(never)]
pub(crate) fn call_builtin(
    machine: &Machine,
    &Invocation { to, site, words }: &Invocation,
) -> Step {
    let (interp, builtin) = (machine.interp, machine.code().builtins[site as usize]);
    let result = machine.with_values(words, |words| {
        interp.nested(|| interp.finish_tailcalls((builtin.function)(interp, words)))
    })?;
    finish(machine, to, result)
}

#[inline(never)]
pub(crate) fn call_list(machine: &Machine, &Invocation { to, site, words }: &Invocation) -> Step {
    let (interp, namespace) = (machine.interp, machine.frame().namespace());
    let words = machine.value(machine.code().operands(words)[0])?.as_list()?;
    let result = match machine.code().call_sites.get(site as usize) {
        Some(site) => {
            interp.call_found(site.resolve(interp, namespace, &words[0]), namespace, &words)
        }
        None => interp.invoke(&words),
    };
    drop(words);
    finish(machine, to, result?)
}
