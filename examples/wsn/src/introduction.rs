//! How a mote in its own process presents itself to the server.

use serde::{Deserialize, Serialize};

use crate::{Address, Position};

/// What a mote gives to [`Guest::join`](devs_core::remote::Guest::join) to enter the network of `wsn server`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Introduction {
    /// Its name in the logs, of 1 to 64 characters. No two motes have the same.
    pub name: String,
    /// Its address, under 0xFFFF. No two motes have the same.
    pub id: Address,
    /// Where it is.
    pub position: Position,
}

impl Introduction {
    /// The introduction of such a mote. It is for the server to check.
    pub fn new(name: impl Into<String>, id: Address, position: Position) -> Self {
        Self { name: name.into(), id, position }
    }
}
