//! Reads a component's own fields for `show`, out of the serialized form of the whole model.

use std::string::{String, ToString};
use std::{format, vec::Vec};

use super::wording::shortened;
use crate::cbor::Value;
use crate::description::Description;
use crate::{Model, Path, snapshot};

/// One part of a path, as the serialized form has it: by its indexes, even if the model has a name.
pub(super) struct Hop {
    component: String,
    indexes: Vec<usize>,
    is_named: bool,
}

impl Hop {
    pub(super) fn route(path: &Path<'_>) -> Vec<Self> {
        let Some(parent) = path.parent() else { return Vec::new() };
        let mut route = Self::route(parent);
        let (indexes, is_named) = (path.member().indexes().collect(), path.label().is_some());
        route.push(Self { component: path.name().into(), indexes, is_named });
        route
    }
}

/// The names and values of the fields at the end of `route`, components aside. A model without serde has none to show, and nor
/// has one whose serialized form does not follow its paths.
pub(super) fn at<M: Model>(root: &M, route: &[Hop], model: &Description) -> Vec<(String, String)> {
    let Ok(root) = Value::serialized(&snapshot::Any(root)) else { return Vec::new() };
    let found = route.iter().try_fold(unwrapped(&root, model.is_named && route.is_empty()), member);
    let fields = found.and_then(Value::as_map).into_iter().flatten();
    let named = fields.filter_map(|(name, value)| Some((name.as_text()?, value)));
    let own = named.filter(|(name, _)| model.components.iter().all(|component| component.name != *name));
    own.map(|(name, value)| (shortened(name), shortened(&text(value)))).collect()
}

fn member<'a>(model: &'a Value, place: &Hop) -> Option<&'a Value> {
    let component = &model.as_map()?.iter().find(|(key, _)| key.as_text() == Some(&place.component))?.1;
    let member = place.indexes.iter().try_fold(component, |row, &index| row.as_array()?.get(index))?;
    Some(unwrapped(member, place.is_named))
}

/// Looks through a `Lifetime` and a `Named`, which have no place in a path.
fn unwrapped(value: &Value, is_named: bool) -> &Value {
    let Some(fields) = value.as_map() else { return value };
    let has = |keys: &[&str]| fields.iter().map(|(key, _)| key.as_text()).eq(keys.iter().copied().map(Some));
    if has(&["model", "birth", "end"]) {
        unwrapped(&fields[0].1, is_named)
    } else if is_named && has(&["name", "model"]) {
        unwrapped(&fields[1].1, false)
    } else {
        value
    }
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
