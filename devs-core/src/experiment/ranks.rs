//! Shares an experiment's runs over MPI.
//!
//! Rank 0 keeps the ledger and answers requests; the other ranks only ask. On every rank, rank 0 too, worker threads do
//! the runs while the calling thread does the talking.

use std::cell::Cell;
use std::sync::mpsc;
use std::time::Duration;
use std::{format, thread, vec::Vec};

use mpi::environment::{Threading, Universe};
use mpi::topology::{Rank, SimpleCommunicator};
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::design::{Design, Outcome, Ticket, checksum};
use super::error::Setback;
use super::ledger::Ledger;
use super::series::Series;
use super::workers::{Exchange, Workers};

/// A blocking receive spins, which would take a core from the runs. So a rank polls, with pauses that grow to this.
const LONGEST_PAUSE: Duration = Duration::from_millis(1);
const FIRST_PAUSE: Duration = Duration::from_micros(50);

#[derive(Serialize, Deserialize)]
enum Request {
    /// Answered with the next ticket, or none. It carries a checksum of the sender's [`Design`].
    Ticket { design: u32, finished: Option<(Ticket, Outcome)> },
    /// Answered with no ticket: the sender was told to stop, so all are to.
    Stop,
    /// Answered with the series when all runs have finished.
    Results,
    /// Not answered: the sender will run no more experiments.
    Leave,
}

pub(super) struct Ranks {
    world: SimpleCommunicator,
    /// On rank 0, how many others have not left.
    others: Cell<usize>,
    /// Dropping it shuts MPI down.
    universe: Option<Universe>,
}

impl Ranks {
    pub(super) fn join() -> Result<Option<Self>, Setback> {
        let (universe, threading) = mpi::initialize_with_threading(Threading::Funneled)
            .ok_or_else(|| Setback::Surroundings("MPI has already been started: join the cluster only once".into()))?;
        if threading < Threading::Funneled {
            return Err(Setback::Surroundings("this MPI library does not allow a process to have threads".into()));
        }
        let world = universe.world();
        Ok(Some(Self { others: Cell::new(world.size() as usize - 1), world, universe: Some(universe) }))
    }

    pub(super) fn rank(&self) -> usize {
        self.world.rank() as usize
    }

    pub(super) fn size(&self) -> usize {
        self.world.size() as usize
    }

    pub(super) fn share<'a>(
        &self,
        workers: &Workers<'_>,
        design: &Design,
        open_ledger: impl FnOnce() -> Ledger<'a>,
        is_stopped: &dyn Fn() -> bool,
    ) -> Result<Vec<Series>, Setback> {
        let design = checksum(design);
        if self.rank() == 0 {
            self.lead(workers, design, open_ledger())
        } else {
            self.follow(workers, design, is_stopped)
        }
    }

    fn lead(&self, workers: &Workers<'_>, design: u32, ledger: Ledger<'_>) -> Result<Vec<Series>, Setback> {
        let mut waiting = Vec::new();
        let series = workers.work_through(ledger, |exchange, fail| waiting = self.serve(design, exchange, fail));
        self.send(waiting, &series);
        series
    }

    /// Hands out tickets until every other rank has left or waits for the results, and returns those that wait.
    fn serve(&self, own_design: u32, exchange: &Exchange<'_>, fail: &dyn Fn(Setback)) -> Vec<Rank> {
        let mut waiting = Vec::new();
        while waiting.len() < self.others.get() {
            match self.receive() {
                (rank, Request::Ticket { design, finished }) => {
                    if design != own_design {
                        fail(Setback::Setting(format!("rank {rank} was given a different experiment from rank 0")));
                    }
                    self.send([rank], &exchange(finished));
                }
                (rank, Request::Stop) => {
                    fail(Setback::Stopped);
                    self.send([rank], &None::<Ticket>);
                }
                (rank, Request::Results) => waiting.push(rank),
                (_, Request::Leave) => self.others.set(self.others.get() - 1),
            }
        }
        waiting
    }

    fn follow(
        &self,
        workers: &Workers<'_>,
        design: u32,
        is_stopped: &dyn Fn() -> bool,
    ) -> Result<Vec<Series>, Setback> {
        let (ask, requests) = mpsc::channel();
        let exchange = |finished| {
            let (answer, ticket) = mpsc::channel();
            ask.send((finished, answer)).ok()?;
            ticket.recv().ok()?
        };
        workers.work(&exchange, move |mut busy| {
            while busy > 0
                && let Ok((finished, answer)) = requests.recv()
            {
                // The last run may have been cut short, which is no failure of the model.
                let request = if is_stopped() { Request::Stop } else { Request::Ticket { design, finished } };
                let ticket: Option<Ticket> = self.ask(&request);
                busy -= usize::from(ticket.is_none());
                answer.send(ticket).expect("a worker waits for its answer");
            }
        });
        self.ask(&Request::Results)
    }

    fn ask<T: DeserializeOwned>(&self, request: &Request) -> T {
        self.send([0], request);
        self.receive().1
    }

    fn send(&self, ranks: impl IntoIterator<Item = Rank>, message: &impl Serialize) {
        let bytes = serde_json::to_vec(message).expect("messages are plain data");
        ranks.into_iter().for_each(|rank| self.world.process_at_rank(rank).send(&bytes[..]));
    }

    fn receive<T: DeserializeOwned>(&self) -> (Rank, T) {
        let mut pause = FIRST_PAUSE;
        loop {
            // Open MPI takes in new messages after a probe has failed, so only a second probe sees them.
            let probe = || self.world.any_process().immediate_matched_probe();
            if let Some(message) = probe().or_else(probe) {
                let (bytes, status) = message.matched_receive_vec::<u8>();
                return (status.source_rank(), serde_json::from_slice(&bytes).expect("all ranks run the same program"));
            }
            thread::sleep(pause);
            pause = LONGEST_PAUSE.min(pause * 2);
        }
    }
}

/// Shutting MPI down waits for all ranks, so one that leaves early must not keep the others waiting for it.
impl Drop for Ranks {
    fn drop(&mut self) {
        if thread::panicking() {
            // When a process ends with MPI still running, the launcher ends the rest.
            std::mem::forget(self.universe.take());
        } else if self.rank() == 0 {
            while self.others.get() > 0 {
                let left = Setback::Surroundings("rank 0 ended without running this experiment".into());
                self.send(self.serve(0, &|_| None, &|_| ()), &Err::<Vec<Series>, _>(left));
            }
        } else {
            self.send([0], &Request::Leave);
        }
    }
}
