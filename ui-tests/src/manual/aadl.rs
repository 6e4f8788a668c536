//! Pages of the manual, as doctests.

#[doc = include_str!("../../../docs/aadl.md")]
mod page {}

#[doc = include_str!("../../../docs/threads.md")]
mod threads {}
