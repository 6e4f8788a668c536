//! All that a program has said of its model: how to build it, how long to run it, and what to read from it.

use std::{boxed::Box, format, string::String, vec::Vec};

use clap::{ArgMatches, Args};

use super::{
    failure::{Failure, usage},
    flags::Flags,
};
use crate::{Editor, Interface, Model, Time};

type Build<'a, M, A> = Box<dyn Fn(u64, &A) -> Result<M, String> + Sync + 'a>;
type Reading<'a, M, R> = Box<dyn Fn(&M, <M as Interface>::Time) -> R + Sync + 'a>;
type Change<'a, M, A> = Box<dyn Fn(&mut Editor<'_, M>, &A) + Sync + 'a>;
#[cfg(feature = "experiment")]
type FindTally<'a, M> = std::sync::Arc<dyn Fn(&M) -> &crate::stats::Tally + Send + Sync + 'a>;
#[cfg(feature = "experiment")]
type Test<'a, A> = Box<dyn Fn(&A) -> bool + Sync + 'a>;

pub(super) struct Recipe<'a, M: Model, A> {
    pub build: Build<'a, M, A>,
    pub until: M::Time,
    pub test_inputs: bool,
    pub measures: Vec<(String, Reading<'a, M, f64>)>,
    pub summary: Option<Reading<'a, M, String>>,
    /// Whether a single run prints its measures.
    pub lists_measures: bool,
    /// How to apply an option, by its long name, to a model from a snapshot.
    pub changes: Vec<(String, Change<'a, M, A>)>,
    #[cfg(feature = "experiment")]
    pub tallies: Vec<(String, FindTally<'a, M>)>,
    /// A point for which any holds is left out of a sweep.
    #[cfg(feature = "experiment")]
    pub skips: Vec<Test<'a, A>>,
    #[cfg(feature = "partition")]
    pub partitioning: Option<super::partitioned::Partitioning<'a, M, A>>,
}

/// The model's options for a run.
pub(super) struct Chosen<A> {
    pub values: A,
    /// Those that the user has set, as `--tellers`.
    pub given: Vec<String>,
}

impl<'a, M: Model, A: Args> Recipe<'a, M, A> {
    pub(super) fn new(build: Build<'a, M, A>) -> Self {
        Self {
            build,
            until: M::Time::INFINITY,
            test_inputs: false,
            measures: Vec::new(),
            summary: None,
            lists_measures: true,
            changes: Vec::new(),
            #[cfg(feature = "experiment")]
            tallies: Vec::new(),
            #[cfg(feature = "experiment")]
            skips: Vec::new(),
            #[cfg(feature = "partition")]
            partitioning: None,
        }
    }

    /// A snapshot is a model that is built already, so an option that the program cannot apply to one is refused.
    pub(super) fn choose(&self, flags: &Flags, matches: &ArgMatches, given: Vec<String>) -> Result<Chosen<A>, Failure> {
        let is_ignored = |option: &&String| flags.resume.is_some() && self.changes_for(option).next().is_none();
        if let Some(option) = given.iter().find(is_ignored) {
            return Err(Failure::Usage(format!(
                "{option} has no effect with --resume: the snapshot holds the model as it was built, \
                 and the program has no `on_resume` for that option"
            )));
        }
        Ok(Chosen { values: A::from_arg_matches(matches).map_err(usage)?, given })
    }

    pub(super) fn changes_for(&self, option: &str) -> impl Iterator<Item = &Change<'a, M, A>> {
        self.changes.iter().filter(move |(name, _)| option.strip_prefix("--") == Some(name)).map(|(_, change)| change)
    }

    /// When the run ends, unless it goes passive first.
    pub(super) fn end(&self, flags: &Flags) -> M::Time {
        flags.until().unwrap_or(if flags.console { M::Time::INFINITY } else { self.until })
    }

    /// Whether neither the user nor the program has said how long to run.
    pub(super) fn is_end_missing(&self, flags: &Flags) -> bool {
        flags.until::<M::Time>().is_none() && self.end(flags) == M::Time::INFINITY
    }
}
