//! Where a block gets its times from: the gaps between arrivals, or the lengths of services.

use alloc::{sync::Arc, vec::Vec};
use core::fmt::{self, Debug, Formatter};

use rand_distr::{Distribution, Exp1, Gamma, LogNormal, Triangular};

use crate::Time;
use crate::random::Random;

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
    /// use rand_distr::{Distribution, Weibull};
    ///
    /// let wear = Weibull::new(1000.0, 1.5)?;
    /// let lives = Durations::custom(move |random| wear.sample(random), Random::new(1, 0));
    /// # let _: Durations = lives;
    /// # Ok::<(), rand_distr::WeibullError>(())
    /// ```
    pub fn custom(draw: impl Fn(&mut Random) -> T + Send + Sync + 'static, random: Random) -> Self {
        Self { law: Law::Custom(Function(Arc::new(draw))), random }
    }

    /// The next duration, or a reason for `Next::fail`.
    #[inline]
    pub(super) fn draw(&mut self) -> Result<T, &'static str> {
        let random = &mut self.random;
        let seconds = match self.law {
            Law::Constant(duration) => return checked(duration),
            Law::Custom(ref function) => return checked(function.0(random)),
            Law::Empirical(ref measured) if !measured.is_empty() => {
                return checked(measured[random.below(measured.len())]);
            }
            Law::Empirical(_) => Err("empirical durations need at least one value"),
            Law::Exponential { mean } if mean > 0.0 => Ok(mean * Distribution::<f64>::sample(&Exp1, random)),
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
