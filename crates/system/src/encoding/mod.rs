//! Conversion between external bytes and Tcl's internal text.
//!
//! An [`Encoding`] is a shared, named [`Codec`]. Conversion is streaming: each call appends what it
//! can to a vector and reports how much of the source it used, and whatever must be remembered
//! between calls fits in one word of [`State`]. A character is a UTF-16 unit, as everywhere in Tcl 8.6.

mod builtin;
mod command;
mod escape;
mod file;
mod output;
mod registry;
mod script;
mod table;
#[cfg(test)]
mod tests;
mod unicode;

use std::borrow::Cow;
use std::sync::Arc;

pub(crate) use command::SUBCOMMANDS;
pub(crate) use output::plain_prefix;
pub use registry::{
    find, name_from_environment, names, register, search_path, set_search_path, set_system, system, unregister,
};
pub(crate) use script::decode_script;

/// What a conversion remembers between calls. A stream starts with the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct State(pub usize);

/// How one call should convert.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    /// The source is the first of its stream.
    pub at_start: bool,
    /// The source is the last of its stream.
    pub at_end: bool,
    /// Stop at what cannot be converted, rather than put something in its place.
    pub stop_on_error: bool,
    /// The most characters to produce.
    pub max_chars: usize,
    /// The most bytes to produce.
    pub max_bytes: usize,
}

impl Request {
    /// A complete stream, with no limits.
    pub const WHOLE: Request = Request { at_start: true, at_end: true, ..Request::MIDDLE };
    /// A piece from inside a stream, with no limits.
    pub const MIDDLE: Request =
        Request { at_start: false, at_end: false, stop_on_error: false, max_chars: usize::MAX, max_bytes: usize::MAX };
}

/// Why a conversion stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// All of the source was converted.
    Done,
    /// `max_chars` or `max_bytes` was reached.
    NoSpace,
    /// The source ends inside a character. Some encodings say so even with `at_end`.
    Incomplete,
    /// With `stop_on_error`, the source is malformed.
    Malformed,
    /// With `stop_on_error`, the encoding lacks a character.
    Unrepresentable,
}

/// What a conversion did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub status: Status,
    /// The bytes of the source that were used.
    pub read: usize,
    /// The characters that were appended.
    pub chars: usize,
}

/// The two directions of an encoding. Both append to `target`.
pub trait Codec: Send + Sync {
    /// Converts external bytes to internal text.
    fn decode(&self, source: &[u8], request: Request, state: &mut State, target: &mut Vec<u8>) -> Progress;

    /// Converts internal text to external bytes.
    fn encode(&self, source: &[u8], request: Request, state: &mut State, target: &mut Vec<u8>) -> Progress;

    /// How many zero bytes end a string.
    fn null_size(&self) -> usize {
        1
    }

    /// Whether the bytes 1 to 127 stand for themselves, in both directions, at any character's start,
    /// and a carriage return or line feed is never part of another character.
    fn extends_ascii(&self) -> bool {
        false
    }
}

/// A named codec, cheap to clone. It dereferences to its [`Codec`].
#[derive(Clone)]
pub struct Encoding(Arc<Definition>);

struct Definition {
    name: Box<str>,
    extends_ascii: bool,
    codec: Arc<dyn Codec>,
    /// The codec again, if escape encodings may switch to it.
    table: Option<Arc<table::Table>>,
}

impl Encoding {
    /// Makes an encoding that [`find`] does not know until it is given to [`register`].
    pub fn new(name: &str, codec: impl Codec + 'static) -> Encoding {
        Encoding::define(name, Arc::new(codec), None)
    }

    fn from_table(name: &str, table: table::Table) -> Encoding {
        let table = Arc::new(table);
        Encoding::define(name, table.clone(), Some(table))
    }

    fn define(name: &str, codec: Arc<dyn Codec>, table: Option<Arc<table::Table>>) -> Encoding {
        let extends_ascii = codec.extends_ascii();
        Encoding(Arc::new(Definition { name: name.into(), extends_ascii, codec, table }))
    }

    pub fn utf8() -> Encoding {
        builtin::UTF8.clone()
    }

    /// `iso8859-1`, which maps each byte to the character of the same number.
    pub fn latin1() -> Encoding {
        builtin::LATIN1.clone()
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// See [`Codec::extends_ascii`].
    #[inline]
    pub fn extends_ascii(&self) -> bool {
        self.0.extends_ascii
    }

    /// An address that is the same for all clones, and differs between living encodings.
    pub fn address(&self) -> *const () {
        Arc::as_ptr(&self.0).cast()
    }

    /// Converts complete external bytes to text, with no copy if they are plain ASCII.
    pub fn decode_all<'a>(&self, source: &'a [u8]) -> Cow<'a, [u8]> {
        self.convert_all(source, <dyn Codec>::decode)
    }

    /// Converts complete text to external bytes, with no copy if it is plain ASCII.
    pub fn encode_all<'a>(&self, source: &'a [u8]) -> Cow<'a, [u8]> {
        self.convert_all(source, <dyn Codec>::encode)
    }

    fn convert_all<'a>(&self, source: &'a [u8], convert: Direction) -> Cow<'a, [u8]> {
        if self.extends_ascii() && plain_prefix(source) == source.len() {
            return source.into();
        }
        let mut target = Vec::with_capacity(source.len() + 1);
        convert(&**self, source, Request::WHOLE, &mut State::default(), &mut target);
        target.into()
    }
}

type Direction = fn(&(dyn Codec + 'static), &[u8], Request, &mut State, &mut Vec<u8>) -> Progress;

impl std::ops::Deref for Encoding {
    type Target = dyn Codec;

    fn deref(&self) -> &Self::Target {
        &*self.0.codec
    }
}

impl PartialEq for Encoding {
    fn eq(&self, other: &Encoding) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// Converts text to the system encoding, as for a file name or a program's argument.
pub fn to_system(text: &[u8]) -> Cow<'_, [u8]> {
    system().encode_all(text)
}

/// Converts bytes from the operating system to text.
pub fn from_system(bytes: &[u8]) -> Cow<'_, [u8]> {
    system().decode_all(bytes)
}
