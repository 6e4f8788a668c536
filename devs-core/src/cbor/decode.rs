//! Reads items as the types that ask for them.
//!
//! All that is generic here is compiled again for each type of a user's model, so it is kept thin. A field's reader is
//! never inlined, so that all fields of one type share it.

use std::string::String;

use serde::de::value::{SeqDeserializer, UnitDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, Error as _, IgnoredAny, Visitor};

use super::Error;
use super::head::{BREAK, NEUTRAL_TAG, NULL, TAG, UNDEFINED};
use super::item::{Item, head};

type Read<T> = Result<T, Error>;

/// `Some` takes no bytes, so a type that holds an `Option` of itself and nothing else would be read for ever.
const MOST_NESTED_OPTIONS: usize = 128;

pub(crate) struct Decoder<'de> {
    /// What has not been read.
    pub(crate) rest: &'de [u8],
    /// Whether a type has had to tell from the bytes what it was, as an untagged enum does.
    pub(crate) has_guessed: bool,
    /// Whether a type has had no use for something.
    pub(crate) has_skipped: bool,
    depth: usize,
    depth_limit: usize,
    /// How many `Some` have begun since the last item.
    options: usize,
}

impl<'de> Decoder<'de> {
    pub(crate) fn new(bytes: &'de [u8], depth_limit: usize) -> Self {
        Self { rest: bytes, has_guessed: false, has_skipped: false, depth: 0, depth_limit, options: 0 }
    }

    /// Hands over the bytes of each member of the list that the next struct has in `field`.
    pub(crate) fn for_each_in(&mut self, field: &str, each: &mut dyn FnMut(&[u8]) -> Result<(), String>) -> Read<()> {
        let Item::Map(_) = self.item()? else { return Err(Error::Malformed) };
        while !matches!(self.item()?, Item::Text(key) if key == field) {
            self.any(IgnoredAny)?;
        }
        let mut members = match self.item()? {
            Item::Array(length) => self.open(length)?,
            other => return Err(other.is_not(&"a list")),
        };
        while members.has_next() {
            let start = members.decoder.rest;
            members.decoder.any(IgnoredAny)?;
            each(&start[..start.len() - members.decoder.rest.len()]).map_err(Error::Unfit)?;
        }
        members.close()
    }

    fn item(&mut self) -> Read<Item<'de>> {
        self.options = 0;
        Item::take(&mut self.rest)
    }

    /// Takes a `None`, or else nothing.
    fn is_none(&mut self) -> Read<bool> {
        self.options += 1;
        match self.rest.first() {
            Some(&(NULL | UNDEFINED)) => self.item().map(|_| true),
            _ if self.options > MOST_NESTED_OPTIONS => Err(Error::TooDeep(MOST_NESTED_OPTIONS)),
            _ => Ok(false),
        }
    }

    /// Takes a `Some(())`, or else nothing.
    fn is_some_unit(&mut self) -> bool {
        let mut rest = self.rest;
        let is_marked = matches!(head(&mut rest), Ok((first, Some(NEUTRAL_TAG))) if first & 0xe0 == TAG);
        is_marked && rest.first() == Some(&NULL) && self.item().is_ok()
    }

    fn open(&mut self, left: Option<u64>) -> Read<Members<'_, 'de>> {
        if self.depth >= self.depth_limit {
            return Err(Error::TooDeep(self.depth_limit));
        }
        self.depth += 1;
        Ok(Members { decoder: self, left })
    }

    /// Leaves the variant's name to be read. It is the one member of the result if content follows it.
    fn open_variant(&mut self, expected: &dyn de::Expected) -> Read<Members<'_, 'de>> {
        let start = self.rest;
        match self.item()? {
            Item::Map(length @ (Some(1) | None)) => self.open(length),
            Item::Text(_) => {
                self.rest = start;
                self.open(Some(0))
            }
            other => Err(other.is_not(expected)),
        }
    }

    fn array<V: Visitor<'de>>(&mut self, length: Option<u64>, visitor: V) -> Read<V::Value> {
        let mut members = self.open(length)?;
        let value = visitor.visit_seq(&mut members)?;
        members.close()?;
        Ok(value)
    }

    fn map<V: Visitor<'de>>(&mut self, length: Option<u64>, visitor: V) -> Read<V::Value> {
        let mut members = self.open(length)?;
        let value = visitor.visit_map(&mut members)?;
        members.close()?;
        Ok(value)
    }

    fn any<V: Visitor<'de>>(&mut self, visitor: V) -> Read<V::Value> {
        match self.item()? {
            Item::Array(length) => self.array(length, visitor),
            Item::Map(length) => self.map(length, visitor),
            Item::Float(number) => visitor.visit_f64(number),
            Item::Bool(truth) => visitor.visit_bool(truth),
            // Serde takes a unit for a `None`, but not a `None` for a unit.
            Item::Null => visitor.visit_unit(),
            Item::Bytes(bytes) => visitor.visit_bytes(&bytes),
            Item::Text(text) => visitor.visit_str(&text),
            item => integer(item, visitor),
        }
    }
}

fn integer<'de, V: Visitor<'de>>(item: Item<'_>, visitor: V) -> Read<V::Value> {
    match item {
        Item::Unsigned(number) if number <= u64::MAX.into() => visitor.visit_u64(number as u64),
        Item::Unsigned(number) => visitor.visit_u128(number),
        Item::Negative(number) if number >= i64::MIN.into() => visitor.visit_i64(number as i64),
        Item::Negative(number) => visitor.visit_i128(number),
        other => Err(other.is_not(&visitor)),
    }
}

/// Implements methods that read an item and match it.
macro_rules! items {
    (|$decoder:ident, $visitor:ident| $($($method:ident($($type:ty),*))+ => $arms:tt)*) => {
        $($(items!(@one $decoder $visitor $method($($type),*) $arms);)+)*
    };
    (@one $decoder:ident $visitor:ident $method:ident($($type:ty),*) { $($item:pat => $value:expr),* $(,)? }) => {
        fn $method<V: Visitor<'de>>(self, $(_: $type,)* $visitor: V) -> Read<V::Value> {
            let $decoder = self;
            match $decoder.item()? {
                $($item => $value,)*
                other => Err(other.is_not(&$visitor)),
            }
        }
    };
}

impl<'de> Deserializer<'de> for &mut Decoder<'de> {
    type Error = Error;

    items! { |decoder, visitor|
        deserialize_bool() => { Item::Bool(truth) => visitor.visit_bool(truth) }
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() => {
            item @ (Item::Unsigned(_) | Item::Negative(_)) => integer(item, visitor),
        }
        deserialize_u128() => { Item::Unsigned(number) => visitor.visit_u128(number) }
        deserialize_i128() => {
            Item::Unsigned(number @ ..=0x7fff_ffff_ffff_ffff_ffff_ffff_ffff_ffff) => visitor.visit_i128(number as i128),
            Item::Negative(number) => visitor.visit_i128(number),
        }
        deserialize_f32() deserialize_f64() => { Item::Float(number) => visitor.visit_f64(number) }
        deserialize_char() deserialize_str() => { Item::Text(text) => visitor.visit_str(&text) }
        deserialize_string() => { Item::Text(text) => visitor.visit_string(text.into_owned()) }
        deserialize_identifier() => {
            Item::Text(text) => visitor.visit_str(&text),
            Item::Bytes(bytes) => visitor.visit_bytes(&bytes),
            // The key of a flattened map.
            item @ (Item::Unsigned(_) | Item::Negative(_)) => integer(item, visitor),
        }
        deserialize_bytes() => {
            Item::Bytes(bytes) => visitor.visit_bytes(&bytes),
            Item::Array(length) => decoder.array(length, visitor),
        }
        deserialize_byte_buf() => {
            Item::Bytes(bytes) => visitor.visit_byte_buf(bytes.into_owned()),
            Item::Array(length) => decoder.array(length, visitor),
        }
        deserialize_unit() deserialize_unit_struct(&'static str) => { Item::Null => visitor.visit_unit() }
        deserialize_seq() deserialize_tuple(usize) deserialize_tuple_struct(&'static str, usize) => {
            Item::Array(length) => decoder.array(length, visitor),
            Item::Bytes(bytes) => visitor.visit_seq(SeqDeserializer::new(bytes.iter().copied())),
        }
        deserialize_map() deserialize_struct(&'static str, &'static [&'static str]) => {
            Item::Map(length) => decoder.map(length, visitor),
        }
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        self.has_guessed = true;
        if self.is_some_unit() { visitor.visit_some(UnitDeserializer::new()) } else { self.any(visitor) }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        self.has_skipped = true;
        self.any(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        if self.is_none()? { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Read<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Read<V::Value> {
        let mut members = self.open_variant(&visitor)?;
        let value = visitor.visit_enum(&mut members)?;
        members.close()?;
        Ok(value)
    }

    fn is_human_readable(&self) -> bool {
        false
    }
}

/// What is in an array, a map or a variant.
struct Members<'a, 'de> {
    decoder: &'a mut Decoder<'de>,
    /// `None` while a break is still to come.
    left: Option<u64>,
}

impl<'de> Members<'_, 'de> {
    fn has_next(&mut self) -> bool {
        match &mut self.left {
            Some(0) => return false,
            Some(left) => *left -= 1,
            None if self.decoder.rest.first() == Some(&BREAK) => {
                (self.decoder.rest, self.left) = (&self.decoder.rest[1..], Some(0));
                return false;
            }
            None => {}
        }
        true
    }

    /// No more than the bytes can hold, so that a false length takes no memory.
    fn length(&self) -> Option<usize> {
        self.left.map(|left| left.min(self.decoder.rest.len() as u64) as usize)
    }

    /// Where to read a variant's content.
    fn content(&mut self) -> Read<&mut Decoder<'de>> {
        if self.has_next() { Ok(self.decoder) } else { Err(Error::custom("a variant lacks its content")) }
    }

    fn close(mut self) -> Read<()> {
        self.decoder.depth -= 1;
        if self.has_next() { Err(Error::custom("a collection has more items than its type takes")) } else { Ok(()) }
    }
}

impl<'de> de::SeqAccess<'de> for Members<'_, 'de> {
    type Error = Error;

    #[inline(never)]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        if self.has_next() { seed.deserialize(&mut *self.decoder).map(Some) } else { Ok(None) }
    }

    fn size_hint(&self) -> Option<usize> {
        self.length()
    }
}

impl<'de> de::MapAccess<'de> for Members<'_, 'de> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<Option<S::Value>> {
        // Some snapshots have seven fields of a `Container` or a `Store` in a map of their own. Read them as the block's.
        if let Some(left @ 1..) = self.left
            && let Some(fields) = self.decoder.rest.strip_prefix(b"\x65stock\xa7")
            && fields.starts_with(b"\x65takes\xa8\x67waiting")
        {
            (self.decoder.rest, self.left) = (fields, Some(left.saturating_add(6)));
        }
        de::SeqAccess::next_element_seed(self, seed)
    }

    #[inline(never)]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Read<S::Value> {
        seed.deserialize(&mut *self.decoder)
    }

    fn size_hint(&self) -> Option<usize> {
        self.length()
    }
}

impl<'de> de::EnumAccess<'de> for &mut Members<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Read<(S::Value, Self)> {
        Ok((seed.deserialize(&mut *self.decoder)?, self))
    }
}

impl<'de> de::VariantAccess<'de> for &mut Members<'_, 'de> {
    type Error = Error;

    fn unit_variant(self) -> Read<()> {
        if self.has_next() { de::Deserialize::deserialize(&mut *self.decoder) } else { Ok(()) }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Read<S::Value> {
        seed.deserialize(self.content()?)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Read<V::Value> {
        self.content()?.deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], visitor: V) -> Read<V::Value> {
        self.content()?.deserialize_map(visitor)
    }
}
