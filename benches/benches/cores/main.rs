//! What a second core gains: for replications on threads, for replications on MPI ranks, and for the parallel step.

mod replications;
mod step;

use std::env;

const ROUNDS: usize = 5;

enum Target {
    AtLeast(f64),
    AtMost(f64),
}

/// Prints the median ratio of two times, which are taken in turns so that noise falls on both.
fn compare(name: &str, target: Target, mut first: impl FnMut() -> f64, mut second: impl FnMut() -> f64) {
    let mut pairs: Vec<_> = (0..ROUNDS).map(|_| (first(), second())).collect();
    pairs.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
    let (first, second) = pairs[ROUNDS / 2];
    let ratio = first / second;
    let (target, is_met) = match target {
        Target::AtLeast(limit) => (format!("at least {limit}"), ratio >= limit),
        Target::AtMost(limit) => (format!("at most {limit}"), ratio <= limit),
    };
    let (times, result) = (format!("{first:.3} / {second:.3}"), if is_met { "met" } else { "MISSED" });
    println!("| {name:<54} | {times:>13} | {ratio:>5.2} | {target:<12} | {result:<6} |");
}

fn main() {
    let arguments: Vec<_> = env::args().skip(1).collect();
    if let [flag, jobs] = &arguments[..]
        && flag == replications::RANK_FLAG
    {
        return replications::run_as_rank(jobs.parse().expect("a number of jobs"));
    }
    // `cargo test --all-targets` runs this too, without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return;
    }
    let filter = arguments.iter().find(|argument| !argument.starts_with('-'));
    let is_wanted = |part: &str| filter.is_none_or(|filter| part.contains(filter));

    println!("| {:<54} |       Seconds | Ratio | Target       | Result |", "Comparison");
    println!("| {:-<54} | ------------: | ----: | ------------ | ------ |", "");
    if is_wanted("step") {
        step::measure();
    }
    if is_wanted("replications") {
        replications::measure();
    }
}
