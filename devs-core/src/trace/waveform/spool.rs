//! The changes of a waveform, which wait in a temporary file until its header is written.
//!
//! The file holds the lines as they will be, but for two things that follow a zero byte. A time is `TIME` and then its
//! femtoseconds, since the unit is not known yet. Text is its length and then its bytes, an eighth of their final size.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read, Seek, Write},
    string::String,
    vec::Vec,
};

use super::signals::SignalCode;
use crate::trace::{BATCH, numbers::push_float};

/// The longest message text, in bytes. Each byte is eight characters of the file.
pub(super) const MAX_TEXT: usize = 128;
const TIME: u8 = u8::MAX;

/// The binary digits of each byte.
static DIGITS: [[u8; 8]; 256] = {
    let (mut digits, mut place) = ([[0; 8]; 256], 0);
    while place < 256 * 8 {
        digits[place / 8][place % 8] = b'0' + (((place / 8) >> (7 - place % 8)) & 1) as u8;
        place += 1;
    }
    digits
};

pub(super) struct Spool {
    file: File,
    batch: Vec<u8>,
    number: String,
}

impl Spool {
    pub(super) fn new(file: File) -> Self {
        Self { file, batch: Vec::with_capacity(2 * BATCH), number: String::new() }
    }

    pub(super) fn time(&mut self, femtoseconds: u128) {
        self.batch.extend([0, TIME]);
        self.batch.extend(femtoseconds.to_le_bytes());
    }

    pub(super) fn scalar(&mut self, code: SignalCode, is_high: bool) {
        self.batch.push(b'0' + u8::from(is_high));
        code.end_line(&mut self.batch);
    }

    pub(super) fn integer(&mut self, code: SignalCode, value: u64) {
        let digits = value.to_be_bytes().map(|byte| DIGITS[usize::from(byte)]);
        self.batch.push(b'b');
        self.batch.extend(&digits.as_flattened()[(value | 1).leading_zeros() as usize..]);
        self.end_vector(code);
    }

    pub(super) fn real(&mut self, code: SignalCode, value: f64) {
        let mut number = std::mem::take(&mut self.number);
        number.clear();
        push_float(&mut number, value);
        self.spelled_real(code, &number);
        self.number = number;
    }

    pub(super) fn spelled_real(&mut self, code: SignalCode, value: &str) {
        self.batch.push(b'r');
        self.batch.extend(value.as_bytes());
        self.end_vector(code);
    }

    /// Text is a vector of bytes, as strings are in Verilog. A reader pads it on the left to the declared width.
    pub(super) fn text(&mut self, code: SignalCode, text: &str) {
        if text.is_empty() {
            return self.integer(code, 0);
        }
        debug_assert!(text.len() <= MAX_TEXT);
        self.batch.extend([b'b', 0, text.len() as u8]);
        self.batch.extend(text.as_bytes());
        self.end_vector(code);
    }

    fn end_vector(&mut self, code: SignalCode) {
        self.batch.push(b' ');
        code.end_line(&mut self.batch);
    }

    /// Writes what has gathered, if that is enough.
    pub(super) fn relieve(&mut self) -> io::Result<()> {
        if self.batch.len() >= BATCH {
            self.file.write_all(&self.batch)?;
            self.batch.clear();
        }
        Ok(())
    }

    /// Writes all the changes to `out`, with what `stamp` makes of each time.
    pub(super) fn copy(
        mut self,
        out: &mut dyn Write,
        mut stamp: impl FnMut(u128, &mut Vec<u8>) -> io::Result<()>,
    ) -> io::Result<()> {
        self.file.write_all(&self.batch)?;
        self.file.rewind()?;
        let (mut file, mut batch, mut bytes) = (BufReader::with_capacity(BATCH, self.file), self.batch, [0; MAX_TEXT]);
        batch.clear();
        // One time may have any number of changes.
        while file.by_ref().take(BATCH as u64 / 2).read_until(0, &mut batch)? > 0 {
            if batch.pop_if(|last| *last == 0).is_some() {
                file.read_exact(&mut bytes[..1])?;
                if bytes[0] == TIME {
                    let mut time = [0; 16];
                    file.read_exact(&mut time)?;
                    stamp(u128::from_le_bytes(time), &mut batch)?;
                } else {
                    let length = usize::from(bytes[0]).min(MAX_TEXT);
                    file.read_exact(&mut bytes[..length])?;
                    let start = batch.len();
                    batch.resize(start + 8 * length, 0);
                    for (digits, &byte) in batch[start..].as_chunks_mut().0.iter_mut().zip(&bytes) {
                        *digits = DIGITS[usize::from(byte)];
                    }
                }
            }
            if batch.len() >= BATCH {
                out.write_all(&batch)?;
                batch.clear();
            }
        }
        out.write_all(&batch)
    }
}
