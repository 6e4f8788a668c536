//! Messages as text: timed input from CSV and JSON Lines files, and outputs in the same notation.
//!
//! A value is a number, a bare word or JSON, and is empty for `()`. The port's type decides how it is read, so `42`
//! is a number to a `u32` port and two characters to a `String` port.
//!
//! ```
//! use devs_core::{input, prelude::*};
//!
//! #[atomic(states(Open = INF), in(deposit: u32))]
//! struct Account {
//!     balance: u32,
//! }
//!
//! #[behavior]
//! impl Account {
//!     #[external(Open, deposit => resume)]
//!     fn credit(&mut self, amount: u32) {
//!         self.balance += amount;
//!     }
//! }
//!
//! let file = "time,port,value\n1.5,deposit,20\n4,deposit,22\n";
//! let mut simulation = Simulation::new(Account { balance: 0 });
//! input::read(file.as_bytes())?.add_to(&mut simulation)?;
//! simulation.run()?;
//! assert_eq!(simulation.model().balance, 42);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "experiment")]
pub(crate) mod cells;
mod comment;
mod decode;
mod error;
mod fields;
mod format;
mod header;
mod json_lines;
mod number;
mod parse;
mod schedule;
mod table;
#[cfg(feature = "experiment")]
mod totals;

use std::io::Read;

use serde::{Serialize, de::DeserializeOwned};

#[cfg(feature = "cli")]
pub(crate) use decode::read_bytes;
pub use error::Error;
pub use schedule::Schedule;

use crate::{Ports, Time};
use decode::trim;
use number::{DecimalMark, Notation};
use parse::Text;

const MAX_FILE_BYTES: usize = 256 << 20;
const MAX_ROW_BYTES: usize = 1 << 20;
const MAX_ROWS: usize = 10_000_000;

/// The three texts of a row, trimmed.
struct Row<'a> {
    line: usize,
    time: &'a str,
    port: &'a str,
    value: Text<'a>,
}

/// Takes the rows of a file, one by one.
type Rows<'a> = &'a mut dyn FnMut(&Row<'_>) -> Result<(), Error>;

fn check_length(row: &str, line: usize) -> Result<(), Error> {
    if row.len() > MAX_ROW_BYTES {
        return Err(
            Error::new(std::format!("the row is longer than the limit of {} MiB", MAX_ROW_BYTES >> 20)).at(line)
        );
    }
    Ok(())
}

/// Reads timed input from a table with the columns `time,port,value`, or from JSON Lines with those keys.
///
/// The format, the encoding, the separator and the decimal mark are told from the content. Rows may come in any
/// order; messages for one time keep the order of their rows.
///
/// # Errors
///
/// The first bad row, with its line and the cause. Also a file of more than 256 MiB or ten million rows, and a row of
/// more than 1 MiB.
pub fn read<T: Time, P: Ports + DeserializeOwned>(mut reader: impl Read) -> Result<Schedule<T, P>, Error> {
    Schedule::parse(&decode::read_bytes(&mut reader)?)
}

/// Reads `value` as a message for the port named `port`, and adds it to that port's bag.
///
/// # Errors
///
/// There is no such port, or the text is not a value of the port's type. `ports` is then unchanged.
pub fn send<P: Ports + DeserializeOwned>(ports: &mut P, port: &str, value: &str) -> Result<(), Error> {
    let value = Text { text: trim(value), notation: Notation::Assumed(DecimalMark::Point), is_quoted: false };
    ports.append(&mut parse::message(&P::PORTS[parse::require_port(P::PORTS, trim(port))?], value)?);
    Ok(())
}

/// Calls `each` with the port and the text of every message in `ports`, in the notation that [`send`] reads.
///
/// Text that a spreadsheet would take for a formula is written as a JSON string, in quotes.
///
/// # Errors
///
/// A message has no JSON form, such as a map whose keys are tuples.
pub fn for_each_value<P: Ports + Serialize>(ports: &P, mut each: impl FnMut(&str, &str)) -> Result<(), Error> {
    format::messages(ports, &mut each)
}
