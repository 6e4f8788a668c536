//! Reads the text of one value as the type of its port.

use std::{borrow::Cow, format, iter, string::String, vec::Vec};

use serde::de::{
    DeserializeOwned, Deserializer, Error as _, IntoDeserializer, Visitor,
    value::{MapDeserializer, SeqDeserializer},
};
use serde_json::de::StrRead;

use super::{
    Error,
    decode::trim,
    number::DecimalMark,
    wording::{json_cause, nearest, quoted},
};
use crate::{Ports, description::Port};

/// Ports that hold the one message.
pub(super) fn message<P: Ports + DeserializeOwned>(port: &str, value: &str, mark: DecimalMark) -> Result<P, Error> {
    let port = trim(port);
    let port = find_port(P::PORTS, port).ok_or_else(|| unknown_port(P::PORTS, port))?;
    let text = trim(value);
    let bag = SeqDeserializer::new(iter::once(Value { text, mark }));
    P::deserialize(MapDeserializer::new(iter::once((port.name, bag)))).map_err(|error| {
        let (name, message) = (port.name, port.message);
        Error::new(if text.is_empty() {
            format!("port `{name}` takes `{message}`, but the value is missing")
        } else {
            format!("port `{name}` takes `{message}`, not {}: {}", quoted(text), json_cause(&error))
        })
    })
}

pub(super) fn find_port(ports: &'static [Port], name: &str) -> Option<&'static Port> {
    find_named(ports, name, |port| port.name)
}

/// The item with that name, or else the only one that has it in another letter case.
fn find_named<'a, I>(items: &'a [I], name: &str, name_of: impl Fn(&I) -> &str) -> Option<&'a I> {
    items.iter().find(|item| name_of(item) == name).or_else(|| {
        let folded = |text: &str| text.to_lowercase();
        let name = folded(name);
        let mut alike = items.iter().filter(|item| folded(name_of(item)) == name);
        alike.next().filter(|_| alike.next().is_none())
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
    text: &'de str,
    mark: DecimalMark,
}

type Parsed<V> = Result<V, serde_json::Error>;

impl<'de> Value<'de> {
    fn json<V>(self, read: impl FnOnce(&mut serde_json::Deserializer<StrRead<'de>>) -> Parsed<V>) -> Parsed<V> {
        let mut deserializer = serde_json::Deserializer::from_str(self.text);
        let value = read(&mut deserializer).and_then(|value| deserializer.end().map(|()| value));
        value.map_err(
            |error| {
                if error.is_data() { error } else { refuse(&format!("it is not JSON ({})", json_cause(&error))) }
            },
        )
    }

    /// The content of a JSON string, or else the text as it stands.
    fn unquoted(self) -> Cow<'de, str> {
        let content = self.text.starts_with('"').then(|| serde_json::from_str(self.text).ok()).flatten();
        content.map_or(Cow::Borrowed(self.text), Cow::Owned)
    }

    fn is_nothing(self) -> bool {
        matches!(self.text, "" | "null")
    }

    fn number<V>(self, read: impl FnOnce(&str) -> Parsed<V>) -> Parsed<V> {
        read(&self.mark.normalize(trim(&self.unquoted())).map_err(|cause| refuse(&cause))?)
    }

    fn float<F: std::str::FromStr + Into<f64> + Copy>(self) -> Parsed<F> {
        self.number(|text| match text.parse::<F>() {
            Ok(number) if number.into().is_infinite() && text.ends_with(|last: char| !last.is_alphabetic()) => {
                Err(refuse("it is too large"))
            }
            Ok(number) => Ok(number),
            Err(_) => Err(refuse("it is not a number")),
        })
    }

    fn integer<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        /// From here on a spreadsheet's `1.23457E+11` has lost digits.
        const ROUNDED_BY_SPREADSHEETS: f64 = 1e11;
        self.number(|text| {
            if let Ok(number) = text.parse() {
                visitor.visit_u64(number)
            } else if let Ok(number) = text.parse() {
                visitor.visit_i64(number)
            } else if let Ok(number) = text.parse() {
                visitor.visit_u128(number)
            } else if let Ok(number) = text.parse() {
                visitor.visit_i128(number)
            } else {
                match text.parse::<f64>() {
                    Ok(number) if number.fract() != 0.0 => Err(refuse("it is not a whole number")),
                    Ok(number) if number.abs() < ROUNDED_BY_SPREADSHEETS => visitor.visit_i64(number as i64),
                    Ok(_) => Err(refuse("it may have been rounded; write all its digits and nothing else")),
                    Err(_) => Err(refuse("it is not a number")),
                }
            }
        })
    }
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
        if self.text.starts_with(['{', '[']) {
            return self.json(|json| json.deserialize_any(visitor));
        }
        let text = self.mark.normalize(self.text).map_err(|cause| refuse(&cause))?;
        match serde_json::from_str::<serde_json::Value>(&text) {
            Ok(value) => value.deserialize_any(visitor),
            Err(_) => visitor.visit_borrowed_str(self.text),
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
        if self.is_nothing() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Parsed<V::Value> {
        if self.is_nothing() || self.text == "\"\"" {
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
        if self.text.starts_with('{') {
            return self.json(|json| json.deserialize_enum(name, variants, visitor));
        }
        let word = self.unquoted();
        let word = trim(&word);
        visitor.visit_enum(find_named(variants, word, |variant| variant).copied().unwrap_or(word).into_deserializer())
    }
}

impl<'de> IntoDeserializer<'de, serde_json::Error> for Value<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
