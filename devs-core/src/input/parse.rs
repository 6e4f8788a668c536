//! Reads the text of one value as the type of its port.

use std::{borrow::Cow, cell::Cell, format, iter, string::String, vec::Vec};

use serde::de::{
    DeserializeOwned, Deserializer, Error as _, IntoDeserializer, Visitor,
    value::{MapDeserializer, SeqDeserializer},
};
use serde_json::de::StrRead;

use super::{Error, decode::trim, number::Notation};
use crate::description::Port;
use crate::typed::wording::{json_cause, nearest, quoted};

/// How deep JSON may nest.
const MAX_DEPTH: usize = 128;

/// The text of a value, and what its place in the file says of it.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub text: &'a str,
    pub notation: Notation,
    /// Whether it stood in a table's quotes, which make `NA` a word.
    pub is_quoted: bool,
}

/// How a port reads a value that looks like a number.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Number,
    /// Its type takes numbers and text alike.
    Either,
    Other,
}

/// Ports that hold the one message.
pub(super) fn message<P: DeserializeOwned>(port: &Port, text: Text<'_>) -> Result<P, Error> {
    deserialize(port, Value { cell: text, reading: None }).map_err(|error| misfit(port, text.text, &error))
}

pub(super) fn reading<P: DeserializeOwned>(port: &Port) -> Reading {
    let (cell, reading) =
        (Text { text: "1", notation: Notation::Unknown, is_quoted: false }, Cell::new(Reading::Other));
    _ = deserialize::<P>(port, Value { cell, reading: Some(&reading) });
    reading.get()
}

fn deserialize<P: DeserializeOwned>(port: &Port, value: Value<'_>) -> Parsed<P> {
    P::deserialize(MapDeserializer::new(iter::once((port.name, SeqDeserializer::new(iter::once(value))))))
}

fn misfit(&Port { name, message, .. }: &Port, text: &str, error: &serde_json::Error) -> Error {
    Error::new(if text.is_empty() {
        format!("port `{name}` takes `{message}`, but the value is missing")
    } else {
        format!("port `{name}` takes `{message}`, not {}: {}", quoted(text), json_cause(error))
    })
}

/// The number of the port with this name.
pub(super) fn find_port(ports: &[Port], name: &str) -> Option<usize> {
    find_named(ports.iter().map(|port| port.name), name)
}

pub(super) fn require_port(ports: &[Port], name: &str) -> Result<usize, Error> {
    find_port(ports, name).ok_or_else(|| unknown_port(ports, name))
}

/// The place of that name, or else of the only one that differs from it in letter case.
fn find_named<'a>(names: impl Iterator<Item = &'a str> + Clone, name: &str) -> Option<usize> {
    names.clone().position(|other| other == name).or_else(|| {
        let name = name.to_lowercase();
        let mut alike = names.enumerate().filter(|(_, other)| other.to_lowercase() == name);
        alike.next().filter(|_| alike.next().is_none()).map(|(place, _)| place)
    })
}

fn unknown_port(ports: &[Port], name: &str) -> Error {
    let fault = if name.is_empty() { "the port is missing".into() } else { format!("no port {}", quoted(name)) };
    Error::new(match nearest(name, ports.iter().map(|port| port.name)) {
        Some(nearest) => format!("{fault}; did you mean `{nearest}`?"),
        None if ports.is_empty() => format!("{fault}; the model has no input ports"),
        None => {
            let names: Vec<String> = ports.iter().map(|port| format!("`{}`", port.name)).collect();
            format!("{fault}; the model has {}", names.join(", "))
        }
    })
}

/// The text of a value. Scalars are read leniently, as people type them; anything larger is JSON.
#[derive(Clone, Copy)]
struct Value<'de> {
    cell: Text<'de>,
    /// Told what the type asks for.
    reading: Option<&'de Cell<Reading>>,
}

type Parsed<V> = Result<V, serde_json::Error>;

impl<'de> Value<'de> {
    fn json<V>(self, read: impl FnOnce(&mut serde_json::Deserializer<StrRead<'de>>) -> Parsed<V>) -> Parsed<V> {
        let mut deserializer = json_reader(self.cell.text)?;
        read(&mut deserializer).and_then(|value| deserializer.end().map(|()| value)).map_err(not_json)
    }

    /// The content of a JSON string, or else the text as it stands.
    fn unquoted(self) -> Cow<'de, str> {
        let content = self.cell.text.starts_with('"').then(|| serde_json::from_str(self.cell.text).ok()).flatten();
        content.map_or(Cow::Borrowed(self.cell.text), Cow::Owned)
    }

    fn is_nothing(self) -> bool {
        matches!(self.cell.text, "" | "null")
    }

    /// R writes a missing value as `NA`, and that text in quotes.
    fn is_missing(self) -> bool {
        self.is_nothing() || (self.cell.text == "NA" && !self.cell.is_quoted)
    }

    fn tell(self, reading: Reading) {
        self.reading.inspect(|told| told.set(reading));
    }

    fn number(self, notation: Notation) -> Parsed<Cow<'de, str>> {
        self.tell(Reading::Number);
        let normal = match self.unquoted() {
            Cow::Borrowed(text) => notation.normalize(text),
            Cow::Owned(text) => notation.normalize(trim(&text)).map(|text| text.into_owned().into()),
        };
        normal.map_err(|cause| refuse(&cause))
    }

    fn float<F: std::str::FromStr + Into<f64> + Copy>(self) -> Parsed<F> {
        let text = self.number(self.cell.notation)?;
        match text.parse::<F>() {
            Ok(number) if number.into().is_infinite() && text.ends_with(|last: char| !last.is_alphabetic()) => {
                Err(refuse("it is too large"))
            }
            Ok(number) => Ok(number),
            Err(_) => Err(refuse("it is not a number")),
        }
    }

    fn integer<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        match self.whole_number()? {
            Ok(number) if number <= u64::MAX.into() => visitor.visit_u64(number as u64),
            Ok(number) => visitor.visit_u128(number),
            Err(number) if number >= i64::MIN.into() => visitor.visit_i64(number as i64),
            Err(number) => visitor.visit_i128(number),
        }
    }

    /// The number, as the first of the two types that holds it.
    fn whole_number(self) -> Parsed<Result<u128, i128>> {
        /// From here on a spreadsheet's `1.23457E+11` has lost digits.
        const ROUNDED_BY_SPREADSHEETS: f64 = 1e11;
        let text = self.number(self.cell.notation.for_integers())?;
        text.parse().map(Ok).or_else(|_| text.parse().map(Err)).or_else(|_| match text.parse::<f64>() {
            Ok(number) if number.fract() != 0.0 => Err(refuse("it is not a whole number")),
            Ok(number) if number.abs() < ROUNDED_BY_SPREADSHEETS => {
                Ok(u128::try_from(number as i128).map_err(|_| number as i128))
            }
            Ok(_) => Err(refuse("it may have been rounded; write all its digits and nothing else")),
            Err(_) => Err(refuse("it is not a number")),
        })
    }
}

fn json_reader(text: &str) -> Parsed<serde_json::Deserializer<StrRead<'_>>> {
    let (mut depth, mut is_in_string, mut bytes) = (0_usize, false, text.bytes());
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => is_in_string = !is_in_string,
            b'\\' => _ = bytes.next(),
            b'[' | b'{' if !is_in_string => depth += 1,
            b']' | b'}' if !is_in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_DEPTH {
            return Err(refuse(&format!("it is nested past the recursion limit of {MAX_DEPTH} levels")));
        }
    }
    // Its own limit is one less, and its error does not give the number.
    let mut reader = serde_json::Deserializer::from_str(text);
    reader.disable_recursion_limit();
    Ok(reader)
}

fn not_json(error: serde_json::Error) -> serde_json::Error {
    if error.is_data() { error } else { refuse(&format!("it is not JSON ({})", json_cause(&error))) }
}

fn refuse(cause: &str) -> serde_json::Error {
    serde_json::Error::custom(cause)
}

macro_rules! forward {
    ($target:ident: $($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
            self.$target(visitor)
        }
    )*};
}

macro_rules! forward_to_json {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Parsed<V::Value> {
            self.json(|json| json.$method($($argument,)* visitor))
        }
    )*};
}

impl<'de> Deserializer<'de> for Value<'de> {
    type Error = serde_json::Error;

    forward!(integer: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128);
    forward!(integer: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128);
    forward!(deserialize_str: deserialize_string deserialize_char deserialize_identifier);
    forward!(deserialize_any: deserialize_ignored_any);
    forward_to_json! {
        deserialize_bytes()
        deserialize_byte_buf()
        deserialize_seq()
        deserialize_map()
        deserialize_tuple(length: usize)
        deserialize_tuple_struct(name: &'static str, length: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        if self.is_nothing() {
            return visitor.visit_unit();
        }
        if self.cell.text.starts_with(['{', '[']) {
            return self.json(|json| json.deserialize_any(visitor));
        }
        self.tell(Reading::Either);
        let text = self.cell.notation.normalize(self.cell.text).map_err(|cause| refuse(&cause))?;
        match serde_json::from_str::<serde_json::Value>(&text) {
            Ok(value) => value.deserialize_any(visitor),
            Err(_) => visitor.visit_borrowed_str(self.cell.text),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        match self.unquoted().to_ascii_lowercase().as_str() {
            "true" | "1" => visitor.visit_bool(true),
            "false" | "0" => visitor.visit_bool(false),
            _ => Err(refuse("write `true` or `false`")),
        }
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        visitor.visit_f32(self.float()?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        visitor.visit_f64(self.float()?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        if self.is_nothing() {
            return Err(refuse("to mean that text, put it in JSON quotes"));
        }
        visitor.visit_str(&self.unquoted())
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        if self.is_missing() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        if self.is_missing() || self.cell.text == "\"\"" {
            visitor.visit_unit()
        } else {
            Err(refuse("leave the value empty"))
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Parsed<V::Value> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Parsed<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Parsed<V::Value> {
        if self.cell.text.starts_with('{') {
            return self.json(|json| json.deserialize_enum(name, variants, visitor));
        }
        let word = self.unquoted();
        let word = trim(&word);
        visitor.visit_enum(
            find_named(variants.iter().copied(), word).map_or(word, |place| variants[place]).into_deserializer(),
        )
    }
}

impl<'de> IntoDeserializer<'de, serde_json::Error> for Value<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
