//! An experiment's settings, and the calls that carry it out.

use std::fmt::{self, Debug};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::string::{String, ToString};
use std::sync::{Mutex, PoisonError};
use std::{boxed::Box, format, vec::Vec};

use super::design::{Design, Findings, Outcome, checksum};
use super::drive::{branch, check_watched, run_sampled, run_unwatched};
use super::error::Setback;
use super::grid::Layout;
use super::ledger::{Hook, Ledger};
use super::series::Goal;
use super::workers::Workers;
use super::{Cluster, Error, Grid, Results, warnings};
use crate::description::Description;
use crate::{Editor, Model, Simulation};

const MOST_REPLICATIONS: u64 = 1_000_000_000;
const MOST_THREADS: usize = 4096;

/// How to repeat a model at each point of a [`Grid`]. The [module's page](super) has an example.
///
/// A setting that is out of range is reported by the call that runs the experiment.
#[must_use]
pub struct Experiment<'a> {
    name: String,
    seed: u64,
    common_random_numbers: bool,
    goal: Goal,
    plots: Vec<String>,
    threads: Option<usize>,
    journal: Option<PathBuf>,
    cluster: Option<&'a Cluster>,
    hook: Box<Hook<'a>>,
    is_stopped: &'a (dyn Fn() -> bool + Sync),
}

/// What is known of the runs beside their points and seeds.
pub(crate) struct Runs {
    pub model: Option<&'static Description>,
    /// Tells them from others, for a journal.
    pub fixed: String,
    pub are_futures: bool,
}

impl<'a> Experiment<'a> {
    /// Ten replications with seed 0, 95% intervals and common random numbers, on every core.
    ///
    /// The name only tells this experiment's journal from another's.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            seed: 0,
            common_random_numbers: true,
            goal: Goal { replications: 10, confidence: 0.95, precision: None, precision_of: Default::default() },
            plots: Vec::new(),
            threads: None,
            journal: None,
            cluster: None,
            hook: Box::new(|_, _| ControlFlow::Continue(())),
            is_stopped: &|| false,
        }
    }

    /// The seed from which those of the runs are derived.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The number of runs at each point, from 1 to 10⁹. With a [precision](Self::precision), the most there may be.
    pub fn replications(mut self, count: u64) -> Self {
        self.goal.replications = count;
        self
    }

    /// The level of the intervals in the tables and in the test for [precision](Self::precision), between 0 and 1.
    pub fn confidence(mut self, level: f64) -> Self {
        self.goal.confidence = level;
        self
    }

    /// Ends a point's runs once the half-width of every measure's interval is at most this fraction of its mean.
    ///
    /// No interval counts until it rests on ten values, since a few can agree by luck. Values that are all equal count
    /// from 300 on, and with a [warning](Results::warnings).
    /// [`Point::is_precise`](super::Point::is_precise) tells whether the [replications](Self::replications) sufficed.
    pub fn precision(mut self, fraction: f64) -> Self {
        self.goal.precision = Some(fraction);
        self
    }

    /// Asks for a [precision](Self::precision) of one measure, in place of any that was asked of all.
    pub fn precision_of(mut self, measure: impl Into<String>, fraction: f64) -> Self {
        self.goal.precision_of.insert(measure.into(), fraction);
        self
    }

    /// Whether a replication has the same seed at every point, so that chance blurs the points' differences less.
    pub fn common_random_numbers(mut self, common: bool) -> Self {
        self.common_random_numbers = common;
        self
    }

    /// Samples a [watched value](Simulation::watched) through each of the first 1,000 runs of a point, for
    /// [`Point::band`](super::Point::band) and the page. It cannot go with [`run_with`](Self::run_with).
    pub fn plot(mut self, path: impl Into<String>) -> Self {
        let path = path.into();
        self.plots.extend((!self.plots.contains(&path)).then_some(path));
        self
    }

    /// The number of threads, from 1 to 4096. Without it there is one for each core, or one for each rank of a cluster.
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = Some(count);
        self
    }

    /// Appends each finished run to this file, and takes from it the runs that it already has.
    ///
    /// A journal is refused if it has another name, seed or grid, which includes the `Debug` text of the parameters.
    /// To notice a changed model too, one of its runs is done again and must give the same measures. The number of
    /// replications, the precision and the confidence may change. Failed runs are not kept, so they are tried again.
    pub fn journal(mut self, path: impl Into<PathBuf>) -> Self {
        self.journal = Some(path.into());
        self
    }

    /// Shares the runs among the ranks of a cluster. Every rank must run the same experiment, and all get the results.
    pub fn cluster(mut self, cluster: &'a Cluster) -> Self {
        self.cluster = Some(cluster);
        self
    }

    /// Calls `hook(finished, total)` at the start and after each run; in a cluster, on rank 0 only.
    ///
    /// The total shrinks as points reach their precision. After a `Break`, the runs under way finish and the experiment
    /// ends with an error that [is stopped](Error::is_stopped).
    pub fn on_progress(mut self, hook: impl Fn(u64, u64) -> ControlFlow<()> + Sync + 'a) -> Self {
        self.hook = Box::new(hook);
        self
    }

    /// Stops the experiment as a hook's `Break` does, once `is_stopped` holds on any rank.
    #[cfg(feature = "cli")]
    pub(crate) fn stop_when(self, is_stopped: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { is_stopped, ..self }
    }

    /// For each run, builds a model from a seed and a point, simulates it to `end`, and measures it.
    ///
    /// With an infinite `end`, a run lasts until the model is passive. `measure` gives pairs of a name and a value.
    /// A run that fails or panics is [marked as failed](super::Run::failure), and the others go on.
    ///
    /// # Errors
    /// If a setting or the grid is invalid, the journal is refused or cannot be written, or the hook says to stop.
    pub fn run<P, M, I, N>(
        &self,
        grid: &Grid<P>,
        build: impl Fn(u64, &P) -> M + Sync,
        end: M::Time,
        measure: impl Fn(&Simulation<M>) -> I + Sync,
    ) -> Result<Results, Error>
    where
        P: Debug + Sync,
        M: Model,
        I: IntoIterator<Item = (N, f64)>,
        N: Into<String>,
    {
        let (fixed, plots) = (format!("{} {end}", M::DESCRIPTION.name), &self.plots);
        self.run_grid(grid, &Runs { model: Some(M::DESCRIPTION), fixed, are_futures: false }, &|seed, point| {
            finish(plots, Simulation::new(build(seed, point)), end, &measure)
        })
    }

    /// Like [`run`](Self::run), where each run is a future of one that has been warmed up or loaded from a snapshot.
    ///
    /// A future is a clone of `warm` that `change` has set to its point. It is then [reseeded](Simulation::reseed), has
    /// its [statistics reset](Simulation::reset_statistics), and runs to `end`, which is counted from time 0. All share
    /// one start, so the intervals are for the mean *given that state*.
    ///
    /// # Errors
    /// As for [`run`](Self::run), and if `warm` has reached `end`.
    pub fn run_from<P, M, I, N>(
        &self,
        warm: &Simulation<M>,
        grid: &Grid<P>,
        change: impl Fn(&mut Editor<'_, M>, &P) + Sync,
        end: M::Time,
        measure: impl Fn(&Simulation<M>) -> I + Sync,
    ) -> Result<Results, Error>
    where
        P: Debug + Sync,
        M: Model,
        Simulation<M>: Clone + Send,
        I: IntoIterator<Item = (N, f64)>,
        N: Into<String>,
    {
        let now = warm.now();
        if end <= now {
            return Err(Error(Setback::Setting(format!(
                "the futures start at time {now}, so they cannot end at {end}"
            ))));
        }
        let fixed = format!("{} {end} from {now}, step {}", M::DESCRIPTION.name, warm.steps());
        // With a lock, a model that holds a `Cell` will do too.
        let (warm, plots) = (Mutex::new(warm.clone()), &self.plots);
        self.run_grid(grid, &Runs { model: Some(M::DESCRIPTION), fixed, are_futures: true }, &|seed, point| {
            let mut future = warm.lock().unwrap_or_else(PoisonError::into_inner).clone();
            future.edit(|model| change(model, point)).map_err(|error| error.to_string())?;
            branch(&mut future, seed)?;
            finish(plots, future, end, &measure)
        })
    }

    /// Like [`run`](Self::run), with a function that does the whole of one run: for input, a warm-up or an observer.
    ///
    /// # Errors
    /// As for [`run`](Self::run). An error from `run` only fails that run.
    pub fn run_with<P, I, N>(
        &self,
        grid: &Grid<P>,
        run: impl Fn(u64, &P) -> Result<I, Box<dyn std::error::Error>> + Sync,
    ) -> Result<Results, Error>
    where
        P: Debug + Sync,
        I: IntoIterator<Item = (N, f64)>,
        N: Into<String>,
    {
        self.run_grid(grid, &Runs { model: None, fixed: String::new(), are_futures: false }, &|seed, point| match run(
            seed, point,
        ) {
            Ok(measures) => Ok(Findings::new(measures, Vec::new())),
            Err(error) => Err(error.to_string()),
        })
    }

    pub(crate) fn run_grid<P: Debug + Sync>(
        &self,
        grid: &Grid<P>,
        runs: &Runs,
        run: &(dyn Fn(u64, &P) -> Outcome + Sync),
    ) -> Result<Results, Error> {
        self.check(runs).map_err(|message| Error(Setback::Setting(message)))?;
        let points = grid.points.as_ref().map_err(|message| Error(Setback::Setting(message.clone())))?;
        let design = self.design(&grid.layout, runs, points);
        let mut results = self.carry_out(&design, &|point, seed| run(seed, &points[point]))?;
        results.warnings = [grid.notes.clone(), warnings::of(&results, &self.goal, runs.are_futures)].concat();
        Ok(results)
    }

    fn design(&self, layout: &Layout, runs: &Runs, points: &dyn Debug) -> Design {
        // A full grid without plots adds nothing, so that the checksum is the one in journals of any release.
        let choices = if layout.is_full() { String::new() } else { format!("{:?}", layout.choices) };
        Design {
            name: self.name.clone(),
            seed: self.seed,
            common_random_numbers: self.common_random_numbers,
            layout: layout.clone(),
            fixed: checksum(&format_args!("{}{points:?}{choices}{}", runs.fixed, self.plots.join("\n"))),
        }
    }

    fn carry_out(&self, design: &Design, run: &(dyn Fn(usize, u64) -> Outcome + Sync)) -> Result<Results, Error> {
        let cluster = self.cluster.filter(|cluster| cluster.size() > 1);
        let workers = Workers::start(self.threads.or(cluster.map(|_| 1)), run).map_err(Error)?;
        let (hook, is_stopped) = (&*self.hook, self.is_stopped);
        let hook = |finished, total| if is_stopped() { ControlFlow::Break(()) } else { hook(finished, total) };
        let open_ledger = || Ledger::open(design, &self.goal, self.journal.as_deref(), &hook);
        let series = match cluster {
            Some(cluster) => cluster.share(&workers, design, open_ledger, is_stopped),
            None => workers.work_through(open_ledger(), |_, _| ()),
        };
        Ok(Results::new(design, self.goal.confidence, self.plots.clone(), series.map_err(Error)?))
    }

    fn check(&self, runs: &Runs) -> Result<(), String> {
        let Goal { replications, confidence, precision, precision_of } = &self.goal;
        check_confidence(*confidence)?;
        for path in &self.plots {
            check_watched(runs.model.ok_or("a plot needs `run` or `run_from`, since `run_with` sees no model")?, path)?;
        }
        if !(1..=MOST_REPLICATIONS).contains(replications) {
            Err(format!("the number of replications must be from 1 to {MOST_REPLICATIONS}, not {replications}"))
        } else if let Some(threads) = self.threads.filter(|threads| !(1..=MOST_THREADS).contains(threads)) {
            Err(format!("the number of threads must be from 1 to {MOST_THREADS}, not {threads}"))
        } else if let Some(wrong) = precision.iter().chain(precision_of.values()).find(|&&value| !is_fraction(value)) {
            Err(format!("the precision is a fraction of the mean between 0 and 1, such as 0.05, not {wrong}"))
        } else {
            Ok(())
        }
    }
}

fn finish<M: Model, N: Into<String>, I: IntoIterator<Item = (N, f64)>>(
    plots: &[String],
    mut simulation: Simulation<M>,
    end: M::Time,
    measure: impl Fn(&Simulation<M>) -> I,
) -> Outcome {
    let courses = if plots.is_empty() {
        run_unwatched(&mut simulation, end).map(|()| Vec::new())?
    } else {
        run_sampled(&mut simulation, end, plots, || Ok(()))?
    };
    Ok(Findings::new(measure(&simulation), courses))
}

fn is_fraction(value: f64) -> bool {
    value > 0.0 && value < 1.0
}

pub(super) fn check_confidence(level: f64) -> Result<(), String> {
    let refusal = || format!("the confidence must lie between 0 and 1, such as 0.95, not {level}");
    is_fraction(level).then_some(()).ok_or_else(refusal)
}

impl Debug for Experiment<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Experiment")
            .field("name", &self.name)
            .field("seed", &self.seed)
            .field("common_random_numbers", &self.common_random_numbers)
            .field("goal", &self.goal)
            .field("plots", &self.plots)
            .field("threads", &self.threads)
            .field("journal", &self.journal)
            .field("cluster", &self.cluster)
            .finish_non_exhaustive()
    }
}
