//! A random choice among several, each in proportion to its weight.

use alloc::vec::Vec;

use crate::random::Random;

/// The running shares of the weights, the last exactly 1. It is empty if they are faulty.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub(super) struct Weights(Vec<f64>);

impl Weights {
    pub(super) fn new(mut weights: Vec<f64>) -> Self {
        let mut total = 0.0;
        for weight in &mut weights {
            total += if *weight >= 0.0 { *weight } else { f64::NAN };
            *weight = total;
        }
        if !(total > 0.0 && total.is_finite()) {
            weights.clear();
        }
        weights.iter_mut().for_each(|bound| *bound /= total);
        Self(weights)
    }

    /// `None` unless the weights are finite, not negative, and not all zero.
    #[inline]
    pub(super) fn pick(&self, random: &mut Random) -> Option<usize> {
        let draw = random.uniform();
        (!self.0.is_empty()).then(|| self.0.partition_point(|&bound| bound <= draw))
    }
}
