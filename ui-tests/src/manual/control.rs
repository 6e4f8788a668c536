//! Pages of the manual, as doctests.

#[doc = include_str!("../../../docs/console.md")]
mod console {}

#[doc = include_str!("../../../docs/realtime.md")]
mod realtime {}

#[doc = include_str!("../../../docs/snapshots.md")]
mod snapshots {}
