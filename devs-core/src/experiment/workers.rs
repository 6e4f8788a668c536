//! The threads that do the runs of one process.

use std::any::Any;
use std::collections::BTreeSet;
use std::panic::{self, AssertUnwindSafe};
use std::string::String;
use std::sync::Mutex;
use std::{format, vec::Vec};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::design::{Findings, Outcome, Ticket};
use super::error::Setback;
use super::ledger::Ledger;
use super::series::Series;
use crate::stack;

/// Later replications keep no samples of plotted values, which would fill the memory and the journal for little gain.
const PLOTTED_RUNS: u64 = 1000;
const UNPOISONED: &str = "the progress hook does not panic";

/// Gives a worker its next ticket in return for the outcome of its last.
pub(super) type Exchange<'a> = dyn Fn(Option<(Ticket, Outcome)>) -> Option<Ticket> + Sync + 'a;

pub(super) struct Workers<'a> {
    pool: ThreadPool,
    /// Does one run, given its point and its seed.
    run: &'a (dyn Fn(usize, u64) -> Outcome + Sync),
}

impl<'a> Workers<'a> {
    pub(super) fn start(
        threads: Option<usize>,
        run: &'a (dyn Fn(usize, u64) -> Outcome + Sync),
    ) -> Result<Self, Setback> {
        let build = |stack_bytes| {
            let builder = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).stack_size(stack_bytes);
            builder.thread_name(|index| format!("experiment {index}")).build()
        };
        // A limit on the address space may leave no room for many huge stacks.
        match build(stack::of_workers()).or_else(|_| build(stack::USUAL)) {
            Ok(pool) => Ok(Self { pool, run }),
            Err(error) => Err(Setback::Surroundings(format!("cannot start the experiment's threads: {error}"))),
        }
    }

    /// Does the ledger's tickets. The calling thread is free `meanwhile` to hand some of them to others.
    pub(super) fn work_through(
        &self,
        ledger: Ledger<'_>,
        meanwhile: impl FnOnce(&Exchange<'_>, &dyn Fn(Setback)),
    ) -> Result<Vec<Series>, Setback> {
        let ledger = Mutex::new(ledger);
        let exchange = |finished| ledger.lock().expect(UNPOISONED).exchange(finished);
        self.work(&exchange, |_| meanwhile(&exchange, &|fault| ledger.lock().expect(UNPOISONED).fail(fault)));
        ledger.into_inner().expect(UNPOISONED).close()
    }

    /// Has every thread take tickets until it gets none. `meanwhile` is told how many threads there are.
    pub(super) fn work(&self, exchange: &Exchange<'_>, meanwhile: impl FnOnce(usize)) {
        let run = self.run;
        self.pool.in_place_scope(|scope| {
            // Unlike a task, a broadcast cannot be stolen by a thread that waits inside a model's parallel step.
            scope.spawn_broadcast(move |_, _| {
                let mut finished = None;
                while let Some(ticket) = exchange(finished) {
                    let outcome = panic::catch_unwind(AssertUnwindSafe(|| run(ticket.point, ticket.seed)));
                    let outcome = outcome.unwrap_or_else(|payload| Err(describe(&*payload)));
                    finished = Some((ticket, outcome.and_then(|findings| vet(findings, ticket))));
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

fn vet(mut findings: Findings, ticket: Ticket) -> Outcome {
    if ticket.replication >= PLOTTED_RUNS {
        findings.courses = Vec::new();
    }
    let mut seen = BTreeSet::new();
    match findings.measures.iter().find(|measure| !seen.insert(&measure.0)) {
        Some(measure) => Err(format!("two measures are called `{}`", measure.0)),
        None => Ok(findings),
    }
}
