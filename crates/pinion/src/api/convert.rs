//! Between values and Rust's own types.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use pinion_value::numeric::integer_too_large;
use pinion_value::{Number, interrupt};

use super::{Error, Result, Value, for_each_tuple};

/// A type that can be read from a [`Value`]: a script's result, a variable, or a command's argument.
///
/// An integer that does not fit its type is an error. `()` accepts anything; vectors and tuples are lists; maps are
/// dicts. For the other direction, implement `From<YourType> for Value`.
///
/// ```
/// use pinion::{FromValue, Interp, Result, Value};
///
/// struct Point(f64, f64);
///
/// impl FromValue for Point {
///     const NAME: &str = "point";
///
///     fn from_value(value: &Value) -> Result<Self> {
///         value.to().map(|(x, y)| Point(x, y))
///     }
/// }
///
/// let tcl = Interp::new();
/// tcl.register("norm", |Point(x, y): Point| Ok(x.hypot(y)));
/// assert_eq!(tcl.eval::<f64>("norm {3 4}")?, 5.0);
/// assert_eq!(tcl.eval::<()>("norm").unwrap_err().message(), r#"wrong # args: should be "norm point""#);
/// # Ok::<(), pinion::Error>(())
/// ```
pub trait FromValue: Sized {
    /// What a usage message calls an argument of this type.
    const NAME: &str = "value";

    /// Reads the value, or says why it cannot be this type.
    fn from_value(value: &Value) -> Result<Self>;
}

/// The arguments of [`Interp::call`](crate::Interp::call): a tuple, an array or a vector of things that become values.
///
/// ```
/// let tcl = pinion::Interp::new();
/// assert_eq!(tcl.call::<String>("list", ())?, "");
/// assert_eq!(tcl.call::<String>("list", ["a b"])?, "{a b}");
/// assert_eq!(tcl.call::<String>("list", ("a b", 1))?, "{a b} 1");
/// # Ok::<(), pinion::Error>(())
/// ```
pub trait Arguments: Words {}

/// Out of reach, so that only the types here are [`Arguments`]. Each becomes a list.
pub trait Words: Into<Value> {}

impl<T: Words> Arguments for T {}
impl Words for () {}
impl<T: Into<Value>> Words for Vec<T> {}
impl<T: Into<Value> + Clone> Words for &[T] {}
impl<T: Into<Value>, const N: usize> Words for [T; N] {}

/// Gives limits their say while a large value is read, and raises the error of one too large to print.
pub(super) fn poll() -> Result<()> {
    interrupt::poll().map_err(Error::of_value)
}

fn expected(what: &str, value: &Value) -> Error {
    Error::of_value(value.0.expected(what)).with_code(["TCL", "VALUE"])
}

impl FromValue for Value {
    fn from_value(value: &Value) -> Result<Self> {
        Ok(value.clone())
    }
}

impl FromValue for () {
    fn from_value(_: &Value) -> Result<Self> {
        Ok(())
    }
}

impl FromValue for String {
    const NAME: &str = "string";

    fn from_value(value: &Value) -> Result<Self> {
        let text = value.text().into_owned();
        poll().map(|()| text)
    }
}

impl FromValue for char {
    const NAME: &str = "character";

    fn from_value(value: &Value) -> Result<Self> {
        value.text().parse().map_err(|_| expected("one character", value))
    }
}

impl FromValue for bool {
    const NAME: &str = "boolean";

    fn from_value(value: &Value) -> Result<Self> {
        value.0.as_bool().map_err(Error::of_value)
    }
}

impl FromValue for f64 {
    const NAME: &str = "number";

    fn from_value(value: &Value) -> Result<Self> {
        value.0.as_double().map_err(Error::of_value)
    }
}

impl FromValue for f32 {
    const NAME: &str = f64::NAME;

    fn from_value(value: &Value) -> Result<Self> {
        f64::from_value(value).map(|double| double as Self)
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl FromValue for $integer {
            const NAME: &str = "integer";

            #[allow(clippy::useless_conversion, reason = "it is useless for one of the types")]
            fn from_value(value: &Value) -> Result<Self> {
                let fitted = match value.0.as_number() {
                    Some(Number::Int(int)) => Self::try_from(int).ok(),
                    Some(Number::Big(big)) => Self::try_from(big).ok(),
                    _ => return Err(Error::of_value(value.0.not_an_integer())),
                };
                fitted.ok_or_else(|| out_of_range(value, Self::MIN as i128, Self::MAX as u128))
            }
        }

        impl From<$integer> for Value {
            #[allow(clippy::useless_conversion, reason = "it is useless for one of the types")]
            fn from(integer: $integer) -> Self {
                Self(i64::try_from(integer).map_or_else(|_| Number::Big(integer.into()).into(), Into::into))
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

#[cold]
fn out_of_range(value: &Value, min: i128, max: u128) -> Error {
    let code = Error::of_value(integer_too_large());
    expected(&format!("integer from {min} to {max}"), value).with_code(code.code())
}

impl<T: FromValue> FromValue for Vec<T> {
    const NAME: &str = "list";

    fn from_value(value: &Value) -> Result<Self> {
        poll()?;
        value.elements()?.map(|element| element.to()).collect()
    }
}

fn entries_of<K: FromValue, V: FromValue, Map: FromIterator<(K, V)>>(dict: &Value) -> Result<Map> {
    poll()?;
    dict.entries()?.map(|(key, value)| Ok((key.to()?, value.to()?))).collect()
}

impl<K: FromValue + Eq + Hash, V: FromValue, S: BuildHasher + Default> FromValue for HashMap<K, V, S> {
    const NAME: &str = "dict";

    fn from_value(value: &Value) -> Result<Self> {
        entries_of(value)
    }
}

impl<K: FromValue + Ord, V: FromValue> FromValue for BTreeMap<K, V> {
    const NAME: &str = "dict";

    fn from_value(value: &Value) -> Result<Self> {
        entries_of(value)
    }
}

pub(super) fn wrong_length(list: &Value, length: usize) -> Error {
    expected(&format!("list of length {length}"), list)
}

fn exactly<const N: usize>(list: &Value) -> Result<[Value; N]> {
    let elements: Vec<_> = list.elements()?.take(N + 1).collect();
    elements.try_into().map_err(|_| wrong_length(list, N))
}

macro_rules! tuple {
    ($($Type:ident $element:ident),*) => {
        impl<$($Type: FromValue),*> FromValue for ($($Type,)*) {
            const NAME: &str = "list";

            fn from_value(value: &Value) -> Result<Self> {
                let [$($element),*] = exactly(value)?;
                Ok(($($element.to()?,)*))
            }
        }

        impl<$($Type: Into<Value>),*> From<($($Type,)*)> for Value {
            fn from(($($element,)*): ($($Type,)*)) -> Self {
                Self::from_iter([$($element.into()),*])
            }
        }

        impl<$($Type: Into<Value>),*> Words for ($($Type,)*) {}
    };
}

for_each_tuple!(tuple);

macro_rules! scalars {
    ($($scalar:ty),*) => {$(
        impl From<$scalar> for Value {
            fn from(scalar: $scalar) -> Self {
                Self(scalar.into())
            }
        }
    )*};
}

scalars!((), bool, f64, &str, String);

impl From<f32> for Value {
    fn from(number: f32) -> Self {
        f64::from(number).into()
    }
}

impl From<char> for Value {
    fn from(character: char) -> Self {
        Self::from(&*character.encode_utf8(&mut [0; 4]))
    }
}

impl From<&String> for Value {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<&Value> for Value {
    fn from(value: &Value) -> Self {
        value.clone()
    }
}

/// `None` is the empty string.
impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Self {
        option.map(Into::into).unwrap_or_default()
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<Elements: IntoIterator<Item = T>>(elements: Elements) -> Self {
        // The host's iterator may panic, which the evaluator's lists need not survive.
        Self(elements.into_iter().map(|element| element.into().0).collect::<Vec<_>>().into())
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(elements: Vec<T>) -> Self {
        Self::from_iter(elements)
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(elements: [T; N]) -> Self {
        Self::from_iter(elements)
    }
}

impl<T: Into<Value> + Clone> From<&[T]> for Value {
    fn from(elements: &[T]) -> Self {
        elements.iter().cloned().collect()
    }
}

impl<K: Into<Value>, V: Into<Value>, S> From<HashMap<K, V, S>> for Value {
    fn from(map: HashMap<K, V, S>) -> Self {
        Self::dict(map)
    }
}

impl<K: Into<Value>, V: Into<Value>> From<BTreeMap<K, V>> for Value {
    fn from(map: BTreeMap<K, V>) -> Self {
        Self::dict(map)
    }
}
