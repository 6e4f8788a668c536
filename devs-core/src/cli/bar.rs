//! A progress bar on standard error, if that is a terminal.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};
use std::{env, format, string::String};

const CELLS: usize = 20;
/// The line must not wrap, or it could not be drawn over.
const COLUMNS: usize = 79;
const INTERVAL: Duration = Duration::from_millis(50);

/// It is cleared when dropped.
pub(super) struct Bar {
    is_visible: bool,
    /// When it was first shown, and the share that was done then, which says nothing of the speed.
    start: Option<(Instant, f64)>,
    /// When the line that is on the screen was drawn.
    drawn: Option<Instant>,
}

impl Bar {
    pub(super) fn new(is_wanted: bool) -> Self {
        let is_capable = io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|kind| kind != "dumb");
        Self { is_visible: is_wanted && is_capable, start: None, drawn: None }
    }

    /// `done` is from 0 to 1. Work with no known end has none, and shows its text alone.
    pub(super) fn show(&mut self, done: Option<f64>, text: &dyn Fn() -> String) {
        if !self.is_visible || self.drawn.is_some_and(|drawn| drawn.elapsed() < INTERVAL) {
            return;
        }
        let line = done.map_or_else(text, |done| {
            let (began, done_then) = *self.start.get_or_insert((Instant::now(), done));
            line(done, &text(), began.elapsed().as_secs_f64() * (1.0 - done) / (done - done_then))
        });
        _ = io::stderr().write_all(format!("\r{line:COLUMNS$.COLUMNS$}\r").as_bytes());
        self.drawn = Some(Instant::now());
    }

    /// Makes room for other text, until the next [`show`](Self::show).
    pub(super) fn clear(&mut self) {
        if self.drawn.take().is_some() {
            _ = io::stderr().write_all(format!("\r{:COLUMNS$}\r", "").as_bytes());
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.clear();
    }
}

fn line(done: f64, text: &str, seconds_left: f64) -> String {
    let left = match seconds_left {
        0.0..120.0 => format!(", {seconds_left:.0} s left"),
        120.0..7200.0 => format!(", {:.0} min left", seconds_left / 60.0),
        7200.0..1e9 => format!(", {:.0} h left", seconds_left / 3600.0),
        _ => String::new(),
    };
    let filled = "█".repeat(CELLS.min((done * CELLS as f64) as usize));
    format!("{filled:░<CELLS$} {:>3}%  {text}{left}", (done * 100.0) as u8)
}

/// `1,234,567`
pub(super) fn grouped(count: u64) -> String {
    if count < 1000 { format!("{count}") } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_has_the_share_the_text_and_the_time_left_if_that_is_known() {
        assert_eq!(line(0.25, &grouped(1_002_030), 300.0), "█████░░░░░░░░░░░░░░░  25%  1,002,030, 5 min left");
        assert_eq!(line(0.0, &grouped(0), f64::NAN), "░░░░░░░░░░░░░░░░░░░░   0%  0");
    }
}
