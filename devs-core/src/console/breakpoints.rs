//! The transitions at which a run is to stop.

use std::io::{self, Write};
use std::string::String;
use std::{fmt, format, vec::Vec};

use super::names;
use crate::description::Description;
use crate::input::wording::quoted;

#[derive(Default)]
pub(super) struct Breakpoints {
    set: Vec<Breakpoint>,
    last_number: u64,
}

pub(super) struct Breakpoint {
    pub(super) number: u64,
    path: String,
    state: Option<&'static str>,
}

impl Breakpoints {
    pub(super) fn add(
        &mut self,
        root: &'static Description,
        path: &str,
        state: Option<&str>,
    ) -> Result<&Breakpoint, String> {
        let model = names::resolve(root, path)?;
        let states = names::states_within(model);
        let known = |state| {
            states.iter().copied().find(|&known| known == state).ok_or_else(|| {
                let hint = names::suggestion(state, states.iter().copied());
                format!("{} has no state {}{hint}", model.name, quoted(state))
            })
        };
        let state = state.map(known).transpose()?;
        self.last_number += 1;
        Ok(self.set.push_mut(Breakpoint { number: self.last_number, path: path.into(), state }))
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
        if self.is_empty() {
            writeln!(replies, "no breakpoints")?;
        }
        self.set.iter().try_for_each(|breakpoint| writeln!(replies, "{breakpoint}"))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.set.is_empty()
    }

    /// The first breakpoint that a transition of `path` into `state` meets.
    pub(super) fn met_by(&self, path: &str, state: &str) -> Option<&Breakpoint> {
        self.set.iter().find(|breakpoint| {
            breakpoint.state.is_none_or(|wanted| wanted == state) && names::is_within(path, &breakpoint.path)
        })
    }
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "breakpoint {}: {}", self.number, names::shown(&self.path))?;
        self.state.map_or(Ok(()), |state| write!(formatter, " {state}"))
    }
}
