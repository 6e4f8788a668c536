//! An open network of stations, each a coupled model of blocks. A job goes on to one of two others, or leaves.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use devs_core::blocks::{Durations, Job, Queue, Routed, Router, Source, Stopwatch};
use devs_core::prelude::*;
use devs_core::random::Random;

use super::counter::{Counter, Service, Times, counts};
use crate::harness::Sample;

/// The last route is the way out, so a job visits four stations on average.
const SHARES: [f64; 3] = [0.25, 0.5, 0.25];
const EXIT: usize = 2;
/// How far round the ring each other route leads.
const STRIDES: [usize; EXIT] = [1, 7];

/// The workload's size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Network {
    /// How many stations there are; more than seven.
    pub stations: usize,
    /// About so many jobs arrive in all.
    pub jobs: u32,
}

coupled! {
    struct Station { door: Source, server: Queue, router: Router }
    in(job: Job);
    out(routed: Routed<Job>);
    self.job -> server.job;
    door.job -> server.job;
    server.done -> router.job;
    router.routed -> self.routed;
}

coupled! {
    struct Ring { stations: Vec<Station>, visits: Stopwatch }
    for i in 0..self.stations.len() {
        stations[i].routed.filter(|it| it.route < EXIT)
            -> stations[|it| after(i, it.route, self.stations.len())].job.map(|it| it.job);
        stations[i].routed.filter_map(|it| it.on(EXIT)) -> visits.since.map(|job| job.created);
    }
}

#[inline]
fn after(station: usize, route: usize, stations: usize) -> usize {
    let next = station + STRIDES[route];
    next.checked_sub(stations).unwrap_or(next)
}

/// A station of the plain loop.
struct Stop {
    gaps: Durations,
    server: Counter,
    routes: Random,
    /// When the job in service was created.
    created: u64,
}

/// The gaps between a station's own arrivals, its service times, and the stream of its routes.
fn draws(station: usize) -> (Durations, Durations, Random) {
    let [gaps, services, routes] = [0, 1, 2].map(|stream| Random::new(station as u64, stream));
    (Durations::exponential(1.0, gaps), Durations::exponential(0.2, services), routes)
}

impl Network {
    pub(super) const STANDARD: [Self; 2] =
        [Self { stations: 10, jobs: 300_000 }, Self { stations: 1000, jobs: 300_000 }];

    fn end(self) -> f64 {
        f64::from(self.jobs) / self.stations as f64
    }

    pub(super) fn run_model(self) -> Sample {
        let station = |(gaps, services, routes)| Station {
            door: Source::new(gaps),
            server: Queue::new(1, services),
            router: Router::random(SHARES, routes),
        };
        let stations = || (0..self.stations).map(draws).map(station).collect();
        Sample::of_simulation(
            || Simulation::new(Ring { stations: stations(), visits: Stopwatch::new() }),
            |simulation| _ = simulation.run_until(self.end()).unwrap(),
            |ring| counts(ring.visits.times()),
        )
    }

    /// One binary heap holds each station's next arrival and departure, as the time, the station and which it is.
    pub(super) fn run_plain(self) -> Sample {
        type Events = BinaryHeap<Reverse<(u64, u32, bool)>>;
        let set_up = || {
            let stop = |(gaps, services, routes)| Stop { gaps, server: Counter::new(1, services), routes, created: 0 };
            let mut stops: Vec<_> = (0..self.stations).map(draws).map(stop).collect();
            let first = |(stop, at): (&mut Stop, u32)| Reverse((stop.gaps.draw().unwrap().to_bits(), at, true));
            let events = stops.iter_mut().zip(0..).map(first).collect();
            (stops, events, Times::default())
        };
        let begin = |started: Option<Service>, stop: &mut Stop, at: usize, events: &mut Events| {
            if let Some(Service { end, created }) = started {
                stop.created = created;
                events.push(Reverse((end, at as u32, false)));
            }
        };
        let run = |(stops, events, visits): &mut (Vec<Stop>, Events, Times)| {
            let end = self.end().to_bits();
            while let Some(Reverse((now, at, is_arrival))) = events.pop().filter(|first| first.0.0 <= end) {
                let (now, mut at) = (f64::from_bits(now), at as usize);
                let (stop, mut created) = (&mut stops[at], now);
                if is_arrival {
                    events.push(Reverse(((now + stop.gaps.draw().unwrap()).to_bits(), at as u32, true)));
                } else {
                    created = f64::from_bits(stop.created);
                    begin(stop.server.depart(now), stop, at, events);
                    let draw = stop.routes.uniform();
                    if draw >= 1.0 - SHARES[EXIT] {
                        visits.record(now - created);
                        continue;
                    }
                    at = after(at, usize::from(draw >= SHARES[0]), self.stations);
                }
                begin(stops[at].server.arrive(created, now), &mut stops[at], at, events);
            }
        };
        Sample::take(set_up, run, |(_, _, visits)| counts(&visits.tally))
    }
}
