//! What a run has shown of its tasks, processors and flows.

use std::fmt::{self, Display, Formatter};
use std::string::{String, ToString};
use std::time::Duration;
use std::vec::Vec;
use std::{format, vec};

use super::block::to_duration;
use super::{Dispatch, Executive, Policy};
use crate::Time;

/// The figures of a run up to some time. `Display` writes them as tables.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    /// Each task that is not [free](Dispatch::Free).
    pub tasks: Vec<TaskFigures>,
    /// Each processor.
    pub processors: Vec<ProcessorFigures>,
    /// Each flow.
    pub flows: Vec<FlowFigures>,
}

/// The figures of one task.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TaskFigures {
    /// Its name.
    pub name: String,
    /// The jobs that it has begun.
    pub dispatches: u64,
    /// The longest time from a dispatch to its completion. A job that is not complete counts with its age.
    pub worst_response: Option<Duration>,
    /// The deadlines that have passed before their jobs were complete, or had even begun.
    pub missed: u64,
    /// The events that its full queues have lost.
    pub dropped: u64,
}

/// The figures of one processor.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProcessorFigures {
    /// Its name.
    pub name: String,
    /// How it chooses among jobs.
    pub policy: Policy,
    /// The share of the time in which it was busy, from 0 to 1.
    pub utilization: f64,
}

/// The figures of one flow. A sample that is overwritten or dropped on the way is in none of them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FlowFigures {
    /// Its name.
    pub name: String,
    /// The samples that have reached its end.
    pub samples: u64,
    /// The least latency.
    pub least: Option<Duration>,
    /// The mean latency.
    pub mean: Option<Duration>,
    /// The greatest latency.
    pub worst: Option<Duration>,
    /// The latency that it should keep within.
    pub bound: Option<Duration>,
    /// The samples that did not.
    pub late: u64,
}

impl Figures {
    /// The task with this name.
    #[must_use]
    pub fn task(&self, name: &str) -> Option<&TaskFigures> {
        self.tasks.iter().find(|task| task.name == name)
    }

    /// The processor with this name.
    #[must_use]
    pub fn processor(&self, name: &str) -> Option<&ProcessorFigures> {
        self.processors.iter().find(|processor| processor.name == name)
    }

    /// The flow with this name.
    #[must_use]
    pub fn flow(&self, name: &str) -> Option<&FlowFigures> {
        self.flows.iter().find(|flow| flow.name == name)
    }
}

impl<M, T: Time> Executive<M, T> {
    /// The figures up to `now`, which is the time that the simulation has reached.
    #[must_use]
    pub fn figures(&self, now: T) -> Figures {
        let now = to_duration(now).unwrap_or(self.now).max(self.now);
        let threads = self.tasks.iter().filter(|task| task.variants.iter().any(|plan| plan.dispatch != Dispatch::Free));
        let tasks = threads.map(|task| {
            let release = task.release.filter(|_| task.job.is_some());
            TaskFigures {
                name: task.name.clone(),
                dispatches: task.counts.dispatches,
                worst_response: task.counts.worst_response.max(release.map(|release| now - release)),
                missed: task.missed(now),
                dropped: task.counts.dropped,
            }
        });
        let length = now - self.started.unwrap_or(now);
        let processors = self.processors.iter().map(|processor| {
            let busy = processor.busy + processor.running.map_or(Duration::ZERO, |_| now - self.now);
            let utilization = if length.is_zero() { 0.0 } else { busy.div_duration_f64(length) };
            ProcessorFigures { name: processor.name.clone(), policy: processor.plan.policy, utilization }
        });
        let flows = self.flows.iter().map(|flow| FlowFigures {
            name: flow.name.clone(),
            samples: flow.samples,
            least: flow.extremes.map(|span| span.least),
            mean: flow
                .total
                .as_nanos()
                .checked_div(flow.samples.into())
                .map(|nanos| Duration::from_nanos(nanos as u64)),
            worst: flow.extremes.map(|span| span.most),
            bound: flow.plan.bound,
            late: flow.late,
        });
        Figures { tasks: tasks.collect(), processors: processors.collect(), flows: flows.collect() }
    }
}

impl Display for Figures {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let ms =
            |time: Option<Duration>| time.map_or("-".into(), |time| format!("{} ms", time.as_nanos() as f64 / 1e6));
        let tasks = self.tasks.iter().map(|it| {
            vec![
                it.name.clone(),
                it.dispatches.to_string(),
                ms(it.worst_response),
                it.missed.to_string(),
                it.dropped.to_string(),
            ]
        });
        let processors = self
            .processors
            .iter()
            .map(|it| vec![it.name.clone(), format!("{:?}", it.policy), format!("{:.1}%", 100.0 * it.utilization)]);
        let flows = self.flows.iter().map(|it| {
            vec![
                it.name.clone(),
                it.samples.to_string(),
                ms(it.least),
                ms(it.mean),
                ms(it.worst),
                ms(it.bound),
                it.late.to_string(),
            ]
        });
        let tables = [
            table(&["task", "dispatches", "worst response", "missed deadlines", "dropped events"], tasks),
            table(&["processor", "policy", "utilization"], processors),
            table(&["flow", "samples", "least", "mean", "worst", "bound", "late"], flows),
        ];
        formatter.write_str(&tables.into_iter().flatten().collect::<Vec<_>>().join("\n"))
    }
}

/// Names on the left and figures on the right, or `None` if there are no rows.
fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Option<String> {
    let rows: Vec<_> = std::iter::once(header.iter().map(ToString::to_string).collect()).chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..header.len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let figures: String =
            row.iter().zip(&widths).skip(1).map(|(cell, width)| format!("  {cell:>width$}")).collect();
        format!("{:width$}{figures}\n", row[0], width = widths[0])
    };
    (rows.len() > 1).then(|| rows.iter().map(line).collect())
}
