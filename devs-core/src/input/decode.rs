//! Turns a file's bytes into text with `\n` line ends, whatever saved it.

use std::{borrow::Cow, format, io::Read, string::String, vec::Vec};

use super::{Error, MAX_FILE_BYTES};
use crate::typed::encoding::Encoding;

/// Reads to the end, or refuses once past the size limit.
pub(crate) fn read_bytes(reader: &mut dyn Read) -> Result<Vec<u8>, Error> {
    read_at_most(reader, MAX_FILE_BYTES)
}

pub(super) fn read_at_most(reader: &mut dyn Read, limit: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    reader.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(|error| Error::new(format!("{error}")))?;
    if bytes.len() > limit {
        return Err(Error::new(format!("the input is larger than the limit of {} MiB", limit >> 20)));
    }
    bytes.shrink_to_fit();
    Ok(bytes)
}

pub(super) fn decode<'a>(bytes: &'a [u8], notes: &mut Vec<String>) -> Result<Cow<'a, str>, Error> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(Error::new("this is a workbook or an archive, not text; save the sheet as CSV"));
    }
    let (encoding, mark_length) = Encoding::of_mark(bytes).unwrap_or_else(|| (Encoding::guess(bytes), 0));
    let decoded = encoding.decode(&bytes[mark_length..]);
    let is_damaged = decoded.is_err();
    let text = unify_line_ends(decoded.unwrap_or_else(Cow::Owned));
    let line_at = |offset| 1 + text[..offset].matches('\n').count();

    if let Some(offset) = text.find('\0') {
        return Err(Error::new("a zero byte: this is not text in UTF-8, UTF-16 or Windows-1252").at(line_at(offset)));
    }
    if is_damaged {
        let cause = format!("bytes that are not {}; save the file as UTF-8", encoding.name());
        return Err(Error::new(cause).at(line_at(text.len())));
    }
    if encoding == Encoding::Windows1252 {
        notes.push("the file is not UTF-8 and was read as Windows-1252; if that is wrong, save it as UTF-8".into());
    }
    Ok(text)
}

fn unify_line_ends(text: Cow<'_, str>) -> Cow<'_, str> {
    let Some((first, rest)) = text.split_once('\r') else { return text };
    let mut unified = String::with_capacity(text.len());
    unified.push_str(first);
    unified.extend(rest.split('\r').flat_map(|piece| ["\n", piece.strip_prefix('\n').unwrap_or(piece)]));
    unified.into()
}

/// Trims white space, and the byte-order marks that joining files leaves in the middle of one.
pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(|character: char| character.is_whitespace() || character == '\u{feff}')
}
