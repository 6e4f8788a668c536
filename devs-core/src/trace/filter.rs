//! Chooses components by path.

use std::string::String;

/// A path, in which an index may be `*` or left out. It matches those components and all inside them.
#[derive(Clone, Debug)]
pub(crate) struct Pattern(String);

impl Pattern {
    pub(crate) fn new(path: &str) -> Self {
        Self(path.trim().into())
    }

    /// The path as the scheduler spells it, which is empty for the top model.
    pub(crate) fn path(&self) -> &str {
        if self.0 == "self" { "" } else { &self.0 }
    }

    pub(super) fn matches(&self, path: &str) -> bool {
        if self.0 == "self" {
            return path.is_empty();
        }
        let mut path = segments(path);
        segments(self.path()).all(|(name, index)| {
            path.next()
                .is_some_and(|actual| actual.0 == name && (matches!(index, None | Some("*")) || actual.1 == index))
        })
    }
}

fn segments(path: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    path.split_terminator('.').map(|segment| match segment.strip_suffix(']').and_then(|rest| rest.split_once('[')) {
        Some((name, index)) => (name, Some(index)),
        None => (segment, None),
    })
}
