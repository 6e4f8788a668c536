//! How one mote differs from another that runs the same application.

use std::fmt;
use std::str::FromStr;

use devs_core::Nanos;

use crate::SensorSource;

/// The settings of a mote. Start from `default()`.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The share of the time that the radio listens.
    pub duty_cycle: DutyCycle,
    /// What the sensor measures.
    pub sensor: SensorSource,
    /// With the mote's id, this decides all its random numbers.
    pub seed: u64,
    /// Whether the radio waits a random time, and then for a clear channel, before it sends.
    pub carrier_sense: bool,
    /// The mote boots at a random time within this many milliseconds of entering the simulation.
    pub boot_spread: u32,
}

/// A share of the time, from 0 to 1. The default, 1, never sleeps; 0 wakes only to send.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DutyCycle(f64);

impl DutyCycle {
    /// `None` unless `share` is from 0 to 1.
    pub fn new(share: f64) -> Option<Self> {
        (0.0..=1.0).contains(&share).then_some(Self(share))
    }

    pub(super) fn awake_window(self, asleep: Nanos) -> Nanos {
        let nanoseconds = asleep.as_nanos() as f64 * self.0 / (1.0 - self.0);
        // A window of decades is as good as for ever, and must not overflow the clock.
        if nanoseconds < 1e18 { Nanos::from_nanos(nanoseconds.round() as i64) } else { Nanos::INFINITY }
    }
}

impl Default for DutyCycle {
    fn default() -> Self {
        Self(1.0)
    }
}

impl fmt::Display for DutyCycle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl FromStr for DutyCycle {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.parse().ok().and_then(Self::new).ok_or_else(|| "a duty cycle is a number from 0 to 1".to_owned())
    }
}
