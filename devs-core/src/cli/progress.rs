//! Shows a long run's progress on standard error.

use std::{
    format,
    ops::Range,
    time::{Duration, Instant},
};

use super::{
    bar::{Bar, grouped},
    failure::tell,
};

/// A run that is over sooner shows nothing.
const DELAY: Duration = Duration::from_secs(1);
/// A run with no end time that takes longer may be one that never goes passive.
pub(super) const SUSPICIOUSLY_LONG: Duration = Duration::from_secs(5);
pub(super) const NO_END: &str =
    "note: this run has no end time, so it goes on until passive; Ctrl-C stops it, --until sets one";

pub(super) struct Progress {
    started: Instant,
    /// The simulated times, in seconds, between which the run goes.
    span: Range<f64>,
    is_wanted: bool,
    is_end_missing: bool,
    pub bar: Bar,
}

impl Progress {
    /// `is_end_missing` is for a run to which neither the user nor the program has set an end.
    pub(super) fn new(span: Range<f64>, is_wanted: bool, is_end_missing: bool) -> Self {
        Self { started: Instant::now(), span, is_wanted, is_end_missing, bar: Bar::new(is_wanted) }
    }

    pub(super) fn show(&mut self, now: f64, steps: u64) {
        if !self.is_wanted || self.started.elapsed() < DELAY {
            return;
        }
        if self.is_end_missing && self.started.elapsed() >= SUSPICIOUSLY_LONG {
            self.is_end_missing = false;
            self.bar.clear();
            tell(NO_END);
        }
        let Range { start, end } = self.span;
        let done = end.is_finite().then(|| (now - start) / (end - start));
        self.bar.show(done, &|| format!("time {now:.3}, {} steps", grouped(steps)));
    }
}
