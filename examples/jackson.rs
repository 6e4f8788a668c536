//! An open Jackson network of three stations with feedback, beside its product-form solution.
//!
//! ```sh
//! cargo run --release --example jackson
//! cargo run --release --example jackson -- --replications 20
//! ```

use std::array;
use std::process::ExitCode;

use devs_core::blocks::{Durations, Job, Queue, Routed, Router, Source, Stopwatch};
use devs_core::cli::Program;
use devs_core::prelude::*;
use devs_core::random::Random;
use serde::{Deserialize, Serialize};

const STATIONS: usize = 3;
const EXIT: usize = STATIONS;

/// Jobs a second that come to each station from outside.
const ARRIVAL_RATES: [f64; STATIONS] = [1.0, 0.5, 0.25];
/// Jobs a second that each station can serve.
const SERVICE_RATES: [f64; STATIONS] = [3.0, 2.5, 4.0];
/// The chance that a job goes on from each station to station 0, 1 or 2, or to the exit.
const ROUTES: [[f64; STATIONS + 1]; STATIONS] = [[0.0, 0.5, 0.25, 0.25], [0.0, 0.0, 0.5, 0.5], [0.4, 0.0, 0.2, 0.4]];

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Station {
        door: Source,
        queue: Queue,
        router: Router,
    }
    in(job: Job);
    out(routed: Routed<Job>);
    door.job -> queue.job;
    self.job -> queue.job;
    queue.done -> router.job;
    router.routed -> self.routed;
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Network {
        stations: [Station; STATIONS],
        visits: Stopwatch,
    }
    for i in 0..STATIONS {
        stations[i].routed.filter(|next| next.route != EXIT) -> stations[|next| next.route].job.map(|next| next.job);
        stations[i].routed.filter_map(|next| next.on(EXIT)).map(|job| job.created) -> visits.since;
    }
}

impl Station {
    fn new(number: usize, seed: u64) -> Self {
        // With a seed of its own, each station numbers its streams from 0.
        let stream = |stream| Random::new(Random::derive_seed(seed, number as u64), stream);
        Self {
            door: Source::new(Durations::exponential(1.0 / ARRIVAL_RATES[number], stream(0))),
            queue: Queue::new(1, Durations::exponential(1.0 / SERVICE_RATES[number], stream(1))),
            router: Router::random(ROUTES[number], stream(2)),
        }
    }

    fn mean_jobs(&self, now: f64) -> f64 {
        self.queue.statistics().waiting.mean(now) + self.queue.statistics().busy.mean(now)
    }
}

fn network(seed: u64) -> Network {
    Network { stations: array::from_fn(|number| Station::new(number, seed)), visits: Stopwatch::new() }
}

/// Each station's utilization, from the traffic equations: its flow is what comes from outside and from stations.
fn loads() -> [f64; STATIONS] {
    let next = |flows: [f64; STATIONS], _| {
        array::from_fn(|to| ARRIVAL_RATES[to] + (0..STATIONS).map(|from| flows[from] * ROUTES[from][to]).sum::<f64>())
    };
    let flows = (0..200).fold(ARRIVAL_RATES, next);
    array::from_fn(|station| flows[station] / SERVICE_RATES[station])
}

/// By Jackson's theorem, each station holds as many jobs as an M/M/1 queue with its load.
fn expected_jobs() -> [f64; STATIONS] {
    loads().map(|load| load / (1.0 - load))
}

/// By Little's law.
fn expected_time() -> f64 {
    expected_jobs().iter().sum::<f64>() / ARRIVAL_RATES.iter().sum::<f64>()
}

fn summary(network: &Network, now: f64) -> String {
    let row = |name: &str, simulated: f64, theory: f64| format!("{name:<20}{simulated:>10.3}{theory:>10.3}");
    let mut rows = vec![format!("\n{:<20}{:>10}{:>10}", "", "simulated", "theory")];
    for (number, (station, theory)) in network.stations.iter().zip(expected_jobs()).enumerate() {
        rows.push(row(&format!("jobs at station {number}"), station.mean_jobs(now), theory));
    }
    rows.push(row("time in the network", network.visits.times().mean(), expected_time()));
    rows.join("\n")
}

fn main() -> ExitCode {
    Program::new(network)
        .about("An open Jackson network of three stations")
        .until(100_000.0)
        .measure("time_in_network", |network, _| network.visits.times().mean())
        .summary(summary)
        .run()
}

#[cfg(test)]
mod tests {
    use devs_core::stats::Tally;

    use super::*;

    #[track_caller]
    fn assert_agrees(runs: &Tally, theory: f64) {
        let interval = runs.confidence_interval(0.999).unwrap();
        assert!(interval.contains(theory) && interval.half_width() < 0.12 * theory, "{interval} against {theory}");
    }

    #[test]
    fn the_traffic_equations_are_solved() {
        // By elimination, the flows are 5/3, 4/3 and 5/3.
        for (load, expected) in loads().into_iter().zip([5.0 / 9.0, 8.0 / 15.0, 5.0 / 12.0]) {
            assert!((load - expected).abs() < 1e-12, "{load}");
        }
    }

    #[test]
    fn it_has_the_product_form() {
        const END: u32 = 4_000;
        const STATES: [[usize; STATIONS]; 3] = [[0, 0, 0], [1, 0, 0], [1, 1, 0]];
        let (mut time, mut jobs, mut shares) = <(Tally, [Tally; STATIONS], [Tally; STATES.len()])>::default();
        for seed in 0..16 {
            let mut simulation = Simulation::new(network(seed));
            let mut look = |now| {
                simulation.run_until(f64::from(now)).unwrap();
                simulation.model().stations.each_ref().map(|station| station.queue.busy() + station.queue.waiting())
            };
            let seen: Vec<_> = (1..=END).map(&mut look).collect();
            for (share, state) in shares.iter_mut().zip(STATES) {
                share.record(seen.iter().filter(|&&seen| seen == state).count() as f64 / f64::from(END));
            }
            for (jobs, station) in jobs.iter_mut().zip(&simulation.model().stations) {
                jobs.record(station.mean_jobs(simulation.now()));
            }
            time.record(simulation.model().visits.times().mean());
        }
        assert_agrees(&time, expected_time());
        jobs.iter().zip(expected_jobs()).for_each(|(jobs, theory)| assert_agrees(jobs, theory));
        for (share, state) in shares.iter().zip(STATES) {
            let factors = loads().into_iter().zip(state).map(|(load, count)| (1.0 - load) * load.powi(count as i32));
            assert_agrees(share, factors.product());
        }
    }
}
