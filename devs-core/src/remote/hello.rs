//! A guest's first message, and the check of its ports.

use core::time::Duration;
use std::format;
use std::string::String;
use std::vec::Vec;

use serde::{Deserialize, Serialize};

use super::{Error, ErrorKind};
use crate::description;
use crate::{Interface, Ports, Time};

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Hello<I> {
    #[serde(rename = "interface")]
    pub signature: Signature,
    /// How long the guest waits for a word from the host.
    pub timeout_ms: u64,
    pub introduction: I,
}

impl<I> Hello<I> {
    pub fn new<M: Interface>(introduction: I, timeout: Duration) -> Self {
        let timeout_ms = timeout.as_millis().try_into().unwrap_or(u64::MAX);
        Self { signature: Signature::of::<M>(), timeout_ms, introduction }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Signature {
    time: String,
    inputs: Vec<Port>,
    outputs: Vec<Port>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Port {
    name: String,
    message: String,
}

impl Signature {
    pub fn of<M: Interface>() -> Self {
        let port = |port: &description::Port| Port { name: port.name.into(), message: unqualified(port.message) };
        Self {
            time: M::Time::NAME.into(),
            inputs: M::Inputs::PORTS.iter().map(port).collect(),
            outputs: M::Outputs::PORTS.iter().map(port).collect(),
        }
    }

    /// Names the first way in which `guest` is not what this host expects.
    pub fn check(&self, guest: &Self) -> Result<(), Error> {
        let time = (self.time != guest.time)
            .then(|| format!("the guest counts time in `{}`, and the host in `{}`", guest.time, self.time));
        time.or_else(|| difference("input", &self.inputs, &guest.inputs))
            .or_else(|| difference("output", &self.outputs, &guest.outputs))
            .map_or(Ok(()), |difference| Err(Error::new(ErrorKind::Interface, difference)))
    }
}

fn difference(side: &str, host: &[Port], guest: &[Port]) -> Option<String> {
    for Port { name, message } in host {
        match guest.iter().find(|port| port.name == *name).map(|port| &port.message) {
            None => return Some(format!("the guest has no {side} port `{name}`")),
            Some(theirs) if theirs != message => {
                return Some(format!(
                    "{side} port `{name}` carries `{theirs}` on the guest and `{message}` on the host"
                ));
            }
            Some(_) => {}
        }
    }
    let extra = guest.iter().find(|port| host.iter().all(|known| known.name != port.name))?;
    Some(format!("the host has no {side} port `{}`", extra.name))
}

/// A type without its spaces and module paths, which two programs may well write differently.
fn unqualified(written: &str) -> String {
    let compact: String = written.split_whitespace().collect();
    let mut pieces = compact.rsplit("::");
    let last = pieces.next().unwrap_or_default().into();
    pieces.fold(last, |rest, piece| {
        format!("{}{rest}", piece.trim_end_matches(|c: char| c.is_alphanumeric() || matches!(c, '_' | '$' | '#')))
    })
}
