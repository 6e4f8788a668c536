//! `#[parallel]`: the transitions of a large component on several threads, in the steps where that gains.

use super::component::Slot;
use super::error::Error;
use super::group::Group;
use super::observer::Observer;
use super::path::Path;
use super::simulator::{Model, Turn};
use super::step::{Halt, Step};
use super::store::Store;
use crate::model::probe::Show;
use crate::model::time::{Key, Time};
use alloc::vec::Vec;
use std::time::{Duration, Instant};

/// Waking the threads takes some tens of microseconds, so a step needs this much work, in nanoseconds.
const LEAST_STEP: f64 = 100_000.0;
/// Handing out one transition takes some tens of nanoseconds, so each needs this much.
const LEAST_TRANSITION: f64 = 200.0;
/// Sequential steps are timed about once in so many transitions, which makes reading the clock cheap.
const SAMPLE_EVERY: usize = 1024;
/// Each thread gets about so many pieces of a step, so that uneven work evens out.
const PIECES_PER_THREAD: usize = 8;

/// Knows what a component's transitions cost. That decides where they run, and never what they give.
#[derive(Default)]
pub struct Gauge {
    /// Nanoseconds for one transition, when last timed.
    cost: f64,
    until_sample: usize,
    jobs: Vec<Job>,
}

struct Job {
    member: usize,
    /// Its place in the sequential order.
    order: usize,
    /// The deadline before the transition, and then the one after it.
    due: Key,
    imminent: bool,
}

/// What all threads share in one step.
struct Work<M: Model> {
    now: Key,
    name: &'static str,
    show: Show<M::Inputs>,
    piece: usize,
}

/// The time that some jobs took, and the fault that the sequential order would have met first.
type Outcome<T> = (Duration, Option<(usize, Error<T>)>);

impl Gauge {
    /// As [`Slot::transition`]. An observer must see events in order, so an observed step stays on one thread.
    #[inline]
    pub fn transition<M: Model<Run: Send> + Send, S: Store, O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        group: &mut Group<M, S>,
        members: &mut [M],
        show: Show<M::Inputs>,
        at: (&Path<'_>, &'static str),
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        let count = group.queue.active_len();
        let mut started = None;
        if count > 1 && !step.observer.is_active() {
            if self.cost >= LEAST_TRANSITION && self.cost * count as f64 >= LEAST_STEP {
                return self.spread(group, members, show, at.1, step);
            }
            self.until_sample = self.until_sample.saturating_sub(count);
            started = (self.until_sample == 0).then(Instant::now);
        }
        let due = group.transition(members, show, at, step);
        if let Some(started) = started {
            self.note(started.elapsed(), count);
        }
        due
    }

    fn note(&mut self, spent: Duration, count: usize) {
        self.cost = spent.as_secs_f64() * 1e9 / count as f64;
        self.until_sample = SAMPLE_EVERY;
    }

    #[inline(never)]
    fn spread<M: Model<Run: Send> + Send, S: Store, O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        group: &mut Group<M, S>,
        members: &mut [M],
        show: Show<M::Inputs>,
        name: &'static str,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        let (now, jobs) = (step.now, &mut self.jobs);
        jobs.clear();
        let active = group.queue.active(now).enumerate();
        jobs.extend(active.map(|(order, (member, due, imminent))| Job { member, order, due, imminent }));
        jobs.sort_unstable_by_key(|job| job.member);
        let work =
            Work { now, name, show, piece: jobs.len().div_ceil(rayon::current_num_threads() * PIECES_PER_THREAD) };
        let (spent, fault) = work.run::<CLASSIC>(jobs, 0, members, group.runs.as_mut());
        if let Some((_, error)) = fault {
            *step.fault = Some(error);
            return Err(Halt);
        }
        jobs.sort_unstable_by_key(|job| job.order);
        let mut done = jobs.iter();
        group.queue.advance::<CLASSIC>(now, |_, due, _| Ok(done.next().map_or(due, |job| job.due)))?;
        group.next = group.queue.next(now);
        self.note(spent, self.jobs.len());
        Ok(group.next)
    }
}

impl<M: Model<Run: Send> + Send> Work<M> {
    /// Runs `jobs`, which are sorted by member. The two slices begin at the member `first`.
    fn run<const CLASSIC: bool>(
        &self,
        jobs: &mut [Job],
        first: usize,
        members: &mut [M],
        runs: &mut [M::Run],
    ) -> Outcome<M::Time> {
        if jobs.len() > self.piece {
            let (left, right) = jobs.split_at_mut(jobs.len() / 2);
            let middle = right[0].member;
            let (members, runs) = (members.split_at_mut(middle - first), runs.split_at_mut(middle - first));
            let (left, right) = rayon::join(
                || self.run::<CLASSIC>(left, first, members.0, runs.0),
                || self.run::<CLASSIC>(right, middle, members.1, runs.1),
            );
            return (left.0 + right.0, earlier(left.1, right.1));
        }
        let (started, mut first_fault) = (Instant::now(), None);
        for job in jobs {
            let (place, mut fault) = (job.member - first, None);
            let mut step = Step::<_, _, CLASSIC> { now: self.now, number: 0, observer: &mut (), fault: &mut fault };
            let turn = Turn { due: job.due, imminent: job.imminent, show: self.show };
            let at = (&Path::ROOT, Some((self.name, Some(job.member))));
            match step.transition((&mut members[place], &mut runs[place]), turn, at) {
                Ok(due) => job.due = due,
                Err(Halt) => first_fault = earlier(first_fault, fault.map(|error| (job.order, error))),
            }
        }
        (started.elapsed(), first_fault)
    }
}

fn earlier<T: Time>(a: Option<(usize, Error<T>)>, b: Option<(usize, Error<T>)>) -> Option<(usize, Error<T>)> {
    a.into_iter().chain(b).min_by_key(|(order, _)| *order)
}
