//! Takes the bytes apart into items, whatever types they are read as.

use std::{borrow::Cow, string::String, vec::Vec};

use serde::de::{Error as _, Expected, Unexpected};

use super::Error;
use super::head::*;

/// A whole scalar, or the start of a collection with its length, if that is given.
pub(super) enum Item<'a> {
    Unsigned(u128),
    Negative(i128),
    Float(f64),
    Bool(bool),
    Null,
    Bytes(Cow<'a, [u8]>),
    Text(Cow<'a, str>),
    Array(Option<u64>),
    Map(Option<u64>),
}

impl<'a> Item<'a> {
    /// Takes the next item from `rest`. Tags are passed over, but for those of wide integers.
    pub(super) fn take(rest: &mut &'a [u8]) -> Result<Self, Error> {
        loop {
            let (first, number) = head(rest)?;
            return Ok(match (first & 0xe0, number) {
                (POSITIVE, Some(number)) => Self::Unsigned(number.into()),
                (NEGATIVE, Some(number)) => Self::Negative(!i128::from(number)),
                (BYTES, length) => Self::Bytes(string(rest, BYTES, length)?),
                (TEXT, length) => Self::Text(match string(rest, TEXT, length)? {
                    Cow::Borrowed(bytes) => str::from_utf8(bytes).map_err(|_| Error::Malformed)?.into(),
                    Cow::Owned(bytes) => String::from_utf8(bytes).map_err(|_| Error::Malformed)?.into(),
                }),
                (ARRAY, length) => Self::Array(length),
                (MAP, length) => Self::Map(length),
                (TAG, Some(BIG_POSITIVE_TAG)) => Self::Unsigned(wide(rest)?),
                (TAG, Some(BIG_NEGATIVE_TAG)) => Self::Negative(!i128::try_from(wide(rest)?).map_err(|_| too_wide())?),
                (TAG, Some(_)) => continue,
                _ => match (first, number) {
                    (FALSE | TRUE, _) => Self::Bool(first == TRUE),
                    (NULL | UNDEFINED, _) => Self::Null,
                    (HALF, Some(bits)) => Self::Float(from_half(bits as u16)),
                    (SINGLE, Some(bits)) => Self::Float(f32::from_bits(bits as u32).into()),
                    (DOUBLE, Some(bits)) => Self::Float(f64::from_bits(bits)),
                    _ => return Err(Error::Malformed),
                },
            });
        }
    }

    /// The error for a type that has no use for this item.
    pub(super) fn is_not(&self, expected: &dyn Expected) -> Error {
        // A text may be long, and it may be a stranger's.
        let found = match *self {
            Self::Unsigned(_) | Self::Negative(_) => Unexpected::Other("integer"),
            Self::Float(number) => Unexpected::Float(number),
            Self::Bool(truth) => Unexpected::Bool(truth),
            Self::Null => Unexpected::Other("null"),
            Self::Bytes(_) => Unexpected::Other("bytes"),
            Self::Text(_) => Unexpected::Other("string"),
            Self::Array(_) => Unexpected::Seq,
            Self::Map(_) => Unexpected::Map,
        };
        Error::invalid_type(found, expected)
    }
}

/// An item's first byte and the number that goes with it, which an open-ended item lacks.
pub(super) fn head(rest: &mut &[u8]) -> Result<(u8, Option<u64>), Error> {
    let first = split(rest, 1)?[0];
    let number = match first & 31 {
        small @ 0..24 => Some(small.into()),
        size @ 24..28 => Some(big_endian(split(rest, 1 << (size - 24))?) as u64),
        OPEN_ENDED => None,
        _ => return Err(Error::Malformed),
    };
    Ok((first, number))
}

fn split<'a>(rest: &mut &'a [u8], length: u64) -> Result<&'a [u8], Error> {
    usize::try_from(length).ok().and_then(|length| rest.split_off(..length)).ok_or(Error::Malformed)
}

fn string<'a>(rest: &mut &'a [u8], major: u8, length: Option<u64>) -> Result<Cow<'a, [u8]>, Error> {
    if let Some(length) = length {
        return split(rest, length).map(Cow::Borrowed);
    }
    let mut joined = Vec::new();
    loop {
        match head(rest)? {
            (BREAK, _) => return Ok(joined.into()),
            (first, Some(length)) if first & 0xe0 == major => joined.extend_from_slice(split(rest, length)?),
            _ => return Err(Error::Malformed),
        }
    }
}

fn wide(rest: &mut &[u8]) -> Result<u128, Error> {
    let (first, length) = head(rest)?;
    if first & 0xe0 != BYTES {
        return Err(Error::Malformed);
    }
    let digits = string(rest, BYTES, length)?;
    if digits.iter().skip_while(|&&digit| digit == 0).count() > 16 { Err(too_wide()) } else { Ok(big_endian(&digits)) }
}

fn big_endian(digits: &[u8]) -> u128 {
    digits.iter().fold(0, |number, &digit| number << 8 | u128::from(digit))
}

fn too_wide() -> Error {
    Error::custom("an integer has more than 128 bits")
}
