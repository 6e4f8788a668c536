//! The flags for experiments.

use std::path::{Path, PathBuf};
use std::{format, str::FromStr, string::String, vec::Vec};

use super::sweep::Axis;
use crate::cli::{failure::Failure, flags::Flags};
use crate::experiment::{Experiment, is_same_name};

// The doc comments here are the text of `--help`. What a flag needs is in `check`, since clap has no "either".
#[derive(clap::Args, Debug)]
#[group(skip)]
pub(in crate::cli) struct StudyFlags {
    /// Run the model N times, each with its own seed, and print each measure's mean and confidence interval
    #[arg(long, value_name = "N")]
    replications: Option<u64>,

    /// Do that for each value of one of the model's options: tellers=2,3,5 or rate=0.5..2:0.25; repeat for a grid
    #[arg(long, value_name = "OPTION=VALUES")]
    pub(super) sweep: Vec<Axis>,

    /// Do that for each row of a CSV file whose header names some of the model's options
    #[arg(long, value_name = "FILE")]
    pub points: Option<PathBuf>,

    /// Leave out the points that have these values, such as tellers=2,rate=60; may be repeated
    #[arg(long, value_name = "POINT")]
    pub(super) skip: Vec<Selector>,

    /// Print each point's differences from this one, such as tellers=3, paired run by run
    #[arg(long, value_name = "POINT")]
    pub(super) baseline: Option<Selector>,

    /// Say which point has the least of this measure, and which cannot be told from it; may be repeated
    #[arg(long, value_name = "MEASURE")]
    pub(super) lowest: Vec<String>,

    /// Say which has the most
    #[arg(long, value_name = "MEASURE")]
    pub(super) highest: Vec<String>,

    /// Follow a watched value through the runs, such as desk.waiting, for --report and --bands; may be repeated
    #[arg(long, value_name = "PATH")]
    pub(super) plot: Vec<String>,

    /// Stop before N runs once every interval, or the named one, is within this fraction of its mean, such as 0.05
    #[arg(long, value_name = "[MEASURE=]FRACTION", value_parser = parse_precision)]
    pub(super) precision: Vec<(Option<String>, f64)>,

    /// Estimate the long-run mean of a watched value or a tally from one run up to --until; may be repeated
    #[arg(long, value_name = "NAME")]
    pub(super) steady_state: Vec<String>,

    /// The level of the intervals [default: 0.95]
    #[arg(long, value_name = "LEVEL")]
    pub(super) confidence: Option<f64>,

    /// Give each point its own seeds, in place of common random numbers
    #[arg(long)]
    pub(super) independent: bool,

    /// The number of threads [default: one for each core; under mpirun, one for each rank]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,

    /// Keep finished runs in this file, and go on from those that it holds
    #[arg(long, value_name = "FILE")]
    pub(super) journal: Option<PathBuf>,

    /// Write the table of means and intervals as CSV; - is standard output
    #[arg(long, value_name = "FILE")]
    pub(super) means: Option<PathBuf>,

    /// Write every run's seed and measures as CSV
    #[arg(long, value_name = "FILE")]
    pub(super) runs: Option<PathBuf>,

    /// Write the differences from --baseline as CSV
    #[arg(long, value_name = "FILE")]
    pub(super) differences: Option<PathBuf>,

    /// Write the values of --plot over time as CSV
    #[arg(long, value_name = "FILE")]
    pub(super) bands: Option<PathBuf>,
}

impl StudyFlags {
    pub(in crate::cli) fn is_requested(&self) -> bool {
        self.replications.is_some() || !self.steady_state.is_empty()
    }

    pub(super) fn has_points(&self) -> bool {
        !self.sweep.is_empty() || self.points.is_some()
    }

    /// Refuses a flag that would have no effect.
    pub(in crate::cli) fn check(&self, flags: &Flags) -> Result<(), Failure> {
        let replications = ("--replications", self.replications.is_some());
        let study = ("--replications or --steady-state", self.is_requested());
        let points = ("--sweep or --points", self.has_points());
        let needs = [
            (("--sweep", !self.sweep.is_empty()), replications),
            (("--points", self.points.is_some()), replications),
            (("--plot", !self.plot.is_empty()), replications),
            (("--precision", !self.precision.is_empty()), replications),
            (("--threads", self.threads.is_some()), replications),
            (("--journal", self.journal.is_some()), replications),
            (("--runs", self.runs.is_some()), replications),
            (("--confidence", self.confidence.is_some()), study),
            (("--means", self.means.is_some()), study),
            (("--skip", !self.skip.is_empty()), points),
            (("--baseline", self.baseline.is_some()), points),
            (("--lowest", !self.lowest.is_empty()), points),
            (("--highest", !self.highest.is_empty()), points),
            (("--independent", self.independent), points),
            (("--differences", self.differences.is_some()), ("--baseline", self.baseline.is_some())),
            (("--bands", self.bands.is_some()), ("--plot", !self.plot.is_empty())),
        ];
        if let Some(((flag, _), (needed, _))) =
            needs.into_iter().find(|((_, is_given), (_, is_met))| *is_given && !is_met)
        {
            return Err(Failure::Usage(format!("{flag} needs {needed}")));
        }
        if let [first, second, ..] = self.on_standard_output()[..] {
            return Err(Failure::Usage(format!("{first} and {second} cannot both go to standard output")));
        }
        let (mode, misfit) = if replications.1 {
            let steady_state = (!self.steady_state.is_empty()).then_some("--steady-state");
            ("--replications", steady_state.or(flags.future.map(|_| "--future")))
        } else {
            ("--steady-state", flags.report.as_ref().map(|_| "--report"))
        };
        // Under MPI every rank comes this way, and each would write the diagram.
        let misfit = misfit.or(flags.for_single_run()).or(flags.diagram.as_ref().map(|_| "--diagram"));
        match misfit.filter(|_| self.is_requested()) {
            Some(flag) => Err(Failure::Usage(format!("{flag} cannot go with {mode}"))),
            None => Ok(()),
        }
    }

    pub(in crate::cli) fn has_replications(&self) -> bool {
        self.replications.is_some()
    }

    fn tables(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let tables = [
            ("--means", &self.means),
            ("--runs", &self.runs),
            ("--differences", &self.differences),
            ("--bands", &self.bands),
        ];
        tables.into_iter().filter_map(|(flag, path)| Some((flag, path.as_deref()?)))
    }

    /// The flags whose tables take the place of the text.
    pub(super) fn on_standard_output(&self) -> Vec<&'static str> {
        self.tables().filter(|&(_, path)| path == "-").map(|(flag, _)| flag).collect()
    }

    /// The files that will be written.
    pub(in crate::cli) fn files(&self) -> Vec<(&'static str, &Path)> {
        let journal = self.journal.as_deref().map(|path| ("--journal", path));
        self.tables().filter(|&(_, path)| path != "-").chain(journal).collect()
    }

    pub(super) fn apply<'a>(&self, mut experiment: Experiment<'a>) -> Experiment<'a> {
        experiment = experiment.common_random_numbers(!self.independent);
        experiment = self.replications.into_iter().fold(experiment, Experiment::replications);
        experiment = self.confidence.into_iter().fold(experiment, Experiment::confidence);
        experiment = self.threads.into_iter().fold(experiment, Experiment::threads);
        experiment = self.journal.iter().fold(experiment, Experiment::journal);
        experiment = self.plot.iter().fold(experiment, Experiment::plot);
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

/// Picks out the points at which some options have given values.
#[derive(Clone, Debug)]
pub(super) struct Selector {
    pub(super) text: String,
    wanted: Vec<(String, String)>,
}

impl Selector {
    pub(super) fn matches(&self, point: &[(String, String)]) -> bool {
        let is_same = |a: &str, b: &str| {
            // Long whole numbers that differ can be the same float.
            let is_same_number = || a.len().max(b.len()) <= 15 && a.parse::<f64>().is_ok_and(|a| b.parse() == Ok(a));
            a == b || is_same_number() || (a.eq_ignore_ascii_case(b) && a.to_lowercase().parse::<bool>().is_ok())
        };
        let has = |(name, value): &(String, String)| {
            point.iter().any(|own| is_same_name(&own.0, name) && is_same(&own.1, value))
        };
        self.wanted.iter().all(has)
    }
}

impl FromStr for Selector {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut wanted: Vec<(String, String)> = Vec::new();
        for piece in text.split(',') {
            match (piece.split_once('='), wanted.last_mut()) {
                (Some((name, value)), _) => wanted.push((name.trim().into(), value.trim().into())),
                // A value may hold a comma.
                (None, Some((_, value))) => value.extend([",", piece]),
                (None, None) => return Err("expected OPTION=VALUE, or several with commas, such as size=2,rate=0.5"),
            }
        }
        Ok(Self { text: text.into(), wanted })
    }
}
