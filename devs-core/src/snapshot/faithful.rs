//! Keeps the encoder from writing what would read back as something else, or not at all.
//!
//! Serde's CBOR writes `Some(x)` as `x`, and `None`, `()` and unit structs all as null. So a member without fields in a
//! `Vec<Option<_>>` would come back as `None`. This adapter tags such a null, which the decoder reads as `Some`. It
//! refuses `Some(None)`, which the decoder cannot give back, and nesting deeper than the decoder follows.

use std::format;

use ciborium::tag::Required;
use serde::ser::{self, Error as _, Serialize, Serializer};

/// How many arrays, maps and enum variants may lie one inside the other.
pub(super) const DEPTH_LIMIT: usize = 512;

/// RFC 8949's "self-described CBOR", the one tag that does not change the meaning of what it encloses.
const NEUTRAL_TAG: u64 = 55799;

/// A value, a serializer or a part-written collection, with its place in the whole.
pub(super) struct Faithful<T> {
    inner: T,
    depth: usize,
    in_some: bool,
}

impl<T> Faithful<T> {
    pub(super) fn new(inner: T) -> Self {
        Self { inner, depth: 0, in_some: false }
    }

    fn member<U>(&self, inner: U) -> Faithful<U> {
        Faithful { inner, depth: self.depth, in_some: false }
    }
}

impl<T: Serialize + ?Sized> Serialize for Faithful<&T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.inner.serialize(Faithful { inner: serializer, depth: self.depth, in_some: self.in_some })
    }
}

impl<S: Serializer> Faithful<S> {
    fn deeper(&self, levels: usize) -> Result<usize, S::Error> {
        let depth = Some(self.depth + levels).filter(|&depth| depth <= DEPTH_LIMIT);
        depth.ok_or_else(|| S::Error::custom(format!("it is nested more than {DEPTH_LIMIT} levels deep")))
    }
}

macro_rules! scalars {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Result<S::Ok, S::Error> {
            self.inner.$method(value)
        }
    )*};
}

macro_rules! openers {
    ($($method:ident($($argument:ident: $type:ty),*) -> $collection:ident, $levels:literal;)*) => {$(
        type $collection = Faithful<S::$collection>;

        fn $method(self, $($argument: $type),*) -> Result<Self::$collection, S::Error> {
            let depth = self.deeper($levels)?;
            Ok(Faithful { inner: self.inner.$method($($argument),*)?, depth, in_some: false })
        }
    )*};
}

impl<S: Serializer> Serializer for Faithful<S> {
    type Ok = S::Ok;
    type Error = S::Error;

    scalars! {
        serialize_bool(bool) serialize_char(char) serialize_str(&str) serialize_bytes(&[u8])
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
        serialize_f32(f32) serialize_f64(f64)
    }

    openers! {
        serialize_seq(length: Option<usize>) -> SerializeSeq, 1;
        serialize_tuple(length: usize) -> SerializeTuple, 1;
        serialize_tuple_struct(name: &'static str, length: usize) -> SerializeTupleStruct, 1;
        serialize_map(length: Option<usize>) -> SerializeMap, 1;
        serialize_struct(name: &'static str, length: usize) -> SerializeStruct, 1;
        serialize_tuple_variant(name: &'static str, index: u32, variant: &'static str, length: usize)
            -> SerializeTupleVariant, 2;
        serialize_struct_variant(name: &'static str, index: u32, variant: &'static str, length: usize)
            -> SerializeStructVariant, 2;
    }

    fn serialize_none(self) -> Result<S::Ok, S::Error> {
        if self.in_some {
            return Err(S::Error::custom("it holds `Some(None)`, which would read back as `None`; use an enum"));
        }
        self.inner.serialize_none()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<S::Ok, S::Error> {
        value.serialize(Self { in_some: true, ..self })
    }

    fn serialize_unit(self) -> Result<S::Ok, S::Error> {
        if self.in_some { Required::<(), NEUTRAL_TAG>(()).serialize(self.inner) } else { self.inner.serialize_unit() }
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<S::Ok, S::Error> {
        self.serialize_unit()
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, value: &T) -> Result<S::Ok, S::Error> {
        value.serialize(self)
    }

    fn serialize_unit_variant(self, name: &'static str, index: u32, variant: &'static str) -> Result<S::Ok, S::Error> {
        self.deeper(1)?;
        self.inner.serialize_unit_variant(name, index, variant)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        index: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<S::Ok, S::Error> {
        let value = Faithful { inner: value, depth: self.deeper(1)?, in_some: false };
        self.inner.serialize_newtype_variant(name, index, variant, &value)
    }

    fn is_human_readable(&self) -> bool {
        self.inner.is_human_readable()
    }
}

macro_rules! collections {
    ($($collection:ident { $($method:ident($($key:ident)?))* })*) => {$(
        impl<S: ser::$collection> ser::$collection for Faithful<S> {
            type Ok = S::Ok;
            type Error = S::Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &T) -> Result<(), S::Error> {
                let value = self.member(value);
                self.inner.$method($($key,)? &value)
            })*

            fn end(self) -> Result<S::Ok, S::Error> {
                self.inner.end()
            }
        }
    )*};
}

collections! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeStruct { serialize_field(key) }
    SerializeStructVariant { serialize_field(key) }
}
