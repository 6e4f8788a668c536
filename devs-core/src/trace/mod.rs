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

mod filter;
mod json_lines;
mod record;
mod table;
mod text;
mod waveform;

use std::{
    boxed::Box,
    fmt,
    fs::File,
    io::{self, BufWriter, Write},
    path::Path,
    string::String,
    vec::Vec,
};

pub(crate) use filter::Pattern;

use crate::{Event, Observer, Time};
use record::Record;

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
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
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
trait Encoder: Send {
    fn begin(&mut self, out: &mut dyn Write) -> io::Result<()>;

    fn event(&mut self, record: &Record, out: &mut dyn Write) -> io::Result<()>;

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
    out: Option<BufWriter<W>>,
    format: Format,
    encoder: Box<dyn Encoder>,
    /// Each with whether an event has matched it.
    patterns: Vec<(Pattern, bool)>,
    record: Record,
    end: Option<String>,
    error: Option<io::Error>,
}

impl Trace {
    /// Creates the file, or empties it, and takes the [`Format`] from its extension.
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
        let mut encoder: Box<dyn Encoder> = match format {
            Format::Text => Box::new(text::Text::default()),
            Format::Csv => Box::new(table::Table),
            Format::JsonLines => Box::new(json_lines::JsonLines),
            Format::Vcd => Box::new(waveform::Waveform::new(directory)),
        };
        let mut out = BufWriter::with_capacity(64 << 10, writer);
        let error = encoder.begin(&mut out).err();
        Self { out: Some(out), format, encoder, patterns: Vec::new(), record: Record::default(), end: None, error }
    }

    /// Keeps only the events of the component at `path` and of those inside it. Each call adds a path.
    ///
    /// `shop.tills[2]` is one member of an array, and `shop.tills` or `shop.tills[*]` is all of them. `self` is the
    /// top model's own events, without those of its components.
    #[must_use]
    pub fn only(mut self, path: &str) -> Self {
        self.patterns.push((Pattern::new(path), false));
        self
    }

    /// The write that failed, if one has. The trace writes nothing after it, so a long run may as well stop.
    pub fn error(&self) -> Option<&io::Error> {
        self.error.as_ref()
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
    #[cfg(feature = "cli")]
    pub(crate) fn set_end(&mut self, time: impl Time) {
        self.end = Some(std::format!("{time}"));
    }

    /// For each call of [`only`](Self::only), whether any event has matched its path.
    #[cfg(feature = "cli")]
    pub(crate) fn matched(&self) -> impl Iterator<Item = bool> {
        self.patterns.iter().map(|&(_, has_matched)| has_matched)
    }

    /// Makes room for names of so many characters from the first line on, where the format has columns.
    #[cfg(feature = "cli")]
    pub(crate) fn expect_names(&mut self, width: usize) {
        self.encoder.expect_names(width);
    }

    #[cfg(feature = "cli")]
    pub(crate) fn flush(&mut self) {
        if let (Some(out), None) = (&mut self.out, &self.error) {
            self.error = out.flush().err();
        }
    }

    fn complete(&mut self) -> Option<io::Result<W>> {
        let mut out = self.out.take()?;
        let written = match self.error.take() {
            Some(error) => Err(error),
            None => self.encoder.end(self.end.as_deref(), &mut out).and_then(|()| out.flush()),
        };
        Some(written.map(|()| out.into_parts().0))
    }
}

impl<T: Time, W: Write> Observer<T> for Trace<W> {
    fn observe(&mut self, event: &Event<'_, T>) {
        let (Some(out), None) = (&mut self.out, &self.error) else { return };
        self.record.set_path(event);
        let mut is_wanted = self.patterns.is_empty();
        for (_, has_matched) in self.patterns.iter_mut().filter(|(pattern, _)| pattern.matches(&self.record.path)) {
            (*has_matched, is_wanted) = (true, true);
        }
        if is_wanted {
            self.record.set_details(event);
            self.error = self.encoder.event(&self.record, out).err();
        }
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
            .field("format", &self.format)
            .field("only", &self.patterns)
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}
