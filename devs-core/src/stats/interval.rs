//! The Student-t confidence interval of a mean.

use core::fmt::{self, Display, Formatter};

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

/// A confidence interval for a mean, from [`Tally::confidence_interval`](super::Tally::confidence_interval).
///
/// It displays as `mean ± half width`, both with the precision asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Interval {
    mean: f64,
    half_width: f64,
}

impl Interval {
    pub(super) fn student(mean: f64, standard_error: f64, freedom: u64, level: f64) -> Self {
        Self { mean, half_width: standard_error * critical_value(freedom, level) }
    }

    /// The centre: the mean of the observations.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The distance from the centre to either end.
    pub fn half_width(&self) -> f64 {
        self.half_width
    }

    /// The lower end.
    pub fn low(&self) -> f64 {
        self.mean - self.half_width
    }

    /// The upper end.
    pub fn high(&self) -> f64 {
        self.mean + self.half_width
    }

    /// Whether `value` lies between the ends, or on one.
    pub fn contains(&self, value: f64) -> bool {
        (self.low()..=self.high()).contains(&value)
    }
}

impl Display for Interval {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.mean, formatter)?;
        formatter.write_str(" ± ")?;
        Display::fmt(&self.half_width, formatter)
    }
}

/// Above this, inverting the beta function loses digits, while the series below is good to about nine.
const MANY_DEGREES_OF_FREEDOM: u64 = 1_000;

/// The t for which Student's distribution has probability `level` between −t and t.
fn critical_value(freedom: u64, level: f64) -> f64 {
    let probability = 0.5 + level / 2.0;
    let n = freedom as f64;
    if freedom <= MANY_DEGREES_OF_FREEDOM {
        return StudentsT::new(0.0, 1.0, n).map_or(f64::NAN, |student| student.inverse_cdf(probability));
    }
    // The Cornish-Fisher expansion about the normal quantile.
    let z = Normal::standard().inverse_cdf(probability);
    let square = z * z;
    let first = (square + 1.0) / 4.0;
    let second = ((5.0 * square + 16.0) * square + 3.0) / 96.0;
    let third = (((3.0 * square + 19.0) * square + 17.0) * square - 15.0) / 384.0;
    z * (1.0 + (first + (second + third / n) / n) / n)
}
