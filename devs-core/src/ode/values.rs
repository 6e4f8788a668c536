//! The two kinds of list that hold a model's values, and working space of the same size.

use alloc::vec::Vec;
use core::fmt::Debug;
use core::ops::IndexMut;

/// The continuous values of a model: `[f64; N]`, with which no step allocates, or `Vec<f64>`.
pub trait Values: Clone + Debug + AsRef<[f64]> + IndexMut<usize, Output = f64> + TryFrom<Vec<f64>> + Space {}

impl<const N: usize> Values for [f64; N] {}
impl Values for Vec<f64> {}

/// Makes lists and matrices of the size of `self`. It cannot be named outside, which seals [`Values`].
pub trait Space {
    #[doc(hidden)]
    type List<T>: AsRef<[T]> + AsMut<[T]>;
    #[doc(hidden)]
    type Square<T>: AsRef<[T]> + AsMut<[T]>;

    #[doc(hidden)]
    fn each(&self, value: impl FnMut(usize) -> f64) -> Self;

    #[doc(hidden)]
    fn list<T>(&self, item: impl FnMut(usize) -> T) -> Self::List<T>;

    /// Row by row.
    #[doc(hidden)]
    fn square<T: Copy>(&self, fill: T) -> Self::Square<T>;
}

#[derive(Debug)]
pub struct Rows<T, const N: usize>([[T; N]; N]);

impl<T, const N: usize> AsRef<[T]> for Rows<T, N> {
    #[inline]
    fn as_ref(&self) -> &[T] {
        self.0.as_flattened()
    }
}

impl<T, const N: usize> AsMut<[T]> for Rows<T, N> {
    #[inline]
    fn as_mut(&mut self) -> &mut [T] {
        self.0.as_flattened_mut()
    }
}

impl<const N: usize> Space for [f64; N] {
    type List<T> = [T; N];
    type Square<T> = Rows<T, N>;

    #[inline]
    fn each(&self, value: impl FnMut(usize) -> f64) -> Self {
        core::array::from_fn(value)
    }

    #[inline]
    fn list<T>(&self, item: impl FnMut(usize) -> T) -> [T; N] {
        core::array::from_fn(item)
    }

    #[inline]
    fn square<T: Copy>(&self, fill: T) -> Rows<T, N> {
        Rows([[fill; N]; N])
    }
}

impl Space for Vec<f64> {
    type List<T> = Vec<T>;
    type Square<T> = Vec<T>;

    fn each(&self, value: impl FnMut(usize) -> f64) -> Self {
        self.list(value)
    }

    fn list<T>(&self, item: impl FnMut(usize) -> T) -> Vec<T> {
        (0..self.len()).map(item).collect()
    }

    fn square<T: Copy>(&self, fill: T) -> Vec<T> {
        alloc::vec![fill; self.len() * self.len()]
    }
}

#[inline]
pub(super) fn count(values: &impl Values) -> usize {
    values.as_ref().len()
}

/// The index of the first value that is infinite or NaN.
#[inline]
pub(super) fn first_unsound(values: &impl Values) -> Option<usize> {
    values.as_ref().iter().position(|value| !value.is_finite())
}

/// Values are stored as a list, since serde has nothing for an array of a generic length.
#[cfg(feature = "serde")]
pub(super) mod stored {
    use super::{Values, Vec};
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub(crate) fn serialize<S: Serializer>(values: &impl Values, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(values.as_ref())
    }

    pub(crate) fn deserialize<'de, V: Values, D: Deserializer<'de>>(deserializer: D) -> Result<V, D::Error> {
        let list = Vec::deserialize(deserializer)?;
        let length = list.len();
        V::try_from(list).map_err(|_| D::Error::invalid_length(length, &"as many values as the equations have"))
    }
}
