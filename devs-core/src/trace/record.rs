//! An event as text, which is all that the formats need. Its buffers are used again for each event.

use std::{
    borrow::ToOwned,
    fmt::{self, Write},
    string::String,
};

use crate::{Event, EventKind, Time, TransitionKind};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Start,
    End,
    Output,
    Input,
    Ignored,
    Discarded,
    Delayed,
    Internal,
    External,
    Confluent,
}

impl Kind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::End => "end",
            Self::Output => "output",
            Self::Input => "input",
            Self::Ignored => "ignored",
            Self::Discarded => "discarded",
            Self::Delayed => "delayed",
            Self::Internal => "internal",
            Self::External => "external",
            Self::Confluent => "confluent",
        }
    }

    pub(super) fn has_message(self) -> bool {
        matches!(self, Self::Output | Self::Input | Self::Ignored | Self::Discarded | Self::Delayed)
    }

    pub(super) fn is_transition(self) -> bool {
        matches!(self, Self::Internal | Self::External | Self::Confluent)
    }

    pub(super) fn enters_state(self) -> bool {
        self == Self::Start || self.is_transition()
    }
}

/// The fields that an event's kind does not have are empty.
#[derive(Debug, Default)]
pub(super) struct Record {
    pub step: u64,
    pub time: String,
    pub path: String,
    pub model: String,
    pub kind: Kind,
    pub port: String,
    pub message: String,
    pub from: String,
    pub to: String,
    pub deadline: String,
}

impl Record {
    /// The path comes first and alone, so that an event that is filtered out costs little.
    pub(super) fn set_path<T: Time>(&mut self, event: &Event<'_, T>) {
        set(&mut self.path, format_args!("{}", event.path));
    }

    pub(super) fn set_details<T: Time>(&mut self, event: &Event<'_, T>) {
        self.step = event.step;
        set(&mut self.time, format_args!("{}", event.time));
        event.model.clone_into(&mut self.model);
        for field in [&mut self.port, &mut self.message, &mut self.from, &mut self.to, &mut self.deadline] {
            field.clear();
        }
        match event.kind {
            EventKind::Start { state, deadline, .. } => self.set_states(Kind::Start, "", state, deadline),
            EventKind::Value { .. } => {}
            EventKind::End => self.kind = Kind::End,
            EventKind::Output { port, message, .. } => self.set_message(Kind::Output, port, message),
            EventKind::Input { port, message, .. } => self.set_message(Kind::Input, port, message),
            EventKind::Ignored { port, message, .. } => self.set_message(Kind::Ignored, port, message),
            EventKind::Discarded { port, message, .. } => self.set_message(Kind::Discarded, port, message),
            EventKind::Delayed { port, message, arrival, .. } => {
                self.set_message(Kind::Delayed, port, message);
                set(&mut self.deadline, format_args!("{arrival}"));
            }
            EventKind::Transition { kind, from, to, deadline, .. } => {
                let kind = match kind {
                    TransitionKind::Internal => Kind::Internal,
                    TransitionKind::External => Kind::External,
                    TransitionKind::Confluent => Kind::Confluent,
                };
                self.set_states(kind, from, to, deadline);
            }
        }
    }

    pub(super) fn is_passive(&self) -> bool {
        self.deadline == "inf"
    }

    /// Whether the message is `()`, which says nothing but that it came.
    pub(super) fn is_signal(&self) -> bool {
        self.message == "()"
    }

    fn set_message(&mut self, kind: Kind, port: &str, message: &dyn fmt::Debug) {
        self.kind = kind;
        self.port.push_str(port);
        set(&mut self.message, format_args!("{message:?}"));
    }

    fn set_states(&mut self, kind: Kind, from: &str, to: &str, deadline: impl Time) {
        self.kind = kind;
        self.from.push_str(from);
        self.to.push_str(to);
        set(&mut self.deadline, format_args!("{deadline}"));
    }
}

fn set(field: &mut String, text: fmt::Arguments<'_>) {
    field.clear();
    // Only a message's own `Debug` can fail, and what it wrote until then is the best there is.
    let _ = field.write_fmt(text);
}
