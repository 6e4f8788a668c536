//! Pages of the manual, as doctests.

#[doc = include_str!("../../../docs/semantics.md")]
mod semantics {}
