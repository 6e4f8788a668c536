//! The executive as an atomic model: its ports, and the rounds of work in one transition.

use std::any::Any;
use std::collections::VecDeque;
use std::marker::PhantomData;
use std::string::String;
use std::time::Duration;
use std::vec::Vec;

use super::plan::LONGEST;
use super::state::{ConnectionRun, Due, FlowRun, ModesRun, Outbox, ProcessorRun, TaskRun};
use super::{Activation, Activity, Code, ModesId, Order, PortId, Reason, TaskId, Times};
use crate::{Behavior, Context, Nanos, Next, Time, atomic};

/// Why a run cannot go on.
pub(super) type Outcome<T = ()> = Result<T, String>;

/// Rounds in one transition. Past them it takes another step, so that the scheduler sees a loop that takes no time.
const ROUNDS: usize = 16;

/// Dispatches tasks, schedules their jobs and carries their messages, whose values are of the type `M`.
///
/// It is given its parts before the run. See [the module](super) for an example.
#[atomic(
    states(
        /// There is more to do at this instant.
        Working = 0,
        /// Until the next dispatch, completion or arrival.
        Waiting = _,
    ),
    in(
        /// A message that the model of a task sends on one of the task's ports.
        send: (PortId, M),
        /// What the script of a task has its job do.
        answer: (TaskId, Vec<Order<M>>),
    ),
    out(
        /// A message for the model of a task. One from a task with no code has no value.
        deliver: (PortId, Option<M>),
        /// A task whose job has started.
        dispatch: TaskId,
        /// A question for the script of a task.
        activate: Activation<M>,
        /// What a task has turned to, for a [`Lane`](super::Lane).
        activity: (TaskId, Activity),
        /// A set of modes, and the mode that it has switched to.
        switched: (ModesId, usize),
    ),
    watch(missed_deadlines = self.tasks.iter().map(|task| task.missed(self.now)).sum::<u64>()),
    show = |executive, now, f| write!(f, "{}", executive.figures(now)),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct Executive<M = (), T: Time = f64> {
    pub(super) seed: u64,
    pub(super) times: Times,
    pub(super) tasks: Vec<TaskRun<M>>,
    pub(super) processors: Vec<ProcessorRun>,
    pub(super) connections: Vec<ConnectionRun>,
    pub(super) modes: Vec<ModesRun>,
    pub(super) flows: Vec<FlowRun>,
    /// In the order of time, and then of sending.
    pub(super) agenda: VecDeque<(Duration, Due<M>)>,
    pub(super) outbox: Outbox<M>,
    /// The tasks whose scripts have yet to answer. Nothing else happens until they have.
    pub(super) asked: Vec<usize>,
    /// The time from which its figures count, once it has begun.
    pub(super) started: Option<Duration>,
    pub(super) now: Duration,
    /// The deadline, which `f64` time would round.
    pub(super) wake: Option<Duration>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) time: PhantomData<T>,
}

pub(super) fn to_duration<T: Time>(time: T) -> Option<Duration> {
    match (&time as &dyn Any).downcast_ref::<Nanos>() {
        Some(exact) => exact.as_nanos().try_into().ok().map(Duration::from_nanos),
        None => Duration::try_from_secs_f64(time.as_secs_f64()).ok(),
    }
    .filter(|&time| time <= LONGEST)
}

/// One division gives the `f64` that a user writes for the same time, so that `run_until(0.3)` includes it.
fn to_time<T: Time>(time: Duration) -> T {
    let nanos = time.as_nanos() as i64;
    let exact = (&Nanos::from_nanos(nanos) as &dyn Any).downcast_ref().copied();
    exact.unwrap_or_else(|| T::from_secs_f64(nanos as f64 / 1e9))
}

impl<M: Clone, T: Time> Executive<M, T> {
    /// Any transition. `is_due` says that the output function has just run.
    ///
    /// Afterwards `self.now` is this instant and `wake` the deadline, both exact. The state is `Working` while there is
    /// anything to send or to do at this instant, unless a script has to answer first.
    fn transition(
        &mut self,
        cx: Context<Self>,
        is_due: bool,
        input: Option<&mut ExecutiveInputs<M>>,
    ) -> Outcome<Next<Self>> {
        let now = match self.wake {
            Some(wake) if is_due => wake,
            wake => {
                let now = to_duration(cx.now()).ok_or("an executive counts no further than 290 years")?;
                now.min(wake.unwrap_or(now)).max(self.now)
            }
        };
        if now > self.now && !self.asked.is_empty() {
            return Err("the script of a task did not answer at the time of its activation".into());
        }
        if is_due {
            self.outbox = Outbox { dispatch: std::mem::take(&mut self.outbox.dispatch_later), ..Outbox::new() };
            self.tasks
                .iter_mut()
                .flat_map(|task| &mut task.job)
                .for_each(|job| job.patience = job.patience.saturating_sub(1));
        }
        self.pass_time(now);
        if self.started.is_none() {
            self.start();
        }
        if let Some(input) = input {
            input.send.drain().try_for_each(|(port, value)| self.take_from_model(port, value))?;
            input.answer.drain().try_for_each(|(task, orders)| self.take_answer(task, orders))?;
        }
        let mut is_settled = false;
        for _ in 0..ROUNDS {
            if is_settled || !self.asked.is_empty() {
                break;
            }
            is_settled = !self.round()?;
        }
        if is_settled {
            self.check_waits()?;
            self.show_activities();
        }
        let is_patient = self.tasks.iter().flat_map(|task| &task.job).any(|job| job.patience > 0);
        if !self.outbox.is_empty() || (self.asked.is_empty() && (is_patient || !is_settled)) {
            self.wake = Some(now);
            return Ok(Next::enter(ExecutiveState::Working));
        }
        // A script that stays silent must end the run, and not leave it passive.
        self.wake = if self.asked.is_empty() { self.next_event() } else { Some(now + Duration::from_secs(1)) };
        self.wake = self.wake.filter(|&wake| wake <= LONGEST);
        let until = self.wake.map_or(T::INFINITY, to_time);
        Ok(Next::until(ExecutiveState::Waiting, if until < cx.now() { cx.now() } else { until }))
    }

    fn start(&mut self) {
        self.started = Some(self.now);
        self.follow_modes();
        for (index, _) in self.tasks.iter().enumerate().filter(|(_, task)| task.code == Code::Script) {
            self.asked.push(index);
            self.outbox.activate.push(Activation { task: TaskId(index), reason: Reason::Start, inputs: Vec::new() });
        }
    }

    /// Does what is due, in the order that the module states. Gives whether anything happened, since that may have
    /// made more due. Each phase waits until the earlier ones have nothing left.
    fn round(&mut self) -> Outcome<bool> {
        Ok(self.work()? || self.arrive()? || self.dispatch() || self.start_jobs() || self.assign())
    }

    fn next_event(&self) -> Option<Duration> {
        let tasks = (0..self.tasks.len()).filter_map(|task| match &self.tasks[task].job {
            Some(_) => self.work_ends(task),
            None => self.next_dispatch(task).map(|(time, ..)| time),
        });
        tasks.chain(self.agenda.front().map(|&(time, _)| time)).min()
    }
}

impl<M: Clone, T: Time> Behavior for Executive<M, T> {
    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.deliver.extend(self.outbox.deliver.iter().cloned());
        out.dispatch.extend(self.outbox.dispatch.iter().copied());
        out.activate.extend(self.outbox.activate.iter().cloned());
        out.activity.extend(self.outbox.activity.iter().copied());
        out.switched.extend(self.outbox.switched.iter().copied());
    }

    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        self.transition(cx, true, None).unwrap_or_else(Next::fail)
    }

    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.transition(cx, false, Some(input)).unwrap_or_else(Next::fail)
    }

    /// The input goes first, so that a dispatch at this instant sees it.
    fn confluent(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.transition(cx, true, Some(input)).unwrap_or_else(Next::fail)
    }
}
