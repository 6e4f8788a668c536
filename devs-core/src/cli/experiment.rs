//! The flags for replications and sweeps, and what a program prints for them.

mod sweep;

use std::{
    boxed::Box,
    collections::BTreeMap,
    env, format,
    io::{self, Write},
    ops::ControlFlow,
    path::{Path, PathBuf},
    string::String,
    sync::{Mutex, PoisonError},
    vec::Vec,
};

use clap::{ArgMatches, Args};

use super::{
    arguments::Arguments,
    bar::{Bar, grouped},
    failure::{Failure, tell, usage},
    flags::Flags,
    options::respelled,
};
use crate::experiment::{Cause, Cluster, Error, Experiment, Grid, Point, Results};
use crate::{console::Signals, file, report};
use sweep::Sweep;

/// The failures beyond these are only counted; `--runs` has them all.
const FAILURES_SHOWN: usize = 10;

/// Makes the run with the given seed, and gives one number for each measure.
pub(super) type Runner<'a> = Box<dyn Fn(u64) -> Result<Vec<f64>, Failure> + Sync + 'a>;

/// A program, without the type of its model.
pub(super) struct Study<'a> {
    pub arguments: &'a Arguments<'a>,
    pub matches: &'a ArgMatches,
    pub flags: &'a Flags,
    pub end: String,
    pub measures: Vec<&'a str>,
    /// The checksum of the input file.
    pub input: u32,
    /// A runner that a signal cuts short returns an error, which is no failure of the model.
    pub signals: &'a Signals,
    /// Takes the model's options.
    pub runner: &'a dyn Fn(&ArgMatches) -> Result<Runner<'a>, Failure>,
}

impl<'a> Study<'a> {
    /// The arguments that decide a run, but for the seed, with some of the model's options set to other values.
    fn words(&self, replaced: &[(&str, &str)]) -> Result<Vec<String>, Failure> {
        let mut words = std::vec![format!("--until={}", self.end)];
        words.extend(self.flags.input.iter().map(|path| format!("--input={}", path.display())));
        words.extend(self.flags.test_inputs.then(|| "--test-inputs".into()));
        let options = respelled(&self.arguments.options(), self.matches, replaced)?;
        words.extend(options.iter().map(|word| word.to_string_lossy().into()));
        Ok(words)
    }

    fn runner_at(&self, replaced: &[(&str, &str)]) -> Result<Runner<'a>, Failure> {
        let options = self.arguments.options();
        let words = respelled(&options, self.matches, replaced)?;
        (self.runner)(&options.no_binary_name(true).try_get_matches_from(words).map_err(usage)?)
    }
}

#[derive(Args, Debug)]
pub(super) struct ExperimentFlags {
    /// Run the model N times, each with its own seed, and print each measure's mean and confidence interval
    #[arg(long, value_name = "N")]
    replications: Option<u64>,

    /// Do that for each value of one of the model's options: tellers=2,3,5 or rate=0.5..2:0.25; repeat for a grid
    #[arg(long, value_name = "OPTION=VALUES", requires = "replications")]
    sweep: Vec<Sweep>,

    /// Stop before N runs once every interval, or the named one, is within this fraction of its mean, such as 0.05
    #[arg(long, value_name = "[MEASURE=]FRACTION", requires = "replications", value_parser = parse_precision)]
    precision: Vec<(Option<String>, f64)>,

    /// The level of the intervals [default: 0.95]
    #[arg(long, value_name = "LEVEL", requires = "replications")]
    confidence: Option<f64>,

    /// Give each point of the sweep its own seeds, in place of common random numbers
    #[arg(long, requires = "sweep")]
    independent: bool,

    /// The number of threads [default: one for each core; under mpirun, one for each rank]
    #[arg(long, value_name = "N", requires = "replications")]
    threads: Option<usize>,

    /// Keep finished runs in this file, and go on from those that it holds
    #[arg(long, value_name = "FILE", requires = "replications")]
    journal: Option<PathBuf>,

    /// Write the table of means and intervals as CSV; - is standard output
    #[arg(long, value_name = "FILE", requires = "replications")]
    means: Option<PathBuf>,

    /// Write every run's seed and measures as CSV; - is standard output
    #[arg(long, value_name = "FILE", requires = "replications")]
    runs: Option<PathBuf>,
}

impl ExperimentFlags {
    pub(super) fn requested(&self) -> bool {
        self.replications.is_some()
    }

    /// The files that will be written.
    pub(super) fn files(&self) -> Vec<(&'static str, &Path)> {
        let tables = [("--means", &self.means), ("--runs", &self.runs)].into_iter();
        let files = tables.filter(|(_, path)| !is_standard_output(path)).chain([("--journal", &self.journal)]);
        files.filter_map(|(flag, path)| Some((flag, path.as_deref()?))).collect()
    }

    fn apply<'a>(&self, mut experiment: Experiment<'a>) -> Experiment<'a> {
        experiment = experiment.common_random_numbers(!self.independent);
        experiment = self.replications.into_iter().fold(experiment, Experiment::replications);
        experiment = self.confidence.into_iter().fold(experiment, Experiment::confidence);
        experiment = self.threads.into_iter().fold(experiment, Experiment::threads);
        experiment = self.journal.iter().fold(experiment, Experiment::journal);
        self.precision.iter().fold(experiment, |experiment, (measure, fraction)| match measure {
            Some(measure) => experiment.precision_of(measure, *fraction),
            None => experiment.precision(*fraction),
        })
    }
}

fn parse_precision(text: &str) -> Result<(Option<String>, f64), &'static str> {
    let (measure, fraction) = text.rsplit_once('=').map_or((None, text), |(name, rest)| (Some(name.into()), rest));
    Ok((measure, fraction.parse().map_err(|_| "expected a fraction such as 0.05, or wait=0.05 for one measure")?))
}

fn is_standard_output(path: &Option<PathBuf>) -> bool {
    path.as_deref() == Some(Path::new("-"))
}

pub(super) fn run(flags: &ExperimentFlags, study: &Study<'_>) -> Result<(), Failure> {
    if is_standard_output(&flags.means) && is_standard_output(&flags.runs) {
        return Err(Failure::Usage("--means and --runs cannot both go to standard output".into()));
    }
    // A journal notes the `Debug` text of the points, so what else must not change is a part of each.
    let fixed = [study.input, crc32fast::hash(study.measures.join("\n").as_bytes())];
    let grid = flags.sweep.iter().fold(Grid::new((fixed, Vec::new())), |grid, Sweep { option, values }| {
        grid.vary(option, values, |(_, options), value| options.push((option.as_str(), value.as_str())))
    });
    let points = grid.points.as_ref().map_err(|message| Failure::Usage(format!("--sweep: {message}")))?;
    let runners = points.iter().map(|(_, options)| Ok((options, study.runner_at(options)?)));
    let runners = runners.collect::<Result<BTreeMap<_, _>, Failure>>()?;
    let name = format!("{} {}", study.arguments.model.name, study.words(&[])?.join(" "));

    let cluster = Cluster::join().map_err(Failure::run)?;
    let (bar, signals, measures) = (Mutex::new(Bar::new(!study.flags.quiet)), study.signals, &study.measures);
    let is_stopped = || signals.is_raised();
    let experiment = Experiment::new(name).seed(study.flags.seed).cluster(&cluster).stop_when(&is_stopped);
    let experiment = experiment.on_progress(|finished, total| {
        let text = || format!("{}/{} runs", grouped(finished), grouped(total));
        bar.lock().unwrap_or_else(PoisonError::into_inner).show(Some(finished as f64 / total as f64), &text);
        ControlFlow::Continue(())
    });
    let results = flags.apply(experiment).run_with(&grid, |seed, (_, options)| {
        let values =
            runners[options](seed).map_err(|failure| String::from(failure.message().unwrap_or("interrupted")))?;
        Ok(measures.iter().copied().zip(values))
    });
    signals.stand_down();
    drop(bar);
    if cluster.rank() > 0 {
        return Ok(());
    }

    let results = results.map_err(|error| explain(flags, error))?;
    let outcomes = [write(flags, study, &results), tell_shortfalls(flags, study, &results)];
    outcomes.into_iter().filter_map(Result::err).reduce(Failure::and).map_or(Ok(()), Err)
}

fn explain(flags: &ExperimentFlags, error: Error) -> Failure {
    match error.0 {
        Cause::Setting(message) => Failure::Usage(message),
        Cause::Surroundings(message) => Failure::Run(message),
        Cause::Stopped => {
            tell(match &flags.journal {
                Some(path) => format!("stopped; the same command goes on from the runs in {}", path.display()),
                None => "stopped; with --journal FILE, an experiment keeps its finished runs".into(),
            });
            Failure::Interrupted
        }
    }
}

/// Writes all that it can, whatever else fails.
fn write(flags: &ExperimentFlags, study: &Study<'_>, results: &Results) -> Result<(), Failure> {
    let to_file = |flag, path: Option<&Path>, write: &dyn Fn(&mut dyn Write) -> io::Result<()>| match path {
        None => Ok(()),
        Some(path) if path == "-" && flag != "--report" => write(&mut io::stdout()).map_err(Failure::output),
        Some(path) => file::replace(path, write).map_err(|error| Failure::file(flag, path, error)),
    };
    let is_table_replaced = is_standard_output(&flags.means) || is_standard_output(&flags.runs);
    let outcomes = [
        to_file("--report", study.flags.report.as_deref(), &|out| page(flags, study, results).write(out)),
        to_file("--runs", flags.runs.as_deref(), &|out| results.write_runs_csv(out)),
        to_file("--means", flags.means.as_deref(), &|out| results.write_means_csv(out)),
        if is_table_replaced { Ok(()) } else { writeln!(io::stdout(), "{results}").map_err(Failure::output) },
    ];
    outcomes.into_iter().filter_map(Result::err).reduce(Failure::and).map_or(Ok(()), Err)
}

fn page(flags: &ExperimentFlags, study: &Study<'_>, results: &Results) -> report::Sweep {
    let mut page = report::Sweep::new(study.arguments.model.name, results.confidence());
    page.note("Seed", study.flags.seed);
    if let Ok(arguments) = study.words(&[]) {
        page.note("Options", arguments.join(" "));
    }
    if !flags.sweep.is_empty() {
        page.note("Random numbers", if flags.independent { "independent" } else { "common to all points" });
    }
    page.note("Failed runs", results.failures().count());
    for point in results.points() {
        for measure in results.measures() {
            let tally = point.tally(measure);
            let interval = tally.confidence_interval(results.confidence()).map(|found| (found.low(), found.high()));
            page.add(options(results, point), measure, tally.count(), tally.mean(), interval);
        }
    }
    page
}

fn options<'a>(results: &'a Results, point: &'a Point) -> Vec<(&'a str, &'a str)> {
    results.parameters().iter().zip(point.values()).map(|(name, value)| (name.as_str(), value.as_str())).collect()
}

/// Tells what makes the table less than was asked for. Failed runs are an error.
fn tell_shortfalls(flags: &ExperimentFlags, study: &Study<'_>, results: &Results) -> Result<(), Failure> {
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
    if imprecise > 0 && !flags.precision.is_empty() {
        let points = results.points().len();
        let place = if points > 1 { format!(" at {imprecise} of {points} points") } else { String::new() };
        tell(format_args!("warning: the precision was not reached{place}; allow more --replications"));
    }

    let program = env::args_os().next().unwrap_or_default().to_string_lossy().into_owned();
    for (point, run) in results.failures().take(FAILURES_SHOWN) {
        let (seed, arguments) = (run.seed(), study.words(&options(results, point))?);
        let words = [program.clone(), format!("--seed={seed}")].into_iter().chain(arguments);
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
