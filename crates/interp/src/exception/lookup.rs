//! The errors for names that mean nothing.

use crate::{Exception, Value, message};

impl Exception {
    /// The error for a `name` that means no thing of some `kind`.
    #[cold]
    pub fn lookup(message: impl Into<Value>, kind: &str, name: &Value) -> Self {
        Self::error(message).with_code(["TCL".into(), "LOOKUP".into(), kind.into(), name.clone()])
    }

    /// For an absolute name.
    #[cold]
    pub fn unknown_namespace(name: &Value) -> Self {
        Self::lookup(message!("namespace \"", name, "\" not found"), "NAMESPACE", name)
    }

    #[cold]
    pub fn unknown_command(name: &Value) -> Self {
        Self::lookup(message!("invalid command name \"", name, "\""), "COMMAND", name)
    }
}
