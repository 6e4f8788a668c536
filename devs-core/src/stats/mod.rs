//! Statistics in constant memory, however long the run.
//!
//! | Type | Answers |
//! |---|---|
//! | [`Tally`] | count, mean, variance, least and greatest of observations; a confidence [`Interval`] |
//! | [`TimeWeighted`] | the mean over time of a level, such as the length of a queue |
//! | [`Histogram`] | how many observations fell in each of a row of equal bins |
//! | [`Quantiles`] | the median and other quantiles, with no range to choose beforehand |
//!
//! Each has a `reset`, which forgets a warm-up period. A figure that the data do not define, such as the mean of
//! nothing, is NaN.

mod histogram;
mod interval;
mod magnitudes;
mod quantiles;
mod tally;
mod time_weighted;

pub use histogram::Histogram;
pub use interval::Interval;
pub use quantiles::Quantiles;
pub use tally::Tally;
pub use time_weighted::TimeWeighted;

/// A model that can forget what it has measured, as each block does that measures anything.
///
/// [`Simulation::reset_statistics`](crate::Simulation::reset_statistics) calls it throughout a model.
pub trait ResetStatistics<T = f64> {
    /// Forgets all that was measured before `now`, the time of the run. What the model does next stays the same.
    fn reset_statistics(&mut self, now: T);
}
