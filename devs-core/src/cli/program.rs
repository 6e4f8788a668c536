//! The builder of a program, and the way from its arguments to a run.

use std::{boxed::Box, convert::Infallible, fmt, format, process::ExitCode, string::String, vec::Vec};

use clap::{ArgMatches, Args, Command};
use serde::{Serialize, de::DeserializeOwned};

#[cfg(feature = "experiment")]
use super::study;
use super::{
    arguments::{Arguments, Task},
    failure::Failure,
    flags::end_time,
    options,
    recipe::Recipe,
    savable::Savable,
    single,
};
use crate::model::present::as_of;
#[cfg(feature = "experiment")]
use crate::stats::Tally;
use crate::{Editor, Model, Time};

type Dispatch<'a, M, A> = fn(&Program<'a, M, A>, &ArgMatches) -> Result<(), Failure>;

/// A command-line program for the model `M` with the options `A`.
///
/// ```no_run
/// use devs_core::{cli::Program, prelude::*};
///
/// #[atomic(states(Counting = self.period))]
/// struct Counter {
///     period: f64,
///     count: u32,
/// }
///
/// #[behavior]
/// impl Counter {
///     #[internal(Counting => Counting)]
///     fn count(&mut self) {
///         self.count += 1;
///     }
/// }
///
/// /// Counts for ever.
/// #[derive(clap::Args)]
/// struct Options {
///     /// Seconds between counts
///     #[arg(long, default_value_t = 0.5)]
///     period: f64,
/// }
///
/// fn main() -> std::process::ExitCode {
///     Program::with_options(|_seed, options: &Options| Counter { period: options.period, count: 0 })
///         .until(60.0)
///         .measure("rate", |counter, now| f64::from(counter.count) / now)
///         .run()
/// }
/// ```
///
/// The closures are `Fn + Sync` because an experiment builds and measures a model for each run, on several threads.
#[must_use = "a program does nothing until it is run"]
pub struct Program<'a, M: Model, A = ()> {
    pub(super) recipe: Recipe<'a, M, A>,
    about: Option<String>,
    /// Stands in for `dispatch`, and so carries the serde bounds that `run` does not ask for.
    savable_dispatch: Option<Dispatch<'a, M, A>>,
}

impl<'a, M: Model> Program<'a, M> {
    /// A program whose model is made from the seed alone.
    pub fn new(build: impl Fn(u64) -> M + Sync + 'a) -> Self {
        Self::with_options(move |seed, ()| build(seed))
    }
}

impl<'a, M: Model, A: Args + Sync> Program<'a, M, A> {
    /// A program whose model is made from the seed and from options of its own.
    pub fn with_options(build: impl Fn(u64, &A) -> M + Sync + 'a) -> Self {
        Self::try_with_options(move |seed, options| Ok::<M, Infallible>(build(seed, options)))
    }

    /// Like [`with_options`](Self::with_options), where some options make no model. The user sees the error.
    pub fn try_with_options<E: fmt::Display>(build: impl Fn(u64, &A) -> Result<M, E> + Sync + 'a) -> Self {
        let build = Box::new(move |seed, options: &A| build(seed, options).map_err(|error| format!("{error}")));
        Self { recipe: Recipe::new(build), about: None, savable_dispatch: None }
    }

    /// Sets the text at the top of `--help`. The default is the doc comment of the options.
    pub fn about(mut self, text: impl Into<String>) -> Self {
        self.about = Some(text.into());
        self
    }

    /// Sets the end time of a run without `--until`. A model that never goes passive should have one.
    ///
    /// It does not bind the console, where the user says how far to go.
    pub fn until(mut self, time: M::Time) -> Self {
        self.recipe.until = time;
        self
    }

    /// Sends the model's test inputs whenever neither `--input` nor `--resume` is given.
    pub fn test_inputs(mut self) -> Self {
        self.recipe.test_inputs = true;
        self
    }

    /// Adds a number to read from the model and the clock when a run ends.
    ///
    /// A single run prints its measures, and with feature `experiment` a program that has any gets the flags
    /// for estimating their means.
    pub fn measure(mut self, name: impl Into<String>, read: impl Fn(&M, M::Time) -> f64 + Sync + 'a) -> Self {
        self.recipe.measures.push((name.into(), Box::new(move |model, now| as_of(now, || read(model, now)))));
        self
    }

    /// Sets the text to print on standard error when a single run ends, made from the model and the clock.
    pub fn summary(mut self, write: impl Fn(&M, M::Time) -> String + Sync + 'a) -> Self {
        self.recipe.summary = Some(Box::new(move |model, now| as_of(now, || write(model, now))));
        self
    }

    /// Like [`summary`](Self::summary), for a text that tells the measures in its own words: they are not listed too.
    pub fn summary_alone(mut self, write: impl Fn(&M, M::Time) -> String + Sync + 'a) -> Self {
        self.recipe.lists_measures = false;
        self.summary(write)
    }

    /// Adds the mean of a tally as a [measure](Self::measure). `--steady-state` can follow its observations.
    #[cfg(feature = "experiment")]
    pub fn tally(mut self, name: impl Into<String>, find: impl Fn(&M) -> &Tally + Send + Sync + 'a) -> Self {
        let (name, find) = (name.into(), std::sync::Arc::new(find));
        self.recipe.tallies.push((name.clone(), find.clone()));
        self.measure(name, move |model, _| find(model).mean())
    }

    /// Leaves out of `--sweep` and `--points` the options that make no sense. They count as no failure.
    #[cfg(feature = "experiment")]
    pub fn skip(mut self, is_senseless: impl Fn(&A) -> bool + Sync + 'a) -> Self {
        self.recipe.skips.push(Box::new(is_senseless));
        self
    }

    /// Says how to apply the option with this long name to a model from a snapshot.
    ///
    /// The option may then be given or swept with `--resume`. `change` is called only if it is.
    pub fn on_resume(mut self, option: &str, change: impl Fn(&mut Editor<'_, M>, &A) + Sync + 'a) -> Self {
        self.recipe.changes.push((option.trim_start_matches('-').replace('_', "-"), Box::new(change)));
        self
    }

    /// Lets a generic model be saved, resumed and branched, and go back in the console.
    ///
    /// Any other model that implements serde's traits can do so without this call.
    pub fn snapshots(mut self) -> Self
    where
        M: Model<Inputs: Serialize + DeserializeOwned, Outputs: Serialize> + Serialize + DeserializeOwned,
    {
        self.savable_dispatch = Some(|program, matches| program.savable().dispatch(matches));
        self
    }

    fn savable(&self) -> Program<'_, Savable<M>, A>
    where
        M: Serialize + DeserializeOwned,
    {
        let Recipe { build, until, test_inputs, measures, summary, lists_measures, changes, .. } = &self.recipe;
        let mut program = Program::try_with_options(move |seed, options| build(seed, options).map(Savable));
        program.recipe =
            Recipe { until: *until, test_inputs: *test_inputs, lists_measures: *lists_measures, ..program.recipe };
        for (name, read) in measures {
            program = program.measure(name, move |model, now| read(&model.0, now));
        }
        for (option, change) in changes {
            program = program.on_resume(option, move |model, options| change(model, options));
        }
        #[cfg(feature = "experiment")]
        {
            program = self.recipe.skips.iter().fold(program, |program, is_senseless| program.skip(is_senseless));
            for (name, find) in &self.recipe.tallies {
                program.recipe.tallies.push((name.clone(), std::sync::Arc::new(move |model| find(&model.0))));
            }
        }
        summary.iter().fold(program, |program, write| program.summary(move |model, now| write(&model.0, now)))
    }

    /// The program's arguments, for use as a subcommand of a larger program. See [`run_matches`](Self::run_matches).
    pub fn command(&self) -> Command {
        self.arguments().command()
    }

    fn arguments(&self) -> Arguments<'_> {
        Arguments {
            model: M::DESCRIPTION,
            about: self.about.as_deref(),
            default_end: (self.recipe.until < M::Time::INFINITY).then(|| format!("{}", self.recipe.until)),
            parse_end: end_time::<M::Time>,
            add_options: A::augment_args,
            #[cfg(feature = "experiment")]
            has_measures: !self.recipe.measures.is_empty(),
            #[cfg(feature = "partition")]
            is_partitioned: self.recipe.partitioning.is_some(),
        }
    }
}

impl<M, A> Program<'_, M, A>
where
    M: Model<Inputs: Serialize + DeserializeOwned, Outputs: Serialize>,
    A: Args + Sync,
{
    /// Does what the process's arguments say, and gives the status to return from `main`.
    #[must_use = "return it from `main`, or a failed run looks like a success"]
    pub fn run(self) -> ExitCode {
        self.arguments().parse().map_or_else(|status| status, |matches| self.run_matches(&matches))
    }

    /// Like [`run`](Self::run), with arguments that the caller has parsed.
    ///
    /// # Panics
    ///
    /// clap may panic if the matches are not those of [`command`](Self::command).
    #[must_use = "return it from `main`, or a failed run looks like a success"]
    pub fn run_matches(self, matches: &ArgMatches) -> ExitCode {
        #[cfg(feature = "partition")]
        if self.savable_dispatch.is_some() && self.recipe.partitioning.is_some() {
            return Failure::run(super::partitioned::NOT_GENERIC).report();
        }
        self.savable_dispatch.unwrap_or(Self::dispatch)(&self, matches)
            .map_or_else(Failure::report, |()| ExitCode::SUCCESS)
    }

    fn dispatch(&self, matches: &ArgMatches) -> Result<(), Failure> {
        let (recipe, arguments) = (&self.recipe, self.arguments());
        match arguments.task(matches)? {
            (_, Task::Nothing) => Ok(()),
            (flags, Task::Run(files)) => {
                let options = recipe.choose(&flags, matches, options::given_names(&arguments.options(), matches))?;
                #[cfg(feature = "partition")]
                if let Some(partitioning) = &recipe.partitioning {
                    return (partitioning.run)(recipe, &flags, &options, files);
                }
                single::run(recipe, &flags, &options, files)
            }
            #[cfg(feature = "experiment")]
            (flags, Task::Study(study)) => study::run(recipe, &flags, &study, arguments.options(), matches),
        }
    }
}

impl<M: Model, A> fmt::Debug for Program<'_, M, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let measures: Vec<&String> = self.recipe.measures.iter().map(|(name, _)| name).collect();
        f.debug_struct("Program")
            .field("model", &M::DESCRIPTION.name)
            .field("until", &self.recipe.until)
            .field("measures", &measures)
            .finish_non_exhaustive()
    }
}
