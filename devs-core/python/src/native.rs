//! The classes that the package's Python code wraps. `package/_native.pyi` gives their types.

use std::{path::PathBuf, sync::Mutex, sync::OnceLock};

use devs_core::{Stop, file};
use pyo3::{prelude::*, types::PyDict};

use crate::columns::Outputs;
use crate::engine::{Engine, Sink, Status};
use crate::experiment::{Findings, Study};
use crate::fault::{ModelError, catch, claim, guard};
use crate::module::Factory;
use crate::recorders::{Request, about};

/// The module's one model.
#[pyclass(frozen)]
pub(crate) struct Maker(pub Box<dyn Factory>);

#[pymethods]
impl Maker {
    fn build(&self, seed: u64, words: Vec<String>) -> PyResult<Handle> {
        guard(|| self.0.build(seed, &words)).map(Handle::new)
    }

    fn load(&self, bytes: &[u8]) -> PyResult<Handle> {
        guard(|| self.0.load(bytes)).map(Handle::new)
    }

    fn plain<'py>(&self, port: &str, value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        guard(|| self.0.plain(port, value))
    }

    fn experiment(&self, py: Python<'_>, study: Study<'_>) -> PyResult<Findings> {
        guard(|| self.0.experiment(py, study)).map(Findings)
    }
}

/// One run.
#[pyclass(frozen)]
pub(crate) struct Handle {
    engine: Mutex<Box<dyn Engine>>,
    /// A panic may have left a step half done, so after one the run can only be read.
    panic: OnceLock<String>,
}

impl Handle {
    fn new(engine: Box<dyn Engine>) -> Self {
        Self { engine: Mutex::new(engine), panic: OnceLock::new() }
    }

    fn check(&self) -> PyResult<()> {
        self.panic.get().map_or(Ok(()), |panic| Err(ModelError::new_err(panic.clone())))
    }

    pub(crate) fn read<R>(&self, read: impl FnOnce(&dyn Engine) -> R) -> PyResult<R> {
        guard(|| Ok(read(&**claim(&self.engine)?)))
    }

    #[inline]
    pub(crate) fn change<R>(&self, change: impl FnOnce(&mut (dyn Engine + 'static)) -> PyResult<R>) -> PyResult<R> {
        let mut engine = claim(&self.engine)?;
        self.check()?;
        catch(|| change(&mut **engine))
            .map_err(|panic| ModelError::new_err(self.panic.get_or_init(|| panic).clone()))?
    }
}

#[pymethods]
impl Handle {
    fn now(&self) -> PyResult<f64> {
        self.read(|engine| engine.now())
    }

    fn next_time(&self) -> PyResult<f64> {
        self.read(|engine| engine.next_time())
    }

    fn steps(&self) -> PyResult<u64> {
        self.read(|engine| engine.steps())
    }

    fn schedule(&self, time: f64, port: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.change(|engine| engine.schedule(time, port, value))
    }

    fn schedule_test_inputs(&self) -> PyResult<usize> {
        self.change(|engine| engine.schedule_test_inputs())
    }

    fn step<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.change(|engine| engine.step(py))
    }

    /// Puts the outputs `into` the dict, also if the run ends in an exception.
    fn run_until(&self, py: Python<'_>, end: f64, into: Option<&Bound<'_, PyDict>>) -> PyResult<()> {
        let mut outputs = Outputs::default();
        let sink = if into.is_some() { Sink::Gather(&mut outputs) } else { Sink::Ignore };
        let stop: PyResult<Stop> = self.change(|engine| engine.run_until(py, end, sink));
        into.map_or(Ok(()), |into| into.update(outputs.into_dict(py)?.as_mapping()))?;
        stop.map(drop)
    }

    fn reseed(&self, seed: u64) -> PyResult<()> {
        self.change(|engine| engine.reseed(seed))
    }

    fn reset_statistics(&self) -> PyResult<()> {
        self.change(|engine| engine.reset_statistics())
    }

    fn measure(&self, place: usize) -> PyResult<f64> {
        self.read(|engine| engine.measure(place))
    }

    fn table<'py>(&self, py: Python<'py>, place: usize) -> PyResult<Bound<'py, PyDict>> {
        self.read(|engine| engine.table(place))??.into_dict(py)
    }

    fn watched(&self, path: &str) -> PyResult<Option<f64>> {
        self.read(|engine| engine.watched(path))
    }

    fn all_watched(&self) -> PyResult<Vec<(String, f64)>> {
        self.read(|engine| engine.all_watched())
    }

    fn status(&self, path: &str) -> PyResult<Option<Status>> {
        self.read(|engine| engine.status(path))
    }

    fn components(&self) -> PyResult<Vec<String>> {
        self.read(|engine| engine.components())
    }

    fn model<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.read(|engine| engine.model(py))?
    }

    fn copy(&self) -> PyResult<Self> {
        self.check()?;
        self.read(|engine| engine.copy()).map(Self::new)
    }

    fn snapshot(&self) -> PyResult<Vec<u8>> {
        self.check()?;
        self.read(|engine| engine.snapshot())?
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        let bytes = self.snapshot()?;
        Ok(file::replace(&path, |out| out.write_all(&bytes)).map_err(|error| about(&path, &error))?)
    }

    fn start_recording(&self, request: Request) -> PyResult<()> {
        self.change(|engine| engine.start_recording(request))
    }

    /// Also after a panic, as the trace of a failed run is the one that people want to read.
    fn finish_recording(&self) -> PyResult<()> {
        guard(|| claim(&self.engine)?.finish_recording())
    }
}
