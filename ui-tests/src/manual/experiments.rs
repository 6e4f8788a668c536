//! Pages of the manual, as doctests.

#[doc = include_str!("../../../docs/partitions.md")]
mod partitions {}

#[doc = include_str!("../../../docs/experiments.md")]
mod experiments {}
