//! Where the per-member arrays of a component live: inline, or on the heap.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

/// A family of array types.
pub trait Store {
    /// The array of `T`.
    type Of<T>: AsRef<[T]> + AsMut<[T]>;

    /// The shortest array of this family.
    fn blank<T>(make: impl Fn() -> T) -> Self::Of<T>;

    /// Brings an array to at least `len` elements.
    fn grow<T>(array: &mut Self::Of<T>, len: usize, make: impl Fn() -> T);
}

/// Arrays of `N` elements, inline.
pub struct Inline<const N: usize>;

impl<const N: usize> Store for Inline<N> {
    type Of<T> = [T; N];

    #[inline]
    fn blank<T>(make: impl Fn() -> T) -> [T; N] {
        core::array::from_fn(|_| make())
    }

    #[inline]
    fn grow<T>(_: &mut [T; N], len: usize, _: impl Fn() -> T) {
        debug_assert!(len <= N);
    }
}

/// Arrays that are sized at set-up.
#[cfg(feature = "alloc")]
pub struct Heap;

#[cfg(feature = "alloc")]
impl Store for Heap {
    type Of<T> = Vec<T>;

    #[inline]
    fn blank<T>(_: impl Fn() -> T) -> Vec<T> {
        Vec::new()
    }

    #[inline]
    fn grow<T>(array: &mut Vec<T>, len: usize, make: impl Fn() -> T) {
        if array.is_empty() {
            array.reserve_exact(len);
        }
        if array.len() < len {
            array.resize_with(len, make);
        }
    }
}
