//! The workloads' random numbers, fixed here so that their counts never depend on a library's generator.

use serde::{Deserialize, Serialize};

/// The SplitMix64 generator.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sampler(u64);

impl Sampler {
    /// Starts the sequence at `seed`.
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// The next 64 bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mut bits = self.0;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        bits ^ (bits >> 31)
    }

    /// An exponential delay, and the bits that it came from, of which it leaves the lowest eleven unused.
    ///
    /// The delay is rounded up to a whole number, so that all engines agree exactly however they keep time.
    #[inline]
    pub fn exponential(&mut self, mean: f64) -> (f64, u64) {
        let bits = self.bits();
        let uniform = ((bits >> 11) + 1).cast_signed() as f64 / (1_u64 << 53) as f64;
        (((-uniform.ln() * mean) as i64 + 1) as f64, bits)
    }
}
