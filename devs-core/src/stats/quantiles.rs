//! Quantiles of observations, from a sketch of bounded size.

use core::fmt::{self, Debug, Formatter};
use core::hint::cold_path;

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
        if !self.extremes.is_some_and(|(least, greatest)| least <= value && value <= greatest) {
            cold_path();
            if !value.is_finite() {
                self.not_finite += 1;
                return;
            }
            self.widen(value, value);
        }
        if value > LEAST_MAGNITUDE {
            self.positive.record(value);
        } else if value < -LEAST_MAGNITUDE {
            cold_path();
            self.negative.record(-value);
        } else {
            self.zeros += 1;
        }
    }

    /// Adds all the observations of `other`, such as those of another run.
    pub fn merge(&mut self, other: &Self) {
        self.negative.merge(&other.negative);
        self.positive.merge(&other.positive);
        self.zeros += other.zeros;
        self.not_finite += other.not_finite;
        if let Some((low, high)) = other.extremes {
            self.widen(low, high);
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

    /// The least observation that a `share` of them do not exceed: 0.5 for the median. This is numpy's
    /// `inverted_cdf` and R's type 1. The least and the greatest are exact. NaN with no observations.
    ///
    /// # Panics
    /// Unless `share` is from 0 to 1.
    #[track_caller]
    pub fn quantile(&self, share: f64) -> f64 {
        assert!((0.0..=1.0).contains(&share), "a quantile's share is from 0 to 1, such as 0.95, not {share}");
        let Some((least, greatest)) = self.extremes.filter(|_| self.not_finite == 0) else { return f64::NAN };
        let count = self.count();
        let rank = (share * count as f64).ceil() as u64;
        if rank <= 1 {
            return least;
        }
        let mut passed = 0;
        let bin = self.bins().find(|(_, count)| {
            passed += count;
            passed >= rank
        });
        // The middle of the first or last bin may lie outside what was seen.
        bin.filter(|_| rank < count).map_or(greatest, |(middle, _)| middle.max(least).min(greatest))
    }

    fn widen(&mut self, low: f64, high: f64) {
        let (least, greatest) = self.extremes.unwrap_or((low, high));
        self.extremes = Some((least.min(low), greatest.max(high)));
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
