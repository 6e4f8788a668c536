//! The numbers with which an item begins, and floats of 16 bits.

// The major types, in the top three bits of an item's first byte.
pub(super) const POSITIVE: u8 = 0x00;
pub(super) const NEGATIVE: u8 = 0x20;
pub(super) const BYTES: u8 = 0x40;
pub(super) const TEXT: u8 = 0x60;
pub(super) const ARRAY: u8 = 0x80;
pub(super) const MAP: u8 = 0xa0;
pub(super) const TAG: u8 = 0xc0;

/// In the low five bits: the length is not given, and a [`BREAK`] ends the item.
pub(super) const OPEN_ENDED: u8 = 31;

pub(super) const FALSE: u8 = 0xf4;
pub(super) const TRUE: u8 = 0xf5;
pub(super) const NULL: u8 = 0xf6;
pub(super) const UNDEFINED: u8 = 0xf7;
pub(super) const HALF: u8 = 0xf9;
pub(super) const SINGLE: u8 = 0xfa;
pub(super) const DOUBLE: u8 = 0xfb;
pub(super) const BREAK: u8 = 0xff;

pub(super) const BIG_POSITIVE_TAG: u64 = 2;
pub(super) const BIG_NEGATIVE_TAG: u64 = 3;
/// "Self-described CBOR", the one tag that does not change the meaning of what it encloses. It marks `Some(())`.
pub(super) const NEUTRAL_TAG: u64 = 55799;

/// The half-precision float that is exactly `value`, if there is one.
pub(super) fn to_half(value: f64) -> Option<u16> {
    let bits = value.to_bits();
    let (exponent, fraction) = ((bits >> 52 & 0x7ff) as i64 - 1023, bits & ((1 << 52) - 1));
    let magnitude = match exponent {
        1024 => 0x7c00 | fraction >> 42,
        -14..=15 => ((exponent + 15) as u64) << 10 | fraction >> 42,
        -24..=-15 => (1 << 52 | fraction) >> (28 - exponent),
        _ => 0,
    };
    Some((bits >> 48 & 0x8000 | magnitude) as u16).filter(|&half| from_half(half).to_bits() == bits)
}

pub(super) fn from_half(half: u16) -> f64 {
    let (sign, fraction) = (u64::from(half >> 15), u64::from(half & 0x3ff));
    let magnitude = match u64::from(half >> 10 & 31) {
        0 => (fraction as f64 / f64::from(1 << 24)).to_bits(),
        31 => 0x7ff << 52 | fraction << 42,
        exponent => (exponent + 1023 - 15) << 52 | fraction << 42,
    };
    f64::from_bits(sign << 63 | magnitude)
}
