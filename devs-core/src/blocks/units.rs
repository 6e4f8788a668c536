//! What a job asks of resources, and what it gets.

use core::fmt::{self, Debug, Formatter};

const MOST_KINDS: usize = 8;

/// So many units of each of up to eight kinds of [`Resources`](super::Resources).
///
/// ```
/// use devs_core::blocks::Units;
///
/// const CRANE: usize = 0;
/// const RIGGER: usize = 1;
/// let lift = Units::of(CRANE, 1).and(RIGGER, 2);
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Units {
    /// Kinds, each once, with their counts. A count of zero is an unused place.
    counts: [(u32, u32); MOST_KINDS],
    pub(super) is_too_many: bool,
}

impl Units {
    /// `count` units of `kind`.
    pub fn of(kind: usize, count: usize) -> Self {
        Self { counts: [(0, 0); MOST_KINDS], is_too_many: false }.and(kind, count)
    }

    /// These and `count` units of `kind`, all at once.
    #[must_use]
    pub fn and(mut self, kind: usize, count: usize) -> Self {
        let kind = u32::try_from(kind).unwrap_or(u32::MAX);
        let place = self.counts.iter_mut().find(|place| place.0 == kind || place.1 == 0);
        match place.and_then(|place| Some((u32::try_from(count).ok()?.checked_add(place.1)?, place))) {
            Some((total, place)) => *place = (kind, total),
            None => self.is_too_many = true,
        }
        self
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, usize)> {
        self.counts.iter().filter(|place| place.1 > 0).map(|&(kind, count)| (kind as usize, count as usize))
    }

    pub(super) fn count(&self, kind: usize) -> usize {
        self.iter().find(|units| units.0 == kind).map_or(0, |units| units.1)
    }

    /// `None` if `part` is not among them.
    pub(super) fn without(mut self, part: Self) -> Option<Self> {
        for (kind, count) in part.iter() {
            let place = self.counts.iter_mut().find(|place| place.0 as usize == kind && place.1 > 0)?;
            place.1 = place.1.checked_sub(count as u32)?;
        }
        (!part.is_too_many).then_some(self)
    }
}

impl Debug for Units {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        for (place, (kind, count)) in self.iter().enumerate() {
            write!(formatter, "{}{count} of kind {kind}", if place > 0 { " and " } else { "" })?;
        }
        if self.iter().next().is_none() { formatter.write_str("nothing") } else { Ok(()) }
    }
}

/// Stands for units that a job holds. Sent to `release`, it gives them all back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Grant(pub(super) u64);

impl Grant {
    /// Its number, which no other grant of the same block has: an id for the job while it holds the units.
    pub fn number(self) -> u64 {
        self.0
    }
}

/// A job that holds units of [`Resources`](super::Resources).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Held<M = super::Job> {
    /// The job.
    pub job: M,
    /// What gives the units back.
    pub grant: Grant,
}
