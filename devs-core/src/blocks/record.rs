//! One row for each visit to a block, and their table.

use std::fmt::{Display, Write as _};
use std::io::{self, BufWriter, Write};
use std::string::String;

use crate::Time;
use crate::blocks::{Job, Outcome};

/// What happened to one job at a [`Station`](super::Station), or to one [`Claim`](super::Claim).
///
/// The service of a claim lasts while it holds units of resources, and takes no time at a container or a store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Record<M = Job, T = f64> {
    /// The job.
    pub job: M,
    /// Its class.
    pub class: usize,
    /// When it came in.
    pub arrival: T,
    /// When its service first began, if it has.
    pub start: Option<T>,
    /// When its service ended or it left unserved, if it has.
    pub end: Option<T>,
    /// How long it then held its server, until the next station let it in.
    pub blocked: T,
    /// How the visit ended, or where it stands.
    pub outcome: Outcome,
}

impl<M, T> Record<M, T> {
    /// The same record with what `change` makes of the job, such as a name to write.
    pub fn map<N>(self, change: impl FnOnce(M) -> N) -> Record<N, T> {
        let Self { job, class, arrival, start, end, blocked, outcome } = self;
        Record { job: change(job), class, arrival, start, end, blocked, outcome }
    }
}

/// Writes [`Record`]s as CSV while the run goes on, in constant memory.
///
/// The columns are `station,job,class,arrival,start,end,blocked,outcome`. Station and job are written as they
/// display, which for a [`Job`] is its number.
#[derive(Debug)]
#[must_use = "only `finish` tells whether all was written"]
pub struct RecordWriter<W: Write> {
    out: BufWriter<W>,
    /// The first error, after which nothing more is written.
    outcome: io::Result<()>,
    cell: String,
}

impl<W: Write> RecordWriter<W> {
    /// Starts the table with its header.
    pub fn new(out: W) -> Self {
        let mut out = BufWriter::new(out);
        let outcome = writeln!(out, "station,job,class,arrival,start,end,blocked,outcome");
        Self { out, outcome, cell: String::new() }
    }

    /// Adds a row. An error is kept for [`finish`](Self::finish).
    pub fn write<M: Display, T: Time>(&mut self, station: impl Display, record: &Record<M, T>) {
        if self.outcome.is_ok() {
            self.outcome = self.row(&station, record);
        }
    }

    /// Writes what is left, and gives back the destination.
    ///
    /// # Errors
    /// The first one of any write.
    pub fn finish(mut self) -> io::Result<W> {
        self.outcome?;
        self.out.flush()?;
        self.out.into_inner().map_err(io::IntoInnerError::into_error)
    }

    fn row<M: Display, T: Time>(&mut self, station: &dyn Display, record: &Record<M, T>) -> io::Result<()> {
        self.text(station)?;
        self.text(&record.job)?;
        write!(self.out, "{},{},", record.class, record.arrival)?;
        for time in [record.start, record.end] {
            time.map_or(Ok(()), |time| write!(self.out, "{time}"))?;
            self.out.write_all(b",")?;
        }
        writeln!(self.out, "{},{}", record.blocked, record.outcome)
    }

    fn text(&mut self, text: &dyn Display) -> io::Result<()> {
        self.cell.clear();
        write!(self.cell, "{text}").map_err(io::Error::other)?;
        let is_word = self.cell.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
        if is_word || self.cell.parse::<f64>().is_ok() {
            return write!(self.out, "{},", self.cell);
        }
        // An apostrophe keeps a spreadsheet from evaluating the text.
        let is_inert = !self.cell.starts_with(|first: char| first.is_whitespace() || "=+-@".contains(first));
        write!(self.out, "\"{}{}\",", if is_inert { "" } else { "'" }, self.cell.replace('"', "\"\""))
    }
}
