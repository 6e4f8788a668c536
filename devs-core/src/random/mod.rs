//! A random number generator that is part of a model's state, so that a run can be repeated, cloned and saved.

mod reseed;

use rand_core::{Infallible, TryRng};

pub use reseed::Reseed;

/// One stream of random numbers, named by a seed and a stream number.
///
/// Give every source of chance in a model its own stream of the run's seed. Then adding a model, or drawing more
/// often in one, changes nobody else's numbers.
///
/// It is a [`rand_core::Rng`], so every distribution of `rand_distr` draws from it:
///
/// ```
/// use devs_core::random::Random;
/// use rand_distr::{Distribution, Exp};
///
/// let mut arrivals = Random::new(42, 0);
/// let mut copy = arrivals.clone();
/// let gaps = Exp::new(2.0_f64).unwrap();
/// assert_eq!(gaps.sample(&mut arrivals), gaps.sample(&mut copy));
/// ```
///
/// Drawing needs `&mut self`, which only a transition has. An output function or a deadline cannot draw:
///
/// ```compile_fail,E0596
/// struct Server {
///     random: devs_core::random::Random,
/// }
///
/// impl Server {
///     fn deadline(&self) -> f64 {
///         self.random.uniform()
///     }
/// }
/// ```
///
/// The algorithm is Blackman and Vigna's xoshiro256++, with a period of 2<sup>256</sup> − 1. The numbers of a given
/// seed and stream are the same on every platform and in every release. They are not fit for secrets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Random {
    state: [u64; 4],
}

impl Random {
    /// Stream number `stream` of `seed`.
    ///
    /// No two pairs start in the same state, and neighbouring pairs are as unrelated as any others: seeds 1, 2, 3
    /// and streams 0, 1, 2 are good choices.
    pub const fn new(seed: u64, stream: u64) -> Self {
        // A Feistel network. It can be undone, so pairs cannot collide. Two zero words in a row are followed by a
        // scrambled key, which is not zero, so the all-zero state that xoshiro never leaves cannot come up.
        let mut words = [seed, stream, 0, 0, 0, 0, 0, 0];
        let mut round = 2;
        while round < words.len() {
            let key = GOLDEN_RATIO.wrapping_mul(round as u64);
            words[round] = words[round - 2] ^ scramble(words[round - 1].wrapping_add(key));
            round += 1;
        }
        Self { state: [words[4], words[5], words[6], words[7]] }
    }

    /// A seed that depends only on `seed` and `number`: for one run of an experiment, or for a submodel that numbers
    /// its own streams from zero. For one `seed`, different numbers always give different seeds.
    pub const fn derive_seed(seed: u64, number: u64) -> u64 {
        let base = scramble(seed.wrapping_add(GOLDEN_RATIO));
        scramble(base.wrapping_add(number.wrapping_mul(GOLDEN_RATIO)))
    }

    /// A new stream, drawn from this one: for one job's attributes, or for one part of a model.
    #[inline]
    #[must_use]
    pub fn split(&mut self) -> Self {
        Self::new(self.next_word(), self.next_word())
    }

    /// A number from 0 up to, but not including, 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        const STEP: f64 = 1.0 / (1u64 << f64::MANTISSA_DIGITS) as f64;
        (self.next_word() >> (u64::BITS - f64::MANTISSA_DIGITS)) as f64 * STEP
    }

    /// True with the given probability: never at 0 or less, always at 1 or more.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// One of `0..count`, each as likely as the others. The draw is the same on 32-bit and 64-bit machines.
    ///
    /// # Panics
    /// If `count` is zero.
    #[inline]
    #[track_caller]
    pub fn below(&mut self, count: usize) -> usize {
        assert!(count > 0, "cannot draw one of no choices");
        let count = count as u64;
        // Lemire's method: the high half of the product is the answer, and the low half tells the few words that
        // would favour some answers.
        loop {
            let product = u128::from(self.next_word()) * u128::from(count);
            let low = product as u64;
            if low >= count || low >= count.wrapping_neg() % count {
                return (product >> u64::BITS) as usize;
            }
        }
    }

    /// A word in which two streams agree only if they are the same, but for one chance in 2^64.
    pub(crate) fn mark(&self) -> u64 {
        self.state[0]
    }

    #[inline]
    fn next_word(&mut self) -> u64 {
        let [a, b, c, d] = self.state;
        self.state = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), (b ^ d).rotate_left(45)];
        a.wrapping_add(d).rotate_left(23).wrapping_add(a)
    }
}

impl TryRng for Random {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.next_word() >> u32::BITS) as u32)
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.next_word())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        rand_core::utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Random {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.state.serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Random {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match <[u64; 4]>::deserialize(deserializer)? {
            [0, 0, 0, 0] => Err(serde::de::Error::custom("the state of a random stream cannot be all zeros")),
            state => Ok(Self { state }),
        }
    }
}

/// 2^64 divided by the golden ratio. It is odd, so its multiples visit every word.
const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// The finaliser of SplitMix64: one to one, and every bit of the input reaches every bit of the result.
const fn scramble(word: u64) -> u64 {
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

#[cfg(test)]
mod tests {
    use super::Random;

    #[test]
    fn it_is_xoshiro256_plus_plus() {
        // What the algorithm's reference implementation gives from this state.
        let expected = [41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205];
        let mut random = Random { state: [1, 2, 3, 4] };
        assert_eq!(expected.map(|_| random.next_word()), expected);
    }
}
