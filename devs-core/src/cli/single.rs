//! One run, from set-up to the last file and the summary.

use std::{
    fmt::Write,
    format, io,
    panic::{AssertUnwindSafe, catch_unwind},
    string::String,
    sync::atomic::AtomicBool,
    vec::Vec,
};

use clap::Args;
use serde::{Serialize, de::DeserializeOwned};

use super::{
    Program,
    drive::Driver,
    failure::{Failure, tell},
    flags::Flags,
    interrupt,
    output::Output,
    progress::Progress,
    recorders::Recorders,
    start,
};
use crate::{
    Interface, Model, Simulation, Time,
    console::{self, Console},
    realtime::{Pacer, SystemClock},
    snapshot,
};

type Recorded<'a, M> = Simulation<M, Recorders<'a, <M as Interface>::Time>>;

pub(super) fn run<M, A>(program: &Program<'_, M, A>, flags: &Flags<M::Time>, options: &A) -> Result<(), Failure>
where
    M: Model<Inputs: Serialize + DeserializeOwned, Outputs: Serialize>,
    A: Args + Sync,
{
    let end = program.end(flags);
    let pacer = flags.pace.filter(|&factor| factor > 0.0).map(|factor| Pacer::new(SystemClock::new(), factor));
    let mut pacer = pacer.transpose().map_err(|error| Failure::Usage(format!("--pace: {error}")))?;
    let simulation = start::simulation(program, flags, options)?;

    // Only now that nothing stands in the way of the run are the files of an earlier one emptied.
    let interrupted = interrupt::catch();
    let mut simulation = simulation.with_observer(Recorders::open(flags, M::DESCRIPTION)?);
    let mut output = Output::new::<M::Outputs>();
    let outcome = surviving_panic(|| {
        if flags.console {
            return converse(&mut simulation, &mut output, pacer.take(), end, interrupted);
        }
        let is_end_missing = flags.until.is_none() && end == M::Time::INFINITY;
        let progress = Progress::new(simulation.now(), end, !flags.quiet, is_end_missing);
        let (simulation, output, pacer) = (&mut simulation, &mut output, pacer.as_mut());
        Driver { simulation, output, pacer, progress, interrupted }.run_until(end)
    });
    let outcome =
        outcome.unwrap_or_else(|| Err(Failure::Run(format!("the model panicked at time {}", simulation.now()))));

    let mut failures: Vec<Failure> = outcome.err().into_iter().collect();
    let is_sound = !failures.iter().any(Failure::is_error);
    failures.extend(output.flush().err().map(Failure::output));
    let stopped = describe_stop(&simulation, failures.first(), flags.console);
    let mut summary = String::new();
    if is_sound {
        failures.extend(save(&simulation, flags).err());
        match surviving_panic(|| summarize(program, &simulation)) {
            Some(text) => summary = text,
            None => failures.push(Failure::run("a measure or the summary panicked")),
        }
    } else if let Some(path) = &flags.save {
        failures.push(Failure::file("--save", path, "not written, because the run failed"));
    }

    let (now, steps) = (simulation.now(), simulation.steps());
    let (_, mut recorders) = simulation.into_parts();
    match &flags.resume {
        Some(path) => recorders.note("Resumed from", path.file_name().unwrap_or_default().display()),
        None => recorders.note("Seed", flags.seed),
    }
    recorders.note("Stopped", &stopped);
    if !summary.is_empty() {
        recorders.note("Summary", &summary);
    }
    let omitted = recorders.omitted_events();
    failures.extend(recorders.finish(now));

    let is_quiet = flags.quiet || failures.iter().any(|failure| matches!(failure, Failure::ClosedPipe));
    if omitted > 0 && !is_quiet {
        tell(format_args!(
            "note: the report leaves out {omitted} events; --report-limit keeps more, --trace keeps all"
        ));
    }
    if is_sound && !is_quiet {
        tell(format_args!("stopped at time {now} after {steps} step{}: {stopped}", if steps == 1 { "" } else { "s" }));
        if steps == 0 && !flags.console && flags.input.is_none() && !M::DESCRIPTION.inputs.is_empty() {
            tell("note: the model had no input; give it some with --input, --test-inputs or --console");
        }
        if let Some(pacer) = pacer.filter(|pacer| pacer.missed() > 0) {
            tell(format_args!("missed deadlines: {}, the worst by {:.1?}", pacer.missed(), pacer.worst_lateness()));
        }
        if !summary.is_empty() {
            tell(summary);
        }
    }
    failures.into_iter().reduce(Failure::and).map_or(Ok(()), Err)
}

/// Lets the files be finished after a panic in the user's code. The panic's own message is printed already.
fn surviving_panic<R>(work: impl FnOnce() -> R) -> Option<R> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

fn converse<M>(
    simulation: &mut Recorded<'_, M>,
    output: &mut Output,
    pacer: Option<Pacer<SystemClock>>,
    end: M::Time,
    interrupted: &AtomicBool,
) -> Result<(), Failure>
where
    M: Model<Inputs: Serialize + DeserializeOwned, Outputs: Serialize>,
{
    output.flush().map_err(Failure::output)?;
    let mut console = Console::new().end(end).interrupt(interrupted).on_output(|time, outputs: &mut M::Outputs| {
        output.add(time, outputs).map_err(io::Error::other)?;
        output.flush()
    });
    if let Some(pacer) = pacer {
        console = console.pacer(pacer);
    }
    console.run(simulation).map_err(|error| match error {
        console::Error::Interrupted => Failure::Interrupted,
        console::Error::Io(error) if error.kind() == io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        error => Failure::run(error),
    })
}

fn save<M>(simulation: &Recorded<'_, M>, flags: &Flags<M::Time>) -> Result<(), Failure>
where
    M: Model<Inputs: Serialize + DeserializeOwned>,
{
    let Some(path) = &flags.save else { return Ok(()) };
    snapshot::try_save(simulation, path).map_err(|error| Failure::Run(format!("--save: {error}")))
}

fn describe_stop<M: Model>(simulation: &Recorded<'_, M>, failure: Option<&Failure>, is_console: bool) -> String {
    match failure {
        Some(Failure::Usage(message) | Failure::Run(message)) => message,
        Some(Failure::Interrupted) => "interrupted",
        Some(Failure::ClosedPipe) => "standard output was closed",
        None if simulation.observer().has_failed() => "a trace could not be written",
        None if is_console => "the console was closed",
        None if simulation.next_time() == M::Time::INFINITY => "everything is passive",
        None => "the end time was reached",
    }
    .into()
}

/// The measures in full, so that they can be held against a run of an experiment, and then the program's own text.
fn summarize<M: Model, A>(program: &Program<'_, M, A>, simulation: &Recorded<'_, M>) -> String {
    let (model, now) = (simulation.model(), simulation.now());
    let width = program.measures.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let mut text = String::new();
    for (name, read) in &program.measures {
        let _ = writeln!(text, "{name:width$}  {}", read(model, now));
    }
    text.extend(program.summary.as_ref().map(|write| write(model, now)));
    text.trim_end().into()
}
