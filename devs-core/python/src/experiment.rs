//! Experiments, which run without the interpreter while the calling thread looks for Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::{error::Error, fmt, ops::ControlFlow, panic, path::PathBuf, thread};

use clap::Args;
use devs_core::experiment::{Experiment, Grid, Results};
use devs_core::{Simulation, Stop, Time, file, snapshot};
use numpy::PyArray1;
use pyo3::{prelude::*, types::PyDict};

use crate::columns::Table;
use crate::fault::refuse;
use crate::module::{Exportable, Recipe};
use crate::{options, pulse, recorders::about, value};

/// The arguments of `experiment`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Study<'py> {
    /// Tells its journal from another's.
    name: String,
    /// Each parameter's name, with its values as they display.
    sweep: Vec<(String, Vec<String>)>,
    /// The options at each combination of those, with the last parameter changing fastest.
    points: Vec<Vec<String>>,
    input: Vec<(f64, String, Bound<'py, PyAny>)>,
    test_inputs: bool,
    resume: Option<Vec<u8>>,
    until: f64,
    seed: u64,
    replications: u64,
    confidence: f64,
    precision: Option<f64>,
    precision_of: Vec<(String, f64)>,
    independent: bool,
    threads: Option<usize>,
    journal: Option<PathBuf>,
}

#[derive(Clone)]
struct Choice<'a> {
    place: usize,
    text: &'a str,
}

impl fmt::Display for Choice<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(formatter)
    }
}

impl Study<'_> {
    /// A grid whose points are places in `points`.
    fn grid(&self) -> Grid<usize> {
        self.sweep.iter().fold(Grid::new(0), |grid, (name, values)| {
            let choices = values.iter().enumerate().map(|(place, text)| Choice { place, text });
            grid.vary(name, choices, |point, choice| *point = *point * values.len() + choice.place)
        })
    }
}

pub(crate) fn run<M: Exportable, A: Args + Sync>(
    py: Python<'_>,
    recipe: &Recipe<M, A>,
    study: Study<'_>,
) -> PyResult<Results> {
    let points =
        study.points.iter().map(|words| options::parse(&recipe.command, words)).collect::<PyResult<Vec<A>>>()?;
    let input = study.input.iter().map(|(time, port, value)| Ok((*time, value::message(port, value)?)));
    let input: Mutex<Vec<(f64, M::Inputs)>> = Mutex::new(input.collect::<PyResult<_>>()?);
    let (grid, is_stopped, end) = (study.grid(), AtomicBool::new(false), M::Time::from_secs_f64(study.until));
    let flow = || if is_stopped.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let Study {
        name,
        test_inputs,
        resume,
        seed,
        replications,
        confidence,
        precision,
        precision_of,
        independent,
        threads,
        journal,
        ..
    } = study;

    let one_run = |seed, &point: &usize| -> Result<_, Box<dyn Error>> {
        let mut simulation = match &resume {
            None => Simulation::new((recipe.build)(seed, &points[point])?),
            Some(bytes) => {
                let mut future = snapshot::read::<M>(&bytes[..])?;
                future.reseed(seed).and_then(|()| future.reset_statistics())?;
                future
            }
        };
        if test_inputs {
            simulation.schedule_test_inputs()?;
        }
        let input = input.lock().unwrap_or_else(PoisonError::into_inner).clone();
        for (time, message) in input {
            simulation.schedule(M::Time::from_secs_f64(time), |inputs| *inputs = message)?;
        }
        match simulation.run_until_or_break(end, |_, _| flow())? {
            Stop::Requested => return Err("stopped".into()),
            // No more input can come, and only a run without an end then looks for a deadlock. It makes no step.
            Stop::Passive => drop(simulation.run()?),
            _ => {}
        }
        let measures = recipe.readers.measures.iter();
        Ok(Vec::from_iter(measures.map(|(name, read)| (name.clone(), read(simulation.model(), simulation.now())))))
    };
    let all_runs = || {
        let mut experiment = Experiment::new(name).seed(seed).replications(replications).confidence(confidence);
        experiment = precision.into_iter().fold(experiment, Experiment::precision);
        experiment = precision_of.into_iter().fold(experiment, |it, (measure, share)| it.precision_of(measure, share));
        experiment = threads.into_iter().fold(experiment, Experiment::threads);
        experiment = journal.into_iter().fold(experiment, Experiment::journal);
        experiment.common_random_numbers(!independent).on_progress(|_, _| flow()).run_with(&grid, one_run)
    };
    py.detach(|| interruptibly(all_runs, &is_stopped))?.map_err(refuse)
}

/// Does `work` on another thread. If a signal raises an exception, sets `is_stopped` and waits for the work to end.
fn interruptibly<R: Send>(work: impl FnOnce() -> R + Send, is_stopped: &AtomicBool) -> PyResult<R> {
    thread::scope(|scope| {
        let (alive, ended) = mpsc::channel::<()>();
        let worker = scope.spawn(move || {
            let _alive = alive;
            work()
        });
        while ended.recv_timeout(pulse::SLICE) == Err(mpsc::RecvTimeoutError::Timeout) {
            Python::attach(|py| py.check_signals()).inspect_err(|_| is_stopped.store(true, Ordering::Relaxed))?;
        }
        Ok(worker.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
    })
}

/// What an experiment found. Points are told by their places.
#[pyclass(frozen)]
pub(crate) struct Findings(pub Results);

#[derive(serde::Serialize)]
struct RunRow<'a> {
    point: usize,
    replication: usize,
    seed: u64,
    failure: &'a str,
}

#[pymethods]
impl Findings {
    fn measures(&self) -> Vec<String> {
        self.0.measures().to_vec()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn runs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let mut table = Table::default();
        for (point, runs) in self.0.points().iter().map(|point| point.runs()).enumerate() {
            for (replication, run) in runs.iter().enumerate() {
                let row = RunRow { point, replication, seed: run.seed(), failure: run.failure().unwrap_or_default() };
                table.push(&row).map_err(refuse)?;
            }
        }
        table.into_dict(py)
    }

    /// A measure in each of the runs.
    fn values<'py>(&self, py: Python<'py>, measure: &str) -> Bound<'py, PyArray1<f64>> {
        let runs = self.0.points().iter().flat_map(|point| point.runs());
        PyArray1::from_iter(py, runs.map(|run| run.measure(measure).unwrap_or(f64::NAN)))
    }

    /// The table of means, or of differences from a baseline.
    fn csv(&self, baseline: Option<usize>) -> PyResult<Vec<u8>> {
        let mut text = Vec::new();
        match baseline {
            None => self.0.write_means_csv(&mut text)?,
            Some(baseline) => self.0.compare(baseline).write_csv(&mut text)?,
        }
        Ok(text)
    }

    fn best(&self, measure: &str, is_highest: bool) -> Vec<usize> {
        let best = if is_highest { self.0.highest(measure) } else { self.0.lowest(measure) };
        best.into_iter()
            .filter_map(|point| self.0.points().iter().position(|other| std::ptr::eq(other, point)))
            .collect()
    }

    fn report(&self, path: PathBuf, title: &str, baseline: Option<usize>) -> PyResult<()> {
        let page = baseline.map_or_else(|| self.0.report(title), |baseline| self.0.compare(baseline).report(title));
        Ok(file::replace(&path, |out| page.write(out)).map_err(|error| about(&path, &error))?)
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}
