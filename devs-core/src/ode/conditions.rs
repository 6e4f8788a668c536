//! The conditions that a model lists, and the keys by which they are known from one listing to the next.

use super::Equations;
use super::fault::Fault;
use crate::{IntoTime, Time};
use core::fmt;
use core::hash::{Hash, Hasher};

/// Takes the conditions that a model watches. Each names the event that happens when it is met.
///
/// A condition is known by its event and its kind. It is also met if a transition or an edit makes its value jump
/// across. One that is already beyond zero when it is first listed is not met; one that is at zero then is met as it
/// leaves.
pub struct Conditions<'a, M: Equations> {
    pub(super) visit: &'a mut dyn FnMut(Reading<M>),
}

impl<M: Equations> Conditions<'_, M> {
    /// When `value` reaches zero from below.
    #[inline]
    pub fn rises(&mut self, event: M::Event, value: f64) {
        self.add(event, 0, Test::Crosses { value, rising: true, falling: false });
    }

    /// When `value` reaches zero from above.
    #[inline]
    pub fn falls(&mut self, event: M::Event, value: f64) {
        self.add(event, 1, Test::Crosses { value, rising: false, falling: true });
    }

    /// When `value` reaches zero from either side.
    #[inline]
    pub fn crosses(&mut self, event: M::Event, value: f64) {
        self.add(event, 2, Test::Crosses { value, rising: true, falling: true });
    }

    /// When `value` has moved by `quantum`, up or down, since this was last met or first listed.
    #[inline]
    pub fn moves(&mut self, event: M::Event, value: f64, quantum: f64) {
        self.add(event, 3, Test::Moves { value, quantum });
    }

    /// At each multiple of `period` after this was first listed with that period. Rounding does not add up.
    #[inline]
    pub fn every(&mut self, event: M::Event, period: impl IntoTime<M::Time>) {
        self.add(event, 4, Test::Every(period.into_time()));
    }

    /// Snapshots hold the keys, so the numbers of the kinds and the hash must stay as they are.
    #[inline]
    fn add(&mut self, event: M::Event, kind: u8, test: Test<M::Time>) {
        let mut key = KeyHasher(0xcbf2_9ce4_8422_2325);
        (kind, event).hash(&mut key);
        (self.visit)(Reading { event, key: key.finish(), test });
    }
}

impl<M: Equations> fmt::Debug for Conditions<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Conditions").finish_non_exhaustive()
    }
}

/// One condition, as listed at one point.
pub(super) struct Reading<M: Equations> {
    pub(super) event: M::Event,
    pub(super) key: u64,
    pub(super) test: Test<M::Time>,
}

#[derive(Clone, Copy)]
pub(super) enum Test<T> {
    Crosses { value: f64, rising: bool, falling: bool },
    Moves { value: f64, quantum: f64 },
    Every(T),
}

impl<M: Equations> Reading<M> {
    #[inline]
    pub(super) fn check(&self) -> Result<(), Fault> {
        let problem = match self.test {
            Test::Crosses { value, .. } | Test::Moves { value, .. } if !value.is_finite() => "is NaN or infinite",
            Test::Moves { quantum, .. } if !(quantum > 0.0 && quantum.is_finite()) => "needs a finite quantum above 0",
            Test::Every(period) if !(period > Time::ZERO && period <= Time::INFINITY) => "needs a period above 0",
            _ => return Ok(()),
        };
        Err(Fault::condition(self.event, problem))
    }
}

/// Takes every integer as 64 bits, so that a key does not depend on the platform.
struct KeyHasher(u64);

macro_rules! widened {
    ($($write:ident: $type:ty),*) => {$(
        #[inline]
        fn $write(&mut self, word: $type) {
            self.0 = (self.0 ^ word as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
        }
    )*};
}

impl Hasher for KeyHasher {
    widened!(write_u8: u8, write_u16: u16, write_u32: u32, write_u64: u64, write_usize: usize);

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u8(byte));
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
