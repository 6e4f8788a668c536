//! Carries messages from port to port, and the samples of flows with them.

use std::format;
use std::time::Duration;
use std::vec::Vec;

use super::block::Outcome;
use super::plan::Span;
use super::state::{Due, Message, Stamp, TaskRun, Work};
use super::{Code, Dispatch, Executive, ModesId, Overflow, PortId, TaskId, Timing};
use crate::Time;

/// Messages under way. A loop that multiplies them in no time would fill the memory long before it is found out.
const UNDER_WAY: usize = 1 << 20;

impl<M> TaskRun<M> {
    /// A task's output is taken to come of its latest input, so a new sample replaces one that is not yet passed on.
    pub(super) fn carry(&mut self, stamps: Vec<Stamp>) {
        self.carried.retain(|old| stamps.iter().all(|new| (new.flow, new.next) != (old.flow, old.next)));
        self.carried.extend(stamps);
    }
}

impl<M: Clone, T: Time> Executive<M, T> {
    /// A message of a task's model joins the work of its job, if that is ready, and so leaves when the work before it
    /// is done. Otherwise it leaves at once, or is dropped if the task is not active.
    pub(super) fn take_from_model(&mut self, port: PortId, value: M) -> Outcome {
        if !self.has_port(port) {
            return Err("a message was sent on a port that the executive does not have".into());
        }
        let task = &mut self.tasks[port.0.0];
        let mut connections = task.ports[port.1].connections.iter();
        if let Some(job) = task.job.as_mut().filter(|job| job.ready_since.is_some()) {
            job.work.push_back(Work::Send(port.1, Some(value)));
        } else if task.job.is_none()
            && task.release == Some(self.now)
            && connections.any(|&it| self.connections[it].plan.timing == Timing::Immediate)
        {
            return Err(format!("the model of `{}` took too many steps for an immediate connection", task.name));
        } else if task.plan().is_some() {
            self.send(port, Some(value), Duration::ZERO)?;
        }
        Ok(())
    }

    /// Puts a message on each active connection from `port`, where it sets out after `delay`.
    pub(super) fn send(&mut self, port: PortId, value: Option<M>, delay: Duration) -> Outcome {
        let task = &mut self.tasks[port.0.0];
        let origin = task.release.filter(|_| task.job.is_some()).unwrap_or(self.now);
        let starting = self.flows.iter().enumerate();
        let starting = starting.filter(|(_, flow)| flow.plan.ports[0] == port && flow.plan.when.holds(&self.modes));
        let passing = task.carried.extract_if(.., |it| self.flows[it.flow].plan.ports.get(it.next) == Some(&port));
        let stamps: Vec<_> = passing.chain(starting.map(|(flow, _)| Stamp { flow, next: 0, origin })).collect();
        let (release, deadline) = (task.release, task.deadline);
        for position in 0..task.ports[port.1].connections.len() {
            let connection = &mut self.connections[self.tasks[port.0.0].ports[port.1].connections[position]];
            if !connection.plan.when.holds(&self.modes) {
                continue;
            }
            let held = deadline.filter(|_| connection.plan.timing == Timing::Delayed).unwrap_or_default();
            let arrival =
                (self.now + delay).max(held) + connection.plan.latency.draw(self.times, &mut connection.random);
            (connection.arrival, connection.release) = (arrival.max(connection.arrival), release);
            let (arrival, to) = (connection.arrival, connection.plan.to);
            let onward = stamps.iter().filter(|it| self.flows[it.flow].plan.ports[it.next + 1] == to);
            let stamps = onward.map(|&stamp| Stamp { next: stamp.next + 2, ..stamp }).collect();
            self.plan(arrival, Due::Arrival(to, Message { value: value.clone(), stamps }))?;
        }
        Ok(())
    }

    fn plan(&mut self, time: Duration, due: Due<M>) -> Outcome {
        if self.agenda.len() == UNDER_WAY {
            return Err("more than 1,048,576 messages are under way".into());
        }
        self.agenda.insert(self.agenda.partition_point(|&(earlier, _)| earlier <= time), (time, due));
        Ok(())
    }

    /// Ends the flows that end in a task, once it has dealt with the input on `ports`. One with no code also sends
    /// along its paths, once on each port; its flow sources send only from a job.
    pub(super) fn pass_on(&mut self, index: usize, ports: &[usize], is_job: bool) -> Outcome {
        let task = &mut self.tasks[index];
        let mut taken = Vec::new();
        for path in task.paths.iter().filter(|path| task.code == Code::None && path.when.holds(&self.modes)) {
            if path.from.map_or(is_job, |from| ports.contains(&from.1)) {
                taken.push((path.from, path.to, path.latency.draw(self.times, &mut task.random)));
            }
        }
        let ended = task.carried.extract_if(.., |it| it.next == self.flows[it.flow].plan.ports.len());
        for stamp in ended.collect::<Vec<_>>() {
            let last = self.flows[stamp.flow].plan.ports.last().copied();
            let sink = taken.iter().filter(|(from, ..)| *from == last).min_by_key(|(_, to, _)| to.is_some());
            self.plan(self.now + sink.map_or(Duration::ZERO, |&(.., delay)| delay), Due::Sample(stamp))?;
        }
        taken.sort_by_key(|&(_, to, delay)| (to.map(|port| port.1), std::cmp::Reverse(delay)));
        taken.dedup_by_key(|(_, to, _)| *to);
        taken.into_iter().try_for_each(|(_, to, delay)| to.map_or(Ok(()), |to| self.send(to, None, delay)))
    }

    /// Deals with what is due. What that makes due is left for the next round.
    pub(super) fn arrive(&mut self) -> Outcome<bool> {
        let count = self.agenda.partition_point(|&(time, _)| time <= self.now);
        for (_, due) in self.agenda.drain(..count).collect::<Vec<_>>() {
            match due {
                Due::Arrival(port, message) => self.receive(port, message)?,
                Due::Sample(stamp) => {
                    let (flow, latency) = (&mut self.flows[stamp.flow], self.now - stamp.origin);
                    let Span { least, most } = flow.extremes.unwrap_or(Span { least: latency, most: latency });
                    flow.extremes = Some(Span { least: least.min(latency), most: most.max(latency) });
                    flow.late += u64::from(flow.plan.bound.is_some_and(|bound| latency > bound));
                    (flow.samples, flow.total) = (flow.samples + 1, flow.total.saturating_add(latency));
                }
            }
        }
        Ok(count > 0)
    }

    fn receive(&mut self, id: PortId, message: Message<M>) -> Outcome {
        let PortId(TaskId(index), number) = id;
        let task = &mut self.tasks[index];
        let Some(dispatch) = task.plan().map(|plan| plan.dispatch) else { return Ok(()) };
        if dispatch == Dispatch::Free {
            task.carry(message.stamps);
            self.outbox.deliver.extend((task.code == Code::Model).then_some((id, message.value)));
            self.pass_on(index, &[number], false)?;
        } else {
            let port = &mut task.ports[number];
            let (size, overflow) = port.plan.queue.unwrap_or((1, Overflow::DropOldest));
            port.queue.push_back((self.now, message));
            if port.queue.len() > size {
                task.counts.dropped += u64::from(port.plan.queue.is_some());
                match overflow {
                    Overflow::DropOldest => port.queue.pop_front(),
                    Overflow::DropNewest => port.queue.pop_back(),
                    Overflow::Error => {
                        return Err(format!("the queue of `{}.{}` overflows", task.name, port.name));
                    }
                };
            }
        }
        self.switch_modes(id);
        Ok(())
    }

    fn switch_modes(&mut self, trigger: PortId) {
        let earlier = self.outbox.switched.len();
        for (index, set) in self.modes.iter_mut().enumerate() {
            if let Some(taken) = set.transitions.iter().find(|it| it.from == set.current && it.trigger == trigger) {
                set.current = taken.to;
                self.outbox.switched.push((ModesId(index), taken.to));
            }
        }
        if self.outbox.switched.len() > earlier {
            self.follow_modes();
        }
    }
}
