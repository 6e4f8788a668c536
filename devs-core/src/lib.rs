#![doc = include_str!("tour.md")]
#![no_std]
#![cfg_attr(not(feature = "alloc"), expect(clippy::result_large_err, reason = "there is no `Box` for an error's path"))]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "blocks")]
pub mod blocks;
#[cfg(feature = "cli")]
pub mod cli;
#[cfg(feature = "console")]
pub mod console;
#[cfg(feature = "diagram")]
pub mod diagram;
#[cfg(feature = "executive")]
pub mod executive;
#[cfg(feature = "experiment")]
pub mod experiment;
#[cfg(feature = "std")]
pub mod file;
#[cfg(feature = "input")]
pub mod input;
#[cfg(feature = "ode")]
pub mod ode;
#[cfg(feature = "partition")]
pub mod partition;
#[cfg(feature = "random")]
pub mod random;
#[cfg(feature = "range")]
pub mod range;
#[cfg(feature = "realtime")]
pub mod realtime;
#[cfg(feature = "remote")]
pub mod remote;
#[cfg(feature = "report")]
pub mod report;
#[cfg(feature = "snapshot")]
pub mod snapshot;
#[cfg(feature = "stats")]
pub mod stats;
#[cfg(feature = "trace")]
pub mod trace;

#[cfg(any(feature = "remote", feature = "snapshot"))]
mod cbor;
#[cfg(any(feature = "blocks", feature = "cli", feature = "experiment"))]
mod digits;
mod model;
#[cfg(any(feature = "console", feature = "trace"))]
mod pattern;
mod scheduler;
#[cfg(any(feature = "experiment", feature = "parallel"))]
mod stack;
#[cfg(any(feature = "console", feature = "report", feature = "trace"))]
mod tag;
#[cfg(feature = "input")]
mod typed;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

#[cfg(feature = "annex")]
pub use devs_macros::aadl;
pub use devs_macros::{atomic, behavior, coupled, one_of};
pub use model::bag::Bag;
pub use model::behavior::{Atomic, Behavior, Context};
pub use model::description;
pub use model::interface::{Interface, Ports, State};
pub use model::nanos::Nanos;
pub use model::next::Next;
pub use model::time::{INF, IntoTime, Time};
pub use scheduler::between::edit::Editor;
pub use scheduler::delays::post::UnderWay;
pub use scheduler::hot::select::{Candidate, Imminent};
pub use scheduler::hot::simulation::{Simulation, Stop};
pub use scheduler::hot::simulator::Model;
pub use scheduler::watching::error::{Cause, Error, Reason};
pub use scheduler::watching::inspect::Status;
pub use scheduler::watching::links::Link;
pub use scheduler::watching::observer::{Detail, Event, EventKind, Observer, TransitionKind};
pub use scheduler::watching::path::Path;
pub use scheduler::wrappers::classic::Classic;
pub use scheduler::wrappers::lifetime::Lifetime;
#[cfg(feature = "std")]
pub use scheduler::wrappers::named::Named;

/// The iterators of a [`Bag`].
pub mod bag {
    pub use crate::model::bag::{Drain, Iter};
}

/// The handles in an [`Editor`].
pub mod edit {
    pub use crate::scheduler::between::edit::{Param, Part};
    pub use crate::scheduler::wrappers::optional::Optional;
}

/// What nearly every model needs: `use devs_core::prelude::*;`.
pub mod prelude {
    pub use crate::{
        Bag, Behavior, Classic, Context, Editor, INF, Lifetime, Model, Nanos, Next, Simulation, Stop, Time,
    };
    pub use crate::{atomic, behavior, coupled, one_of};
}
