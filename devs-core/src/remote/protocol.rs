//! The messages of the protocol. Their serde form is a stored format: a change needs a new [`VERSION`].

use core::fmt;
use std::string::String;
use std::vec::Vec;

use serde::{Deserialize, Serialize};

use super::events::Event;
use super::parts::Part;

pub(super) const VERSION: u32 = 1;

/// How many offers a guest may have made that the host has not taken.
pub(super) const OFFER_WINDOW: usize = 64;

/// From the host. `T` is the time type and `I` the input ports.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Request<T, I> {
    Welcome,
    Refuse(String),
    Ping,
    Taken(usize),
    Start { now: T },
    Output { now: T, classic: bool, observe: bool },
    Transition { now: T, classic: bool, observe: bool, inputs: I },
    Inspect,
    End,
}

/// A request that has neither a time nor messages.
pub(super) type Notice = Request<(), ()>;

/// From the guest. `O` is the output ports.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Reply<T, I, O> {
    Offer(I),
    Events(Vec<Event<T>>),
    Parts(Vec<Part<T>>),
    Outputs(O),
    Deadline(T),
    Failed(Fault),
}

/// An error of the guest's model. Its path begins inside that model.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Fault {
    pub path: String,
    pub state: Option<String>,
    pub cause: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the guest's model failed")?;
        if !self.path.is_empty() {
            write!(formatter, " in `{}`", self.path)?;
        }
        if let Some(state) = &self.state {
            write!(formatter, ", state {state}")?;
        }
        write!(formatter, ": {}", self.cause)
    }
}
