//! The episodes of a Gymnasium environment. The environment inherits `step` from here, so a decision runs no Python code.

use std::sync::Mutex;

use devs_core::Stop;
use numpy::PyArray1;
use pyo3::exceptions::{PyRuntimeError, PyTypeError};
use pyo3::{prelude::*, types::PyDict};

use crate::engine::{Engine, Message, Sink};
use crate::fault::{claim, refuse};
use crate::gauges::{Figure, Gauges};
use crate::native::Handle;

/// The arguments of `environment`, which has checked them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Rules {
    action: String,
    /// An action is an array of one number, for a port that takes the number.
    is_wrapped: bool,
    every: Option<f64>,
    decide_on: Option<String>,
    /// The slots of the figures: those that are observed are the first so many.
    observed: usize,
    reward: Vec<(usize, f64)>,
    terminate: Option<usize>,
    until: f64,
}

/// How far an episode has come.
#[derive(Clone, Copy, Default)]
struct Progress {
    decisions: u64,
    /// The weighted sum of the reward's figures at the last decision.
    score: f64,
    awaits_action: bool,
}

struct State {
    run: Py<Handle>,
    progress: Progress,
    /// What the agent picks from by number. It is empty if actions are sent as they are.
    actions: Vec<Message>,
    gauges: Gauges,
}

#[pyclass(frozen, subclass)]
pub(crate) struct Episode {
    rules: Rules,
    state: Mutex<State>,
}

type Observation<'py> = Bound<'py, PyArray1<f64>>;
/// What Gymnasium's `step` returns: the observation, the reward, terminated, truncated, and further information.
type Transition<'py> = (Observation<'py>, f64, bool, bool, Bound<'py, PyDict>);

impl Rules {
    #[inline]
    fn send(&self, engine: &mut dyn Engine, actions: &[Message], action: &Bound<'_, PyAny>) -> PyResult<()> {
        if actions.is_empty() {
            let value = if self.is_wrapped { &action.call_method0("item").unwrap_or(action.clone()) } else { action };
            return engine.schedule(engine.now(), &self.action, value);
        }
        if let Some(message) = action.extract::<usize>().ok().and_then(|number| actions.get(number)) {
            return engine.send(message);
        }
        let why = format!("no action {action:?}; they are the integers from 0 to {}", actions.len() - 1);
        Err(if action.hasattr("__index__")? { refuse(why) } else { PyTypeError::new_err(why) })
    }

    /// Runs to the decision of this number, or to the end. Says whether the model can never ask for another.
    #[inline]
    fn advance(&self, py: Python<'_>, engine: &mut (dyn Engine + 'static), decision: u64) -> PyResult<bool> {
        let Self { every, decide_on, until, .. } = self;
        // A product, since a sum of periods would drift. One that misses the end by rounding alone is the end.
        let due = every.map(|period| period * decision as f64).filter(|&due| due < until * (1.0 - 4.0 * f64::EPSILON));
        let stop =
            engine.run_until(py, due.unwrap_or(*until), decide_on.as_deref().map_or(Sink::Ignore, Sink::Await))?;
        // With a period, a passive model may only be waiting for the next action.
        let is_finished = every.is_none() && stop == Stop::Passive;
        if is_finished {
            // Only a run without an end looks for a deadlock. It makes no step.
            engine.run_until(py, f64::INFINITY, Sink::Ignore)?;
        }
        Ok(is_finished)
    }

    fn observe<'py>(&self, py: Python<'py>, figures: &[f64]) -> Observation<'py> {
        PyArray1::from_slice(py, &figures[..self.observed])
    }

    fn score(&self, figures: &[f64]) -> f64 {
        self.reward.iter().map(|&(slot, weight)| weight * figures[slot]).sum()
    }
}

#[pymethods]
impl Episode {
    #[new]
    fn new(rules: Rules, figures: Vec<Figure>, actions: Vec<Bound<'_, PyAny>>, run: Py<Handle>) -> PyResult<Self> {
        let prepare = |engine: &dyn Engine| actions.iter().map(|value| engine.prepare(&rules.action, value)).collect();
        let actions = run.get().read::<PyResult<_>>(prepare)??;
        Ok(Self {
            rules,
            state: Mutex::new(State { run, progress: Progress::default(), actions, gauges: Gauges::new(figures) }),
        })
    }

    /// Takes a new run to its first decision.
    #[pyo3(name = "_start")]
    fn start<'py>(&self, py: Python<'py>, new: Py<Handle>) -> PyResult<Observation<'py>> {
        let State { run, progress, gauges, .. } = &mut *claim(&self.state)?;
        (*run, *progress) = (new, Progress::default());
        run.get().change(|engine| {
            self.rules.advance(py, engine, 0)?;
            let figures = gauges.read(engine)?;
            (progress.score, progress.awaits_action) = (self.rules.score(figures), true);
            Ok(self.rules.observe(py, figures))
        })
    }

    /// Goes on from where `original` is, with a `copy` of its run.
    #[pyo3(name = "_follow")]
    fn follow(&self, original: &Self, copy: Py<Handle>) -> PyResult<()> {
        let State { run, progress, .. } = &mut *claim(&self.state)?;
        (*run, *progress) = (copy, claim(&original.state)?.progress);
        Ok(())
    }

    /// Sends the action now, and runs to the next decision.
    fn step<'py>(&self, action: &Bound<'py, PyAny>) -> PyResult<Transition<'py>> {
        let (py, rules) = (action.py(), &self.rules);
        let State { run, progress, actions, gauges } = &mut *claim(&self.state)?;
        if !progress.awaits_action {
            return Err(PyRuntimeError::new_err("no episode is under way; call `reset`"));
        }
        run.get().change(|engine| {
            rules.send(engine, actions, action)?;
            // A refused action changes nothing. Any later exception leaves the run between decisions, and so ends it.
            (progress.decisions, progress.awaits_action) = (progress.decisions + 1, false);
            let is_finished = rules.advance(py, engine, progress.decisions)?;
            let figures = gauges.read(engine)?;
            let terminated = is_finished || rules.terminate.is_some_and(|slot| figures[slot] != 0.0);
            let truncated = !terminated && engine.now() >= rules.until;
            let score = rules.score(figures);
            let reward = score - std::mem::replace(&mut progress.score, score);
            progress.awaits_action = !(terminated || truncated);
            Ok((rules.observe(py, figures), reward, terminated, truncated, PyDict::new(py)))
        })
    }
}
