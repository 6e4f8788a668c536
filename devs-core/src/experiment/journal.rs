//! The file to which finished runs are appended, so that a killed experiment can go on.
//!
//! The first line gives the format's version. Every other line is a CRC-32 in eight hexadecimal digits, a space and the
//! JSON that it covers: first the [`Design`], then a [`Record`] for each run.

use std::fmt::Display;
use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{format, string::String, vec::Vec};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::design::{Design, Findings, Outcome, Ticket};
use super::error::Setback;

const SIGNATURE: &str = "devs-journal ";
const VERSION: u32 = 1;
const LONGEST_LINE: usize = 16 << 20;
/// A written line outlives the process at once. Outliving the machine takes a sync, which is too slow for every run.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Clone, Serialize, Deserialize)]
struct Record {
    #[serde(flatten)]
    ticket: Ticket,
    #[serde(flatten)]
    findings: Findings,
}

pub(super) struct Journal {
    path: PathBuf,
    file: Locked,
    synced: Instant,
    /// A run from the file. Until it has given the same again, the model may be another, and nothing is written.
    unconfirmed: Option<Record>,
    unwritten: Vec<Record>,
}

impl Journal {
    /// Opens or creates the journal of `design`, and passes on the runs that it holds. A refused file is left as it is.
    pub(super) fn open(path: &Path, design: &Design, mut found: impl FnMut(Ticket, Findings)) -> Result<Self, Setback> {
        let mut open = || {
            let (locked, mut unconfirmed) = (Locked::open(path)?, None);
            let mut file = &locked.0;
            let header = [format!("{SIGNATURE}{VERSION}\n").into_bytes(), encode(design)?].concat();
            if is_unfinished(file, &header)? {
                file.rewind()?;
                file.write_all(&header)?;
            } else {
                let end = read(file, design, |record| {
                    unconfirmed.get_or_insert_with(|| record.clone());
                    found(record.ticket, record.findings);
                })?;
                file.seek(SeekFrom::Start(end))?;
            }
            Ok(Self { path: path.into(), file: locked, synced: Instant::now(), unconfirmed, unwritten: Vec::new() })
        };
        open().map_err(|error: io::Error| fault(path, error))
    }

    /// The run whose outcome [`Self::record`] must be given before it writes any other.
    pub(super) fn run_to_repeat(&self) -> Option<Ticket> {
        self.unconfirmed.as_ref().map(|record| record.ticket)
    }

    pub(super) fn record(&mut self, ticket: Ticket, outcome: &Outcome) -> Result<(), Setback> {
        match (&self.unconfirmed, outcome) {
            (Some(record), Ok(findings)) if record.ticket == ticket && record.findings == *findings => {
                self.unconfirmed = None
            }
            (Some(record), _) if record.ticket == ticket => {
                let now =
                    outcome.as_ref().map_or_else(|why| format!("fails ({why})"), |_| "gives other measures".into());
                let seed = ticket.seed;
                let why =
                    format!("its run with seed {seed} now {now}, so the model has changed or does not repeat itself");
                return Err(fault(&self.path, foreign(&why)));
            }
            (_, Ok(findings)) => self.unwritten.push(Record { ticket, findings: findings.clone() }),
            (_, Err(_)) => {}
        }
        if self.unconfirmed.is_some() { Ok(()) } else { self.write().map_err(|error| fault(&self.path, error)) }
    }

    pub(super) fn close(mut self) -> Result<(), Setback> {
        if self.unconfirmed.is_some() {
            return Ok(());
        }
        let trimmed = self.file.0.stream_position().and_then(|end| self.file.0.set_len(end));
        trimmed.and_then(|()| self.file.0.sync_data()).map_err(|error| fault(&self.path, error))
    }

    /// Writing starts after the last whole line, over any part of one that a kill left behind.
    fn write(&mut self) -> io::Result<()> {
        for record in self.unwritten.drain(..) {
            self.file.0.write_all(&encode(&record)?)?;
        }
        if self.synced.elapsed() >= SYNC_INTERVAL {
            self.file.0.sync_data()?;
            self.synced = Instant::now();
        }
        Ok(())
    }
}

fn fault(path: &Path, cause: impl Display) -> Setback {
    Setback::Surroundings(format!("cannot use the journal {}: {cause}", path.display()))
}

fn foreign(why: &str) -> io::Error {
    io::Error::other(format!("it belongs to a different experiment: {why}; remove it or name another file"))
}

/// A file that no other experiment has open.
struct Locked(File);

impl Locked {
    fn open(path: &Path) -> io::Result<Self> {
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Err(io::Error::other("another experiment is using it")),
            // The file systems of some clusters have no locks.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Self(file)),
        }
    }
}

/// Closing is not enough: a child process that another thread is starting shares the lock for a moment.
impl Drop for Locked {
    fn drop(&mut self) {
        _ = self.0.unlock();
    }
}

/// Whether the file is new, or was left while this very header was being written.
fn is_unfinished(file: &File, header: &[u8]) -> io::Result<bool> {
    let mut start = Vec::new();
    file.take(header.len() as u64).read_to_end(&mut start)?;
    Ok(start.len() < header.len() && header.starts_with(&start))
}

/// Returns the offset after the last whole line.
fn read(mut file: &File, design: &Design, mut found: impl FnMut(Record)) -> io::Result<u64> {
    file.rewind()?;
    let (mut reader, mut line) = (BufReader::new(file), Vec::new());
    reader.by_ref().take(32).read_until(b'\n', &mut line)?;
    match String::from_utf8_lossy(&line).trim_end().strip_prefix(SIGNATURE).map(str::parse::<u32>) {
        Some(Ok(VERSION)) => {}
        Some(Ok(other)) => {
            return Err(io::Error::other(format!("its format is version {other}, and this program reads {VERSION}")));
        }
        _ => return Err(io::Error::other("it is not an experiment's journal")),
    }

    let header = read_line(&mut reader, &mut line)?.and_then(decode);
    if let Some(difference) = design.difference(&header.ok_or_else(|| io::Error::other("its header is damaged"))?) {
        return Err(foreign(&difference));
    }

    let belongs = |&Record { ticket, .. }: &Record| {
        ticket.point < design.points() && design.ticket(ticket.point, ticket.replication) == ticket
    };
    while let Some(text) = read_line(&mut reader, &mut line)? {
        // The run of a damaged line is simply done again.
        decode(text).filter(belongs).into_iter().for_each(&mut found);
    }
    Ok(reader.stream_position()? - line.len() as u64)
}

/// The next line without its end. After `None`, `line` holds whatever follows the last whole line.
fn read_line<'a>(reader: &mut impl BufRead, line: &'a mut Vec<u8>) -> io::Result<Option<&'a [u8]>> {
    line.clear();
    reader.take(LONGEST_LINE as u64 + 1).read_until(b'\n', line)?;
    check_length(line)?;
    Ok(line.strip_suffix(b"\n").map(<[u8]>::trim_ascii_end))
}

fn check_length(line: &[u8]) -> io::Result<()> {
    if line.len() > LONGEST_LINE {
        return Err(io::Error::other(format!("a line is longer than {} MiB", LONGEST_LINE >> 20)));
    }
    Ok(())
}

fn encode(value: &impl Serialize) -> io::Result<Vec<u8>> {
    let json = serde_json::to_string(value)?;
    let line = format!("{:08x} {json}\n", crc32fast::hash(json.as_bytes())).into_bytes();
    check_length(&line).map(|()| line)
}

fn decode<T: DeserializeOwned>(line: &[u8]) -> Option<T> {
    let (checksum, json) = str::from_utf8(line).ok()?.split_once(' ')?;
    let is_intact = u32::from_str_radix(checksum, 16) == Ok(crc32fast::hash(json.as_bytes()));
    is_intact.then(|| serde_json::from_str(json).ok()).flatten()
}
