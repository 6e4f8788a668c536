//! Classic DEVS: choosing one of a coupled model's imminent components.

use super::coupled::{Coupled, Network, Roster};
use crate::model::description::Shape;
use crate::model::time::Key;
use core::fmt;

/// A component, or a member of one, that could fire in this step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Candidate {
    name: &'static str,
    component: usize,
    index: Option<usize>,
}

impl Candidate {
    /// The name of the component.
    #[must_use]
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The index of the member, if the component is an array or a `Vec`.
    #[must_use]
    pub fn index(&self) -> Option<usize> {
        self.index
    }
}

/// The argument of a coupled model's select function: the candidates, by declaration and then by index.
///
/// There is at least one.
#[derive(Clone)]
pub struct Imminent<'a> {
    /// Finds the first candidate at or after a component and a member.
    find: &'a dyn Fn(usize, usize) -> Option<Candidate>,
    /// Where the search goes on.
    component: usize,
    member: usize,
}

impl Iterator for Imminent<'_> {
    type Item = Candidate;

    #[inline]
    fn next(&mut self) -> Option<Candidate> {
        let found = (self.find)(self.component, self.member)?;
        (self.component, self.member) = (found.component, found.index.unwrap_or(0) + 1);
        Some(found)
    }
}

impl fmt::Debug for Imminent<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// Asks `model` which component fires, and marks it. Gives `None` if the answer is no imminent component.
pub(crate) fn select<M: Coupled>(model: &M, network: &mut Network<M>, now: Key) -> Option<()> {
    let find = |mut component: usize, mut from: usize| loop {
        if let Some(member) = M::slot(&network.parts, component)?.candidate(now, from) {
            let described = &M::COMPONENTS[component];
            let index = (described.shape != Shape::One).then_some(member);
            return Some(Candidate { name: described.name, component, index });
        }
        component = if Roster::<M>::IN_USE { network.roster.0.candidate(now, component + 1)? } else { component + 1 };
        from = 0;
    };
    let chosen = model.select(Imminent { find: &find, component: 0, member: 0 })?;
    let member = chosen.index.unwrap_or(0);
    // A candidate kept from another step may not be one now.
    let slot = M::slot_mut(&mut network.parts, chosen.component)?;
    slot.candidate(now, member).filter(|&found| found == member)?;
    slot.select(member);
    if Roster::<M>::IN_USE {
        network.roster.0.select(chosen.component);
    }
    Some(())
}
