//! Lets a coupling with a delay use `Debug`, `Clone` and serde where its message has them, without asking for them.
//!
//! Method lookup on `&Message<T>` finds the impl for `Message<T>` first, and the one for `&Message<T>` if its bound
//! fails, as in `model/probe.rs`.

use super::mail::Encoded;
use core::fmt::Debug;
use core::marker::PhantomData;

/// Stands for the type of a message in a method call.
pub struct Message<T>(pub PhantomData<T>);

/// The first choice.
pub trait WithDebug<T> {
    /// Hands the message to `sink`.
    fn show_message(&self, message: &T, sink: &mut dyn FnMut(&dyn Debug));
}

impl<T: Debug> WithDebug<T> for Message<T> {
    fn show_message(&self, message: &T, sink: &mut dyn FnMut(&dyn Debug)) {
        sink(message);
    }
}

/// The second choice.
pub trait WithoutDebug<T> {
    /// Hands the name of the type to `sink`.
    fn show_message(&self, _: &T, sink: &mut dyn FnMut(&dyn Debug)) {
        sink(&format_args!("<{}>", core::any::type_name::<T>()));
    }
}

impl<T> WithoutDebug<T> for &Message<T> {}

/// The first choice.
pub trait WithClone<T> {
    /// A copy.
    fn copy_message(&self, message: &T) -> Option<T>;
}

impl<T: Clone> WithClone<T> for Message<T> {
    fn copy_message(&self, message: &T) -> Option<T> {
        Some(message.clone())
    }
}

/// The second choice.
pub trait WithoutClone<T> {
    /// Gives `None`.
    fn copy_message(&self, _: &T) -> Option<T> {
        None
    }
}

impl<T> WithoutClone<T> for &Message<T> {}

/// The first choice.
pub trait WithEncoding<T> {
    /// The bytes of the message.
    fn encode_message(&self, message: &T) -> Option<Encoded>;
    /// The message that has these bytes.
    fn decode_message(&self, bytes: &[u8]) -> Option<T>;
}

#[cfg(feature = "snapshot")]
impl<T: serde::Serialize + serde::de::DeserializeOwned> WithEncoding<T> for Message<T> {
    fn encode_message(&self, message: &T) -> Option<Encoded> {
        Some(crate::cbor::checked::encode_value(message))
    }

    fn decode_message(&self, bytes: &[u8]) -> Option<T> {
        crate::cbor::checked::decode_value(bytes).ok()
    }
}

/// The second choice.
pub trait WithoutEncoding<T> {
    /// Gives `None`.
    fn encode_message(&self, _: &T) -> Option<Encoded> {
        None
    }

    /// Gives `None`.
    fn decode_message(&self, _: &[u8]) -> Option<T> {
        None
    }
}

impl<T> WithoutEncoding<T> for &Message<T> {}
