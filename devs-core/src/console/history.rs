//! What it takes to rebuild any earlier step of a session: checkpoints, and the input injected between them.

use std::string::String;
use std::vec::Vec;

use crate::model::time::Key;

const COUNT_LIMIT: usize = 64;
const BYTE_LIMIT: usize = 256 << 20;
/// The fewest events between two checkpoints. A large model gets one event for each byte of its checkpoint, which
/// keeps the cost of checkpoints a fixed share of the run.
const LEAST_SPACING: usize = 4096;

pub(super) struct History {
    /// In order of step, and never empty.
    checkpoints: Vec<Checkpoint>,
    pub(super) injections: Vec<Injection>,
    events_since_checkpoint: usize,
}

pub(super) struct Checkpoint {
    pub(super) step: u64,
    /// How many of the injections it holds already.
    pub(super) injected: usize,
    pub(super) snapshot: Vec<u8>,
}

/// Kept as text, since a message need not be `Clone`.
pub(super) struct Injection {
    pub(super) after_step: u64,
    pub(super) time: Key,
    pub(super) port: String,
    pub(super) value: String,
}

impl History {
    pub(super) fn new(step: u64, snapshot: Vec<u8>) -> Self {
        let checkpoints = std::vec![Checkpoint { step, injected: 0, snapshot }];
        Self { checkpoints, injections: Vec::new(), events_since_checkpoint: 0 }
    }

    pub(super) fn first_step(&self) -> u64 {
        self.checkpoints[0].step
    }

    /// The last checkpoint at or before `step`.
    pub(super) fn checkpoint_for(&self, step: u64) -> &Checkpoint {
        &self.checkpoints[self.checkpoints.partition_point(|checkpoint| checkpoint.step <= step).saturating_sub(1)]
    }

    /// Counts a step's events, and says whether it is time for a checkpoint.
    pub(super) fn count(&mut self, events: usize) -> bool {
        self.events_since_checkpoint += events + 1;
        self.events_since_checkpoint >= LEAST_SPACING.max(self.checkpoint_for(u64::MAX).snapshot.len())
    }

    pub(super) fn add(&mut self, step: u64, snapshot: Option<Vec<u8>>) {
        self.events_since_checkpoint = 0;
        let Some(snapshot) = snapshot else { return };
        self.checkpoints.push(Checkpoint { step, injected: self.injections.len(), snapshot });
        while self.is_too_large() {
            let Some(index) = self.least_missed(step) else { break };
            self.checkpoints.remove(index);
        }
    }

    /// Forgets what came after `step`, and all but the first `injected` injections.
    pub(super) fn cut(&mut self, step: u64, injected: usize) {
        self.checkpoints.retain(|checkpoint| checkpoint.step <= step);
        self.injections.truncate(injected);
    }

    fn is_too_large(&self) -> bool {
        let bytes: usize = self.checkpoints.iter().map(|checkpoint| checkpoint.snapshot.len()).sum();
        self.checkpoints.len() > COUNT_LIMIT || bytes > BYTE_LIMIT
    }

    /// The inner checkpoint that leaves the smallest gap for its age. So they thin out towards the start, and a replay
    /// takes time in proportion to how far back it goes.
    fn least_missed(&self, latest: u64) -> Option<usize> {
        let gaps = self.checkpoints.array_windows().map(|[before, checkpoint, after]| {
            (after.step - before.step) as f64 / (latest - checkpoint.step + 1) as f64
        });
        gaps.zip(1..).min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, index)| index)
    }
}
