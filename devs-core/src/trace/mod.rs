//! Writes every event of a run to a file: readable text, CSV, JSON Lines or VCD.
//!
//! ```
//! use devs_core::prelude::*;
//! use devs_core::trace::{Format, Trace};
//!
//! #[atomic(states(Lit = 2.5, Dark = INF))]
//! struct Lamp;
//!
//! #[behavior]
//! impl Lamp {
//!     #[internal(Lit => Dark)]
//!     fn go_out();
//! }
//!
//! // For a file: `Trace::create("run.csv")?`.
//! let mut simulation = Simulation::new(Lamp).with_observer(Trace::new(Vec::new(), Format::Csv));
//! simulation.run()?;
//! let (_, trace) = simulation.into_parts();
//! let csv = String::from_utf8(trace.finish()?)?;
//! assert_eq!(csv.lines().last(), Some("1,2.5,,Lamp,internal,,,Lit,Dark,inf"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod csv;
mod json_lines;
mod marks;
mod numbers;
mod record;
mod text;
mod waveform;

use std::{
    boxed::Box,
    fmt,
    fs::File,
    io::{self, Write},
    path::Path,
    string::String,
    vec::Vec,
};

use crate::model::time::Key;
use crate::pattern::Pattern;
use crate::{Detail, Event, Observer, Time};
use record::{Buffers, EventText};

/// So many bytes are gathered for one write.
const BATCH: usize = 64 << 10;

/// A trace's file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// For reading: a heading for each step and a line for each event. `.txt` or `.log`.
    Text,
    /// For spreadsheets and data frames: a row for each event. `.csv`.
    Csv,
    /// For programs: a header with the format's version, then an object for each event. `.jsonl` or `.ndjson`.
    JsonLines,
    /// For waveform viewers: a value change dump as in IEEE 1364. `.vcd`.
    ///
    /// Its header lists every signal, so the changes wait in a temporary file until the trace is finished.
    Vcd,
}

impl Format {
    /// The format that the extension of `path` names.
    ///
    /// # Errors
    ///
    /// It names none.
    pub fn of(path: &Path) -> io::Result<Self> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("txt" | "log") => Ok(Self::Text),
            Some("csv") => Ok(Self::Csv),
            Some("jsonl" | "ndjson") => Ok(Self::JsonLines),
            Some("vcd") => Ok(Self::Vcd),
            _ => Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                "a trace's name must end in .txt, .csv, .jsonl or .vcd",
            )),
        }
    }
}

/// What one format does with a run.
trait Notation: Send {
    fn begin(&mut self, out: &mut Vec<u8>) -> io::Result<()>;

    fn event(&mut self, record: &EventText<'_>, out: &mut Vec<u8>) -> io::Result<()>;

    #[cfg(feature = "cli")]
    fn expect_names(&mut self, _width: usize) {}

    /// `time` is that of the end of the run, if it is known.
    fn end(&mut self, _time: Option<&str>, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

/// An [`Observer`] that writes events as they happen, in memory that does not grow with the length of the run.
///
/// Call [`finish`](Self::finish) after the run, for that is where a failed write is reported. A trace that is merely
/// dropped completes its file too, but cannot say if that fails.
pub struct Trace<W: Write = File> {
    /// `None` once finished.
    out: Option<W>,
    scribe: Scribe,
}

/// All of a trace that does not depend on the type of its writer.
struct Scribe {
    format: Format,
    encoder: Box<dyn Notation>,
    /// Each with whether an event has matched it.
    patterns: Vec<(Pattern, bool)>,
    buffers: Buffers,
    /// What is still to be written.
    batch: Vec<u8>,
    /// The last time that the clock was seen at, apart from the events that were written.
    end: Option<Instant>,
    error: Option<io::Error>,
}

/// A time of either type, which is spelled only if it is needed.
#[derive(Clone, Copy)]
struct Instant {
    key: Key,
    spell: fn(&mut String, Key),
}

impl Instant {
    fn of<T: Time>(time: T) -> Option<Self> {
        Some(Self { key: time.key()?, spell: |out, key| numbers::push_time(out, T::from_key(key)) })
    }

    fn spelled(self) -> String {
        let mut text = String::new();
        (self.spell)(&mut text, self.key);
        text
    }
}

impl Scribe {
    fn new(format: Format, spool_directory: Option<&Path>) -> Self {
        let mut encoder: Box<dyn Notation> = match format {
            Format::Text => Box::new(text::Readable::default()),
            Format::Csv => Box::new(csv::Csv),
            Format::JsonLines => Box::new(json_lines::JsonLines),
            Format::Vcd => Box::new(waveform::Waveform::new(spool_directory)),
        };
        let mut batch = Vec::with_capacity(2 * BATCH);
        let error = encoder.begin(&mut batch).err();
        Self { format, encoder, patterns: Vec::new(), buffers: Buffers::default(), batch, end: None, error }
    }

    fn admits(&mut self, path: &crate::Path<'_>) -> bool {
        let mut is_wanted = self.patterns.is_empty();
        for (_, has_matched) in self.patterns.iter_mut().filter(|(pattern, _)| pattern.matches(path)) {
            (*has_matched, is_wanted) = (true, true);
        }
        is_wanted
    }

    fn observe<T: Time>(&mut self, event: &Event<'_, T>, out: &mut dyn Write) {
        if self.error.is_some() || !self.admits(event.path) {
            self.end = Instant::of(event.time);
            return;
        }
        let Some(record) = self.buffers.record(event) else { return };
        let mut written = self.encoder.event(&record, &mut self.batch);
        if self.batch.len() >= BATCH {
            written = written.and_then(|()| self.write(out));
        }
        self.error = written.err();
    }

    fn write(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let written = out.write_all(&self.batch);
        self.batch.clear();
        written
    }

    fn complete(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)?;
        self.write(out)?;
        self.encoder.end(self.end.map(Instant::spelled).as_deref(), out)?;
        out.flush()
    }
}

impl Trace {
    /// Creates the file, or empties it, and takes the [`Format`] from its extension.
    ///
    /// A trace streams into its file, so an earlier file of that name is lost at once, even if this one is never finished.
    ///
    /// # Errors
    ///
    /// The extension is not that of a format, or the file cannot be created.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let format = Format::of(path)?;
        let file = File::create(path)?;
        // The system's temporary directory may be in memory.
        let beside = path.parent().map(|parent| Path::new(".").join(parent));
        Ok(Self::with_spool_directory(file, format, beside.as_deref()))
    }
}

impl<W: Write> Trace<W> {
    /// A trace that goes to `writer`, which it buffers.
    pub fn new(writer: W, format: Format) -> Self {
        Self::with_spool_directory(writer, format, None)
    }

    fn with_spool_directory(writer: W, format: Format, directory: Option<&Path>) -> Self {
        Self { out: Some(writer), scribe: Scribe::new(format, directory) }
    }

    /// Keeps only the events of the component at `path` and of those inside it. Each call adds a path.
    ///
    /// `shop.tills[2]` is one member of an array, and `shop.tills` or `shop.tills[*]` is all of them. In a grid,
    /// `cells[3]` is a row and `cells[*][4]` a column. A member with a name answers to that and to its index. `self` is
    /// the top model's own events, without those of its components.
    #[must_use]
    pub fn only(mut self, path: &str) -> Self {
        self.scribe.patterns.push((Pattern::new(path), false));
        self
    }

    /// The write that failed, if one has. The trace writes nothing after it, so a long run may as well stop.
    pub fn error(&self) -> Option<&io::Error> {
        self.scribe.error.as_ref()
    }

    /// Completes the trace, flushes the writer and gives it back.
    ///
    /// # Errors
    ///
    /// The first write that failed, during the run or now.
    pub fn finish(mut self) -> io::Result<W> {
        self.complete().expect("only `finish` and `drop` take the writer")
    }

    /// Lets a waveform run on to the end of the run, past its last event.
    pub(crate) fn set_end(&mut self, time: impl Time) {
        self.scribe.end = Instant::of(time);
    }

    /// For each call of [`only`](Self::only), whether any event has matched its path.
    #[cfg(feature = "cli")]
    pub(crate) fn matched(&self) -> impl Iterator<Item = bool> {
        self.scribe.patterns.iter().map(|&(_, has_matched)| has_matched)
    }

    /// Makes room for names of so many characters from the first line on, where the format has columns.
    #[cfg(feature = "cli")]
    pub(crate) fn expect_names(&mut self, width: usize) {
        self.scribe.encoder.expect_names(width);
    }

    #[cfg(feature = "cli")]
    pub(crate) fn flush(&mut self) {
        if let (Some(out), None) = (&mut self.out, &self.scribe.error) {
            self.scribe.error = self.scribe.write(out).and_then(|()| out.flush()).err();
        }
    }

    fn complete(&mut self) -> Option<io::Result<W>> {
        let mut out = self.out.take()?;
        Some(self.scribe.complete(&mut out).map(|()| out))
    }
}

impl<T: Time, W: Write> Observer<T> for Trace<W> {
    fn observe(&mut self, event: &Event<'_, T>) {
        if let Some(out) = &mut self.out {
            self.scribe.observe(event, out);
        }
    }

    fn wants(&self, detail: Detail) -> bool {
        detail == Detail::Values
    }

    fn clock_moved(&mut self, now: T) {
        self.set_end(now);
    }
}

impl<W: Write> Drop for Trace<W> {
    fn drop(&mut self) {
        // This is also how a trace survives a panic in the model.
        let _ = self.complete();
    }
}

impl<W: Write> fmt::Debug for Trace<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace")
            .field("format", &self.scribe.format)
            .field("only", &self.scribe.patterns)
            .field("error", &self.scribe.error)
            .finish_non_exhaustive()
    }
}
