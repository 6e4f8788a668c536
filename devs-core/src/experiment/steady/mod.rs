//! The long-run mean of one long run: MSER-5 chooses the warm-up, and batch means give the interval.

mod analysis;
mod series;
#[cfg(feature = "cli")]
pub(super) mod table;

use std::string::String;
use std::{fmt, format, vec::Vec};

pub use analysis::Doubt;
pub(crate) use series::Probe;
use series::{Groups, Readout};

use super::drive::{check_watched, run_to};
use super::error::Setback;
use super::format::Estimate;
use super::{Error, settings::check_confidence};
use crate::digits::Rounded;
use crate::model::walk::reachable;
use crate::stats::{Interval, Tally};
use crate::{Model, Simulation, Time};

/// As for [`run_to`].
type Look<'a, M> = &'a mut dyn FnMut(&Simulation<M>, f64) -> Result<(), String>;

/// The mean that a series settles at, with an interval that allows for successive values being alike.
///
/// ```
/// use devs_core::{experiment::SteadyState, random::Random};
///
/// // Starts at 100, and then wanders about 5.
/// let (mut random, mut level) = (Random::new(1, 0), 100.0);
/// let levels = (0..50_000).map(|_| {
///     level = 0.9 * level + random.uniform();
///     level
/// });
/// let steady = SteadyState::of(levels, 0.95);
/// assert!(steady.doubt().is_none() && steady.warm_up() >= 30.0);
/// assert!(steady.interval().unwrap().contains(5.0));
/// ```
///
/// It displays as one line, which has the [doubt](Self::doubt) if there is one.
#[derive(Clone, Debug, PartialEq)]
pub struct SteadyState {
    warm_up: f64,
    /// Of the batch means.
    estimate: Estimate,
    doubt: Option<Doubt>,
}

impl SteadyState {
    /// From observations in the order in which they were made, such as the waits of successive customers.
    ///
    /// # Panics
    /// Unless `confidence` lies strictly between 0 and 1.
    #[track_caller]
    pub fn of(observations: impl IntoIterator<Item = f64>, confidence: f64) -> Self {
        let mut groups = Groups::new(0.0);
        observations.into_iter().zip(1_u64..).for_each(|(value, count)| groups.record(value, count as f64));
        Self::from_groups(&groups, confidence)
    }

    /// Runs to `end`, and estimates the mean over time of a [watched value](Simulation::watched).
    ///
    /// # Errors
    /// If the model has no such value, `end` is not a finite time to come, `confidence` is no level, or the run fails.
    pub fn of_watched<M: Model>(
        simulation: &mut Simulation<M>,
        path: &str,
        end: M::Time,
        confidence: f64,
    ) -> Result<Self, Error> {
        Ok(Self::of_probes(simulation, &[Probe::Watched(path)], end, confidence, &mut |_, _| Ok(()))?.remove(0))
    }

    /// Runs to `end`, and estimates the mean of the observations that the model adds to a tally, such as its waits.
    ///
    /// # Errors
    /// If `end` is not a finite time to come, `confidence` is no level, or the run fails.
    pub fn of_tally<M: Model>(
        simulation: &mut Simulation<M>,
        tally: impl Fn(&M) -> &Tally,
        end: M::Time,
        confidence: f64,
    ) -> Result<Self, Error> {
        Ok(Self::of_probes(simulation, &[Probe::Tally(&tally)], end, confidence, &mut |_, _| Ok(()))?.remove(0))
    }

    /// One for each probe, from one run.
    pub(crate) fn of_probes<M: Model>(
        simulation: &mut Simulation<M>,
        probes: &[Probe<'_, M>],
        end: M::Time,
        confidence: f64,
        look: Look<'_, M>,
    ) -> Result<Vec<Self>, Error> {
        let (start, stop) = (simulation.now().as_secs_f64(), end.as_secs_f64());
        let invalid = |message| Error(Setback::Setting(message));
        check_confidence(confidence).map_err(invalid)?;
        if !(start < stop && stop.is_finite()) {
            return Err(invalid(format!("a steady state needs a finite end time after {start}, not {end}")));
        }
        for probe in probes {
            if let Probe::Watched(path) = probe {
                check_watched(M::DESCRIPTION, path).map_err(invalid)?;
            }
        }
        let can_move = reachable(M::DESCRIPTION).iter().any(|(kind, _)| kind.is_continuous);
        let mut readouts: Vec<_> = probes.iter().map(|_| Readout::new(start, stop, can_move)).collect();
        let mut read = |simulation: &Simulation<M>, until| {
            probes.iter().zip(&mut readouts).for_each(|(probe, readout)| probe.read(simulation, until, readout));
        };
        let mut last_step = start;
        let outcome = run_to(simulation, end, |simulation, next| {
            read(simulation, next);
            last_step = next;
            look(simulation, next)
        });
        outcome.map_err(|message| Error(Setback::Surroundings(message)))?;
        read(simulation, f64::INFINITY);
        // What is left of the run is then no part of the process, and a hundredth of it would show in the mean.
        let has_died = simulation.next_time() == M::Time::INFINITY && stop - last_step > (stop - start) / 100.0;
        let conclude = |readout: &Readout| {
            let steady = Self::from_groups(&readout.groups, confidence);
            Self { doubt: has_died.then_some(Doubt::Passive).or(steady.doubt), ..steady }
        };
        Ok(readouts.iter().map(conclude).collect())
    }

    #[track_caller]
    fn from_groups(groups: &Groups, confidence: f64) -> Self {
        let analysis::Analysis { dropped, batches, doubt } = analysis::analyse(&groups.means);
        Self { warm_up: groups.edges[dropped], estimate: Estimate::new(batches, confidence), doubt }
    }

    /// The time up to which the run was left out; for a list of observations, how many were.
    pub fn warm_up(&self) -> f64 {
        self.warm_up
    }

    /// The interval for the long-run mean, unless there were too few observations for any. See the [doubt](Self::doubt).
    pub fn interval(&self) -> Option<Interval> {
        self.estimate.interval
    }

    /// Why the interval should not be trusted, if anything shows that.
    pub fn doubt(&self) -> Option<Doubt> {
        self.doubt
    }
}

impl fmt::Display for SteadyState {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [mean, half_width, ..] = self.estimate.rounded();
        write!(formatter, "{mean} ± {half_width} after a warm-up of {}", Rounded(self.warm_up))?;
        self.doubt.iter().try_for_each(|doubt| write!(formatter, "; warning: {doubt}"))
    }
}
