//! Turns a file's bytes into text with `\n` line ends, whatever saved it.

use std::{borrow::Cow, format, io::Read, string::String, vec::Vec};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Error, MAX_FILE_BYTES};

/// Reads to the end, or refuses once past the size limit.
pub(crate) fn read_bytes(reader: impl Read) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| Error::new(format!("{error}")))?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err(Error::new(format!("the input is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(bytes)
}

pub(super) fn decode(bytes: &[u8], notes: &mut Vec<String>) -> Result<String, Error> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(Error::new("this is a workbook or an archive, not text; save the sheet as CSV"));
    }
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    let text = unify_line_ends(text);
    let line_of = |character| text.find(character).map(|offset| 1 + text[..offset].matches('\n').count());

    if let Some(line) = line_of('\0') {
        return Err(Error::new("a zero byte: this is not text in UTF-8, UTF-16 or Windows-1252").at(line));
    }
    if damaged {
        let cause = format!("bytes that are not {}; save the file as UTF-8", encoding.name());
        return Err(Error::new(cause).at(line_of(char::REPLACEMENT_CHARACTER).unwrap_or(1)));
    }
    if encoding == WINDOWS_1252 {
        notes.push("the file is not UTF-8 and was read as Windows-1252; if that is wrong, save it as UTF-8".into());
    }
    Ok(text)
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        // Legacy text hardly ever holds a valid multi-byte sequence, so one of those marks damaged UTF-8.
        _ if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => UTF_8,
        _ => WINDOWS_1252,
    }
}

fn unify_line_ends(text: Cow<'_, str>) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into_owned() }
}

/// Trims white space, and the byte-order marks that joining files leaves in the middle of one.
pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(|character: char| character.is_whitespace() || character == '\u{feff}')
}
