//! The project's speed and memory targets, judged against one run's measurements.

use super::measure::Comparison;
use super::table::figure;
use crate::workloads::Workload;
use crate::workloads::devstone::Kind;

#[derive(Clone, Copy)]
enum Target {
    /// At most this many times the plain loop's time.
    NearPlain(f64),
    /// At least this many times a peer's speed.
    FasterThan(&'static str, f64),
    /// At most this many bytes of scheduler state for each atomic model.
    SchedulerBytes(f64),
    /// At most this many times the plain loop's set-up time.
    SetUp(f64),
}

fn targets(workload: Workload) -> Vec<Target> {
    use Target::{FasterThan, NearPlain, SchedulerBytes, SetUp};
    let (no_std, xdevs) = (FasterThan("xdevs-no-std", 1.0), |factor| FasterThan("xdevs", factor));
    match workload {
        Workload::Queue(_) => vec![NearPlain(1.25), no_std, xdevs(2.2), FasterThan("nexosim", 10.0)],
        Workload::DevStone(stone) => match (stone.kind, stone.width) {
            (Kind::Hi, 200) => vec![NearPlain(1.5), no_std, xdevs(20.0)],
            (Kind::Li | Kind::Ho, 200) => vec![no_std, xdevs(20.0)],
            (Kind::HoMod, 30) => vec![no_std, xdevs(4.0)],
            _ => vec![no_std],
        },
        Workload::Phold(_) => match workload.atomics() {
            ..=1_000 => vec![NearPlain(1.1), FasterThan("nexosim", 8.0)],
            1_000_000.. => vec![NearPlain(1.0), FasterThan("nexosim", 8.0), SchedulerBytes(48.0), SetUp(2.0)],
            _ => vec![NearPlain(1.0), FasterThan("nexosim", 8.0)],
        },
        Workload::Bank(_) => vec![NearPlain(1.25)],
        Workload::Network(_) => vec![NearPlain(1.5)],
        Workload::Hierarchy(_) | Workload::Life(_) => vec![NearPlain(2.0)],
    }
}

impl Target {
    fn describe(self) -> String {
        match self {
            Self::NearPlain(limit) => format!("time / plain at most {limit}"),
            Self::FasterThan(peer, factor) => format!("speed / {peer} at least {factor}"),
            Self::SchedulerBytes(limit) => format!("scheduler B/node at most {limit}"),
            Self::SetUp(limit) => format!("set-up / plain at most {limit}"),
        }
    }

    /// The measured value and whether it meets the target, or `None` where the peer did not run.
    fn judge(self, comparison: &Comparison) -> Option<(f64, bool)> {
        let (ours, plain) = (comparison.ours(), comparison.plain());
        let at_most = |value, limit| (value, value <= limit);
        Some(match self {
            Self::NearPlain(limit) => at_most(ours.run / plain.run, limit),
            Self::SetUp(limit) => at_most(ours.set_up / plain.set_up, limit),
            Self::SchedulerBytes(limit) => {
                at_most(ours.scheduler_bytes? as f64 / comparison.workload.atomics() as f64, limit)
            }
            Self::FasterThan(peer, factor) => {
                let ratio = comparison.sample(peer)?.run / ours.run;
                (ratio, ratio >= factor)
            }
        })
    }
}

pub(super) fn print(comparisons: &[Comparison]) {
    let (mut met, mut missed, mut unmeasured) = (0, 0, 0);
    println!("\n| {:<17} | {:<31} | Measured | Result |", "Workload", "Target");
    println!("| {:-<17} | {:-<31} | -------: | ------ |", "", "");
    for comparison in comparisons {
        for target in targets(comparison.workload) {
            let Some((value, is_met)) = target.judge(comparison) else {
                unmeasured += 1;
                continue;
            };
            let (count, result) = if is_met { (&mut met, "met") } else { (&mut missed, "MISSED") };
            *count += 1;
            let (workload, target, value) = (comparison.workload.to_string(), target.describe(), figure(value));
            println!("| {workload:<17} | {target:<31} | {value:>8} | {result:<6} |");
        }
    }
    println!("\nTargets: {met} met, {missed} missed, {unmeasured} against peers that did not run.");
}
