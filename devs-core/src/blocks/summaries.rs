//! What the blocks that measure say of themselves when the console shows them. Their watched values stand beside that.

use core::fmt::{self, Display, Formatter};

use super::*;
use crate::Time;
use crate::digits::Rounded;
use crate::stats::{Quantiles, Tally, TimeWeighted};

/// A figure, or a dash where the data define none.
struct Figure(f64);

impl Display for Figure {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0.is_nan() { f.write_str("-") } else { Rounded(self.0).fmt(f) }
    }
}

fn times(f: &mut Formatter<'_>, name: &str, tally: &Tally, quantiles: &Quantiles) -> fmt::Result {
    let [mean, most, longest] = [tally.mean(), quantiles.quantile(0.95), tally.max()].map(Figure);
    write!(f, "{name}: mean {mean}, 95% up to {most}, longest {longest}")
}

fn claims<T: Time>(f: &mut Formatter<'_>, port: &str, claims: &ClaimStatistics<T>) -> fmt::Result {
    let ClaimStatistics { arrived, met, rejected, reneged, withdrawn, wait, .. } = claims;
    write!(f, "{port}: {arrived} arrived, {met} met, {reneged} reneged, {withdrawn} withdrawn")?;
    if *rejected > 0 {
        write!(f, ", {rejected} rejected")?;
    }
    write!(f, "; mean wait {}", Figure(wait.mean()))
}

fn stock<T: Time>(
    f: &mut Formatter<'_>,
    takes: &ClaimStatistics<T>,
    puts: &ClaimStatistics<T>,
    levels: &TimeWeighted<T>,
    now: T,
) -> fmt::Result {
    for (port, statistics) in [("take", takes), ("put", puts)] {
        claims(f, port, statistics).and_then(|()| writeln!(f))?;
    }
    write!(f, "mean level {}", Figure(levels.mean(now)))
}

pub(super) fn queue<M, T: Time>(queue: &Queue<M, T>, now: T, f: &mut Formatter<'_>) -> fmt::Result {
    let QueueStatistics { arrived, served, rejected, wait, wait_quantiles, waiting, .. } = queue.statistics();
    writeln!(f, "{arrived} arrived, {served} served, {rejected} rejected")?;
    let [utilization, line] = [queue.utilization(now), waiting.mean(now)].map(Figure);
    writeln!(f, "servers {}, utilization {utilization}, mean line {line}", queue.servers())?;
    times(f, "wait", wait, wait_quantiles)
}

pub(super) fn station<M, T: Time>(station: &Station<M, T>, now: T, f: &mut Formatter<'_>) -> fmt::Result {
    let (all, waiting) = (station.statistics().all(), &station.statistics().waiting);
    write!(f, "{} arrived, {} served", all.arrived, all.served)?;
    let losses = [
        (all.rejected, Outcome::Rejected),
        (all.balked, Outcome::Balked),
        (all.reneged, Outcome::Reneged),
        (all.withdrawn, Outcome::Withdrawn),
        (all.interrupted, Outcome::Interrupted),
    ];
    losses.iter().filter(|loss| loss.0 > 0).try_for_each(|(count, outcome)| write!(f, ", {count} {outcome}"))?;
    let [utilization, line] = [station.utilization(now), waiting.mean(now)].map(Figure);
    writeln!(f, "\nutilization {utilization}, mean line {line}, longest line {}", waiting.longest(now))?;
    times(f, "wait", &all.wait, &all.wait_quantiles)
}

pub(super) fn resources<M, T: Time>(resources: &Resources<M, T>, now: T, f: &mut Formatter<'_>) -> fmt::Result {
    claims(f, "seize", resources.statistics())?;
    for (kind, capacity) in resources.capacities().enumerate() {
        let (in_use, utilization) = (resources.busy(kind), Figure(resources.utilization(kind, now)));
        write!(f, "\nkind {kind}: {in_use} of {capacity} in use, utilization {utilization}")?;
    }
    Ok(())
}

pub(super) fn container<M, T: Time>(container: &Container<M, T>, now: T, f: &mut Formatter<'_>) -> fmt::Result {
    stock(f, container.takes(), container.puts(), container.levels(), now)
}

pub(super) fn store<I, M, T: Time>(store: &Store<I, M, T>, now: T, f: &mut Formatter<'_>) -> fmt::Result {
    stock(f, store.takes(), store.puts(), store.levels(), now)
}

pub(super) fn stopwatch<T: Time>(stopwatch: &Stopwatch<T>, _: T, f: &mut Formatter<'_>) -> fmt::Result {
    writeln!(f, "{} measured", stopwatch.times().count())?;
    times(f, "time", stopwatch.times(), stopwatch.quantiles())
}

pub(super) fn shortest_line<M, T: Time>(router: &ShortestLine<M, T>, _: T, f: &mut Formatter<'_>) -> fmt::Result {
    write!(f, "jobs at each line: {:?}", router.lengths())
}
