//! Steps a simulation to its end, and between steps sees to the output, the pace, the progress bar and signals.

use std::{
    format,
    sync::{
        atomic::{AtomicBool, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use serde::Serialize;

use super::{failure::Failure, output::Output, progress::Progress, recorders::Recorders};
use crate::{
    Model, Observer, Ports, Simulation, Time,
    console::Signals,
    realtime::{Pacer, SystemClock},
};

/// How often buffered rows are printed and the progress bar moves.
pub(super) const TICK: Duration = Duration::from_millis(100);

pub(super) struct Driver<'a, 'f, M: Model> {
    pub simulation: &'a mut Simulation<M>,
    pub recorders: &'a mut Recorders<'f, M::Time>,
    pub output: &'a mut Output,
    pub pacer: Option<&'a mut Pacer<SystemClock>>,
    pub progress: Progress,
    pub signals: &'a Signals,
}

impl<M: Model<Outputs: Serialize>> Driver<'_, '_, M> {
    /// Returns early, and without an error, if a trace has failed: finishing the trace reports that.
    pub(super) fn run_until(mut self, end: M::Time) -> Result<(), Failure> {
        with_ticks(&mut |tick| self.step_until(end, tick))
    }

    /// Steps until nothing more is due by `end`, or a recorder has failed, which the caller must ask about. However it
    /// returns, the run is between two steps, so it can be saved unless the model failed.
    fn step_until(&mut self, end: M::Time, tick: &AtomicBool) -> Result<(), Failure> {
        let is_recorded = self.recorders.is_active();
        while !(is_recorded && self.recorders.has_failed()) {
            let next = self.simulation.next_time();
            let target = if next < end { next } else { end };
            if target < M::Time::INFINITY {
                self.wait_for(target)?;
            }
            if !is_due(next, end) {
                return conclude(self.simulation, end);
            }
            self.check_interrupt()?;
            let stepped =
                if is_recorded { self.simulation.step_watched(self.recorders) } else { self.simulation.step() };
            if let Some(outputs) = stepped.map_err(Failure::run)?
                && !outputs.is_empty()
            {
                self.output.add(next, outputs).map_err(|error| Failure::Run(format!("at time {next}: {error}")))?;
            }
            if tick.load(Ordering::Relaxed) || self.output.is_full() {
                tick.store(false, Ordering::Relaxed);
                self.catch_up(next)?;
            }
        }
        Ok(())
    }

    fn wait_for(&mut self, time: M::Time) -> Result<(), Failure> {
        let mut reached = self.simulation.now();
        while self.pacer.is_some() && reached < time {
            self.catch_up(reached)?;
            self.check_interrupt()?;
            reached = self.pacer.as_mut().map_or(time, |pacer| pacer.wait_at_most(self.simulation.now(), time, TICK));
        }
        Ok(())
    }

    fn check_interrupt(&self) -> Result<(), Failure> {
        if self.signals.is_raised() { Err(Failure::Interrupted) } else { Ok(()) }
    }

    /// Brings what the user sees up to date.
    fn catch_up(&mut self, now: M::Time) -> Result<(), Failure> {
        self.recorders.flush();
        if !self.output.is_empty() {
            self.progress.bar.clear();
            self.output.flush().map_err(Failure::output)?;
        }
        self.progress.show(now.as_secs_f64(), self.simulation.steps());
        Ok(())
    }
}

/// Reading the clock would cost as much as a small step, so a thread keeps the time and raises a flag for `work`.
fn with_ticks(work: &mut dyn FnMut(&AtomicBool) -> Result<(), Failure>) -> Result<(), Failure> {
    let tick = &AtomicBool::new(false);
    thread::scope(|scope| {
        let (_alive, run_over) = mpsc::channel::<()>();
        scope.spawn(move || {
            while run_over.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                tick.store(true, Ordering::Relaxed);
            }
        });
        work(tick)
    })
}

fn is_due<T: Time>(next: T, end: T) -> bool {
    next <= end && next < T::INFINITY
}

/// With no step left to make: moves the clock to the end, and reports a deadlock or a fault from set-up.
pub(super) fn conclude<M: Model>(simulation: &mut Simulation<M>, end: M::Time) -> Result<(), Failure> {
    simulation.check().map_err(Failure::run)?;
    // All input is scheduled, so none can come to free the jobs.
    simulation.check_deadlock().map_err(|error| Failure::Sound(format!("{error}")))?;
    simulation.run_until(end).map(drop).map_err(Failure::run)
}
