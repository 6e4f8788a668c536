//! Components that run in another process.
//!
//! The *host* runs the simulation and has a [`Listener`]. A *guest* joins it with [`Guest::join`] and serves one model.
//! On the host that model is a [`Remote`], which is a component like any other: it is stepped in lock-step, and an
//! observer sees the same events as if it were in the host's process.
//!
//! ```
//! use devs_core::prelude::*;
//! use devs_core::remote::{Guest, Listener, OnFailure};
//! use std::time::Duration;
//!
//! #[atomic(states(Wait = 1.0), out(tick))]
//! struct Clock;
//!
//! #[behavior]
//! impl Clock {
//!     #[output(Wait => tick)]
//!     fn tick(&self) {}
//!
//!     #[internal(Wait => Wait)]
//!     fn again();
//! }
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let timeout = Duration::from_secs(10);
//! let listener = Listener::<Clock>::bind("127.0.0.1:0", timeout)?;
//! let address = listener.local_addr();
//! let guest = std::thread::spawn(move || Guest::join(address, &(), timeout)?.serve(&mut Clock));
//!
//! let clock = listener.accept(timeout)?.ok_or("nobody came")?.admit(OnFailure::Stop);
//! let mut simulation = Simulation::new(clock);
//! let mut ticks = Vec::new();
//! simulation.run_until_with(3.0, |at, _| ticks.push(at))?;
//! assert_eq!(ticks, [1.0, 2.0, 3.0]);
//!
//! drop(simulation);
//! guest.join().unwrap()?;
//! # Ok(()) }
//! ```
//!
//! Peers are not authenticated and nothing is encrypted: listen on loopback, or on a network that you trust.

mod component;
mod connection;
mod error;
mod events;
mod guest;
mod handle;
mod hello;
mod link;
mod listener;
mod parts;
mod peer;
mod porter;
mod protocol;
mod served;

pub use component::{OnFailure, Remote};
pub use error::{Error, ErrorKind};
pub use guest::Guest;
pub use handle::Handle;
pub use listener::{Applicant, Listener};
