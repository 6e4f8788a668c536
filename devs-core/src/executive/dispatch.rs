//! Makes jobs: when a task is dispatched, what it freezes, and what it is to do.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::time::Duration;
use std::vec::Vec;

use super::block::Outcome;
use super::plan::Span;
use super::state::{JobRun, TaskRun, Work};
use super::{Activation, Code, Dispatch, Executive, Frozen, Order, Policy, PortId, Reason, Task, TaskId, Timing};
use crate::Time;

/// The steps that a job of a model lasts if it takes no time: for its input, its dispatch and the model's answer.
const PATIENCE: u8 = 3;
/// The same, where another task waits for that answer.
const LONG_PATIENCE: u8 = 16;

impl<M> TaskRun<M> {
    /// The ports whose events would dispatch it.
    fn trigger(&self) -> Option<Vec<usize>> {
        let any = || {
            let heads = self.ports.iter().enumerate().filter(|(_, port)| port.plan.triggers);
            let heads =
                heads.filter_map(|(index, port)| Some((Reverse(port.plan.urgency), port.queue.front()?.0, index)));
            heads.min().map(|(.., index)| std::vec![index])
        };
        self.awaited.iter().find_map(|set| match set.is_empty() {
            true => any(),
            false => set.iter().all(|&port| !self.ports[port].queue.is_empty()).then(|| set.clone()),
        })
    }

    /// The deadlines missed by `now`: by complete jobs, by the current one, and by those that have yet to begin.
    pub(super) fn missed(&self, now: Duration) -> u64 {
        let is_late = self.job.is_some() && self.deadline.is_some_and(|deadline| deadline <= now);
        self.counts.missed + u64::from(is_late) + self.overdue(now)
    }

    /// The dispatches by the clock that are still to be made, though their deadlines have come by `now`.
    fn overdue(&self, now: Duration) -> u64 {
        match (self.plan(), self.tick) {
            (
                Some(&Task {
                    dispatch: Dispatch::Periodic(period) | Dispatch::Hybrid(period),
                    deadline: Some(deadline),
                    ..
                }),
                Some(tick),
            ) => now.checked_sub(tick + deadline).map_or(0, |past| (past.as_nanos() / period.as_nanos()) as u64 + 1),
            _ => 0,
        }
    }

    /// Moves what a job takes from a port into `inputs`, and the samples of flows on it into `carried`.
    fn freeze(&mut self, index: usize, inputs: &mut Vec<Frozen<M>>) {
        let port = &mut self.ports[index];
        let count = if port.plan.takes_all { port.queue.len() } else { port.queue.len().min(1) };
        let (messages, stamps): (Vec<_>, Vec<_>) =
            port.queue.drain(..count).map(|(_, it)| (it.value, it.stamps)).unzip();
        // Of several samples that one job takes, the oldest stays.
        stamps.into_iter().rev().for_each(|stamps| self.carry(stamps));
        inputs.extend((count > 0).then_some(Frozen { port: index, messages }));
    }
}

impl<M: Clone, T: Time> Executive<M, T> {
    /// Puts in force the timing of each task that the modes call for. One that they leave out loses its events.
    pub(super) fn follow_modes(&mut self) {
        for task in &mut self.tasks {
            let variant = task.variants.iter().position(|plan| plan.when.holds(&self.modes));
            let (old, new) = (task.plan().map(|plan| plan.dispatch), variant.map(|it| &task.variants[it]));
            // A task whose dispatch stays the same keeps its rhythm.
            if old != new.map(|plan| plan.dispatch) {
                task.counts.missed += task.overdue(self.now);
                task.earliest = self.now + new.map_or(Duration::ZERO, |plan| plan.offset);
                task.tick = match new.map(|plan| plan.dispatch) {
                    Some(Dispatch::Periodic(_) | Dispatch::Hybrid(_) | Dispatch::Background) => Some(task.earliest),
                    Some(Dispatch::Timed(period)) => Some(task.earliest + period),
                    _ => None,
                };
            }
            task.variant = variant;
            if variant.is_none() {
                task.ports.iter_mut().filter(|port| port.plan.queue.is_some()).for_each(|port| port.queue.clear());
            }
        }
    }

    /// When a task with no job is dispatched next, unless something arrives; why; and by which ports. At a tie the
    /// start of a period goes before an event, and an event before a timeout.
    pub(super) fn next_dispatch(&self, task: usize) -> Option<(Duration, Reason, Vec<usize>)> {
        let task = &self.tasks[task];
        let dispatch = task.plan()?.dispatch;
        let listens = !matches!(dispatch, Dispatch::Periodic(_) | Dispatch::Background | Dispatch::Free);
        let event = listens.then(|| task.trigger()).flatten();
        let (tick, expiry) = if let Dispatch::Timed(_) = dispatch { (None, task.tick) } else { (task.tick, None) };
        let timeouts =
            expiry.into_iter().chain(task.timeout).map(|time| (time.max(self.now), Reason::Timeout, Vec::new()));
        let event = event.map(|ports| (task.earliest.max(self.now), Reason::Event, ports));
        let tick = tick.map(|time| (time, Reason::Clock, Vec::new()));
        tick.into_iter().chain(event).chain(timeouts).min_by_key(|&(time, ..)| time)
    }

    pub(super) fn dispatch(&mut self) -> bool {
        let mut any = false;
        for index in 0..self.tasks.len() {
            let next = self.tasks[index].job.is_none().then(|| self.next_dispatch(index)).flatten();
            if let Some((release, reason, ports)) = next.filter(|&(time, ..)| time <= self.now) {
                self.make_job(index, release, reason, &ports);
                any = true;
            }
        }
        any
    }

    /// `release` lies in the past for a periodic task that is behind, so that its response counts the wait.
    fn make_job(&mut self, index: usize, release: Duration, reason: Reason, triggers: &[usize]) {
        let task = &mut self.tasks[index];
        let Some(&Task { dispatch, deadline, execution, priority, processor, .. }) = task.plan() else { return };
        match (dispatch, reason) {
            (Dispatch::Periodic(period) | Dispatch::Hybrid(period), Reason::Clock) | (Dispatch::Timed(period), _) => {
                task.tick = Some(release + period);
            }
            (Dispatch::Sporadic(period), _) => task.earliest = release + period,
            (Dispatch::Background, _) => task.tick = None,
            _ => {}
        }
        (task.release, task.deadline, task.timeout) = (Some(release), deadline.map(|it| release + it), None);
        task.counts.dispatches += 1;
        let urgency = match processor.map(|it| self.processors[it.0].plan.policy) {
            Some(Policy::FixedPriority) => priority.map(|priority| i64::MAX.abs_diff(priority).into()),
            Some(Policy::RateMonotonic) => dispatch.period().or(deadline).map(|time| time.as_nanos()),
            Some(Policy::DeadlineMonotonic) => deadline.map(|time| time.as_nanos()),
            _ => task.deadline.map(|time| time.as_nanos()),
        };
        let rank = if dispatch == Dispatch::Background { u128::MAX } else { urgency.unwrap_or(u128::MAX - 1) };
        let mut inputs = Vec::new();
        for port in 0..task.ports.len() {
            let takes_every_port = matches!(dispatch, Dispatch::Periodic(_) | Dispatch::Background);
            let is_taken = takes_every_port || !task.ports[port].plan.triggers || triggers.contains(&port);
            let is_later = task.immediate.iter().any(|&it| self.connections[it].plan.to.1 == port);
            if is_taken && !(is_later && task.ports[port].plan.queue.is_none()) {
                task.freeze(port, &mut inputs);
            }
        }
        let (processor, (ready_since, has_run, patience, work, timeout)) =
            (processor.map(|it| it.0), Default::default());
        task.job =
            Some(JobRun { reason, rank, execution, processor, ready_since, has_run, patience, inputs, work, timeout });
    }

    /// The task that the job of `index` waits for over an immediate connection: for its job, or for its message.
    fn awaited_sender(&self, index: usize) -> Option<usize> {
        let task = &self.tasks[index];
        let active =
            task.immediate.iter().map(|&it| &self.connections[it]).filter(|it| it.plan.when.holds(&self.modes));
        active.map(|it| (it, it.plan.from.0.0)).find_map(|(connection, sender)| {
            let is_working = self.tasks[sender].job.is_some() && self.tasks[sender].release == task.release;
            (is_working || (connection.release == task.release && connection.arrival > self.now)).then_some(sender)
        })
    }

    fn is_held(&self, task: usize) -> bool {
        self.tasks[task].job.as_ref().is_some_and(|job| job.ready_since.is_none())
    }

    /// Refuses jobs that wait for one another.
    pub(super) fn check_waits(&self) -> Outcome {
        let onward = |&task: &usize| self.awaited_sender(task).filter(|&sender| self.is_held(sender));
        let held = (0..self.tasks.len()).filter(|&task| self.is_held(task));
        match held.filter_map(|task| std::iter::successors(Some(task), onward).nth(self.tasks.len())).next() {
            Some(task) => Err(std::format!("immediate connections lead from `{}` back to it", self.tasks[task].name)),
            None => Ok(()),
        }
    }

    /// Starts the jobs that wait for nothing more.
    pub(super) fn start_jobs(&mut self) -> bool {
        let mut any = false;
        for index in 0..self.tasks.len() {
            if !self.is_held(index) || self.awaited_sender(index).is_some() {
                continue;
            }
            let task = &mut self.tasks[index];
            let Some(mut job) = task.job.take() else { continue };
            for position in 0..task.immediate.len() {
                let port = self.connections[task.immediate[position]].plan.to.1;
                if task.ports[port].plan.queue.is_none() {
                    task.freeze(port, &mut job.inputs);
                }
            }
            job.ready_since = Some(self.now);
            if task.code == Code::Script {
                self.asked.push(index);
                let inputs = std::mem::take(&mut job.inputs);
                self.outbox.activate.push(Activation { task: TaskId(index), reason: job.reason, inputs });
            } else {
                job.work.push_back(Work::Compute(job.execution.draw(self.times, &mut task.random)));
                job.free_if_instant();
            }
            if task.code == Code::Model {
                self.hand_to_model(index, &mut job);
            } else {
                self.outbox.dispatch.push(TaskId(index));
            }
            self.tasks[index].job = Some(job);
            any = true;
        }
        any
    }

    /// A sampled port gives its value to every job, new or not.
    fn hand_to_model(&mut self, index: usize, job: &mut JobRun<M>) {
        let task = &mut self.tasks[index];
        for (number, port) in task.ports.iter_mut().enumerate() {
            let messages = job.inputs.iter_mut().filter(|it| it.port == number).flat_map(|it| it.messages.drain(..));
            let id = PortId(TaskId(index), number);
            if port.plan.queue.is_some() {
                self.outbox.deliver.extend(messages.map(|value| (id, value)));
            } else {
                port.latest = messages.flatten().last().or(port.latest.take());
                self.outbox.deliver.extend(port.latest.clone().map(|value| (id, Some(value))));
            }
        }
        self.outbox.dispatch_later.push(TaskId(index));
        if matches!(job.work.front(), Some(Work::Compute(Duration::ZERO))) {
            let mut connections = task.ports.iter().flat_map(|port| &port.connections);
            let is_awaited = connections.any(|&it| self.connections[it].plan.timing == Timing::Immediate);
            job.patience = if is_awaited { LONG_PATIENCE } else { PATIENCE };
        }
    }

    pub(super) fn take_answer(&mut self, TaskId(index): TaskId, orders: Vec<Order<M>>) -> Outcome {
        let position =
            self.asked.iter().position(|&task| task == index).ok_or("a script answered without being asked")?;
        self.asked.remove(position);
        let task = &mut self.tasks[index];
        let (mut work, mut timeout, count) = (VecDeque::new(), None, task.ports.len());
        for order in orders {
            let span =
                |range| Span::checked(range).ok_or("a script gave an empty range of times, or one over 290 years");
            match order {
                Order::Compute(range) => work.push_back(Work::Compute(span(range)?.draw(self.times, &mut task.random))),
                Order::Send(port, value) if port < count => work.push_back(Work::Send(port, value)),
                Order::Await(sets) if sets.iter().flatten().all(|&port| port < count) => task.awaited = sets,
                Order::Send(..) | Order::Await(_) => {
                    return Err("a script named a port that its task does not have".into());
                }
                Order::Timeout(delay) => timeout = Some(span(delay..=delay)?.most),
                Order::Halt => task.is_halted = true,
            }
        }
        let Some(job) = &mut task.job else {
            task.timeout = timeout.map(|delay| self.now + delay);
            return work.into_iter().try_for_each(|work| match work {
                Work::Send(port, value) => self.send(PortId(TaskId(index), port), value, Duration::ZERO),
                Work::Compute(_) => Ok(()),
            });
        };
        if !work.iter().any(|work| matches!(work, Work::Compute(_))) {
            work.push_front(Work::Compute(job.execution.draw(self.times, &mut task.random)));
        }
        (job.work, job.timeout) = (work, timeout);
        job.free_if_instant();
        Ok(())
    }
}

impl<M> JobRun<M> {
    fn free_if_instant(&mut self) {
        if !self.work.iter().any(|work| matches!(work, Work::Compute(time) if !time.is_zero())) {
            self.processor = None;
        }
    }
}
