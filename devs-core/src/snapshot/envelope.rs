//! The header that lets a reader tell a foreign, newer, truncated or altered file before it decodes anything.

use std::io::{Read, Write};
use std::{format, vec::Vec};

use super::{Error, ErrorKind};

const MAGIC: &[u8; 8] = b"DEVSSNAP";
const VERSION: u32 = 1;
/// The magic, the version, the body's length, the body's checksum, and the checksum of those four.
const HEADER_LENGTH: usize = 8 + 4 + 8 + 4 + 4;
const BODY_LIMIT: u64 = 4 << 30;

pub(super) fn write(body: &[u8], writer: &mut dyn Write) -> Result<(), Error> {
    let header = header(body)?;
    writer.write_all(&header).and_then(|()| writer.write_all(body)).and_then(|()| writer.flush()).map_err(Error::io)
}

pub(super) fn header(body: &[u8]) -> Result<Vec<u8>, Error> {
    let length = within_limit(body.len() as u64)?;
    let mut header =
        [&MAGIC[..], &VERSION.to_le_bytes(), &length.to_le_bytes(), &crc32fast::hash(body).to_le_bytes()].concat();
    header.extend(crc32fast::hash(&header).to_le_bytes());
    Ok(header)
}

/// Returns the body, once it is known to be as it was written.
pub(super) fn read(reader: &mut dyn Read) -> Result<Vec<u8>, Error> {
    let (length, checksum) = parse_header(&read_up_to(reader, HEADER_LENGTH as u64)?)?;
    let body = read_up_to(reader, length + 1)?;
    let found = body.len() as u64;
    if found < length {
        let [found, length] = [found, length].map(|bytes| bytes + HEADER_LENGTH as u64);
        Err(Error::new(
            ErrorKind::Truncated,
            format!("the snapshot is truncated: it has {found} of its {length} bytes"),
        ))
    } else if found > length {
        Err(altered("there are bytes after its end"))
    } else if crc32fast::hash(&body) != checksum {
        Err(altered("its checksum does not match"))
    } else {
        Ok(body)
    }
}

/// Returns the body's length and checksum.
fn parse_header(header: &[u8]) -> Result<(u64, u32), Error> {
    if header.is_empty() {
        return Err(Error::new(ErrorKind::NotASnapshot, "not a snapshot: it is empty"));
    }
    if header.iter().zip(MAGIC).any(|(found, expected)| found != expected) {
        return Err(Error::new(ErrorKind::NotASnapshot, "not a snapshot: it does not begin with DEVSSNAP"));
    }
    let version = u32::from_le_bytes(field(header, 8)?);
    if version != VERSION {
        let reason =
            format!("the snapshot is in version {version} of the format, and this program reads version {VERSION}");
        return Err(Error::new(ErrorKind::Version, reason));
    }
    if u32::from_le_bytes(field(header, 24)?) != crc32fast::hash(&header[..24]) {
        return Err(altered("the checksum of its header does not match"));
    }
    Ok((within_limit(u64::from_le_bytes(field(header, 12)?))?, u32::from_le_bytes(field(header, 20)?)))
}

fn field<const N: usize>(header: &[u8], offset: usize) -> Result<[u8; N], Error> {
    let bytes = header.get(offset..).and_then(<[u8]>::first_chunk).copied();
    bytes.ok_or_else(|| Error::new(ErrorKind::Truncated, "the snapshot is truncated: it ends inside its header"))
}

/// Memory grows with the bytes that are there, not with the length that a header claims.
fn read_up_to(reader: &mut dyn Read, limit: u64) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    reader.take(limit).read_to_end(&mut bytes).map_err(Error::io)?;
    Ok(bytes)
}

fn within_limit(length: u64) -> Result<u64, Error> {
    if length > BODY_LIMIT {
        return Err(Error::new(
            ErrorKind::TooLarge,
            format!("the snapshot has {length} bytes, and the limit is 4 GiB"),
        ));
    }
    Ok(length)
}

fn altered(sign: &str) -> Error {
    Error::new(ErrorKind::Altered, format!("the snapshot is damaged or was altered: {sign}"))
}
