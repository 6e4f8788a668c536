//! Sends the streams of a model another way.

#[cfg(feature = "alloc")]
use alloc::{boxed::Box, vec::Vec};

use super::Random;

/// What holds random streams: a [`Random`], and each block that draws. A plain clone repeats its original's numbers.
///
/// [`Simulation::reseed`](crate::Simulation::reseed) calls it throughout a model.
///
/// ```
/// use devs_core::random::{Random, Reseed};
///
/// let mut futures = Random::new(1, 0).copies(2);
/// assert_ne!(futures[0].uniform(), futures[1].uniform());
/// ```
pub trait Reseed {
    /// Gives each stream new numbers, which depend on where it stood and on `seed`. Streams that differed still
    /// differ, so one `seed` serves a whole model.
    fn reseed(&mut self, seed: u64);

    /// Hands over each stream that is drawn from, so that a program can look for two that are alike.
    #[doc(hidden)]
    fn __each_stream(&mut self, _visit: &mut dyn FnMut(&mut Random)) {}

    /// So many clones, each with streams of its own.
    #[cfg(feature = "alloc")]
    fn copies(&self, count: usize) -> Vec<Self>
    where
        Self: Clone,
    {
        let copy = |number| {
            let mut copy = self.clone();
            copy.reseed(number as u64);
            copy
        };
        (0..count).map(copy).collect()
    }
}

impl Reseed for Random {
    fn reseed(&mut self, seed: u64) {
        let [a, b, c, d] = self.state;
        *self = Self::new(Self::derive_seed(Self::derive_seed(a, b), seed), Self::derive_seed(c, d));
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        visit(self);
    }
}

impl<R: Reseed> Reseed for Option<R> {
    fn reseed(&mut self, seed: u64) {
        self.as_mut_slice().reseed(seed);
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        self.as_mut_slice().__each_stream(visit);
    }
}

impl<R: Reseed> Reseed for [R] {
    fn reseed(&mut self, seed: u64) {
        self.iter_mut().for_each(|member| member.reseed(seed));
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        self.iter_mut().for_each(|member| member.__each_stream(visit));
    }
}

impl<R: Reseed, const N: usize> Reseed for [R; N] {
    fn reseed(&mut self, seed: u64) {
        self.as_mut_slice().reseed(seed);
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        self.as_mut_slice().__each_stream(visit);
    }
}

#[cfg(feature = "alloc")]
impl<R: Reseed> Reseed for Vec<R> {
    fn reseed(&mut self, seed: u64) {
        self.as_mut_slice().reseed(seed);
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        self.as_mut_slice().__each_stream(visit);
    }
}

#[cfg(feature = "alloc")]
impl<R: Reseed + ?Sized> Reseed for Box<R> {
    fn reseed(&mut self, seed: u64) {
        R::reseed(self, seed);
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        R::__each_stream(self, visit);
    }
}
