//! The kinds of event that traces, reports and the console tell, and the words that they have for them.

use crate::{EventKind, TransitionKind};

/// What is said of a transition in which one message overrode another.
#[cfg(any(feature = "console", feature = "trace"))]
pub(crate) const CLASH: &str = "clash: several messages fired rules and the last decided (see `#[behavior(in_turn)]`)";

/// The kind of an event, without its fields. The names are part of the trace formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Output,
    Input,
    Ignored,
    Discarded,
    Delayed,
    Start,
    End,
    Internal,
    External,
    Confluent,
    Value,
}

impl Tag {
    /// `None` for what is no event of the run.
    #[inline]
    pub(crate) fn of<T>(kind: &EventKind<'_, T>) -> Option<Self> {
        Some(match kind {
            EventKind::Output { .. } => Self::Output,
            EventKind::Input { .. } => Self::Input,
            EventKind::Ignored { .. } => Self::Ignored,
            EventKind::Discarded { .. } => Self::Discarded,
            EventKind::Delayed { .. } => Self::Delayed,
            EventKind::Start { .. } => Self::Start,
            EventKind::End => Self::End,
            EventKind::Transition { kind: TransitionKind::Internal, .. } => Self::Internal,
            EventKind::Transition { kind: TransitionKind::External, .. } => Self::External,
            EventKind::Transition { kind: TransitionKind::Confluent, .. } => Self::Confluent,
            EventKind::Value { .. } => Self::Value,
            EventKind::Links(_) => return None,
        })
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Output => "output",
            Self::Input => "input",
            Self::Ignored => "ignored",
            Self::Discarded => "discarded",
            Self::Delayed => "delayed",
            Self::Start => "start",
            Self::End => "end",
            Self::Internal => "internal",
            Self::External => "external",
            Self::Confluent => "confluent",
            Self::Value => "value",
        }
    }
}

#[cfg(feature = "trace")]
impl Tag {
    pub(crate) fn has_message(self) -> bool {
        matches!(self, Self::Output | Self::Input | Self::Ignored | Self::Discarded | Self::Delayed)
    }

    pub(crate) fn is_transition(self) -> bool {
        matches!(self, Self::Internal | Self::External | Self::Confluent)
    }

    pub(crate) fn enters_state(self) -> bool {
        self == Self::Start || self.is_transition()
    }
}
