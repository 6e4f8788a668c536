//! Looks up the paths and states that a user types, and words the reply when they are wrong.

use std::string::String;
use std::{format, ptr, vec, vec::Vec};

use crate::description::{Description, Shape};
use crate::input::wording::{nearest, quoted};

/// What stands for the root model's path, which is empty.
pub(super) const ROOT: &str = ".";

/// The path as the scheduler spells it.
pub(super) fn plain(path: &str) -> &str {
    if path == ROOT { "" } else { path }
}

/// The path as the console shows it.
pub(super) fn shown(path: &str) -> &str {
    if path.is_empty() { ROOT } else { path }
}

/// Whether `path` is `ancestor` or lies below it. An array without an index is the ancestor of its members.
pub(super) fn is_within(path: &str, ancestor: &str) -> bool {
    path.strip_prefix(ancestor)
        .is_some_and(|rest| ancestor.is_empty() || rest.is_empty() || rest.starts_with(['.', '[']))
}

/// The kind of model at `path`. It need not be there now: a `Vec` may grow.
pub(super) fn resolve(root: &'static Description, path: &str) -> Result<&'static Description, String> {
    if path.is_empty() {
        return Ok(root);
    }
    let mut model = root;
    let mut segments = path.split('.').peekable();
    while let Some(segment) = segments.next() {
        let (name, index) = segment.split_at(segment.find('[').unwrap_or(segment.len()));
        let Some(component) = model.components.iter().find(|component| component.name == name) else {
            let hint = suggestion(name, model.components.iter().map(|component| component.name));
            return Err(format!("{} has no component {}{hint}", model.name, quoted(name)));
        };
        let digits = index.strip_prefix('[').and_then(|index| index.strip_suffix(']'));
        let number =
            digits.and_then(|digits| digits.parse::<usize>().ok().filter(|number| format!("{number}") == digits));
        match (&component.shape, number) {
            (_, None) if !index.is_empty() => return Err(format!("{} is not an index such as [0]", quoted(index))),
            (Shape::One, Some(_)) => return Err(format!("`{name}` is one model, and takes no index")),
            (Shape::One, None) => {}
            (_, None) if segments.peek().is_some() => {
                return Err(format!("`{name}` needs an index, such as `{name}[0]`"));
            }
            (&Shape::Array(length), Some(number)) if number >= length => {
                return Err(format!("`{name}` has {length} members, so there is no `{segment}`"));
            }
            _ => {}
        }
        model = component.description();
    }
    Ok(model)
}

/// The names of the states of `model` and of all the models inside it.
pub(super) fn states_within(model: &'static Description) -> Vec<&'static str> {
    let mut models = vec![model];
    let mut states = Vec::new();
    let mut visited = 0;
    while let Some(&model) = models.get(visited) {
        visited += 1;
        states.extend(model.states.iter().map(|state| state.name));
        for inner in model.components.iter().map(|component| component.description()) {
            if !models.iter().any(|&known| ptr::eq(known, inner)) {
                models.push(inner);
            }
        }
    }
    states.sort_unstable();
    states.dedup();
    states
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
