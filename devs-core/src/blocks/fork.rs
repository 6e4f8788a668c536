//! The blocks that split a job into parts, and wait until all are back.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::Job;
use super::absence::Absence;
use super::line::key;
use super::relay::relay;
use super::sorted::Sorted;
use crate::model::time::Key;
use crate::{Time, atomic};

/// When a job was split, and its number at the fork. The time tells the jobs of several forks apart.
type Family = (Key, u64);

/// One of the parts into which a [`Fork`] has split a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct JobPart<M = Job> {
    /// A clone of the job.
    pub job: M,
    branch: usize,
    branches: usize,
    family: Family,
}

impl<M> JobPart<M> {
    /// Its number among the parts of its job, from 0.
    pub fn branch(&self) -> usize {
        self.branch
    }

    /// The same part with what `change` makes of the job.
    pub fn map<N>(self, change: impl FnOnce(M) -> N) -> JobPart<N> {
        JobPart { job: change(self.job), branch: self.branch, branches: self.branches, family: self.family }
    }
}

/// Splits each job into parts that go their own ways, for a [`Join`] to put together.
///
/// ```
/// # use devs_core::{blocks::*, prelude::*};
/// coupled! {
///     struct Lab { fork: Fork, tests: [Queue<JobPart>; 3], join: Join }
///     fork.part -> tests[|part| part.branch()].job;
///     for i in 0..3 { tests[i].done -> join.part; }
/// }
/// ```
#[atomic(
    states(
        /// Nothing to send.
        Idle = INF,
        /// Sending jobs on.
        Sending = 0,
    ),
    in(
        /// A job to split.
        job: M,
        /// A job, and a number of parts of its own.
        split: (M, usize),
    ),
    out(
        /// Each part.
        part: JobPart<M>,
    ),
    show = |fork, _, f| write!(f, "{} split so far", fork.forked),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct Fork<M = Job, T: Time = f64> {
    branches: usize,
    forked: u64,
    outbox: Vec<JobPart<M>>,
    #[cfg_attr(feature = "serde", serde(skip))]
    time: PhantomData<T>,
}

impl<M, T: Time> Fork<M, T> {
    /// A fork that makes so many parts of each job.
    pub fn new(branches: usize) -> Self {
        Self { branches, forked: 0, outbox: Vec::new(), time: PhantomData }
    }

    fn receive(&mut self, input: &mut ForkInputs<M>, now: T) -> Result<(), &'static str>
    where
        M: Clone,
    {
        for (job, branches) in input.job.drain().map(|job| (job, self.branches)).chain(input.split.drain()) {
            if branches == 0 {
                return Err("a job is split into at least one part");
            }
            let family = (key(now), self.forked);
            self.outbox.extend((0..branches).map(|branch| JobPart { job: job.clone(), branch, branches, family }));
            self.forked += 1;
        }
        Ok(())
    }
}

relay!(Fork, ForkState, part);

/// Waits for all the parts of a job from a [`Fork`], in any order, and then sends the job on.
///
/// A part that is lost on its way must come here too, or its job waits for ever.
#[atomic(
    states(
        /// Nothing to send.
        Idle = INF,
        /// Sending jobs on.
        Sending = 0,
    ),
    in(
        /// A part that is back.
        part: JobPart<M>,
    ),
    out(
        /// The job that part 0 carries, when the last part is back.
        done: M,
        /// The jobs that all the parts carry, by branch, in the same step, if the join is `gathering`.
        batch: Vec<M>,
    ),
    watch(waiting()),
    show = |join, _, f| write!(f, "jobs with parts still out: {}", join.missing.len()),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct Join<M = Job, T: Time = f64> {
    parts: Sorted<(Family, usize), M>,
    /// How many parts of each job are still out.
    missing: Sorted<Family, usize>,
    #[cfg_attr(feature = "serde", serde(default))]
    is_gathering: bool,
    outbox: Vec<M>,
    #[cfg_attr(feature = "serde", serde(default))]
    batch: Vec<Vec<M>>,
    absence: Absence<T>,
}

impl<M, T: Time> Join<M, T> {
    /// A join that holds no parts.
    pub fn new() -> Self {
        let (outbox, batch, absence) = Default::default();
        Self { parts: Sorted::new(), missing: Sorted::new(), is_gathering: false, outbox, batch, absence }
    }

    /// Also sends what every branch has made of a job, on the port `batch`.
    #[must_use]
    pub fn gathering(self) -> Self {
        Self { is_gathering: true, ..self }
    }

    /// How many parts wait for others.
    pub fn waiting(&self) -> usize {
        self.parts.len()
    }

    /// How many parts wait for others, and how many whole jobs have not been sent on yet.
    pub fn pending(&self) -> usize {
        self.parts.len() + self.outbox.len()
    }

    fn receive(&mut self, input: &mut JoinInputs<M>, _: T) -> Result<(), &'static str>
    where
        M: Clone,
    {
        for JobPart { job, branch, branches, family } in input.part.drain() {
            if self.parts.get_mut((family, branch)).is_some() {
                return Err("a part has come twice; each fork needs a join of its own");
            }
            self.parts.insert((family, branch), job);
            let missing = self.missing.remove(family).unwrap_or(branches).saturating_sub(1);
            if missing > 0 {
                self.missing.insert(family, missing);
                continue;
            }
            let mut jobs = (0..branches).filter_map(|branch| self.parts.remove((family, branch)));
            if self.is_gathering {
                let jobs = Vec::from_iter(jobs);
                self.outbox.extend(jobs.first().cloned());
                self.batch.push(jobs);
            } else {
                self.outbox.extend(jobs.next());
                jobs.for_each(drop);
            }
        }
        Ok(())
    }
}

relay!(Join, JoinState, done, absence, batch);

impl<M, T: Time> Default for Join<M, T> {
    fn default() -> Self {
        Self::new()
    }
}
