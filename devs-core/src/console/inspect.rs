//! The commands that look at the run as a whole: `info` and `dump`.

use std::io::{self, Write};
use std::string::ToString;
use std::{format, vec, vec::Vec};

use serde::{Serialize, de::DeserializeOwned};

use super::names;
use super::timeline::{Timeline, viewing};
use super::wording::{counted, message, pace, ports, table, upcoming};
use crate::realtime::{Clock, Pacer};
use crate::{Model, Observer, Ports, Simulation, Time};

pub(super) fn info<M, O>(
    timeline: &Timeline<'_, M, O>,
    pacer: &Pacer<impl Clock>,
    running: bool,
    replies: &mut dyn Write,
) -> io::Result<()>
where
    M: Model<Inputs: Serialize + DeserializeOwned>,
    O: Observer<M::Time>,
{
    let mut atomic = 0;
    viewing!(timeline, |simulation| simulation
        .for_each_component(|_, status| atomic += u64::from(status.state().is_some())));
    let mut under_way = 0;
    viewing!(timeline, |simulation| simulation.for_each_under_way(|_| under_way += 1));
    let mail = if under_way > 0 { format!(", {} under way", counted(under_way, "message")) } else { "".into() };
    let standing = match timeline.failure() {
        Some(error) => format!("failed: {error}"),
        None => format!("{}, {}", if running { "running" } else { "stopped" }, upcoming(timeline.next_time())),
    };
    let replay = timeline.replays_to().map(|step| format!(", replaying up to {step}")).unwrap_or_default();
    let back =
        timeline.first_step().map_or_else(|reason| format!("no: {reason}"), |step| format!("as far as step {step}"));
    writeln!(replies, "model    {}, {}", M::DESCRIPTION.name, counted(atomic, "atomic model"))?;
    ports(M::DESCRIPTION.inputs, M::DESCRIPTION.outputs, "", replies)?;
    writeln!(replies, "time     {}", timeline.now())?;
    writeln!(replies, "step     {}{replay}", timeline.steps())?;
    writeln!(replies, "run      {standing}{mail}")?;
    writeln!(replies, "pace     {}, {} missed", pace(pacer.factor()), counted(pacer.missed(), "deadline"))?;
    writeln!(replies, "back     {back}")
}

/// Lists the event queue: the deadlines of atomic models, the messages under way, and the input that is scheduled.
pub(super) fn dump<M: Model, O: Observer<M::Time>>(
    simulation: &Simulation<M, O>,
    limit: u64,
    replies: &mut dyn Write,
) -> io::Result<()> {
    let (mut rows, mut passive) = (Vec::new(), 0);
    simulation.for_each_component(|path, status| match status.state() {
        Some(_) if status.deadline() == Time::INFINITY => passive += 1,
        Some(state) => rows.push((status.deadline(), names::shown(&path.to_string()).to_string(), state.to_string())),
        None => {}
    });
    simulation.for_each_under_way(|it| {
        let what = format!("{} (under way)", message(it.port, it.message));
        rows.push((it.arrival, names::shown(&it.to.to_string()).to_string(), what));
    });
    for (time, inputs) in simulation.pending() {
        inputs.for_each(|port, value| rows.push((time, "(input)".into(), message(port, value))));
    }
    // Births and ends belong to no state, so only the one that comes next can be found.
    let next = simulation.next_time();
    if next < Time::INFINITY && rows.iter().all(|&(time, ..)| next < time) && simulation.check().is_ok() {
        rows.push((next, "(lifetime)".into(), "a birth or an end".into()));
    }
    rows.sort_by(|a, b| a.0.partial_cmp(&b.0).expect("a deadline is a number"));
    let more = (rows.len() as u64).saturating_sub(limit);
    let rows = rows.into_iter().take(usize::try_from(limit).unwrap_or(usize::MAX));
    table(&Vec::from_iter(rows.map(|(time, path, what)| vec![time.to_string(), path, what])), "", replies)?;
    if more > 0 {
        writeln!(replies, "and {more} more")?;
    }
    writeln!(replies, "{}", counted(passive, "passive model"))
}
