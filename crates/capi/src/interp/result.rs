//! The interpreter's result, its error state, and return options.

use std::mem::MaybeUninit;

use pinion_interp::{Code, Exception, TclResult, VarName, message};
use pinion_syntax::Span;
use pinion_value::{Error, Value};

use super::Handle;
use crate::boundary::{CLayout, FromC, Held, Pointer, Target, VaList, c_text};
use crate::utility::dstring::{DString, Tcl_DStringFree};
use crate::utility::list_text::separation;
use crate::values::choice::full_name;

#[inline(always)]
fn overwrite(handle: &Handle, text: &[u8]) {
    handle.with_result(|result| super::handle::overwrite(result, text));
}

fn append(handle: &Handle, text: &[u8]) {
    handle.with_result(|result| {
        if result.is_short() && result.is_empty() {
            return *result = text.into();
        }
        if result.is_shared() {
            *result = Value::boxed_text(result.bytes());
        }
        Target::of(result).regardless().append_text(text);
    });
}

#[inline]
pub fn Tcl_SetObjResult(handle: &Handle, result: Value) {
    handle.replace_result(result);
}

#[inline]
pub fn Tcl_GetObjResult(handle: &Handle) -> Held {
    handle.lend_result()
}

pub fn Tcl_GetStringResult(handle: &Handle) -> *const u8 {
    handle.publish_text()
}

pub unsafe fn Tcl_SetResult(handle: &Handle, text: *mut u8, disposal: Pointer) {
    const VOLATILE: usize = 1;
    // SAFETY: the text is null or a C string. It is read before the result is used, or else does not depend on that.
    let read = || unsafe { c_text(text) };
    let copy = handle.has_text().then(|| Value::from(read()));
    // The text may be the old result, or a part of it.
    let is_own = handle.with_result(|old| {
        old.existing_bytes().is_some_and(|old| (old.as_ptr()..=old.as_ptr_range().end).contains(&text.cast_const()))
    });
    if text.is_null() || is_own || disposal.addr() == VOLATILE {
        overwrite(handle, copy.as_ref().map_or_else(read, Value::bytes));
    } else {
        overwrite(handle, b"");
        handle.set_text(text, disposal);
    }
}

pub fn Tcl_FreeResult(handle: &Handle) {
    overwrite(handle, b"");
}

pub fn Tcl_ResetResult(handle: &Handle) {
    overwrite(handle, b"");
    handle.replace_exception(None);
    handle.reset_options();
}

pub fn Tcl_AppendResult(handle: &Handle, strings: &mut VaList) {
    // Several of the strings may be parts of the result.
    DString::with(|joined| {
        strings.strings().for_each(|text| _ = joined.append(text));
        append(handle, joined.bytes());
    });
}

pub fn Tcl_AppendResultVA(handle: &Handle, strings: &mut VaList) {
    Tcl_AppendResult(handle, strings);
}

pub fn Tcl_AppendElement(handle: &Handle, element: &[u8]) {
    let (is_spaced, is_first) = handle.with_result(|list| separation(list.bytes(), element));
    DString::with(|quoted| {
        quoted.append_element(element, is_spaced, is_first);
        append(handle, quoted.bytes());
    });
}

pub fn Tcl_DStringResult(handle: &Handle, string: &mut DString) {
    Tcl_ResetResult(handle);
    overwrite(handle, string.bytes());
    Tcl_DStringFree(string);
}

pub fn Tcl_DStringGetResult(handle: &Handle, string: &mut DString) {
    Tcl_DStringFree(string);
    string.append(handle.replace_result(Value::empty()).bytes());
}

pub fn Tcl_WrongNumArgs(handle: &Handle, words: &[Value], rest: &[u8]) {
    let words: Vec<Value> = words.iter().map(|word| full_name(word).unwrap_or(word.bytes()).into()).collect();
    handle.set_exception(Exception::usage(&words, rest));
}

pub fn Tcl_SetObjErrorCode(handle: &Handle, code: Value) {
    handle.change_error(|error| error.with_error_code(code.clone()));
    _ = handle.set_var(VarName::whole("errorCode").global(), code);
}

pub fn Tcl_SetErrorCode(handle: &Handle, words: &mut VaList) {
    Tcl_SetObjErrorCode(handle, Value::list(words.strings()));
}

pub fn Tcl_SetErrorCodeVA(handle: &Handle, words: &mut VaList) {
    Tcl_SetErrorCode(handle, words);
}

pub fn Tcl_AppendObjToErrorInfo(handle: &Handle, text: Value) {
    Tcl_AddErrorInfo(handle, text.bytes());
}

pub fn Tcl_AddErrorInfo(handle: &Handle, text: &[u8]) {
    handle.change_error(|error| {
        let error = error.add_info(text);
        handle.record_error(&error);
        error
    });
}

pub fn Tcl_AddObjErrorInfo(handle: &Handle, text: &[u8]) {
    Tcl_AddErrorInfo(handle, text);
}

pub unsafe fn Tcl_LogCommandInfo(handle: &Handle, script: Pointer, command: &[u8]) {
    let offset = command.as_ptr().addr().saturating_sub(script.addr());
    // SAFETY: the command lies in the script.
    let script = message!(unsafe { <&[u8]>::from_c((script, offset as i32)) }, command);
    handle.change_error(|mut error| {
        handle.log_command(&mut error, &script, 0, Span::new(offset, offset + command.len()));
        handle.error_line.set(error.line() as i32);
        handle.record_error(&error);
        error
    });
}

pub fn Tcl_GetErrorLine(handle: &Handle) -> i32 {
    handle.error_line.get()
}

pub fn Tcl_SetErrorLine(handle: &Handle, line: i32) {
    handle.error_line.set(line);
    let mut exception = handle.replace_exception(None);
    exception.iter_mut().for_each(|exception| exception.set_line(line.into()));
    handle.replace_exception(exception);
}

pub fn Tcl_GetReturnOptions(handle: &Handle, code: i32) -> Value {
    handle.options_of(&handle.completion(code)).into()
}

pub fn Tcl_SetReturnOptions(handle: &Handle, options: Value) -> TclResult<()> {
    let pairs = options.as_list().ok().filter(|pairs| pairs.len() % 2 == 0).ok_or_else(|| {
        Error::new(message!("expected dict but got \"", &options, "\"")).with_code(["TCL", "RESULT", "ILLEGAL_OPTIONS"])
    })?;
    handle.lend_result();
    handle.replace_exception(None);
    handle.complete(&pairs, handle.result()).map(drop)
}

pub fn Tcl_TransferResult(source: &Handle, code: i32, target: &Handle) {
    if source.pointer() != target.pointer() {
        target.finish(source.completion(code));
        source.reset();
    }
}

/// The start of a `Tcl_SavedResult`.
#[repr(transparent)]
pub struct SavedResult(Value);

impl CLayout for SavedResult {}
impl CLayout for MaybeUninit<SavedResult> {}

pub fn Tcl_SaveResult(handle: &Handle, saved: &mut MaybeUninit<SavedResult>) {
    saved.write(SavedResult(handle.replace_result(Value::empty())));
}

pub fn Tcl_RestoreResult(handle: &Handle, saved: &mut SavedResult) {
    handle.finish(Ok(std::mem::take(&mut saved.0)));
}

pub fn Tcl_DiscardResult(saved: &mut SavedResult) {
    saved.0 = Value::empty();
}

/// `Tcl_InterpState`.
pub struct State {
    code: i32,
    result: Value,
    exception: Option<Exception>,
    error_line: i32,
}

impl CLayout for State {}

pub fn Tcl_SaveInterpState(handle: &Handle, code: i32) -> Box<State> {
    let exception = handle.replace_exception(None);
    handle.replace_exception(exception.clone());
    handle.lend_result();
    Box::new(State { code, result: handle.result(), exception, error_line: handle.error_line.get() })
}

#[allow(clippy::boxed_local, reason = "C gives up the box")]
pub fn Tcl_RestoreInterpState(handle: &Handle, state: Box<State>) -> Code {
    if let Some(error) = state.exception.as_ref().filter(|exception| exception.has_info()) {
        handle.record_error(error);
    }
    handle.replace_result(state.result);
    handle.replace_exception(state.exception);
    handle.error_line.set(state.error_line);
    Code(state.code)
}

pub fn Tcl_DiscardInterpState(state: Box<State>) {
    drop(state);
}

pub fn Tcl_BackgroundException(handle: &Handle, code: i32) {
    if let Err(exception) = handle.completion(code) {
        pinion_system::event::report_in_background(handle, exception);
        handle.reset();
    }
}

pub fn Tcl_BackgroundError(handle: &Handle) {
    Tcl_BackgroundException(handle, Code::ERROR.0);
}
