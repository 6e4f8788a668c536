//! Looks up the paths and states that a user types, and words the reply when they are wrong.

use std::string::String;
use std::{format, vec::Vec};

use crate::description::{Description, Shape};
use crate::input::wording::{nearest, quoted};
use crate::model::walk::reachable;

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
    follow(root, path, false)
}

/// Refuses a trace's path that can match nothing. In it, any index may be `*` or left out.
#[cfg(feature = "cli")]
pub(crate) fn check_pattern(root: &'static Description, path: &str) -> Result<(), String> {
    follow(root, path, true).map(drop)
}

fn follow(root: &'static Description, path: &str, is_pattern: bool) -> Result<&'static Description, String> {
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
            (_, None) if !(index.is_empty() || (is_pattern && index == "[*]")) => {
                return Err(format!("{} is not an index such as [0]", quoted(index)));
            }
            (Shape::One, _) if index.is_empty() => {}
            (Shape::One, _) => return Err(format!("`{name}` is one model, and takes no index")),
            (_, None) if !is_pattern && segments.peek().is_some() => {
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
    let models = reachable(model).into_iter();
    let mut states: Vec<_> = models.flat_map(|(model, _)| model.states).map(|state| state.name).collect();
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
