//! The templates of `subst`, whether written out in a script or held in a value.

use std::rc::Rc;

use pinion_syntax::{Part, Span, SubstFlags, Word, parse_subst};
use pinion_value::Value;

use super::Compiler;
use crate::bytecode::instruction::{self, Collect, Handles, Resume};
use crate::bytecode::operand::{In, MaybeOut, Register, Target};
use crate::bytecode::region::{Kind, Usage};
use crate::bytecode::{Bytecode, Instruction};
use crate::commands::subst::parse_options;
use crate::{Builtin, Code, Interp, TclResult};

pub(super) fn subst(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    let (text, options) = words.split_last()?;
    let options: Vec<_> = options.iter().map(|option| compiler.literal(option)).collect::<Option<_>>()?;
    let span = compiler.body(text).filter(|_| compiler.plain(text).is_some())?;
    let flags = parse_options(&options).ok()?;
    compiler.deeper(span, |compiler| {
        let parts = compilable_parts(compiler.text, span, flags)?;
        Some(compiler.template(&parts))
    })
}

/// `source` must not be the value in which the code is going to be kept.
pub(crate) fn template(interp: &Interp, source: &Value, flags: SubstFlags) -> TclResult<Option<Rc<Bytecode>>> {
    let mut is_compiled = false;
    let code = super::compile(interp, interp.namespace(), source, |compiler| {
        if let Some(parts) = compilable_parts(compiler.text, super::whole(source), flags) {
            let result = compiler.template(&parts);
            compiler.deliver(result, 0, Usage::Returned);
            is_compiled = true;
        }
    })?;
    Ok(is_compiled.then_some(code))
}

fn has_script(parts: &[Part]) -> bool {
    parts.iter().any(|part| match part {
        Part::Variable { index, .. } => index.as_deref().is_some_and(has_script),
        part => matches!(part, Part::Script { .. }),
    })
}

/// Syntax errors, and scripts inside indices, are left to the command.
fn compilable_parts(text: &[u8], span: Span, flags: SubstFlags) -> Option<Vec<Part>> {
    let parsed = parse_subst(text, span, flags);
    let is_plain = |part: &Part| matches!(part, Part::Script { .. }) || !has_script(std::slice::from_ref(part));
    (parsed.error.is_none() && parsed.parts.iter().all(is_plain)).then_some(parsed.parts)
}

impl Compiler<'_> {
    fn template(&mut self, parts: &[Part]) -> In {
        static JOIN: Builtin = Builtin::new("subst", "", |_, words| Ok(Value::concatenate(&words[0].as_list()?)?));
        if !has_script(parts) {
            return self.parts(parts);
        }
        let (list, end) = (self.temporary(), self.label());
        self.deliver_empty(Usage::Kept(list));
        let is_script = |part: &Part| matches!(part, Part::Script { .. });
        for run in parts.chunk_by(|left, right| !is_script(left) && !is_script(right)) {
            let mark = self.depth;
            if let [Part::Script { span, .. }] = run {
                self.collect_script(*span, list, end);
            } else {
                let from = self.parts(run);
                self.emit(Instruction::Collect(Collect { list, from }));
            }
            self.depth = mark;
        }
        self.bind(end);
        self.emit_builtin(&JOIN, &[list.into()], list.into());
        list.into()
    }

    /// Adds the result of a script to `list`, whatever its code, unless that is an error, `break` or `continue`.
    fn collect_script(&mut self, script: Span, list: Register, on_break: Target) {
        let (no_error, next, live_temporaries) = (self.label(), self.label(), self.depth);
        let completion = self.completion_of(|compiler, result| {
            let kind = Kind::Loop { on_break, on_continue: Some(next), live_temporaries };
            compiler.in_region(kind, |compiler| compiler.script(script, Usage::Kept(result)));
        });
        let code = self.constant(Code::ERROR.0);
        self.emit(Instruction::IfNotHandled(Handles { completion, code, prefix: In::NONE, target: no_error }));
        // The error goes on as one of a command that has been logged already.
        self.in_region(Kind::Command { span: script, is_assignment: false }, |compiler| {
            compiler.emit(Instruction::Resume(Resume { to: MaybeOut::NONE, completion, during: In::NONE }));
        });
        self.bind(no_error);
        let from = self.extract(completion, instruction::Part::Result);
        self.emit(Instruction::Collect(Collect { list, from }));
        self.discard(completion.into());
        self.bind(next);
    }
}
