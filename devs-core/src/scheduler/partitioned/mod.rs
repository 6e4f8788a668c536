//! What the scheduler needs to run one partition of a model. The protocol between them is in `crate::partition`.
//!
//! A partition is an ordinary simulation of the whole top-level model, in which the `#[partitioned]` list holds only
//! some of its members. Partition 0, the *leader*, also runs the other components. Couplings, tables and stamps know a
//! member by its index in the whole list, so none of them can tell one partitioning from another.

pub mod border;
pub(crate) mod list;
pub(crate) mod piece;
pub(crate) mod share;
pub(crate) mod slot;
