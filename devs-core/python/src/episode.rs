//! One episode of a Gymnasium environment. A decision is one call, so that it costs little more than its events.

use devs_core::Stop;
use numpy::PyArray1;
use pyo3::exceptions::PyRuntimeError;
use pyo3::{prelude::*, types::PyDict};

use crate::engine::{Engine, Sink};
use crate::fault::{refuse, unknown};
use crate::native::Handle;

/// A measure, which has a place, or else a watched value.
#[derive(Clone, FromPyObject)]
struct Figure(String, Option<usize>);

/// The arguments of `environment`, which has checked them.
#[derive(Clone, FromPyObject)]
#[pyo3(from_item_all)]
struct Rules {
    action: String,
    every: Option<f64>,
    decide_on: Option<String>,
    observe: Vec<Figure>,
    reward: Vec<(Figure, f64)>,
    terminate: Option<Figure>,
    until: f64,
}

#[pyclass]
#[derive(Clone)]
pub(crate) struct Episode {
    rules: Rules,
    decisions: u64,
    /// The weighted sum of the reward's figures at the last decision.
    score: f64,
    is_over: bool,
}

type Observation<'py> = Bound<'py, PyArray1<f64>>;
/// What Gymnasium's `step` returns: the observation, the reward, terminated, truncated, and further information.
type Transition<'py> = (Observation<'py>, f64, bool, bool, Bound<'py, PyDict>);

impl Figure {
    fn read(&self, engine: &dyn Engine) -> PyResult<f64> {
        let Self(name, place) = self;
        match place.map(|place| engine.measure(place)).or_else(|| engine.watched(name)) {
            Some(value) if value.is_finite() => Ok(value),
            Some(value) => Err(refuse(format!("`{name}` is {value} at time {}, and must be finite", engine.now()))),
            None => {
                let names = Vec::from_iter(engine.all_watched().into_iter().map(|(name, _)| name));
                Err(refuse(unknown("watched value", name, &names)))
            }
        }
    }
}

impl Episode {
    /// Runs to the next decision, or to the end.
    fn advance(&self, py: Python<'_>, engine: &mut (dyn Engine + 'static)) -> PyResult<Stop> {
        let Rules { every, decide_on, until, .. } = &self.rules;
        // A product, since a sum of periods would drift. One that misses the end by rounding alone is the end.
        let due =
            every.map(|period| period * self.decisions as f64).filter(|&due| due < until * (1.0 - 4.0 * f64::EPSILON));
        engine.run_until(py, due.unwrap_or(*until), decide_on.as_deref().map_or(Sink::Ignore, Sink::Await))
    }

    fn observe<'py>(&self, py: Python<'py>, engine: &dyn Engine) -> PyResult<Observation<'py>> {
        let mut values = Vec::with_capacity(self.rules.observe.len());
        for figure in &self.rules.observe {
            values.push(figure.read(engine)?);
        }
        Ok(PyArray1::from_slice(py, &values))
    }

    /// How much the score has grown since this was last asked.
    fn reward(&mut self, engine: &dyn Engine) -> PyResult<f64> {
        let terms = self.rules.reward.iter().map(|(figure, weight)| Ok(weight * figure.read(engine)?));
        let score = terms.sum::<PyResult<f64>>()?;
        Ok(score - std::mem::replace(&mut self.score, score))
    }
}

#[pymethods]
impl Episode {
    #[new]
    fn new(rules: Rules) -> Self {
        Self { rules, decisions: 0, score: 0.0, is_over: true }
    }

    /// Takes a new run to its first decision.
    fn start<'py>(&mut self, py: Python<'py>, run: &mut Handle) -> PyResult<Observation<'py>> {
        (self.decisions, self.is_over) = (0, true);
        run.change(|engine| {
            self.advance(py, engine)?;
            self.reward(engine)?;
            self.observe(py, engine).inspect(|_| self.is_over = false)
        })
    }

    fn step<'py>(&mut self, run: &mut Handle, action: &Bound<'py, PyAny>) -> PyResult<Transition<'py>> {
        let py = action.py();
        if self.is_over {
            return Err(PyRuntimeError::new_err("no episode is under way; call `reset`"));
        }
        run.change(|engine| {
            engine.schedule(engine.now(), &self.rules.action, action)?;
            // A refused action changes nothing. Any later exception leaves the run between decisions, and so ends it.
            (self.decisions, self.is_over) = (self.decisions + 1, true);
            let stop = self.advance(py, engine)?;
            let Rules { every, terminate, until, .. } = &self.rules;
            // With a period, a passive model may only be waiting for the next action.
            let terminated = (every.is_none() && stop == Stop::Passive)
                || terminate.as_ref().map(|figure| figure.read(engine)).transpose()?.is_some_and(|value| value != 0.0);
            let truncated = !terminated && engine.now() >= *until;
            let (observation, reward) = (self.observe(py, engine)?, self.reward(engine)?);
            self.is_over = terminated || truncated;
            Ok((observation, reward, terminated, truncated, PyDict::new(py)))
        })
    }

    fn __deepcopy__(&self, _memo: &Bound<'_, PyAny>) -> Self {
        self.clone()
    }
}
