//! Where the per-member arrays of a component live: inline, or on the heap.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

/// A family of array types.
pub trait Store {
    /// The array of `T`.
    type Of<T>: AsRef<[T]> + AsMut<[T]>;
    /// The store of `N` components that each have this one.
    type Times<const N: usize>: Store;

    /// The shortest array of this family.
    fn blank<T>(make: impl Fn() -> T) -> Self::Of<T>;

    /// Brings an array to at least `len` elements. An inline one has one for each member already, and stays.
    fn grow<T>(array: &mut Self::Of<T>, len: usize, make: impl Fn() -> T);
}

/// Arrays of `A * B * C` elements, inline. A type cannot multiply its parameters, so it keeps the factors.
pub struct Inline<const A: usize, const B: usize = 1, const C: usize = 1>;

/// The array of [`Inline`].
pub struct Block<T, const A: usize, const B: usize, const C: usize>([[[T; C]; B]; A]);

impl<T, const A: usize, const B: usize, const C: usize> AsRef<[T]> for Block<T, A, B, C> {
    #[inline(always)]
    fn as_ref(&self) -> &[T] {
        self.0.as_flattened().as_flattened()
    }
}

impl<T, const A: usize, const B: usize, const C: usize> AsMut<[T]> for Block<T, A, B, C> {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut [T] {
        self.0.as_flattened_mut().as_flattened_mut()
    }
}

impl<const A: usize, const B: usize, const C: usize> Store for Inline<A, B, C> {
    type Of<T> = Block<T, A, B, C>;
    // A grid is at most three deep, so `C` is 1 here.
    type Times<const N: usize> = Inline<N, A, B>;

    #[inline]
    fn blank<T>(make: impl Fn() -> T) -> Self::Of<T> {
        use core::array::from_fn;
        Block(from_fn(|_| from_fn(|_| from_fn(|_| make()))))
    }

    #[inline]
    fn grow<T>(_: &mut Self::Of<T>, _: usize, _: impl Fn() -> T) {}
}

/// Arrays that are sized at set-up.
#[cfg(feature = "alloc")]
pub struct Heap;

#[cfg(feature = "alloc")]
impl Store for Heap {
    type Of<T> = Vec<T>;
    type Times<const N: usize> = Self;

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
