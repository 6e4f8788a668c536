//! What a program says when a run is over.

use std::{fmt, fmt::Write, format, string::String, vec, vec::Vec};

use super::{failure::Failure, flags::Flags, recipe::Recipe, recorders::Recorders};
use crate::{
    Model, Simulation, Time,
    digits::Rounded,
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

/// The measures, and then the program's own text or else what the model says of itself.
pub(super) fn results<M: Model, A>(recipe: &Recipe<'_, M, A>, simulation: &Simulation<M>) -> String {
    let (model, now) = (simulation.model(), simulation.now());
    let width = recipe.measures.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let mut text = String::new();
    for (name, read) in recipe.measures.iter().filter(|_| recipe.lists_measures) {
        _ = writeln!(text, "{name:width$}  {}", Rounded(read(model, now)));
    }
    match &recipe.summary {
        Some(write) => text += &write(model, now),
        None => {
            simulation.find("", &mut |figures| {
                _ = write!(text, "{}", fmt::from_fn(|formatter| figures.summarize(now, formatter).unwrap_or(Ok(()))));
            });
        }
    }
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
    let (now, steps) = (Rounded(simulation.now().as_secs_f64()), simulation.steps());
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
