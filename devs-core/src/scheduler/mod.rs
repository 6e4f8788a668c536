//! What runs a model. Needs neither `std` nor an allocator.
//!
//! [`hot`] has the event loop, and the run states of atomic and coupled models. `docs/architecture.md` follows a
//! message through them.

pub(crate) mod between;
pub(crate) mod delays;
pub(crate) mod hot;
#[cfg(feature = "partition")]
pub(crate) mod partitioned;
pub(crate) mod watching;
pub(crate) mod wrappers;
