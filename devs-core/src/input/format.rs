//! Writes messages as the text that `parse` reads.
//!
//! Ports serialize as a map from port names to lists of messages. [`Splitter`] takes that apart, and [`Scalar`] gives
//! the short form of a message that has one. All other messages are JSON.

use std::{
    borrow::ToOwned,
    format,
    string::{String, ToString},
};

use serde::ser::{Error as _, Impossible, Serialize, SerializeMap, SerializeSeq, Serializer};

use super::Error;
use crate::typed::wording::json_cause;

type Written<V> = Result<V, serde_json::Error>;

pub(super) fn messages(ports: &impl Serialize, each: &mut dyn FnMut(&str, &str)) -> Result<(), Error> {
    let mut splitter = Splitter { port: String::new(), each };
    ports.serialize(&mut splitter).map_err(|error| {
        Error::new(format!("a message on port `{}` cannot be written as text: {}", splitter.port, json_cause(&error)))
    })
}

/// Implements the methods for the shapes that a serializer does not take.
macro_rules! refuse {
    ($($method:ident($($argument:ty),*) -> $result:ident;)*) => {$(
        fn $method(self, $(_: $argument),*) -> Written<Self::$result> {
            Err(other_shape())
        }
    )*};
}

/// The shapes that neither serializer takes.
macro_rules! refuse_compounds {
    () => {
        type Error = serde_json::Error;
        type SerializeTuple = Impossible<Self::Ok, Self::Error>;
        type SerializeTupleStruct = Impossible<Self::Ok, Self::Error>;
        type SerializeTupleVariant = Impossible<Self::Ok, Self::Error>;
        type SerializeStruct = Impossible<Self::Ok, Self::Error>;
        type SerializeStructVariant = Impossible<Self::Ok, Self::Error>;

        refuse! {
            serialize_bytes(&[u8]) -> Ok;
            serialize_tuple(usize) -> SerializeTuple;
            serialize_tuple_struct(&'static str, usize) -> SerializeTupleStruct;
            serialize_tuple_variant(&'static str, u32, &'static str, usize) -> SerializeTupleVariant;
            serialize_struct(&'static str, usize) -> SerializeStruct;
            serialize_struct_variant(&'static str, u32, &'static str, usize) -> SerializeStructVariant;
        }

        fn serialize_newtype_variant<V: Serialize + ?Sized>(
            self,
            _: &str,
            _: u32,
            _: &str,
            _: &V,
        ) -> Written<Self::Ok> {
            Err(other_shape())
        }

        fn serialize_newtype_struct<V: Serialize + ?Sized>(self, _: &str, inner: &V) -> Written<Self::Ok> {
            inner.serialize(self)
        }
    };
}

fn other_shape() -> serde_json::Error {
    serde_json::Error::custom("not a map of lists")
}

struct Splitter<'a> {
    port: String,
    each: &'a mut dyn FnMut(&str, &str),
}

impl Serializer for &mut Splitter<'_> {
    type Ok = ();
    type SerializeMap = Self;
    type SerializeSeq = Self;

    refuse_compounds!();
    refuse! {
        serialize_bool(bool) -> Ok; serialize_char(char) -> Ok; serialize_f32(f32) -> Ok; serialize_f64(f64) -> Ok;
        serialize_i8(i8) -> Ok; serialize_i16(i16) -> Ok; serialize_i32(i32) -> Ok; serialize_i64(i64) -> Ok;
        serialize_u8(u8) -> Ok; serialize_u16(u16) -> Ok; serialize_u32(u32) -> Ok; serialize_u64(u64) -> Ok;
        serialize_none() -> Ok; serialize_unit() -> Ok; serialize_unit_struct(&'static str) -> Ok;
        serialize_unit_variant(&'static str, u32, &'static str) -> Ok;
    }

    fn serialize_some<V: Serialize + ?Sized>(self, _: &V) -> Written<()> {
        Err(other_shape())
    }

    fn serialize_map(self, _: Option<usize>) -> Written<Self> {
        Ok(self)
    }

    fn serialize_str(self, port: &str) -> Written<()> {
        port.clone_into(&mut self.port);
        Ok(())
    }

    fn serialize_seq(self, _: Option<usize>) -> Written<Self> {
        Ok(self)
    }
}

impl SerializeMap for &mut Splitter<'_> {
    type Ok = ();
    type Error = serde_json::Error;

    fn serialize_key<V: Serialize + ?Sized>(&mut self, port: &V) -> Written<()> {
        port.serialize(&mut **self)
    }

    fn serialize_value<V: Serialize + ?Sized>(&mut self, bag: &V) -> Written<()> {
        bag.serialize(&mut **self)
    }

    fn end(self) -> Written<()> {
        Ok(())
    }
}

impl SerializeSeq for &mut Splitter<'_> {
    type Ok = ();
    type Error = serde_json::Error;

    fn serialize_element<V: Serialize + ?Sized>(&mut self, message: &V) -> Written<()> {
        let text = message.serialize(Scalar).or_else(|_| serde_json::to_string(message))?;
        (self.each)(&self.port, &text);
        Ok(())
    }

    fn end(self) -> Written<()> {
        Ok(())
    }
}

struct Scalar;

macro_rules! display {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Written<String> {
            Ok(value.to_string())
        }
    )*};
}

/// Unlike JSON this has infinities, and unlike `Display` it does not spell out `1e300`.
fn float(value: impl std::fmt::Debug) -> String {
    let mut text = format!("{value:?}");
    text.truncate(text.strip_suffix(".0").map_or(text.len(), str::len));
    text
}

impl Serializer for Scalar {
    type Ok = String;
    type SerializeMap = Impossible<String, serde_json::Error>;
    type SerializeSeq = Impossible<String, serde_json::Error>;

    refuse_compounds!();
    refuse! {
        serialize_map(Option<usize>) -> SerializeMap;
        serialize_seq(Option<usize>) -> SerializeSeq;
    }
    display! {
        serialize_bool(bool)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
    }

    fn serialize_f32(self, value: f32) -> Written<String> {
        Ok(float(value))
    }

    fn serialize_f64(self, value: f64) -> Written<String> {
        Ok(float(value))
    }

    fn serialize_char(self, value: char) -> Written<String> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    /// Text that starts with a letter is neither JSON nor a formula, so it can go bare.
    fn serialize_str(self, text: &str) -> Written<String> {
        let is_bare = text.starts_with(char::is_alphabetic)
            && super::decode::trim(text) == text
            && !text.contains(char::is_control)
            && !matches!(text, "true" | "false" | "null");
        if is_bare { Ok(text.into()) } else { serde_json::to_string(text) }
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Written<String> {
        self.serialize_str(variant)
    }

    fn serialize_unit(self) -> Written<String> {
        Ok(String::new())
    }

    /// A bare `NA` would be read as `None`.
    fn serialize_some<V: Serialize + ?Sized>(self, inner: &V) -> Written<String> {
        inner.serialize(self).map(|text| if text == "NA" { "\"NA\"".into() } else { text })
    }

    fn serialize_none(self) -> Written<String> {
        self.serialize_unit()
    }

    fn serialize_unit_struct(self, _: &str) -> Written<String> {
        self.serialize_unit()
    }
}
