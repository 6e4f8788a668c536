//! The block that holds jobs back until it is opened.

use alloc::{collections::VecDeque, vec::Vec};

use super::Job;
use super::absence::Absence;
use super::relay::relay;
use crate::{Time, atomic};

/// Lets jobs through while it is open, and keeps them in order of arrival while it is closed.
///
/// A message that opens or closes it holds for the jobs of the same step too. Where waiting jobs are to have
/// priorities or to give up, use a [`Station`](super::Station) with no service time, and its port `servers`.
#[atomic(
    states(
        /// Nothing to send.
        Idle = INF,
        /// Sending jobs on.
        Sending = 0,
    ),
    in(
        /// A job.
        job: M,
        /// Opens it, or with `false` closes it. The last message of a step counts.
        open: bool,
        /// Lets so many more jobs through while it is closed, now or when they come.
        admit: usize,
    ),
    out(
        /// A job that has passed.
        done: M,
    ),
    watch(waiting(), is_open),
    show = |gate, _, f| write!(f, "{} more may pass while it is closed", gate.permits),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct Gate<M = Job, T: Time = f64> {
    is_open: bool,
    permits: usize,
    held: VecDeque<M>,
    outbox: Vec<M>,
    absence: Absence<T>,
}

impl<M, T: Time> Gate<M, T> {
    /// A gate that starts open.
    pub fn opened() -> Self {
        Self { is_open: true, ..Self::closed() }
    }

    /// A gate that starts closed.
    pub fn closed() -> Self {
        Self { is_open: false, permits: 0, held: VecDeque::new(), outbox: Vec::new(), absence: Absence::default() }
    }

    /// Whether it is open.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// How many jobs it holds back.
    pub fn waiting(&self) -> usize {
        self.held.len()
    }

    /// How many jobs have not been sent on yet.
    pub fn pending(&self) -> usize {
        self.held.len() + self.outbox.len()
    }

    fn receive(&mut self, input: &mut GateInputs<M>, _: T) -> Result<(), &'static str> {
        self.is_open = input.open.last().copied().unwrap_or(self.is_open);
        self.permits = input.admit.drain().fold(self.permits, usize::saturating_add);
        self.held.extend(input.job.drain());
        let mut passing = self.held.len();
        if !self.is_open {
            passing = passing.min(self.permits);
            self.permits -= passing;
        }
        self.outbox.extend(self.held.drain(..passing));
        Ok(())
    }
}

relay!(Gate, GateState, done, absence);
