//! Every completion other than a plain result: errors, `return`, `break`, `continue` and custom codes.
//!
//! An exception is one boxed word and carries everything about itself. While it unwinds it only collects cheap
//! [`trail`] steps; `errorInfo`, the error stack and the options dict are made when something reads them.

mod lookup;
mod options;
mod retrace;
pub mod trail;

use std::fmt;

use pinion_value::list_text::append_element;
use pinion_value::{Dict, Error, Value};

use trail::Trail;

pub type TclResult<T = Value> = Result<T, Exception>;

/// A completion code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code(pub i32);

impl Code {
    pub const OK: Self = Self(0);
    pub const ERROR: Self = Self(1);
    pub const RETURN: Self = Self(2);
    pub const BREAK: Self = Self(3);
    pub const CONTINUE: Self = Self(4);
}

#[derive(Clone)]
pub struct Exception(Box<Details>);

#[derive(Clone)]
struct Details {
    /// The code once `level` has come down to zero. Until then it is [`Code::RETURN`].
    final_code: Code,
    level: u32,
    value: Value,
    /// The options that a script gave, other than `-code` and `-level`.
    options: Option<Dict>,
    error_code: Option<Value>,
    trail: Trail,
    note: Note,
}

/// What only the command's immediate caller may act on.
#[derive(Clone)]
enum Note {
    None,
    /// The parts of a "wrong # args" message.
    Usage(Box<(Vec<Value>, Vec<Value>)>),
    /// It belongs to the assignment around the failed instruction.
    Assignment,
    /// Not a real exception: the value is a namespace and a command to run in place of the one that ended.
    Tailcall,
}

impl Exception {
    /// `code` is not [`Code::OK`].
    pub fn new(code: Code, value: impl Into<Value>) -> Self {
        let (final_code, level) = if code == Code::RETURN { (Code::OK, 1) } else { (code, 0) };
        let (value, trail) = (value.into(), Trail::default());
        Self(Box::new(Details { final_code, level, value, options: None, error_code: None, trail, note: Note::None }))
    }

    #[cold]
    pub fn error(message: impl Into<Value>) -> Self {
        Self::new(Code::ERROR, message)
    }

    /// The error for a call with the wrong number of arguments: it should be `words`, and then `rest`.
    #[cold]
    pub fn usage(words: &[Value], rest: impl Into<Value>) -> Self {
        Self::usages(words, [rest])
    }

    /// The same, for a command that has several forms.
    #[cold]
    pub fn usages(words: &[Value], forms: impl IntoIterator<Item: Into<Value>>) -> Self {
        let mut exception = Self::error(()).with_code(["TCL", "WRONGARGS"]);
        exception.set_usage(words.to_vec(), forms.into_iter().map(Into::into).collect());
        exception
    }

    fn set_usage(&mut self, words: Vec<Value>, forms: Vec<Value>) {
        let mut message = b"wrong # args: should be".to_vec();
        for (index, rest) in forms.iter().enumerate() {
            message.extend_from_slice(if index == 0 { b" \"" } else { b" or \"" });
            for (position, word) in words.iter().enumerate() {
                if position == 0 {
                    word.append_to(&mut message);
                } else {
                    message.push(b' ');
                    append_element(&mut message, word.bytes(), true);
                }
            }
            // A usage of one blank gives the few messages of tclsh that end in one.
            if !words.is_empty() && !rest.is_empty() && *rest != " " {
                message.push(b' ');
            }
            rest.append_to(&mut message);
            message.push(b'"');
        }
        self.0.value = message.into();
        self.0.note = Note::Usage(Box::new((words, forms)));
    }

    /// The words that a "wrong # args" message starts with.
    pub(crate) fn usage_words(&self) -> &[Value] {
        if let Note::Usage(usage) = &self.0.note { &usage.0 } else { &[] }
    }

    /// For an ensemble or alias that put `inserted` words in place of `typed`: if the command that it called
    /// complained of its arguments, restates the complaint in the words that the script used.
    #[must_use]
    pub fn rewrite_usage(mut self, inserted: usize, typed: &[Value]) -> Self {
        if let Note::Usage(usage) = &self.0.note
            && self.0.trail.is_empty()
            && let Some(kept) = usage.0.get(inserted..)
        {
            self.set_usage([typed, kept].concat(), usage.1.clone());
        }
        self
    }

    /// Keeps callers from rewriting a usage error. In tclsh, aliases and ensembles do not see through an import.
    pub(crate) fn with_final_usage(mut self) -> Self {
        if matches!(self.0.note, Note::Usage(_)) {
            self.0.note = Note::None;
        }
        self
    }

    /// Sets the words of `errorCode`.
    #[must_use]
    pub fn with_code<Word: Into<Value>>(self, words: impl IntoIterator<Item = Word>) -> Self {
        self.with_error_code(Value::list(words))
    }

    #[must_use]
    pub fn with_error_code(mut self, error_code: Value) -> Self {
        self.0.error_code = Some(error_code);
        self
    }

    /// Replaces the result or message. `errorInfo`, if it has been started, keeps the old one.
    #[must_use]
    pub fn with_value(mut self, value: impl Into<Value>) -> Self {
        self.0.value = value.into();
        self.0.note = Note::None;
        self
    }

    #[inline]
    pub fn code(&self) -> Code {
        if self.0.level > 0 { Code::RETURN } else { self.0.final_code }
    }

    #[inline]
    pub fn is_error(&self) -> bool {
        self.code() == Code::ERROR
    }

    /// The result, which for an error is its message.
    #[inline]
    pub fn value(&self) -> &Value {
        &self.0.value
    }

    pub fn into_value(self) -> Value {
        self.0.value
    }

    pub fn error_code(&self) -> Value {
        self.0.error_code.clone().unwrap_or_else(|| b"NONE".into())
    }

    /// Whether the error code starts with these words.
    pub fn has_code_prefix(&self, prefix: &[Value]) -> bool {
        self.error_code().as_list().is_ok_and(|code| code.starts_with(prefix))
    }

    #[inline]
    pub(crate) fn into_word(self) -> u64 {
        Box::into_raw(self.0) as u64
    }

    /// # Safety
    /// The word came from [`Exception::into_word`], and is given away.
    #[inline]
    pub(crate) unsafe fn from_word(word: u64) -> Self {
        // SAFETY: the caller's promise.
        Self(unsafe { Box::from_raw(word as *mut Details) })
    }

    /// Marks the failure of an assignment that was merged into the instruction that computed the value.
    pub(crate) fn of_assignment(mut self) -> Self {
        self.0.note = Note::Assignment;
        self
    }

    pub(crate) fn take_assignment_mark(&mut self) -> bool {
        let is_marked = matches!(self.0.note, Note::Assignment);
        if is_marked {
            self.0.note = Note::None;
        }
        is_marked
    }

    pub(crate) fn tailcall(namespace_and_words: Value) -> Self {
        let mut exception = Self::new(Code::RETURN, namespace_and_words);
        exception.0.note = Note::Tailcall;
        exception
    }

    #[inline]
    pub(crate) fn is_tailcall(&self) -> bool {
        matches!(self.0.note, Note::Tailcall)
    }

    /// The error for a code that nothing was there to handle. An error stays as it is.
    #[must_use]
    pub fn unexpected(self) -> Self {
        let message = match self.code() {
            Code::ERROR => return self,
            Code::BREAK => "invoked \"break\" outside of a loop".to_owned(),
            Code::CONTINUE => "invoked \"continue\" outside of a loop".to_owned(),
            Code(other) => format!("command returned bad code: {other}"),
        };
        let code = [Value::from("TCL"), "UNEXPECTED_RESULT_CODE".into(), self.code().0.into()];
        let mut error = Self::error(message).with_code(code);
        error.0.trail.place = self.0.trail.place;
        error
    }
}

impl From<Error> for Exception {
    #[cold]
    fn from(error: Error) -> Self {
        let mut exception = Self::error(error.message());
        exception.0.error_code = error.code().cloned();
        exception
    }
}

/// Keeps only the message and the error code.
impl From<Exception> for Error {
    fn from(exception: Exception) -> Self {
        let error = Self::new(exception.value());
        match exception.0.error_code.and_then(|code| code.as_list().ok()) {
            Some(words) => error.with_code(&words),
            None => error,
        }
    }
}

impl fmt::Debug for Exception {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "code {}: {}", self.code().0, self.error_info())
    }
}

/// Joins pieces of text into a value. Each piece is anything that converts to one, and keeps its exact bytes.
#[macro_export]
macro_rules! message {
    ($($piece:expr),+ $(,)?) => {
        $crate::Value::concatenate(&[$($crate::Value::from($piece)),+]).unwrap_or_else(|error| error.message().clone())
    };
}
