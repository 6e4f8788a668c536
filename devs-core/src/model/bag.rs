//! The messages that are at one port in one step.

use core::iter::FusedIterator;
use core::ops::Range;
use core::{fmt, mem};
#[cfg(feature = "alloc")]
use {
    alloc::{boxed::Box, vec::Vec},
    core::hint::cold_path,
};

/// Messages past the inline ones. The box keeps the many bags that never grow small.
#[cfg(feature = "alloc")]
type Spill<T> = Option<Box<Vec<Option<T>>>>;

/// The messages at one port, in the order in which they were sent.
///
/// A bag holds `N` messages inline. Past that it grows and keeps the memory. Without feature `alloc` it cannot grow,
/// and the run ends with an error that names the port.
pub struct Bag<T, const N: usize = 1> {
    /// Slots from here on are stale or empty. Without an allocator this also counts messages that did not fit.
    len: u32,
    inline: [Option<T>; N],
    #[cfg(feature = "alloc")]
    spill: Spill<T>,
}

impl<T, const N: usize> Bag<T, N> {
    /// An empty bag.
    #[inline]
    #[must_use]
    pub const fn new() -> Self {
        Self {
            len: 0,
            inline: [const { None }; N],
            #[cfg(feature = "alloc")]
            spill: None,
        }
    }

    /// Adds a message.
    #[inline]
    pub fn send(&mut self, message: T) {
        let place = self.len as usize;
        match self.slot_mut(place) {
            Some(slot) => *slot = Some(message),
            // By value, so that the bag's address does not escape and the optimiser can see through it.
            #[cfg(feature = "alloc")]
            None => self.spill = grow(self.spill.take(), message),
            #[cfg(not(feature = "alloc"))]
            None => {}
        }
        self.len = place as u32 + 1;
    }

    /// The number of messages.
    #[inline]
    #[must_use]
    pub fn len(&self) -> usize {
        if cfg!(feature = "alloc") { self.len as usize } else { N.min(self.len as usize) }
    }

    /// Whether there is no message.
    #[inline]
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The message at `index`, counting from the first sent.
    #[inline]
    #[must_use]
    pub fn get(&self, index: usize) -> Option<&T> {
        if index >= self.len() {
            return None;
        }
        #[cfg(feature = "alloc")]
        if index >= N {
            cold_path();
            return self.spill.as_ref()?.get(index - N)?.as_ref();
        }
        self.inline[index].as_ref()
    }

    /// The message that was sent first.
    #[inline]
    #[must_use]
    pub fn first(&self) -> Option<&T> {
        self.get(0)
    }

    /// The message that was sent last.
    #[inline]
    #[must_use]
    pub fn last(&self) -> Option<&T> {
        self.get(self.len().checked_sub(1)?)
    }

    /// Looks at the messages in order.
    #[inline]
    pub fn iter(&self) -> Iter<'_, T, N> {
        Iter { places: 0..self.len(), bag: self }
    }

    /// Takes the messages in order, and leaves the bag empty.
    #[inline]
    pub fn drain(&mut self) -> Drain<'_, T, N> {
        let places = 0..self.len();
        self.len = 0;
        Drain { places, bag: self }
    }

    /// Drops all messages.
    #[inline]
    pub fn clear(&mut self) {
        self.drain();
    }

    /// Takes each message in order, and keeps those that `keep` hands back.
    #[doc(hidden)]
    #[inline(always)]
    pub fn __sift(&mut self, mut keep: impl FnMut(T) -> Option<T>) {
        let count = self.len();
        self.len = 0;
        for place in 0..count {
            if let Some(message) = keep(self.take(place)) {
                self.send(message);
            }
        }
    }

    /// Moves all of `other` to the end of this bag.
    #[doc(hidden)]
    #[inline]
    pub fn __append(&mut self, other: &mut Self) {
        let lost = other.len - other.len() as u32;
        self.extend(other.drain());
        self.len += lost;
    }

    /// Whether a message did not fit, which only happens without an allocator.
    #[doc(hidden)]
    #[inline]
    pub fn __overflowed(&self) -> bool {
        self.len as usize > self.len()
    }

    #[inline(always)]
    fn slot_mut(&mut self, place: usize) -> Option<&mut Option<T>> {
        #[cfg(feature = "alloc")]
        if place >= N {
            cold_path();
            return self.spill.as_mut()?.get_mut(place - N);
        }
        self.inline.get_mut(place)
    }

    /// Takes a message that is there. A way on for one that is not would keep every message out of registers.
    #[inline(always)]
    fn take(&mut self, place: usize) -> T {
        self.slot_mut(place).and_then(Option::take).unwrap_or_else(|| missing())
    }
}

#[cold]
#[inline(never)]
fn missing() -> ! {
    unreachable!("a bag has a message in each slot below its length")
}

#[cfg(feature = "alloc")]
#[cold]
#[inline(never)]
fn grow<T>(spill: Spill<T>, message: T) -> Spill<T> {
    // A bag that has outgrown its capacity is likely to go on, so it starts with two cache lines.
    let mut spill = spill.unwrap_or_else(|| Box::new(Vec::with_capacity(128 / size_of::<Option<T>>().max(8))));
    assert!(spill.len() < i32::MAX as usize, "a bag holds at most 2^31 messages");
    spill.push(Some(message));
    Some(spill)
}

impl<T, const N: usize> Default for Bag<T, N> {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Clone, const N: usize> Clone for Bag<T, N> {
    fn clone(&self) -> Self {
        let mut bag = Self::new();
        bag.extend(self.iter().cloned());
        bag.len = self.len;
        bag
    }
}

impl<T: fmt::Debug, const N: usize> fmt::Debug for Bag<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl<T, const N: usize> Extend<T> for Bag<T, N> {
    #[inline]
    fn extend<I: IntoIterator<Item = T>>(&mut self, messages: I) {
        for message in messages {
            self.send(message);
        }
    }
}

impl<'a, T, const N: usize> IntoIterator for &'a Bag<T, N> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T, N>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// The iterator of [`Bag::iter`].
#[derive(Debug)]
pub struct Iter<'a, T, const N: usize> {
    bag: &'a Bag<T, N>,
    places: Range<usize>,
}

/// The iterator of [`Bag::drain`].
#[derive(Debug)]
pub struct Drain<'a, T, const N: usize> {
    bag: &'a mut Bag<T, N>,
    places: Range<usize>,
}

macro_rules! iterate {
    ($iterator:ident, $item:ty, $read:ident) => {
        impl<'a, T, const N: usize> Iterator for $iterator<'a, T, N> {
            type Item = $item;

            #[inline(always)]
            fn next(&mut self) -> Option<$item> {
                let place = self.places.next()?;
                self.bag.$read(place).into()
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.places.size_hint()
            }
        }

        impl<'a, T, const N: usize> DoubleEndedIterator for $iterator<'a, T, N> {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                let place = self.places.next_back()?;
                self.bag.$read(place).into()
            }
        }

        impl<T, const N: usize> ExactSizeIterator for $iterator<'_, T, N> {}
        impl<T, const N: usize> FusedIterator for $iterator<'_, T, N> {}
    };
}

iterate!(Iter, &'a T, get);
iterate!(Drain, T, take);

impl<T, const N: usize> Clone for Iter<'_, T, N> {
    fn clone(&self) -> Self {
        Self { bag: self.bag, places: self.places.clone() }
    }
}

impl<T, const N: usize> Drop for Drain<'_, T, N> {
    #[inline]
    fn drop(&mut self) {
        if mem::needs_drop::<T>() {
            self.for_each(drop);
        }
    }
}
