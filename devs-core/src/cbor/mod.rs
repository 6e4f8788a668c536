//! Serde's data model as CBOR (RFC 8949), for snapshots and remote frames.
//!
//! The bytes are those that other CBOR libraries for serde write: a struct is a map, a variant is its name or a map
//! from its name, and `Some(x)` and a newtype are `x`. The codec is our own because those libraries do not give back
//! all that they write. `None` and `()` are both null, so they lose `Some(())`, and they cannot read `()` inside a
//! tagged or flattened type. Here whatever the format cannot tell apart is marked, or refused when it is written.

#![cfg_attr(not(feature = "snapshot"), allow(dead_code, reason = "only a snapshot is read back"))]

#[cfg(feature = "snapshot")]
pub(crate) mod checked;
mod decode;
mod encode;
mod head;
mod item;
#[cfg(feature = "console")]
mod value;

use std::fmt::{self, Display};
use std::string::{String, ToString};

pub(crate) use decode::Decoder;
pub(crate) use encode::Encoder;
#[cfg(feature = "console")]
pub(crate) use value::Value;

/// Why a value could not be written or read.
#[derive(Debug)]
pub(crate) enum Error {
    Malformed,
    /// Holds the limit on arrays, maps and variants that lie one inside the other.
    TooDeep(usize),
    /// The value does not suit its type, or the format.
    Unfit(String),
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed => formatter.write_str("it is not valid CBOR"),
            Self::TooDeep(limit) => write!(formatter, "it is nested more than {limit} levels deep"),
            Self::Unfit(reason) => formatter.write_str(reason),
        }
    }
}

impl std::error::Error for Error {}

impl serde::ser::Error for Error {
    fn custom<T: Display>(reason: T) -> Self {
        Self::Unfit(reason.to_string())
    }
}

impl serde::de::Error for Error {
    fn custom<T: Display>(reason: T) -> Self {
        Self::Unfit(reason.to_string())
    }
}
