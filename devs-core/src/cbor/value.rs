//! Any value as a tree, for looking into one whose type is not known.

use std::{boxed::Box, string::String, vec::Vec};

use serde::Serialize;

use super::head::BREAK;
use super::item::Item;
use super::{Encoder, Error};

const DEPTH_LIMIT: usize = 512;

pub(crate) enum Value {
    /// In decimal digits, as no one type holds them all.
    Integer(Box<str>),
    Float(f64),
    Bool(bool),
    Null,
    Bytes(Vec<u8>),
    Text(String),
    Array(Vec<Self>),
    Map(Vec<(Self, Self)>),
}

impl Value {
    pub(crate) fn serialized(value: &impl Serialize) -> Result<Self, Error> {
        let mut encoder = Encoder::new(Vec::new(), DEPTH_LIMIT);
        encoder.is_exact = false;
        value.serialize(&mut encoder)?;
        Self::take(&mut encoder.bytes.as_slice())
    }

    /// The bytes are the encoder's, which has bounded their depth.
    fn take(rest: &mut &[u8]) -> Result<Self, Error> {
        Ok(match Item::take(rest)? {
            Item::Unsigned(number) => Self::Integer(std::format!("{number}").into()),
            Item::Negative(number) => Self::Integer(std::format!("{number}").into()),
            Item::Float(number) => Self::Float(number),
            Item::Bool(truth) => Self::Bool(truth),
            Item::Null => Self::Null,
            Item::Bytes(bytes) => Self::Bytes(bytes.into()),
            Item::Text(text) => Self::Text(text.into()),
            Item::Array(length) => Self::Array(members(rest, length, Self::take)?),
            Item::Map(length) => Self::Map(members(rest, length, |rest| Ok((Self::take(rest)?, Self::take(rest)?)))?),
        })
    }

    pub(crate) fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub(crate) fn as_array(&self) -> Option<&Vec<Self>> {
        if let Self::Array(members) = self { Some(members) } else { None }
    }

    pub(crate) fn as_map(&self) -> Option<&Vec<(Self, Self)>> {
        if let Self::Map(entries) = self { Some(entries) } else { None }
    }
}

fn members<T>(
    rest: &mut &[u8],
    length: Option<u64>,
    take: fn(&mut &[u8]) -> Result<T, Error>,
) -> Result<Vec<T>, Error> {
    let mut members = Vec::new();
    while length.map_or(rest.first() != Some(&BREAK), |length| (members.len() as u64) < length) {
        members.push(take(rest)?);
    }
    *rest = &rest[usize::from(length.is_none())..];
    Ok(members)
}
