//! Quantiles of observations, from a sketch of bounded size.

use core::fmt::{self, Debug, Formatter};

use sketches_ddsketch::{Config, DDSketch};

const RELATIVE_ERROR: f64 = 0.01;
const MOST_BINS: u32 = 2048;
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
/// It is a DDSketch, whose bins grow in width with the value. They take at most 16 KiB for each sign, and span 17
/// powers of ten down from the greatest magnitude seen. Magnitudes of 10<sup>−12</sup> or less count as zero. One
/// observation that is infinite or NaN makes every quantile NaN, so that it cannot go unseen.
#[derive(Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Quantiles {
    // An empty sketch holds infinities, which JSON cannot.
    sketch: Option<DDSketch>,
    not_finite: u64,
}

impl Quantiles {
    /// The quantiles of nothing.
    pub const fn new() -> Self {
        Self { sketch: None, not_finite: 0 }
    }

    /// Adds an observation.
    pub fn record(&mut self, value: f64) {
        if value.is_finite() {
            let empty = || DDSketch::new(Config::new(RELATIVE_ERROR, MOST_BINS, LEAST_MAGNITUDE));
            self.sketch.get_or_insert_with(empty).add(value);
        } else {
            self.not_finite += 1;
        }
    }

    /// Forgets every observation so far.
    pub fn reset(&mut self) {
        *self = Self::new();
    }

    /// How many observations there are.
    pub fn count(&self) -> u64 {
        self.sketch.as_ref().map_or(0, |sketch| sketch.count() as u64) + self.not_finite
    }

    /// The value that a `share` of the observations do not exceed: 0.5 for the median. Shares of 0 and 1 give the
    /// least and the greatest exactly. NaN with no observations.
    ///
    /// # Panics
    /// Unless `share` is from 0 to 1.
    #[track_caller]
    pub fn quantile(&self, share: f64) -> f64 {
        assert!((0.0..=1.0).contains(&share), "a quantile's share is from 0 to 1, such as 0.95, not {share}");
        let estimate = || {
            let sketch = self.sketch.as_ref().filter(|_| self.not_finite == 0)?;
            // The middle of the first or last bin may lie outside what was seen.
            Some(sketch.quantile(share).ok()??.max(sketch.min()?).min(sketch.max()?))
        };
        estimate().unwrap_or(f64::NAN)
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
