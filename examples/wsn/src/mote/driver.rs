//! What the processor knows of a radio or a serial port, so that it asks only for what the device can do.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Packet;

/// Why a packet was not sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SendError {
    /// The device was off, or turning on or off.
    Off,
    /// An earlier send was not done yet.
    Busy,
}

impl fmt::Display for SendError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Off => "the device is off",
            Self::Busy => "the device is busy",
        })
    }
}

impl std::error::Error for SendError {}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Driver {
    /// Whether the application wants the device on.
    pub wanted: bool,
    on: bool,
    switching: bool,
    sending: bool,
    /// What goes to the device when the running handler ends.
    pub switch: Option<bool>,
    pub packet: Option<Arc<Packet>>,
}

impl Driver {
    pub fn send(&mut self, packet: Packet) -> Result<(), SendError> {
        if !self.wanted || !self.on || self.switching {
            return Err(SendError::Off);
        }
        if self.sending {
            return Err(SendError::Busy);
        }
        self.sending = true;
        self.packet = Some(Arc::new(packet));
        Ok(())
    }

    pub fn sent(&mut self) {
        self.sending = false;
    }

    pub fn switched(&mut self, on: bool) {
        self.on = on;
        self.switching = false;
    }

    /// Switches the device as the application wants, unless it is in the middle of something.
    pub fn settle(&mut self) {
        if self.wanted != self.on && !self.switching && !self.sending {
            self.switching = true;
            self.switch = Some(self.wanted);
        }
    }

    pub fn issued(&mut self) {
        self.switch = None;
        self.packet = None;
    }
}
