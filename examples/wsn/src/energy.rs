//! The energy that a radio uses, by what it is doing.

use std::ops::AddAssign;

use devs_core::{Nanos, Time};
use serde::{Deserialize, Serialize};

const VOLTS: f64 = 3.0;
const MODES: usize = RadioMode::ALL.len();

/// What a radio is doing, as far as its battery can tell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum RadioMode {
    /// Switched off.
    #[default]
    Off,
    /// Turning on or off.
    Switching,
    /// In the sleeping part of the duty cycle.
    Asleep,
    /// Listening to an empty channel.
    Idle,
    /// Listening to a frame or to a collision.
    Receiving,
    /// Sending a frame.
    Transmitting,
}

impl RadioMode {
    pub(crate) const ALL: [Self; 6] =
        [Self::Off, Self::Switching, Self::Asleep, Self::Idle, Self::Receiving, Self::Transmitting];

    /// The power drawn, which is typical of an IEEE 802.15.4 radio on 3 V.
    pub fn watts(self) -> f64 {
        let milliamperes = match self {
            Self::Off => 0.000_02,
            Self::Switching => 0.426,
            Self::Asleep => 0.02,
            Self::Idle | Self::Receiving => 18.8,
            Self::Transmitting => 15.2,
        };
        VOLTS * milliamperes / 1e3
    }
}

/// The time that one radio or several have spent in each mode, and so their energy.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Energy {
    seconds: [f64; MODES],
}

impl Energy {
    /// The time spent in `mode`.
    pub fn seconds(&self, mode: RadioMode) -> f64 {
        self.seconds[mode as usize]
    }

    /// The energy used in `mode`.
    pub fn joules(&self, mode: RadioMode) -> f64 {
        self.seconds(mode) * mode.watts()
    }

    /// The energy used in all modes.
    pub fn total_joules(&self) -> f64 {
        RadioMode::ALL.into_iter().map(|mode| self.joules(mode)).sum()
    }
}

impl AddAssign for Energy {
    fn add_assign(&mut self, other: Self) {
        self.seconds.iter_mut().zip(other.seconds).for_each(|(sum, seconds)| *sum += seconds);
    }
}

/// Adds up the time in each mode, exactly.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Meter {
    mode: RadioMode,
    since: Nanos,
    spent: [Nanos; MODES],
}

impl Meter {
    pub fn mode(&self) -> RadioMode {
        self.mode
    }

    pub fn enter(&mut self, mode: RadioMode, now: Nanos) {
        self.spent[self.mode as usize] += now - self.since;
        (self.mode, self.since) = (mode, now);
    }

    pub fn read(&self, booted: Nanos, now: Nanos) -> Energy {
        let mut meter = self.clone();
        meter.enter(self.mode, now);
        // The meter counts from time 0, as if a mote that joined later had been there with its radio off.
        meter.spent[RadioMode::Off as usize] -= booted;
        Energy { seconds: meter.spent.map(|spent| spent.as_secs_f64()) }
    }
}
