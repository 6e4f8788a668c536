//! Sensor values from TCP.

use std::io::{self, BufRead, BufReader, Read};
use std::net::TcpListener;

use super::service::Service;

const LONGEST_LINE: usize = 256;

/// A TCP server that reads one decimal number a line, from 0 to 65,535, and rounds any fraction.
///
/// A line that is anything else is logged and skipped. A line over 256 bytes ends the connection.
#[derive(Debug)]
pub struct SensorFeed {
    _service: Service,
}

impl SensorFeed {
    /// Serves `listener` until dropped, and calls `on_value` from its own threads.
    ///
    /// # Errors
    ///
    /// If its thread cannot be started.
    pub fn start(listener: TcpListener, on_value: impl Fn(u16) + Send + Sync + 'static) -> io::Result<Self> {
        Service::start("sensor feed", listener, move |stream| read_values(stream, &on_value))
            .map(|_service| Self { _service })
    }
}

fn read_values(stream: impl Read, on_value: impl Fn(u16)) -> io::Result<()> {
    let mut reader = BufReader::new(stream);
    loop {
        let mut line = Vec::new();
        match reader.by_ref().take(LONGEST_LINE as u64 + 1).read_until(b'\n', &mut line)? {
            0 => return Ok(()),
            length if length > LONGEST_LINE => {
                return Err(io::Error::other(format!("a line is over the limit of {LONGEST_LINE} bytes")));
            }
            _ => {}
        }
        let line = String::from_utf8_lossy(&line);
        let text = line.trim_start_matches('\u{feff}').trim();
        match text.parse::<f64>().map(f64::round) {
            Ok(value) if (0.0..=f64::from(u16::MAX)).contains(&value) => on_value(value as u16),
            _ if text.is_empty() => {}
            _ => tracing::warn!("sensor feed: skipped {text:?}: it is not a number from 0 to 65535"),
        }
    }
}
