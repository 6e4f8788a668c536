//! Turns a run into the series of means of five that MSER-5 works on, in bounded memory.

use std::{vec, vec::Vec};

use crate::experiment::drive::watched_at;
use crate::stats::Tally;
use crate::{Model, Simulation, Time};

const FIRST_GROUP_SIZE: u64 = 5;
/// When there are this many, neighbours are joined. It must be even.
const MOST_GROUPS: usize = 1 << 20;
/// The observations of a watched value are its means over so many equal parts of the run.
const SLICES: u32 = 10_000;

/// What to follow through a run.
pub(crate) enum Probe<'a, M> {
    Watched(&'a str),
    Tally(&'a dyn Fn(&M) -> &Tally),
}

impl<M: Model> Probe<'_, M> {
    /// No step comes before the time `until`.
    pub(super) fn read(&self, simulation: &Simulation<M>, until: f64, readout: &mut Readout) {
        match self {
            Self::Watched(path) if readout.can_move => readout.hold(until, |from, to| {
                // Gauss's rule of two points, which is exact for a cubic.
                let (middle, reach) = (from.midpoint(to), (to - from) / 12_f64.sqrt());
                watched_at(simulation, path, middle - reach).midpoint(watched_at(simulation, path, middle + reach))
            }),
            Self::Watched(path) => {
                let level = simulation.watched(path).unwrap_or(f64::NAN);
                readout.hold(until, |_, _| level);
            }
            Self::Tally(tally) => readout.follow(tally(simulation.model()), simulation.now().as_secs_f64()),
        }
    }
}

/// The means of successive groups of observations, all of one size.
pub(super) struct Groups {
    pub(super) means: Vec<f64>,
    /// Where each group began, and where the last ended.
    pub(super) edges: Vec<f64>,
    size: u64,
    unfinished: Tally,
}

impl Groups {
    pub(super) fn new(start: f64) -> Self {
        Self { means: Vec::new(), edges: vec![start], size: FIRST_GROUP_SIZE, unfinished: Tally::new() }
    }

    pub(super) fn record(&mut self, value: f64, at: f64) {
        self.unfinished.record(value);
        if self.unfinished.count() < self.size {
            return;
        }
        self.means.push(std::mem::take(&mut self.unfinished).mean());
        self.edges.push(at);
        if self.means.len() == MOST_GROUPS {
            self.means = self.means.chunks(2).map(|pair| pair[0].midpoint(pair[1])).collect();
            self.edges = self.edges.iter().copied().step_by(2).collect();
            self.size *= 2;
        }
    }
}

/// What one probe has seen. It is fed by `hold` or by `follow`, never both.
pub(super) struct Readout {
    pub(super) groups: Groups,
    start: f64,
    end: f64,
    /// Whether the model has equations, so that a value may move between steps.
    can_move: bool,
    /// The slices that are complete, the time that the next one has reached, and the area under the value in it.
    slices: u32,
    reached: f64,
    area: f64,
    /// The tally at the last look.
    seen: Option<Tally>,
}

impl Readout {
    pub(super) fn new(start: f64, end: f64, can_move: bool) -> Self {
        Self { groups: Groups::new(start), start, end, can_move, slices: 0, reached: start, area: 0.0, seen: None }
    }

    /// `mean` gives the value's mean between two times.
    fn hold(&mut self, until: f64, mean: impl Fn(f64, f64) -> f64) {
        let edge = |slices| self.start + (self.end - self.start) * f64::from(slices) / f64::from(SLICES);
        // A value between two steps of one instant holds for no time, and may be NaN.
        while self.slices < SLICES && until > self.reached {
            let (from, to) = (edge(self.slices), edge(self.slices + 1));
            self.area += mean(self.reached, until.min(to)) * (until.min(to) - self.reached);
            self.reached = until.min(to);
            if until >= to {
                self.groups.record(self.area / (to - from), to);
                (self.slices, self.area) = (self.slices + 1, 0.0);
            }
        }
    }

    /// The observations of one step are known only by their sum, so each counts as their mean.
    fn follow(&mut self, tally: &Tally, now: f64) {
        let seen = self.seen.get_or_insert_with(|| tally.clone());
        if tally.count() < seen.count() {
            // The model has reset it, after a warm-up of its own.
            (self.groups, *seen) = (Groups::new(now), Tally::new());
        }
        let added = tally.count() - seen.count();
        if added > 0 {
            let before = if seen.count() == 0 { 0.0 } else { seen.mean() };
            let mean = before + (tally.mean() - before) * (tally.count() as f64 / added as f64);
            (0..added).for_each(|_| self.groups.record(mean, now));
            seen.clone_from(tally);
        }
    }
}
