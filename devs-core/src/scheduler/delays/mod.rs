//! Couplings with a delay, and the messages under way on them.

#[cfg(not(feature = "alloc"))]
mod bounded;
pub(crate) mod letter;
pub(crate) mod mail;
pub(crate) mod post;
#[cfg(feature = "alloc")]
mod unbounded;
#[cfg(feature = "alloc")]
mod wheel;
