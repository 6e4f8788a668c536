//! Reads input rows from JSON Lines: one object a line, with the keys `time`, `port` and `value`.

use std::{borrow::Cow, fmt, format, string::String};

use serde::de::{Deserializer, Error as _, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::{
    Error, Row, Rows, check_length,
    comment::is_error_code,
    decode::trim,
    number::{DecimalMark, Notation},
    parse::Text,
};
use crate::typed::wording::{json_cause, quoted};

/// Whether the text starts like JSON. An array counts, so that it is refused for the right reason.
pub(super) fn recognizes(text: &str) -> bool {
    lines(text).next().is_some_and(|(_, line)| {
        line.starts_with('{') || line.strip_prefix('[').is_some_and(|rest| rest.is_empty() || rest.contains('{'))
    })
}

pub(super) fn read(text: &str, each: Rows<'_>) -> Result<(), Error> {
    for (number, line) in lines(text) {
        check_length(line, number)?;
        let mut json = serde_json::Deserializer::from_str(line);
        let object = json.deserialize_map(Object::default()).and_then(|object| json.end().map(|()| object));
        let object = object.map_err(|error| {
            let example = r#"{"time": 1.5, "port": "job", "value": 7}"#;
            Error::new(format!("{}; each line must be one object, like {example}", json_cause(&error))).at(number)
        })?;
        let text = object.value.unwrap_or("");
        // JSON has one way to write a number, but a string may hold another.
        let known = if text.starts_with('"') { Notation::Assumed } else { Notation::Shown };
        let value = Text { text, notation: known(DecimalMark::Point), is_quoted: false };
        each(&Row { line: number, time: trim(&scalar(object.time)), port: trim(&scalar(object.port)), value })?;
    }
    Ok(())
}

/// The numbered lines that are neither blank nor comments.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(trim)).filter(|(_, line)| {
        !(line.is_empty() || (line.starts_with('#') && !is_error_code(line)) || line.starts_with("//"))
    })
}

/// The text of a JSON number or string. A time stays text so that integer time gets every digit.
fn scalar(json: Option<&str>) -> Cow<'_, str> {
    match json {
        None | Some("null") => "".into(),
        Some(json) if json.starts_with('"') => serde_json::from_str(json).map_or(json.into(), Cow::Owned),
        Some(json) => json.into(),
    }
}

/// The JSON under each key of a line.
#[derive(Default)]
struct Object<'a> {
    time: Option<&'a str>,
    port: Option<&'a str>,
    value: Option<&'a str>,
}

impl<'de> Visitor<'de> for Object<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, json)) = map.next_entry::<String, &RawValue>()? {
            let slot = match key.trim().to_ascii_lowercase().as_str() {
                "time" => &mut self.time,
                "port" => &mut self.port,
                "value" => &mut self.value,
                _ => return Err(A::Error::custom(format!("unknown key {}", quoted(&key)))),
            };
            if slot.replace(json.get()).is_some() {
                return Err(A::Error::custom(format!("the key {} comes twice", quoted(&key))));
            }
        }
        Ok(self)
    }
}
