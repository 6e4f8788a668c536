//! The trace as a value change dump (IEEE 1364), with none of the extensions that only some viewers read.
//!
//! The header must list every signal and fix the unit of time, and neither is known until the run is over: components
//! come and go, and times may be hours or picoseconds apart. So the changes go to a temporary file, with times in
//! femtoseconds, and are copied behind the header at the end.

mod signals;
mod timescale;

use std::{
    fs::File,
    io::{self, BufRead, BufReader, BufWriter, Seek, Write},
    path::{Path, PathBuf},
    string::String,
};

use vcd::{IdCode, Value};

use super::{
    Encoder,
    record::{Kind, Record},
};
use crate::file::scratch;
use signals::{Signal, Signals};
use timescale::Timescale;

/// The longest message text, in bytes. Each byte is eight characters of the file.
const MAX_TEXT: usize = 128;

type Spool = vcd::Writer<BufWriter<File>>;

pub(super) struct Waveform {
    spool_directory: Option<PathBuf>,
    spool: Option<Spool>,
    signals: Signals,
    timescale: Timescale,
    /// The time of the last change, in femtoseconds.
    now: Option<u128>,
    step: Option<u64>,
}

impl Waveform {
    pub(super) fn new(spool_directory: Option<&Path>) -> Self {
        let spool_directory = spool_directory.map(PathBuf::from);
        Self {
            spool_directory,
            spool: None,
            signals: Signals::new(),
            timescale: Timescale::new(),
            now: None,
            step: None,
        }
    }

    fn advance(&mut self, seconds: &str, spool: &mut Spool) -> io::Result<()> {
        let time = self.timescale.admit(seconds)?;
        if self.now.is_none_or(|now| time > now) {
            self.now = Some(time);
            writeln!(spool.writer(), "#{time}")?;
        }
        Ok(())
    }

    fn record(&mut self, record: &Record, spool: &mut Spool) -> io::Result<()> {
        self.advance(&record.time, spool)?;
        if self.step.replace(record.step) != Some(record.step) {
            change_integer(spool, Signals::STEP, record.step)?;
        }
        let (component, codes) = self.signals.component(record);
        if record.kind.has_message() {
            let port = component.port(record, codes);
            port.count += 1;
            change_integer(spool, port.count_code, port.count)?;
            if let Some(number) = number(&record.message) {
                spool.change_real(*port.number.get_or_insert_with(|| codes.issue()), number)?;
            } else if !record.is_signal() {
                let text = &record.message[..record.message.floor_char_boundary(MAX_TEXT)];
                port.text_bytes = port.text_bytes.max(text.len());
                change_text(spool, *port.text.get_or_insert_with(|| codes.issue()), text)?;
            }
            return Ok(());
        }
        let entered = record.kind.enters_state().then(|| component.signal(Signal::State, &record.to, codes));
        let left = std::mem::replace(&mut component.state, entered);
        if left != entered {
            left.map_or(Ok(()), |code| spool.change_scalar(code, Value::V0))?;
            entered.map_or(Ok(()), |code| spool.change_scalar(code, Value::V1))?;
        }
        let deadline =
            if record.kind == Kind::End { f64::INFINITY } else { number(&record.deadline).unwrap_or(f64::NAN) };
        spool.change_real(component.signal(Signal::Deadline, "deadline", codes), deadline)?;
        if record.kind.is_transition() {
            spool.change_scalar(component.signal(Signal::Transition, record.kind.name(), codes), Value::V1)?;
        }
        Ok(())
    }

    fn copy_changes(&self, spool: File, out: &mut vcd::Writer<&mut dyn Write>) -> io::Result<()> {
        let mut spool = BufReader::new(spool);
        let (mut line, mut last) = (String::new(), None);
        while spool.read_line(&mut line)? > 0 {
            match line.strip_prefix('#') {
                Some(time) => {
                    let ticks = self.timescale.ticks(time.trim_end().parse().map_err(io::Error::other)?);
                    if last != Some(ticks) {
                        out.timestamp(ticks)?;
                    }
                    if last.replace(ticks).is_none() {
                        self.signals.write_initial_values(out)?;
                    }
                }
                None => out.writer().write_all(line.as_bytes())?,
            }
            line.clear();
        }
        Ok(())
    }

    fn take_spool(&mut self) -> io::Result<Spool> {
        self.spool.take().ok_or_else(|| io::Error::other("the waveform's temporary file is lost"))
    }
}

impl Encoder for Waveform {
    fn begin(&mut self, _: &mut dyn Write) -> io::Result<()> {
        let beside = self.spool_directory.as_ref().and_then(|directory| scratch(directory).ok());
        self.spool = Some(vcd::Writer::new(BufWriter::new(beside.map_or_else(|| scratch(&std::env::temp_dir()), Ok)?)));
        Ok(())
    }

    fn event(&mut self, record: &Record, _: &mut dyn Write) -> io::Result<()> {
        let mut spool = self.take_spool()?;
        let written = self.record(record, &mut spool);
        self.spool = Some(spool);
        written
    }

    fn end(&mut self, time: Option<&str>, out: &mut dyn Write) -> io::Result<()> {
        let mut spool = self.take_spool()?;
        if let Some(time) = time.or(self.now.is_none().then_some("0")) {
            self.advance(time, &mut spool)?;
        }
        spool.flush()?;
        let mut changes = spool.writer().get_ref().try_clone()?;
        changes.rewind()?;

        let mut out = vcd::Writer::new(out);
        out.version("devs-core waveform 1")?;
        let (multiple, unit) = self.timescale.unit();
        out.timescale(multiple, unit)?;
        self.signals.declare(&mut out)?;
        out.enddefinitions()?;
        self.copy_changes(changes, &mut out)
    }
}

/// The value of a message that is a number or a truth value. An integer that a real would round stays text.
fn number(message: &str) -> Option<f64> {
    match message {
        "true" => Some(1.0),
        "false" => Some(0.0),
        _ if message.parse::<i128>().is_ok_and(|integer| integer.unsigned_abs() > 1 << f64::MANTISSA_DIGITS) => None,
        _ if message.starts_with(char::is_alphabetic) && !matches!(message, "inf" | "NaN") => None,
        _ => message.parse().ok(),
    }
}

fn change_integer(spool: &mut Spool, code: IdCode, value: u64) -> io::Result<()> {
    writeln!(spool.writer(), "b{value:b} {code}")
}

/// Text is a vector of bytes, as strings are in Verilog. A reader pads it on the left to the declared width.
fn change_text(spool: &mut Spool, code: IdCode, text: &str) -> io::Result<()> {
    let out = spool.writer();
    out.write_all(if text.is_empty() { b"b0" } else { b"b" })?;
    text.bytes().try_for_each(|byte| write!(out, "{byte:08b}"))?;
    writeln!(out, " {code}")
}
