//! Runs a simulation in step with a clock.
//!
//! A [`Pacer`] holds each step back until its time has come on a [`Clock`]. That much needs neither `std` nor an
//! allocator. With `std` there are also `SystemClock` and `channel`, whose handle feeds, pauses and stops a paced run
//! from other threads.
//!
//! ```
//! use core::time::Duration;
//! use devs_core::prelude::*;
//! use devs_core::realtime::{Clock, Pacer};
//!
//! #[atomic(states(Wait = 1.0))]
//! struct Ticker;
//!
//! impl Behavior for Ticker {
//!     fn internal(&mut self, _: Context<Self>) -> Next<Self> {
//!         Next::enter(TickerState::Wait)
//!     }
//! }
//!
//! /// A clock that skips ahead instead of sleeping.
//! struct Skip(Duration);
//!
//! impl Clock for Skip {
//!     fn now(&mut self) -> Duration {
//!         self.0
//!     }
//!
//!     fn sleep_until(&mut self, deadline: Option<Duration>) {
//!         self.0 = deadline.unwrap_or(self.0);
//!     }
//! }
//!
//! let mut half_speed = Pacer::new(Skip(Duration::ZERO), 2.0)?;
//! half_speed.run_until(&mut Simulation::new(Ticker), 10.0, |_, _| {})?;
//! assert_eq!(half_speed.clock().0, Duration::from_secs(20));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clock;
#[cfg(feature = "std")]
mod handle;
mod pacer;
mod run;

pub use clock::Clock;
#[cfg(feature = "std")]
pub use clock::SystemClock;
#[cfg(feature = "std")]
pub use handle::{Handle, Inbox, InjectError, channel};
pub use pacer::{InvalidFactor, Pacer};
