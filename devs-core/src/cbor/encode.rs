//! Writes values, each number in its shortest form, and refuses what the decoder could not give back.

use std::{mem, vec::Vec};

use serde::ser::{self, Error as _, Serialize, Serializer};

use super::Error;
use super::head::*;

type Written<T = ()> = Result<T, Error>;

pub(crate) struct Encoder {
    pub(crate) bytes: Vec<u8>,
    /// Sums up the types and names that were written, most of which the bytes leave out. It is a sum, so the order of
    /// a hash map does not change it.
    pub(crate) types: u64,
    /// Whether `Some(None)` is refused. Bytes that are only looked at need not be exact.
    pub(super) is_exact: bool,
    depth: usize,
    depth_limit: usize,
    /// The length of `bytes` when a `Some` last began. While that is still their length, the next item is its content.
    some_at: Option<usize>,
}

/// An array or a map that is being written.
pub(crate) struct Collection<'a> {
    encoder: &'a mut Encoder,
    outer_depth: usize,
    announced: Option<usize>,
    count: usize,
}

impl Encoder {
    /// An encoder that adds to `bytes`.
    pub(crate) fn new(bytes: Vec<u8>, depth_limit: usize) -> Self {
        Self { bytes, types: 0, is_exact: true, depth: 0, depth_limit, some_at: None }
    }

    fn head(&mut self, major: u8, number: u64) {
        let (size, length) = match number {
            0..24 => (number as u8, 0),
            24..=0xff => (24, 1),
            0x100..=0xffff => (25, 2),
            0x1_0000..=0xffff_ffff => (26, 4),
            _ => (27, 8),
        };
        self.bytes.push(major | size);
        self.bytes.extend_from_slice(&number.to_be_bytes()[8 - length..]);
    }

    fn string(&mut self, major: u8, content: &[u8]) {
        self.head(major, content.len() as u64);
        self.bytes.extend_from_slice(content);
    }

    fn unsigned(&mut self, value: u128) {
        self.integer(POSITIVE, BIG_POSITIVE_TAG, value);
    }

    fn signed(&mut self, value: i128) {
        if value < 0 { self.integer(NEGATIVE, BIG_NEGATIVE_TAG, !value as u128) } else { self.unsigned(value as u128) }
    }

    fn integer(&mut self, major: u8, big_tag: u64, magnitude: u128) {
        if let Ok(small) = u64::try_from(magnitude) {
            return self.head(major, small);
        }
        self.head(TAG, big_tag);
        self.string(BYTES, &magnitude.to_be_bytes()[magnitude.leading_zeros() as usize / 8..]);
    }

    fn float(&mut self, value: f64) {
        let mut write = |first, rest: &[u8]| {
            self.bytes.push(first);
            self.bytes.extend_from_slice(rest);
        };
        match (to_half(value), value as f32) {
            (Some(half), _) => write(HALF, &half.to_be_bytes()),
            (_, single) if f64::from(single).to_bits() == value.to_bits() => write(SINGLE, &single.to_be_bytes()),
            _ => write(DOUBLE, &value.to_be_bytes()),
        }
    }

    fn note(&mut self, name: &str) {
        let hash = name.bytes().fold(1, |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        self.types = self.types.wrapping_add(hash ^ hash >> 32);
    }

    fn is_in_some(&self) -> bool {
        self.some_at == Some(self.bytes.len())
    }

    /// Returns the depth to go back to.
    fn descend(&mut self) -> Written<usize> {
        if self.depth >= self.depth_limit {
            return Err(Error::TooDeep(self.depth_limit));
        }
        let deeper = self.depth + 1;
        Ok(mem::replace(&mut self.depth, deeper))
    }

    /// Writes all of a variant but its content, and returns the depth to go back to.
    fn variant(&mut self, name: &str, variant: &str) -> Written<usize> {
        self.note(name);
        self.head(MAP, 1);
        self.serialize_str(variant)?;
        self.descend()
    }

    fn open(&mut self, name: &str, major: u8, announced: Option<usize>) -> Written<Collection<'_>> {
        self.note(name);
        match announced {
            Some(length) => self.head(major, length as u64),
            None => self.bytes.push(major | OPEN_ENDED),
        }
        Ok(Collection { outer_depth: self.descend()?, encoder: self, announced, count: 0 })
    }
}

macro_rules! numbers {
    ($($write:ident: $($method:ident($type:ty))*;)*) => {$($(
        fn $method(self, value: $type) -> Written {
            self.note(stringify!($type));
            self.$write(value.into());
            Ok(())
        }
    )*)*};
}

impl<'a> Serializer for &'a mut Encoder {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Collection<'a>;
    type SerializeTuple = Collection<'a>;
    type SerializeTupleStruct = Collection<'a>;
    type SerializeTupleVariant = Collection<'a>;
    type SerializeMap = Collection<'a>;
    type SerializeStruct = Collection<'a>;
    type SerializeStructVariant = Collection<'a>;

    numbers! {
        signed: serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128);
        unsigned: serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128);
        float: serialize_f32(f32) serialize_f64(f64);
    }

    fn serialize_bool(self, value: bool) -> Written {
        self.bytes.push(if value { TRUE } else { FALSE });
        Ok(())
    }

    fn serialize_char(self, value: char) -> Written {
        self.note("char");
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, value: &str) -> Written {
        self.string(TEXT, value.as_bytes());
        Ok(())
    }

    fn serialize_bytes(self, value: &[u8]) -> Written {
        self.note("bytes");
        self.string(BYTES, value);
        Ok(())
    }

    fn serialize_none(self) -> Written {
        if self.is_exact && self.is_in_some() {
            return Err(Error::custom("it holds `Some(None)`, which would read back as `None`; use an enum"));
        }
        self.note("None");
        self.bytes.push(NULL);
        Ok(())
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Written {
        self.note("Some");
        self.some_at = Some(self.bytes.len());
        value.serialize(self)
    }

    fn serialize_unit(self) -> Written {
        if self.is_in_some() {
            self.head(TAG, NEUTRAL_TAG);
        }
        self.bytes.push(NULL);
        Ok(())
    }

    fn serialize_unit_struct(self, name: &'static str) -> Written {
        self.note(name);
        self.serialize_unit()
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &'static str, value: &T) -> Written {
        self.note(name);
        value.serialize(self)
    }

    fn serialize_unit_variant(self, name: &'static str, _: u32, variant: &'static str) -> Written {
        self.note(name);
        self.depth = self.descend()?;
        self.serialize_str(variant)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(self, name: &str, _: u32, variant: &str, value: &T) -> Written {
        let outer_depth = self.variant(name, variant)?;
        value.serialize(&mut *self).map(|()| self.depth = outer_depth)
    }

    fn serialize_seq(self, length: Option<usize>) -> Written<Collection<'a>> {
        self.open("seq", ARRAY, length)
    }

    fn serialize_tuple(self, length: usize) -> Written<Collection<'a>> {
        self.open("tuple", ARRAY, Some(length))
    }

    fn serialize_tuple_struct(self, name: &'static str, length: usize) -> Written<Collection<'a>> {
        self.open(name, ARRAY, Some(length))
    }

    fn serialize_tuple_variant(self, name: &str, _: u32, variant: &str, length: usize) -> Written<Collection<'a>> {
        let outer_depth = self.variant(name, variant)?;
        Ok(Collection { outer_depth, ..self.open(variant, ARRAY, Some(length))? })
    }

    fn serialize_map(self, length: Option<usize>) -> Written<Collection<'a>> {
        self.open("map", MAP, length)
    }

    fn serialize_struct(self, name: &'static str, length: usize) -> Written<Collection<'a>> {
        self.open(name, MAP, Some(length))
    }

    fn serialize_struct_variant(self, name: &str, _: u32, variant: &str, length: usize) -> Written<Collection<'a>> {
        let outer_depth = self.variant(name, variant)?;
        Ok(Collection { outer_depth, ..self.open(variant, MAP, Some(length))? })
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

impl Collection<'_> {
    fn close(self) -> Written {
        match self.announced {
            Some(length) if length != self.count => {
                return Err(Error::custom(format_args!(
                    "a collection announces {length} items and has {}",
                    self.count
                )));
            }
            Some(_) => {}
            None => self.encoder.bytes.push(BREAK),
        }
        self.encoder.depth = self.outer_depth;
        Ok(())
    }
}

/// Each method comes with the number of items that it adds: the value of a map's key adds none.
macro_rules! collections {
    ($($collection:ident { $($method:ident($($key:ident)?) $items:literal)* })*) => {$(
        impl ser::$collection for Collection<'_> {
            type Ok = ();
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &T) -> Written {
                self.count += $items;
                $(self.encoder.string(TEXT, $key.as_bytes());)?
                value.serialize(&mut *self.encoder)
            })*

            fn end(self) -> Written {
                self.close()
            }
        }
    )*};
}

collections! {
    SerializeSeq { serialize_element() 1 }
    SerializeTuple { serialize_element() 1 }
    SerializeTupleStruct { serialize_field() 1 }
    SerializeTupleVariant { serialize_field() 1 }
    SerializeMap { serialize_key() 1 serialize_value() 0 }
    SerializeStruct { serialize_field(key) 1 }
    SerializeStructVariant { serialize_field(key) 1 }
}
