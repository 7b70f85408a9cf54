//! Conversions between values and the types that implement serde's traits.

mod read;
mod write;

use std::fmt::Display;

use serde::de::DeserializeOwned;
use serde::{Serialize, de, ser};

use super::{Error, Result, Value};

/// Makes a value of anything that serde can serialize. This needs the `serde` feature.
///
/// Structs and maps become dicts; sequences and tuples, lists; `None` and `()`, the empty string. A variant of an enum
/// becomes its name or, if it holds anything, a list of its name and that.
///
/// ```
/// #[derive(serde::Serialize)]
/// struct Window {
///     title: &'static str,
///     size: (u32, u32),
/// }
///
/// assert_eq!(pinion::to_value(&Window { title: "Log", size: (80, 24) })?, "title Log size {80 24}");
/// # Ok::<(), pinion::Error>(())
/// ```
pub fn to_value<T: Serialize + ?Sized>(data: &T) -> Result<Value> {
    data.serialize(write::Writer)
}

/// Reads a value as anything that serde can deserialize, undoing [`to_value`]. This needs the `serde` feature.
///
/// The type decides how each part is read, since a Tcl value does not say what it is. A type that leaves it to the
/// value, such as an untagged enum or a flattened field, gets strings. An empty value is `None`. Types may nest
/// 128 deep.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Server {
///     port: u16,
///     name: Option<String>,
/// }
///
/// let server: Server = pinion::from_value(&pinion::Interp::new().eval("dict create port 8080")?)?;
/// assert_eq!((server.port, server.name), (8080, None));
/// # Ok::<(), pinion::Error>(())
/// ```
pub fn from_value<T: DeserializeOwned>(value: &Value) -> Result<T> {
    T::deserialize(read::Reader::new(value.clone()))
}

impl ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Self::new(message)
    }
}

impl de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Self::new(message).with_code(["TCL", "VALUE"])
    }
}
