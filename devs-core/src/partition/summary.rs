//! How well a run in partitions went, and what would make it go better.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What one partition has done.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Effort {
    pub(crate) steps: u64,
    pub(super) windows: u64,
    pub(super) events: u64,
    /// Summed over the windows, the events of whichever partition had the most.
    pub(super) busiest: u64,
    pub(super) messages: u64,
    pub(super) crossed: u64,
    /// Seconds at meetings, and in all.
    pub(super) waited: f64,
    pub(super) took: f64,
}

/// How well a run in partitions went. It displays as a few lines, with advice where there is any.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The number of partitions.
    pub partitions: usize,
    /// The number of windows.
    pub windows: u64,
    /// The transitions of the list's members. One of a coupled member counts once.
    pub events: u64,
    /// The events of each window's busiest partition over those of the mean one: 1 is even.
    pub imbalance: f64,
    /// The messages on couplings that the lookahead binds.
    pub messages: u64,
    /// How many of those went to another partition.
    pub crossed: u64,
    /// The share of their time that the partitions spent between windows, exchanging or waiting for each other.
    pub waiting: f64,
}

impl Summary {
    /// With fewer events a window for each partition, the meetings are a large part of the run.
    const FEW_EVENTS: f64 = 100.0;
    const UNEVEN: f64 = 1.25;
    const MANY_CROSS: f64 = 0.3;
    const LONG_WAIT: f64 = 0.3;

    pub(crate) fn of(efforts: &[Effort]) -> Self {
        let sum = |count: fn(&Effort) -> u64| efforts.iter().map(count).sum::<u64>();
        let (events, busiest) = (sum(|it| it.events), sum(|it| it.busiest));
        let took: f64 = efforts.iter().map(|it| it.took).sum();
        Self {
            partitions: efforts.len(),
            windows: efforts.first().map_or(0, |it| it.windows),
            events,
            imbalance: if events == 0 { 1.0 } else { busiest as f64 / events as f64 },
            messages: sum(|it| it.messages),
            crossed: sum(|it| it.crossed),
            waiting: if took > 0.0 { efforts.iter().map(|it| it.waited).sum::<f64>() / took } else { 0.0 },
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { partitions, windows, imbalance, .. } = *self;
        let a_window = self.events as f64 / windows.max(1) as f64;
        let crossing = self.crossed as f64 / self.messages.max(1) as f64;
        write!(f, "partitions: {partitions}; windows: {windows}; events a window: {a_window:.1}; ")?;
        write!(f, "imbalance: {imbalance:.2}; messages that crossed: {:.1}%; ", 100.0 * crossing)?;
        write!(f, "time spent waiting: {:.0}%", 100.0 * self.waiting)?;
        let is_sparse = a_window < Self::FEW_EVENTS * partitions as f64;
        let is_uneven = imbalance > Self::UNEVEN;
        let advice = [
            (is_sparse, "windows hold few events; use fewer partitions, or a longer lookahead"),
            (is_uneven && !is_sparse, "the load is uneven; use a placement that spreads the busy members"),
            (crossing > Self::MANY_CROSS, "many messages cross; use a placement that keeps neighbours together"),
            (
                self.waiting > Self::LONG_WAIT && !is_sparse && !is_uneven,
                "events are even, yet partitions wait; give each a core of its own, and trace less",
            ),
        ];
        advice
            .iter()
            .filter(|(applies, _)| *applies && partitions > 1)
            .try_for_each(|(_, text)| write!(f, "\nnote: {text}"))
    }
}
