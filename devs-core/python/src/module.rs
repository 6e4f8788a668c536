//! What the user says of a module, and the runs that are made from it.

use std::{convert::Infallible, fmt, sync::Arc};

use clap::{Args, Command};
use devs_core::__private::as_of;
use devs_core::experiment::Results;
use devs_core::{Model, Simulation, Time, snapshot};
use pyo3::prelude::*;
use serde::{Serialize, de::DeserializeOwned};

use crate::columns::{self, Table};
use crate::engine::{Engine, Live, Run};
use crate::experiment::{self, Study};
use crate::fault::refuse;
use crate::{options, value};

/// A model that Python can drive. Derive `Clone`, `Serialize` and `Deserialize` on it and on its ports' messages.
pub trait Exportable:
    Model<Inputs: Clone + Send + Serialize + DeserializeOwned, Outputs: Serialize>
    + Clone
    + Serialize
    + DeserializeOwned
    + 'static
{
}

impl<M> Exportable for M where
    M: Model<Inputs: Clone + Send + Serialize + DeserializeOwned, Outputs: Serialize>
        + Clone
        + Serialize
        + DeserializeOwned
        + 'static
{
}

type Build<M, A> = Box<dyn Fn(u64, &A) -> Result<M, String> + Send + Sync>;
type Named<M, R> = (String, Box<dyn Fn(&M, <M as devs_core::Interface>::Time) -> R + Send + Sync>);

/// What can be read from a model.
pub(crate) struct Readers<M: Model> {
    pub measures: Vec<Named<M, f64>>,
    pub tables: Vec<Named<M, Result<Table, columns::Error>>>,
}

/// A Python module for the model `M` with the options `A`, to be given to [`module!`](crate::module!).
///
/// A call that `devs_core::cli::Program` has too takes the same function there.
#[must_use = "a module does nothing until it is given to `module!`"]
pub struct Module<M: Model, A = ()> {
    build: Build<M, A>,
    until: M::Time,
    readers: Readers<M>,
}

impl<M: Model> Module<M> {
    /// A module whose model is made from the seed alone.
    pub fn new(build: impl Fn(u64) -> M + Send + Sync + 'static) -> Self {
        Self::with_options(move |seed, ()| build(seed))
    }
}

impl<M: Model, A: Args> Module<M, A> {
    /// A module whose model is made from the seed and from options, which are keywords in Python.
    pub fn with_options(build: impl Fn(u64, &A) -> M + Send + Sync + 'static) -> Self {
        Self::try_with_options(move |seed, options| Ok::<M, Infallible>(build(seed, options)))
    }

    /// Like [`with_options`](Self::with_options), where some options make no model. The error is a `ValueError`.
    pub fn try_with_options<E: fmt::Display>(build: impl Fn(u64, &A) -> Result<M, E> + Send + Sync + 'static) -> Self {
        let build = Box::new(move |seed, options: &A| build(seed, options).map_err(|error| error.to_string()));
        Self { build, until: M::Time::INFINITY, readers: Readers { measures: Vec::new(), tables: Vec::new() } }
    }

    /// Sets the end time of `run`, and the default for experiments and episodes.
    pub fn until(mut self, time: M::Time) -> Self {
        self.until = time;
        self
    }

    /// Adds a number to read from the model and the clock. Experiments estimate it, and environments can observe it.
    pub fn measure(
        mut self,
        name: impl Into<String>,
        read: impl Fn(&M, M::Time) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.readers.measures.push((name.into(), Box::new(move |model, now| as_of(now, || read(model, now)))));
        self
    }

    /// Adds rows to read from the model and the clock, which Python gets as columns.
    pub fn table<R: Serialize>(
        mut self,
        name: impl Into<String>,
        read: impl Fn(&M, M::Time) -> Vec<R> + Send + Sync + 'static,
    ) -> Self {
        let gather = move |model: &M, now| {
            let mut table = Table::default();
            as_of(now, || read(model, now)).iter().try_for_each(|row| table.push(row)).map(|()| table)
        };
        self.readers.tables.push((name.into(), Box::new(gather)));
        self
    }
}

impl<M: Model, A> fmt::Debug for Module<M, A> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Module").field("model", &M::DESCRIPTION.name).finish_non_exhaustive()
    }
}

/// Makes runs of a model whose type is hidden.
pub(crate) trait Factory: Send + Sync {
    fn build(&self, seed: u64, words: &[String]) -> PyResult<Box<dyn Engine>>;
    fn load(&self, bytes: &[u8]) -> PyResult<Box<dyn Engine>>;
    /// The value as the port reads it, in plain Python.
    fn plain<'py>(&self, port: &str, value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>>;
    fn experiment(&self, py: Python<'_>, study: Study<'_>) -> PyResult<Results>;
}

/// A module that has been imported.
pub(crate) struct Recipe<M: Model, A> {
    pub build: Build<M, A>,
    pub until: M::Time,
    pub readers: Arc<Readers<M>>,
    pub command: Command,
}

impl<M: Model, A: Args> From<Module<M, A>> for Recipe<M, A> {
    fn from(Module { build, until, readers }: Module<M, A>) -> Self {
        Self { build, until, readers: Arc::new(readers), command: options::command::<A>() }
    }
}

impl<M: Exportable, A: Args + Sync> Factory for Recipe<M, A>
where
    Run<M>: Send,
{
    fn build(&self, seed: u64, words: &[String]) -> PyResult<Box<dyn Engine>> {
        let model = (self.build)(seed, &options::parse(&self.command, words)?).map_err(refuse)?;
        Ok(Live::boxed(Simulation::new(model), &self.readers))
    }

    fn load(&self, bytes: &[u8]) -> PyResult<Box<dyn Engine>> {
        Ok(Live::boxed(snapshot::read(bytes).map_err(refuse)?, &self.readers))
    }

    fn plain<'py>(&self, port: &str, value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        pythonize::pythonize(value.py(), &value::message::<M::Inputs>(port, value)?).map_err(refuse)
    }

    fn experiment(&self, py: Python<'_>, study: Study<'_>) -> PyResult<Results> {
        experiment::run(py, self, study)
    }
}
