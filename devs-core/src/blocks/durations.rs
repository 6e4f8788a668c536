//! Where a block gets its times from: the gaps between arrivals, or the lengths of services.

use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::fmt::{self, Debug, Formatter};

use rand_distr::{Distribution, Exp1, Gamma, LogNormal, StandardNormal, Triangular, Weibull};
use statrs::distribution::{ContinuousCDF, Normal};

use super::weights::Weights;
use crate::Time;
use crate::random::{Random, Reseed};

/// An endless series of durations: one value, or draws from a distribution with a random stream of their own.
///
/// Every parameter is a duration, so an exponential distribution is given by its mean and not by its rate.
///
/// ```
/// use devs_core::blocks::Durations;
/// use devs_core::{Nanos, random::Random};
///
/// let gaps = Durations::exponential(90.0, Random::new(1, 0));
/// let ticks = Durations::constant(Nanos::from_millis(100));
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Durations<T = f64> {
    law: Law<T>,
    random: Random,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Law<T> {
    Constant(T),
    Exponential {
        mean: f64,
    },
    Uniform {
        low: f64,
        high: f64,
    },
    Triangular {
        low: f64,
        mode: f64,
        high: f64,
    },
    Gamma {
        mean: f64,
        deviation: f64,
    },
    LogNormal {
        mean: f64,
        deviation: f64,
    },
    Empirical(Vec<T>),
    #[cfg_attr(feature = "serde", serde(skip_deserializing, serialize_with = "refuse_to_save"))]
    Custom(Function<T>),
    Weibull {
        scale: f64,
        shape: f64,
    },
    /// The mean, the standard deviation and the two ends.
    TruncatedNormal(Box<[f64; 4]>),
    Weighted(Box<(Vec<T>, Weights)>),
    /// Those that are left, with the next one last.
    Replay(Vec<T>),
}

impl<T: Time> Durations<T> {
    /// Always `duration`.
    pub fn constant(duration: T) -> Self {
        Self { law: Law::Constant(duration), random: Random::new(0, 0) }
    }

    /// Exponentially distributed. As gaps, these make a Poisson process of rate 1 / `mean`.
    pub fn exponential(mean: T, random: Random) -> Self {
        Self { law: Law::Exponential { mean: mean.as_secs_f64() }, random }
    }

    /// Spread evenly from `low` to `high`.
    pub fn uniform(low: T, high: T, random: Random) -> Self {
        Self { law: Law::Uniform { low: low.as_secs_f64(), high: high.as_secs_f64() }, random }
    }

    /// From `low` to `high`, and most often near `mode`.
    pub fn triangular(low: T, mode: T, high: T, random: Random) -> Self {
        let [low, mode, high] = [low, mode, high].map(T::as_secs_f64);
        Self { law: Law::Triangular { low, mode, high }, random }
    }

    /// Gamma distributed. A standard deviation of `mean` / √k gives the Erlang distribution of k phases.
    pub fn gamma(mean: T, standard_deviation: T, random: Random) -> Self {
        Self { law: Law::Gamma { mean: mean.as_secs_f64(), deviation: standard_deviation.as_secs_f64() }, random }
    }

    /// Log-normally distributed. The parameters are those of the durations, not of their logarithms.
    pub fn log_normal(mean: T, standard_deviation: T, random: Random) -> Self {
        Self { law: Law::LogNormal { mean: mean.as_secs_f64(), deviation: standard_deviation.as_secs_f64() }, random }
    }

    /// Weibull distributed, as lives often are. 63% are shorter than `scale`; a `shape` above 1 means wear.
    pub fn weibull(scale: T, shape: f64, random: Random) -> Self {
        Self { law: Law::Weibull { scale: scale.as_secs_f64(), shape }, random }
    }

    /// Normally distributed, but only from `low` to `high`, which may be infinite. The mean and the standard
    /// deviation are those before the cut.
    pub fn truncated_normal(mean: T, standard_deviation: T, low: T, high: T, random: Random) -> Self {
        // Not every format can store an infinity.
        let parameters = [mean, standard_deviation, low, high].map(|time| time.as_secs_f64().clamp(f64::MIN, f64::MAX));
        Self { law: Law::TruncatedNormal(Box::new(parameters)), random }
    }

    /// One of several durations, each in proportion to its weight. The weights need not add up to 1.
    pub fn weighted(choices: impl IntoIterator<Item = (T, f64)>, random: Random) -> Self {
        let (durations, weights): (Vec<T>, Vec<f64>) = choices.into_iter().unzip();
        Self { law: Law::Weighted(Box::new((durations, Weights::new(weights)))), random }
    }

    /// These durations in turn, such as the draws of another simulator. To need more than there are is an error.
    pub fn replay(durations: impl IntoIterator<Item = T>) -> Self {
        let mut durations: Vec<T> = durations.into_iter().collect();
        durations.reverse();
        Self { law: Law::Replay(durations), random: Random::new(0, 0) }
    }

    /// Drawn with replacement from durations that were measured.
    pub fn empirical(measured: impl IntoIterator<Item = T>, random: Random) -> Self {
        Self { law: Law::Empirical(measured.into_iter().collect()), random }
    }

    /// Whatever `draw` gives, such as a sample of any distribution in `rand_distr`.
    ///
    /// A model that holds a function can be cloned, but saving it is an error.
    ///
    /// ```
    /// use devs_core::{blocks::Durations, random::Random};
    /// use rand_distr::{Distribution, Pareto};
    ///
    /// let heavy_tail = Pareto::new(1.0, 1.5)?;
    /// let downloads = Durations::custom(move |random| heavy_tail.sample(random), Random::new(1, 0));
    /// # let _: Durations = downloads;
    /// # Ok::<(), rand_distr::ParetoError>(())
    /// ```
    pub fn custom(draw: impl Fn(&mut Random) -> T + Send + Sync + 'static, random: Random) -> Self {
        Self { law: Law::Custom(Function(Arc::new(draw))), random }
    }

    /// A stream that is as much this one's own, but has other numbers.
    pub(super) fn spare_stream(&self) -> Random {
        self.random.clone().split()
    }

    /// The next duration, for a model of your own.
    ///
    /// # Errors
    /// If the parameters make no sense. The reason fits `Next::fail`, and a rule that returns a `Result`.
    #[inline(always)]
    pub fn draw(&mut self) -> Result<T, &'static str> {
        match self.law {
            Law::Exponential { mean } if mean > 0.0 => Ok(T::from_secs_f64(mean * exponential(&mut self.random))),
            // Taken apart, so that the result of the line above need not pass through memory too.
            _ => match self.draw_any() {
                Ok(duration) => Ok(duration),
                Err(reason) => {
                    core::hint::cold_path();
                    Err(reason)
                }
            },
        }
    }

    /// Every law but the exponential. Parameters are checked at each draw, since a constructor cannot fail; an
    /// exponential law comes here only if its mean is unsound.
    #[inline(never)]
    fn draw_any(&mut self) -> Result<T, &'static str> {
        let random = &mut self.random;
        let seconds = match self.law {
            Law::Constant(duration) => return checked(duration),
            Law::Custom(ref function) => return checked(function.0(random)),
            Law::Empirical(ref measured) if !measured.is_empty() => {
                return checked(measured[random.below(measured.len())]);
            }
            Law::Empirical(_) => Err("empirical durations need at least one value"),
            Law::Replay(ref mut left) => return checked(left.pop().ok_or("the durations to replay have run out")?),
            Law::Weighted(ref choices) => match choices.1.pick(random) {
                Some(choice) => return checked(choices.0[choice]),
                None => Err("the weights of durations must be finite, not negative, and not all zero"),
            },
            Law::Weibull { scale, shape } => match Weibull::new(scale, shape) {
                Ok(law) if is_positive(scale) && is_positive(shape) => Ok(law.sample(random)),
                _ => Err("Weibull durations need a positive, finite scale and shape"),
            },
            Law::TruncatedNormal(ref parameters) => {
                let [mean, deviation, low, high] = **parameters;
                truncated_normal(mean, deviation, low, high, random)
            }
            Law::Exponential { .. } => Err("exponential durations need a positive mean"),
            Law::Uniform { low, high } if is_span(low, high) => Ok(low + (high - low) * random.uniform()),
            Law::Uniform { .. } => Err("uniform durations need 0 <= low <= high, all finite"),
            Law::Triangular { low, mode, high } => match Triangular::new(low, high, mode) {
                Ok(law) if is_span(low, high) => Ok(law.sample(random)),
                _ => Err("triangular durations need 0 <= low <= mode <= high, all finite"),
            },
            Law::Gamma { mean, deviation } => {
                let scale = deviation * deviation / mean;
                match Gamma::new(mean / scale, scale) {
                    Ok(law) if is_positive(mean) && is_positive(deviation) => Ok(law.sample(random)),
                    _ => Err("gamma durations need a positive, finite mean and standard deviation"),
                }
            }
            Law::LogNormal { mean, deviation } => match LogNormal::from_mean_cv(mean, deviation / mean) {
                Ok(law) if is_positive(mean) && is_positive(deviation) => Ok(law.sample(random)),
                _ => Err("log-normal durations need a positive, finite mean and standard deviation"),
            },
        };
        checked(T::from_secs_f64(seconds?))
    }
}

impl<T> Reseed for Durations<T> {
    fn reseed(&mut self, seed: u64) {
        self.__each_stream(&mut |stream| stream.reseed(seed));
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        if !matches!(self.law, Law::Constant(_) | Law::Replay(_)) {
            visit(&mut self.random);
        }
    }
}

/// A draw with a mean of 1. It is never zero.
#[inline]
pub(super) fn exponential(random: &mut Random) -> f64 {
    Exp1.sample(random)
}

fn truncated_normal(mean: f64, deviation: f64, low: f64, high: f64, random: &mut Random) -> Result<f64, &'static str> {
    if !(mean.abs() < f64::MAX && 0.0 < deviation && deviation < f64::MAX && 0.0 <= low && low < high) {
        return Err("truncated normal durations need a finite mean, a positive standard deviation and 0 <= low < high");
    }
    for _ in 0..4 {
        let value = mean + deviation * Distribution::<f64>::sample(&StandardNormal, random);
        if (low..=high).contains(&value) {
            return Ok(value);
        }
    }
    // The cut leaves little, so invert the distribution: mirrored into the lower tail, where shares keep their digits.
    let (normal, scale) = (Normal::standard(), if low > mean { -deviation } else { deviation });
    let [from, to] = [low, high].map(|end| normal.cdf((end - mean) / scale));
    if from.max(to) < f64::MIN_POSITIVE {
        return Err("truncated normal durations are cut too far from their mean");
    }
    Ok((mean + scale * normal.inverse_cdf(from + (to - from) * random.uniform())).clamp(low, high))
}

#[inline]
pub(super) fn earlier<T: Time>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

#[inline]
pub(super) fn later<T: Time>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

/// A count as the level of a statistic. A signed number converts in one instruction.
#[inline]
pub(super) fn level(count: usize) -> f64 {
    count.cast_signed() as f64
}

#[inline]
pub(super) fn checked<T: Time>(duration: T) -> Result<T, &'static str> {
    if duration >= T::ZERO { Ok(duration) } else { Err("a duration is negative or not a number") }
}

#[inline]
pub(super) fn checked_warm_up<T: Time>(end: T) -> Result<T, &'static str> {
    checked(end).or(Err("the end of the warm-up is negative or not a number"))
}

fn is_span(low: f64, high: f64) -> bool {
    0.0 <= low && low <= high && high.is_finite()
}

fn is_positive(value: f64) -> bool {
    value > 0.0 && value.is_finite()
}

#[derive(Clone)]
struct Function<T>(Arc<dyn Fn(&mut Random) -> T + Send + Sync>);

impl<T> Debug for Function<T> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str("..")
    }
}

#[cfg(feature = "serde")]
fn refuse_to_save<T, S: serde::Serializer>(_: &Function<T>, _: S) -> Result<S::Ok, S::Error> {
    Err(serde::ser::Error::custom("`Durations::custom` holds a function, which cannot be saved"))
}
