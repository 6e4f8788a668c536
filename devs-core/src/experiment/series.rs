//! The runs at one point, put in order, and the rule that says when there are enough.

use std::collections::BTreeMap;
use std::{string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::design::{Measure, Outcome};
use crate::stats::Tally;

/// An interval from fewer values is too often narrow by luck.
const FEWEST_VALUES: u64 = 10;
/// Values that are all equal may be those of a rare event that has not come yet. So many rule out, at 95%, one that
/// comes in a hundredth of the runs. To wait for ever would hang an experiment with a measure that is a constant.
const FEWEST_EQUAL_VALUES: u64 = 300;

pub(super) fn is_constant(tally: &Tally) -> bool {
    tally.count() > 1 && tally.min() == tally.max()
}

/// When a point has had enough runs.
#[derive(Debug)]
pub(super) struct Goal {
    pub(super) replications: u64,
    pub(super) confidence: f64,
    pub(super) precision: Option<f64>,
    pub(super) precision_of: BTreeMap<String, f64>,
}

impl Goal {
    pub(super) fn precision_for(&self, measure: &str) -> Option<f64> {
        self.precision_of.get(measure).copied().or(self.precision)
    }

    fn is_met(&self, tallies: &BTreeMap<String, Tally>) -> bool {
        let mut judged = tallies.iter().filter_map(|(name, tally)| Some((tally, self.precision_for(name)?))).peekable();
        judged.peek().is_some() && judged.all(|(tally, fraction)| self.is_tight(tally, fraction))
    }

    fn is_tight(&self, tally: &Tally, fraction: f64) -> bool {
        let fewest = if is_constant(tally) { FEWEST_EQUAL_VALUES } else { FEWEST_VALUES };
        let interval = (tally.count() >= fewest).then(|| tally.confidence_interval(self.confidence)).flatten();
        interval.is_some_and(|interval| interval.half_width() <= fraction * interval.mean().abs())
    }
}

/// The outcomes at one point.
///
/// The goal is tested on the first n runs for each n in turn, never on whichever have finished. That makes the end
/// independent of timing, and keeps short runs from being favoured.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Series {
    /// Those of replications 0, 1, 2 and so on, with no gap.
    pub(super) outcomes: Vec<Outcome>,
    pub(super) is_precise: bool,
    /// Those that finished before an earlier one.
    #[serde(skip)]
    early: BTreeMap<u64, Outcome>,
    #[serde(skip)]
    tallies: BTreeMap<String, Tally>,
}

impl Series {
    /// How many runs have finished, and how many there will be at most.
    pub(super) fn progress(&self, goal: &Goal) -> (u64, u64) {
        let finished = (self.outcomes.len() + self.early.len()) as u64;
        (finished, if self.is_precise { finished } else { goal.replications })
    }

    pub(super) fn needs(&self, replication: u64, goal: &Goal) -> bool {
        let is_ahead = (self.outcomes.len() as u64..goal.replications).contains(&replication);
        is_ahead && !self.is_precise && !self.early.contains_key(&replication)
    }

    pub(super) fn add(&mut self, replication: u64, outcome: Outcome, goal: &Goal) {
        if !self.needs(replication, goal) {
            return;
        }
        self.early.insert(replication, outcome);
        while let Some(outcome) = self.early.remove(&(self.outcomes.len() as u64)) {
            for Measure(name, value) in outcome.iter().flat_map(|findings| &findings.measures) {
                self.tallies.entry(name.clone()).or_default().extend(value.is_finite().then_some(*value));
            }
            self.outcomes.push(outcome);
            if goal.is_met(&self.tallies) {
                self.is_precise = true;
                self.early.clear();
            }
        }
    }
}
