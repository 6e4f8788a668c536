//! What every model of `fmu!` does, whatever its ports.
//!
//! The FMU is never ahead of the run, so it never has to go back. At a communication point it steps up to the present
//! and its outputs are read; the model sends them in the next step, at the same time.

use crate::binding::{Binding, Bound, Phase, Port, Start};
use crate::error::{Error, fault};
use crate::instance::{Instance, Stepped};
use crate::log::Log;
use crate::package::Fmu;
use crate::settings::Settings;
use crate::value::{Data, Value};
use devs_core::{Atomic, Context, Next, State, Time};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use std::fmt;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

/// Times that differ by this share of a step are one: 0.3 and 3 × 0.1, for example.
const ROUNDING: f64 = 1e-9;

/// The states that `fmu!` declares, in its order.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Starting,
    Reporting,
    Stepping,
    Ended,
}

impl Stage {
    fn state<M: Atomic>(self) -> M::State {
        M::State::ALL[self as usize]
    }
}

/// The one field of a model of `fmu!`.
pub struct Component<T> {
    name: &'static str,
    fmu: Fmu,
    settings: Settings,
    binding: Binding,
    step: T,
    progress: Progress<T>,
    /// Saving calls the FMU, and has only `&self`.
    engine: Mutex<Engine>,
}

/// Where the co-simulation stands. Snapshots hold it.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Progress<T> {
    origin: T,
    /// The FMU's own time.
    reached: T,
    /// The next communication point, and its number.
    next: T,
    points: u64,
    /// By port: the input with which it was initialised, and that which it has yet to get.
    first_inputs: Vec<(String, Data)>,
    held_inputs: Vec<(String, Data)>,
    /// By port: the outputs of the latest point. Empty if the FMU ended before it.
    outputs: Vec<(String, Data)>,
    log: Vec<Log>,
    ended_at: Option<f64>,
}

enum Engine {
    Absent,
    Running(Instance),
    /// A clone or a snapshot gets its instance when it first needs one.
    Saved(Vec<u8>),
    /// A clone of what could not be saved, with the reason.
    Lost(String),
}

#[derive(Serialize, Deserialize)]
struct Stored<T> {
    version: u32,
    path: PathBuf,
    fingerprint: u64,
    settings: Settings,
    progress: Progress<T>,
    #[serde(with = "serde_bytes")]
    state: Option<Vec<u8>>,
}

const VERSION: u32 = 1;

fn named<'a>(list: &'a [(String, Data)], port: &str) -> Option<&'a Data> {
    list.iter().find(|(name, _)| name == port).map(|(_, data)| data)
}

#[expect(missing_docs, reason = "only `fmu!` calls these")]
impl<T: Time> Component<T> {
    pub fn new(name: &'static str, ports: &[Port], fmu: &Fmu, settings: Settings) -> Result<Self, Error> {
        let description = &fmu.package.description;
        let checked = || {
            let seconds = settings.step.or(description.step);
            let seconds =
                seconds.ok_or_else(|| fault!(Mismatch, "it suggests no step; give one with `Settings::step`"))?;
            let step = T::from_secs_f64(seconds);
            if !(step > T::ZERO && step < T::INFINITY) {
                return Err(fault!(Mismatch, "the communication step must be finite and above 0, not {seconds}"));
            }
            if let Some(tolerance) = settings.tolerance.filter(|&tolerance| !(tolerance > 0.0 && tolerance < 1.0)) {
                return Err(fault!(Mismatch, "the tolerance must be between 0 and 1, not {tolerance}"));
            }
            Ok((step, Binding::new(description, ports, &settings)?))
        };
        let (step, binding) = checked().map_err(|fault| fault.in_file(&fmu.path))?;
        let (progress, engine) = (Progress::default(), Mutex::new(Engine::Absent));
        Ok(Self { name, fmu: fmu.clone(), settings, binding, step, progress, engine })
    }

    pub fn start_life<M: Atomic<Time = T>>(&mut self) -> Next<M> {
        self.progress = Progress::default();
        self.end_life();
        Next::enter(Stage::Starting.state::<M>())
    }

    pub fn end_life(&mut self) {
        self.engine = Mutex::new(Engine::Absent);
    }

    /// Keeps a port's last message for the transition that follows.
    pub fn hold(&mut self, port: &str, message: Option<impl Value>) {
        if let Some(message) = message {
            self.progress.held_inputs.retain(|(name, _)| name != port);
            self.progress.held_inputs.push((port.into(), message.into_data()));
        }
    }

    pub fn is_reporting<M: Atomic>(&self, cx: Context<M>) -> bool {
        cx.state() == Stage::Reporting.state::<M>()
    }

    pub fn output<V: Value>(&self, port: &str) -> Option<V> {
        V::from_data(named(&self.progress.outputs, port)?)
    }

    pub fn watched(&self, port: &str) -> Option<f64> {
        named(&self.progress.outputs, port)?.number()
    }

    pub fn log(&self) -> impl Iterator<Item = Log> {
        self.progress.log.iter().cloned()
    }

    /// Any transition. `is_due` says whether the deadline has come.
    pub fn transition<M: Atomic<Time = T>>(&mut self, cx: Context<M>, is_due: bool) -> Next<M> {
        let stages = [Stage::Starting, Stage::Reporting, Stage::Stepping, Stage::Ended];
        let stage = stages.into_iter().find(|stage| stage.state::<M>() == cx.state()).unwrap_or(Stage::Ended);
        // An edit may have put a new model in the place of one that had started.
        let stage = if self.progress.points == 0 { Stage::Starting } else { stage };
        match self.advance(stage, cx.now(), is_due) {
            Ok(Stage::Stepping) => Next::until(Stage::Stepping.state::<M>(), self.progress.next),
            Ok(stage) => Next::enter(stage.state::<M>()),
            Err(reason) => Next::fail(self.blame(&reason)),
        }
    }
}

impl<T: Time> Component<T> {
    fn advance(&mut self, stage: Stage, now: T, is_due: bool) -> Result<Stage, String> {
        if let (Some(time), Some((port, _))) = (self.progress.ended_at, self.progress.held_inputs.first()) {
            return Err(format!("it ended its simulation at {time}, so it cannot take input on `{port}`"));
        }
        match stage {
            // In Classic DEVS, input can come before a deadline of the same time.
            Stage::Starting | Stage::Reporting if !is_due => return Ok(stage),
            Stage::Starting => {
                self.progress.first_inputs = std::mem::take(&mut self.progress.held_inputs);
                (self.progress.origin, self.progress.reached) = (now, now);
                self.engine = Mutex::new(Engine::Running(self.instantiate()?));
            }
            Stage::Reporting => {
                self.progress.log.clear();
                if self.progress.ended_at.is_some() {
                    return Ok(Stage::Ended);
                }
            }
            Stage::Stepping
                if is_due
                    || (self.fmu.package.description.can_vary_step && !self.is_at(now) && !self.is_near_next(now)) =>
            {
                self.step_to(now)?;
            }
            Stage::Stepping | Stage::Ended => {}
        }
        let is_point = stage == Stage::Starting || (stage == Stage::Stepping && is_due);
        if is_point {
            self.communicate(now)?;
        }
        if self.progress.ended_at.is_some() {
            if !(is_point && self.is_at(now)) {
                self.progress.outputs.clear();
            }
            self.progress.held_inputs.clear();
            self.instance()?.terminate()?;
        } else if self.is_at(now) {
            self.give_inputs()?;
        }
        self.collect_log();
        if let Some(time) = self.progress.ended_at {
            self.progress.log.push(Log::warning(format!("the FMU ended its simulation at {time}")));
            self.end_life();
        }
        Ok(if is_point || self.progress.ended_at.is_some() { Stage::Reporting } else { Stage::Stepping })
    }

    /// Whether the FMU has got to `now`.
    fn is_at(&self, now: T) -> bool {
        self.is_rounding(now - self.progress.reached, now)
    }

    fn is_near_next(&self, now: T) -> bool {
        self.is_rounding(self.progress.next - now, now)
    }

    fn is_rounding(&self, gap: T, now: T) -> bool {
        gap.as_secs_f64() <= (ROUNDING * self.step.as_secs_f64()).max(4.0 * f64::EPSILON * now.as_secs_f64())
    }

    fn step_to(&mut self, now: T) -> Result<(), String> {
        let (from, to) = (self.progress.reached.as_secs_f64(), now.as_secs_f64());
        let width = if self.fmu.package.description.can_vary_step { to - from } else { self.step.as_secs_f64() };
        self.progress.reached = match self.instance()?.step(from, width)? {
            Stepped::Whole => now,
            Stepped::Ended(time) => T::from_secs_f64(*self.progress.ended_at.insert(time.max(from).min(to))),
        };
        Ok(())
    }

    /// Reads the outputs, and sets the next point. That is before any input of this time is set, since the standard
    /// lets no output be read between an input and the next step.
    fn communicate(&mut self, now: T) -> Result<(), String> {
        let mut outputs = std::mem::take(&mut self.progress.outputs);
        if !outputs.iter().map(|(name, _)| name).eq(self.binding.outputs.iter().map(|bound| bound.port.name)) {
            let ports = self.binding.outputs.iter().map(|bound| bound.port);
            outputs = ports.map(|port| (port.name.into(), Data::blank(port.kind, port.length))).collect();
        }
        for (index, (_, data)) in outputs.iter_mut().enumerate() {
            let reference = self.binding.outputs[index].reference;
            self.instance()?.get(reference, data)?;
        }
        let progress = &mut self.progress;
        (progress.outputs, progress.points) = (outputs, progress.points + 1);
        // Whole nanoseconds add up exactly, and floats multiply better than they add.
        progress.next = if T::NAME == f64::NAME {
            progress.origin + T::from_secs_f64(progress.points as f64 * self.step.as_secs_f64())
        } else {
            now + self.step
        };
        if progress.next > now { Ok(()) } else { Err("its step is too short to advance the clock".into()) }
    }

    fn give_inputs(&mut self) -> Result<(), String> {
        let held = std::mem::take(&mut self.progress.held_inputs);
        for index in 0..self.binding.inputs.len() {
            let bound = &self.binding.inputs[index];
            if let (Some(data), reference) = (named(&held, bound.port.name), bound.reference) {
                self.instance()?.set(reference, data)?;
            }
        }
        Ok(())
    }

    fn collect_log(&mut self) {
        if let Engine::Running(instance) = self.engine.get_mut().unwrap_or_else(PoisonError::into_inner) {
            self.progress.log.extend(instance.logbook.take());
        }
    }

    /// An instance as it was at the model's start.
    fn instantiate(&self) -> Result<Instance, String> {
        let first_inputs = self.binding.inputs.iter().filter_map(|bound| {
            let data = named(&self.progress.first_inputs, bound.port.name)?.clone();
            Some(Start { phase: Phase::Initialization, reference: bound.reference, data })
        });
        let starts: Vec<_> = self.binding.starts.iter().cloned().chain(first_inputs).collect();
        let mut instance = Instance::new(&self.fmu.package, self.name, self.settings.is_verbose)?;
        instance.initialise(self.progress.origin.as_secs_f64(), &self.settings, &starts)?;
        Ok(instance)
    }

    fn instance(&mut self) -> Result<&mut Instance, String> {
        if let Engine::Saved(state) = self.engine.get_mut().unwrap_or_else(PoisonError::into_inner) {
            let state = std::mem::take(state);
            let mut instance = self.instantiate()?;
            instance.restore(&state)?;
            // The run that was saved has told of its start.
            instance.logbook.take();
            self.engine = Mutex::new(Engine::Running(instance));
        }
        match self.engine.get_mut().unwrap_or_else(PoisonError::into_inner) {
            Engine::Running(instance) => Ok(instance),
            Engine::Lost(reason) => Err(format!("this clone cannot go on: {reason}")),
            Engine::Absent | Engine::Saved(_) => Err("it has no instance".into()),
        }
    }

    /// The FMU's own state, if it has an instance.
    fn state(&self) -> Result<Option<Vec<u8>>, String> {
        match &mut *self.engine.lock().unwrap_or_else(PoisonError::into_inner) {
            Engine::Absent => Ok(None),
            Engine::Running(_) if !self.fmu.package.description.can_save => {
                Err("its description says that it cannot save its state".into())
            }
            Engine::Running(instance) => {
                let state = instance.save();
                // Saving must not show in the run's output.
                instance.logbook.take();
                state.map(Some)
            }
            Engine::Saved(state) => Ok(Some(state.clone())),
            Engine::Lost(reason) => Err(reason.clone()),
        }
    }

    fn blame(&self, reason: &str) -> String {
        format!("the FMU `{}` ({}): {reason}", self.fmu.package.description.name, self.fmu.path.display())
    }

    #[doc(hidden)]
    pub fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let state = self.state().map_err(|reason| ser::Error::custom(self.blame(&reason)))?;
        let (path, fingerprint) = (self.fmu.path.clone(), self.fmu.package.fingerprint);
        let (settings, progress) = (self.settings.clone(), self.progress.clone());
        Stored { version: VERSION, path, fingerprint, settings, progress, state }.serialize(serializer)
    }

    #[doc(hidden)]
    pub fn load<'de, D: Deserializer<'de>>(
        name: &'static str,
        ports: &[Port],
        deserializer: D,
    ) -> Result<Self, D::Error> {
        let Stored { version, path, fingerprint, settings, progress, state } = Stored::<T>::deserialize(deserializer)?;
        if version != VERSION {
            return Err(de::Error::custom(format_args!(
                "an FMU is saved in version {version} of its format, not {VERSION}"
            )));
        }
        let fmu = Fmu::open(&path).map_err(de::Error::custom)?;
        if fmu.package.fingerprint != fingerprint {
            return Err(de::Error::custom(format_args!("{} has changed since its state was saved", path.display())));
        }
        let fresh = Self::new(name, ports, &fmu, settings).map_err(de::Error::custom)?;
        // The FMU reads and writes as many elements as its variables have.
        let fits = |list: &[(String, Data)], side: &[Bound]| {
            let is = |port: Port, name: &str, data: &Data| {
                (port.name, port.kind, port.length) == (name, data.kind(), data.len())
            };
            list.iter().all(|(name, data)| side.iter().any(|bound| is(bound.port, name, data)))
        };
        let Binding { inputs, outputs, .. } = &fresh.binding;
        if !(fits(&progress.first_inputs, inputs)
            && fits(&progress.held_inputs, inputs)
            && fits(&progress.outputs, outputs))
        {
            return Err(de::Error::custom(format_args!("the ports of `{name}` have changed since it was saved")));
        }
        Ok(Self { progress, engine: Mutex::new(state.map_or(Engine::Absent, Engine::Saved)), ..fresh })
    }
}

impl<T: Time> Clone for Component<T> {
    fn clone(&self) -> Self {
        let engine = self.state().map_or_else(Engine::Lost, |state| state.map_or(Engine::Absent, Engine::Saved));
        Self {
            fmu: self.fmu.clone(),
            settings: self.settings.clone(),
            binding: self.binding.clone(),
            progress: self.progress.clone(),
            engine: Mutex::new(engine),
            ..*self
        }
    }
}

impl<T: Time> fmt::Debug for Component<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Progress { reached, outputs, .. } = &self.progress;
        f.debug_struct("Fmu").field("path", &self.fmu.path).field("time", reached).field("outputs", outputs).finish()
    }
}
