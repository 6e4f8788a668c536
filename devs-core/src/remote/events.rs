//! An observer's events as they travel. The host adds the step, the time and the start of the path.

use core::fmt;
use std::format;
use std::string::String;

use serde::{Deserialize, Serialize};

use super::Error;
use super::parts::{Route, key};
use crate::model::time::Time;
use crate::scheduler::observer::{self, EventKind, TransitionKind};

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Event<T> {
    pub path: Route,
    pub model: String,
    event: Kind<T>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Kind<T> {
    Start { state: String, deadline: T },
    End,
    Output(Message),
    Input(Message),
    Ignored(Message),
    Discarded(Message),
    Internal(Change<T>),
    External(Change<T>),
    Confluent(Change<T>),
}

#[derive(Debug, Serialize, Deserialize)]
struct Message {
    port: String,
    message: Shown,
}

#[derive(Debug, Serialize, Deserialize)]
struct Change<T> {
    from: String,
    to: String,
    deadline: T,
    /// A host that does not know this key skips it.
    #[serde(default, skip_serializing_if = "core::ops::Not::not")]
    clash: bool,
}

/// What a message's `Debug` wrote on the guest. It writes the same on the host.
#[derive(Serialize, Deserialize)]
struct Shown(String);

impl fmt::Debug for Shown {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl<T: Time> Event<T> {
    /// The protocol has no word for a message that sets out on a delayed coupling. The host sees it arrive.
    pub fn new(event: &observer::Event<'_, T>) -> Option<Self> {
        let shown = |port: &str, message| Message { port: port.into(), message: Shown(format!("{message:?}")) };
        let kind = match event.kind {
            EventKind::Start { state, deadline } => Kind::Start { state: state.into(), deadline },
            EventKind::End => Kind::End,
            EventKind::Delayed { .. } | EventKind::Value { .. } => return None,
            EventKind::Output { port, message } => Kind::Output(shown(port, message)),
            EventKind::Input { port, message } => Kind::Input(shown(port, message)),
            EventKind::Ignored { port, message } => Kind::Ignored(shown(port, message)),
            EventKind::Discarded { port, message } => Kind::Discarded(shown(port, message)),
            EventKind::Transition { kind, from, to, deadline, clash } => {
                let change = Change { from: from.into(), to: to.into(), deadline, clash };
                match kind {
                    TransitionKind::Internal => Kind::Internal(change),
                    TransitionKind::External => Kind::External(change),
                    TransitionKind::Confluent => Kind::Confluent(change),
                }
            }
        };
        Some(Self { path: Route::new(event.path), model: event.model.into(), event: kind })
    }

    pub fn kind(&self) -> EventKind<'_, T> {
        match &self.event {
            Kind::Start { state, deadline } => EventKind::Start { state, deadline: *deadline },
            Kind::End => EventKind::End,
            Kind::Output(Message { port, message }) => EventKind::Output { port, message },
            Kind::Input(Message { port, message }) => EventKind::Input { port, message },
            Kind::Ignored(Message { port, message }) => EventKind::Ignored { port, message },
            Kind::Discarded(Message { port, message }) => EventKind::Discarded { port, message },
            Kind::Internal(change) => change.kind(TransitionKind::Internal),
            Kind::External(change) => change.kind(TransitionKind::External),
            Kind::Confluent(change) => change.kind(TransitionKind::Confluent),
        }
    }

    /// The length of its message, which is the only part of it that can be long.
    pub fn bulk(&self) -> usize {
        match &self.event {
            Kind::Output(it) | Kind::Input(it) | Kind::Ignored(it) | Kind::Discarded(it) => it.message.0.len(),
            _ => 0,
        }
    }

    /// Whether a model came or went.
    pub fn changes_structure(&self) -> bool {
        matches!(self.event, Kind::Start { .. } | Kind::End)
    }

    /// Observers take it for granted that a deadline is a time.
    pub fn check(&self) -> Result<(), Error> {
        if let EventKind::Start { deadline, .. } | EventKind::Transition { deadline, .. } = self.kind() {
            key(deadline)?;
        }
        self.path.check()
    }
}

impl<T: Time> Change<T> {
    fn kind(&self, kind: TransitionKind) -> EventKind<'_, T> {
        EventKind::Transition { kind, from: &self.from, to: &self.to, deadline: self.deadline, clash: self.clash }
    }
}
