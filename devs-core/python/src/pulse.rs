//! When a long run lets go of the interpreter, and when it comes back to look for Ctrl-C.

use std::time::{Duration, Instant};

/// How long a signal may have to wait.
pub(crate) const SLICE: Duration = Duration::from_millis(50);

/// About so many steps are made without letting go, as getting the interpreter back may take milliseconds.
pub(crate) const STEPS_HELD: u64 = 128;

/// Tells when a slice of a run is over. Reading the clock costs more than a light step, so it is read seldom.
pub(crate) struct Pulse {
    /// When the slice began and when the clock was last read, unless the slice is counted in pauses alone.
    times: Option<(Instant, Instant)>,
    /// The pauses between two readings, and those left until the next.
    stride: u32,
    left: u32,
}

impl Pulse {
    /// Over at the first pause: after a step with output, or within 64 steps.
    pub(crate) fn brief() -> Self {
        Self { times: None, stride: 0, left: 1 }
    }

    pub(crate) fn timed() -> Self {
        let now = Instant::now();
        Self { times: Some((now, now)), stride: 1, left: 1 }
    }

    /// To be asked at each pause of the run, until it says yes.
    #[inline]
    pub(crate) fn is_over(&mut self) -> bool {
        self.left -= 1;
        self.left == 0 && self.read_clock()
    }

    fn read_clock(&mut self) -> bool {
        let Some((start, last)) = &mut self.times else { return true };
        let now = Instant::now();
        self.stride = if now - *last < Duration::from_millis(1) { (2 * self.stride).min(16) } else { 1 };
        (self.left, *last) = (self.stride, now);
        now - *start >= SLICE
    }
}
