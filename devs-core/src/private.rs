//! What generated code and `devs-python` use. None of it is public API: it changes together with them.

#[path = "check/mod.rs"]
pub mod check;

pub use crate::model::adjustment::{Adjustment, WithStatistics, WithStreams, WithoutStatistics, WithoutStreams};
pub use crate::model::behavior::{Timed, external_after};
pub use crate::model::interface::{Sink, Summary};
pub use crate::model::next::Delay;
pub use crate::model::present::as_of;
pub use crate::model::probe::{DebugPorts, Probe, ShowDebugBag, ShowDebugPorts, ShowDeclaredPorts, ShowOpaqueBag};
#[cfg(feature = "serde")]
pub use crate::model::serialize::{ReadPort, WithSerde, WithoutSerde, deserialize_ports};
pub use crate::model::time::NEVER;
pub use crate::model::watched::Watchable;
pub use crate::scheduler::between::adjust::adjust;
pub use crate::scheduler::between::edit::Marks;
pub use crate::scheduler::between::setup::Setup;
pub use crate::scheduler::delays::letter::{
    Message, WithClone, WithDebug, WithEncoding, WithoutClone, WithoutDebug, WithoutEncoding,
};
pub use crate::scheduler::delays::mail::{AnyMail, Codec, Mail};
pub use crate::scheduler::delays::post::{DelayUse, Post, Trip, arrival, receive};
pub use crate::scheduler::hot::atomic::AtomicRun;
pub use crate::scheduler::hot::component::{AnySlot, Component, InputsOf, Labelled, OutputsOf, Slot, member_of};
pub use crate::scheduler::hot::coupled::{
    Coupled, CoupledRun, Network, check_link, check_receiver, find, locate, roster_len,
};
#[cfg(feature = "parallel")]
pub use crate::scheduler::hot::parallel::Gauge;
pub use crate::scheduler::hot::route::{Transit, item, measure, numbered, pick, select, within};
pub use crate::scheduler::hot::simulator::{Editable, describe};
pub use crate::scheduler::hot::step::{Field, Halt, Outbox, Step};
pub use crate::scheduler::hot::store::Inline;
#[cfg(feature = "alloc")]
pub use crate::scheduler::hot::table::Rows;
pub use crate::scheduler::hot::table::TableUse;
#[cfg(feature = "partition")]
pub use crate::scheduler::partitioned::border::{self, PartitionedModel};
pub use crate::scheduler::watching::inspect::Visitor;
pub use crate::scheduler::watching::links::End;
pub use crate::scheduler::watching::path::Member;
pub use crate::scheduler::wrappers::one_of::{OneOf, OneOfRun, Variant, other_variant};
pub use crate::{__if_alloc as if_alloc, __if_serde as if_serde};
pub use core::default::Default;
pub use core::marker::PhantomData;
pub use core::option::Option::{self, None, Some};
pub use core::primitive::{bool, f64, str, u64, usize};
pub use core::result::Result::{self, Err, Ok};
#[cfg(feature = "serde")]
pub use serde;

/// One message for one of the ports `P`.
pub type LetterOf<P> = <P as crate::Ports>::Letter;
/// `T`, under a name through which a pattern can reach its variants.
pub type Same<T> = T;

/// Only has to be a name: without the feature, `check::has_threads` refuses the model.
#[cfg(not(feature = "parallel"))]
pub type Gauge = ();

/// Keeps its first block with feature `alloc`, and else its second.
#[cfg(feature = "alloc")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_alloc {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($with)* };
}

/// Keeps its first block with feature `alloc`, and else its second.
#[cfg(not(feature = "alloc"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_alloc {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($without)* };
}

/// Keeps its input only with feature `serde`. The macro crate cannot tell, as its features are resolved apart.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_serde {
    ($($tokens:tt)*) => { $($tokens)* };
}

/// Keeps its input only with feature `serde`.
#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_serde {
    ($($tokens:tt)*) => {};
}
