//! What a container and a store have in common: claims on both sides, a level over time, and the call for more.

use super::Withdraw;
use super::absence::Absence;
use super::claims::Claims;
use super::durations::earlier;
use crate::Time;
use crate::stats::TimeWeighted;

/// Both `Takes` and `Puts` are [`Claims`]. The block keeps what is in stock, and meets the claims.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(bound(deserialize = "Takes: serde::Deserialize<'de>, Puts: serde::Deserialize<'de>"))
)]
pub(super) struct Stock<Takes, Puts, T: Time> {
    pub(super) takes: Takes,
    pub(super) puts: Puts,
    pub(super) levels: TimeWeighted<T>,
    pub(super) reorder_below: f64,
    /// Whether it has called for more since the level was last as high as `reorder_below`.
    has_reordered: bool,
    pub(super) sends_low: bool,
    absence: Absence<T>,
}

impl<M, W, G: Copy + Ord, I, V, T: Time> Stock<Claims<M, W, G, T>, Claims<I, V, (), T>, T> {
    pub(super) fn new() -> Self {
        Self {
            takes: Claims::new(),
            puts: Claims::new(),
            levels: TimeWeighted::default(),
            reorder_below: 0.0,
            has_reordered: false,
            sends_low: false,
            absence: Absence::default(),
        }
    }

    pub(super) fn waiting(&self) -> usize {
        self.takes.len() + self.puts.len()
    }

    pub(super) fn warm_up(&mut self, end: T) {
        self.takes.warm_up(end);
        self.puts.warm_up(end);
        self.reset_statistics(end);
    }

    pub(super) fn reset_statistics(&mut self, now: T) {
        self.takes.reset_statistics(now);
        self.levels.forget_before(self.puts.reset_statistics(now));
    }

    /// It must follow each delivery, which a claim of the same transition may use up again.
    pub(super) fn note_delivery(&mut self, level: f64) {
        self.has_reordered &= level < self.reorder_below;
    }

    /// Ends a transition, and gives the time at which the next one is due.
    pub(super) fn plan(&mut self, level: f64, now: T) -> T {
        if level < self.reorder_below && !self.has_reordered {
            (self.has_reordered, self.sends_low) = (true, true);
        }
        self.levels.set(now, level);
        let due = earlier(self.takes.plan(now), self.puts.plan(now));
        if self.sends_low { now } else { due }
    }

    pub(super) fn forget_sent(&mut self) {
        self.takes.forget_sent();
        self.puts.forget_sent();
        self.sends_low = false;
    }

    /// `has_word` says that the block itself has jobs to send.
    pub(super) fn start(&mut self, now: T, has_word: bool) -> Result<(), &'static str> {
        let holds_jobs = self.takes.holds_jobs() || self.puts.holds_jobs() || self.sends_low || has_word;
        let away = self.absence.end(now, holds_jobs)?;
        // An order of another run will never be delivered.
        self.has_reordered &= away.is_some();
        self.takes.start(away, now)?;
        self.puts.start(away, now).map(|start| self.levels.resume(start))
    }

    pub(super) fn end(&mut self, now: T) {
        self.absence.begin(now);
        for level in [&mut self.levels, &mut self.takes.statistics.waiting, &mut self.puts.statistics.waiting] {
            level.pause(now);
        }
    }
}

impl<M: Clone, W, G: Copy + Ord, I: Clone, V, T: Time> Stock<Claims<M, W, G, T>, Claims<I, V, (), T>, T> {
    pub(super) fn withdraw(&mut self, which: Withdraw, now: T) {
        self.takes.withdraw(which, now);
        self.puts.withdraw(which, now);
    }

    /// As [`Claims::renege`].
    pub(super) fn renege(&mut self, now: T) -> bool {
        self.takes.renege(now) || self.puts.renege(now)
    }
}
