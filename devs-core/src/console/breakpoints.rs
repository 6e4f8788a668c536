//! The transitions and the values at which a run is to stop.

use std::io::{self, Write};
use std::string::{String, ToString};
use std::{fmt, format, vec::Vec};

use super::names;
use super::wording::number;
use crate::description::Description;
use crate::pattern::Pattern;
use crate::scheduler::watching::path::Segment;
use crate::typed::wording::{nearest, quoted};
use crate::{Event, EventKind};

type Relation = fn(&f64, &f64) -> bool;

/// One that starts like another comes before it.
const COMPARISONS: [(&str, Relation); 7] = [
    ("<=", f64::le),
    (">=", f64::ge),
    ("==", f64::eq),
    ("!=", f64::ne),
    ("<", f64::lt),
    (">", f64::gt),
    ("=", f64::eq),
];

#[derive(Default)]
pub(super) struct Breakpoints {
    set: Vec<Breakpoint>,
    last_number: u64,
}

pub(super) struct Breakpoint {
    number: u64,
    /// As it is listed.
    text: String,
    pub(super) models: Pattern,
    trigger: Trigger,
}

enum Trigger {
    Transition { to: Option<&'static str> },
    Change { name: &'static str, to: Option<(Relation, f64)> },
}

impl Breakpoints {
    /// `condition` is nothing, a state, or a comparison for the value that `path` ends in.
    pub(super) fn add(
        &mut self,
        root: &'static Description,
        path: &str,
        condition: &str,
    ) -> Result<&Breakpoint, String> {
        let compares = condition.starts_with(names::COMPARING);
        let last = Segment::all(path).last().map_or("", |segment| segment.0);
        let holder = &path[..path.len() - last.len()];
        let holder = holder.strip_suffix('.').unwrap_or(holder);
        let values = names::resolve(root, holder).map(|model| (model, names::values_within(model)));
        // A component comes before a value of the same name, and a slip is taken for what it is nearest to.
        let is_value = |(model, values): &(&Description, Vec<&str>)| {
            let components = model.components.iter().map(|component| component.name);
            components.clone().all(|name| name != last)
                && nearest(last, components.chain(values.iter().copied())).is_some_and(|name| values.contains(&name))
        };
        let (models, trigger) = if compares || (condition.is_empty() && values.as_ref().is_ok_and(is_value)) {
            let (model, values) = values?;
            let name = known(model, "watched value", last, &values)?;
            (holder, Trigger::Change { name, to: compares.then(|| comparison(condition)).transpose()? })
        } else {
            let model = names::resolve(root, path)?;
            let state = (!condition.is_empty()).then(|| known(model, "state", condition, &names::states_within(model)));
            (path, Trigger::Transition { to: state.transpose()? })
        };
        self.last_number += 1;
        let text = format!("{} {condition}", names::shown(path)).trim_end().into();
        Ok(self.set.push_mut(Breakpoint { number: self.last_number, text, models: Pattern::new(models), trigger }))
    }

    /// Removes one breakpoint or all, and returns how many that was.
    pub(super) fn delete(&mut self, number: Option<u64>) -> Result<usize, String> {
        let before = self.set.len();
        self.set.retain(|breakpoint| number.is_some_and(|number| number != breakpoint.number));
        match (number, before - self.set.len()) {
            (Some(number), 0) => Err(format!("there is no breakpoint {number}")),
            (_, deleted) => Ok(deleted),
        }
    }

    pub(super) fn list(&self, replies: &mut dyn Write) -> io::Result<()> {
        if self.set.is_empty() {
            writeln!(replies, "no breakpoints")?;
        }
        self.set.iter().try_for_each(|breakpoint| writeln!(replies, "{breakpoint}"))
    }

    pub(super) fn need_values(&self) -> bool {
        self.set.iter().any(|breakpoint| matches!(breakpoint.trigger, Trigger::Change { .. }))
    }

    /// Says which is the first breakpoint that `event` meets, and how.
    pub(super) fn met_by<T>(&self, event: &Event<'_, T>) -> Option<String> {
        self.set.iter().find_map(|Breakpoint { number: place, models, trigger, .. }| {
            let how = match (trigger, &event.kind) {
                (Trigger::Transition { to: wanted }, &EventKind::Transition { from, to, .. })
                    if wanted.is_none_or(|wanted| wanted == to) && models.matches(event.path) =>
                {
                    format!("{} {from} -> {to}", names::shown(&event.path.to_string()))
                }
                (Trigger::Change { name: wanted, to }, &EventKind::Value { name, value })
                    if *wanted == name
                        && to.is_none_or(|(holds, bound)| holds(&value, &bound))
                        && models.matches(event.path) =>
                {
                    format!("{} = {}", names::of_value(event.path, name), number(value))
                }
                _ => return None,
            };
            Some(format!("breakpoint {place} ({how})"))
        })
    }
}

fn known(model: &Description, noun: &str, name: &str, choice: &[&'static str]) -> Result<&'static str, String> {
    choice.iter().copied().find(|&known| known == name).ok_or_else(|| {
        format!("{} has no {noun} {}{}", model.name, quoted(name), names::suggestion(name, choice.iter().copied()))
    })
}

fn comparison(text: &str) -> Result<(Relation, f64), String> {
    let read = |&(sign, holds): &(&str, Relation)| {
        let bound = text.strip_prefix(sign)?.trim();
        Some((holds, bound.parse().ok().or(bound.parse::<bool>().ok().map(f64::from)).filter(|it: &f64| !it.is_nan())?))
    };
    COMPARISONS.iter().find_map(read).ok_or_else(|| format!("{} is not a comparison such as `> 9`", quoted(text)))
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "breakpoint {}: {}", self.number, self.text)
    }
}
