//! The page on equations.

#[doc = include_str!("../../../docs/equations.md")]
mod equations {}
