//! The rows of an input file, checked and in order of time.

use std::{
    fmt, format,
    string::String,
    vec::{self, Vec},
};

use serde::de::DeserializeOwned;

use super::number::{DecimalMark, Notation};
use super::parse::{self, Reading, Text};
use super::{Error, MAX_ROWS, Row, decode, json_lines, table};
use crate::description::Port;
use crate::model::time::Key;
use crate::scheduler::between::packed::{Packed, Packer};
use crate::typed::wording::quoted;
use crate::{Model, Observer, Ports, Simulation, Time};

/// A packed row is its port's number, the place of its notation here, whether it was quoted, its value and a zero byte.
const NOTATIONS: [Notation; 5] = [
    Notation::Shown(DecimalMark::Point),
    Notation::Shown(DecimalMark::Comma),
    Notation::Assumed(DecimalMark::Point),
    Notation::Assumed(DecimalMark::Comma),
    Notation::Unknown,
];

/// Input from [`read`](super::read): for each time that has any, the messages on the ports `P`.
///
/// [`add_to`](Self::add_to) hands it to a simulation. Every row has been checked, and is kept as text until its time
/// comes; clones share that text. It also iterates over `(time, ports)`, earliest first, which makes all the messages.
pub struct Schedule<T, P> {
    rows: Packed<P>,
    /// Chosen where `T` and `P` have their bounds, so that iterating asks for none.
    unpack_all: UnpackAll<T, P>,
    /// The earliest time and its line.
    earliest: Option<(T, usize)>,
    notes: Vec<String>,
}

type UnpackAll<T, P> = fn(&Packed<P>) -> Vec<(T, P)>;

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
        simulation.schedule_packed(self.rows).map_err(|error| Error::new(format!("{error}")))
    }

    pub(crate) fn parse(bytes: &[u8]) -> Result<Self, Error>
    where
        P: DeserializeOwned,
    {
        let readings: Vec<Reading> = P::PORTS.iter().map(parse::reading::<P>).collect();
        let mut reader = Reader { ports: P::PORTS, packer: Packer::default(), earliest: None, notes: Vec::new() };
        reader.read(bytes, &readings, key_of::<T>, |port, text| parse::message::<P>(port, text).map(drop))?;
        let earliest = reader.earliest.map(|(time, line)| (T::from_key(time), line));
        let unpack_all = |rows: &Packed<P>| rows.entries().map(|(time, ports)| (T::from_key(time), ports)).collect();
        Ok(Self { rows: reader.packer.finish(unpack), unpack_all, earliest, notes: reader.notes })
    }
}

impl<T: Clone, P> Clone for Schedule<T, P> {
    fn clone(&self) -> Self {
        Self { rows: self.rows.clone(), earliest: self.earliest.clone(), notes: self.notes.clone(), ..*self }
    }
}

impl<T: fmt::Debug, P> fmt::Debug for Schedule<T, P> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let earliest = self.earliest.as_ref().map(|(time, _)| time);
        formatter
            .debug_struct("Schedule")
            .field("earliest", &earliest)
            .field("notes", &self.notes)
            .finish_non_exhaustive()
    }
}

impl<T, P> IntoIterator for Schedule<T, P> {
    type Item = (T, P);
    type IntoIter = vec::IntoIter<(T, P)>;

    fn into_iter(self) -> Self::IntoIter {
        (self.unpack_all)(&self.rows).into_iter()
    }
}

/// All of reading a file that does not depend on the model's types.
struct Reader {
    ports: &'static [Port],
    packer: Packer,
    earliest: Option<(Key, usize)>,
    notes: Vec<String>,
}

impl Reader {
    fn read(
        &mut self,
        bytes: &[u8],
        readings: &[Reading],
        key_of: fn(&str, Notation) -> Result<Key, String>,
        check: fn(&Port, Text<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Self { ports, packer, earliest, notes } = self;
        let (text, mut count) = (decode::decode(bytes, notes)?, 0);
        let mut add = |&Row { line, time, port, value }: &Row<'_>| {
            count += 1;
            if count > MAX_ROWS {
                return Err(Error::new(format!("more rows than the limit of {MAX_ROWS}")));
            }
            let time = key_of(time, value.notation).map_err(Error::new)?;
            let port = parse::require_port(ports, port)?;
            check(&ports[port], value)?;
            *earliest = earliest.filter(|&(earliest, _)| earliest <= time).or(Some((time, line)));
            let notation = NOTATIONS.iter().take_while(|&&other| other != value.notation).count();
            let reading = [notation as u8, value.is_quoted.into()];
            packer.add(time, &[&(port as u32).to_le_bytes(), &reading, value.text.as_bytes(), &[0]]);
            Ok(())
        };
        let each = &mut |row: &Row<'_>| add(row).map_err(|error| error.at(row.line));
        if json_lines::recognizes(&text) {
            json_lines::read(&text, each)
        } else {
            table::read(&text, ports, readings, notes, each)
        }
    }
}

fn unpack<P: Ports + DeserializeOwned>(row: &[u8]) -> P {
    let (port, text) = unpack_text(row);
    parse::message(&P::PORTS[port], text).expect("a message that has been read once reads again")
}

fn unpack_text(row: &[u8]) -> (usize, Text<'_>) {
    let (&[a, b, c, d, notation, is_quoted], rest) = row.split_first_chunk().expect("a whole row");
    let text = rest.split(|&byte| byte == 0).next().and_then(|text| str::from_utf8(text).ok()).expect("a row of text");
    let text = Text { text, notation: NOTATIONS[usize::from(notation)], is_quoted: is_quoted == 1 };
    (u32::from_le_bytes([a, b, c, d]) as usize, text)
}

fn key_of<T: Time>(text: &str, notation: Notation) -> Result<Key, String> {
    parse_time::<T>(text, notation).map(|time| time.key().expect("a time from 0 up"))
}

fn parse_time<T: Time>(text: &str, notation: Notation) -> Result<T, String> {
    if text.is_empty() {
        return Err("the time is missing".into());
    }
    let number = notation.normalize(text)?;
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
