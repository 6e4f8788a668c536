//! The commands that only look: `info`, `dump` and `show`.

use std::io::{self, Write};
use std::string::{String, ToString};
use std::{format, vec::Vec};

use serde::{Serialize, de::DeserializeOwned};

use super::error::Fault;
use super::timeline::{Timeline, viewing};
use super::wording::{counted, message, pace, upcoming};
use super::{fields, names};
use crate::description::Port;
use crate::realtime::{Clock, Pacer};
use crate::{Model, Observer, Ports, Simulation, Status, Time};

/// How many components `show` lists.
const COMPONENT_LIMIT: usize = 40;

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
    writeln!(replies, "run      {standing}")?;
    writeln!(replies, "pace     {}, {} missed", pace(pacer.factor()), counted(pacer.missed(), "deadline"))?;
    writeln!(replies, "back     {back}")
}

/// Lists the event queue: the deadlines of atomic models, and the input that is scheduled.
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
    table(rows.map(|(time, path, what)| [time.to_string(), path, what]).collect(), "", replies)?;
    if more > 0 {
        writeln!(replies, "and {more} more")?;
    }
    writeln!(replies, "{}", counted(passive, "passive model"))
}

/// Whether there is a model at `path` now, or it names an array in one.
pub(super) fn holds<M: Model, O: Observer<M::Time>>(simulation: &Simulation<M, O>, path: &str) -> bool {
    simulation.status(path).or_else(|| simulation.status(&format!("{path}[0]"))).is_some()
}

pub(super) fn show<M: Model, O: Observer<M::Time>>(
    simulation: &Simulation<M, O>,
    path: &str,
    replies: &mut dyn Write,
) -> Result<(), Fault> {
    let model = names::resolve(M::DESCRIPTION, path)?;
    let status = simulation.status(path);
    let (mut rows, mut count) = (Vec::new(), 0);
    simulation.for_each_component(|inner, inner_status| {
        let Some(parent) = inner.parent() else { return };
        let name = inner.to_string();
        let listed = match status {
            Some(_) => names::is_within(&name, path) && parent.to_string() == path,
            None => name.rsplit_once('[').is_some_and(|(array, _)| array == path) && inner.index().is_some(),
        };
        count += usize::from(listed);
        if listed && rows.len() < COMPONENT_LIMIT {
            rows.push([name, inner_status.model().name.into(), standing(inner_status)]);
        }
    });
    if let Some(status) = status {
        writeln!(replies, "{}: {}, {}", names::shown(path), model.name, standing(status))?;
        ports(model.inputs, model.outputs, "  ", replies)?;
        for (name, value) in fields::at(simulation.model(), path, model) {
            writeln!(replies, "  {name} = {value}")?;
        }
    } else if count == 0 {
        return Err(format!("there is no model at `{path}` now").into());
    } else {
        writeln!(replies, "{path}: {}", counted(count as u64, "member"))?;
    }
    table(rows, "  ", replies)?;
    if count > COMPONENT_LIMIT {
        writeln!(replies, "  and {} more", count - COMPONENT_LIMIT)?;
    }
    Ok(())
}

fn standing<T: Time>(status: Status<T>) -> String {
    let state = status.state().map(|state| format!("{state}, ")).unwrap_or_default();
    state + &upcoming(status.deadline())
}

fn ports(inputs: &[Port], outputs: &[Port], indent: &str, replies: &mut dyn Write) -> io::Result<()> {
    let declared = |port: &Port| match port.message {
        "()" => port.name.into(),
        message => format!("{}: {message}", port.name),
    };
    [("inputs ", inputs), ("outputs", outputs)].iter().filter(|(_, ports)| !ports.is_empty()).try_for_each(
        |(title, ports)| {
            writeln!(replies, "{indent}{title}  {}", ports.iter().map(declared).collect::<Vec<String>>().join(", "))
        },
    )
}

fn table(rows: Vec<[String; 3]>, indent: &str, replies: &mut dyn Write) -> io::Result<()> {
    let [first, second] = [0, 1].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    rows.iter().try_for_each(|[a, b, c]| writeln!(replies, "{indent}{a:first$}  {b:second$}  {c}"))
}
