//! The register machine.

mod registers;

pub(crate) use registers::Registers;

use crate::activation::Script;
use crate::bytecode::Bytecode;
use crate::variable::Slot;
use crate::{Interp, TclResult};

pub(crate) fn run(
    interp: &Interp,
    code: &Bytecode,
    _registers: &[Slot],
    _script: *const Script,
) -> TclResult {
    interp.eval_uncompiled(&code.source, None, None)
}
