//! The size of stack that lets a worker thread run whatever the main thread can.

use std::{env, fs};

/// Several times a main thread's usual 8 MiB. Pages that are not used cost nothing.
pub(crate) const USUAL: usize = 64 << 20;
/// Stands for `ulimit -s unlimited`, since a thread's stack cannot grow.
const UNLIMITED: usize = 1 << 30;

/// In bytes: at least `RUST_MIN_STACK` and, on Linux, the main thread's limit with some room to spare.
pub(crate) fn of_workers() -> usize {
    let asked = env::var("RUST_MIN_STACK").ok().and_then(|bytes| bytes.parse().ok());
    let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let limit = limits.lines().find_map(|line| line.strip_prefix("Max stack size")?.split_whitespace().next());
    let main = limit.map(|bytes| bytes.parse().map_or(UNLIMITED, |bytes: usize| bytes.saturating_add(1 << 20)));
    [asked, main].into_iter().flatten().fold(USUAL, usize::max)
}
