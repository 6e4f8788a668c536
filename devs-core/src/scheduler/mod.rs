//! What runs a model. Needs neither `std` nor an allocator.
//!
//! [`simulation`] has the event loop. Below it every model has a run state that implements
//! [`Simulator`](simulator::Simulator): [`atomic`] makes transitions, and [`coupled`] passes each phase of a step on
//! to its components.

pub(crate) mod adjust;
mod agenda;
pub(crate) mod atomic;
pub(crate) mod classic;
pub(crate) mod component;
pub(crate) mod coupled;
mod deadlock;
pub(crate) mod edit;
pub(crate) mod error;
mod group;
pub(crate) mod inspect;
pub(crate) mod layout;
pub(crate) mod letter;
pub(crate) mod lifetime;
pub(crate) mod links;
mod livelock;
pub(crate) mod mail;
#[cfg(feature = "alloc")]
mod members;
pub(crate) mod named;
pub(crate) mod observer;
pub(crate) mod one_of;
pub(crate) mod optional;
#[cfg(any(feature = "input", feature = "snapshot"))]
pub(crate) mod packed;
#[cfg(feature = "parallel")]
pub(crate) mod parallel;
#[cfg(feature = "partition")]
pub(crate) mod partitioned;
pub(crate) mod path;
pub(crate) mod post;
mod prefetch;
#[cfg(feature = "alloc")]
pub(crate) mod progress;
mod queue;
pub(crate) mod route;
pub(crate) mod select;
pub(crate) mod setup;
pub(crate) mod simulation;
pub(crate) mod simulator;
pub(crate) mod single;
pub(crate) mod step;
pub(crate) mod store;
pub(crate) mod table;
mod tree;
pub(crate) mod watch;
pub(crate) mod wrapper;
