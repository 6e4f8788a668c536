//! Pages of the manual, as doctests.

#[doc = include_str!("../../../docs/language.md")]
mod language {}
