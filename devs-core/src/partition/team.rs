//! Runs the partitions of one process, each on a thread, and brings together what they leave.

use std::{format, thread, vec::Vec};

use super::exchange::{Abandoned, High, Hub, Low, Ranks};
use super::log::{Host, Ledger, Unit};
use super::summary::Effort;
use super::worker::{Blame, Chair, Fault, Piece, Plan, Worker, has_failed};
use crate::Simulation;
use crate::model::time::{Key, NEVER};
use crate::scheduler::partitioned::{border::PartitionedModel, piece::Site, share::Share};

/// A process runs at most so many partitions.
pub(crate) const MOST_THREADS: usize = 1024;
const STACK_BYTES: usize = 64 << 20;

/// The partitions of one process, after their last meeting.
pub(crate) struct Ended<M: PartitionedModel> {
    /// In order. After a failure some may be missing.
    pub(crate) simulations: Vec<Simulation<M>>,
    pub(crate) efforts: Vec<Effort>,
    /// The first in this process.
    pub(crate) failure: Option<(Blame, Fault<M::Time>)>,
    /// Whether any partition has failed, or the host at the beginning.
    pub(crate) has_failed: bool,
    /// The time of the next step anywhere.
    pub(crate) next: Key,
    ledger: Ledger<M::Outputs>,
}

/// Makes the run. Unless it fails, all clocks then show the time of its last step.
pub(crate) fn run<M>(plan: &Plan<'_, M>, host: &mut dyn Host<M>, ranks: Option<&dyn Ranks>) -> Ended<M>
where
    M: PartitionedModel<Outputs: Send>,
    Simulation<M>: Send,
{
    let (hub, mut ledger) = (&Hub::new(plan.threads, ranks), Ledger::default());
    let (rank, size) = ranks.map_or((0, 1), |ranks| (ranks.rank(), ranks.size()));
    let share = |thread| Share {
        part: rank * plan.threads + thread,
        parts: size * plan.threads,
        placement: plan.placement.clone(),
    };
    let pieces: Vec<thread::Result<Piece<M>>> = thread::scope(|scope| {
        let _attendance = hub.attend();
        let spawn = |share: Share| {
            let builder = thread::Builder::new().name(format!("partition {}", share.part)).stack_size(STACK_BYTES);
            builder
                .spawn_scoped(scope, move || Worker::run(plan, hub, share, None))
                .expect("a thread for each partition")
        };
        let others: Vec<_> = (1..plan.threads).map(share).map(spawn).collect();
        let chair = Chair { host, ranks, ledger: &mut ledger };
        let first =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| Worker::run(plan, hub, share(0), Some(chair))));
        [first].into_iter().chain(others.into_iter().map(thread::ScopedJoinHandle::join)).collect()
    });
    let (mut simulations, mut efforts, mut failures, mut last) = (Vec::new(), Vec::new(), Vec::new(), None);
    for piece in pieces {
        match piece {
            Ok(piece) => {
                simulations.extend(piece.simulation);
                failures.extend(piece.failure);
                efforts.push(piece.effort);
                last = Some(piece.pulse);
            }
            // The thread that has left it in the lurch is among the rest.
            Err(payload) if payload.is::<Abandoned>() => {}
            Err(payload) => std::panic::resume_unwind(payload),
        }
    }
    let pulse = last.expect("a run has a partition");
    simulations.iter_mut().for_each(|simulation| simulation.catch_up(pulse.high(High::Latest)));
    let failure = failures.into_iter().min_by_key(|(blame, _)| *blame);
    Ended {
        simulations,
        efforts,
        failure,
        has_failed: has_failed(pulse),
        next: pulse.low(Low::Next).min(NEVER),
        ledger,
    }
}

impl<M: PartitionedModel> Ended<M> {
    /// Tells the host what led up to the first failure of the run.
    pub(crate) fn tell_last(&mut self, Blame { at, site }: Blame, host: &mut dyn Host<M>) {
        let unit = match site {
            Site::Output { component, member } if component == M::LIST => Some(Unit::Member(member)),
            Site::Member(member) => Some(Unit::Member(member)),
            Site::Output { .. } | Site::Others => Some(Unit::Others),
            Site::Before { .. } | Site::Unknown => None,
        };
        self.ledger.release_last(at, unit, host);
    }
}
