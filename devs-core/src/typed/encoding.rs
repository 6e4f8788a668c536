//! The encodings in which spreadsheets and editors save text.

use std::{borrow::Cow, string::String};

/// What Windows-1252 has from 0x80 on. Everywhere else it agrees with Unicode.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

impl Encoding {
    /// The encoding that a byte-order mark declares, and the mark's length.
    pub(crate) fn of_mark(bytes: &[u8]) -> Option<(Self, usize)> {
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => Some((Self::Utf8, 3)),
            [0xff, 0xfe, ..] => Some((Self::Utf16Le, 2)),
            [0xfe, 0xff, ..] => Some((Self::Utf16Be, 2)),
            _ => None,
        }
    }

    pub(crate) fn guess(bytes: &[u8]) -> Self {
        match bytes {
            [1..=255, 0, ..] => Self::Utf16Le,
            [0, 1..=255, ..] => Self::Utf16Be,
            _ if str::from_utf8(bytes).is_ok() => Self::Utf8,
            // Legacy text hardly ever holds a valid multi-byte sequence, so one of those marks damaged UTF-8.
            _ if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => Self::Utf8,
            _ => Self::Windows1252,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16Le => "UTF-16LE",
            Self::Utf16Be => "UTF-16BE",
            Self::Windows1252 => "Windows-1252",
        }
    }

    /// The text, or else as much of it as comes before the first fault.
    pub(crate) fn decode(self, bytes: &[u8]) -> Result<Cow<'_, str>, String> {
        let unit = match self {
            Self::Utf8 => {
                let start = |error: std::str::Utf8Error| String::from_utf8_lossy(&bytes[..error.valid_up_to()]).into();
                return str::from_utf8(bytes).map(Cow::Borrowed).map_err(start);
            }
            Self::Windows1252 => {
                let own = |byte: u8| WINDOWS_1252.get(usize::from(byte ^ 0x80)).copied();
                return Ok(bytes.iter().map(|&byte| own(byte).unwrap_or(byte.into())).collect());
            }
            Self::Utf16Le => u16::from_le_bytes,
            Self::Utf16Be => u16::from_be_bytes,
        };
        let ((pairs, odd), mut text) = (bytes.as_chunks(), String::new());
        for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
            let Ok(character) = character else { return Err(text) };
            text.push(character);
        }
        if odd.is_empty() { Ok(text.into()) } else { Err(text) }
    }

    #[cfg(feature = "console")]
    pub(crate) fn ends_with_line_feed(self, bytes: &[u8]) -> bool {
        match self {
            Self::Utf8 | Self::Windows1252 => bytes.ends_with(b"\n"),
            Self::Utf16Le => bytes.len().is_multiple_of(2) && bytes.ends_with(b"\n\0"),
            Self::Utf16Be => bytes.len().is_multiple_of(2) && bytes.ends_with(b"\0\n"),
        }
    }
}
