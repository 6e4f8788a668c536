//! The trace as a value change dump (IEEE 1364), with none of the extensions that only some viewers read.
//!
//! The header must list every signal and fix the unit of time, and neither is known until the run is over: components
//! come and go, and times may be hours or picoseconds apart. So the changes go to a temporary file, with times in
//! femtoseconds, and are copied behind the header at the end.

mod signals;
mod spool;
mod timescale;

use std::{
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
    string::String,
    vec::Vec,
};

use super::{Notation, record::EventText};
use crate::file::scratch;
use crate::tag::Tag;
use signals::{Scopes, Signal};
use spool::{MAX_TEXT, Spool};
use timescale::Timescale;

pub(super) struct Waveform {
    spool_directory: Option<PathBuf>,
    spool: Option<Spool>,
    signals: Scopes,
    timescale: Timescale,
    /// The time of the last event, as it was spelled and in femtoseconds.
    seconds: String,
    now: Option<u128>,
    step: Option<u64>,
}

impl Waveform {
    pub(super) fn new(spool_directory: Option<&Path>) -> Self {
        Self {
            spool_directory: spool_directory.map(PathBuf::from),
            spool: None,
            signals: Scopes::new(),
            timescale: Timescale::new(),
            seconds: String::new(),
            now: None,
            step: None,
        }
    }
}

fn lost() -> io::Error {
    io::Error::other("the waveform's temporary file is lost")
}

impl Notation for Waveform {
    fn begin(&mut self, _: &mut Vec<u8>) -> io::Result<()> {
        let beside = self.spool_directory.as_ref().and_then(|directory| scratch(directory).ok());
        self.spool = Some(Spool::new(beside.map_or_else(|| scratch(&std::env::temp_dir()), Ok)?));
        Ok(())
    }

    fn event(&mut self, record: &EventText<'_>, _: &mut Vec<u8>) -> io::Result<()> {
        let spool = self.spool.as_mut().ok_or_else(lost)?;
        if self.seconds != record.time {
            self.seconds.clear();
            self.seconds.push_str(record.time);
            let time = self.timescale.admit(record.time)?;
            if self.now.is_none_or(|now| time > now) {
                self.now = Some(time);
                spool.time(time);
            }
        }
        if self.step.replace(record.step) != Some(record.step) {
            spool.integer(self.signals.step(), record.step);
        }
        write_changes(record, &mut self.signals, spool);
        spool.relieve()
    }

    fn end(&mut self, time: Option<&str>, out: &mut dyn Write) -> io::Result<()> {
        let mut spool = self.spool.take().ok_or_else(lost)?;
        let end = time.and_then(|time| self.timescale.admit_end(time, self.now));
        end.or(self.now.is_none().then_some(0)).into_iter().for_each(|time| spool.time(time));

        let mut buffered = BufWriter::new(&mut *out);
        let mut header = vcd::Writer::new(&mut buffered as &mut dyn Write);
        header.version("devs-core waveform 1")?;
        let (multiple, unit) = self.timescale.unit();
        header.timescale(multiple, unit)?;
        self.signals.declare(&mut header)?;
        header.enddefinitions()?;
        buffered.into_inner()?;

        let mut last = None;
        spool.copy(out, |time, out| {
            let ticks = self.timescale.ticks(time);
            if last != Some(ticks) {
                out.push(b'#');
                out.extend(itoa::Buffer::new().format(ticks).as_bytes());
                out.push(b'\n');
            }
            if last.replace(ticks).is_none() {
                self.signals.write_initial_values(&mut vcd::Writer::new(out))?;
            }
            Ok(())
        })
    }
}

/// Spools the changes of one event, and issues a code for each signal on its first use. Afterwards exactly one of the
/// model's state signals is high, or none if its life has ended.
fn write_changes(record: &EventText<'_>, signals: &mut Scopes, spool: &mut Spool) {
    let (component, codes) = signals.component(record.path);
    if record.kind == Tag::Value {
        return spool.spelled_real(component.signal(Signal::Value, record.port, codes), record.message);
    }
    if record.kind.has_message() {
        let port = component.port(record, codes);
        port.count += 1;
        spool.integer(port.count_code, port.count);
        if let Some(number) = number(record.message) {
            spool.real(*port.number.get_or_insert_with(|| codes.issue()), number);
        } else if !record.is_signal() {
            let text = &record.message[..record.message.floor_char_boundary(MAX_TEXT)];
            port.text_bytes = port.text_bytes.max(text.len());
            spool.text(*port.text.get_or_insert_with(|| codes.issue()), text);
        }
        return;
    }
    let entered = record.kind.enters_state().then(|| component.signal(Signal::State, record.to, codes));
    let left = std::mem::replace(&mut component.state, entered);
    if left != entered {
        left.into_iter().for_each(|code| spool.scalar(code, false));
        entered.into_iter().for_each(|code| spool.scalar(code, true));
    }
    let deadline = component.signal(Signal::Deadline, "deadline", codes);
    if record.kind == Tag::End {
        spool.real(deadline, f64::INFINITY);
        component.codes_of(Signal::Value).for_each(|code| spool.real(code, f64::NAN));
    } else {
        spool.spelled_real(deadline, record.deadline);
    }
    if record.kind.is_transition() {
        spool.scalar(component.signal(Signal::Transition, record.kind.name(), codes), true);
    }
    if record.is_clash() {
        spool.scalar(component.signal(Signal::Transition, record.message, codes), true);
    }
}

/// The value of a message that is a number or a truth value. An integer that a real would round stays text.
fn number(message: &str) -> Option<f64> {
    match message {
        "true" => Some(1.0),
        "false" => Some(0.0),
        _ if message.starts_with(char::is_alphabetic) && !matches!(message, "inf" | "NaN") => None,
        _ if message.parse::<i128>().is_ok_and(|integer| integer.unsigned_abs() > 1 << f64::MANTISSA_DIGITS) => None,
        _ => message.parse().ok(),
    }
}
