//! The register machine.
//!
//! One call of [`run`] is one running script. It goes back and forth between the interpreter and native code, which
//! share the registers, and deals with the exceptions of both. A procedure call is a native call.

pub(crate) mod arithmetic;
pub mod calls;
pub(crate) mod completion;
pub(crate) mod control;
pub mod data;
pub mod framed;
pub mod layout;
pub(crate) mod links;
mod machine;
pub mod native;
mod registers;
mod unwind;
pub(crate) mod variables;

use std::cell::Cell;
use std::mem::MaybeUninit;

use pinion_value::Value;

pub use machine::{Flow, Machine, Step};
pub use native::Status;
pub(crate) use registers::Registers;

use crate::activation::{Activation, Script};
use crate::bytecode::region::{Kind, Usage};
use crate::bytecode::{Bytecode, Instruction};
use crate::variable::Slot;
use crate::{Interp, TclResult};

/// Runs code that has no slots of its own, in the current frame.
pub(crate) fn run_script(interp: &Interp, code: &Bytecode, script: *const Script) -> TclResult {
    let mut space = MaybeUninit::uninit();
    let registers = Registers::new(&mut space, code.temporary_count);
    run(interp, code, registers.as_ptr_range().end, script)
}

/// Runs `code` in the current frame. Its temporaries lie below `slots`.
#[inline(always)]
pub(crate) fn run(interp: &Interp, code: &Bytecode, slots: *const Slot, script: *const Script) -> TclResult {
    let activation = Activation::new(interp, code, script);
    let machine =
        Machine { activation, interp, registers: slots, constants: code.constants.as_ptr(), outcome: Cell::new(0) };
    machine.activation.run(
        interp,
        #[inline(always)]
        || match code.native.entry_if_hot(interp, code) {
            Some(entry) => machine.start_native(entry),
            None => machine.interpret(0),
        },
    )
}

/// Why a way of running has stopped.
enum Stop {
    Finished(Value),
    /// Carry on from this instruction.
    At(u32),
}

impl Machine<'_> {
    /// Runs from instruction `start` to the end of the script.
    #[inline(never)]
    fn interpret(&self, mut start: u32) -> TclResult {
        loop {
            let stop = if self.code().is_repaired() { self.step_repaired(start) } else { self.dispatch(start) };
            start = match stop {
                Ok(Stop::Finished(result)) => return Ok(result),
                Ok(Stop::At(next)) => next,
                Err(exception) => self.unwind(exception)?,
            };
        }
    }

    /// Interprets until the script ends, or should be run another way.
    #[inline(always)]
    fn dispatch(&self, start: u32) -> TclResult<Stop> {
        if Instruction::run_from(self, start)? == Flow::RETURN {
            // SAFETY: this flow comes with a value.
            return Ok(Stop::Finished(unsafe { Value::from_word(self.outcome.get()) }));
        }
        self.switch_tier(self.code().index_of(self.activation.instruction.get()) + 1)
    }

    /// Runs one instruction of repaired code, or the text of the statement that starts with it.
    #[cold]
    fn step_repaired(&self, index: u32) -> TclResult<Stop> {
        let code = self.code();
        let instruction = &code.instructions[index as usize];
        let mut replaced =
            code.replaced.borrow().iter().map(|&region| &code.regions[region as usize]).collect::<Vec<_>>();
        replaced.retain(|region| region.start == index);
        let Some((Kind::Statement { span, usage }, end)) = replaced.first().map(|region| (&region.kind, region.end))
        else {
            // SAFETY: the function is given its own instruction.
            return self.stop_of(unsafe { instruction.fallback()(self, instruction) }, index + 1);
        };
        self.activation.instruction.set(instruction);
        let logged = |mut exception: crate::Exception| {
            exception.set_logged(true);
            exception
        };
        if let Usage::Tested { sense, target } = *usage {
            let truth = self.interp.expr_uncompiled(&code.source, Some(*span))?.as_bool()?;
            return Ok(Stop::At(if truth == sense { target.0 } else { end }));
        }
        let result = match code.is_expression {
            true if *usage == Usage::Returned => self.interp.expr_uncompiled(&code.source, Some(*span))?,
            _ => self.interp.eval_uncompiled(&code.source, None, Some(*span)).map_err(logged)?,
        };
        match *usage {
            Usage::Returned => return Ok(Stop::Finished(result)),
            Usage::Kept(register) => self.register(register).overwrite(result),
            Usage::Ignored | Usage::Tested { .. } => {}
        }
        Ok(Stop::At(end))
    }
}
