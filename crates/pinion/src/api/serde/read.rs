//! From a value to Rust data, as the data's type directs.

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, IntoDeserializer, Visitor};

use crate::api::convert::{poll, wrong_length};
use crate::{Error, Result, Value};

/// Any word is a list of itself, so a recursive type could descend for ever.
const MAX_DEPTH: u32 = 128;

pub(super) struct Reader {
    value: Value,
    depth: u32,
}

impl Reader {
    pub fn new(value: Value) -> Self {
        Self { value, depth: 0 }
    }

    /// Makes the readers of this value's parts.
    fn parts(&self) -> Result<impl Fn(Value) -> Self + use<>> {
        poll()?;
        let depth = self.depth + 1;
        if depth > MAX_DEPTH {
            return Err(de::Error::custom(format_args!("value is nested more than {MAX_DEPTH} deep")));
        }
        Ok(move |value| Self { value, depth })
    }
}

impl IntoDeserializer<'_, Error> for Reader {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! scalars {
    ($($method:ident: $visit:ident),*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.value.to()?)
        }
    )*};
}

type Name = &'static str;

impl<'de> Deserializer<'de> for Reader {
    type Error = Error;

    scalars! {
        deserialize_i8: visit_i8, deserialize_i16: visit_i16, deserialize_i32: visit_i32, deserialize_i64: visit_i64,
        deserialize_u8: visit_u8, deserialize_u16: visit_u16, deserialize_u32: visit_u32, deserialize_u64: visit_u64,
        deserialize_i128: visit_i128, deserialize_u128: visit_u128, deserialize_f32: visit_f32,
        deserialize_f64: visit_f64, deserialize_bool: visit_bool, deserialize_char: visit_char,
        deserialize_any: visit_string
    }

    serde::forward_to_deserialize_any!(str string identifier);

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_byte_buf(visitor)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_byte_buf(self.value.to_bytes())
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value.0.is_empty() { visitor.visit_none() } else { visitor.visit_some(self.parts()?(self.value)) }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: Name, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: Name, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self.parts()?(self.value))
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        SeqDeserializer::new(self.value.elements()?.map(self.parts()?)).deserialize_any(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        if self.value.elements()?.len() != length {
            return Err(wrong_length(&self.value, length));
        }
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(self, _: Name, length: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let part = self.parts()?;
        let entries = self.value.entries()?.map(|(key, value)| (part(key), part(value)));
        MapDeserializer::new(entries).deserialize_any(visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: Name, _: &[Name], visitor: V) -> Result<V::Value> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: Name, variants: &[Name], visitor: V) -> Result<V::Value> {
        let part = self.parts()?;
        // A name may have spaces in it, so it is tried whole before the value is read as a list.
        let is_name = self.value.0.existing_bytes().is_some() && variants.iter().any(|name| self.value == *name);
        let (name, content) = match is_name || self.value.elements()?.len() != 2 {
            true => (self.value, None),
            false => self.value.to().map(|(name, content)| (name, Some(part(content))))?,
        };
        visitor.visit_enum(Variant { name: part(name), content: Content(content) })
    }
}

struct Variant {
    name: Reader,
    content: Content,
}

struct Content(Option<Reader>);

impl Content {
    fn required(self) -> Result<Reader> {
        self.0.ok_or_else(|| de::Error::custom("expected a value after the name of the variant"))
    }
}

impl<'de> de::EnumAccess<'de> for Variant {
    type Error = Error;
    type Variant = Content;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Content)> {
        Ok((seed.deserialize(self.name)?, self.content))
    }
}

impl<'de> de::VariantAccess<'de> for Content {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        self.0.map_or(Ok(()), |_| Err(de::Error::custom("expected nothing after the name of the variant")))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.required()?)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.required()?.deserialize_tuple(length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[Name], visitor: V) -> Result<V::Value> {
        self.required()?.deserialize_map(visitor)
    }
}
