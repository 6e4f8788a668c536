//! Why equations cannot be followed any further. The scheduler adds the model's path and the time.

use alloc::format;
use alloc::string::String;
use core::fmt::{self, Debug};

#[derive(Debug)]
pub(super) enum Fault {
    Setting(&'static str),
    Length { what: &'static str, found: usize, expected: usize },
    Value { index: usize, value: f64 },
    Derivative { index: usize, value: f64 },
    Condition { event: String, problem: &'static str },
    ListChanged,
    Undefined,
    StepVanishes,
    Sliding { index: usize },
    PileUp { event: String },
}

impl Fault {
    #[cold]
    pub(super) fn condition(event: impl Debug, problem: &'static str) -> Self {
        Self::Condition { event: format!("{event:?}"), problem }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Setting(rule) => f.write_str(rule),
            Self::Length { what, found, expected } => {
                write!(f, "there are {found} {what}, but the solver was made with {expected} values")
            }
            Self::Value { index, value } => write!(f, "value {index} is {value}"),
            Self::Derivative { index, value } => write!(f, "the derivative of value {index} is {value}"),
            Self::Condition { event, problem } => write!(f, "the condition of the event `{event}` {problem}"),
            Self::ListChanged => f.write_str(
                "the list of conditions changed between events; it may depend on the state and the fields, but not on \
                 the values or the time",
            ),
            Self::Undefined => f.write_str(
                "a derivative or a condition is NaN or infinite just after this time, however short the step; both \
                 must be defined a little beyond where the values go, as `level.max(0.0).sqrt()` is",
            ),
            Self::StepVanishes => f.write_str(
                "the solver's step has shrunk to nothing; a value grows without bound, a derivative jumps back and \
                 forth, or something changes faster than the model's time can tell",
            ),
            Self::Sliding { index } => write!(
                f,
                "the solver's step has shrunk to nothing, as the derivative of value {index} jumps back and forth; \
                 list a condition where it jumps, and give the model a state in which the value stays there"
            ),
            Self::PileUp { event } => write!(
                f,
                "events pile up: `{event}` comes again and again with next to no time between; give the model a state \
                 in which it rests, or a gap between its thresholds"
            ),
        }
    }
}

impl core::error::Error for Fault {}
