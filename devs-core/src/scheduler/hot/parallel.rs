//! `#[parallel]`: the transitions of a large component on several threads, in the steps where that gains.

use super::component::{Component, Slot};
use super::group::Group;
use super::layout::Several;
use super::queue::Active;
use super::simulator::{Model, Turn};
use super::step::{Field, Halt, Place, Step};
use super::store::Store;
use crate::model::probe::Show;
use crate::model::time::{Key, Time};
use crate::scheduler::watching::error::Error;
use crate::scheduler::watching::observer::Observer;
use crate::scheduler::watching::path::Path;
use alloc::vec::Vec;
use rayon::prelude::*;
use std::sync::OnceLock;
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
    tasks: Vec<Task>,
}

struct Task {
    member: usize,
    /// Its place in the sequential order.
    order: usize,
    /// The deadline before the transition, and then the one after it.
    due: Key,
    imminent: bool,
}

/// What some tasks came to.
struct Outcome<T: Time> {
    spent: Duration,
    /// The fault that the sequential order would have met first, with its place in that order.
    fault: Option<(usize, Error<T>)>,
    restructured: bool,
}

impl<T: Time> Outcome<T> {
    const NONE: Self = Self { spent: Duration::ZERO, fault: None, restructured: false };

    fn join(self, other: Self) -> Self {
        Self {
            spent: self.spent + other.spent,
            fault: self.fault.into_iter().chain(other.fault).min_by_key(|(order, _)| *order),
            restructured: self.restructured || other.restructured,
        }
    }
}

impl Gauge {
    /// As [`Slot::transition`]. An observer must see events in order, so an observed step stays on one thread.
    #[inline]
    pub fn transition<M, I, S, O, const CLASSIC: bool>(
        &mut self,
        group: &mut Group<M, I, S>,
        component: &mut impl Component<Member = M, Index = I>,
        show: Show<M::Inputs>,
        field: Field<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt>
    where
        M: Model<Run: Send> + Send,
        I: Several,
        S: Store,
        O: Observer<M::Time>,
    {
        let count = group.queue.active_len();
        let mut started = None;
        if count > 1 && !step.observer.is_active() {
            if self.cost >= LEAST_TRANSITION && self.cost * count as f64 >= LEAST_STEP && has_threads() {
                return self.spread(group, component, show, field.name, step);
            }
            self.until_sample = self.until_sample.saturating_sub(count);
            started = (self.until_sample == 0).then(Instant::now);
        }
        let due = group.transition(component, show, field, step);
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
    fn spread<M: Model<Run: Send> + Send, I: Several, S: Store, O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        group: &mut Group<M, I, S>,
        component: &mut impl Component<Member = M, Index = I>,
        show: Show<M::Inputs>,
        name: &'static str,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        let (now, tasks, layout) = (step.now, &mut self.tasks, &group.layout);
        tasks.clear();
        let active = group.queue.active(now).enumerate();
        tasks.extend(active.map(|(order, Active { member, due, imminent })| Task { member, order, due, imminent }));
        tasks.sort_unstable_by_key(|task| task.member);
        let (mut models, mut runs, mut passed) = (component.members_mut(), group.runs.as_mut().iter_mut(), 0);
        let mut work = Vec::with_capacity(tasks.len());
        for task in tasks.iter_mut() {
            let idle = task.member - core::mem::replace(&mut passed, task.member + 1);
            work.extend(models.nth(idle).zip(runs.nth(idle)).map(|(model, run)| (task, model, run)));
        }
        let piece = |work: &mut [(&mut Task, &mut M, &mut M::Run)]| {
            let (started, mut outcome) = (Instant::now(), Outcome::NONE);
            for (task, model, run) in work {
                let (mut fault, unobserved) = (None, &mut ());
                let mut step = Step::<_, _, CLASSIC>::new(now, 0, unobserved, &mut fault);
                let turn = Turn { due: task.due, imminent: task.imminent, show };
                let place = Place { parent: &Path::ROOT, name, member: || I::member(task.member, layout) };
                task.due = step.transition(*model, run, turn, place).unwrap_or(task.due);
                let restructured = step.restructured;
                outcome = outcome.join(Outcome {
                    fault: fault.map(|error| (task.order, error)),
                    restructured,
                    ..Outcome::NONE
                });
            }
            Outcome { spent: started.elapsed(), ..outcome }
        };
        let outcome = on_threads(|| {
            let len = work.len().div_ceil(rayon::current_num_threads() * PIECES_PER_THREAD);
            work.par_chunks_mut(len).map(|work| in_own_frame(&piece, work)).reduce(|| Outcome::NONE, Outcome::join)
        });
        if let Some((_, error)) = outcome.fault {
            *step.fault = Some(error);
            return Err(Halt);
        }
        step.restructured |= outcome.restructured;
        tasks.sort_unstable_by_key(|task| task.order);
        let mut done = tasks.iter();
        group
            .queue
            .advance::<CLASSIC>(now, false, drop, |active| Ok(done.next().map_or(active.due, |task| task.due)))?;
        group.next = group.queue.next(now);
        self.note(outcome.spent, self.tasks.len());
        Ok(group.next)
    }
}

/// Keeps the locals of a transition out of rayon's recursive frames, where each level would take their room again.
#[inline(never)]
fn in_own_frame<A, R>(work: &impl Fn(A) -> R, argument: A) -> R {
    work(argument)
}

/// As many threads as rayon's global pool has. That pool will not do: its stacks are smaller than a main thread's,
/// so a transition that runs on one thread could overflow on several.
fn own_pool() -> Option<&'static rayon::ThreadPool> {
    static POOL: OnceLock<Option<rayon::ThreadPool>> = OnceLock::new();
    let build = || {
        let builder = || rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
        [crate::stack::of_workers(), crate::stack::USUAL]
            .into_iter()
            .find_map(|bytes| builder().stack_size(bytes).build().ok())
    };
    POOL.get_or_init(build).as_ref()
}

fn has_threads() -> bool {
    rayon::current_thread_index().is_some() || own_pool().is_some()
}

/// A caller that is in a pool already stays there, where all threads have the stack that it has.
fn on_threads<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    match rayon::current_thread_index().is_none().then(own_pool).flatten() {
        Some(pool) => pool.install(work),
        None => work(),
    }
}
