//! What a model shows to the outside: its time type and its ports.

use super::description::{Port, Watched};
use super::time::Time;
use core::fmt::{self, Debug};

/// The time type and the ports of a model. Only the macros and this crate implement it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a model",
    note = "declare a model with `#[atomic(...)]` on a struct, or with `coupled!`"
)]
pub trait Interface: Sized {
    /// How the model counts time.
    type Time: Time;
    /// A struct with a [`Bag`](crate::Bag) for each input port.
    type Inputs: Ports;
    /// A struct with a [`Bag`](crate::Bag) for each output port.
    type Outputs: Ports;

    /// What `watch(...)` declares.
    #[doc(hidden)]
    const WATCHED: &'static [Watched] = &[];

    /// What `show = ...` declares.
    #[doc(hidden)]
    const SHOW: Option<Summary<Self>> = None;

    /// The present values, in the order of `WATCHED`.
    #[doc(hidden)]
    fn read_watched(&self) -> impl AsRef<[f64]> + 'static {
        []
    }

    /// Hands each declared test input to `add`.
    #[doc(hidden)]
    fn test_inputs(&self, _add: &mut dyn FnMut(Self::Time, Self::Inputs)) {}

    /// Serializes the model, if it implements `Serialize`.
    #[doc(hidden)]
    #[cfg(feature = "serde")]
    fn try_serialize<S: serde::Serializer>(&self, _serializer: S) -> Option<Result<S::Ok, S::Error>> {
        None
    }

    /// Deserializes the model, if it implements `Deserialize`.
    #[doc(hidden)]
    #[cfg(feature = "serde")]
    fn try_deserialize<'de, D: serde::Deserializer<'de>>(_deserializer: D) -> Option<Result<Self, D::Error>> {
        None
    }
}

/// Writes a model's figures at a time, for people to read.
pub type Summary<M> = fn(&M, <M as Interface>::Time, &mut fmt::Formatter<'_>) -> fmt::Result;

/// Takes a port's name and one of its messages.
pub type Sink<'a> = &'a mut dyn FnMut(&'static str, &dyn Debug);

/// The input ports or the output ports of a model: a struct with a [`Bag`](crate::Bag) for each.
///
/// Only the macros implement it. The struct is also `Clone`, `Debug` and, with feature `serde`, `Serialize` and
/// `Deserialize`, wherever its messages are. It is stored as a map from a port's name to a list of messages, with
/// empty ports left out.
pub trait Ports: Default {
    /// The ports, in the order of their declaration.
    const PORTS: &'static [Port];

    /// One message for one of the ports: an enum with a variant for each.
    #[doc(hidden)]
    type Letter;

    /// Whether no port holds a message.
    fn is_empty(&self) -> bool;

    /// Drops all messages.
    fn clear(&mut self);

    /// Moves all messages of `other` behind those that are here.
    fn append(&mut self, other: &mut Self);

    /// Shows each message with its port's name. A message that is not `Debug` shows as the name of its type.
    fn for_each(&self, show: impl FnMut(&'static str, &dyn Debug));

    /// The first port that was sent more than it can hold.
    #[doc(hidden)]
    fn overflowed(&self) -> Option<usize>;
}

/// A state of an atomic model: the enum that `#[atomic]` adds. Only that macro implements it.
pub trait State: Copy + Eq + Debug + Send + Sync + 'static {
    /// All states in the order of their declaration. The first is the initial one.
    const ALL: &'static [Self];

    /// What the scheduler keeps of the time at which a state was entered.
    #[doc(hidden)]
    type Entered: super::behavior::Entered;

    /// The state's name, as declared.
    fn name(self) -> &'static str;

    #[doc(hidden)]
    fn index(self) -> usize;
}

/// No ports at all.
impl Ports for () {
    const PORTS: &'static [Port] = &[];
    type Letter = ();

    #[inline]
    fn is_empty(&self) -> bool {
        true
    }

    #[inline]
    fn clear(&mut self) {}

    fn append(&mut self, (): &mut Self) {}

    fn for_each(&self, _: impl FnMut(&'static str, &dyn Debug)) {}

    #[inline]
    fn overflowed(&self) -> Option<usize> {
        None
    }
}
