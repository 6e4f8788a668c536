//! What generated code uses. None of it is public API: it changes together with the macros.

#[path = "check/mod.rs"]
pub mod check;

pub use crate::__if_serde as if_serde;
pub use crate::model::behavior::external_after;
pub use crate::model::interface::Sink;
pub use crate::model::next::Delay;
pub use crate::model::probe::{DebugPorts, Probe, ShowDebugBag, ShowDebugPorts, ShowDeclaredPorts, ShowOpaqueBag};
#[cfg(feature = "serde")]
pub use crate::model::serialize::{ReadPort, WithSerde, WithoutSerde, deserialize_ports};
pub use crate::model::time::NEVER;
pub use crate::scheduler::atomic::AtomicRun;
pub use crate::scheduler::component::{AnySlot, Component, InputsOf, OutputsOf, Slot};
pub use crate::scheduler::coupled::{Coupled, CoupledRun, Network, check_index, roster_len};
pub use crate::scheduler::edit::Marks;
#[cfg(feature = "parallel")]
pub use crate::scheduler::parallel::Gauge;
pub use crate::scheduler::route::{Transit, pick, select, within};
pub use crate::scheduler::setup::Setup;
pub use crate::scheduler::simulator::{Editable, describe};
pub use crate::scheduler::step::{Halt, Step};
pub use crate::scheduler::store::Inline;
#[cfg(feature = "alloc")]
pub use crate::scheduler::table::Table;
pub use core::default::Default;
pub use core::marker::PhantomData;
pub use core::option::Option::{self, None, Some};
pub use core::primitive::{bool, f64, str, u64, usize};
pub use core::result::Result::{self, Err, Ok};
#[cfg(feature = "serde")]
pub use serde;

/// Only has to be a name: without the feature, `check::has_threads` refuses the model.
#[cfg(not(feature = "parallel"))]
pub type Gauge = ();

/// Only has to be a name: without the feature, `check::has_tables` refuses the model.
#[cfg(not(feature = "alloc"))]
pub type Table<const N: usize> = ();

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
