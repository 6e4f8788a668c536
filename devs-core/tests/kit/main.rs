//! Random streams, ranges, statistics and blocks, each under its own feature.

#[cfg(feature = "blocks")]
mod blocks;
#[cfg(feature = "random")]
mod random;
#[cfg(feature = "range")]
mod range;
#[cfg(feature = "stats")]
mod stats;
