//! Experiments from the command line.
//!
//! Only this file and `steady.rs` know the model's type. They are compiled for each program, and the rest only once.

pub(super) mod flags;
mod points;
mod replications;
mod steady;
mod subject;
mod sweep;
mod tables;

use std::sync::{Once, OnceLock};
use std::time::Instant;
use std::{boxed::Box, format, string::String, vec::Vec};

use clap::{ArgMatches, Args, Command};
use serde::{Serialize, de::DeserializeOwned};

use super::{
    failure::{Failure, tell},
    flags::Flags,
    options,
    progress::{NO_END, SUSPICIOUSLY_LONG},
    recipe::{Chosen, Recipe},
    start::{Start, require_serde},
};
use crate::experiment::{Findings, Outcome, branch, run_sampled};
use crate::{Model, Simulation, Time, console::Signals, snapshot};
use flags::StudyFlags;
use subject::{Runner, Subject};

/// Reading the clock costs as much as a small step, so it is read once in so many.
const STEPS_PER_LOOK: u64 = 256;

/// `options` is a command with the model's options alone.
pub(super) fn run<M, A>(
    recipe: &Recipe<'_, M, A>,
    flags: &Flags,
    study: &StudyFlags,
    options: Command,
    matches: &ArgMatches,
) -> Result<(), Failure>
where
    M: Model<Inputs: Serialize + DeserializeOwned>,
    A: Args + Sync,
{
    let chosen = recipe.choose(flags, matches, options::given_names(&options, matches))?;
    let start = Start::read(recipe, flags)?;
    if !study.steady_state.is_empty() {
        return steady::run(start, &chosen, study);
    }
    if flags.resume.is_some() {
        start.branch_time(start.simulation(flags.seed, &chosen)?.now())?;
    } else if flags.asks_for_futures() {
        require_serde::<M>("--branch-at needs")?;
        start.branch_time(M::Time::ZERO)?;
    }
    let lab = &Laboratory { start, plots: &study.plot, signals: Signals::catch(), endless: Once::new() };
    let runner = |matches: &ArgMatches, given| -> Result<Option<Runner<'_>>, Failure> {
        let (options, warm) = (recipe.choose(flags, matches, given)?, OnceLock::new());
        let is_skipped = study.has_points() && recipe.skips.iter().any(|is_senseless| is_senseless(&options.values));
        Ok((!is_skipped).then(|| Box::new(move |seed| lab.run(seed, &options, &warm)) as Runner<'_>))
    };
    let subject = Subject {
        model: M::DESCRIPTION,
        options,
        matches,
        flags,
        end: format!("{}", recipe.end(flags)),
        branch_at: flags.branch_at::<M::Time>().map(|time| format!("{time}")),
        measures: recipe.measures.iter().map(|(name, _)| name.as_str()).collect(),
        input_checksum: lab.start.input_checksum,
        snapshot: lab.start.snapshot.as_deref(),
        signals: &lab.signals,
        runner: &runner,
    };
    replications::run(study, &subject)
}

/// What the runs of an experiment share.
struct Laboratory<'a, M: Model, A> {
    start: Start<'a, M, A>,
    plots: &'a [String],
    signals: Signals,
    /// Tells that a run may never end.
    endless: Once,
}

/// A point's run where its futures part, as a snapshot. The first of them makes it, while any others wait.
type Warm = OnceLock<Result<Vec<u8>, String>>;

impl<M: Model<Inputs: Serialize + DeserializeOwned>, A: Args> Laboratory<'_, M, A> {
    fn run(&self, seed: u64, options: &Chosen<A>, warm: &Warm) -> Outcome {
        let Start { recipe, flags, .. } = self.start;
        let mut simulation = if flags.asks_for_futures() {
            self.future(seed, options, warm)?
        } else {
            self.start.simulation(seed, options).map_err(Failure::into_reason)?
        };
        let (began, mut steps) = (Instant::now(), 0_u64);
        let may_be_endless = recipe.is_end_missing(flags) && !flags.quiet;
        let courses = run_sampled(&mut simulation, recipe.end(flags), self.plots, || {
            steps += 1;
            if may_be_endless && steps.is_multiple_of(STEPS_PER_LOOK) && began.elapsed() >= SUSPICIOUSLY_LONG {
                self.endless.call_once(|| tell(NO_END));
            }
            check(&self.signals)
        })?;
        let measures = recipe.measures.iter().map(|(name, read)| (name, read(simulation.model(), simulation.now())));
        Ok(Findings::new(measures, courses))
    }

    fn future(&self, seed: u64, options: &Chosen<A>, warm: &Warm) -> Result<Simulation<M>, String> {
        let warm = warm.get_or_init(|| {
            let simulation = self.start.warmed(options, &|| check(&self.signals)).map_err(Failure::into_reason)?;
            snapshot::try_encode(&simulation).map_err(|error| format!("{error}"))
        });
        let mut future = snapshot::try_decode(warm.as_deref()?).map_err(|error| format!("{error}"))?;
        branch(&mut future, seed).map(|()| future)
    }
}

#[inline]
fn check(signals: &Signals) -> Result<(), String> {
    if signals.is_raised() { Err("interrupted".into()) } else { Ok(()) }
}
