//! The failure of an operation on values: a message and, often, an error code.

use std::fmt;

use crate::Value;

/// One word, so that a `Result` of a value fits in registers.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    message: Value,
    code: Option<Value>,
}

impl Error {
    #[cold]
    pub fn new(message: impl Into<Value>) -> Self {
        Self(Box::new(Details { message: message.into(), code: None }))
    }

    /// Sets the words of `errorCode`.
    #[must_use]
    pub fn with_code<Word: Into<Value>>(mut self, words: impl IntoIterator<Item = Word>) -> Self {
        self.0.code = Some(words.into_iter().map(Into::into).collect());
        self
    }

    pub fn message(&self) -> &Value {
        &self.0.message
    }

    pub fn code(&self) -> Option<&Value> {
        self.0.code.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(formatter)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Error {}
