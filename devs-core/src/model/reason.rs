//! The reason for which a model ends its run.
//!
//! A `Next` is `Copy` and is returned by every transition, so it can neither own a text nor hold a long one inline. A
//! text made at run time waits on a shelf of bounded size, and the `Next` holds its hash as the ticket for it. Two
//! tickets are equal only if their texts are, so the scheduler finds the right text or none.

#[cfg(feature = "alloc")]
use alloc::{borrow::Cow, boxed::Box, string::String};
use core::any::Any;
use core::fmt;
use core::marker::PhantomData;
use core::ops::Deref;

#[derive(Clone, Copy, Debug)]
pub enum Why {
    Fixed(&'static str),
    Shelved(u64),
}

impl Why {
    /// The reason in a rule's `Err`.
    #[inline]
    pub(crate) fn of<E: fmt::Display + 'static>(error: E) -> Self {
        match (&error as &dyn Any).downcast_ref() {
            Some(&fixed) => Self::Fixed(fixed),
            None => Self::shelve(&error),
        }
    }

    #[cold]
    #[inline(never)]
    fn shelve(text: &dyn fmt::Display) -> Self {
        Self::Shelved(shelf::put(text))
    }
}

/// What [`Next::fail`](crate::Next::fail) takes. `Kind` keeps the impls apart; the compiler infers it.
#[diagnostic::on_unimplemented(
    message = "the reason for a failure cannot be `{Self}`",
    label = "expected a text or an error",
    note = "give a literal, a `String`, `format_args!(...)` or a value whose type implements `Error`"
)]
pub trait IntoReason<Kind> {
    #[doc(hidden)]
    fn why(self) -> Why;
}

#[derive(Debug)]
pub enum IsText {}

#[derive(Debug)]
pub enum IsError {}

#[diagnostic::do_not_recommend]
impl<E: core::error::Error> IntoReason<IsError> for E {
    fn why(self) -> Why {
        Why::shelve(&self)
    }
}

macro_rules! texts {
    (|$text:ident| $why:expr; $($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl IntoReason<IsText> for $type {
            #[inline]
            fn why(self) -> Why {
                let $text = self;
                $why
            }
        }
    )*};
}

texts!(|text| Why::Fixed(text); &'static str, &'static mut str);
texts!(|text| Why::shelve(&text); fmt::Arguments<'_>);
#[cfg(feature = "alloc")]
texts!(|text| Why::shelve(&text); String, Box<str>, Cow<'_, str>);

/// Marks a reference to something that derefs to `Target`.
#[derive(Debug)]
pub struct Holds<Target: ?Sized>(PhantomData<Target>);

// These take the place of the coercions that a parameter of type `&'static str` would allow.
#[diagnostic::do_not_recommend]
impl<H: Deref<Target = str> + 'static> IntoReason<Holds<str>> for &H {
    #[inline]
    fn why(self) -> Why {
        (self as &dyn Any).downcast_ref().map_or_else(|| Why::shelve(&&**self), |&fixed| Why::Fixed(fixed))
    }
}

#[diagnostic::do_not_recommend]
impl<H: Deref<Target = &'static str>> IntoReason<Holds<&'static str>> for &H {
    #[inline]
    fn why(self) -> Why {
        Why::Fixed(self)
    }
}

#[cfg(feature = "alloc")]
#[diagnostic::do_not_recommend]
impl<H: Deref<Target = String>> IntoReason<Holds<String>> for &'static H {
    #[inline]
    fn why(self) -> Why {
        Why::Fixed(self)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, H, Target: ?Sized> IntoReason<Holds<Target>> for &'a mut H
where
    &'a H: IntoReason<Holds<Target>>,
{
    #[inline]
    fn why(self) -> Why {
        <&H>::why(self)
    }
}

/// Holds for every model and reason. Its use is that a reason whose type is left open, as in `Next::fail(x.into())`,
/// becomes a `&'static str`.
///
/// Rust has no default for a function's type parameter, so two rules of inference stand in for one. A bound on a type
/// that is not yet known waits, and the model is known only from the result, after the argument has been seen. Then an
/// associated type is sought in a trait object before any impl, which fixes a reason that is still open. The language
/// does not promise the second rule. Without it the bound still holds, and only such a call needs its type.
pub trait FixedByDefault<Reason> {}

impl<Model, Reason> FixedByDefault<Reason> for Model where
    dyn Prefers<&'static str, Proof = ()>: Prefers<Reason, Proof = ()>
{
}

/// See [`FixedByDefault`].
pub trait Prefers<Reason> {
    type Proof;
}

impl<Object: ?Sized, Reason> Prefers<Reason> for Object {
    type Proof = ();
}

pub(crate) use shelf::with as with_shelved;

/// 64-bit FNV-1a.
fn ticket(text: &[u8]) -> u64 {
    text.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

/// Each thread keeps its latest texts. There are several, since a transition may make failures that it does not return.
#[cfg(feature = "std")]
mod shelf {
    use alloc::collections::VecDeque;
    use alloc::string::{String, ToString};
    use core::cell::RefCell;

    const PLACES: usize = 64;

    std::thread_local!(static SHELF: RefCell<VecDeque<(u64, String)>> = const { RefCell::new(VecDeque::new()) });

    pub(super) fn put(text: &dyn core::fmt::Display) -> u64 {
        let text = text.to_string();
        let ticket = super::ticket(text.as_bytes());
        SHELF.with_borrow_mut(|shelf| {
            shelf.retain(|(other, _)| *other != ticket);
            shelf.truncate(PLACES - 1);
            shelf.push_front((ticket, text));
        });
        ticket
    }

    pub(crate) fn with<R>(ticket: u64, read: impl FnOnce(&str) -> R) -> Option<R> {
        SHELF.with_borrow(|shelf| shelf.iter().find(|(other, _)| *other == ticket).map(|(_, text)| read(text)))
    }
}

/// Without threads of its own, the program keeps its latest text. Small processors have no lock to guard it with, but
/// a text that another core or an interrupt has written over no longer fits its ticket.
#[cfg(not(feature = "std"))]
mod shelf {
    use super::super::text::bounded::{CAPACITY, Text};
    use core::fmt::{Display, Write};
    use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

    static BYTES: [AtomicU8; CAPACITY] = [const { AtomicU8::new(0) }; CAPACITY];
    static LEN: AtomicU8 = AtomicU8::new(0);

    pub(super) fn put(text: &dyn Display) -> u64 {
        let mut short = Text::default();
        // Only the user's own `Display` can fail, and what it wrote until then is the best there is.
        let _ = write!(short, "{text}");
        let bytes = short.as_str().as_bytes();
        BYTES.iter().zip(bytes).for_each(|(place, &byte)| place.store(byte, Relaxed));
        LEN.store(bytes.len() as u8, Relaxed);
        super::ticket(bytes)
    }

    pub(crate) fn with<R>(ticket: u64, read: impl FnOnce(&str) -> R) -> Option<R> {
        let bytes = BYTES.each_ref().map(|byte| byte.load(Relaxed));
        let text = bytes.get(..LEN.load(Relaxed).into()).filter(|text| super::ticket(text) == ticket)?;
        str::from_utf8(text).ok().map(read)
    }
}
