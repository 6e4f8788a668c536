//! Pages of the manual, as doctests.

#[doc = include_str!("../../../docs/remote.md")]
mod remote_components {}
