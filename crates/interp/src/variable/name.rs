//! The name of a variable or an element, and the errors that mention it.

use pinion_value::Value;

use crate::{Exception, message};

/// Where a name is looked up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// The procedure's locals; or else the current namespace and then the global one.
    Frame,
    Global,
    /// The current namespace only.
    Namespace,
}

#[derive(Clone)]
pub struct VarName {
    pub name: Value,
    pub index: Option<Value>,
    pub scope: Scope,
}

/// Why a variable cannot be used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Problem {
    NoSuchVariable,
    NoSuchElement,
    IsArray,
    NotArray,
    NoNamespace,
    DeadElement,
    DeadVariable,
}

impl Problem {
    fn reason(self) -> &'static str {
        match self {
            Self::NoSuchVariable => "no such variable",
            Self::NoSuchElement => "no such element in array",
            Self::IsArray => "variable is array",
            Self::NotArray => "variable isn't array",
            Self::NoNamespace => "parent namespace doesn't exist",
            Self::DeadElement => "upvar refers to element in deleted array",
            Self::DeadVariable => "upvar refers to variable in deleted namespace",
        }
    }
}

impl VarName {
    /// A name that is taken as it is, even if it ends like an element's.
    #[inline]
    pub fn whole(name: impl Into<Value>) -> Self {
        Self { name: name.into(), index: None, scope: Scope::Frame }
    }

    #[inline]
    pub fn element(array: impl Into<Value>, index: impl Into<Value>) -> Self {
        Self { name: array.into(), index: Some(index.into()), scope: Scope::Frame }
    }

    #[inline]
    #[must_use]
    pub fn global(self) -> Self {
        Self { scope: Scope::Global, ..self }
    }

    #[inline]
    #[must_use]
    pub fn in_scope(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    /// Refuses an element of what is itself named like an element, which no script could read again.
    #[inline]
    pub fn check_can_be_set(&self) -> Result<(), Exception> {
        if self.index.is_some() && self.name.existing_bytes().and_then(split_element).is_some() {
            return Err(self.error("set", Problem::NotArray).with_code(["TCL", "VALUE", "VARNAME"]));
        }
        Ok(())
    }

    /// The name as a script would write it.
    pub fn spelling(&self) -> Value {
        self.index.as_ref().map_or_else(|| self.name.clone(), |index| message!(&self.name, "(", index, ")"))
    }

    /// `can't VERB "NAME": REASON`
    #[cold]
    pub fn cannot(&self, verb: &str, reason: impl Into<Value>) -> Value {
        message!("can't ", verb, " \"", self.spelling(), "\": ", reason.into())
    }

    /// The error for a variable that could not be found or made.
    #[cold]
    pub(crate) fn lookup_error(&self, verb: &str, problem: Problem) -> Exception {
        let (kind, name) = match (problem, &self.index) {
            (Problem::NoSuchElement, Some(index)) => ("ELEMENT", index),
            _ => ("VARNAME", &self.name),
        };
        Exception::lookup(self.cannot(verb, problem.reason()), kind, name)
    }

    #[cold]
    pub(crate) fn error(&self, verb: &str, problem: Problem) -> Exception {
        Exception::error(self.cannot(verb, problem.reason()))
    }
}

/// Splits `array(index)`.
#[inline]
pub fn split_element(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let inside = text.strip_suffix(b")")?;
    let open = inside.iter().position(|&byte| byte == b'(')?;
    Some((&inside[..open], &inside[open + 1..]))
}

impl From<&Value> for VarName {
    #[inline]
    fn from(name: &Value) -> Self {
        let parts = if name.small_int().is_some() { None } else { split_element(name.bytes()) };
        parts.map_or_else(|| Self::whole(name), |(array, index)| Self::element(array, index))
    }
}

impl From<&str> for VarName {
    fn from(name: &str) -> Self {
        Self::from(&Value::from(name))
    }
}

impl From<&VarName> for VarName {
    #[inline]
    fn from(name: &VarName) -> Self {
        name.clone()
    }
}
