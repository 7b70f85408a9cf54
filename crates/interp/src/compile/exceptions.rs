//! Inline forms of the commands that leave a script, `yield` among them, and of `catch` and `try`.

use pinion_syntax::{Span, Word};
use pinion_value::{List, Value};

use super::Compiler;
use crate::bytecode::Instruction;
use crate::bytecode::instruction::{Exchange, Exit, Extract, Handles, Nothing, Part, Resume};
use crate::bytecode::operand::{In, MaybeOut, Register};
use crate::bytecode::region::{Kind, Usage};
use crate::commands::procedures::schedule_tailcall;
use crate::{Builtin, Code};

pub(super) fn return_value(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    if words.len() > 1 {
        return None;
    }
    compiler.leave_with(|compiler| compiler.word_or_empty(words.first()))
}

pub(super) fn tailcall(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    static SCHEDULE: Builtin = Builtin::new("tailcall", "", schedule_tailcall);
    compiler.leave_with(|compiler| {
        let mut operands = compiler.words(words);
        operands.insert(0, compiler.empty());
        compiler.emit_builtin(&SCHEDULE, &operands, MaybeOut::NONE);
        compiler.empty()
    })
}

pub(super) fn yield_value(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    let (mark, from) = (compiler.depth, compiler.word_or_empty(words.first()));
    compiler.depth = mark;
    let to = compiler.temporary();
    compiler.emit(Instruction::Yield(Exchange { to: to.into(), from }));
    Some(to.into())
}

impl Compiler<'_> {
    fn word_or_empty(&mut self, word: Option<&Word>) -> In {
        match word {
            Some(word) => self.word(word),
            None => self.empty(),
        }
    }

    /// Returns from the procedure with what `result` compiles, unless something here could catch that.
    fn leave_with(&mut self, result: impl FnOnce(&mut Self) -> In) -> Option<In> {
        if !self.code.is_procedure_body || self.open_regions().any(|kind| matches!(kind, Kind::Catch { .. })) {
            return None;
        }
        let (live_temporaries, from) = (self.depth, result(self));
        self.emit(Instruction::Return(Exit { from, live_temporaries }));
        self.depth = live_temporaries;
        Some(self.empty())
    }

    /// A new temporary that holds the completion of whatever `work` compiles into it.
    pub(super) fn completion_of(&mut self, work: impl FnOnce(&mut Self, Register)) -> Register {
        let (depth, target) = (self.depth, self.label());
        let completion = self.temporary();
        self.in_region(Kind::Catch { target, depth }, |compiler| work(compiler, completion));
        self.bind(target);
        completion
    }

    fn completion_to_catch(&mut self, body: Span) -> Register {
        self.completion_of(|compiler, result| {
            compiler.script(body, Usage::Kept(result));
            compiler.emit(Instruction::RaiseDeferred(Nothing));
        })
    }

    pub(super) fn extract(&mut self, completion: Register, part: Part) -> In {
        self.produce(self.depth, |to| Instruction::Extract(Extract { part, to, completion }))
    }

    /// Assigns the result and the options to as many variables as are named.
    fn bind_completion(&mut self, completion: Register, names: &[Value]) {
        for (name, part) in names.iter().zip([Part::Result, Part::Options]) {
            self.store_named(name.bytes(), |compiler| compiler.extract(completion, part));
        }
    }

    fn conclude_catch(&mut self, completion: Register, names: &[Value], code: Register, mark: u32, usage: Usage) {
        self.bind_completion(completion, names);
        if usage == Usage::Ignored {
            return self.deliver(completion.into(), mark, usage);
        }
        self.emit(Instruction::Extract(Extract { part: Part::Code, to: code.into(), completion }));
        self.discard(completion.into());
        self.deliver(code.into(), mark, usage);
    }

    /// Runs a script that follows the completion `earlier`, which any error from it will mention.
    fn script_during(&mut self, earlier: Register, script: Span, to: MaybeOut) {
        let completion = self.completion_of(|compiler, result| compiler.script(script, Usage::Kept(result)));
        self.emit(Instruction::Resume(Resume { to, completion, during: earlier.into() }));
        self.depth -= 1;
    }

    /// Compiles the body and the handlers of a `try`.
    fn handled(&mut self, body: Span, handlers: &[Handler], result: Register) {
        if handlers.is_empty() {
            return self.script(body, Usage::Kept(result));
        }
        let end = self.label();
        let completion = self.completion_to_catch(body);
        for handler in handlers {
            let target = self.label();
            let code = self.constant(handler.code.0);
            let prefix = handler.prefix.as_ref().map_or(In::NONE, |prefix| self.constant(prefix));
            self.emit(Instruction::IfNotHandled(Handles { completion, code, prefix, target }));
            self.bind_completion(completion, &handler.names);
            self.script_during(completion, handler.script, result.into());
            self.discard(completion.into());
            self.jump(end);
            self.bind(target);
        }
        self.emit(Instruction::Resume(Resume { to: result.into(), completion, during: In::NONE }));
        self.depth -= 1;
        self.bind(end);
    }
}

pub(super) fn catch(compiler: &mut Compiler, words: &[Word], usage: Usage) -> Option<()> {
    // Outside a procedure tclsh runs this form as an ordinary command, which shows in its depth and its line numbers.
    if words.len() > 1 && !compiler.code.is_procedure_body {
        return None;
    }
    let names: Vec<_> = words[1..].iter().map(|word| compiler.literal(word)).collect::<Option<_>>()?;
    let Some(body) = compiler.body(&words[0]) else {
        return catch_computed(compiler, &words[0], &names, usage);
    };
    let mark = compiler.depth;
    if names.len() == 2 {
        compiler.emit(Instruction::ResetOptions(Nothing));
    }
    let code = compiler.temporary();
    let completion = compiler.completion_to_catch(body);
    compiler.conclude_catch(completion, &names, code, mark, usage);
    Some(())
}

/// A script that is not known until it runs. An error from it tells of the `catch` too, as where tclsh compiles one.
fn catch_computed(compiler: &mut Compiler, script: &Word, names: &[Value], usage: Usage) -> Option<()> {
    static EVALUATE: Builtin = Builtin::new("catch", "script", |interp, words| interp.eval_to_catch(&words[1]));

    if !names.iter().all(|name| compiler.is_local(name)) || compiler.literal(script).is_some() {
        return None;
    }
    let span = compiler.open_regions().find_map(|kind| match kind {
        Kind::Command { span, .. } => Some(*span),
        _ => None,
    })?;
    let (mark, code) = (compiler.depth, compiler.temporary());
    let script = compiler.word(script);
    let operands = [compiler.empty(), compiler.settled(script)];
    if names.len() == 2 {
        compiler.emit(Instruction::ResetOptions(Nothing));
    }
    let completion = compiler.completion_of(|compiler, result| {
        compiler.in_region(Kind::Command { span, is_assignment: false }, |compiler| {
            compiler.emit_builtin(&EVALUATE, &operands, result.into());
        });
    });
    compiler.conclude_catch(completion, names, code, mark, usage);
    Some(())
}

struct Handler {
    code: Code,
    /// The start of the error codes that a `trap` takes.
    prefix: Option<Value>,
    names: List,
    script: Span,
}

fn handler_of(compiler: &Compiler, [keyword, what, names, script]: &[Word; 4]) -> Option<Handler> {
    let what = compiler.literal(what)?;
    let (code, prefix) = match compiler.plain(keyword)? {
        b"on" => (Code::parse(&what).ok()?, None),
        b"trap" => (Code::ERROR, Some(what.as_list().ok()?.into())),
        _ => return None,
    };
    let names = compiler.literal(names)?.as_list().ok().filter(|names| names.len() <= 2)?;
    let script = compiler.body(script).filter(|script| script.of(compiler.text) != b"-")?;
    Some(Handler { code, prefix, names, script })
}

pub(super) fn try_script(compiler: &mut Compiler, words: &[Word], usage: Usage) -> Option<()> {
    let (clauses, rest) = words[1..].as_chunks::<4>();
    let body = compiler.body(&words[0]).filter(|_| compiler.code.is_procedure_body || clauses.is_empty())?;
    let handlers: Vec<_> = clauses.iter().map(|clause| handler_of(compiler, clause)).collect::<Option<_>>()?;
    let finally = match rest {
        [] => None,
        [keyword, script] if compiler.plain(keyword) == Some(b"finally") => Some(compiler.body(script)?),
        _ => return None,
    };
    let mark = compiler.depth;
    if handlers.iter().any(|handler| handler.names.len() == 2) {
        compiler.emit(Instruction::ResetOptions(Nothing));
    }
    let result = if let Some(finally) = finally {
        let completion = compiler.completion_of(|compiler, result| compiler.handled(body, &handlers, result));
        compiler.script_during(completion, finally, MaybeOut::NONE);
        compiler.produce(mark, |to| Instruction::Resume(Resume { to, completion, during: In::NONE }))
    } else {
        let result = compiler.temporary();
        compiler.handled(body, &handlers, result);
        result.into()
    };
    compiler.deliver(result, mark, usage);
    Some(())
}
