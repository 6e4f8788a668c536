//! Runs jobs: who has each processor, the work that time gets done, and completion.

use std::time::Duration;
use std::vec::Vec;

use super::block::Outcome;
use super::state::{JobRun, Work};
use super::{Activity, Executive, PortId, TaskId};
use crate::Time;

impl<M, T: Time> Executive<M, T> {
    /// The job of a task, if it has started and has the processor that it needs.
    fn running(&self, task: usize) -> Option<&JobRun<M>> {
        let job = self.tasks[task].job.as_ref().filter(|job| job.ready_since.is_some())?;
        job.processor.is_none_or(|processor| self.processors[processor].running == Some(task)).then_some(job)
    }

    /// When the job of a task is through with what it computes now, unless it is preempted.
    pub(super) fn work_ends(&self, task: usize) -> Option<Duration> {
        self.running(task).map(|job| match job.work.front() {
            Some(&Work::Compute(left)) => self.now + left,
            _ => self.now,
        })
    }

    /// No job ends before `now`, since the executive wakes when one does.
    pub(super) fn pass_time(&mut self, now: Duration) {
        let passed = now - std::mem::replace(&mut self.now, now);
        for task in (0..self.tasks.len()).filter(|_| !passed.is_zero()) {
            if self.running(task).is_some()
                && let Some(job) = &mut self.tasks[task].job
                && let Some(Work::Compute(left)) = job.work.front_mut()
            {
                *left = left.saturating_sub(passed);
                job.has_run = true;
            }
        }
        self.processors.iter_mut().filter(|it| it.running.is_some()).for_each(|it| it.busy += passed);
    }
}

impl<M: Clone, T: Time> Executive<M, T> {
    /// Takes each running job as far as it gets in no time.
    pub(super) fn work(&mut self) -> Outcome<bool> {
        let mut any = false;
        for task in 0..self.tasks.len() {
            while self.running(task).is_some_and(|job| job.patience == 0) && self.work_ends(task) == Some(self.now) {
                any = true;
                match self.tasks[task].job.as_mut().and_then(|job| job.work.pop_front()) {
                    Some(Work::Compute(_)) => {}
                    Some(Work::Send(port, value)) => self.send(PortId(TaskId(task), port), value, Duration::ZERO)?,
                    None => self.complete(task)?,
                }
            }
        }
        Ok(any)
    }

    fn complete(&mut self, index: usize) -> Outcome {
        let inputs = self.tasks[index].job.iter().flat_map(|job| &job.inputs);
        self.pass_on(index, &inputs.map(|input| input.port).collect::<Vec<_>>(), true)?;
        let task = &mut self.tasks[index];
        let Some(job) = task.job.take() else { return Ok(()) };
        task.counts.worst_response = task.counts.worst_response.max(task.release.map(|release| self.now - release));
        task.counts.missed += u64::from(task.deadline.is_some_and(|deadline| self.now > deadline));
        // A job that took no time would otherwise leave no mark on the schedule.
        if std::mem::replace(&mut task.shown, Activity::Running) != Activity::Running {
            self.outbox.activity.push((TaskId(index), Activity::Running));
        }
        task.timeout = job.timeout.map(|delay| self.now + delay);
        if let Some(processor) = job.processor {
            self.processors[processor].running = None;
        }
        Ok(())
    }

    /// Gives each processor to its most urgent job. One that cannot preempt is bound to a job only once that has had
    /// some time, so the order of dispatches within an instant does not matter.
    pub(super) fn assign(&mut self) -> bool {
        let mut any = false;
        for (index, processor) in self.processors.iter_mut().enumerate() {
            let ready = self.tasks.iter().enumerate().filter_map(|(task, run)| {
                let job = run.job.as_ref().filter(|job| job.processor == Some(index))?;
                Some((processor.plan.preempts || !job.has_run, job.rank, job.ready_since?, task))
            });
            let chosen = ready.min().map(|(.., task)| task);
            any |= std::mem::replace(&mut processor.running, chosen) != chosen;
        }
        any
    }

    /// A lane takes one change in a step, so this waits for the step after any that are still to be sent.
    pub(super) fn show_activities(&mut self) {
        if !self.outbox.activity.is_empty() {
            return;
        }
        for index in 0..self.tasks.len() {
            let activity = match (self.running(index), &self.tasks[index]) {
                (Some(_), _) => Activity::Running,
                (None, task) if task.job.is_some() => Activity::Ready,
                (None, task) if task.plan().is_some() => Activity::Idle,
                (None, _) => Activity::Inactive,
            };
            if std::mem::replace(&mut self.tasks[index].shown, activity) != activity {
                self.outbox.activity.push((TaskId(index), activity));
            }
        }
    }
}
