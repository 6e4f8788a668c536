//! What a model is: time, ports, behaviour and the static description. Needs neither `std` nor an allocator.

pub(crate) mod adjustment;
pub(crate) mod bag;
pub(crate) mod behavior;
pub mod description;
pub(crate) mod interface;
pub(crate) mod nanos;
pub(crate) mod next;
pub(crate) mod present;
pub(crate) mod probe;
pub(crate) mod reason;
#[cfg(feature = "serde")]
pub(crate) mod serialize;
pub(crate) mod text;
pub(crate) mod time;
#[cfg(any(feature = "experiment", feature = "report", feature = "snapshot"))]
pub(crate) mod walk;
pub(crate) mod watched;
