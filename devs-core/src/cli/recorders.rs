//! The traces and the report of a run from the command line.
//!
//! They are not the simulation's observer, and are shown each step's events instead. So a program compiles two event
//! loops: one that nobody watches, for plain runs and experiments, and one for these and the console.

use std::{
    io::{self, IsTerminal},
    path::Path,
    vec::Vec,
};

use super::{failure::Failure, flags::Flags};
use crate::{
    Detail, Event, Observer, Time,
    description::{Description, Shape},
    model::walk::reachable,
    report::Report,
    trace::Trace,
};

pub(super) struct Recorders<'a, T: Time> {
    traces: Vec<(&'a Path, Trace)>,
    report: Option<(&'a Path, Report<T>)>,
    /// Someone who steps at the prompt may be reading the trace in another window.
    flushes_each_event: bool,
}

impl<'a, T: Time> Recorders<'a, T> {
    pub(super) fn open(flags: &'a Flags, model: &'static Description) -> Result<Self, Failure> {
        let mut traces = Vec::new();
        for path in &flags.trace {
            let mut trace = Trace::create(path).map_err(|error| Failure::file("--trace", path, error))?;
            trace.expect_names(longest_name(model));
            traces.push((path.as_path(), flags.trace_only.iter().fold(trace, |trace, only| trace.only(only))));
        }
        let report = flags.report.as_deref().map(|path| {
            let report = Report::new(model);
            (path, flags.report_limit.into_iter().fold(report, Report::event_limit))
        });
        Ok(Self { traces, report, flushes_each_event: flags.console && io::stdin().is_terminal() })
    }

    pub(super) fn has_failed(&self) -> bool {
        self.traces.iter().any(|(_, trace)| trace.error().is_some())
    }

    /// Lets `tail -f` follow a slow run.
    pub(super) fn flush(&mut self) {
        self.traces.iter_mut().for_each(|(_, trace)| trace.flush());
    }

    /// Fills in the report's header.
    pub(super) fn describe_run(&mut self, flags: &Flags, why_stopped: &str, results: &str) {
        let Some((_, report)) = &mut self.report else { return };
        match &flags.resume {
            Some(path) => report.note("Resumed from", path.file_name().unwrap_or_default().display()),
            None => report.note("Seed", flags.seed),
        }
        report.note("Stopped", why_stopped);
        if !results.is_empty() {
            report.note("Summary", results);
        }
    }

    /// The paths of `--trace-only` that no event has had, such as a member that a `Vec` never got.
    pub(super) fn unmatched<'f>(&self, flags: &'f Flags) -> impl Iterator<Item = &'f str> {
        let matched = self.traces.iter().take(1).flat_map(|(_, trace)| trace.matched());
        flags.trace_only.iter().zip(matched).filter(|(_, has_matched)| !has_matched).map(|(path, _)| path.as_str())
    }

    pub(super) fn omitted_events(&self) -> u64 {
        self.report.as_ref().map_or(0, |(_, report)| report.omitted_events())
    }

    /// Finishes every file, also after one has failed.
    pub(super) fn finish(self, end: T) -> Vec<Failure> {
        let mut failures = Vec::new();
        for (path, mut trace) in self.traces {
            trace.set_end(end);
            failures.extend(trace.finish().err().map(|error| Failure::file("--trace", path, error)));
        }
        if let Some((path, report)) = self.report {
            let written = crate::file::replace(path, |out| report.write(out, end));
            failures.extend(written.err().map(|error| Failure::file("--report", path, error)));
        }
        failures
    }
}

/// A guess at the longest path in a run of `model`: four levels deep, and with two digits to an index.
fn longest_name(model: &'static Description) -> usize {
    let kinds = reachable(model);
    let mut widths = std::vec![0; kinds.len()];
    for _ in 0..4 {
        let widest = |(kind, places): &(&Description, Vec<usize>)| {
            let paths = kind.components.iter().zip(places).map(|(component, &place)| {
                let index = if component.shape == Shape::One { "" } else { "[00]" };
                component.name.chars().count() + index.len() + usize::from(widths[place] > 0) + widths[place]
            });
            paths.max().unwrap_or(0)
        };
        widths = kinds.iter().map(widest).collect();
    }
    widths[0].max(model.name.chars().count())
}

impl<T: Time> Observer<T> for Recorders<'_, T> {
    fn observe(&mut self, event: &Event<'_, T>) {
        self.traces.iter_mut().for_each(|(_, trace)| trace.observe(event));
        if let Some((_, report)) = &mut self.report {
            report.observe(event);
        }
        if self.flushes_each_event {
            self.flush();
        }
    }

    fn is_active(&self) -> bool {
        !self.traces.is_empty() || self.report.is_some()
    }

    fn wants(&self, detail: Detail) -> bool {
        self.traces.iter().any(|(_, trace)| Observer::<T>::wants(trace, detail))
            || self.report.as_ref().is_some_and(|(_, report)| report.wants(detail))
    }
}
