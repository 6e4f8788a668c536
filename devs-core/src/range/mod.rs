//! Numbers with a declared range that keep a value outside it, and say so.
//!
//! A faulty sensor is part of what a model describes, so a reading out of range is neither clamped nor refused.
//!
//! ```
//! use devs_core::range::{Bounds, Integers, Ranged};
//!
//! type SetPoint = Ranged<Integers<97, 99>>;
//!
//! let too_hot = SetPoint::new(104);
//! assert_eq!(too_hot.get(), 104);
//! assert!(!too_hot.is_in_range());
//! assert_eq!(too_hot.to_string(), "104 (outside 97..=99)");
//!
//! // Rust has no floating-point const parameters, so a real range is named by a type of your own.
//! struct Cruising;
//!
//! impl Bounds for Cruising {
//!     type Value = f64;
//!     const MIN: f64 = 200.0;
//!     const MAX: f64 = 250.0;
//! }
//!
//! assert!(Ranged::<Cruising>::new(212.5).is_in_range());
//! ```

use core::cmp::Ordering;
use core::fmt::{self, Debug, Display, Formatter};
use core::hash::{Hash, Hasher};

/// The two ends of a range, both included.
pub trait Bounds {
    /// The kind of number, such as `i64` or `f64`.
    type Value: Copy + PartialOrd + Debug;
    /// The least value in range.
    const MIN: Self::Value;
    /// The greatest value in range.
    const MAX: Self::Value;
}

/// The integers from `MIN` to `MAX`, both included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Integers<const MIN: i64, const MAX: i64>;

impl<const MIN: i64, const MAX: i64> Bounds for Integers<MIN, MAX> {
    type Value = i64;
    const MIN: i64 = MIN;
    const MAX: i64 = MAX;
}

/// A number that ought to lie within the bounds `B`, and may not.
///
/// It has the size of the bare number, and is compared, traced (`Debug`) and serialized as the bare number. Its
/// `Display` form names the range when the value is outside it. The default is the least value in range.
pub struct Ranged<B: Bounds>(B::Value);

impl<B: Bounds> Ranged<B> {
    /// The least value in range.
    pub const MIN: B::Value = B::MIN;
    /// The greatest value in range.
    pub const MAX: B::Value = B::MAX;

    /// Keeps `value`, in range or not.
    pub const fn new(value: B::Value) -> Self {
        Self(value)
    }

    /// The value, in range or not.
    pub const fn get(self) -> B::Value {
        self.0
    }

    /// Replaces the value, in range or not.
    pub const fn set(&mut self, value: B::Value) {
        self.0 = value;
    }

    /// Whether the value lies within the bounds. NaN does not.
    pub fn is_in_range(self) -> bool {
        (B::MIN..=B::MAX).contains(&self.0)
    }
}

// These are written out because a derive would ask the same trait of `B`, which is only a name.

impl<B: Bounds> Clone for Ranged<B> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B: Bounds> Copy for Ranged<B> {}

impl<B: Bounds> Default for Ranged<B> {
    fn default() -> Self {
        Self(B::MIN)
    }
}

impl<B: Bounds> PartialEq for Ranged<B> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<B: Bounds<Value: Eq>> Eq for Ranged<B> {}

impl<B: Bounds> PartialOrd for Ranged<B> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.0.partial_cmp(&other.0)
    }
}

impl<B: Bounds<Value: Ord>> Ord for Ranged<B> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl<B: Bounds<Value: Hash>> Hash for Ranged<B> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.hash(hasher);
    }
}

impl<B: Bounds> Debug for Ranged<B> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        Debug::fmt(&self.0, formatter)
    }
}

impl<B: Bounds<Value: Display>> Display for Ranged<B> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.0, formatter)?;
        if self.is_in_range() { Ok(()) } else { write!(formatter, " (outside {}..={})", B::MIN, B::MAX) }
    }
}

#[cfg(feature = "serde")]
impl<B: Bounds<Value: serde::Serialize>> serde::Serialize for Ranged<B> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de, B: Bounds<Value: serde::Deserialize<'de>>> serde::Deserialize<'de> for Ranged<B> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        B::Value::deserialize(deserializer).map(Self)
    }
}
