//! A deep, sparse hierarchy: a few jobs hop between stations anywhere in a world of regions of towns.
//!
//! A station serves one job at a time, then sends it up to the root and down to a station chosen at random.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use devs_core::prelude::*;

use super::{Counts, Sampler};
use crate::harness::Sample;

const MEAN_SERVICE: f64 = 1e9;

/// The workload's size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hierarchy {
    /// Regions in the world, towns in a region and stations in a town.
    pub side: u16,
    /// Every this many stations, one starts with a job.
    pub spacing: usize,
    /// Hops before this time count.
    pub end: f64,
}

/// A region, a town in it and a station in that.
type Address = [u16; 3];

#[atomic(states(Run = self.service), in(job: Address), out(job: Address))]
struct Station {
    sampler: Sampler,
    /// Infinite while there is no job.
    service: f64,
    destination: Address,
    side: u16,
    jobs: u32,
    received: u32,
}

impl Station {
    fn start_service(&mut self) {
        if self.jobs == 0 {
            self.service = INF;
            return;
        }
        self.service = self.sampler.exponential(MEAN_SERVICE).0;
        let bits = self.sampler.bits();
        self.destination = [0, 16, 32].map(|shift| (((bits >> shift & 0xFFFF) * u64::from(self.side)) >> 16) as u16);
    }

    fn finish(&mut self) {
        self.jobs -= 1;
        self.start_service();
    }

    /// Returns whether a service starts.
    fn receive(&mut self, jobs: u32) -> bool {
        let was_idle = self.jobs == 0;
        self.jobs += jobs;
        self.received += jobs;
        if was_idle {
            self.start_service();
        }
        was_idle
    }
}

impl Behavior for Station {
    fn output(&self, _: Context<Self>, outputs: &mut Self::Outputs) {
        outputs.job.send(self.destination);
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.finish();
        Next::enter(StationState::Run)
    }

    fn external(&mut self, _: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        if self.receive(inputs.job.len() as u32) { Next::enter(StationState::Run) } else { Next::resume() }
    }
}

coupled! {
    struct Town { stations: Vec<Station> }
    in(arrive: Address);
    out(leave: Address);
    self.arrive -> stations[|job| usize::from(job[2])].job;
    for i in 0..self.stations.len() { stations[i].job -> self.leave; }
}

coupled! {
    struct Region { towns: Vec<Town> }
    in(arrive: Address);
    out(leave: Address);
    self.arrive -> towns[|job| usize::from(job[1])].arrive;
    for i in 0..self.towns.len() { towns[i].leave -> self.leave; }
}

coupled! {
    struct World { regions: Vec<Region> }
    for i in 0..self.regions.len() { regions[i].leave -> regions[|job| usize::from(job[0])].arrive; }
}

impl Hierarchy {
    pub(super) const STANDARD: Self = Self { side: 100, spacing: 997, end: 1e12 };

    pub(super) fn stations(self) -> usize {
        usize::from(self.side).pow(3)
    }

    fn index(self, address: Address) -> usize {
        address.into_iter().fold(0, |index, part| index * usize::from(self.side) + usize::from(part))
    }

    fn station(self, index: usize) -> Station {
        let (sampler, jobs) = (Sampler::new(index as u64), u32::from(index.is_multiple_of(self.spacing)));
        let mut station = Station { sampler, service: INF, destination: [0; 3], side: self.side, jobs, received: 0 };
        station.start_service();
        station
    }

    pub(super) fn run_model(self) -> Sample {
        let all = || 0..self.side;
        let town =
            |region, town| Town { stations: all().map(|i| self.station(self.index([region, town, i]))).collect() };
        let region = |region| Region { towns: all().map(|i| town(region, i)).collect() };
        Sample::of_simulation(
            || Simulation::new(World { regions: all().map(region).collect() }),
            |simulation| _ = simulation.run_until(self.end - 1.0).unwrap(),
            |world| counts(world.regions.iter().flat_map(|region| &region.towns).flat_map(|town| &town.stations)),
        )
    }

    /// The stations in one flat array, and a binary heap of those that are busy.
    pub(super) fn run_plain(self) -> Sample {
        let entry = |due: f64, index: usize| Reverse((due.to_bits(), index as u32));
        Sample::take(
            || {
                let stations: Vec<_> = (0..self.stations()).map(|index| self.station(index)).collect();
                let busy = (0..stations.len()).step_by(self.spacing);
                let heap: BinaryHeap<_> = busy.map(|index| entry(stations[index].service, index)).collect();
                (stations, heap)
            },
            |(stations, heap)| {
                while let Some(Reverse((now, from))) = heap.pop().filter(|top| top.0.0 < self.end.to_bits()) {
                    let (now, from) = (f64::from_bits(now), from as usize);
                    let to = self.index(stations[from].destination);
                    stations[from].finish();
                    if stations[from].jobs > 0 {
                        heap.push(entry(now + stations[from].service, from));
                    }
                    if stations[to].receive(1) {
                        heap.push(entry(now + stations[to].service, to));
                    }
                }
            },
            |(stations, _)| counts(stations.iter()),
        )
    }
}

/// Hops, checked by their sum weighted by the receiver's index and by the jobs still about.
fn counts<'a>(stations: impl Iterator<Item = &'a Station>) -> Counts {
    let counts = stations.zip(0..).map(|(station, index)| {
        let hops = u64::from(station.received);
        Counts { events: hops, checks: [hops * index, u64::from(station.jobs)] }
    });
    counts.sum()
}
