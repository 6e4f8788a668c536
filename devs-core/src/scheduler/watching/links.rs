//! Lists the links that the couplings make at present, member by member.

use super::inspect::{Status, Visitor};
use super::observer::{Detail, EventKind, Observer};
use super::path::Path;
use crate::model::description::{Coupling, Endpoint, Shape};
use crate::model::time::Time;
use crate::scheduler::between::setup::Setup;
use crate::scheduler::hot::component::Labelled;
use crate::scheduler::hot::coupled::{Coupled, Network};
use crate::scheduler::hot::layout::OutOfRange;
use crate::scheduler::hot::simulation::Simulation;
use crate::scheduler::hot::simulator::Model;
use core::fmt;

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

/// The links of one coupled model. Its loops run only for whoever asks.
#[derive(Clone, Copy)]
pub struct Wiring<'a> {
    /// How many members its lists and grids have.
    pub(crate) members: usize,
    /// Hands each link to its argument.
    pub(crate) list: &'a dyn Fn(Show<'_>),
}

type Show<'a> = &'a mut dyn FnMut(&Link<'_>);

impl fmt::Debug for Wiring<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Wiring").field("members", &self.members).finish_non_exhaustive()
    }
}

/// The member at one end of a link: its number, `None` if a message picks it, or why there is none.
pub type End = Result<Option<usize>, OutOfRange>;

impl<M: Coupled> Network<M> {
    pub(crate) fn with_wiring(&self, model: &M, path: &Path<'_>, look: impl FnOnce(Wiring<'_>)) {
        let lists = M::COMPONENTS.iter().enumerate().filter(|(_, component)| component.shape != Shape::One);
        let members = lists.filter_map(|(place, _)| M::slot(&self.parts, place)).map(|slot| slot.count()).sum();
        look(Wiring { members, list: &|show| self.for_each_link(model, path, show) });
    }

    /// Tells an observer that asks that the links may be new.
    #[inline]
    pub(crate) fn tell_links(&self, model: &M, setup: &Setup<'_, M::Time>) {
        if setup.wants(Detail::Links) {
            self.with_wiring(model, &setup.path, |wiring| {
                setup.emit(&setup.path, M::NAME, || EventKind::Links(wiring))
            });
        }
    }

    /// A coupling ends at the first member that it names and that is not there.
    fn for_each_link(&self, model: &M, within: &Path<'_>, show: Show<'_>) {
        model.walk_links::<true>(&self.parts, &mut |coupling, from, to| {
            let coupling = &M::COUPLINGS[coupling];
            let path = |end: &Endpoint, number: usize| {
                let place = M::COMPONENTS.iter().position(|component| Some(component.name) == end.component);
                place.map_or(*within, |component| {
                    let Labelled { member, label } = model.member(&self.parts, component, number);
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
pub(crate) struct EachLink<F>(pub(crate) F);

impl<T: Time, F: FnMut(&Link<'_>)> Visitor<T> for EachLink<F> {
    fn model(&mut self, _: &Path<'_>, status: Status<T>) -> bool {
        status.state().is_none()
    }

    fn wants_statuses(&self) -> bool {
        false
    }

    fn links(&mut self, _: &Path<'_>, _: &str, wiring: Wiring<'_>) {
        (wiring.list)(&mut self.0);
    }
}

impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    /// Runs the loops and conditions of every coupled model that exists at present, and shows each link that they make.
    pub fn for_each_link(&self, show: impl FnMut(&Link<'_>)) {
        self.visit(&mut EachLink(show));
    }
}
