//! Finds out whether a text needs quoting or escaping. Most need none, and are then copied whole.

/// It ends a cell in some dialect of CSV.
pub(super) const SEPARATOR: u8 = 1;
pub(super) const QUOTE: u8 = 2;
/// JSON escapes it, as it does a quote.
pub(super) const ESCAPED: u8 = 4;

static MARKS: [u8; 256] = {
    let (mut marks, mut byte) = ([0; 256], 0);
    while byte < 256 {
        marks[byte] = match byte as u8 {
            b',' | b';' => SEPARATOR,
            b'\n' | b'\r' | b'\t' => SEPARATOR | ESCAPED,
            b'"' => QUOTE,
            b'\\' | 0..0x20 => ESCAPED,
            _ => 0,
        };
        byte += 1;
    }
    marks
};

/// The marks of all the bytes of `text` together.
#[inline]
pub(super) fn of(text: &str) -> u8 {
    text.bytes().fold(0, |marks, byte| marks | MARKS[usize::from(byte)])
}
