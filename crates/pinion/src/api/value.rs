//! Values, and walking the lists and dicts in them.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use pinion_value::{Dict, List, text};

use super::{Error, FromValue, Result};

/// Any Tcl value. Every value is text, and may also be read as a number, a list, a dict or bytes.
///
/// A value never changes, is cheap to clone, and can be used with any interpreter of the thread that made it. It comes
/// from numbers, text, tuples and collections by [`From`], and from an iterator, as a list, by `collect`. Values are
/// equal when their texts are.
///
/// ```
/// use pinion::Value;
///
/// assert_eq!(Value::from(("a b", 1, [2.5, 3.0])), "{a b} 1 {2.5 3.0}");
/// assert_eq!((1..4).collect::<Value>(), Value::from("1 2 3"));
/// ```
///
/// ```compile_fail
/// let value = pinion::Value::from("a value stays in its thread");
/// std::thread::spawn(move || drop(value));
/// ```
#[derive(Default, PartialEq, Eq)]
pub struct Value(pub(super) pinion_value::Value);

impl Value {
    /// The evaluator does not check its counts, which a host could overflow by forgetting values.
    pub(super) fn holding(inner: pinion_value::Value) -> Self {
        let count = inner.obj().map_or(0, |obj| obj.ref_count.get());
        assert!(count < i32::MAX / 2, "too many references to one value");
        Self(inner)
    }

    fn sharing(inner: &pinion_value::Value) -> Self {
        Self::holding(inner.clone())
    }

    /// A dict with these keys and values, in this order.
    ///
    /// ```
    /// assert_eq!(pinion::Value::dict([("x", 1), ("y", 2)]), "x 1 y 2");
    /// ```
    pub fn dict(entries: impl IntoIterator<Item = (impl Into<Self>, impl Into<Self>)>) -> Self {
        let entries = entries.into_iter().map(|(key, value)| (key.into().0, value.into().0));
        Self(entries.collect::<Dict>().into())
    }

    /// Binary data. By `From`, a `Vec<u8>` is a list of numbers instead.
    ///
    /// ```
    /// let data = pinion::Value::from_bytes([0, 255]);
    /// assert_eq!(pinion::Interp::new().call::<String>("binary", ("encode", "hex", data))?, "00ff");
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Self {
        Self(pinion_value::Value::byte_array(bytes.into()))
    }

    /// The value as binary data: as in Tcl, the low eight bits of each character.
    ///
    /// ```
    /// let data: pinion::Value = pinion::Interp::new().eval("binary format S 511")?;
    /// assert_eq!(data.to_bytes(), [1, 255]);
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn to_bytes(&self) -> Vec<u8> {
        Rc::unwrap_or_clone(self.0.as_byte_array())
    }

    /// The text, borrowed where possible. Half of a surrogate pair becomes U+FFFD.
    ///
    /// ```
    /// assert_eq!(pinion::Value::from(1.0).text(), "1.0");
    /// ```
    pub fn text(&self) -> Cow<'_, str> {
        text::to_utf8(self.0.bytes())
    }

    /// Reads the value as a Rust type.
    ///
    /// ```
    /// assert_eq!(pinion::Value::from("0x10 7").to::<Vec<u8>>()?, [16, 7]);
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn to<T: FromValue>(&self) -> Result<T> {
        T::from_value(self)
    }

    fn as_list(&self) -> Result<List> {
        self.0.as_list().map_err(Error::of_value)
    }

    fn as_dict(&self) -> Result<Rc<Dict>> {
        self.0.as_dict().map_err(Error::of_value)
    }

    /// The elements of a list. Nothing is copied, and counting them with `len` is free.
    ///
    /// ```
    /// let list = pinion::Value::from("a {b c}");
    /// assert_eq!(list.elements()?.collect::<Vec<_>>(), ["a", "b c"]);
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn elements(&self) -> Result<impl ExactSizeIterator<Item = Self> + DoubleEndedIterator + use<>> {
        let list = self.as_list()?;
        Ok((0..list.len()).map(move |index| Self::sharing(&list[index])))
    }

    /// One element of a list, if it has that many.
    ///
    /// ```
    /// assert_eq!(pinion::Value::from("a b").element(1)?.unwrap(), "b");
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn element(&self, index: usize) -> Result<Option<Self>> {
        Ok(self.as_list()?.get(index).map(Self::sharing))
    }

    /// The keys and values of a dict, in its order.
    ///
    /// ```
    /// let (key, value) = pinion::Value::from("y 2 x 1").entries()?.next().unwrap();
    /// assert!(key == "y" && value == "2");
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn entries(&self) -> Result<impl Iterator<Item = (Self, Self)> + use<>> {
        let (dict, mut cursor) = (self.as_dict()?, 0);
        Ok(std::iter::from_fn(move || {
            let (key, value, next) = dict.entry_from(cursor)?;
            cursor = next;
            Some((Self::sharing(key), Self::sharing(value)))
        }))
    }

    /// What a dict holds under `key`.
    ///
    /// ```
    /// assert_eq!(pinion::Value::from("y 2 x 1").get("x")?.unwrap(), "1");
    /// # Ok::<(), pinion::Error>(())
    /// ```
    pub fn get(&self, key: impl Into<Self>) -> Result<Option<Self>> {
        Ok(self.as_dict()?.get(&key.into().0).map(Self::sharing))
    }
}

impl Clone for Value {
    fn clone(&self) -> Self {
        Self::sharing(&self.0)
    }
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.bytes().hash(hasher);
    }
}

impl PartialEq<str> for Value {
    fn eq(&self, other: &str) -> bool {
        self.0 == *text::from_utf8(other.as_bytes())
    }
}

impl PartialEq<&str> for Value {
    fn eq(&self, other: &&str) -> bool {
        self == *other
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, formatter)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, formatter)
    }
}
