//! What a study does to every model of a run at once, and the probes that find out which values take part.

use super::probe::Probe;

/// A change that leaves every state and deadline as it is.
#[derive(Clone, Copy)]
pub enum Adjustment<'a, T> {
    /// Only finds out whether every model can be reached.
    Nothing,
    /// For each random stream.
    Streams(OnStreams<'a>),
    /// At this time.
    ResetStatistics(T),
}

/// What is done to random streams.
#[derive(Clone, Copy)]
pub enum OnStreams<'a> {
    /// With this seed.
    Reseed(u64),
    /// Only shows a word of the state of each, with the name of the model that holds it.
    Show(&'a dyn Fn(u64, &'static str)),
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
    /// Does `what` to `value`, which is or is in the model `holder`, and gives `true`.
    fn try_streams(&self, value: &mut V, what: OnStreams<'_>, holder: &'static str) -> bool;
}

#[cfg(feature = "random")]
impl<V: crate::random::Reseed> WithStreams<V> for Probe<V> {
    fn try_streams(&self, value: &mut V, what: OnStreams<'_>, holder: &'static str) -> bool {
        match what {
            OnStreams::Reseed(seed) => value.reseed(seed),
            OnStreams::Show(show) => value.__each_stream(&mut |stream| show(stream.mark(), holder)),
        }
        true
    }
}

/// The second choice of a probe: it has none.
pub trait WithoutStreams<V> {
    /// Gives `false`.
    fn try_streams(&self, _: &mut V, _: OnStreams<'_>, _: &'static str) -> bool {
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
