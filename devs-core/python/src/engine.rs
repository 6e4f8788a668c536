//! One run, behind a trait that hides the model's type. Times are `f64` here, in seconds if the model's are `Nanos`.

use std::{any::Any, mem, ops::ControlFlow, sync::Arc};

use devs_core::{Model, Observer, Ports, Simulation, Stop, Time, snapshot};
use pyo3::prelude::*;

use crate::columns::{Outputs, Table};
use crate::fault::{ModelError, raise, refuse};
use crate::gauges::Gauges;
use crate::module::{Exportable, Readers};
use crate::pulse::{self, Pulse};
use crate::recorders::{Recorders, Request};
use crate::value;

/// What a run does with the top-level model's outputs.
pub(crate) enum Sink<'a> {
    Ignore,
    Gather(&'a mut Outputs),
    /// It stops after a step in which this port sent something, with [`Stop::Condition`].
    Await(&'a str),
}

/// Input that has been read from Python once, to be sent many times.
pub(crate) type Message = Box<dyn Any + Send>;

/// The type, the state and the deadline of a component.
pub(crate) type Status = (&'static str, Option<&'static str>, f64);

/// Those calls of [`Simulation`] that Python has, and the module's measures and tables by their places.
pub(crate) trait Engine: Send {
    fn now(&self) -> f64;
    fn next_time(&self) -> f64;
    fn steps(&self) -> u64;
    fn schedule(&mut self, time: f64, port: &str, value: &Bound<'_, PyAny>) -> PyResult<()>;
    fn prepare(&self, port: &str, value: &Bound<'_, PyAny>) -> PyResult<Message>;
    /// Schedules for the present what any run of this module has prepared.
    fn send(&mut self, message: &Message) -> PyResult<()>;
    fn schedule_test_inputs(&mut self) -> PyResult<usize>;
    fn step<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>>;
    /// Gives [`Stop::Requested`] if the pulse ends the slice first.
    fn run_slice(&mut self, end: f64, sink: &mut Sink<'_>, pulse: Pulse) -> PyResult<Stop>;
    fn reseed(&mut self, seed: u64) -> PyResult<()>;
    fn reset_statistics(&mut self) -> PyResult<()>;
    fn measure(&self, place: usize) -> f64;
    fn table(&self, place: usize) -> PyResult<Table>;
    fn watched(&self, path: &str) -> Option<f64>;
    fn all_watched(&self) -> Vec<(String, f64)>;
    fn fill(&self, gauges: &mut Gauges);
    fn status(&self, path: &str) -> Option<Status>;
    fn components(&self) -> Vec<String>;
    fn model<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>>;
    fn copy(&self) -> Box<dyn Engine>;
    fn snapshot(&self) -> PyResult<Vec<u8>>;
    fn start_recording(&mut self, request: Request) -> PyResult<()>;
    fn finish_recording(&mut self) -> PyResult<()>;
}

impl dyn Engine {
    /// Runs to `end`. Other Python threads go on meanwhile, and a signal's exception ends it between two steps.
    #[inline]
    pub(crate) fn run_until(&mut self, py: Python<'_>, end: f64, mut sink: Sink<'_>) -> PyResult<Stop> {
        let mut stop = self.run_slice(end, &mut sink, Pulse::brief())?;
        if stop == Stop::Requested {
            let start = self.steps();
            while stop == Stop::Requested && self.steps() - start < pulse::STEPS_HELD {
                stop = self.run_slice(end, &mut sink, Pulse::brief())?;
            }
        }
        while stop == Stop::Requested {
            py.check_signals()?;
            stop = py.detach(|| self.run_slice(end, &mut sink, Pulse::timed()))?;
        }
        Ok(stop)
    }
}

/// A run that nobody records has an event loop of its own, which pays nothing for observers.
pub enum Run<M: Model> {
    Plain(Box<Simulation<M>>),
    Recorded(Box<Simulation<M, Recorders<M::Time>>>),
    /// Between the two. It stays so only if the model panics as it is shown to the recorders.
    Lost,
}

macro_rules! either {
    ($run:expr, $simulation:ident => $body:expr) => {
        match $run {
            Run::Plain($simulation) => $body,
            Run::Recorded($simulation) => $body,
            Run::Lost => panic!("it was lost to an earlier panic"),
        }
    };
}

pub(crate) struct Live<M: Model> {
    run: Run<M>,
    readers: Arc<Readers<M>>,
}

impl<M: Exportable> Live<M>
where
    Run<M>: Send,
{
    pub(crate) fn boxed(simulation: Simulation<M>, readers: &Arc<Readers<M>>) -> Box<dyn Engine> {
        Box::new(Self { run: Run::Plain(Box::new(simulation)), readers: Arc::clone(readers) })
    }
}

/// The time that Python means. A float cannot hold every `Nanos`, so those that it was told stand for themselves.
fn time_of<M: Model, O: Observer<M::Time>>(simulation: &Simulation<M, O>, seconds: f64) -> M::Time {
    let told = [simulation.now(), simulation.next_time()].into_iter().find(|time| time.as_secs_f64() == seconds);
    told.unwrap_or_else(|| M::Time::from_secs_f64(seconds))
}

fn run_slice<M: Exportable, O: Observer<M::Time>>(
    simulation: &mut Simulation<M, O>,
    end: f64,
    sink: &mut Sink<'_>,
    mut pulse: Pulse,
) -> PyResult<Stop> {
    let mut verdict = None;
    let stop = simulation.run_until_or_break(time_of(simulation, end), |now, outputs| {
        match sink {
            Sink::Gather(columns) if !outputs.is_empty() => {
                verdict = columns.push(now.as_secs_f64(), outputs).err().map(|error| Err(refuse(error)));
            }
            Sink::Await(awaited) => outputs.for_each(|port, _| {
                if port == *awaited {
                    verdict = Some(Ok(Stop::Condition));
                }
            }),
            _ => {}
        }
        if verdict.is_some() || pulse.is_over() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    verdict.unwrap_or_else(|| stop.map_err(raise))
}

impl<M: Exportable> Engine for Live<M>
where
    Run<M>: Send,
{
    fn now(&self) -> f64 {
        either!(&self.run, run => run.now().as_secs_f64())
    }

    fn next_time(&self) -> f64 {
        either!(&self.run, run => run.next_time().as_secs_f64())
    }

    fn steps(&self) -> u64 {
        either!(&self.run, run => run.steps())
    }

    fn schedule(&mut self, time: f64, port: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let message: M::Inputs = value::message(port, value)?;
        either!(&mut self.run, run => run.schedule(time_of(run, time), |inputs| *inputs = message)).map_err(raise)
    }

    fn prepare(&self, port: &str, value: &Bound<'_, PyAny>) -> PyResult<Message> {
        Ok(Box::new(value::message::<M::Inputs>(port, value)?))
    }

    fn send(&mut self, message: &Message) -> PyResult<()> {
        let message: &M::Inputs = message.downcast_ref().expect("a module has one model");
        either!(&mut self.run, run => run.schedule(run.now(), |inputs| *inputs = message.clone())).map_err(raise)
    }

    fn schedule_test_inputs(&mut self) -> PyResult<usize> {
        either!(&mut self.run, run => run.schedule_test_inputs()).map_err(raise)
    }

    fn step<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let outputs = either!(&mut self.run, run => run.step()).map_err(raise)?;
        outputs.map(|outputs| pythonize::pythonize(py, outputs).map_err(refuse)).transpose()
    }

    fn run_slice(&mut self, end: f64, sink: &mut Sink<'_>, pulse: Pulse) -> PyResult<Stop> {
        either!(&mut self.run, run => run_slice(run, end, sink, pulse))
    }

    fn reseed(&mut self, seed: u64) -> PyResult<()> {
        either!(&mut self.run, run => run.reseed(seed)).map_err(raise)
    }

    fn reset_statistics(&mut self) -> PyResult<()> {
        either!(&mut self.run, run => run.reset_statistics()).map_err(raise)
    }

    fn measure(&self, place: usize) -> f64 {
        either!(&self.run, run => (self.readers.measures[place].1)(run.model(), run.now()))
    }

    fn table(&self, place: usize) -> PyResult<Table> {
        either!(&self.run, run => (self.readers.tables[place].1)(run.model(), run.now())).map_err(refuse)
    }

    fn watched(&self, path: &str) -> Option<f64> {
        either!(&self.run, run => run.watched(path))
    }

    fn all_watched(&self) -> Vec<(String, f64)> {
        let mut all = Vec::new();
        either!(&self.run, run => run.for_each_watched(|path, name, value| {
            all.push((if path.parent().is_some() { format!("{path}.{name}") } else { name.into() }, value));
        }));
        all
    }

    fn fill(&self, gauges: &mut Gauges) {
        either!(&self.run, run => gauges.fill(run, &self.readers));
    }

    fn status(&self, path: &str) -> Option<Status> {
        let status = either!(&self.run, run => run.status(path))?;
        Some((status.model().name, status.state(), status.deadline().as_secs_f64()))
    }

    fn components(&self) -> Vec<String> {
        let mut all = Vec::new();
        either!(&self.run, run => run.for_each_component(|path, _| all.extend(path.parent().map(|_| path.to_string()))));
        all
    }

    fn model<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        pythonize::pythonize(py, either!(&self.run, run => run.model())).map_err(refuse)
    }

    fn copy(&self) -> Box<dyn Engine> {
        Self::boxed(either!(&self.run, run => Simulation::clone(run).without_observer().0), &self.readers)
    }

    fn snapshot(&self) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        let written = either!(&self.run, run => snapshot::write(run, &mut bytes));
        written.map(|()| bytes).map_err(|error| ModelError::new_err(error.to_string()))
    }

    fn start_recording(&mut self, request: Request) -> PyResult<()> {
        if !matches!(self.run, Run::Plain(_)) {
            return Err(refuse("the run is being recorded already"));
        }
        let recorders = Recorders::open(request, M::DESCRIPTION)?;
        if let Run::Plain(run) = mem::replace(&mut self.run, Run::Lost) {
            self.run = Run::Recorded(Box::new(run.with_observer(recorders)));
        }
        Ok(())
    }

    fn finish_recording(&mut self) -> PyResult<()> {
        match mem::replace(&mut self.run, Run::Lost) {
            Run::Recorded(run) => {
                let (now, (run, recorders)) = (run.now(), run.without_observer());
                self.run = Run::Plain(Box::new(run));
                recorders.finish(now)?;
            }
            other => self.run = other,
        }
        Ok(())
    }
}
