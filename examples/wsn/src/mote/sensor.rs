//! The sensor: it samples when asked, and has the value 10 ms later.

use devs_core::prelude::*;
use devs_core::random::Random;
use serde::{Deserialize, Serialize};

/// How far a reading strays from [`SensorSource::Around`].
const NOISE: u16 = 5;

/// Where a sensor's values come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SensorSource {
    /// Any 16-bit value.
    #[default]
    Random,
    /// Within 5 of this value.
    Around(u16),
    /// The last value to reach the mote's `feed` port, and 0 before any has.
    Feed,
}

#[atomic(
    time = Nanos,
    states(Idle = INF, Reading = Nanos::from_millis(10)),
    in(feed: u16, read),
    out(value: u16),
)]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Sensor {
    source: SensorSource,
    random: Random,
    fed: u16,
    sample: u16,
}

#[behavior]
impl Sensor {
    #[external(_, feed => resume)]
    fn hold(&mut self, value: u16) {
        self.fed = value;
    }

    #[external(Idle, read => Reading)]
    fn sample(&mut self) {
        let (low, high) = match self.source {
            SensorSource::Random => (0, u16::MAX),
            SensorSource::Around(value) => (value.saturating_sub(NOISE), value.saturating_add(NOISE)),
            SensorSource::Feed => (self.fed, self.fed),
        };
        self.sample = low + self.random.below(usize::from(high - low) + 1) as u16;
    }

    #[output(Reading => value)]
    fn report(&self) -> u16 {
        self.sample
    }

    #[internal(Reading => Idle)]
    fn rest();
}

impl Sensor {
    pub fn new(source: SensorSource, random: Random) -> Self {
        Self { source, random, fed: 0, sample: 0 }
    }
}
