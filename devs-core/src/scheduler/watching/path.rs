//! Where a model is in the hierarchy.

use core::fmt;

/// Where a model is in the hierarchy. It displays as `shop.workers[2]`, and as nothing for the top-level model.
///
/// A member of a grid displays as `cells[3][4]`, and one with a name of its own as `nodes[till]`.
#[derive(Clone, Copy)]
pub struct Path<'a> {
    parent: Option<&'a Path<'a>>,
    name: &'a str,
    member: Member,
    label: Option<&'a str>,
}

/// Which model of a component is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Member {
    /// The component is one model.
    Only,
    /// By its index.
    At(usize),
    /// In a grid.
    Cell {
        /// Its number, counting row by row, or `u32::MAX` inside a remote model, which does not tell it.
        number: u32,
        /// Outermost first.
        indexes: [u32; 3],
        /// How many of those it has.
        depth: u8,
    },
}

impl Member {
    /// Its number within the component, unless it is the only one.
    pub(crate) fn number(self) -> Option<usize> {
        match self {
            Self::Only => None,
            Self::At(index) => Some(index),
            Self::Cell { number, .. } => (number != u32::MAX).then_some(number as usize),
        }
    }

    /// What stands in its brackets.
    pub(crate) fn indexes(self) -> impl Iterator<Item = usize> {
        let (indexes, depth) = match self {
            Self::Only => ([0; 3], 0),
            Self::At(index) => ([index, 0, 0], 1),
            Self::Cell { indexes, depth, .. } => (indexes.map(|index| index as usize), depth.into()),
        };
        indexes.into_iter().take(depth)
    }
}

impl From<Option<usize>> for Member {
    fn from(index: Option<usize>) -> Self {
        index.map_or(Self::Only, Self::At)
    }
}

impl<'a> Path<'a> {
    pub(crate) const ROOT: Path<'static> = Path { parent: None, name: "", member: Member::Only, label: None };

    #[inline]
    pub(crate) fn child(&'a self, name: &'a str, member: Member) -> Self {
        Self { parent: Some(self), name, member, label: None }
    }

    /// The same place, for a model that has a name of its own. The top-level model's path stays empty.
    #[inline]
    pub(crate) fn labelled(self, label: Option<&'a str>) -> Self {
        Self { label: self.label.or(label).filter(|_| self.parent.is_some()), ..self }
    }

    /// The path of the coupled model that holds this one, or `None` at the top.
    #[must_use]
    pub fn parent(&self) -> Option<&'a Path<'a>> {
        self.parent
    }

    /// The name of the field that holds the model. It is empty at the top.
    #[must_use]
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The model's index, if that field is an array or a `Vec`. The members of a grid count row by row.
    #[must_use]
    pub fn index(&self) -> Option<usize> {
        self.member.number()
    }

    /// The name that the model was given at run time, if it is a `Named`.
    #[must_use]
    pub fn label(&self) -> Option<&'a str> {
        self.label
    }

    #[cfg(any(feature = "console", feature = "partition", feature = "remote", feature = "report", feature = "trace"))]
    pub(crate) fn member(&self) -> Member {
        self.member
    }

    /// The last part of the path, as `workers[2]`.
    pub(crate) fn segment(&self) -> impl fmt::Display {
        fmt::from_fn(|f| {
            f.write_str(self.name)?;
            match self.label {
                Some(label) => write!(f, "[{label}]"),
                None => self.member.indexes().try_for_each(|index| write!(f, "[{index}]")),
            }
        })
    }

    /// If the first part of `text` means this model, gives what follows that part, as [`Segment::split`] does.
    ///
    /// A look-up asks this of every sibling on its way, so only a part with brackets is parsed.
    #[inline]
    pub(crate) fn begins<'t>(&self, text: &'t str) -> Option<Option<&'t str>> {
        let after = text.strip_prefix(self.name)?;
        if after.starts_with('[') {
            let (segment, rest) = Segment::split(text);
            return self.answers_to(segment).then_some(rest);
        }
        let rest = if after.is_empty() { None } else { Some(after.strip_prefix('.')?) };
        matches!(self.member, Member::Only).then_some(rest)
    }

    /// Whether `segment` means this model. One with a name of its own also answers to its index.
    fn answers_to(&self, segment: Segment<'_>) -> bool {
        let by_index = || segment.subscripts().map(|text| text.parse().ok()).eq(self.member.indexes().map(Some));
        let by_label = || self.label.is_some() && segment.subscripts().eq(self.label);
        segment.name() == self.name && (by_index() || by_label())
    }

    /// The number of models around this one.
    pub(crate) fn depth(&self) -> usize {
        core::iter::successors(self.parent, |path| path.parent).count()
    }
}

/// One part of a path that is given as text, as `cells[3][4]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment<'a>(pub(crate) &'a str);

impl<'a> Segment<'a> {
    /// The first part of `path`, and what follows its dot. A dot in brackets belongs to a name.
    pub(crate) fn split(path: &'a str) -> (Self, Option<&'a str>) {
        let mut in_brackets = false;
        let is_end = |letter: char| {
            in_brackets = letter == '[' || (in_brackets && letter != ']');
            letter == '.' && !in_brackets
        };
        path.split_once(is_end).map_or((Self(path), None), |(first, rest)| (Self(first), Some(rest)))
    }

    /// The parts of `path`, of which the empty path has none.
    #[cfg(any(feature = "console", feature = "remote", feature = "trace"))]
    pub(crate) fn all(path: &'a str) -> impl Iterator<Item = Self> {
        let first = (!path.is_empty()).then(|| Self::split(path));
        core::iter::successors(first, |(_, rest)| rest.map(Self::split)).map(|(segment, _)| segment)
    }

    /// The name of the component.
    pub(crate) fn name(self) -> &'a str {
        self.0.split_once('[').filter(|_| self.0.ends_with(']')).map_or(self.0, |(name, _)| name)
    }

    /// What stands in each pair of brackets.
    pub(crate) fn subscripts(self) -> impl Iterator<Item = &'a str> {
        let inside = self.0.strip_suffix(']').and_then(|text| text.split_once('['));
        inside.into_iter().flat_map(|(_, inside)| inside.split("]["))
    }
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(parent) = self.parent.filter(|parent| parent.parent.is_some()) {
            write!(f, "{parent}.")?;
        }
        self.segment().fmt(f)
    }
}

impl fmt::Debug for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}
