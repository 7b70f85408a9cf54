//! Evaluating scripts, commands, expressions and tokens.

use dashu_int::IBig;
use pinion_interp::{Code, Exception, Interp, TclResult};
use pinion_syntax::{Span, SubstFlags, parse_operand};
use pinion_value::{Error, Number, Value, escape};

use super::Handle;
use crate::boundary::{Held, Object, Out, VaList};
use crate::values::parse::{BACKSLASH, COMMAND, TEXT, Token, VARIABLE};

const NO_EVAL: i32 = 0x10000;
pub const GLOBAL: i32 = 0x20000;
const DIRECT: i32 = 0x40000;
const INVOKE: i32 = 0x80000;
const NO_ERROR_INFO: i32 = 0x20_0000;

impl Handle {
    /// Runs `work`, during which the interpreter may be deleted, and then `conclude` while it is still there.
    #[inline(always)]
    fn guarded<T>(&self, work: impl FnOnce() -> TclResult<T>, conclude: impl FnOnce(TclResult<T>) -> Code) -> Code {
        let _alive = self.downgrade().upgrade();
        let conclusion = conclude(self.enter(work));
        if self.is_deleted() {
            self.retire();
        }
        conclusion
    }

    /// Evaluates for C. At the top level, the completion is a result or an error.
    #[inline(always)]
    pub fn evaluate(&self, flags: i32, work: impl FnOnce() -> TclResult) -> Code {
        self.evaluate_then(flags, work, |_| ())
    }

    #[inline(always)]
    fn evaluate_then(&self, flags: i32, work: impl FnOnce() -> TclResult, afterwards: impl FnOnce(&Handle)) -> Code {
        let allows_exceptions = self.allows_exceptions.replace(false);
        self.reset();
        self.guarded(
            || in_scope(self, flags, work),
            |completion| {
                let code = self.finish(match completion {
                    Err(exception) if self.depth() == 0 => self.reach_top_level(exception, allows_exceptions),
                    completion => completion,
                });
                afterwards(self);
                code
            },
        )
    }

    #[cold]
    fn reach_top_level(&self, exception: Exception, allows_exceptions: bool) -> TclResult {
        if allows_exceptions { self.leave_level(exception) } else { self.finish_at_top_level(Err(exception)) }
    }

    fn evaluate_text(&self, text: &[u8], flags: i32, afterwards: impl FnOnce(&Handle)) -> Code {
        let (script, is_lenient) = (Value::boxed_text(text), self.allows_exceptions.get());
        // A direct evaluation at the top level would turn other codes into errors itself.
        self.evaluate_then(
            flags,
            || if is_lenient { self.eval(&script) } else { self.eval_direct(&script, None) },
            afterwards,
        )
    }

    /// The value of an expression as `convert` makes it. The result is left alone unless there is an error.
    #[inline(always)]
    fn expression<T>(
        &self,
        expression: &Value,
        convert: impl FnOnce(Value) -> Result<T, Error>,
        result: Out<T>,
    ) -> Code {
        self.guarded(
            || Ok(convert(self.expr_compiled(expression)?)?),
            |outcome| match outcome {
                Ok(converted) => {
                    result.set(converted);
                    Code::OK
                }
                Err(exception) => self.finish(Err(exception)),
            },
        )
    }
}

#[inline(always)]
pub fn in_scope(interp: &Interp, flags: i32, work: impl FnOnce() -> TclResult) -> TclResult {
    if flags & GLOBAL != 0 && interp.frame().level() > 0 { interp.at_global_level(work) } else { work() }
}

/// Runs words as a command, which an error's `errorInfo` then shows.
#[inline]
pub fn invoke(interp: &Interp, words: &[Value], flags: i32) -> TclResult {
    let namespace = if flags & INVOKE != 0 { interp.global_namespace() } else { interp.namespace() };
    interp.invoke_from(namespace, words).map_err(|mut exception| {
        if exception.is_error() && flags & NO_ERROR_INFO == 0 {
            let text = Value::boxed_text(Value::from(words).bytes());
            interp.log_command(&mut exception, &text, 0, Span::new(0, text.bytes().len()));
        }
        exception
    })
}

pub fn Tcl_EvalObjEx(handle: &Handle, script: Value, flags: i32) -> Code {
    if flags & DIRECT != 0 && script.pure_list().is_none() {
        return Tcl_EvalEx(handle, script.bytes(), flags);
    }
    handle.evaluate(flags, || handle.eval_compiled(&script))
}

pub fn Tcl_EvalObj(handle: &Handle, script: Value) -> Code {
    Tcl_EvalObjEx(handle, script, 0)
}

pub fn Tcl_GlobalEvalObj(handle: &Handle, script: Value) -> Code {
    Tcl_EvalObjEx(handle, script, GLOBAL)
}

pub fn Tcl_EvalObjv(handle: &Handle, words: &[Value], flags: i32) -> Code {
    // Programs do pass words that have no references, or only the result's. A second reference to the name also lets
    // it remember its command.
    let is_fragile = |word: &Value| word.obj().is_some_and(|obj| obj.ref_count.get() < 1);
    let _all: Option<Vec<_>> = words.iter().any(is_fragile).then(|| words.iter().map(Object::new).collect());
    let (_name, _result) = (words.first().map(Object::new), handle.replace_result(Value::empty()));
    handle.evaluate(flags, || invoke(handle, words, flags))
}

pub fn Tcl_EvalEx(handle: &Handle, script: &[u8], flags: i32) -> Code {
    handle.evaluate_text(script, flags, |_| ())
}

pub fn Tcl_Eval(handle: &Handle, script: &[u8]) -> Code {
    handle.evaluate_text(script, 0, |handle| _ = handle.publish_text())
}

pub fn Tcl_GlobalEval(handle: &Handle, script: &[u8]) -> Code {
    handle.evaluate_text(script, GLOBAL, |handle| _ = handle.publish_text())
}

pub fn Tcl_VarEval(handle: &Handle, parts: &mut VaList) -> Code {
    Tcl_Eval(handle, &parts.strings().collect::<Vec<_>>().concat())
}

pub fn Tcl_VarEvalVA(handle: &Handle, parts: &mut VaList) -> Code {
    Tcl_VarEval(handle, parts)
}

pub fn Tcl_FSEvalFileEx(handle: &Handle, path: Object, encoding: Option<&[u8]>) -> Code {
    let encoding = encoding.map(Value::from);
    handle.evaluate(0, || pinion_system::source::eval_file(handle, &path, encoding.as_ref()))
}

pub fn Tcl_FSEvalFile(handle: &Handle, path: Object) -> Code {
    Tcl_FSEvalFileEx(handle, path, None)
}

pub fn Tcl_EvalFile(handle: &Handle, path: &[u8]) -> Code {
    Tcl_FSEvalFile(handle, Object::new(&Value::boxed_text(path)))
}

pub fn Tcl_RecordAndEvalObj(handle: &Handle, script: Object, flags: i32) -> Code {
    pinion_runtime::shell::record(handle, &script);
    if flags & NO_EVAL != 0 {
        handle.finish(Ok(Value::empty()))
    } else {
        Tcl_EvalObjEx(handle, script.clone(), flags & GLOBAL)
    }
}

pub fn Tcl_RecordAndEval(handle: &Handle, script: &[u8], flags: i32) -> Code {
    let script = Value::boxed_text(script);
    if script.is_empty() {
        handle.finish(Ok(script))
    } else {
        Tcl_RecordAndEvalObj(handle, Object::new(&script), flags)
    }
}

pub fn Tcl_AllowExceptions(handle: &Handle) {
    handle.allows_exceptions.set(true);
}

pub fn Tcl_SetRecursionLimit(interp: &Interp, limit: i32) -> i32 {
    let old = interp.recursion_limit();
    if limit > 0 {
        interp.set_recursion_limit(limit as u32);
    }
    old as i32
}

fn number_of(value: &Value) -> Result<Number, Error> {
    value.as_number().ok_or_else(|| value.expected("number"))
}

pub fn truncated(value: Value) -> Result<i64, Error> {
    match number_of(&value)? {
        Number::Double(double) => {
            Value::from(IBig::try_from(double.trunc()).map_err(|_| pinion_value::numeric::integer_too_large())?)
                .as_int()
        }
        _ => value.as_int(),
    }
}

pub fn Tcl_ExprObj(handle: &Handle, expression: Object, result: Out<Held>) -> Code {
    handle.expression(&expression, |value| Ok(Held::counted(value)), result)
}

pub fn Tcl_ExprLongObj(handle: &Handle, expression: Object, result: Out<i64>) -> Code {
    handle.expression(&expression, truncated, result)
}

pub fn Tcl_ExprDoubleObj(handle: &Handle, expression: Object, result: Out<f64>) -> Code {
    handle.expression(&expression, |value| number_of(&value).map(|number| number.to_double()), result)
}

pub fn Tcl_ExprBooleanObj(handle: &Handle, expression: Object, result: Out<i32>) -> Code {
    handle.expression(&expression, |value| value.as_bool().map(i32::from), result)
}

/// The functions that take a string read an empty one as zero.
fn expression_of(text: &[u8]) -> Value {
    Value::boxed_text(if text.is_empty() { b"0" } else { text })
}

pub fn Tcl_ExprLong(handle: &Handle, text: &[u8], result: Out<i64>) -> Code {
    Tcl_ExprLongObj(handle, Object::new(&expression_of(text)), result)
}

pub fn Tcl_ExprDouble(handle: &Handle, text: &[u8], result: Out<f64>) -> Code {
    Tcl_ExprDoubleObj(handle, Object::new(&expression_of(text)), result)
}

pub fn Tcl_ExprBoolean(handle: &Handle, text: &[u8], result: Out<i32>) -> Code {
    Tcl_ExprBooleanObj(handle, Object::new(&expression_of(text)), result)
}

pub fn Tcl_ExprString(handle: &Handle, text: &[u8]) -> Code {
    handle.guarded(|| handle.expr(&expression_of(text)), |completion| handle.finish(completion))
}

pub fn substitute(interp: &Interp, text: &Value, flags: i32) -> TclResult {
    interp.subst(text, SubstFlags { commands: flags & 1 != 0, variables: flags & 2 != 0, backslashes: flags & 4 != 0 })
}

pub fn Tcl_SubstObj(interp: &Interp, text: Object, flags: i32) -> TclResult {
    substitute(interp, &text, flags)
}

fn value_of_tokens(interp: &Interp, mut tokens: &[Token]) -> TclResult {
    let mut parts = Vec::new();
    while let Some((token, rest)) = tokens.split_first() {
        let text = token.text();
        tokens = rest;
        parts.push(match token.kind {
            TEXT => text.into(),
            BACKSLASH => {
                let mut decoded = Vec::new();
                escape::decode(text, &mut decoded);
                decoded.into()
            }
            COMMAND => interp.nested(|| interp.eval_direct(&text[1..text.len() - 1].into(), None))?,
            VARIABLE => {
                let (inside, rest) = rest.split_at(token.components as usize);
                tokens = rest;
                let name = Value::from(inside[0].text());
                match &inside[1..] {
                    [] => interp.get_var(&name)?,
                    index => interp.get_var(pinion_interp::VarName::element(name, value_of_tokens(interp, index)?))?,
                }
            }
            _ => crate::utility::panic::fail("unexpected token type in Tcl_EvalTokensStandard"),
        });
    }
    Ok(Value::concatenate(&parts)?)
}

pub fn Tcl_EvalTokensStandard(handle: &Handle, tokens: &[Token]) -> Code {
    handle.finish(value_of_tokens(handle, tokens))
}

pub fn Tcl_EvalTokens(interp: &Interp, tokens: &[Token]) -> TclResult<Held> {
    value_of_tokens(interp, tokens).map(Held::counted)
}

pub fn Tcl_ParseVar(handle: &Handle, text: &[u8], after: Out<*const u8>) -> TclResult<*const u8> {
    let word = parse_operand(text, 0..text.len()).map_err(|error| Error::new(error.message()))?;
    after.set(text[word.span.end as usize..].as_ptr());
    substitute(handle, &word.span.of(text).into(), !0).map(|value| handle.lend_until_next(value).text())
}
