//! An event as text, which is all that the formats need. The buffers are used again for each event.

use std::{
    fmt::{self, Write},
    string::String,
};

use super::numbers::{push_float, push_time};
use crate::model::time::Key;
use crate::tag::Tag;
use crate::{Event, EventKind, Path, Time};

/// The columns of the CSV format. Those that an event's kind does not have are empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct EventText<'a> {
    pub step: u64,
    pub time: &'a str,
    pub path: &'a str,
    pub model: &'a str,
    pub kind: Tag,
    /// Or the name of a watched value.
    pub port: &'a str,
    /// Or the watched value, or `clash` for a transition that is one.
    pub message: &'a str,
    pub from: &'a str,
    pub to: &'a str,
    /// Or the time at which a delayed message arrives.
    pub deadline: &'a str,
}

impl EventText<'_> {
    pub(super) fn is_passive(&self) -> bool {
        self.deadline == "inf"
    }

    pub(super) fn is_clash(&self) -> bool {
        self.kind.is_transition() && !self.message.is_empty()
    }

    /// Whether the message is `()`, which says nothing but that it came.
    pub(super) fn is_signal(&self) -> bool {
        self.message == "()"
    }
}

/// Holds the text that a record borrows.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    /// The instant that `time` spells. Many events share one.
    instant: Option<Key>,
    time: String,
    path: String,
    message: String,
    deadline: String,
}

impl Buffers {
    pub(super) fn record<'a, T: Time>(&'a mut self, event: &Event<'a, T>) -> Option<EventText<'a>> {
        let kind = Tag::of(&event.kind)?;
        if self.instant != event.time.key() {
            self.instant = event.time.key();
            self.time.clear();
            push_time(&mut self.time, event.time);
        }
        let Self { time, path, message, deadline, .. } = self;
        path.clear();
        message.clear();
        deadline.clear();
        push_path(path, event.path);
        let mut carry = |content: &dyn fmt::Debug| {
            // Only a message's own `Debug` can fail, and what it wrote until then is the best there is.
            let _ = write!(message, "{content:?}");
        };
        let (mut port, mut from, mut to) = ("", "", "");
        match event.kind {
            EventKind::Start { state, deadline: due } => {
                to = state;
                push_time(deadline, due);
            }
            EventKind::End | EventKind::Links(_) => {}
            EventKind::Output { port: name, message }
            | EventKind::Input { port: name, message }
            | EventKind::Ignored { port: name, message }
            | EventKind::Discarded { port: name, message } => {
                port = name;
                carry(message);
            }
            EventKind::Delayed { port: name, message, arrival } => {
                port = name;
                carry(message);
                push_time(deadline, arrival);
            }
            EventKind::Transition { from: left, to: entered, deadline: due, clash, .. } => {
                (from, to) = (left, entered);
                message.extend(clash.then_some("clash"));
                push_time(deadline, due);
            }
            EventKind::Value { name, value } => {
                port = name;
                push_float(message, value);
            }
        }
        Some(EventText { step: event.step, time, path, model: event.model, kind, port, message, from, to, deadline })
    }
}

/// As the path displays, without the cost of a formatter.
fn push_path(out: &mut String, path: &Path<'_>) {
    if let Some(parent) = path.parent().filter(|parent| parent.parent().is_some()) {
        push_path(out, parent);
        out.push('.');
    }
    out.push_str(path.name());
    let mut subscript = |text: &str| {
        out.push('[');
        out.push_str(text);
        out.push(']');
    };
    match path.label() {
        Some(label) => subscript(label),
        None => path.member().indexes().for_each(|index| subscript(itoa::Buffer::new().format(index))),
    }
}
