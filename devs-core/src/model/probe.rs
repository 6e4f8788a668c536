//! Lets generated code use `Debug` where a type has it, without asking for it.
//!
//! Method lookup on `&Probe<T>` finds the impl for `Probe<T>` first, and the one for `&Probe<T>` if its bound fails.
//! That is settled where the call is written, so a generic port is probed again by the coupled model that holds it,
//! where its type is usually known.

use super::bag::Bag;
use super::interface::{Ports, Sink};
use core::fmt::Debug;
use core::marker::PhantomData;

/// Stands for the type `T` in a method call.
pub struct Probe<T>(pub PhantomData<T>);

impl<T> Probe<T> {
    /// The probe.
    pub const NEW: Self = Self(PhantomData);
}

/// Hands the messages in the ports `P` to a sink.
pub type Show<P> = fn(&P, Sink<'_>);

/// Ports with generic messages, all of which are `Debug`.
pub trait DebugPorts {
    /// Hands each message to `sink`.
    fn show(&self, sink: Sink<'_>);
}

/// The first choice: for one bag.
pub trait ShowDebugBag<T> {
    /// Hands each message to `sink`.
    fn show_bag<const N: usize>(&self, port: &'static str, bag: &Bag<T, N>, sink: Sink<'_>);
}

impl<T: Debug> ShowDebugBag<T> for Probe<T> {
    fn show_bag<const N: usize>(&self, port: &'static str, bag: &Bag<T, N>, sink: Sink<'_>) {
        bag.iter().for_each(|message| sink(port, message));
    }
}

/// The second choice: for one bag.
pub trait ShowOpaqueBag<T> {
    /// Hands the name of the type to `sink`, once for each message.
    fn show_bag<const N: usize>(&self, port: &'static str, bag: &Bag<T, N>, sink: Sink<'_>);
}

impl<T> ShowOpaqueBag<T> for &Probe<T> {
    fn show_bag<const N: usize>(&self, port: &'static str, bag: &Bag<T, N>, sink: Sink<'_>) {
        bag.iter().for_each(|_| sink(port, &format_args!("<{}>", core::any::type_name::<T>())));
    }
}

/// The first choice: for all ports.
pub trait ShowDebugPorts<P> {
    /// Shows the ports with what is known here.
    fn show_ports(&self) -> Show<P>;
}

impl<P: DebugPorts> ShowDebugPorts<P> for Probe<P> {
    #[inline]
    fn show_ports(&self) -> Show<P> {
        P::show
    }
}

/// The second choice: for all ports.
pub trait ShowDeclaredPorts<P> {
    /// Shows the ports with what was known where they were declared.
    fn show_ports(&self) -> Show<P>;
}

impl<P: Ports> ShowDeclaredPorts<P> for &Probe<P> {
    #[inline]
    fn show_ports(&self) -> Show<P> {
        show_declared
    }
}

pub(crate) fn show_declared<P: Ports>(ports: &P, sink: Sink<'_>) {
    ports.for_each(sink);
}
