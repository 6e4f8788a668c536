//! Simulated time, and the integer key by which the scheduler orders it.

use core::fmt::{Debug, Display};
use core::ops::{Add, Sub};
use core::time::Duration;
use ordered_float::OrderedFloat;

/// The deadline that never comes.
///
/// Written alone as a state's deadline, `INF` fits every time type. Elsewhere it is an `f64`, and
/// [`Time::INFINITY`] is the general form.
pub const INF: f64 = f64::INFINITY;

/// Simulated time: `f64` seconds, or exact [`Nanos`](crate::Nanos).
///
/// One type serves for instants and for delays. `Display` writes seconds, and [`parse`](Self::parse) reads them back.
pub trait Time:
    Copy
    + PartialOrd
    + Debug
    + Display
    + Default
    + Add<Output = Self>
    + Sub<Output = Self>
    + Send
    + Sync
    + Storable
    + Keyed
    + 'static
{
    /// The start of every run, and the delay of a state that is left at once.
    const ZERO: Self;
    /// The deadline that never comes.
    const INFINITY: Self;
    /// The type's name, as stored formats record it.
    const NAME: &'static str;

    /// This time in seconds, rounded if need be.
    fn as_secs_f64(self) -> f64;

    /// The time nearest to `seconds`.
    fn from_secs_f64(seconds: f64) -> Self;

    /// Reads a decimal number of seconds, or `inf`. Gives `None` for anything that the type cannot hold.
    fn parse(text: &str) -> Option<Self>;
}

/// With feature `serde`, every time type can be stored.
#[cfg(feature = "serde")]
pub trait Storable: serde::Serialize + serde::de::DeserializeOwned {}
#[cfg(feature = "serde")]
impl<T: serde::Serialize + serde::de::DeserializeOwned> Storable for T {}

/// Without feature `serde`, this asks for nothing.
#[cfg(not(feature = "serde"))]
pub trait Storable {}
#[cfg(not(feature = "serde"))]
impl<T> Storable for T {}

/// An instant from zero to infinity, as an integer with the same order.
///
/// The bits of a float that is not negative sort as the float does, and `Nanos` gives its infinity the same bits.
pub type Key = u64;

/// The key of infinity, in both time types.
pub const NEVER: Key = f64::INFINITY.to_bits();

/// What the scheduler needs of a time type. It cannot be named outside, which seals [`Time`].
pub trait Keyed: Sized {
    #[doc(hidden)]
    type Ordered: Ord + Clone + Send + Sync;

    #[doc(hidden)]
    fn ordered(self) -> Self::Ordered;

    /// `None` if this is negative, not a number, or the result of an overflow.
    #[doc(hidden)]
    fn key(self) -> Option<Key>;

    #[doc(hidden)]
    fn from_key(key: Key) -> Self;

    /// What `from_key` turns back into this, also if it is negative. Such a key is not in order with others.
    #[doc(hidden)]
    fn bits(self) -> Key;

    #[doc(hidden)]
    fn from_duration(duration: Duration) -> Self;

    /// The instant that is this long after `now`. `None` if there is none.
    #[doc(hidden)]
    fn after(self, now: Key) -> Option<Key>;
}

impl Time for f64 {
    const ZERO: Self = 0.0;
    const INFINITY: Self = INF;
    const NAME: &'static str = "f64";

    fn as_secs_f64(self) -> f64 {
        self
    }

    fn from_secs_f64(seconds: f64) -> Self {
        seconds
    }

    fn parse(text: &str) -> Option<Self> {
        text.parse().ok().filter(|time: &Self| !time.is_nan())
    }
}

impl Keyed for f64 {
    type Ordered = OrderedFloat<f64>;

    fn ordered(self) -> Self::Ordered {
        OrderedFloat(self)
    }

    #[inline]
    fn key(self) -> Option<Key> {
        // `abs` turns -0 into 0.
        (self >= 0.0).then(|| self.abs().to_bits())
    }

    #[inline]
    fn from_key(key: Key) -> Self {
        Self::from_bits(key)
    }

    fn bits(self) -> Key {
        self.to_bits()
    }

    #[inline]
    fn from_duration(duration: Duration) -> Self {
        duration.as_secs_f64()
    }

    #[inline]
    fn after(self, now: Key) -> Option<Key> {
        // Only an infinite delay means never. A finite one that gets there has overflowed.
        let (due, is_never) = (Self::from_bits(now) + self, self == INF);
        (self >= 0.0 && (due < INF) != is_never)
            .then(|| core::hint::select_unpredictable(is_never, NEVER, due.to_bits()))
    }
}

/// What may stand as a delay in a model whose time type is `T`: a `T`, or a [`Duration`].
#[diagnostic::on_unimplemented(
    message = "a deadline of this model cannot be `{Self}`: it counts time in `{T}`",
    label = "expected `{T}` or a `Duration`",
    note = "`f64` time takes seconds with a decimal point, as in `1.0`",
    note = "`Nanos` time takes `Nanos::from_millis(100)`, `Duration::from_secs(1)` and the like"
)]
pub trait IntoTime<T: Time> {
    /// The delay as a `T`.
    fn into_time(self) -> T;
}

#[diagnostic::do_not_recommend]
impl<T: Time> IntoTime<T> for T {
    #[inline]
    fn into_time(self) -> T {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<T: Time> IntoTime<T> for Duration {
    #[inline]
    fn into_time(self) -> T {
        T::from_duration(self)
    }
}
