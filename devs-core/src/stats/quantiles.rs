//! Quantiles of observations, from a sketch of bounded size.

use core::fmt::{self, Debug, Formatter};

use super::magnitudes::Magnitudes;

const LEAST_MAGNITUDE: f64 = 1e-12;

/// The median and any other quantile of a series of observations, to within 1% of its value.
///
/// ```
/// use devs_core::stats::Quantiles;
///
/// let waits: Quantiles = (1..=1000).map(f64::from).collect();
/// assert!((waits.quantile(0.95) - 950.0).abs() <= 9.5);
/// ```
///
/// It counts observations in bins that grow in width with the value. They take at most 32 KiB for each sign, and span
/// 19 powers of ten down from the greatest magnitude seen. Magnitudes of 10<sup>−12</sup> or less count as zero. One
/// observation that is infinite or NaN makes every quantile NaN, so that it cannot go unseen.
#[derive(Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Quantiles {
    negative: Magnitudes,
    zeros: u64,
    positive: Magnitudes,
    not_finite: u64,
    /// The least and the greatest finite observation.
    extremes: Option<(f64, f64)>,
}

impl Quantiles {
    /// The quantiles of nothing.
    pub const fn new() -> Self {
        Self { negative: Magnitudes::new(), zeros: 0, positive: Magnitudes::new(), not_finite: 0, extremes: None }
    }

    /// Adds an observation.
    #[inline]
    pub fn record(&mut self, value: f64) {
        if !value.is_finite() {
            self.not_finite += 1;
            return;
        }
        let (least, greatest) = self.extremes.unwrap_or((value, value));
        self.extremes = Some((least.min(value), greatest.max(value)));
        if value > LEAST_MAGNITUDE {
            self.positive.record(value);
        } else if value < -LEAST_MAGNITUDE {
            self.negative.record(-value);
        } else {
            self.zeros += 1;
        }
    }

    /// Forgets every observation so far.
    pub fn reset(&mut self) {
        *self = Self::new();
    }

    /// How many observations there are.
    pub fn count(&self) -> u64 {
        self.bins().map(|(_, count)| count).sum::<u64>() + self.not_finite
    }

    /// The value that a `share` of the observations do not exceed: 0.5 for the median. Shares of 0 and 1 give the
    /// least and the greatest exactly. NaN with no observations.
    ///
    /// # Panics
    /// Unless `share` is from 0 to 1.
    #[track_caller]
    pub fn quantile(&self, share: f64) -> f64 {
        assert!((0.0..=1.0).contains(&share), "a quantile's share is from 0 to 1, such as 0.95, not {share}");
        let Some((least, greatest)) = self.extremes.filter(|_| self.not_finite == 0) else { return f64::NAN };
        if share == 0.0 {
            return least;
        }
        let rank = (share * self.count().saturating_sub(1) as f64) as u64;
        let mut passed = 0;
        let bin = self.bins().find(|(_, count)| {
            passed += count;
            passed > rank
        });
        // The middle of the first or last bin may lie outside what was seen.
        bin.filter(|_| share < 1.0).map_or(greatest, |(middle, _)| middle.max(least).min(greatest))
    }

    /// The middle and the count of each bin, from the least.
    fn bins(&self) -> impl Iterator<Item = (f64, u64)> {
        let negative = self.negative.bins().rev().map(|(middle, count)| (-middle, count));
        negative.chain([(0.0, self.zeros)]).chain(self.positive.bins())
    }
}

impl Debug for Quantiles {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Quantiles")
            .field("count", &self.count())
            .field("median", &self.quantile(0.5))
            .finish_non_exhaustive()
    }
}

impl Extend<f64> for Quantiles {
    fn extend<I: IntoIterator<Item = f64>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.record(value));
    }
}

impl FromIterator<f64> for Quantiles {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut quantiles = Self::new();
        quantiles.extend(values);
        quantiles
    }
}
