//! Keeps the first events of a run, in the compact form that the page reads, and counts the rest.

use std::string::String;
use std::vec::Vec;
use std::{fmt, format, iter};

use serde::Serialize;

use super::crowd::{Crowd, FirstReading};
use super::hierarchy::{Hierarchy, Indexes, Presence, Unlisted};
use super::texts::{EMPTY, TextId, Texts};
use super::wiring::Wirings;
use crate::description::Description;
use crate::scheduler::watching::links::Wiring;
use crate::tag::Tag;
use crate::{Event, EventKind, Path, Time};

/// One event: its kind; its model; the port, the value's name or the state before; the message, the value or the state
/// after; and the deadline or the arrival.
#[derive(Clone, Serialize)]
pub(super) struct EventEntry(TextId, usize, TextId, TextId, TextId);

/// Events with one step number and one time. An edit between steps can have a time of its own.
#[derive(Clone)]
pub(super) struct StepEntry<T> {
    pub number: u64,
    pub time: T,
    pub first_record: usize,
}

#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Omitted {
    pub events: u64,
    models: bool,
    mid_step: bool,
}

/// How many atomic models there are, listed or not.
#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Population {
    first: u64,
    now: u64,
}

#[derive(Clone)]
pub(super) struct Recording<T> {
    pub limit: usize,
    pub hierarchy: Hierarchy,
    pub crowd: Crowd,
    pub population: Population,
    pub wirings: Wirings,
    /// The records of transitions in which one message overrode another.
    pub clashes: Vec<usize>,
    pub texts: Texts,
    pub steps: Vec<StepEntry<T>>,
    pub records: Vec<EventEntry>,
    pub omitted: Omitted,
    /// The step and the time of the first event.
    pub start: Option<(u64, T)>,
    pub steps_seen: u64,
    last_step: u64,
    /// Says how the run differs from the description, if it does.
    pub mismatch: Option<String>,
}

impl<T: Time> Recording<T> {
    pub fn new(root: &'static Description, limit: usize) -> Self {
        Self {
            limit,
            hierarchy: Hierarchy::new(root),
            crowd: Crowd::default(),
            population: Population::default(),
            wirings: Wirings::default(),
            clashes: Vec::new(),
            texts: Texts::new(),
            steps: Vec::new(),
            records: Vec::new(),
            omitted: Omitted::default(),
            start: None,
            steps_seen: 0,
            last_step: 0,
            mismatch: None,
        }
    }

    pub fn add(&mut self, event: &Event<'_, T>) {
        let is_at_start = *self.start.get_or_insert((event.step, event.time)) == (event.step, event.time);
        let is_initial = is_at_start && self.steps.is_empty();
        match event.kind {
            EventKind::Start { .. } => self.population.now += 1,
            EventKind::End => self.population.now = self.population.now.saturating_sub(1),
            EventKind::Links(wiring) => return self.add_links(event, wiring, is_initial),
            _ => {}
        }
        if is_initial && self.add_initial(event) {
            (self.last_step, self.population.first) = (event.step, self.population.now);
            return;
        }
        self.steps_seen += u64::from(event.step != self.last_step);
        self.last_step = event.step;
        if self.omitted.events > 0 {
            self.omitted.events += 1;
        } else if self.records.len() >= self.limit {
            self.stop_before(event);
        } else {
            self.keep(event);
        }
    }

    /// Takes an event that describes a model as the observer found it, since a million of those must not use up the
    /// limit. Says whether it is one.
    fn add_initial(&mut self, event: &Event<'_, T>) -> bool {
        let (name, content): (&str, &dyn fmt::Display) = match &event.kind {
            EventKind::Start { state, .. } => ("", state),
            EventKind::Value { name, value } => (name, value),
            _ => return false,
        };
        match self.number(event, Presence::Idle) {
            Ok(model) => {
                let (instance, content) = (&mut self.hierarchy.instances[model], self.texts.add(content));
                match event.kind {
                    EventKind::Start { deadline, .. } => instance.initial = (content, self.texts.add(deadline)),
                    _ => instance.values.push((self.texts.add(name), content)),
                }
            }
            Err(Unlisted::NoRoom { holder, levels }) if !self.crowd.is_full() => {
                let outwards = || iter::successors(Some(event.path), |path| path.parent());
                let member = outwards().nth(levels).filter(|member| member.index().is_some());
                // What is in a list within the member is not on the member's map.
                if let Some(member) = member.filter(|_| outwards().take(levels).all(|path| path.index().is_none())) {
                    let key = self.texts.add(format_args!("{}/{name}", route(event.path, levels)));
                    self.crowd.add(holder, Indexes::of(member), FirstReading(key, self.texts.add(content)));
                }
            }
            Err(_) => {}
        }
        true
    }

    /// Links are no event, but an edit that changes only them is a step of the page.
    fn add_links(&mut self, event: &Event<'_, T>, wiring: Wiring<'_>, is_initial: bool) {
        let opens_step = !is_initial && !self.continues_step(event);
        if self.omitted.events == 0
            && let Ok(model) = self.number(event, Presence::Idle)
            && self.wirings.update(&mut self.hierarchy, model, self.steps.len() + usize::from(opens_step), wiring)
            && opens_step
        {
            self.open_step(event);
        }
    }

    fn open_step(&mut self, event: &Event<'_, T>) {
        self.steps.push(StepEntry { number: event.step, time: event.time, first_record: self.records.len() });
    }

    fn continues_step(&self, event: &Event<'_, T>) -> bool {
        self.steps.last().is_some_and(|step| (step.number, step.time) == (event.step, event.time))
    }

    /// Half a step would show messages that never arrive, so it goes too, unless it is all there is.
    fn stop_before(&mut self, event: &Event<'_, T>) {
        self.omitted.events = 1;
        if !self.continues_step(event) {
            return;
        }
        match self.steps.pop_if(|step| step.first_record > 0) {
            Some(step) => self.omitted.events += self.records.drain(step.first_record..).len() as u64,
            None => self.omitted.mid_step = true,
        }
    }

    fn keep(&mut self, event: &Event<'_, T>) {
        let Ok(model) = self.number(event, Presence::Active) else { return };
        if !self.continues_step(event) {
            self.open_step(event);
        }
        self.clashes
            .extend(matches!(event.kind, EventKind::Transition { clash: true, .. }).then_some(self.records.len()));
        let texts = &mut self.texts;
        let kind = texts.add(Tag::of(&event.kind).map_or("", Tag::name));
        self.records.push(match event.kind {
            EventKind::Output { port, message }
            | EventKind::Input { port, message }
            | EventKind::Ignored { port, message }
            | EventKind::Discarded { port, message } => {
                EventEntry(kind, model, texts.add(port), texts.add(format_args!("{message:?}")), EMPTY)
            }
            EventKind::Delayed { port, message, arrival } => {
                EventEntry(kind, model, texts.add(port), texts.add(format_args!("{message:?}")), texts.add(arrival))
            }
            EventKind::Start { state, deadline } => {
                EventEntry(kind, model, EMPTY, texts.add(state), texts.add(deadline))
            }
            EventKind::Value { name, value } => EventEntry(kind, model, texts.add(name), texts.add(value), EMPTY),
            EventKind::End | EventKind::Links(_) => EventEntry(kind, model, EMPTY, EMPTY, EMPTY),
            EventKind::Transition { from, to, deadline, .. } => {
                EventEntry(kind, model, texts.add(from), texts.add(to), texts.add(deadline))
            }
        });
    }

    /// The number of the event's model. If it has none, the recording notes why.
    fn number(&mut self, event: &Event<'_, T>, presence: Presence) -> Result<usize, Unlisted> {
        let number = self.hierarchy.number(event.path, presence).and_then(|number| {
            if self.hierarchy.type_of(number).name == event.model { Ok(number) } else { Err(Unlisted::Foreign) }
        });
        match number {
            Ok(_) => {}
            Err(Unlisted::NoRoom { .. }) => self.omitted.models = true,
            Err(Unlisted::Foreign) => {
                let (root, Event { model, path, .. }) = (self.hierarchy.types[0].name, event);
                self.mismatch.get_or_insert_with(|| {
                    format!("the report was made for `{root}`, but watched another model, with a `{model}` at {path:?}")
                });
            }
        }
        number
    }
}

/// The names of the last `levels` components of `path`, each after a dot.
fn route(path: &Path<'_>, levels: usize) -> String {
    match path.parent() {
        Some(parent) if levels > 0 => format!("{}.{}", route(parent, levels - 1), path.name()),
        _ => String::new(),
    }
}
