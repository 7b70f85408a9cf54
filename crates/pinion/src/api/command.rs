//! Closures as commands. The count of arguments and the usage message both follow from the closure's type.

use std::ops::Deref;
use std::rc::Rc;

use pinion_interp::stack::C_HEADROOM;
use pinion_interp::{Exception, Handler, TclResult};

use super::interp::Host;
use super::{FromValue, Interp, Result, Value, boundary, for_each_tuple};

/// A closure or function that can be [registered](Interp::register) as a command.
///
/// It may first take an `&Interp`, and then up to eight arguments. Each is a [`FromValue`] type, an `Option` of one
/// if it may be left out, or a [`Rest`]. It returns a [`Result`] of anything that becomes a [`Value`].
///
/// ```
/// use pinion::{Interp, Result};
///
/// fn double(tcl: &Interp, name: String, times: Option<u32>) -> Result<()> {
///     tcl.set(&name, tcl.get::<i64>(&name)? << times.unwrap_or(1))
/// }
///
/// let tcl = Interp::new();
/// tcl.register("double", double);
/// assert_eq!(tcl.eval::<i64>("set x 5; double x; double x 2; set x")?, 40);
/// let usage = tcl.eval::<()>("double").unwrap_err();
/// assert_eq!(usage.message(), r#"wrong # args: should be "double string ?integer?""#);
/// # Ok::<(), pinion::Error>(())
/// ```
pub trait Command<Signature>: Callable<Signature> {}

impl<F: Callable<Signature>, Signature> Command<Signature> for F {}

/// The remaining arguments of a [`Command`], however many.
///
/// ```
/// let tcl = pinion::Interp::new();
/// tcl.register("sum", |numbers: pinion::Rest<f64>| Ok(numbers.iter().sum::<f64>()));
/// assert_eq!(tcl.eval::<f64>("sum 1 2 3.5")?, 6.5);
/// # Ok::<(), pinion::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rest<T>(
    /// The arguments, in order.
    pub Vec<T>,
);

impl<T> Deref for Rest<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

/// How many arguments one parameter takes. This and the types below are public only in name.
#[derive(Clone, Copy, PartialEq)]
pub enum Count {
    One,
    Optional,
    Any,
}

/// The arguments that no parameter has taken yet.
pub struct Supply<'a> {
    words: &'a [pinion_value::Value],
    /// How many of them no required parameter needs.
    spare: usize,
}

impl Supply<'_> {
    fn next<T: FromValue>(&mut self) -> Result<T> {
        let word = self.words.split_off_first().expect("the arguments were counted");
        Value::holding(word.clone()).to()
    }
}

pub trait Parameter: Sized {
    const SHAPE: (&str, Count);

    fn take(supply: &mut Supply) -> Result<Self>;
}

impl<T: FromValue> Parameter for T {
    const SHAPE: (&str, Count) = (T::NAME, Count::One);

    fn take(supply: &mut Supply) -> Result<Self> {
        supply.next()
    }
}

impl<T: FromValue> Parameter for Option<T> {
    const SHAPE: (&str, Count) = (T::NAME, Count::Optional);

    fn take(supply: &mut Supply) -> Result<Self> {
        let Some(spare) = supply.spare.checked_sub(1) else { return Ok(None) };
        supply.spare = spare;
        supply.next().map(Some)
    }
}

impl<T: FromValue> Parameter for Rest<T> {
    const SHAPE: (&str, Count) = (T::NAME, Count::Any);

    fn take(supply: &mut Supply) -> Result<Self> {
        (0..std::mem::take(&mut supply.spare)).map(|_| supply.next()).collect::<Result<_>>().map(Rest)
    }
}

pub trait Callable<Signature>: 'static {
    const SHAPES: &[(&str, Count)];

    fn call_with(&self, interp: &Interp, supply: &mut Supply) -> Result<Value>;
}

macro_rules! callable {
    ($($Type:ident $_element:ident),*) => {
        callable!(@form () _interp $($Type)*);
        callable!(@form (Interp interp) interp $($Type)*);
    };
    (@form ($($Context:ident $passed:ident)?) $interp:ident $($Type:ident)*) => {
        impl<Function, Output: Into<Value>, $($Type: Parameter),*>
            Callable<(fn($(&$Context)?), fn($($Type),*) -> Output)> for Function
        where
            Function: Fn($(&$Context,)? $($Type),*) -> Result<Output> + 'static,
        {
            const SHAPES: &[(&str, Count)] = &[$($Type::SHAPE),*];

            fn call_with(&self, $interp: &Interp, _supply: &mut Supply) -> Result<Value> {
                self($($passed,)? $($Type::take(_supply)?),*).map(Into::into)
            }
        }
    };
}

callable!();
for_each_tuple!(callable);

type Erased = Box<dyn Fn(&Interp, &mut Supply) -> Result<Value>>;

/// A registered command.
pub(super) struct Closure {
    /// Empty only while it is being dropped.
    function: Option<Erased>,
    shapes: &'static [(&'static str, Count)],
    host: Rc<Host>,
}

impl Closure {
    pub fn new<Signature, F: Command<Signature>>(function: F, host: Rc<Host>) -> Self {
        // Unlike a closure, this does not make the signature a part of a type that must be `'static`.
        let call: fn(&F, &Interp, &mut Supply) -> Result<Value> = F::call_with;
        let function: Erased = Box::new(move |interp, supply| call(&function, interp, supply));
        Self { function: Some(function), shapes: F::SHAPES, host }
    }

    /// The arguments, if there are as many as the parameters allow.
    fn supply<'a>(&self, words: &'a [pinion_value::Value]) -> Option<Supply<'a>> {
        let count = |wanted| self.shapes.iter().filter(|(_, count)| *count == wanted).count();
        let spare = words.len().checked_sub(count(Count::One))?;
        (spare <= count(Count::Optional) || count(Count::Any) > 0).then_some(Supply { words, spare })
    }

    fn usage(&self) -> String {
        let words = self.shapes.iter().map(|(name, count)| match count {
            Count::One => name.to_string(),
            Count::Optional => format!("?{name}?"),
            Count::Any => format!("?{name} ...?"),
        });
        words.collect::<Vec<_>>().join(" ")
    }
}

impl Handler for Closure {
    fn call(&self, interp: &pinion_interp::Interp, words: &[pinion_value::Value]) -> TclResult {
        let mut supply = self.supply(&words[1..]).ok_or_else(|| Exception::usage(&words[..1], self.usage()))?;
        let (function, lent) = (self.function.as_ref().zip(Interp::lend(interp, &self.host)))
            .ok_or_else(|| Exception::error("attempt to call eval in deleted interpreter"))?;
        // A coroutine's stack is too small for the host's code, and for printing a panic's backtrace.
        interp.with_stack(C_HEADROOM, || match boundary::catch(|| function(&lent, &mut supply)) {
            Ok(outcome) => outcome.map(|value| value.0).map_err(|error| self.host.exception_for(&error)),
            Err(payload) => {
                let message = boundary::message_of(payload);
                let error = Exception::error(format!("command \"{}\" panicked: {message}", words[0]));
                Err(error.with_code(["PINION", "PANIC", &message]))
            }
        })
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        let mut function = self.function.take();
        _ = pinion_interp::stack::with_stack(C_HEADROOM, || boundary::discard(function.take()));
        boundary::discard(function);
    }
}
