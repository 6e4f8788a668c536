//! The first states and values of the members that there is no room to list, so that a map can still show them.
//!
//! Neighbours in a row that start alike are kept once, which makes a million cells of a blank grid a thousand entries.

use std::vec::Vec;

use serde::{Serialize, Serializer};

use super::hierarchy::{ComponentId, Indexes};
use super::texts::TextId;

/// No member is added once so many readings are kept.
const MOST_READINGS: usize = 250_000;
const READINGS_OF_A_MEMBER: usize = 32;

/// One state or value within a member.
#[derive(Clone, Copy, PartialEq, Serialize)]
pub(super) struct FirstReading(
    /// The components from the member down, each after a dot; a slash; and the name of the value unless it is the state.
    pub TextId,
    pub TextId,
);

#[derive(Clone)]
struct Stretch {
    holder: ComponentId,
    first: Indexes,
    length: usize,
    readings: Vec<FirstReading>,
}

/// The last stretch is one member, which may still get readings. It joins the one before when another member comes.
#[derive(Clone, Default)]
pub(super) struct Crowd {
    stretches: Vec<Stretch>,
    /// In all stretches but the last.
    readings: usize,
}

impl Crowd {
    pub fn is_full(&self) -> bool {
        self.readings >= MOST_READINGS
    }

    /// The readings of one member come one after another.
    pub fn add(&mut self, holder: ComponentId, member: Indexes, reading: FirstReading) {
        match &mut self.stretches[..] {
            [.., last] if (last.holder, last.first) == (holder, member) => {
                last.readings.extend((last.readings.len() < READINGS_OF_A_MEMBER).then_some(reading));
                return;
            }
            [.., before, last]
                if (before.holder, before.first.along_row(before.length)) == (last.holder, last.first)
                    && before.readings == last.readings =>
            {
                before.length += 1;
                self.stretches.pop();
            }
            [.., last] => self.readings += last.readings.len(),
            [] => {}
        }
        if !self.is_full() {
            self.stretches.push(Stretch { holder, first: member, length: 1, readings: std::vec![reading] });
        }
    }
}

impl Serialize for Crowd {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.stretches.iter().map(|Stretch { holder, first, length, readings }| {
            (holder.model, holder.component, first, length, readings)
        }))
    }
}
