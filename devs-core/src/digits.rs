//! Numbers for people to read. Files keep every digit.

use core::fmt::{self, Display};
use std::{format, string::String};

const SIGNIFICANT: i32 = 6;
/// A number with no more digits than this was probably typed or counted, and is left as it is.
const SHORT: usize = 9;

/// Shows six significant digits, and all of a whole part that is written out.
pub(crate) struct Rounded(pub f64);

impl Display for Rounded {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(first) = exponent(self.0) else { return Display::fmt(&self.0, formatter) };
        let is_short =
            format!("{:e}", self.0).bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count()
                <= SHORT;
        let rounded = match first {
            _ if is_short => self.0,
            SIGNIFICANT..15 => self.0.round(),
            _ => format!("{:.*e}", SIGNIFICANT as usize - 1, self.0).parse().unwrap_or(self.0),
        };
        let text: String = if (-5..15).contains(&first) { format!("{rounded}") } else { format!("{rounded:e}") };
        formatter.pad(&text)
    }
}

/// The power of ten of a finite number's first digit. It is read from text, as `log10` differs between machines.
pub(crate) fn exponent(value: f64) -> Option<i32> {
    format!("{value:e}").split_once('e')?.1.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_goes_and_what_was_typed_or_counted_stays() {
        for (value, text) in [
            (600_012.116_824_055_3, "600012"),
            (0.1 + 0.2, "0.3"),
            (-2.0 / 3.0, "-0.666667"),
            (86_400.25, "86400.25"),
            (123_456_789_012.0, "123456789012"),
            (12_345_678.912, "12345679"),
            (1e-7 / 3.0, "3.33333e-8"),
            (1e300, "1e300"),
            (0.0, "0"),
            (f64::INFINITY, "inf"),
        ] {
            assert_eq!(format!("{}", Rounded(value)), text);
        }
    }
}
