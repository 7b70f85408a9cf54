//! Instructions that move values and transfer control.

use super::{Flow, Machine, Step};
use crate::bytecode::instruction::{Exit, Goto, Nothing, Numbered, Pattern, Source, Table, Transfer};
use crate::bytecode::operand::Target;
use crate::commands::switch::Options;

#[inline(always)]
pub(super) fn jump_if(condition: bool, target: Target) -> Step {
    Ok(if condition { Flow::jump(target) } else { Flow::NEXT })
}

#[inline(always)]
pub(crate) fn transfer(machine: &Machine, &Transfer { to, from }: &Transfer) -> Step {
    machine.put(to, machine.value(from)?)
}

#[inline(always)]
pub(crate) fn discard(machine: &Machine, &Source { from }: &Source) -> Step {
    machine.value(from).map(|_| Flow::NEXT)
}

#[inline(always)]
pub(crate) fn pass(_: &Machine, _: &Nothing) -> Step {
    Ok(Flow::NEXT)
}

#[inline(always)]
pub(crate) fn jump(_: &Machine, &Goto { target }: &Goto) -> Step {
    Ok(Flow::jump(target))
}

#[inline(always)]
pub(crate) fn loop_head(machine: &Machine, _: &Nothing) -> Step {
    machine.interp.poll()?;
    let code = machine.code();
    Ok(if code.native.entry_if_hot(machine.interp, code).is_some() || code.is_repaired() {
        Flow::SWITCH
    } else {
        Flow::NEXT
    })
}

#[inline(always)]
pub(crate) fn exit(machine: &Machine, &Exit { from, live_temporaries }: &Exit) -> Step {
    let result = machine.value(from)?;
    if live_temporaries > 0 {
        machine.clear_temporaries(0..live_temporaries);
    }
    Ok(machine.finish_with(result))
}

#[inline(never)]
pub(crate) fn walk(machine: &Machine, _: &Nothing) -> Step {
    machine.interp.walk_body(machine.code()).map(|result| machine.finish_with(result))
}

#[inline(never)]
pub(crate) fn raise(machine: &Machine, &Numbered { index }: &Numbered) -> Step {
    Err(machine.code().failures[index as usize].clone())
}

#[inline(always)]
pub(crate) fn switch(machine: &Machine, operands: &Table) -> Step {
    #[inline(never)]
    fn find(machine: &Machine, &Table { from, table }: &Table) -> crate::TclResult<Option<u32>> {
        let arm = machine.code().tables[table as usize].get(&machine.value(from)?);
        Ok(arm.and_then(|arm| arm.small_int()).map(|arm| arm as u32))
    }
    Ok(find(machine, operands)?.map_or(Flow::NEXT, |arm| Flow::jump(Target(arm))))
}

#[inline(never)]
pub(crate) fn match_pattern(machine: &Machine, &Pattern { mode, no_case, subject, pattern, target }: &Pattern) -> Step {
    let (subject, pattern) = (machine.register(subject).plain().unwrap_or_default(), machine.value(pattern)?);
    let options = Options { mode, ignores_case: no_case, index_variable: None, match_variable: None };
    jump_if(options.matches(machine.interp, &pattern, &subject)?, target)
}
