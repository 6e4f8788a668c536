//! Lists the links that the couplings make at present, member by member.

use super::coupled::{Coupled, Network};
use super::inspect::{Links, Status, Visitor};
use super::layout::OutOfRange;
use super::observer::Observer;
use super::path::Path;
use super::simulation::Simulation;
use super::simulator::Model;
use crate::model::description::{Coupling, Endpoint};
use crate::model::time::Time;

/// One way that a message can go. See [`Simulation::for_each_link`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Link<'a> {
    /// The coupled model that has the coupling.
    pub within: &'a Path<'a>,
    /// The coupling, which has the ports.
    pub coupling: &'static Coupling,
    /// The model that sends. For an input of the coupled model, it is that model.
    pub from: &'a Path<'a>,
    /// The model that receives, unless each message picks a member.
    pub to: Option<&'a Path<'a>>,
}

/// The member at one end of a link: its number, `None` if a message picks it, or why there is none.
pub type End = Result<Option<usize>, OutOfRange>;

impl<M: Coupled> Network<M> {
    /// A coupling ends at the first member that it names and that is not there.
    pub(super) fn for_each_link(&self, model: &M, within: &Path<'_>, show: &mut dyn FnMut(&Link<'_>)) {
        model.walk_links::<true>(&self.parts, &mut |coupling, from, to| {
            let coupling = &M::COUPLINGS[coupling];
            let path = |end: &Endpoint, number: usize| {
                let place = M::COMPONENTS.iter().position(|component| Some(component.name) == end.component);
                place.map_or(*within, |component| {
                    let (member, label) = model.member(&self.parts, component, number);
                    within.child(M::COMPONENTS[component].name, member).labelled(label)
                })
            };
            let (Ok(Some(from)), Ok(to)) = (from, to) else { return false };
            let to = to.map(|to| path(&coupling.to, to));
            show(&Link { within, coupling, from: &path(&coupling.from, from), to: to.as_ref() });
            true
        });
    }
}

/// Shows each link to a function, at any depth.
pub(super) struct EachLink<F>(pub(super) F);

impl<T: Time, F: FnMut(&Link<'_>)> Visitor<T> for EachLink<F> {
    fn model(&mut self, _: &Path<'_>, status: Status<T>) -> bool {
        status.state().is_none()
    }

    fn wants_statuses(&self) -> bool {
        false
    }

    fn links(&mut self, list: Links<'_>) {
        list(&mut self.0);
    }
}

impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    /// Runs the loops and conditions of every coupled model that exists at present, and shows each link that they make.
    pub fn for_each_link(&self, show: impl FnMut(&Link<'_>)) {
        self.visit(&mut EachLink(show));
    }
}
