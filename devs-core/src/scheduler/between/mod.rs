//! What happens between steps: starting, scheduling input, editing, cloning and restoring.

pub(crate) mod adjust;
pub(crate) mod agenda;
pub(crate) mod edit;
#[cfg(feature = "alloc")]
pub(crate) mod members;
#[cfg(any(feature = "input", feature = "snapshot"))]
pub(crate) mod packed;
#[cfg(feature = "alloc")]
pub(crate) mod progress;
pub(crate) mod setup;
