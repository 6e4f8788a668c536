//! The rows of an input file, checked and in order of time.

use std::{
    cmp::Ordering,
    format,
    string::String,
    vec::{self, Vec},
};

use serde::de::DeserializeOwned;

use super::{Error, MAX_ROW_BYTES, MAX_ROWS, decode::trim, number::DecimalMark, parse, wording::quoted};
use crate::{Model, Observer, Ports, Simulation, Time};

/// Input from [`read`](super::read): for each time that has any, the messages on the ports `P`.
///
/// [`add_to`](Self::add_to) hands it to a simulation. It also iterates over `(time, ports)`, earliest first.
#[derive(Clone, Debug)]
pub struct Schedule<T, P> {
    entries: Vec<(T, P)>,
    rows: usize,
    /// The earliest time and its line.
    earliest: Option<(T, usize)>,
    pub(super) notes: Vec<String>,
}

/// The three texts of a row.
pub(super) struct Row<'a> {
    pub time: &'a str,
    pub port: &'a str,
    pub value: &'a str,
}

impl<T: Time, P: Ports> Schedule<T, P> {
    /// What the reader had to assume or leave out, such as the encoding or a column. Show these to the user.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().map(String::as_str)
    }

    /// Schedules all the input.
    ///
    /// # Errors
    ///
    /// A row is earlier than the simulation's clock, or the simulation has failed. Nothing is scheduled then.
    pub fn add_to<M, O>(self, simulation: &mut Simulation<M, O>) -> Result<(), Error>
    where
        M: Model<Time = T, Inputs = P>,
        O: Observer<T>,
    {
        let now = simulation.now();
        if let Some((time, line)) = self.earliest.filter(|&(time, _)| time < now) {
            return Err(Error::new(format!("time {time} is in the past: the run is already at {now}")).at(line));
        }
        for (time, mut ports) in self {
            simulation
                .schedule(time, |inputs| inputs.append(&mut ports))
                .map_err(|error| Error::new(format!("{error}")))?;
        }
        Ok(())
    }

    pub(super) fn new() -> Self {
        Self { entries: Vec::new(), rows: 0, earliest: None, notes: Vec::new() }
    }

    pub(super) fn push(&mut self, line: usize, row: &Row<'_>, mark: DecimalMark) -> Result<(), Error>
    where
        P: DeserializeOwned,
    {
        self.rows += 1;
        if self.rows > MAX_ROWS {
            return Err(Error::new(format!("more rows than the limit of {MAX_ROWS}")).at(line));
        }
        let time: T = parse_time(trim(row.time), mark).map_err(|cause| Error::new(cause).at(line))?;
        let mut ports: P = parse::message(row.port, row.value, mark).map_err(|error| error.at(line))?;
        if self.earliest.is_none_or(|(earliest, _)| time < earliest) {
            self.earliest = Some((time, line));
        }
        match self.entries.last_mut() {
            Some((last, gathered)) if *last == time => gathered.append(&mut ports),
            _ => self.entries.push((time, ports)),
        }
        Ok(())
    }

    pub(super) fn sort(&mut self) {
        // Stable, so that messages for one time stay in the order of their rows.
        self.entries.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal));
        self.entries.dedup_by(|later, earlier| {
            let same_time = later.0 == earlier.0;
            if same_time {
                earlier.1.append(&mut later.1);
            }
            same_time
        });
    }
}

impl<T, P> IntoIterator for Schedule<T, P> {
    type Item = (T, P);
    type IntoIter = vec::IntoIter<(T, P)>;

    fn into_iter(self) -> Self::IntoIter {
        self.entries.into_iter()
    }
}

pub(super) fn check_length(row: &str, line: usize) -> Result<(), Error> {
    if row.len() > MAX_ROW_BYTES {
        return Err(Error::new(format!("the row is longer than the limit of {} MiB", MAX_ROW_BYTES >> 20)).at(line));
    }
    Ok(())
}

fn parse_time<T: Time>(text: &str, mark: DecimalMark) -> Result<T, String> {
    if text.is_empty() {
        return Err("the time is missing".into());
    }
    let number = mark.normalize(text)?;
    let fault = match (T::parse(&number), number.parse::<f64>()) {
        (Some(time), _) if time == T::ZERO => return Ok(T::ZERO), // also for -0
        (Some(time), _) if T::ZERO < time && time < T::INFINITY => return Ok(time),
        (_, Ok(seconds)) if seconds < 0.0 => "is negative".into(),
        (_, Ok(seconds)) if seconds.is_infinite() => "would never come".into(),
        (_, Ok(seconds)) if seconds.is_finite() => format!("is too large for the time type `{}`", T::NAME),
        _ => "is not a number of seconds".into(),
    };
    Err(format!("time {} {fault}", quoted(text)))
}
