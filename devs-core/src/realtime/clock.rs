//! The source of wall time.

use core::time::Duration;

/// A monotonic clock that can be slept on. Implement it for a hardware timer, or for a test that must not wait.
pub trait Clock {
    /// The time since any fixed origin. It never decreases.
    fn now(&mut self) -> Duration;

    /// Sleeps until [`now`](Self::now) reaches `deadline`; with `None`, until something wakes the sleeper.
    ///
    /// It may return early, and should when input may have arrived: on an interrupt or, under `std`, when the thread
    /// is unparked, which is how a `Handle` announces itself.
    fn sleep_until(&mut self, deadline: Option<Duration>);
}

impl<C: Clock + ?Sized> Clock for &mut C {
    fn now(&mut self) -> Duration {
        (**self).now()
    }

    fn sleep_until(&mut self, deadline: Option<Duration>) {
        (**self).sleep_until(deadline);
    }
}

/// The operating system's monotonic clock. [`Thread::unpark`](std::thread::Thread::unpark) ends its sleep early.
#[cfg(feature = "std")]
#[derive(Clone, Copy, Debug)]
pub struct SystemClock {
    origin: std::time::Instant,
}

#[cfg(feature = "std")]
impl SystemClock {
    /// A clock that reads zero now.
    pub fn new() -> Self {
        Self { origin: std::time::Instant::now() }
    }
}

#[cfg(feature = "std")]
impl Default for SystemClock {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(feature = "std")]
impl Clock for SystemClock {
    fn now(&mut self) -> Duration {
        self.origin.elapsed()
    }

    fn sleep_until(&mut self, deadline: Option<Duration>) {
        match deadline {
            Some(deadline) => std::thread::park_timeout(deadline.saturating_sub(self.now())),
            None => std::thread::park(),
        }
    }
}
