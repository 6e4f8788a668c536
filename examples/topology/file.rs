//! Reads a network from JSON, and names the line of whatever is wrong with it.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

const MOST_BYTES: u64 = 16 << 20;

/// A network that makes sense.
#[derive(Clone, Debug)]
pub struct Plan {
    pub nodes: Vec<(String, Kind)>,
    pub links: Vec<Link>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Kind {
    Source { gap: Law },
    Queue { servers: usize, service: Law },
    Delay { time: Law },
    Router {},
    Sink {},
}

/// Durations, by their mean.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Law {
    Constant(f64),
    Exponential(f64),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub delay: f64,
    /// For a link from a router: which of its routes this is, and how likely against the others.
    pub route: Option<(usize, f64)>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Lists<'a> {
    #[serde(borrow)]
    nodes: Vec<&'a RawValue>,
    #[serde(borrow)]
    links: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NodeEntry {
    name: String,
    source: Option<serde_json::Value>,
    queue: Option<serde_json::Value>,
    delay: Option<serde_json::Value>,
    router: Option<serde_json::Value>,
    sink: Option<serde_json::Value>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LinkEntry {
    from: String,
    to: String,
    #[serde(default)]
    delay: f64,
    weight: Option<f64>,
}

pub fn read(path: &str) -> Result<Plan, String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err("the file is larger than the limit of 16 MiB".into());
    }
    parse(str::from_utf8(&bytes).map_err(|error| {
        format!(
            "line {}: the text is not UTF-8",
            1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count()
        )
    })?)
}

pub fn parse(text: &str) -> Result<Plan, String> {
    let text = text.trim_start_matches('\u{feff}');
    let lists: Lists<'_> =
        serde_json::from_str(text).map_err(|error| format!("line {}: {}", error.line(), cause(&error)))?;
    // An entry is a slice of the text, so its address says where it is.
    let blame = |entry: &RawValue, (line, cause): Fault| {
        let before = &text[..entry.get().as_ptr().addr() - text.as_ptr().addr()];
        format!("line {}: {cause}", before.matches('\n').count() + line.max(1))
    };
    let (mut plan, mut numbers) = (Plan { nodes: Vec::new(), links: Vec::new() }, BTreeMap::new());
    for &entry in &lists.nodes {
        let (name, kind) = node(entry).map_err(|fault| blame(entry, fault))?;
        if numbers.insert(name.clone(), plan.nodes.len()).is_some() {
            return Err(blame(entry, fault(format!("another node is also named {name:?}"))));
        }
        plan.nodes.push((name, kind));
    }
    let mut ways_out = vec![0; plan.nodes.len()];
    for &entry in &lists.links {
        plan.links.push(link(entry, &plan.nodes, &numbers, &mut ways_out).map_err(|fault| blame(entry, fault))?);
    }
    match plan.nodes.iter().zip(ways_out).position(|((_, kind), ways)| ways == 0 && !matches!(kind, Kind::Sink {})) {
        Some(node) => Err(blame(
            lists.nodes[node],
            fault(format!("no link leaves {:?}, so its jobs would be lost", plan.nodes[node].0)),
        )),
        None => Ok(plan),
    }
}

/// A line within an entry, from 1, and what is wrong there.
type Fault = (usize, String);

fn fault(cause: impl Into<String>) -> Fault {
    (1, cause.into())
}

/// The error without its place, which is not the place in the file.
fn cause(error: &serde_json::Error) -> String {
    let text = error.to_string();
    text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause).into()
}

fn entry<T: DeserializeOwned>(raw: &RawValue) -> Result<T, Fault> {
    serde_json::from_str(raw.get()).map_err(|error| (error.line(), cause(&error)))
}

fn node(raw: &RawValue) -> Result<(String, Kind), Fault> {
    let NodeEntry { name, source, queue, delay, router, sink } = entry(raw)?;
    let kinds = [("source", source), ("queue", queue), ("delay", delay), ("router", router), ("sink", sink)];
    let kinds: serde_json::Map<_, _> =
        kinds.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect();
    if kinds.len() != 1 {
        return Err(fault(format!("{name:?} needs exactly one of `source`, `queue`, `delay`, `router` and `sink`")));
    }
    if !name.contains(char::is_alphabetic) || name.contains(|letter: char| "[]".contains(letter) || letter.is_control())
    {
        return Err(fault(format!("the name {name:?} must have a letter, and no square bracket or control character")));
    }
    match serde_json::from_value(kinds.into()).map_err(|error| fault(cause(&error)))? {
        Kind::Queue { servers: 0, .. } => Err(fault(format!("{name:?} needs at least one server"))),
        Kind::Source { gap: law } | Kind::Queue { service: law, .. } | Kind::Delay { time: law } if matches!(law, Law::Constant(mean) | Law::Exponential(mean) if mean <= 0.0) => {
            Err(fault(format!("the times of {name:?} must be more than zero")))
        }
        kind => Ok((name, kind)),
    }
}

/// `ways_out` counts the links from each node.
fn link(
    raw: &RawValue,
    nodes: &[(String, Kind)],
    numbers: &BTreeMap<String, usize>,
    ways_out: &mut [usize],
) -> Result<Link, Fault> {
    let LinkEntry { from: sender, to: receiver, delay, weight } = entry(raw)?;
    let number = |name: &String| numbers.get(name).copied().ok_or_else(|| fault(format!("there is no node {name:?}")));
    let (from, to) = (number(&sender)?, number(&receiver)?);
    let earlier = ways_out[from];
    ways_out[from] += 1;
    let route = match (nodes[from].1, nodes[to].1) {
        _ if delay < 0.0 => Err("a link's delay cannot be negative".into()),
        _ if weight.is_some_and(|weight| weight <= 0.0) => Err("a link's weight must be more than zero".into()),
        (_, Kind::Source { .. }) => Err(format!("{receiver:?} is a source, and takes no jobs")),
        (Kind::Sink {}, _) => Err(format!("{sender:?} is a sink, and sends no jobs")),
        (Kind::Router {}, _) => Ok(Some((earlier, weight.unwrap_or(1.0)))),
        _ if earlier > 0 => Err(format!("a second link from {sender:?} would copy its jobs; split them with a router")),
        _ if weight.is_some() => Err(format!("only a link from a router has a weight, and {sender:?} is none")),
        _ => Ok(None),
    };
    Ok(Link { from, to, delay, route: route.map_err(fault)? })
}
