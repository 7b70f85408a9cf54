//! Compiled scripts.

use std::cell::Cell;

use pinion_syntax::Span;
use pinion_value::Value;

use crate::frame::Locals;
use crate::{Interp, Namespace};

pub struct Instruction;

pub struct Bytecode {
    pub(crate) source: Value,
    pub(crate) locals: Locals,
    pub(crate) register_count: usize,
    pub(crate) stamp: Cell<u64>,
    pub(crate) is_procedure_body: bool,
}

impl Bytecode {
    pub(crate) fn command_at(&self, _instruction: *const Instruction) -> Span {
        Span::default()
    }

    pub(crate) fn repair(&self, _interp: &Interp, _namespace: &Namespace) {}
}
