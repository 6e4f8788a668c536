//! Counts of what happened to packets, for one mote or added up over many.

use std::ops::AddAssign;

use devs_core::{Nanos, Time};
use serde::{Deserialize, Serialize};

/// What has happened to packets. A frame counts once as sent, and once at each radio in range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counters {
    /// Frames sent, each with the time from the handler that sent it to the end of its air time.
    pub sent: Delays,
    /// Sends that found the radio off or busy.
    pub refused: u64,
    /// Frames that were received or snooped.
    pub heard: u64,
    /// Frames lost because another overlapped them.
    pub collided: u64,
    /// Frames lost because the radio was off, asleep or sending.
    pub missed: u64,
    /// Packets that a mote had no room for, or gave up on.
    pub dropped: u64,
    /// Data that applications set out to get to a sink.
    pub created: u64,
    /// Data that reached a sink, each with its age.
    pub delivered: Delays,
}

impl Counters {
    /// The share of the frames that reached a radio and were heard by it. `None` if none reached any.
    pub fn delivery_ratio(&self) -> Option<f64> {
        let arrived = self.heard + self.collided + self.missed;
        (arrived > 0).then(|| self.heard as f64 / arrived as f64)
    }
}

impl AddAssign for Counters {
    fn add_assign(&mut self, other: Self) {
        self.sent += other.sent;
        self.refused += other.refused;
        self.heard += other.heard;
        self.collided += other.collided;
        self.missed += other.missed;
        self.dropped += other.dropped;
        self.created += other.created;
        self.delivered += other.delivered;
    }
}

/// The number, mean and maximum of some delays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Delays {
    count: u64,
    total_seconds: f64,
    longest: Nanos,
}

impl Delays {
    pub(crate) fn record(&mut self, delay: Nanos) {
        *self += Self { count: 1, total_seconds: delay.as_secs_f64(), longest: delay };
    }

    /// How many there were.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Their mean in seconds, if there were any.
    pub fn mean_seconds(&self) -> Option<f64> {
        (self.count > 0).then(|| self.total_seconds / self.count as f64)
    }

    /// The longest, or zero.
    pub fn longest(&self) -> Nanos {
        self.longest
    }
}

impl AddAssign for Delays {
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.total_seconds += other.total_seconds;
        self.longest = self.longest.max(other.longest);
    }
}
