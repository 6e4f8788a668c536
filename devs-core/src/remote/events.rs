//! An observer's events as they travel. The host adds the step, the time and the start of the path.

use core::fmt;
use std::format;
use std::string::String;

use serde::{Deserialize, Serialize};

use super::Error;
use super::parts::{Route, key};
use crate::model::time::Time;
use crate::scheduler::watching::observer::{self, EventKind, TransitionKind};

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Event<T> {
    pub path: Route,
    pub model: String,
    event: Wire<T>,
}

/// The kinds of event that the protocol has. It is frozen, so it does not follow those of traces and reports.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Wire<T> {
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
            EventKind::Start { state, deadline } => Wire::Start { state: state.into(), deadline },
            EventKind::End => Wire::End,
            EventKind::Delayed { .. } | EventKind::Value { .. } | EventKind::Links(_) => return None,
            EventKind::Output { port, message } => Wire::Output(shown(port, message)),
            EventKind::Input { port, message } => Wire::Input(shown(port, message)),
            EventKind::Ignored { port, message } => Wire::Ignored(shown(port, message)),
            EventKind::Discarded { port, message } => Wire::Discarded(shown(port, message)),
            EventKind::Transition { kind, from, to, deadline, clash } => {
                let change = Change { from: from.into(), to: to.into(), deadline, clash };
                match kind {
                    TransitionKind::Internal => Wire::Internal(change),
                    TransitionKind::External => Wire::External(change),
                    TransitionKind::Confluent => Wire::Confluent(change),
                }
            }
        };
        Some(Self { path: Route::new(event.path), model: event.model.into(), event: kind })
    }

    pub fn kind(&self) -> EventKind<'_, T> {
        match &self.event {
            Wire::Start { state, deadline } => EventKind::Start { state, deadline: *deadline },
            Wire::End => EventKind::End,
            Wire::Output(Message { port, message }) => EventKind::Output { port, message },
            Wire::Input(Message { port, message }) => EventKind::Input { port, message },
            Wire::Ignored(Message { port, message }) => EventKind::Ignored { port, message },
            Wire::Discarded(Message { port, message }) => EventKind::Discarded { port, message },
            Wire::Internal(change) => change.kind(TransitionKind::Internal),
            Wire::External(change) => change.kind(TransitionKind::External),
            Wire::Confluent(change) => change.kind(TransitionKind::Confluent),
        }
    }

    /// The length of its message, which is the only part of it that can be long.
    pub fn bulk(&self) -> usize {
        match &self.event {
            Wire::Output(it) | Wire::Input(it) | Wire::Ignored(it) | Wire::Discarded(it) => it.message.0.len(),
            _ => 0,
        }
    }

    /// Whether a model came or went.
    pub fn changes_structure(&self) -> bool {
        matches!(self.event, Wire::Start { .. } | Wire::End)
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
