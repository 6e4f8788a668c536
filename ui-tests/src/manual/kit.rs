//! The tutorial, the kit and the guide to migrating, as doctests.

#[doc = include_str!("../../../docs/tutorial.md")]
mod tutorial {}

#[doc = include_str!("../../../docs/kit.md")]
mod kit {}

#[doc = include_str!("../../../docs/stations.md")]
mod stations {}

#[doc = include_str!("../../../docs/migrating.md")]
mod migrating {}
