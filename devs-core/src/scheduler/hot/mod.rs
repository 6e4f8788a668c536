//! The hot path: what every step runs. Start at `simulation`.

pub(crate) mod atomic;
pub(crate) mod component;
pub(crate) mod coupled;
pub(crate) mod group;
pub(crate) mod layout;
#[cfg(feature = "parallel")]
pub(crate) mod parallel;
pub(crate) mod prefetch;
pub(crate) mod queue;
pub(crate) mod route;
pub(crate) mod select;
pub(crate) mod simulation;
pub(crate) mod simulator;
pub(crate) mod single;
pub(crate) mod step;
pub(crate) mod store;
pub(crate) mod table;
pub(crate) mod tree;
