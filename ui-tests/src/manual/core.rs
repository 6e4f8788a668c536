//! Pages of the manual, as doctests.

#[doc = include_str!("../../../docs/semantics.md")]
mod semantics {}

#[doc = include_str!("../../../README.md")]
mod readme {}
