//! Pages of the manual, as doctests.

#[doc = include_str!("../../../docs/report.md")]
mod page {}
