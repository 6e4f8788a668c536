//! A program as an experiment sees it, without the type of its model.

use std::{boxed::Box, format, string::String, vec, vec::Vec};

use clap::{ArgMatches, Command};

use crate::cli::{
    failure::{Failure, usage},
    flags::Flags,
    options,
};
use crate::{console::Signals, description::Description, experiment::Outcome};

/// Makes the run with the given seed.
pub(super) type Runner<'a> = Box<dyn Fn(u64) -> Outcome + Sync + 'a>;
/// Takes the model's options and the names of those that are set. Gives nothing for a point that the program skips.
type MakeRunner<'a> = &'a dyn Fn(&ArgMatches, Vec<String>) -> Result<Option<Runner<'a>>, Failure>;
/// The names of some of the model's options, each with a value.
pub(super) type Settings = Vec<(String, String)>;

pub(super) struct Subject<'a> {
    pub model: &'static Description,
    /// A command with the model's options alone.
    pub options: Command,
    pub matches: &'a ArgMatches,
    pub flags: &'a Flags,
    pub end: String,
    pub branch_at: Option<String>,
    pub measures: Vec<&'a str>,
    pub input_checksum: u32,
    pub snapshot: Option<&'a [u8]>,
    /// A runner that a signal cuts short returns an error, which is no failure of the model.
    pub signals: &'a Signals,
    pub runner: MakeRunner<'a>,
}

impl<'a> Subject<'a> {
    /// The arguments that decide a run at a point, but for the seeds.
    pub(super) fn words(&self, point: &Settings) -> Result<Vec<String>, Failure> {
        let mut words = vec![format!("--until={}", self.end)];
        words.extend(self.flags.input.iter().map(|path| format!("--input={}", path.display())));
        words.extend(self.flags.test_inputs.then(|| "--test-inputs".into()));
        words.extend(self.flags.resume.iter().map(|path| format!("--resume={}", path.display())));
        words.extend(self.branch_at.iter().map(|time| format!("--branch-at={time}")));
        let options = options::respelled(&self.options, self.matches, point)?;
        words.extend(options.iter().map(|word| word.to_string_lossy().into()));
        Ok(words)
    }

    /// The arguments that make a single run the one with this seed.
    pub(super) fn seed_words(&self, seed: u64) -> Vec<String> {
        match (&self.flags.resume, &self.branch_at) {
            (Some(_), _) => vec![format!("--future={seed}")],
            (None, Some(_)) => vec![format!("--seed={}", self.flags.seed), format!("--future={seed}")],
            (None, None) => vec![format!("--seed={seed}")],
        }
    }

    pub(super) fn parse(&self, point: &Settings) -> Result<ArgMatches, Failure> {
        let words = options::respelled(&self.options, self.matches, point)?;
        self.options.clone().no_binary_name(true).try_get_matches_from(words).map_err(usage)
    }

    pub(super) fn runner_at(&self, point: &Settings) -> Result<Option<Runner<'a>>, Failure> {
        let mut given = options::given_names(&self.options, self.matches);
        given.extend(point.iter().filter_map(|(name, _)| options::find(&self.options, name)).map(options::name));
        given.sort();
        given.dedup();
        (self.runner)(&self.parse(point)?, given)
    }
}
