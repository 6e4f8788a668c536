//! `--replications`: carries out the experiment, and tells what fell short.

use std::sync::{Mutex, PoisonError};
use std::{env, format, ops::ControlFlow, string::String, vec::Vec};

use super::{flags::StudyFlags, points::Points, subject::Subject, tables};
use crate::cli::{
    bar::{Bar, grouped},
    failure::{Failure, tell},
};
use crate::experiment::{Cluster, Error, Experiment, Point, Results, Runs, Setback};

/// The failures beyond these are only counted; `--runs` has them all.
const FAILURES_SHOWN: usize = 10;

/// Every flag and point is checked before the first run. All ranks come here, and only rank 0 writes: its tables first,
/// and then the error for any runs that are missing.
pub(super) fn run(study: &StudyFlags, subject: &Subject<'_>) -> Result<(), Failure> {
    let Subject { flags, signals, measures, .. } = subject;
    if let Some(unknown) = study.lowest.iter().chain(&study.highest).find(|name| !measures.contains(&name.as_str())) {
        return Err(Failure::Usage(format!(
            "there is no measure `{unknown}`; the measures are: {}",
            measures.join(", ")
        )));
    } else if !study.plot.is_empty() && flags.report.is_none() && study.bands.is_none() && study.journal.is_none() {
        return Err(Failure::Usage("--plot needs --report or --bands".into()));
    }
    let Points { grid, runners, baseline, skipped } = Points::new(study, subject)?;
    let name = format!("{} {}", subject.model.name, subject.words(&Vec::new())?.join(" "));
    let fixed = subject.snapshot.map(|body| format!("{}", crc32fast::hash(body))).unwrap_or_default();
    let runs = Runs { model: Some(subject.model), fixed, are_futures: flags.asks_for_futures() };

    let cluster = Cluster::join().map_err(Failure::run)?;
    if skipped > 0 && cluster.rank() == 0 && !flags.quiet {
        tell(format_args!("note: skipping {skipped} of {} points", skipped + runners.len()));
    }
    let (bar, is_stopped) = (Mutex::new(Bar::new(!flags.quiet)), || signals.is_raised());
    let experiment = Experiment::new(name).seed(flags.seed).cluster(&cluster).stop_when(&is_stopped);
    let experiment = experiment.on_progress(|finished, total| {
        let text = || format!("{}/{} runs", grouped(finished), grouped(total));
        bar.lock().unwrap_or_else(PoisonError::into_inner).show(Some(finished as f64 / total as f64), &text);
        ControlFlow::Continue(())
    });
    let results = study.apply(experiment).run_grid(&grid, &runs, &|seed, (_, point)| runners[point](seed));
    signals.stand_down();
    drop(bar);
    if cluster.rank() > 0 {
        return Ok(());
    }

    let results = results.map_err(|error| explain(study, error))?;
    let written = tables::write_results(study, subject, &results, baseline.map(|place| results.compare(place)));
    Failure::of_all([written, tell_shortfalls(study, subject, &results)])
}

fn explain(study: &StudyFlags, error: Error) -> Failure {
    match error.0 {
        Setback::Setting(message) => Failure::Usage(message),
        Setback::Surroundings(message) => Failure::Run(message),
        Setback::Stopped => {
            tell(match &study.journal {
                Some(path) => format!("stopped; the same command goes on from the runs in {}", path.display()),
                None => "stopped; with --journal FILE, an experiment keeps its finished runs".into(),
            });
            Failure::Interrupted
        }
    }
}

/// Tells what makes the table less than was asked for. Failed runs are an error.
fn tell_shortfalls(study: &StudyFlags, subject: &Subject<'_>, results: &Results) -> Result<(), Failure> {
    results.warnings().iter().for_each(|warning| tell(format_args!("warning: {warning}")));
    let runs = || results.points().iter().flat_map(Point::runs);
    for measure in results.measures() {
        let count = runs().filter(|run| run.measure(measure).is_some_and(|value| !value.is_finite())).count();
        if count > 0 {
            tell(format_args!(
                "warning: `{measure}` is NaN or infinite in {count} of the runs; its means leave them out"
            ));
        }
    }
    let imprecise = results.points().iter().filter(|point| !point.is_precise()).count();
    if imprecise > 0 && !study.precision.is_empty() {
        let points = results.points().len();
        let place = if points > 1 { format!(" at {imprecise} of {points} points") } else { String::new() };
        tell(format_args!("warning: the precision was not reached{place}; allow more --replications"));
    }

    let program = env::args_os().next().unwrap_or_default().to_string_lossy().into_owned();
    for (point, run) in results.failures().take(FAILURES_SHOWN) {
        let (seed, settings) = (run.seed(), results.settings(point));
        let words = [program.clone()].into_iter().chain(subject.seed_words(seed)).chain(subject.words(&settings)?);
        let command = words.map(quote).collect::<Vec<_>>().join(" ");
        let why = run.failure().unwrap_or_default();
        tell(format_args!("the run with seed {seed} failed: {why}\n  repeat it with: {command}"));
    }
    match results.failures().count() {
        0 => Ok(()),
        failed => {
            let more = if failed > FAILURES_SHOWN { "; --runs FILE lists them all" } else { "" };
            Err(Failure::Run(format!("{failed} of {} runs failed, and the means leave them out{more}", runs().count())))
        }
    }
}

/// A word as a POSIX shell takes it literally.
fn quote(word: String) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "-_=./,:+@%".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) { word } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
