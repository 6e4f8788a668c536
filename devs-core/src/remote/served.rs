//! Drives a guest's model through the phases of a step, as a parent in the same process would.

use std::string::ToString;
use std::vec::Vec;

use serde::Serialize;

use super::events::Event;
use super::handle::Sender;
use super::parts::{Part, key};
use super::protocol::{Fault, Reply};
use super::{Error, ErrorKind};
use crate::model::probe::show_declared;
use crate::model::time::{Key, Keyed, NEVER, Time};
use crate::scheduler::hot::simulator::{Simulator, Turn};
use crate::scheduler::hot::step::{Halt, Step};
use crate::scheduler::watching::observer;
use crate::scheduler::watching::path::Path;
use crate::{Model, Observer, Ports};

/// Events and parts go in frames of about this many, and events sooner if their messages are long.
const BATCH: usize = 256;
const BATCH_BYTES: usize = 1 << 20;

pub(super) struct Served<'a, M: Model> {
    model: &'a mut M,
    run: Option<M::Run>,
    sender: &'a Sender,
    now: Key,
    due: Key,
    /// Between the two phases of a step in which the model fires: whether that step is Classic.
    firing: Option<bool>,
}

/// Runs `$body` with a `Step` whose mode, a constant, is known only now.
macro_rules! with_step {
    ($classic:expr, $now:expr, $relay:expr, $fault:expr, |$step:ident| $body:expr) => {{
        let $step = &mut Step::<_, _, false>::new($now, 0, $relay, $fault);
        if $classic { $step.classic(|$step| $body) } else { $body }
    }};
}

impl<'a, M: Model<Outputs: Serialize>> Served<'a, M> {
    pub fn new(model: &'a mut M, sender: &'a Sender) -> Self {
        Self { model, run: None, sender, now: 0, due: NEVER, firing: None }
    }

    /// A host may start a model again, as when it moves it to another place.
    pub fn start(&mut self, now: M::Time) -> Result<(), Error> {
        (self.now, self.firing) = (key(now)?, None);
        let (run, mut fault) = (self.run.insert(M::Run::new()), None);
        let due = Step::<_, _, false>::new(self.now, 0, &mut (), &mut fault)
            .setup(&Path::ROOT, |setup| run.start(self.model, setup))
            .flatten();
        self.due = self.report(due, fault)?;
        self.sender.send(&Reply::<_, (), ()>::Deadline(M::Time::from_key(self.due)))
    }

    pub fn output(
        &mut self,
        now: M::Time,
        classic: bool,
        observe: bool,
        on_output: &mut dyn FnMut(M::Time, &M::Outputs),
    ) -> Result<(), Error> {
        let key = key(now)?;
        let in_order = key == self.due && key != NEVER && self.firing.is_none();
        let Some(run) = self.run.as_mut().filter(|_| in_order) else {
            return Err(Error::protocol(format_args!("it asked for output at {now}, when none is due")));
        };
        (self.now, self.firing) = (key, Some(classic));
        let (mut relay, mut fault, mut outputs) = (Relay::new(self.sender, observe), None, M::Outputs::default());
        let done = with_step!(classic, key, &mut relay, &mut fault, |step| {
            run.output(self.model, &mut outputs, &Path::ROOT, step)
        });
        relay.finish()?;
        self.report(done, fault)?;
        self.sender.send(&Reply::<(), (), _>::Outputs(&outputs))?;
        if !outputs.is_empty() {
            on_output(now, &outputs);
        }
        Ok(())
    }

    pub fn transition(
        &mut self,
        now: M::Time,
        classic: bool,
        observe: bool,
        mut inputs: M::Inputs,
    ) -> Result<(), Error> {
        let (key, firing) = (key(now)?, self.firing.take());
        let in_order = match firing {
            Some(was_classic) => key == self.now && classic == was_classic,
            // In Classic mode a model that is due may get input while another fires.
            None => (self.now..self.due).contains(&key) || (classic && key == self.due && key != NEVER),
        };
        let Some(run) = self.run.as_mut().filter(|_| in_order) else {
            return Err(Error::protocol(format_args!("it asked for a transition at {now}, which is out of order")));
        };
        self.now = key;
        run.inbox().append(&mut inputs);
        let turn = Turn { due: self.due, imminent: firing.is_some(), show: show_declared };
        let (mut relay, mut fault) = (Relay::new(self.sender, observe), None);
        let due = with_step!(classic, key, &mut relay, &mut fault, |step| run.transition(
            self.model,
            turn,
            &Path::ROOT,
            step
        ));
        relay.finish()?;
        self.due = self.report(due, fault)?;
        self.sender.send(&Reply::<_, (), ()>::Deadline(M::Time::from_key(self.due)))
    }

    /// The list ends with an empty batch.
    pub fn inspect(&self) -> Result<(), Error> {
        let mut parts = Vec::new();
        if let Some(run) = &self.run {
            run.visit(self.model, self.due, &Path::ROOT, &mut |path: &Path<'_>, status| {
                parts.push(Part::new(path, status));
                true
            });
        }
        let mut batches = parts.chunks(BATCH).chain([&[][..]]);
        batches.try_for_each(|batch| self.sender.send(&Reply::<M::Time, (), ()>::Parts(batch.to_vec())))
    }

    /// Tells the host if the model has failed.
    fn report<R>(&self, outcome: Result<R, Halt>, error: Option<crate::Error<M::Time>>) -> Result<R, Error> {
        outcome.map_err(|Halt| {
            let error = error.expect("whoever halts a run records why");
            let (path, state) = (error.path().into(), error.state().map(Into::into));
            // The model's failure matters more than one to report it.
            _ = self.sender.send(&Reply::<(), (), ()>::Failed(Fault { path, state, cause: error.cause().to_string() }));
            Error::new(ErrorKind::Model, error)
        })
    }
}

/// The observer on the guest, which sends what it sees to the host's.
struct Relay<'a, T> {
    sender: &'a Sender,
    active: bool,
    batch: Vec<Event<T>>,
    bytes: usize,
    outcome: Result<(), Error>,
}

impl<'a, T: Time> Relay<'a, T> {
    fn new(sender: &'a Sender, active: bool) -> Self {
        Self { sender, active, batch: Vec::new(), bytes: 0, outcome: Ok(()) }
    }

    fn flush(&mut self) {
        let batch = core::mem::take(&mut self.batch);
        self.bytes = 0;
        if self.outcome.is_ok() && !batch.is_empty() {
            self.outcome = self.sender.send(&Reply::<T, (), ()>::Events(batch));
        }
    }

    fn finish(mut self) -> Result<(), Error> {
        self.flush();
        self.outcome
    }
}

impl<T: Time> Observer<T> for Relay<'_, T> {
    fn observe(&mut self, event: &observer::Event<'_, T>) {
        let Some(event) = Event::new(event) else { return };
        self.bytes += event.bulk();
        self.batch.push(event);
        if self.batch.len() >= BATCH || self.bytes >= BATCH_BYTES {
            self.flush();
        }
    }

    fn is_active(&self) -> bool {
        self.active
    }
}
