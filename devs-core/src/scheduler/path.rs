//! Where a model is in the hierarchy.

use core::fmt;

/// Where a model is in the hierarchy. It displays as `shop.workers[2]`, and as nothing for the top-level model.
#[derive(Clone, Copy)]
pub struct Path<'a> {
    parent: Option<&'a Path<'a>>,
    name: &'a str,
    index: Option<usize>,
}

impl<'a> Path<'a> {
    pub(crate) const ROOT: Path<'static> = Path { parent: None, name: "", index: None };

    #[inline]
    pub(crate) fn child(&'a self, name: &'a str, index: Option<usize>) -> Self {
        Self { parent: Some(self), name, index }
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

    /// The model's index, if that field is an array or a `Vec`.
    #[must_use]
    pub fn index(&self) -> Option<usize> {
        self.index
    }

    /// The number of models around this one.
    pub(crate) fn depth(&self) -> usize {
        core::iter::successors(self.parent, |path| path.parent).count()
    }
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(parent) = self.parent.filter(|parent| parent.parent.is_some()) {
            write!(f, "{parent}.")?;
        }
        f.write_str(self.name)?;
        self.index.map_or(Ok(()), |index| write!(f, "[{index}]"))
    }
}

impl fmt::Debug for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}
