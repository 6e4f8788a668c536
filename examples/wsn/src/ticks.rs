//! TinyOS's binary milliseconds, of which a second has 1,024.

use devs_core::Nanos;

/// A tick is not a whole number of nanoseconds, but two are.
const TWO_TICKS: u64 = 1_953_125;

/// The first nanosecond by which `ticks` have passed.
pub(crate) fn duration(ticks: u64) -> Nanos {
    Nanos::from_nanos((ticks * TWO_TICKS).div_ceil(2) as i64)
}

/// The whole ticks in `duration`, which is finite and not negative.
pub(crate) fn count(duration: Nanos) -> u64 {
    2 * duration.as_nanos() as u64 / TWO_TICKS
}
