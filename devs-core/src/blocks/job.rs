//! The message that a source makes.

use core::fmt::{self, Display, Formatter};

/// What a [`Source`](super::Source) sends, and the message type of every block unless another is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Job<T = f64> {
    /// Its number. Each source counts from 0.
    pub id: u64,
    /// When it was made.
    pub created: T,
}

impl<T> Job<T> {
    /// Job number `id`, made at the time `created`.
    pub const fn new(id: u64, created: T) -> Self {
        Self { id, created }
    }
}

/// Its number.
impl<T> Display for Job<T> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.id.fmt(formatter)
    }
}
