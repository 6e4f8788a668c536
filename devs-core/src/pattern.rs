//! Chooses components by path, for a trace or a breakpoint.

use std::string::String;

use crate::Path;
use crate::scheduler::watching::path::Segment;

/// A path, in which an index may be `*` or left out. It matches those components and all inside them.
#[derive(Clone, Debug)]
pub(crate) struct Pattern(String);

impl Pattern {
    pub(crate) fn new(path: &str) -> Self {
        Self(path.trim().into())
    }

    /// The path as the scheduler spells it, which is empty for the top model.
    #[cfg(feature = "console")]
    pub(crate) fn path(&self) -> &str {
        if self.0 == "self" { "" } else { &self.0 }
    }

    /// That of the outermost models that it matches.
    #[cfg(feature = "console")]
    pub(crate) fn depth(&self) -> usize {
        Segment::all(self.path()).count()
    }

    pub(crate) fn matches(&self, path: &Path<'_>) -> bool {
        if self.0 == "self" {
            return path.parent().is_none();
        }
        let mut segments = Segment::all(&self.0).filter(|segment| !segment.0.is_empty());
        follows(path, &mut segments) && segments.next().is_none()
    }
}

/// Whether each part of `path`, from the top, is among those that the next of `segments` means, while they last.
fn follows<'a>(path: &Path<'_>, segments: &mut impl Iterator<Item = Segment<'a>>) -> bool {
    let Some(parent) = path.parent() else { return true };
    follows(parent, segments) && segments.next().is_none_or(|segment| is_among(path, segment))
}

/// Whether the last part of `path` is one of the members that `segment` means. `cells[3]` is a whole row.
fn is_among(path: &Path<'_>, segment: Segment<'_>) -> bool {
    let mut indexes = path.member().indexes();
    let by_index = |text: &str| indexes.next().is_some_and(|index| text == "*" || text.parse() == Ok(index));
    let by_label = |label| segment.subscripts().eq([label]) || segment.subscripts().eq(["*"]);
    segment.name() == path.name() && (segment.subscripts().all(by_index) || path.label().is_some_and(by_label))
}
