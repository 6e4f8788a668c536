//! What a study does to every model of a run at once, and the probes that find out which values take part.

use super::probe::Probe;

/// A change that leaves every state and deadline as it is.
#[derive(Clone, Copy, Debug)]
pub enum Adjustment<T> {
    /// Only finds out whether every model can be reached.
    Nothing,
    /// With this seed.
    Reseed(u64),
    /// At this time.
    ResetStatistics(T),
}

impl<V> Probe<V> {
    /// The probe for the type of a value.
    #[inline(always)]
    pub const fn of(_: &V) -> Self {
        Self::NEW
    }
}

/// The first choice of a probe: the type has streams.
pub trait WithStreams<V> {
    /// Reseeds `value`, and gives `true`.
    fn try_reseed(&self, value: &mut V, seed: u64) -> bool;
}

#[cfg(feature = "random")]
impl<V: crate::random::Reseed> WithStreams<V> for Probe<V> {
    fn try_reseed(&self, value: &mut V, seed: u64) -> bool {
        value.reseed(seed);
        true
    }
}

/// The second choice of a probe: it has none.
pub trait WithoutStreams<V> {
    /// Gives `false`.
    fn try_reseed(&self, _: &mut V, _: u64) -> bool {
        false
    }
}

impl<V> WithoutStreams<V> for &Probe<V> {}

/// The first choice of a probe: the model has statistics.
pub trait WithStatistics<M, T> {
    /// Resets them.
    fn try_reset(&self, model: &mut M, now: T);
}

#[cfg(feature = "stats")]
impl<M: crate::stats::ResetStatistics<T>, T> WithStatistics<M, T> for Probe<M> {
    fn try_reset(&self, model: &mut M, now: T) {
        model.reset_statistics(now);
    }
}

/// The second choice of a probe: it has none.
pub trait WithoutStatistics<M, T> {
    /// Does nothing.
    fn try_reset(&self, _: &mut M, _: T) {}
}

impl<M, T> WithoutStatistics<M, T> for &Probe<M> {}
