//! The block that picks one of several routes for each job.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::Job;
use super::weights::Weights;
use crate::random::{Random, Reseed};
use crate::{Bag, Time, atomic, behavior};

/// A job, and the route that a [`Router`] has picked for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Routed<M> {
    /// The number of the route, from 0.
    pub route: usize,
    /// The job.
    pub job: M,
}

impl<M> Routed<M> {
    /// The job, if it takes `route`. It fits a `filter_map` on a coupling.
    pub fn on(self, route: usize) -> Option<M> {
        (self.route == route).then_some(self.job)
    }
}

/// Picks a route for each job, in no time. The couplings say where each route leads.
///
/// ```
/// # use devs_core::{blocks::*, prelude::*};
/// coupled! {
///     struct Plant { dealer: Router, machines: Vec<Queue>, inspector: Router, scrap: Sink, store: Sink }
///     // To the members of an array or a `Vec`:
///     dealer.routed -> machines[|routed| routed.route].job.map(|routed| routed.job);
///     // To components with names:
///     inspector.routed.filter_map(|routed| routed.on(0)) -> store.job;
///     inspector.routed.filter_map(|routed| routed.on(1)) -> scrap.job;
/// }
/// ```
#[atomic(
    states(
        /// Nothing to send.
        Idle = INF,
        /// Sending on what has just come.
        Sending = 0,
    ),
    in(
        /// A job to route in turn or at random.
        job: M,
        /// A key and a job. In any router, it takes the route `key % routes`.
        keyed: (u64, M),
    ),
    out(
        /// Each job with its route.
        routed: Routed<M>,
    ),
    show = |router, _, f| write!(f, "{} routes, {} to send on", router.routes, router.routed.len()),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct Router<M = Job, T: Time = f64> {
    routes: usize,
    policy: Policy,
    routed: Bag<Routed<M>>,
    #[cfg_attr(feature = "serde", serde(skip))]
    time: PhantomData<T>,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Policy {
    RoundRobin { next: usize },
    Random { bounds: Weights, random: Random },
    ByKey,
}

const NO_ROUTES: &str = "a router needs at least one route";

impl<M, T: Time> Router<M, T> {
    /// Takes routes 0, 1, 2 and so on in turn.
    pub fn round_robin(routes: usize) -> Self {
        Self::new(routes, Policy::RoundRobin { next: 0 })
    }

    /// Takes each route at random, in proportion to its weight. The weights need not add up to 1.
    pub fn random(weights: impl IntoIterator<Item = f64>, random: Random) -> Self {
        let weights: Vec<f64> = weights.into_iter().collect();
        Self::new(weights.len(), Policy::Random { bounds: Weights::new(weights), random })
    }

    /// Sends all jobs with one key the same way. They must come on the port `keyed`, as in
    /// `door.job.map(|job| (job.id, job)) -> router.keyed`.
    pub fn by_key(routes: usize) -> Self {
        Self::new(routes, Policy::ByKey)
    }

    fn new(routes: usize, policy: Policy) -> Self {
        Self { routes, policy, routed: Bag::new(), time: PhantomData }
    }

    #[inline]
    fn pick(&mut self) -> Result<usize, &'static str> {
        match &mut self.policy {
            _ if self.routes == 0 => Err(NO_ROUTES),
            Policy::RoundRobin { next } => {
                Ok(core::mem::replace(next, if *next + 1 < self.routes { *next + 1 } else { 0 }))
            }
            Policy::Random { bounds, random } => {
                bounds.pick(random).ok_or("a router's weights must be finite, not negative, and not all zero")
            }
            Policy::ByKey => Err("a router by key takes its input on the port `keyed`, not on `job`"),
        }
    }
}

#[behavior(crate = crate)]
impl<M: Clone, T: Time> Router<M, T> {
    #[external(_, job => Sending)]
    #[inline]
    fn route(&mut self, job: M) -> Result<(), &'static str> {
        let route = self.pick()?;
        self.routed.send(Routed { route, job });
        Ok(())
    }

    #[external(_, keyed => Sending)]
    fn route_by_key(&mut self, (key, job): (u64, M)) -> Result<(), &'static str> {
        let route = key.checked_rem(self.routes as u64).ok_or(NO_ROUTES)? as usize;
        self.routed.send(Routed { route, job });
        Ok(())
    }

    #[output(Sending => routed)]
    #[inline]
    fn send(&self) -> impl Iterator<Item = Routed<M>> {
        self.routed.iter().cloned()
    }

    #[internal(Sending => Idle)]
    #[inline]
    fn rest(&mut self) {
        self.routed.clear();
    }

    #[start(if !self.routed.is_empty() => Sending)]
    fn go_on();
}

impl<M, T: Time> Reseed for Router<M, T> {
    fn reseed(&mut self, seed: u64) {
        self.__each_stream(&mut |stream| stream.reseed(seed));
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        if let Policy::Random { random, .. } = &mut self.policy {
            random.__each_stream(visit);
        }
    }
}
