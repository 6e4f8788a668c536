//! Keeps the first events of a run, in the compact form that the page reads, and counts the rest.

use std::format;
use std::string::String;
use std::vec::Vec;

use serde::Serialize;

use super::hierarchy::{Hierarchy, Presence, Unlisted};
use super::texts::{EMPTY, Text, Texts};
use crate::description::Description;
use crate::{Event, EventKind, Time, TransitionKind};

/// In the order of `KINDS` in `assets/run/recording.js`.
enum Kind {
    Output,
    Input,
    Ignored,
    Discarded,
    Start,
    End,
    Internal,
    External,
    Confluent,
    Delayed,
}

/// The kind, the model, the port or the state before, the message or the state after, and the deadline.
#[derive(Clone, Serialize)]
pub(super) struct Record(u8, usize, Text, Text, Text);

/// Events with one step number and one time. An edit between steps can have a time of its own.
#[derive(Clone)]
pub(super) struct Step<T> {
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

#[derive(Clone)]
pub(super) struct Recording<T> {
    pub limit: usize,
    pub hierarchy: Hierarchy,
    pub texts: Texts,
    pub steps: Vec<Step<T>>,
    pub records: Vec<Record>,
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
        let start = *self.start.get_or_insert((event.step, event.time));
        if let EventKind::Start { state, deadline } = event.kind
            && start == (event.step, event.time)
            && self.records.is_empty()
        {
            // These describe the models as the observer found them, and a million of them must not use up the limit.
            if let Some(model) = self.number(event, Presence::Idle) {
                self.hierarchy.instances[model].initial = (self.texts.add(state), self.texts.add(deadline));
            }
            self.last_step = event.step;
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
        let Some(model) = self.number(event, Presence::Active) else { return };
        if !self.continues_step(event) {
            self.steps.push(Step { number: event.step, time: event.time, first_record: self.records.len() });
        }
        let kind = kind(&event.kind) as u8;
        let texts = &mut self.texts;
        self.records.push(match event.kind {
            EventKind::Output { port, message }
            | EventKind::Input { port, message }
            | EventKind::Ignored { port, message }
            | EventKind::Discarded { port, message } => {
                Record(kind, model, texts.add(port), texts.add(format_args!("{message:?}")), EMPTY)
            }
            EventKind::Delayed { port, message, arrival } => {
                Record(kind, model, texts.add(port), texts.add(format_args!("{message:?}")), texts.add(arrival))
            }
            EventKind::Start { state, deadline } => Record(kind, model, EMPTY, texts.add(state), texts.add(deadline)),
            EventKind::Value { .. } => return,
            EventKind::End => Record(kind, model, EMPTY, EMPTY, EMPTY),
            EventKind::Transition { from, to, deadline, .. } => {
                Record(kind, model, texts.add(from), texts.add(to), texts.add(deadline))
            }
        });
    }

    fn number(&mut self, event: &Event<'_, T>, presence: Presence) -> Option<usize> {
        match self.hierarchy.number(event.path, event.model, presence) {
            Ok(number) => return Some(number),
            Err(Unlisted::NoRoom) => self.omitted.models = true,
            Err(Unlisted::Foreign) => {
                let (root, Event { model, path, .. }) = (self.hierarchy.types[0].name, event);
                self.mismatch.get_or_insert_with(|| {
                    format!("the report was made for `{root}`, but watched another model, with a `{model}` at {path:?}")
                });
            }
        }
        None
    }
}

fn kind<T>(kind: &EventKind<'_, T>) -> Kind {
    match kind {
        EventKind::Output { .. } => Kind::Output,
        EventKind::Input { .. } => Kind::Input,
        EventKind::Ignored { .. } => Kind::Ignored,
        EventKind::Discarded { .. } => Kind::Discarded,
        EventKind::Delayed { .. } => Kind::Delayed,
        EventKind::Start { .. } => Kind::Start,
        EventKind::End | EventKind::Value { .. } => Kind::End,
        EventKind::Transition { kind: TransitionKind::Internal, .. } => Kind::Internal,
        EventKind::Transition { kind: TransitionKind::External, .. } => Kind::External,
        EventKind::Transition { kind: TransitionKind::Confluent, .. } => Kind::Confluent,
    }
}
