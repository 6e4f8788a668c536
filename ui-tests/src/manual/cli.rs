//! Pages of the manual, as doctests.

#[doc = include_str!("../../../docs/running.md")]
mod running {}
