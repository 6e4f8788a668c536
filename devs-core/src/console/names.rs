//! Looks up the paths and states that a user types, and words the reply when they are wrong.

use std::collections::BTreeSet;
use std::string::String;
use std::{format, vec::Vec};

use crate::Path;
use crate::description::{Component, Description, Shape};
use crate::model::walk::reachable;
use crate::scheduler::watching::path::Segment;
use crate::typed::wording::{nearest, quoted};

/// What stands for the root model's path, which is empty.
pub(super) const ROOT: &str = ".";

/// What a comparison starts with.
pub(super) const COMPARING: [char; 4] = ['<', '>', '=', '!'];

/// The path as the scheduler spells it.
pub(super) fn plain(path: &str) -> &str {
    if path == ROOT { "" } else { path }
}

/// The path as the console shows it.
pub(super) fn shown(path: &str) -> &str {
    if path.is_empty() { ROOT } else { path }
}

/// The path of a watched value.
pub(super) fn of_value(model: &Path<'_>, name: &str) -> String {
    if model.parent().is_some() { format!("{model}.{name}") } else { name.into() }
}

/// The path that `text` starts with, and the rest. In its brackets a name may hold anything.
pub(super) fn split_off(text: &str) -> (&str, &str) {
    let mut in_brackets = false;
    let is_end = |letter: char| {
        in_brackets = letter == '[' || (in_brackets && letter != ']');
        !in_brackets && (letter.is_whitespace() || COMPARING.contains(&letter))
    };
    let (path, rest) = text.split_at(text.find(is_end).unwrap_or(text.len()));
    (path, rest.trim_start())
}

/// The kind of model at `path`. It need not be there now: a `Vec` may grow.
pub(super) fn resolve(root: &'static Description, path: &str) -> Result<&'static Description, String> {
    follow(root, path, false)
}

/// Refuses a trace's path that can match nothing. In it, any index may be left out.
#[cfg(feature = "cli")]
pub(crate) fn check_pattern(root: &'static Description, path: &str) -> Result<(), String> {
    follow(root, path, true).map(drop)
}

fn follow(root: &'static Description, path: &str, may_omit: bool) -> Result<&'static Description, String> {
    let mut model = root;
    let mut segments = Segment::all(path).peekable();
    while let Some(segment) = segments.next() {
        let name = segment.0.split_once('[').map_or(segment.0, |(name, _)| name);
        let Some(component) = model.components.iter().find(|component| component.name == name) else {
            let hint = suggestion(name, model.components.iter().map(|component| component.name));
            return Err(format!("{} has no component {}{hint}", model.name, quoted(name)));
        };
        check_subscripts(component, segment, may_omit || segments.peek().is_none())?;
        model = component.description();
    }
    Ok(model)
}

/// Holds what follows the component's name in `segment` against its declared shape. Whether such a member exists is not
/// asked, as one may come later. With `may_omit`, there may be fewer indexes than a member has.
fn check_subscripts(component: &Component, segment: Segment<'_>, may_omit: bool) -> Result<(), String> {
    let (name, depth, subscripts) = (component.name, component.shape.depth(), Vec::from_iter(segment.subscripts()));
    let brackets = &segment.0[name.len()..];
    let number = |text: &str| text.parse::<usize>().ok().filter(|number| format!("{number}") == text);
    if let [label] = subscripts[..]
        && component.description().is_named
        && label.parse::<usize>().is_err()
        && !label.is_empty()
        && !label.contains(|letter: char| "[]".contains(letter) || letter.is_control())
    {
        return Ok(());
    }
    if brackets.is_empty() != subscripts.is_empty() || subscripts.iter().any(|&it| it != "*" && number(it).is_none()) {
        return Err(format!("{} is not an index such as [0]", quoted(brackets)));
    }
    let whole = format!("`{name}{}`", "[0]".repeat(depth));
    match (component.shape, subscripts.first().copied().and_then(number)) {
        (Shape::One, _) if !subscripts.is_empty() => Err(format!("`{name}` is one model, and takes no index")),
        _ if subscripts.len() > depth => Err(format!("`{}` has too many indexes; a member is {whole}", segment.0)),
        _ if subscripts.len() < depth && !may_omit => Err(format!("`{}` needs an index, such as {whole}", segment.0)),
        (Shape::Array(length), Some(number)) if number >= length => {
            Err(format!("`{name}` has {length} members, so there is no `{}`", segment.0))
        }
        _ => Ok(()),
    }
}

/// The names of the states of `model` and of all the models inside it.
pub(super) fn states_within(model: &'static Description) -> Vec<&'static str> {
    distinct(reachable(model).into_iter().flat_map(|(model, _)| model.states).map(|state| state.name))
}

/// The same for their watched values.
pub(super) fn values_within(model: &'static Description) -> Vec<&'static str> {
    distinct(reachable(model).into_iter().flat_map(|(model, _)| model.watched).map(|watched| watched.name))
}

fn distinct(names: impl Iterator<Item = &'static str>) -> Vec<&'static str> {
    BTreeSet::from_iter(names).into_iter().collect()
}

/// The end of a sentence that says `wrong` does not exist: the nearest name, or else the choice.
pub(super) fn suggestion<'a>(wrong: &str, names: impl Iterator<Item = &'a str>) -> String {
    let names: Vec<_> = names.collect();
    match nearest(wrong, names.iter().copied()) {
        Some(name) => format!("; did you mean `{name}`?"),
        None if names.is_empty() => String::new(),
        None => format!("; the choice is {}", names.join(", ")),
    }
}
