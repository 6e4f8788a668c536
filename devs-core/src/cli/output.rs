//! Prints the top model's outputs on standard output, as CSV in the form that `--input` reads.

use std::{
    io::{self, Write},
    vec::Vec,
};

use serde::Serialize;

use crate::{Ports, Time, input};

const BUFFER_BYTES: usize = 32 << 10;

/// Rows that wait to be printed. Its owner says when, so that they never land in the middle of the progress bar.
pub(super) struct Output {
    rows: Vec<u8>,
}

impl Output {
    /// A model with no output ports prints nothing, not even the header.
    pub(super) fn new<P: Ports>() -> Self {
        Self { rows: if P::PORTS.is_empty() { Vec::new() } else { b"time,port,value\n".into() } }
    }

    pub(super) fn add<P: Ports + Serialize>(&mut self, time: impl Time, outputs: &P) -> Result<(), input::Error> {
        input::for_each_value(outputs, |port, value| {
            // Writing to a vector cannot fail.
            let _ = if value.contains([',', '"', ';']) {
                writeln!(self.rows, "{time},{port},\"{}\"", value.replace('"', "\"\""))
            } else {
                writeln!(self.rows, "{time},{port},{value}")
            };
        })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub(super) fn is_full(&self) -> bool {
        self.rows.len() >= BUFFER_BYTES
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        let mut stdout = io::stdout().lock();
        let written = stdout.write_all(&self.rows).and_then(|()| stdout.flush());
        self.rows.clear();
        written
    }
}
