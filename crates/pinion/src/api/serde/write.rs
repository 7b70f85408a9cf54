//! From Rust data to a value.

use serde::{Serialize, ser};

use super::to_value;
use crate::{Error, Result, Value};

pub(super) struct Writer;

/// A list, or the keys and values of a dict in turn.
#[derive(Default)]
pub(super) struct Compound {
    variant: Option<&'static str>,
    items: Vec<Value>,
}

impl Compound {
    fn of_variant(variant: &'static str) -> Result<Self> {
        Ok(Self { variant: Some(variant), items: Vec::new() })
    }

    fn push<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<()> {
        to_value(item).map(|item| self.items.push(item))
    }

    fn finish(self) -> Result<Value> {
        Ok(match self.variant {
            Some(variant) => (variant, self.items).into(),
            None => self.items.into(),
        })
    }
}

macro_rules! scalars {
    ($($method:ident: $scalar:ty),*) => {$(
        fn $method(self, scalar: $scalar) -> Result<Value> {
            Ok(scalar.into())
        }
    )*};
}

type Name = &'static str;

impl ser::Serializer for Writer {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = Compound;
    type SerializeTuple = Compound;
    type SerializeTupleStruct = Compound;
    type SerializeTupleVariant = Compound;
    type SerializeMap = Compound;
    type SerializeStruct = Compound;
    type SerializeStructVariant = Compound;

    scalars! {
        serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64, serialize_i128: i128,
        serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64, serialize_u128: u128,
        serialize_f32: f32, serialize_f64: f64, serialize_bool: bool, serialize_char: char, serialize_str: &str
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Value> {
        Ok(Value::from_bytes(bytes))
    }

    fn serialize_none(self) -> Result<Value> {
        self.serialize_unit()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, data: &T) -> Result<Value> {
        to_value(data)
    }

    fn serialize_unit(self) -> Result<Value> {
        Ok(Value::default())
    }

    fn serialize_unit_struct(self, _: Name) -> Result<Value> {
        self.serialize_unit()
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Result<Value> {
        Ok(variant.into())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, data: &T) -> Result<Value> {
        to_value(data)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        data: &T,
    ) -> Result<Value> {
        Ok((variant, to_value(data)?).into())
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Compound> {
        Ok(Compound::default())
    }

    fn serialize_tuple(self, _: usize) -> Result<Compound> {
        Ok(Compound::default())
    }

    fn serialize_tuple_struct(self, _: Name, _: usize) -> Result<Compound> {
        Ok(Compound::default())
    }

    fn serialize_tuple_variant(self, _: Name, _: u32, variant: Name, _: usize) -> Result<Compound> {
        Compound::of_variant(variant)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Compound> {
        Ok(Compound::default())
    }

    fn serialize_struct(self, _: Name, _: usize) -> Result<Compound> {
        Ok(Compound::default())
    }

    fn serialize_struct_variant(self, _: Name, _: u32, variant: Name, _: usize) -> Result<Compound> {
        Compound::of_variant(variant)
    }
}

macro_rules! compounds {
    ($($Trait:ident { $($method:ident($($key:ident)?))* })*) => {$(
        impl ser::$Trait for Compound {
            type Ok = Value;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($key: Name,)? item: &T) -> Result<()> {
                $(self.push($key)?;)?
                self.push(item)
            })*

            fn end(self) -> Result<Value> {
                self.finish()
            }
        }
    )*};
}

compounds! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeStruct { serialize_field(key) }
    SerializeStructVariant { serialize_field(key) }
}
