//! Reads a component's own fields for `show`, out of the serialized form of the whole model.

use std::string::{String, ToString};
use std::{format, vec::Vec};

use super::wording::shortened;
use crate::cbor::Value;
use crate::description::Description;
use crate::{Model, snapshot};

/// The names and values of the fields at `path`, components aside. A model without serde has none to show, and nor
/// has one whose serialized form does not follow its paths.
pub(super) fn at<M: Model>(root: &M, path: &str, model: &Description) -> Vec<(String, String)> {
    let Ok(root) = Value::serialized(&snapshot::Any(root)) else { return Vec::new() };
    let found = path.split('.').filter(|segment| !segment.is_empty()).try_fold(unwrapped(&root), member);
    let fields = found.and_then(Value::as_map).into_iter().flatten();
    let named = fields.filter_map(|(name, value)| Some((name.as_text()?, value)));
    let own = named.filter(|(name, _)| model.components.iter().all(|component| component.name != *name));
    own.map(|(name, value)| (shortened(name), shortened(&text(value)))).collect()
}

fn member<'a>(model: &'a Value, segment: &str) -> Option<&'a Value> {
    let (name, index) = segment.split_once('[').unwrap_or((segment, ""));
    let mut value = &model.as_map()?.iter().find(|(key, _)| key.as_text() == Some(name))?.1;
    if let Some(index) = index.strip_suffix(']') {
        value = value.as_array()?.get(index.parse::<usize>().ok()?)?;
    }
    Some(unwrapped(value))
}

/// Looks through a `Lifetime`, which has no place in a path.
fn unwrapped(value: &Value) -> &Value {
    let Some(fields) = value.as_map() else { return value };
    let is_lifetime = fields.iter().map(|(key, _)| key.as_text()).eq(["model", "birth", "end"].map(Some));
    if is_lifetime { unwrapped(&fields[0].1) } else { value }
}

fn text(value: &Value) -> String {
    // More members than this would be cut off anyway.
    let list = |members: &mut dyn Iterator<Item = String>| members.take(100).collect::<Vec<_>>().join(", ");
    let entry = |(key, value): &(Value, Value)| {
        format!("{}: {}", key.as_text().map_or_else(|| text(key), String::from), text(value))
    };
    match value {
        Value::Integer(number) => number.to_string(),
        Value::Float(number) => format!("{number:?}"),
        Value::Text(text) => format!("{text:?}"),
        Value::Bytes(bytes) => format!("{bytes:?}"),
        Value::Bool(truth) => truth.to_string(),
        Value::Array(members) => format!("[{}]", list(&mut members.iter().map(text))),
        Value::Map(entries) => format!("{{{}}}", list(&mut entries.iter().map(entry))),
        Value::Null => "null".into(),
    }
}
