//! DEVStone: nested levels of atomic models that each answer any input with one message, after no time.
//!
//! The innermost level is one atomic model. Every other level wraps the one below and adds atomic models of its own.
//! One message goes to each input of the outermost level at time 0.

mod model;
mod plain;
mod wiring;

pub use wiring::{Kind, Wiring};

use super::Counts;
use crate::harness::Sample;

/// The workload's shape and size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DevStone {
    /// How a level is wired.
    pub kind: Kind,
    /// At least 2. A level of LI, HI or HO has one atomic model fewer than this.
    pub width: usize,
    /// The number of levels; at least 1.
    pub depth: usize,
}

/// What one atomic model counts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counters {
    internal: u32,
    external: u32,
    /// Messages received. It is also the message that the model sends.
    pub messages: u32,
}

impl Counters {
    /// Counts an internal transition.
    #[inline]
    pub fn internal(&mut self) {
        self.internal += 1;
    }

    /// Counts an external transition on this many messages.
    #[inline]
    pub fn external(&mut self, messages: usize) {
        self.external += 1;
        self.messages += messages as u32;
    }

    /// Transitions, a confluent one counting as two, checked by the internal ones and the messages received.
    pub fn counts(&self) -> Counts {
        Counts { events: (self.internal + self.external).into(), checks: [self.internal.into(), self.messages.into()] }
    }
}

impl DevStone {
    pub(super) fn atomics(self) -> usize {
        Wiring::new(self.kind, self.width).atomics * (self.depth - 1) + 1
    }

    pub(super) fn counts_by_formula(self) -> Counts {
        let (row, levels) = (self.width as u64 - 1, self.depth as u64 - 1);
        let triangle = |side: u64| side * (side + 1) / 2;
        let (internal, messages) = match self.kind {
            _ if levels == 0 => (1, 1),
            Kind::Li => (row * levels + 1, row * levels + 1),
            Kind::Hi | Kind::Ho => (triangle(row) * levels + 1, triangle(row) * levels + 1),
            Kind::HoMod => {
                // The steps in which a level's second input has messages, summed over the levels.
                let waves = levels + row * triangle(levels - 1);
                let internal = 1 + waves * (triangle(row) + row) + levels * row * row;
                (internal, 1 + waves * (3 * row * row + triangle(row - 1)) - 2 * row * (row - 1))
            }
        };
        Counts { events: 2 * internal, checks: [internal, messages] }
    }

    pub(super) fn run_model(self) -> Sample {
        model::run(self)
    }

    pub(super) fn run_plain(self) -> Sample {
        plain::run(self)
    }
}
