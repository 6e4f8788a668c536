//! Shows a long run's progress on standard error.

use std::{
    format,
    time::{Duration, Instant},
};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use super::failure::tell;
use crate::Time;

/// A run that is over sooner shows nothing.
const DELAY: Duration = Duration::from_secs(1);
/// A run with no end time that takes longer may be one that never goes passive.
const SUSPICIOUSLY_LONG: Duration = Duration::from_secs(5);
const NO_END: &str = "note: this run has no end time, so it goes on until passive; Ctrl-C stops it, --until sets one";
const BAR_LENGTH: u64 = 10_000;

pub(super) struct Progress {
    started: Instant,
    /// The simulated times, in seconds, between which the run goes.
    span: (f64, f64),
    is_wanted: bool,
    is_end_missing: bool,
    bar: Option<ProgressBar>,
}

impl Progress {
    /// `is_end_missing` is for a run to which neither the user nor the program has set an end.
    pub(super) fn new<T: Time>(start: T, end: T, is_wanted: bool, is_end_missing: bool) -> Self {
        let span = (start.as_secs_f64(), end.as_secs_f64());
        Self { started: Instant::now(), span, is_wanted, is_end_missing, bar: None }
    }

    pub(super) fn show(&mut self, now: impl Time, steps: u64) {
        if !self.is_wanted || self.started.elapsed() < DELAY {
            return;
        }
        let (start, end) = self.span;
        let bar = self.bar.get_or_insert_with(|| {
            let template =
                if end.is_finite() { "{wide_bar} {percent:>3}%  {msg}, {eta} left" } else { "{spinner} {msg}" };
            // indicatif draws nothing unless standard error is a terminal.
            ProgressBar::new(BAR_LENGTH).with_style(ProgressStyle::with_template(template).expect("a valid template"))
        });
        let now = now.as_secs_f64();
        bar.set_position(((now - start) / (end - start) * BAR_LENGTH as f64) as u64);
        if bar.position() > 0 && bar.message().is_empty() {
            // The way so far was not made in no time.
            bar.reset_eta();
        }
        bar.set_message(format!("time {now:.3}, {} steps", HumanCount(steps)));
        bar.tick();
        if self.is_end_missing && self.started.elapsed() >= SUSPICIOUSLY_LONG {
            self.is_end_missing = false;
            bar.suspend(|| tell(NO_END));
        }
    }

    /// Takes the bar off the screen while `print` writes to it.
    pub(super) fn suspend<R>(&self, print: impl FnOnce() -> R) -> R {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
