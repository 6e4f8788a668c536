//! Pages of the manual, as doctests.

#[doc = include_str!("../../../docs/experiments.md")]
mod experiments {}
