//! The threads that do the runs of one process.

use std::any::Any;
use std::collections::BTreeSet;
use std::panic::{self, AssertUnwindSafe};
use std::string::String;
use std::sync::Mutex;
use std::{format, vec::Vec};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::design::{Job, Outcome};
use super::error::Cause;
use super::ledger::Ledger;
use super::series::Series;

/// Well over what a main thread commonly has, so that a model that runs alone also runs here. Unused pages cost nothing.
const STACK_BYTES: usize = 64 << 20;
const UNPOISONED: &str = "the progress hook does not panic";

/// Gives a worker its next job in return for the outcome of its last.
pub(super) type Exchange<'a> = dyn Fn(Option<(Job, Outcome)>) -> Option<Job> + Sync + 'a;

pub(super) struct Workers<'a> {
    pool: ThreadPool,
    /// Does one run, given its point and its seed.
    run: &'a (dyn Fn(usize, u64) -> Outcome + Sync),
}

impl<'a> Workers<'a> {
    pub(super) fn start(
        threads: Option<usize>,
        run: &'a (dyn Fn(usize, u64) -> Outcome + Sync),
    ) -> Result<Self, Cause> {
        let builder = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).stack_size(STACK_BYTES);
        match builder.thread_name(|index| format!("experiment {index}")).build() {
            Ok(pool) => Ok(Self { pool, run }),
            Err(error) => Err(Cause::Surroundings(format!("cannot start the experiment's threads: {error}"))),
        }
    }

    /// Does the ledger's jobs. The calling thread is free `meanwhile` to hand some of them to others.
    pub(super) fn work_through(
        &self,
        ledger: Ledger<'_>,
        meanwhile: impl FnOnce(&Exchange<'_>, &dyn Fn(Cause)),
    ) -> Result<Vec<Series>, Cause> {
        let ledger = Mutex::new(ledger);
        let exchange = |finished| ledger.lock().expect(UNPOISONED).exchange(finished);
        self.work(&exchange, |_| meanwhile(&exchange, &|fault| ledger.lock().expect(UNPOISONED).fail(fault)));
        ledger.into_inner().expect(UNPOISONED).close()
    }

    /// Has every thread take jobs until it gets none. `meanwhile` is told how many threads there are.
    pub(super) fn work(&self, exchange: &Exchange<'_>, meanwhile: impl FnOnce(usize)) {
        let run = self.run;
        self.pool.in_place_scope(|scope| {
            // Unlike a task, a broadcast cannot be stolen by a thread that waits inside a model's parallel step.
            scope.spawn_broadcast(move |_, _| {
                let mut finished = None;
                while let Some(job) = exchange(finished) {
                    let outcome = panic::catch_unwind(AssertUnwindSafe(|| run(job.point, job.seed)));
                    finished = Some((job, outcome.map_or_else(|payload| Err(describe(&*payload)), refuse_repeats)));
                }
            });
            meanwhile(self.pool.current_num_threads());
        });
    }
}

fn describe(panic: &(dyn Any + Send)) -> String {
    match panic.downcast_ref::<&str>().copied().or_else(|| panic.downcast_ref::<String>().map(String::as_str)) {
        Some(message) => format!("panicked: {message}"),
        None => "panicked".into(),
    }
}

fn refuse_repeats(outcome: Outcome) -> Outcome {
    let (measures, mut seen) = (outcome?, BTreeSet::new());
    match measures.iter().find(|measure| !seen.insert(&measure.0)) {
        Some(measure) => Err(format!("two measures are called `{}`", measure.0)),
        None => Ok(measures),
    }
}
