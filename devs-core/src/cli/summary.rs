//! What a program says when a run is over.

use std::{fmt::Write, format, string::String, vec, vec::Vec};

use super::{Program, failure::Failure, flags::Flags, recorders::Recorders};
use crate::{
    Model, Simulation, Time,
    realtime::{Pacer, SystemClock},
};

pub(super) fn why_stopped<M: Model>(
    simulation: &Simulation<M>,
    recorders: &Recorders<'_, M::Time>,
    failure: Option<&Failure>,
    is_console: bool,
) -> String {
    match failure {
        Some(Failure::Usage(message) | Failure::Run(message) | Failure::Sound(message)) => message,
        Some(Failure::Interrupted) => "interrupted",
        Some(Failure::ClosedPipe) => "standard output was closed",
        None if recorders.has_failed() => "a trace could not be written",
        None if is_console => "the console was closed",
        None if simulation.next_time() == M::Time::INFINITY => "everything is passive",
        None => "the end time was reached",
    }
    .into()
}

/// The measures in full, so that they can be held against a run of an experiment, and then the program's own text.
pub(super) fn results<M: Model, A>(program: &Program<'_, M, A>, simulation: &Simulation<M>) -> String {
    let (model, now) = (simulation.model(), simulation.now());
    let width = program.measures.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let mut text = String::new();
    for (name, read) in &program.measures {
        let _ = writeln!(text, "{name:width$}  {}", read(model, now));
    }
    text.extend(program.summary.as_ref().map(|write| write(model, now)));
    text.trim_end().into()
}

/// Where the run stopped, and whatever the user may have expected of it and not got.
pub(super) fn closing_lines<M: Model>(
    simulation: &Simulation<M>,
    recorders: &Recorders<'_, M::Time>,
    flags: &Flags,
    why_stopped: &str,
    pacer: Option<&Pacer<SystemClock>>,
) -> Vec<String> {
    let (now, steps) = (simulation.now(), simulation.steps());
    let plural = if steps == 1 { "" } else { "s" };
    let mut lines = vec![format!("stopped at time {now} after {steps} step{plural}: {why_stopped}")];
    match simulation.pending().next() {
        Some((time, _)) if flags.save.is_none() => {
            lines.push(format!("note: the input from time {time} on was not sent"))
        }
        None if steps == 0 && !flags.console && flags.input.is_none() && !M::DESCRIPTION.inputs.is_empty() => {
            lines.push("note: the model had no input; give it some with --input, --test-inputs or --console".into());
        }
        _ => {}
    }
    let unmatched = recorders.unmatched(flags);
    lines.extend(unmatched.map(|path| format!("note: --trace-only {path} matched no event")));
    let omitted = recorders.omitted_events();
    if omitted > 0 {
        lines.push(format!(
            "note: the report leaves out {omitted} events; --report-limit keeps more, --trace keeps all"
        ));
    }
    if let Some(pacer) = pacer.filter(|pacer| pacer.missed() > 0) {
        lines.push(format!("missed deadlines: {}, the worst by {:.1?}", pacer.missed(), pacer.worst_lateness()));
    }
    lines
}
