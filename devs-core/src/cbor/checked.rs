//! Values as bytes, which are handed out only once they have been read back.
//!
//! The codec is exact, but a type's own `Serialize` and `Deserialize` need not agree: a field may be skipped one way,
//! the variants of an untagged enum may look alike, and serde cannot buffer a `u128`. Only reading shows that.

use std::string::{String, ToString};
use std::{format, vec::Vec};

use serde::{Serialize, de::DeserializeOwned};

use super::{Decoder, Encoder, Error};

/// How many arrays, maps and enum variants may lie one inside the other.
const DEPTH_LIMIT: usize = 512;

/// The bytes from which [`decode_value`] gives `value` back, or why there are none.
pub(crate) fn encode_value<T: Serialize + DeserializeOwned>(value: &T) -> Result<Vec<u8>, String> {
    let written = write(value)?;
    read_back(&written, |copy: &T| write(copy))?;
    Ok(written.bytes)
}

pub(crate) fn decode_value<T: DeserializeOwned>(mut bytes: &[u8]) -> Result<T, String> {
    let value = take(&mut bytes)?;
    if bytes.is_empty() { Ok(value) } else { Err("there are bytes after its end".into()) }
}

pub(crate) fn write(value: &impl Serialize) -> Result<Encoder, String> {
    let mut encoder = Encoder::new(Vec::new(), DEPTH_LIMIT);
    value.serialize(&mut encoder).map_err(words)?;
    Ok(encoder)
}

/// Reads the first value of `bytes`, and leaves the rest there.
pub(crate) fn take<T: DeserializeOwned>(bytes: &mut &[u8]) -> Result<T, String> {
    let mut decoder = decoder(bytes);
    T::deserialize(&mut decoder).inspect(|_| *bytes = decoder.rest).map_err(words)
}

pub(crate) fn decoder(bytes: &[u8]) -> Decoder<'_> {
    Decoder::new(bytes, DEPTH_LIMIT)
}

/// Reads what was `written`, and makes sure that it has not come back as another type.
pub(crate) fn read_back<T: DeserializeOwned>(
    written: &Encoder,
    write_again: impl FnOnce(&T) -> Result<Encoder, String>,
) -> Result<T, String> {
    let mut decoder = decoder(&written.bytes);
    let copy = T::deserialize(&mut decoder).map_err(unreadable)?;
    // A type that asks for what it wants gets what was written. One that leaves something out means to differ.
    if decoder.has_guessed && !decoder.has_skipped && write_again(&copy)?.types != written.types {
        return Err("it would read back as another value, as when two variants of an untagged enum look alike".into());
    }
    Ok(copy)
}

fn words(error: Error) -> String {
    error.to_string()
}

fn unreadable(error: Error) -> String {
    format!("it could not be read back: {error}")
}
