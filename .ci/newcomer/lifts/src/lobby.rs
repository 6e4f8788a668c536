//! Where calls come from, and the dispatcher that gives them to lifts and keeps the statistics.

use crate::lift::{Call, Trip};
use devs_core::prelude::*;
use devs_core::random::Random;
use devs_core::stats::{Tally, TimeWeighted};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

const FLOORS: usize = 11;
const MEAN_GAP: f64 = 15.0;

#[atomic(states(Drawing = 0, Walking = self.gap, Gone = INF), out(call: Call))]
#[derive(Serialize, Deserialize)]
pub struct Callers {
    left: u32,
    gap: f64,
    call: Call,
    random: Random,
}

#[behavior]
impl Callers {
    pub fn new(calls: u32, random: Random) -> Self {
        Self { left: calls, gap: 0.0, call: Call::default(), random }
    }

    #[internal(Drawing | Walking if self.left > 0 => Walking)]
    fn draw(&mut self) {
        self.left -= 1;
        self.gap = -MEAN_GAP * (1.0 - self.random.uniform()).ln();
        let from = self.random.below(FLOORS);
        self.call = Call { from, to: (from + 1 + self.random.below(FLOORS - 1)) % FLOORS };
    }

    #[internal(Drawing | Walking => Gone)]
    fn leave();

    #[output(Walking => call)]
    fn press(&self) -> Call {
        self.call
    }
}

#[atomic(states(Watching = INF, Ordering = 0), in(call: Call, arrived: (usize, Trip)), out(order: (usize, Trip)))]
#[derive(Default, Serialize, Deserialize)]
pub struct Dispatcher {
    free: VecDeque<usize>,
    waiting: VecDeque<Trip>,
    passengers: TimeWeighted,
    pub journeys: Tally,
    pub floors: Tally,
}

#[behavior]
impl Dispatcher {
    pub fn new(lifts: usize) -> Self {
        Self { free: (0..lifts).collect(), ..Self::default() }
    }

    #[external(_, call => Ordering)]
    fn note(&mut self, call: Call, cx: Context<Self>) {
        self.waiting.push_back(Trip { call, called_at: cx.now() });
        self.passengers.set(cx.now(), self.passengers.level() + 1.0);
    }

    #[external(_, arrived => Ordering)]
    fn release(&mut self, (lift, trip): (usize, Trip), cx: Context<Self>) {
        self.free.push_back(lift);
        self.passengers.set(cx.now(), self.passengers.level() - 1.0);
        self.journeys.record(cx.now() - trip.called_at);
        self.floors.record(trip.call.from.abs_diff(trip.call.to) as f64);
    }

    #[output(Ordering => order)]
    fn orders(&self) -> impl Iterator<Item = (usize, Trip)> {
        self.free.iter().copied().zip(self.waiting.iter().copied())
    }

    #[internal(Ordering => Watching)]
    fn forget(&mut self) {
        let ordered = self.free.len().min(self.waiting.len());
        self.free.drain(..ordered);
        self.waiting.drain(..ordered);
    }

    /// Holds the statistics against theory, if everybody has arrived.
    pub fn audit(&self, now: f64) -> String {
        let count = self.journeys.count() as f64;
        if self.passengers.level() > 0.0 || count == 0.0 {
            return format!("{count} journeys so far");
        }
        let (area, sum) = (self.passengers.integral(now), count * self.journeys.mean());
        assert!((area - sum).abs() < 1e-9 * sum, "Little's law fails: {area} against {sum}");
        // Two different floors out of n are (n + 1) / 3 apart on average, with a variance of (n + 1)(n - 2) / 18.
        let n = FLOORS as f64;
        let error = ((n + 1.0) * (n - 2.0) / 18.0 / count).sqrt();
        assert!((self.floors.mean() - (n + 1.0) / 3.0).abs() < 5.0 * error, "a mean ride of {}", self.floors.mean());
        format!("{count} journeys agree with Little's law")
    }
}
