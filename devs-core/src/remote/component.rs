//! A guest's model as a component of the host's.

use core::fmt;
use std::net::SocketAddr;
use std::string::ToString;
use std::sync::Mutex;
use std::vec::Vec;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Error;
use super::connection::Connection;
use super::events::Event;
use super::link::lock;
use super::parts::{self, resolve};
use super::peer::{Peer, Relay};
use super::protocol::Request;
use crate::description::Description;
use crate::model::time::{Key, Keyed, NEVER};
use crate::scheduler::between::setup::Setup;
use crate::scheduler::hot::simulator::{Editable, Simulator, Turn};
use crate::scheduler::hot::step::{Halt, Step};
use crate::scheduler::watching::inspect::Visitor;
use crate::scheduler::watching::observer::EventKind;
use crate::scheduler::watching::path::{Path, Segment};
use crate::{Cause, Interface, Model, Observer, Ports};

/// A guest that may be removed is, when it has fired this often at one instant. That is well before the simulation's
/// own default limit would end the run for everybody.
const MOST_FIRINGS: u32 = 10_000;

/// What becomes of the run when a guest dies, stalls or sends rubbish, or its model fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OnFailure {
    /// The run ends with an error that names the component, with [`Cause::Remote`].
    Stop,
    /// The run goes on as if the component were an `Option` that has become `None`. [`Remote::poll`] says why.
    Remove,
}

/// A model with the ports of `M` that a guest serves. Dropping it ends the guest's [`serve`](super::Guest::serve).
///
/// It comes from [`Applicant::admit`](super::Applicant::admit). Its fields are in the guest's process, so it cannot be
/// edited, cloned or saved.
pub struct Remote<M: Interface> {
    peer: Mutex<Peer<M>>,
    on_failure: OnFailure,
}

impl<M: Interface> Remote<M> {
    pub(super) fn new(connection: Connection, on_failure: OnFailure) -> Self {
        Self { peer: Mutex::new(Peer::welcome(connection)), on_failure }
    }

    /// Where the guest is.
    #[must_use]
    pub fn peer_addr(&self) -> SocketAddr {
        lock(&self.peer).connection.address
    }
}

impl<M: Interface<Inputs: Serialize + DeserializeOwned, Outputs: DeserializeOwned>> Remote<M> {
    /// Checks that the guest is still there, and takes the input that it has [offered](super::Handle::offer) for
    /// itself, oldest first. It does not wait. Call it between steps.
    ///
    /// # Errors
    /// If the guest has failed, now or earlier. The offers that it made before that come first.
    pub fn poll(&self) -> Result<Vec<M::Inputs>, Error> {
        lock(&self.peer).poll()
    }
}

// Nothing in it is ever pinned, whatever its messages are.
impl<M: Interface> Unpin for Remote<M> {}

impl<M: Interface> fmt::Debug for Remote<M> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let peer = lock(&self.peer);
        formatter
            .debug_struct("Remote")
            .field("address", &peer.connection.address)
            .field("on_failure", &self.on_failure)
            .field("failure", &peer.failure)
            .finish()
    }
}

impl<M: Interface> Interface for Remote<M> {
    type Time = M::Time;
    type Inputs = M::Inputs;
    type Outputs = M::Outputs;
}

impl<M: Model<Inputs: Serialize + DeserializeOwned, Outputs: DeserializeOwned>> Model for Remote<M> {
    type Run = RemoteRun<M>;
}

/// The run state of a [`Remote`]. The real one is the guest's.
pub struct RemoteRun<M: Interface> {
    inbox: M::Inputs,
    /// The last instant at which it fired, and how often.
    firings: (Key, u32),
}

impl<'a, M: Interface> Editable<'a> for RemoteRun<M> {
    type Editor = &'a Remote<M>;
}

impl<M: Model<Inputs: Serialize + DeserializeOwned, Outputs: DeserializeOwned>> Simulator<Remote<M>> for RemoteRun<M> {
    const DESCRIPTION: &'static Description = M::DESCRIPTION;

    fn new() -> Self {
        Self { inbox: M::Inputs::default(), firings: (NEVER, 0) }
    }

    fn start(&mut self, remote: &mut Remote<M>, setup: &Setup<'_, M::Time>) -> Result<Key, Halt> {
        if setup.is_dormant() {
            return Ok(NEVER);
        }
        let mut peer = lock(&remote.peer);
        peer.parts.clear();
        let started = peer.attempt(|peer| {
            let due = peer.deadline(&Request::Start { now: setup.now() }, setup.now, &mut |_| {})?;
            peer.inspect().map(|()| due)
        });
        for part in &peer.parts {
            if let Some(state) = &part.state {
                let start = || EventKind::Start { state, deadline: part.deadline };
                part.path.under(&setup.path, |path| setup.emit(path, &part.model, start));
            }
        }
        match (started, remote.on_failure) {
            (Ok(due), _) => Ok(due),
            (Err(_), OnFailure::Remove) => Ok(NEVER),
            (Err(error), OnFailure::Stop) => {
                Err(setup.fail(M::DESCRIPTION.name, None, Cause::Remote(error.to_string())))
            }
        }
    }

    /// The protocol has no word for this. The guest learns of its end when the `Remote` is dropped.
    fn end(&mut self, _: &mut Remote<M>, _: Key, _: &Setup<'_, M::Time>) {}

    fn inbox(&mut self) -> &mut M::Inputs {
        &mut self.inbox
    }

    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        remote: &mut Remote<M>,
        out: &mut M::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        let firings = if self.firings.0 == step.now { self.firings.1.saturating_add(1) } else { 1 };
        self.firings = (step.now, firings);
        let (now, observe) = (M::Time::from_key(step.now), step.observer.is_active());
        let outputs = converse(remote, path, step, |peer, relay| {
            if remote.on_failure == OnFailure::Remove && firings > MOST_FIRINGS {
                let cause = format_args!("a zero-time loop: the guest's model fired {MOST_FIRINGS} times at {now}");
                return Err(Error::new(super::ErrorKind::Model, cause));
            }
            peer.outputs(&Request::Output { now, classic: CLASSIC, observe }, relay)
        })?;
        out.append(&mut outputs.unwrap_or_default());
        Ok(())
    }

    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        remote: &mut Remote<M>,
        turn: Turn<Remote<M>>,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        let (key, observe) = (step.now, step.observer.is_active());
        let request =
            Request::Transition { now: M::Time::from_key(key), classic: CLASSIC, observe, inputs: &self.inbox };
        let due = converse(remote, path, step, |peer, relay| {
            let mut changed = false;
            let due = peer.deadline(&request, key, &mut |event| {
                changed |= event.changes_structure();
                relay(event);
            })?;
            if changed { peer.inspect().map(|()| due) } else { Ok(due) }
        })?;
        if due.is_none() {
            let name = M::DESCRIPTION.name;
            step.messages(path, name, &self.inbox, turn.show, |port, message| EventKind::Discarded { port, message });
        }
        self.inbox.clear();
        Ok(due.unwrap_or(NEVER))
    }

    fn visit(&self, remote: &Remote<M>, _: Key, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        if !visitor.wants_statuses() {
            return;
        }
        let mut peer = lock(&remote.peer);
        // A failure is remembered for the next step or poll. Until then, what was last heard has to do.
        _ = peer.attempt(Peer::inspect);
        // The visitor may well ask about this component again.
        let parts = peer.parts.clone();
        drop(peer);
        parts::visit(&parts, M::DESCRIPTION, path, visitor);
    }

    fn edit<R>(
        &mut self,
        remote: &mut Remote<M>,
        _: &mut Key,
        _: &Setup<'_, M::Time>,
        change: impl FnOnce(&mut <Self as Editable<'_>>::Editor) -> R,
    ) -> R {
        change(&mut &*remote)
    }
}

/// Does one phase of a step with the guest. Gives `None` if the guest is removed, now or already.
fn converse<M: Model, O: Observer<M::Time>, const CLASSIC: bool, R>(
    remote: &Remote<M>,
    path: &Path<'_>,
    step: &mut Step<'_, M::Time, O, CLASSIC>,
    work: impl FnOnce(&mut Peer<M>, Relay<'_, M::Time>) -> Result<R, Error>,
) -> Result<Option<R>, Halt> {
    let mut peer = lock(&remote.peer);
    let mut relay =
        |event: &Event<M::Time>| event.path.under(path, |path| step.emit(path, &event.model, || event.kind()));
    match (peer.attempt(|peer| work(peer, &mut relay)), remote.on_failure) {
        (Ok(result), _) => Ok(Some(result)),
        (Err(error), OnFailure::Stop) => Err(stop(&peer, &error, step)),
        (Err(_), OnFailure::Remove) => {
            for part in peer.parts.drain(..).filter(|part| part.state.is_some()) {
                part.path.under(path, |path| step.emit(path, &part.model, || EventKind::End));
            }
            Ok(None)
        }
    }
}

/// Ends the run. A fault of the guest's model gets the path and the state that it would have had in this process.
fn stop<M: Model, O: Observer<M::Time>, const CLASSIC: bool>(
    peer: &Peer<M>,
    error: &Error,
    step: &mut Step<'_, M::Time, O, CLASSIC>,
) -> Halt {
    let located = peer.fault.as_ref().and_then(|fault| {
        let names = Segment::all(&fault.path).map(|segment| segment.0);
        Some((fault, resolve(M::DESCRIPTION, names, fault.state.as_deref())?))
    });
    let Some((fault, (model, state))) = located else {
        return step.fail(M::DESCRIPTION.name, None, Cause::Remote(error.to_string()));
    };
    let halt = step.fail(model.name, state, Cause::Remote(fault.cause.clone()));
    if let Some(error) = step.fault.as_mut().filter(|_| !fault.path.is_empty()) {
        error.within(&fault.path);
    }
    halt
}
