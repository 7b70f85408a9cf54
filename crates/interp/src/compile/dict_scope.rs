//! Inline forms of `dict with` and `dict update`, which give the variables of their bodies slots.

use pinion_syntax::Word;

use super::Compiler;
use crate::Builtin;
use crate::bytecode::Instruction;
use crate::bytecode::instruction::Resume;
use crate::bytecode::operand::{In, MaybeOut};
use crate::bytecode::region::Usage;
use crate::commands::dict_scope;

static OPEN_WITH: Builtin = Builtin::new("with", "dictVarName ?key ...?", dict_scope::open_with);
static OPEN_UPDATE: Builtin = Builtin::new("update", "dictVarName ?key varName ...?", dict_scope::open_update);
static CLOSE: Builtin = Builtin::new("with", "scope", |interp, words| dict_scope::close(interp, &words[1]));

pub(super) fn with(compiler: &mut Compiler, words: &[Word], usage: Usage) -> Option<()> {
    scoped(compiler, &OPEN_WITH, words, usage)
}

pub(super) fn update(compiler: &mut Compiler, words: &[Word], usage: Usage) -> Option<()> {
    // tclsh runs it as an ordinary command unless every variable is a local, which shows in `errorInfo`.
    let is_local = |word| compiler.literal(word).is_some_and(|name| compiler.is_local(&name));
    if !words.len().is_multiple_of(2) || !words.iter().step_by(2).all(is_local) {
        return None;
    }
    scoped(compiler, &OPEN_UPDATE, words, usage)
}

/// Opens the scope, runs the body, and closes the scope however the body ended.
fn scoped(compiler: &mut Compiler, open: &'static Builtin, words: &[Word], usage: Usage) -> Option<()> {
    let (body, arguments) = words.split_last()?;
    let body = compiler.body(body).filter(|_| compiler.code.is_procedure_body)?;
    let (mark, name) = (compiler.depth, compiler.empty());
    let mut operands = compiler.words(arguments);
    operands.insert(0, name);
    compiler.depth = mark;
    let scope = compiler.temporary();
    compiler.emit_builtin(open, &operands, scope.into());
    let completion = compiler.completion_of(|compiler, result| compiler.script(body, Usage::Kept(result)));
    compiler.emit_builtin(&CLOSE, &[name, scope.into()], MaybeOut::NONE);
    let result = compiler.produce(mark, |to| Instruction::Resume(Resume { to, completion, during: In::NONE }));
    compiler.deliver(result, mark, usage);
    Some(())
}
