//! How a stay in a block ends, and the message that ends one early.

use core::fmt::{self, Display, Formatter};

/// How a job's stay ended, or where it stands if it has not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Outcome {
    /// It was served to the end.
    Served,
    /// It found the waiting room full.
    Rejected,
    /// It found the line too long, and did not join.
    Balked,
    /// Its patience ran out.
    Reneged,
    /// A [`Withdraw`] message took it out.
    Withdrawn,
    /// Its service was interrupted for good.
    Interrupted,
    /// It is still in line.
    Waiting,
    /// It is still being served.
    InService,
    /// It has been served, and the next station has not yet let it in.
    Blocked,
}

impl Display for Outcome {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Served => "served",
            Self::Rejected => "rejected",
            Self::Balked => "balked",
            Self::Reneged => "reneged",
            Self::Withdrawn => "withdrawn",
            Self::Interrupted => "interrupted",
            Self::Waiting => "waiting",
            Self::InService => "in service",
            Self::Blocked => "blocked",
        })
    }
}

/// A job that leaves a block without what it came for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Lost<M, T = f64> {
    /// The job.
    pub job: M,
    /// Why it leaves.
    pub outcome: Outcome,
    /// The service that it is still owed, if that had begun.
    pub remaining: Option<T>,
}

impl<M, T> Lost<M, T> {
    /// The job, if it leaves with `outcome`. It fits a `filter_map` on a coupling.
    pub fn on(self, outcome: Outcome) -> Option<M> {
        (self.outcome == outcome).then_some(self.job)
    }
}

/// Which jobs to take out of a block, of those that came before this step. They leave by its port `lost`.
///
/// It costs one look at each job in the block. If none matches, nothing happens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Withdraw {
    /// All that wait.
    All,
    /// Those of this class that wait.
    Class(usize),
    /// Those with this id that wait.
    Id(u64),
    /// Those with this id, even if a station is serving them.
    Abort(u64),
}

impl Withdraw {
    pub(super) fn takes(self, class: usize, id: Option<u64>) -> bool {
        match self {
            Self::All => true,
            Self::Class(wanted) => class == wanted,
            Self::Id(wanted) | Self::Abort(wanted) => id == Some(wanted),
        }
    }
}
