//! The flags that every program has, and the checks on them that need no file and no model.

use std::{
    format,
    path::{Path, PathBuf},
    string::String,
    vec::Vec,
};

use super::failure::Failure;
use crate::{
    Time, console::check_pattern, description::Description, diagram, file, model::time::Key, pattern::Pattern, trace,
};

const RUN: &str = "Running";
const FILES: &str = "Files to write";

// The doc comments here are the text of `--help`.
#[derive(clap::Args, Debug)]
#[group(skip)]
pub(super) struct Flags {
    /// Stop at this simulated time; events at that time still happen
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, help_heading = RUN)]
    pub(super) until: Option<Key>,

    /// Seed for the model's random numbers
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true, help_heading = RUN)]
    pub seed: u64,

    /// Read input from CSV (time,port,value) or JSON Lines; - is standard input
    #[arg(long, value_name = "FILE", help_heading = RUN)]
    pub input: Option<PathBuf>,

    /// Send the test inputs that the model declares
    #[arg(long, help_heading = RUN)]
    pub test_inputs: bool,

    /// Go on from a snapshot that --save wrote
    #[arg(long, value_name = "FILE", help_heading = RUN)]
    pub resume: Option<PathBuf>,

    /// Warm up once, to this time; the replications, or --future, go on from there with fresh statistics
    #[cfg(feature = "experiment")]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, help_heading = RUN)]
    pub(super) branch_at: Option<Key>,

    /// Reseed the model with this, and reset its statistics, at --branch-at or after --resume
    #[cfg(feature = "experiment")]
    #[arg(long, value_name = "SEED", help_heading = RUN)]
    pub future: Option<u64>,

    /// Take this many seconds for each simulated one: 1 is real time, 2 half speed, 0 flat out
    #[arg(long, value_name = "FACTOR", value_parser = factor, allow_negative_numbers = true, help_heading = RUN)]
    pub pace: Option<f64>,

    /// Step through the run at a prompt
    #[arg(long, help_heading = RUN)]
    pub console: bool,

    /// Print no summary and no progress bar
    #[arg(long, help_heading = RUN)]
    pub quiet: bool,

    /// Write every event to a .txt, .csv, .jsonl or .vcd file; may be repeated
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub trace: Vec<PathBuf>,

    /// Trace only this component and those inside it, such as shop.tills[2]; may be repeated
    #[arg(long, value_name = "PATH", requires = "trace", help_heading = FILES)]
    pub trace_only: Vec<String>,

    /// Write a page for exploring the run to an .html file
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub report: Option<PathBuf>,

    /// Keep at most this many events in the report
    #[arg(long, value_name = "N", requires = "report", help_heading = FILES)]
    pub report_limit: Option<usize>,

    /// Draw the model in a .dot (Graphviz) or .mmd (Mermaid) file; given alone, it runs nothing
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub diagram: Option<PathBuf>,

    /// Write a snapshot of the run where it stops
    #[arg(long, value_name = "FILE", help_heading = FILES)]
    pub save: Option<PathBuf>,

    // Only a partitioned program has the flag.
    #[cfg(feature = "partition")]
    #[arg(skip)]
    pub partitions: Option<usize>,
}

impl Flags {
    pub(super) fn until<T: Time>(&self) -> Option<T> {
        self.until.map(T::from_key)
    }

    #[cfg(feature = "experiment")]
    pub(super) fn branch_at<T: Time>(&self) -> Option<T> {
        self.branch_at.map(T::from_key)
    }

    /// Whether replications are futures of one start.
    #[cfg(feature = "experiment")]
    pub(super) fn asks_for_futures(&self) -> bool {
        self.branch_at.is_some() || self.resume.is_some()
    }

    #[cfg(feature = "experiment")]
    pub(super) fn check_futures(&self, has_replications: bool) -> Result<(), Failure> {
        if self.future.is_some() && !self.asks_for_futures() {
            Err(Failure::Usage("--future needs --branch-at or --resume".into()))
        } else if self.branch_at.is_some() && self.future.is_none() && !has_replications {
            Err(Failure::Usage("--branch-at needs --replications or --future".into()))
        } else {
            Ok(())
        }
    }

    pub(super) fn check(&self, model: &'static Description) -> Result<(), Failure> {
        let refuse = |flag: &str, path: &Path, cause: &dyn std::fmt::Display| {
            Failure::Usage(format!("{flag} {}: {cause}", path.display()))
        };
        for path in &self.trace {
            trace::Format::of(path).map_err(|error| refuse("--trace", path, &error))?;
        }
        if let Some(path) = self.report.as_deref().filter(|path| !matches!(extension(path).as_str(), "html" | "htm")) {
            return Err(refuse("--report", path, &"a report's name must end in .html"));
        }
        if let Some(path) = self.diagram.as_deref().filter(|path| diagram_writer(path).is_none()) {
            return Err(refuse("--diagram", path, &"a diagram's name must end in .dot or .mmd"));
        }
        for path in &self.trace_only {
            check_pattern(model, Pattern::new(path).path())
                .map_err(|cause| Failure::Usage(format!("--trace-only {path}: {cause}")))?;
        }
        if self.console && self.reads_standard_input() {
            return Err(Failure::Usage("--console and `--input -` cannot both read standard input".into()));
        }
        Ok(())
    }

    pub(super) fn write_diagram(&self, model: &'static Description) -> Result<(), Failure> {
        let Some((path, draw)) = self.diagram.as_deref().and_then(|path| Some((path, diagram_writer(path)?))) else {
            return Ok(());
        };
        file::replace(path, |out| out.write_all(draw(model).as_bytes()))
            .map_err(|error| Failure::file("--diagram", path, error))
    }

    pub(super) fn reads_standard_input(&self) -> bool {
        self.input.as_deref() == Some(Path::new("-"))
    }

    /// The first flag given that is about one run, and so has no place in an experiment.
    pub(super) fn for_single_run(&self) -> Option<&'static str> {
        let flags = [
            ("--trace", !self.trace.is_empty()),
            ("--save", self.save.is_some()),
            ("--pace", self.pace.is_some()),
            ("--console", self.console),
            ("--report-limit", self.report_limit.is_some()),
            #[cfg(feature = "partition")]
            ("--partitions", self.partitions.is_some()),
        ];
        flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
    }

    /// A diagram needs no run, so `--diagram` leads to one only beside a flag that does.
    pub(super) fn asks_for_run(&self) -> bool {
        self.diagram.is_none()
            || self.until.is_some()
            || self.input.is_some()
            || self.test_inputs
            || self.resume.is_some()
            || self.report.is_some()
            || self.for_single_run().is_some()
    }
}

fn diagram_writer(path: &Path) -> Option<fn(&'static Description) -> String> {
    match extension(path).as_str() {
        "dot" | "gv" => Some(diagram::dot),
        "mmd" | "mermaid" => Some(diagram::mermaid),
        _ => None,
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The parser of `--until` and `--branch-at`.
pub(super) fn end_time<T: Time>(text: &str) -> Result<Key, String> {
    match (T::parse(text), text.parse::<f64>()) {
        (Some(time), _) if time == T::ZERO => Ok(0), // also for -0
        (Some(time), _) if time > T::ZERO => Ok(time.key().expect("a time from 0 up")),
        (_, Ok(seconds)) if seconds < 0.0 => Err("a run starts at time 0".into()),
        (_, Ok(seconds)) if seconds.is_finite() => Err(format!("too large for the time type `{}`", T::NAME)),
        _ => Err("expected seconds, such as 60 or 0.5, or inf".into()),
    }
}

fn factor(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|factor| (0.0..f64::INFINITY).contains(factor)).ok_or("expected a number from 0 up")
}
