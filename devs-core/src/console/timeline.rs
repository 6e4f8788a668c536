//! The run as the console's user sees it, which after `back` is not where the simulation itself stands.
//!
//! An observer cannot take back what it has written. So the simulation stays at the furthest step, and the user moves
//! about in an unobserved copy, rebuilt from a checkpoint. The copy is dropped when it catches up.

use std::string::{String, ToString};
use std::{format, path::Path};

use serde::{Serialize, de::DeserializeOwned};

use super::Recorder;
use super::history::{History, Injection};
use crate::model::time::Keyed;
use crate::scheduler::watching::observer::Borrowed;
use crate::{Cause, Error, Event, Model, Observer, Simulation, input, snapshot};

pub(super) struct Timeline<'a, M: Model, O> {
    pub(super) present: &'a mut Simulation<M, O>,
    pub(super) past: Option<Past<M>>,
    /// Watches the present, as its observer does.
    recorder: Option<Recorder<'a, M::Time>>,
    /// Or why the session cannot go back.
    history: Result<History, String>,
    /// The last step that the present completed.
    furthest: u64,
}

pub(super) struct Past<M: Model> {
    pub(super) simulation: Simulation<M>,
    /// How many of the history's injections it has had.
    injected: usize,
}

/// Evaluates `$body` with the simulation that the user sees. The two have different types.
macro_rules! viewing {
    ($timeline:expr, |$simulation:ident| $body:expr) => {
        match (&$timeline.past, &*$timeline.present) {
            (Some($crate::console::timeline::Past { simulation: $simulation, .. }), _) => $body,
            (None, $simulation) => $body,
        }
    };
}
pub(super) use viewing;

impl<'a, M, O> Timeline<'a, M, O>
where
    M: Model<Inputs: Serialize + DeserializeOwned>,
    O: Observer<M::Time>,
{
    pub(super) fn new(
        present: &'a mut Simulation<M, O>,
        recorder: Option<Recorder<'a, M::Time>>,
        hosted: bool,
    ) -> Self {
        let furthest = present.steps();
        let history = match snapshot::check::<M>() {
            Ok(()) if hosted => Err("the program changes the run from outside, which cannot be replayed".into()),
            _ => snapshot::try_encode(present)
                .map(|start| History::new(furthest, start))
                .map_err(|error| error.to_string()),
        };
        Self { present, past: None, recorder, history, furthest }
    }

    pub(super) fn now(&self) -> M::Time {
        viewing!(self, |simulation| simulation.now())
    }

    pub(super) fn next_time(&self) -> M::Time {
        let next = viewing!(self, |simulation| simulation.next_time());
        let (Some(past), Ok(history)) = (&self.past, &self.history) else { return next };
        past.awaited(history)
            .map(|injection| M::Time::from_key(injection.time))
            .filter(|&time| time < next)
            .unwrap_or(next)
    }

    pub(super) fn steps(&self) -> u64 {
        viewing!(self, |simulation| simulation.steps())
    }

    pub(super) fn failure(&self) -> Option<Error<M::Time>> {
        viewing!(self, |simulation| simulation.check().err())
    }

    /// The past is never deadlocked: the run went on from there, or will be seen to stand still when it is reached.
    pub(super) fn deadlock(&mut self) -> Option<Error<M::Time>> {
        self.past.is_none().then(|| self.present.check_deadlock().err()).flatten()
    }

    /// The earliest step that `back` can reach, or why there is none.
    pub(super) fn first_step(&self) -> Result<u64, &str> {
        self.history.as_ref().map(History::first_step).map_err(String::as_str)
    }

    /// The step up to which going forward is a replay.
    pub(super) fn replays_to(&self) -> Option<u64> {
        self.past
            .as_ref()
            .map(|past| past.simulation.steps())
            .filter(|&steps| steps < self.furthest)
            .map(|_| self.furthest)
    }

    pub(super) fn save(&self, path: &Path) -> Result<(), snapshot::Error> {
        viewing!(self, |simulation| snapshot::try_save(simulation, path))
    }

    /// Makes one step, tells `watcher` its events, and hands its outputs to `on_output`.
    pub(super) fn step(
        &mut self,
        watcher: &mut dyn Observer<M::Time>,
        on_output: impl FnOnce(&mut M::Outputs),
    ) -> Result<(), String> {
        if self.replays_to().is_none() {
            self.past = None;
        }
        if let (Some(past), Ok(history)) = (&mut self.past, &self.history) {
            past.repeat_injections(history)?;
            past.simulation.step_watched(watcher).map_err(diverged)?.ok_or_else(went_passive).map(on_output)?;
            self.rejoin();
            return Ok(());
        }
        let mut events = 0;
        let counter = |_: &Event<'_, M::Time>| events += 1;
        let all = &mut (counter, (self.recorder.as_deref_mut().map(Borrowed), Borrowed(watcher)));
        self.present.step_watched(all).map_err(|error| error.to_string())?.map(on_output);
        self.furthest = self.present.steps();
        if let Ok(history) = &mut self.history
            && history.count(events)
        {
            // If the model cannot be encoded just now, the earlier checkpoints still lead here.
            history.add(self.furthest, snapshot::try_encode(self.present).ok());
        }
        Ok(())
    }

    /// Moves the clock to `time`, which is before the next step.
    pub(super) fn move_clock(&mut self, time: M::Time) -> Result<(), String> {
        if let Some(past) = &mut self.past {
            faults_only(past.simulation.run_until(time)).map_err(diverged)?;
            self.rejoin();
        }
        if self.past.is_none() {
            faults_only(self.present.run_until(time)).map_err(|error| error.to_string())?;
        }
        Ok(())
    }

    /// A step that failed counts as one, so that `back` returns to just before it.
    pub(super) fn back(&mut self, count: u64) -> Result<(), String> {
        let history = self.history.as_ref().map_err(|reason| format!("cannot go back: {reason}"))?;
        let position = if self.failure().is_some() { self.furthest + 1 } else { self.steps() };
        let reach = position - history.first_step();
        if count > reach {
            return Err(format!(
                "cannot go back {count}: the session began {} ago",
                super::wording::counted(reach, "step")
            ));
        }
        if count == 0 {
            return Ok(());
        }
        let checkpoint = history.checkpoint_for(position - count);
        let simulation =
            snapshot::try_decode(&checkpoint.snapshot).map_err(|error| format!("cannot go back: {error}"))?;
        let mut past = Past { simulation, injected: checkpoint.injected };
        while past.simulation.steps() < position - count {
            past.repeat_injections(history)?;
            past.simulation.step().map_err(diverged)?.ok_or_else(went_passive)?;
        }
        self.past = Some(past);
        Ok(())
    }

    /// Schedules input for now. In the past that starts another future, and the result is then the step that
    /// the old one reached.
    pub(super) fn inject(&mut self, port: &str, value: &str) -> Result<Option<u64>, String> {
        let parsed = parse::<M>(port, value)?;
        let abandoned = self.past.is_some().then_some(self.furthest);
        if abandoned.is_some() && (self.present.observer().is_active() || self.recorder.is_some()) {
            return Err("cannot change the past of a run that is being recorded; `save` it here and resume that".into());
        }
        if let (Some(past), Ok(history)) = (self.past.take(), &mut self.history) {
            self.furthest = past.simulation.steps();
            history.cut(self.furthest, past.injected);
            self.present.adopt(past.simulation);
        }
        let time = self.present.now();
        self.present.schedule(time, |inputs| *inputs = parsed).map_err(|error| error.to_string())?;
        if let Ok(history) = &mut self.history {
            history.injections.push(Injection {
                after_step: self.furthest,
                time: time.key().expect("the clock shows a time"),
                port: port.into(),
                value: value.into(),
            });
        }
        Ok(abandoned)
    }

    fn rejoin(&mut self) {
        if self.replays_to().is_none() && self.now() >= self.present.now() && self.present.check().is_ok() {
            self.past = None;
        }
    }
}

impl<M: Model<Inputs: DeserializeOwned>> Past<M> {
    /// Input that was injected for the next step. It is held back until that step, so that new input can replace it.
    fn awaited<'h>(&self, history: &'h History) -> Option<&'h Injection> {
        history.injections.get(self.injected).filter(|injection| injection.after_step <= self.simulation.steps())
    }

    fn repeat_injections(&mut self, history: &History) -> Result<(), String> {
        while let Some(injection) = self.awaited(history) {
            let parsed = parse::<M>(&injection.port, &injection.value)?;
            self.simulation.schedule(M::Time::from_key(injection.time), |inputs| *inputs = parsed).map_err(diverged)?;
            self.injected += 1;
        }
        Ok(())
    }
}

fn parse<M: Model<Inputs: DeserializeOwned>>(port: &str, value: &str) -> Result<M::Inputs, String> {
    let mut inputs = M::Inputs::default();
    input::send(&mut inputs, port, value).map_err(|error| error.to_string())?;
    Ok(inputs)
}

/// The clock may move past a deadlock, which is told once, when the run halts.
fn faults_only<T: crate::Time>(outcome: Result<crate::Stop, Error<T>>) -> Result<(), Error<T>> {
    outcome.map(drop).or_else(|error| if matches!(error.cause(), Cause::Deadlock) { Ok(()) } else { Err(error) })
}

fn went_passive() -> String {
    diverged("it went passive")
}

fn diverged(sign: impl std::fmt::Display) -> String {
    format!("the replay differs from the run, so the model depends on something that is not saved: {sign}")
}
