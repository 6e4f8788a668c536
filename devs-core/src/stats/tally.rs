//! Count, mean and variance of observations.

use core::hint::cold_path;

use super::Interval;

/// Count, mean, variance and extremes of a series of observations.
///
/// ```
/// use devs_core::stats::Tally;
///
/// let waits: Tally = [2.0, 4.0, 6.0].into_iter().collect();
/// assert_eq!((waits.count(), waits.mean(), waits.variance()), (3, 4.0, 4.0));
/// assert_eq!(format!("{:.2}", waits.confidence_interval(0.95).unwrap()), "4.00 ± 4.97");
/// ```
///
/// One NaN among the observations makes every figure but the count NaN, so that it cannot go unseen. An infinite one
/// makes the mean infinite, or NaN if there are both signs, and the variance NaN.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Tally {
    count: u64,
    mean: f64,
    squared_deviations: f64,
    min: f64,
    max: f64,
}

impl Tally {
    /// A tally of nothing.
    pub const fn new() -> Self {
        Self { count: 0, mean: 0.0, squared_deviations: 0.0, min: 0.0, max: 0.0 }
    }

    /// Adds an observation.
    #[inline]
    pub fn record(&mut self, value: f64) {
        // The extremes of an empty tally are zero, which is right if the first value is too.
        if !(self.min <= value && value <= self.max) {
            self.widen(value, value);
        }
        self.count += 1;
        // Welford's update: a plain sum of squares loses the variance of values that lie far from zero.
        let deviation = value - self.mean;
        // A signed number converts in one instruction.
        let count = self.count.cast_signed() as f64;
        let mean = self.mean + deviation / count;
        let squared_deviations = self.squared_deviations + deviation * (value - mean);
        // The first test is the cheaper one, and fails whenever the second does.
        if squared_deviations >= 0.0 || {
            cold_path();
            deviation.is_finite()
        } {
            (self.mean, self.squared_deviations) = (mean, squared_deviations);
        } else {
            self.add_distant(value, 1.0 / count);
        }
    }

    /// Adds all the observations of `other`.
    pub fn merge(&mut self, other: &Self) {
        if other.count == 0 {
            return;
        }
        self.widen(other.min, other.max);
        let share = other.count as f64 / (self.count + other.count) as f64;
        let deviation = other.mean - self.mean;
        if deviation.is_finite() {
            self.mean += deviation * share;
            self.squared_deviations += other.squared_deviations + self.count as f64 * share * deviation * deviation;
        } else {
            self.add_distant(other.mean, share);
        }
        self.count += other.count;
    }

    /// Forgets every observation so far.
    pub fn reset(&mut self) {
        *self = Self::new();
    }

    /// How many observations there are.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The mean; NaN with no observations.
    pub fn mean(&self) -> f64 {
        self.unless_empty(self.mean)
    }

    /// The sample variance, which divides by one less than the count; NaN with fewer than two observations.
    pub fn variance(&self) -> f64 {
        if self.count < 2 { f64::NAN } else { self.squared_deviations / (self.count - 1) as f64 }
    }

    /// The square root of the [variance](Self::variance).
    pub fn standard_deviation(&self) -> f64 {
        self.variance().sqrt()
    }

    /// The least observation; NaN with none.
    pub fn min(&self) -> f64 {
        self.unless_empty(self.min)
    }

    /// The greatest observation; NaN with none.
    pub fn max(&self) -> f64 {
        self.unless_empty(self.max)
    }

    /// The Student-t interval for the true mean at a `level` such as 0.95; `None` with fewer than two observations.
    ///
    /// The observations must be independent, like the results of separate runs. The waits of successive customers
    /// in one run are not, and their interval is far too narrow.
    ///
    /// # Panics
    /// Unless `level` lies strictly between 0 and 1.
    #[track_caller]
    pub fn confidence_interval(&self, level: f64) -> Option<Interval> {
        assert!(level > 0.0 && level < 1.0, "a confidence level lies between 0 and 1, such as 0.95, not {level}");
        let standard_error = (self.variance() / self.count as f64).sqrt();
        (self.count >= 2).then(|| Interval::student(self.mean, standard_error, self.count - 1, level))
    }

    #[cold]
    fn widen(&mut self, min: f64, max: f64) {
        if self.count == 0 || min < self.min || min.is_nan() {
            self.min = min;
        }
        if self.count == 0 || max > self.max || max.is_nan() {
            self.max = max;
        }
    }

    /// Takes in a `share` of observations whose `mean` is no finite distance from ours.
    #[cold]
    fn add_distant(&mut self, mean: f64, share: f64) {
        self.mean = self.mean * (1.0 - share) + mean * share;
        self.squared_deviations = if self.mean.is_finite() { f64::INFINITY } else { f64::NAN };
    }

    fn unless_empty(&self, figure: f64) -> f64 {
        if self.count == 0 { f64::NAN } else { figure }
    }
}

impl Extend<f64> for Tally {
    fn extend<I: IntoIterator<Item = f64>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.record(value));
    }
}

impl FromIterator<f64> for Tally {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut tally = Self::new();
        tally.extend(values);
        tally
    }
}
