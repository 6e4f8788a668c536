//! The block that holds an amount, such as fuel or money.

use alloc::vec::Vec;
use core::fmt::{self, Debug};

use super::absence::Absence;
use super::claims::{Claims, by_arrival, transitions};
use super::stock::stock;
use super::{Claim, ClaimStatistics, Job, Lost, Record, Withdraw};
use crate::stats::{ResetStatistics, TimeWeighted};
use crate::{Behavior, Context, Next, Time, atomic};

/// Ten puts of 0.1 must meet a claim for 1, so a claim may be short by this share of itself.
const ROUNDING: f64 = 1e-9;

type Amounts<M, T> = Claims<M, f64, (), T>;

/// An amount from zero up to a capacity. A job waits until it can take or put all of its own amount.
///
/// Takers go by priority and then by arrival, and none passes one that must wait. So do those that put. An amount
/// that is missed by a billionth of itself counts as there, so that rounding keeps nobody waiting.
#[atomic(
    states(
        /// Waiting for input, or for a claim's patience to end.
        Idle = INF,
        /// Sending word of what has just happened.
        Sending = 0,
    ),
    in(
        /// A job and the amount that it wants.
        take: Claim<M, f64, T>,
        /// A job and the amount that it brings.
        put: Claim<M, f64, T>,
        /// Fills it to its capacity.
        fill,
        /// Takes waiting claims out.
        withdraw: Withdraw,
    ),
    out(
        /// A job that has taken its amount.
        taken: M,
        /// A job that has put its amount in.
        stored: M,
        /// A job that leaves without doing either.
        lost: Lost<M, T>,
        /// The level is below the one to `reorder_below`. It is not sent again until that level has been regained.
        low,
        /// Each claim as it leaves, if the container is `recording`.
        record: Record<M, T>,
    ),
    watch(level, waiting()),
    show = super::summaries::container,
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct Container<M = Job, T: Time = f64> {
    /// `None` if there is no bound.
    capacity: Option<f64>,
    level: f64,
    takes: Amounts<M, T>,
    puts: Amounts<M, T>,
    levels: TimeWeighted<T>,
    reorder_below: f64,
    has_reordered: bool,
    sends_low: bool,
    absence: Absence<T>,
    taken: Vec<M>,
    stored: Vec<M>,
}

impl<M, T: Time> Container<M, T> {
    /// One that holds at most `capacity`, which may be infinite, and starts at `level`.
    pub fn new(capacity: f64, level: f64) -> Self {
        Self {
            capacity: (capacity != f64::INFINITY).then_some(capacity),
            level,
            takes: Claims::new(),
            puts: Claims::new(),
            levels: TimeWeighted::default(),
            reorder_below: 0.0,
            has_reordered: false,
            sends_low: false,
            absence: Absence::default(),
            taken: Vec::new(),
            stored: Vec::new(),
        }
    }

    /// Sends `low` when the level falls below `level`. To order up to some amount, read the level on the coupling:
    /// `tank.low.map(|()| 900.0 - self.tank.level()) -> tanker.job`.
    #[must_use]
    pub fn reorder_below(mut self, level: f64) -> Self {
        self.reorder_below = level;
        self
    }

    /// Sends a [`Record`] of each claim on the port `record`.
    #[must_use]
    pub fn recording(mut self) -> Self {
        (self.takes.is_recording, self.puts.is_recording) = (true, true);
        self
    }

    stock!();

    /// The amount that it holds.
    pub fn level(&self) -> f64 {
        self.level
    }

    fn capacity(&self) -> f64 {
        self.capacity.unwrap_or(f64::INFINITY)
    }

    /// `fault` says what the amount is.
    fn check(&self, amount: f64, fault: &'static str) -> Result<(), &'static str> {
        if amount.is_finite() && (0.0..=self.capacity()).contains(&amount) { Ok(()) } else { Err(fault) }
    }
}

impl<M: Clone, T: Time> Container<M, T> {
    /// A record of each claim that is still waiting, in order of arrival.
    pub fn unfinished(&self) -> impl Iterator<Item = Record<M, T>> {
        by_arrival(self.takes.unfinished().chain(self.puts.unfinished()))
    }

    fn receive(&mut self, input: &mut ContainerInputs<M, T>, now: T) -> Result<(), &'static str> {
        for which in input.withdraw.drain() {
            self.takes.withdraw(which, now);
            self.puts.withdraw(which, now);
        }
        if !input.fill.is_empty() {
            self.set_level(self.capacity.ok_or("a container without a bound cannot be filled")?);
        }
        for claim in input.take.drain() {
            self.check(claim.wants, "an amount on `take` must be finite, and from zero to the capacity")?;
            self.takes.add((), claim, now)?;
        }
        input.put.drain().try_for_each(|claim| {
            self.check(claim.wants, "an amount on `put` must be finite, and from zero to the capacity")?;
            self.puts.add((), claim, now)
        })
    }

    fn set_level(&mut self, level: f64) {
        self.level = level.clamp(0.0, self.capacity());
        self.note_delivery(self.level);
    }

    /// Meets the first claim to put, or else the first to take, and says whether either could be.
    fn meet_one(&mut self, now: T) -> bool {
        let fits = |claims: &Amounts<M, T>, there: f64| {
            claims.first(()).is_some_and(|(_, claim)| claim.wants * (1.0 - ROUNDING) <= there)
        };
        if fits(&self.puts, self.capacity() - self.level)
            && let Some(claim) = self.puts.meet((), now)
        {
            self.set_level(self.level + claim.wants);
            self.stored.push(claim.job);
        } else if fits(&self.takes, self.level)
            && let Some(claim) = self.takes.meet((), now)
        {
            self.set_level(self.level - claim.wants);
            self.taken.push(claim.job);
        } else {
            return false;
        }
        true
    }

    /// Ends a transition.
    fn settle(&mut self, now: T) -> Next<Self> {
        while self.meet_one(now) || self.takes.renege(now) || self.puts.renege(now) {}
        match self.plan(self.level, now) {
            due if due > now => Next::until(ContainerState::Idle, due),
            _ => Next::enter(ContainerState::Sending),
        }
    }

    fn start(&mut self, now: T) -> Result<(), &'static str> {
        self.check(self.level, "the level in `new(capacity, level)` must be finite, and from zero to the capacity")?;
        self.check(self.reorder_below, "the level of `reorder_below` must be finite, and from zero to the capacity")?;
        self.resume(now)
    }
}

impl<M: Clone + Debug, T: Time> Behavior for Container<M, T> {
    const CAN_DEADLOCK: bool = true;

    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.taken.extend(self.taken.iter().cloned());
        out.stored.extend(self.stored.iter().cloned());
        out.lost.extend(self.takes.lost.iter().chain(&self.puts.lost).cloned());
        out.record.extend(self.takes.records.iter().chain(&self.puts.records).cloned());
        out.low.extend(self.sends_low.then_some(()));
    }

    transitions!();

    fn start_life(&mut self, cx: Context<Self>) -> Next<Self> {
        self.start(cx.now()).map_or_else(Next::fail, |()| self.settle(cx.now()))
    }

    fn end_life(&mut self, cx: Context<Self>) {
        self.pause(cx.now());
    }

    // Takers alone wait for a delivery, not for each other.
    fn list_deadlocked(&self, add: &mut dyn FnMut(fmt::Arguments<'_>)) {
        if self.takes.len() > 0 && self.puts.len() > 0 {
            let claims =
                self.takes.iter().map(|claim| (claim, "take")).chain(self.puts.iter().map(|claim| (claim, "put")));
            for (Claim { job, wants, .. }, verb) in claims {
                add(format_args!("{job:?} waits to {verb} {wants} at a level of {}", self.level));
            }
        }
    }
}

impl<M, T: Time> ResetStatistics<T> for Container<M, T> {
    fn reset_statistics(&mut self, now: T) {
        self.forget_before(now);
    }
}
