//! From syntax trees to bytecode, in one pass.
//!
//! Temporaries are allocated as a stack: whatever compiles a value leaves at most one more live, and says in which
//! operand the value is. Bodies are parsed in place, so every span refers to the one source text. Compilation cannot
//! fail: a syntax error becomes an instruction that raises it, since the commands before it must still run.

mod branches;
mod data;
mod dict_scope;
mod emit;
mod exceptions;
mod expression;
mod inline;
mod loops;
mod script;
mod substituted;
mod templates;
mod variables;
mod words;

use std::rc::Rc;

use pinion_syntax::Span;
use pinion_value::{Value, interrupt};

pub(crate) use inline::{is_inlined_name, takes_scripts};
pub(crate) use templates::template;

use crate::bytecode::instruction::Nothing;
use crate::bytecode::operand::In;
use crate::bytecode::region::Usage;
use crate::bytecode::{Bytecode, Instruction};
use crate::{Interp, Namespace, Procedure, TclResult, Tier};

struct Compiler<'a> {
    interp: &'a Interp,
    namespace: &'a Namespace,
    /// The text that spans refer to.
    text: &'a [u8],
    code: Bytecode,
    /// Where each label has been bound.
    labels: Vec<u32>,
    /// Instructions before this one may be jumped past, or belong to a closed range, and so must not be changed.
    barrier: usize,
    /// How many temporaries are live.
    depth: u32,
    /// The innermost open region, and the innermost open statement.
    region: Option<u32>,
    statement: u32,
    /// The script is one command that tclsh would not have compiled, so its bodies show in `errorInfo`.
    is_uncompiled_command: bool,
    /// How many more bytes of bodies may be parsed. Each level of nesting parses its text again.
    parse_budget: usize,
    /// How many scripts are open, one inside another.
    nesting: u32,
    /// What the placeholders stand for while an unbraced expression is compiled.
    placeholders: Vec<In>,
    /// Literals stay text, in heap objects, because C code is going to look at them.
    boxes_literals: bool,
}

fn compile(
    interp: &Interp,
    namespace: &Namespace,
    source: &Value,
    work: impl FnOnce(&mut Compiler),
) -> TclResult<Rc<Bytecode>> {
    let text = source.bytes();
    let mut compiler = Compiler {
        interp,
        namespace,
        text,
        code: Bytecode { source: source.clone(), ..Bytecode::default() },
        labels: Vec::new(),
        barrier: 0,
        depth: 0,
        region: None,
        statement: 0,
        is_uncompiled_command: false,
        parse_budget: text.len() * if interp.depth() < 64 { 12 } else { 1 } + (1 << 18),
        nesting: 0,
        placeholders: Vec::new(),
        boxes_literals: false,
    };
    interp.with_stack_to_parse(text, || {
        work(&mut compiler);
        Ok(())
    })?;
    // A limit may have cut the work short.
    interrupt::take_deferred()?;
    let code = compiler.finish();
    code.stamp.set(namespace.inline_stamp.get());
    code.native.countdown.set(if interp.tier == Tier::Native { 0 } else { passes_until_hot(&code) });
    Ok(Rc::new(code))
}

fn whole(text: &Value) -> Span {
    Span::new(0, text.bytes().len())
}

pub(crate) fn procedure(interp: &Interp, namespace: &Namespace, procedure: &Procedure) -> TclResult<Rc<Bytecode>> {
    compile(interp, namespace, &procedure.body, |compiler| {
        compiler.code.is_procedure_body = true;
        compiler.code.parameter_count = (!procedure.is_variadic).then_some(procedure.parameters.len());
        procedure.parameters.iter().for_each(|parameter| _ = compiler.code.locals.add(&parameter.name));
        if interp.must_be_direct() {
            compiler.emit(Instruction::Walk(Nothing));
        } else {
            compiler.script(whole(&procedure.body), Usage::Returned);
        }
    })
}

/// `source` must not be the value in which the code is going to be kept.
pub(crate) fn script(interp: &Interp, source: &Value) -> TclResult<Rc<Bytecode>> {
    compile(interp, interp.namespace(), source, |compiler| compiler.script(whole(source), Usage::Returned))
}

/// Compiles one command of a script that is being evaluated directly.
pub(crate) fn command(interp: &Interp, source: &Value, span: Span, shows_bodies: bool) -> TclResult<Rc<Bytecode>> {
    compile(interp, interp.namespace(), source, |compiler| {
        compiler.is_uncompiled_command = shows_bodies;
        compiler.script(span, Usage::Returned);
    })
}

/// `source` must not be the value in which the code is going to be kept.
pub(crate) fn expression(interp: &Interp, source: &Value) -> TclResult<Rc<Bytecode>> {
    compile(interp, interp.namespace(), source, |compiler| {
        compiler.code.is_expression = true;
        compiler.in_statement(whole(source), Usage::Returned, |compiler| {
            let result = compiler.expression(whole(source));
            compiler.deliver(result, 0, Usage::Returned);
        });
    })
}

/// How many starts and loop passes make code worth compiling to machine code. That takes longer for each instruction,
/// and gains little on a call.
fn passes_until_hot(code: &Bytecode) -> u32 {
    let is_call = |instruction: &&Instruction| {
        matches!(instruction, Instruction::Call(_) | Instruction::CallBuiltin(_) | Instruction::CallList(_))
    };
    let calls = code.instructions.iter().filter(is_call).take(40).count();
    (1000 + 60 * code.instructions.len().min(300) + 1000 * calls) as u32
}
