//! The traces and the report of a run.

use std::{io, path::PathBuf};

use devs_core::description::Description;
use devs_core::trace::{Format, Trace};
use devs_core::{Detail, Event, Observer, Time, file, report::Report};
use pyo3::prelude::*;

use crate::fault::{refuse, unknown};

/// The files that are asked for, under the names of the flags.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Request {
    trace: Vec<PathBuf>,
    trace_only: Vec<String>,
    report: Option<PathBuf>,
    report_limit: Option<usize>,
}

pub struct Recorders<T: Time> {
    observers: (Vec<Trace>, Option<Report<T>>),
    traces: Vec<PathBuf>,
    report: PathBuf,
}

impl<T: Time> Recorders<T> {
    /// Every file is checked to be writable before a trace empties its own.
    pub(crate) fn open(request: Request, model: &'static Description) -> PyResult<Self> {
        request.trace_only.iter().try_for_each(|path| check_names(model, path))?;
        let mut files = file::Files::new();
        request.trace.iter().try_for_each(|path| files.writes("the trace", path))?;
        request.report.iter().try_for_each(|path| files.writes("the report", path))?;
        request.trace.iter().try_for_each(|path| Format::of(path).map(drop).map_err(|error| about(path, &error)))?;
        let mut traces = Vec::new();
        for path in &request.trace {
            let trace = Trace::create(path).map_err(|error| about(path, &error))?;
            traces.push(request.trace_only.iter().fold(trace, |trace, only| trace.only(only)));
        }
        let report = request.report.as_ref().map(|_| Report::new(model));
        let report = report.map(|report| request.report_limit.into_iter().fold(report, Report::event_limit));
        Ok(Self { observers: (traces, report), traces: request.trace, report: request.report.unwrap_or_default() })
    }

    /// Finishes every file, also after one has failed.
    pub(crate) fn finish(self, end: T) -> io::Result<()> {
        let ((traces, report), mut outcome) = (self.observers, Ok(()));
        for (trace, path) in traces.into_iter().zip(&self.traces) {
            outcome = outcome.and(trace.finish().map(drop).map_err(|error| about(path, &error)));
        }
        let written = report.map_or(Ok(()), |report| file::replace(&self.report, |out| report.write(out, end)));
        outcome.and(written.map_err(|error| about(&self.report, &error)))
    }
}

/// Refuses names that no component can have. What is in brackets is left, as a member may be added later.
fn check_names(mut model: &'static Description, path: &str) -> PyResult<()> {
    let bare: String = path.split(']').map(|part| part.split_once('[').map_or(part, |(name, _)| name)).collect();
    for name in bare.split('.').filter(|_| path != "self") {
        let Some(component) = model.components.iter().find(|component| component.name == name) else {
            let names = Vec::from_iter(model.components.iter().map(|component| component.name));
            return Err(refuse(format!("`{path}`: {}", unknown("component", name, &names))));
        };
        model = component.description();
    }
    Ok(())
}

pub(crate) fn about(path: &std::path::Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

/// The copy of a run records nothing.
impl<T: Time> Clone for Recorders<T> {
    fn clone(&self) -> Self {
        Self { observers: (Vec::new(), None), traces: Vec::new(), report: PathBuf::new() }
    }
}

impl<T: Time> Observer<T> for Recorders<T> {
    fn observe(&mut self, event: &Event<'_, T>) {
        self.observers.observe(event);
    }

    fn wants(&self, detail: Detail) -> bool {
        Observer::<T>::wants(&self.observers, detail)
    }

    fn clock_moved(&mut self, now: T) {
        self.observers.clock_moved(now);
    }
}
