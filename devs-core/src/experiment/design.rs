//! What makes an experiment the one that it is, and the runs that follow from that.

use std::fmt::{self, Debug, Write};
use std::string::{String, ToString};
use std::{format, vec::Vec};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::course::Course;
use super::grid::Layout;
use crate::random::Random;

/// All that decides what a run of a given number gives, but for the model's code. It is a journal's header.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Design {
    pub(super) name: String,
    pub(super) seed: u64,
    pub(super) common_random_numbers: bool,
    #[serde(flatten)]
    pub(super) layout: Layout,
    /// A checksum of whatever else is known to matter, such as the parameters that are not varied.
    pub(super) fixed: u32,
}

/// One run to do.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Ticket {
    pub(super) point: usize,
    pub(super) replication: u64,
    pub(super) seed: u64,
}

/// What a run gave, or why it failed.
pub(crate) type Outcome = Result<Findings, String>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Findings {
    pub(super) measures: Vec<Measure>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) courses: Vec<Course>,
}

impl Findings {
    pub(crate) fn new<N: Into<String>>(measures: impl IntoIterator<Item = (N, f64)>, courses: Vec<Course>) -> Self {
        Self { measures: measures.into_iter().map(|(name, value)| Measure(name.into(), value)).collect(), courses }
    }
}

/// A name and a value. The value is stored as text, since JSON has no NaN or infinity.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Measure(
    pub(super) String,
    #[serde(serialize_with = "write", deserialize_with = "read")] pub(super) f64,
);

impl Design {
    pub(super) fn points(&self) -> usize {
        self.layout.choices.len()
    }

    pub(super) fn ticket(&self, point: usize, replication: u64) -> Ticket {
        // Counting across the points first keeps a run's number when more replications are asked for.
        let distinct = replication.wrapping_mul(self.points() as u64).wrapping_add(point as u64);
        let number = if self.common_random_numbers { replication } else { distinct };
        // Fifteen digits at most, which is all that a spreadsheet keeps.
        Ticket { point, replication, seed: Random::derive_seed(self.seed, number) >> 15 }
    }

    /// The first way in which `other` differs, told from its side.
    pub(super) fn difference(&self, other: &Self) -> Option<String> {
        let printable = |name: &str| name.replace(char::is_control, " ");
        if other.name != self.name {
            Some(format!("it is for `{:.200}`, and this is `{:.200}`", printable(&other.name), printable(&self.name)))
        } else if other.seed != self.seed {
            Some(format!("its seed is {}, not {}", other.seed, self.seed))
        } else if other.layout.parameters != self.layout.parameters {
            Some("it sweeps other parameters or values".to_string())
        } else if other.common_random_numbers != self.common_random_numbers {
            let does = if other.common_random_numbers { "uses" } else { "does not use" };
            Some(format!("it {does} common random numbers"))
        } else {
            (other.fixed != self.fixed)
                .then(|| "its fixed parameters, points, end time, input, measures or plots differ".to_string())
        }
    }
}

/// The CRC-32 of a value's `Debug` text.
pub(super) fn checksum(value: &dyn Debug) -> u32 {
    struct Checksum(crc32fast::Hasher);

    impl Write for Checksum {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.update(text.as_bytes());
            Ok(())
        }
    }

    let mut checksum = Checksum(crc32fast::Hasher::new());
    // If `Debug` gives up, what it wrote so far still tells experiments apart.
    _ = write!(checksum, "{value:?}");
    checksum.0.finalize()
}

/// NaN equals NaN here: the question is whether a run gave the same again.
impl PartialEq for Measure {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 && (self.1 == other.1 || self.1.is_nan() && other.1.is_nan())
    }
}

fn write<S: Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&format_args!("{value:?}"))
}

fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
}
