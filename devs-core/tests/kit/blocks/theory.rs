//! The blocks against the formulas of queueing theory.
//!
//! Each check takes independent runs, and asks that their 99.9% interval holds the formula's value and is narrow
//! enough to mean something.

use devs_core::blocks::{self, Arrivals, Discipline, Interruption, Timetable};
use devs_core::blocks::{Delay, Durations, Job, Queue, Request, Source, Stopwatch};
use devs_core::prelude::*;
use devs_core::random::Random;
use devs_core::stats::Tally;

const RUNS: u64 = 30;
const WARM_UP: f64 = 100.0;
const END: f64 = 4_000.0;

coupled! {
    struct Station { door: Source, queue: Queue, visits: Stopwatch }
    door.job -> queue.job;
    queue.done.map(|job| job.created) -> visits.since;
}

fn poisson(rate: f64, random: Random) -> Source {
    Source::new(Durations::exponential(1.0 / rate, random))
}

fn replicate<M: Model<Time = f64>>(build: impl Fn(u64) -> M) -> Vec<M> {
    let run = |seed| {
        let mut simulation = Simulation::new(build(seed));
        simulation.run_until(END).unwrap();
        simulation.into_parts().0
    };
    (0..RUNS).map(run).collect()
}

fn stations(rate: f64, queue: impl Fn(Random) -> Queue) -> Vec<Station> {
    replicate(|seed| Station {
        door: poisson(rate, Random::new(seed, 0)),
        queue: queue(Random::new(seed, 1)).warm_up(WARM_UP),
        visits: Stopwatch::new().warm_up(WARM_UP),
    })
}

#[track_caller]
fn assert_agrees<M>(runs: &[M], measure: impl Fn(&M) -> f64, theory: f64) {
    let interval = runs.iter().map(measure).collect::<Tally>().confidence_interval(0.999).unwrap();
    assert!(interval.contains(theory) && interval.half_width() < 0.12 * theory, "{interval} against {theory}");
}

fn mean_wait(station: &Station) -> f64 {
    station.queue.statistics().wait.mean()
}

fn loss(station: &Station) -> f64 {
    let statistics = station.queue.statistics();
    statistics.rejected as f64 / statistics.arrived as f64
}

fn erlang_b(servers: u32, load: f64) -> f64 {
    (1..=servers).fold(1.0, |loss, server| load * loss / (f64::from(server) + load * loss))
}

#[test]
fn m_m_1() {
    let load = 0.6;
    let runs = stations(load, |random| Queue::new(1, Durations::exponential(1.0, random)));
    assert_agrees(&runs, mean_wait, load / (1.0 - load));
    assert_agrees(&runs, |run| run.queue.utilization(END), load);
    assert_agrees(&runs, |run| run.queue.statistics().waiting.mean(END), load * load / (1.0 - load));
    // The time in the system is exponential.
    assert_agrees(&runs, |run| run.visits.times().mean(), 1.0 / (1.0 - load));
    assert_agrees(&runs, |run| run.visits.quantiles().quantile(0.9), 10.0_f64.ln() / (1.0 - load));
}

#[test]
fn m_m_c() {
    let (servers, load) = (3.0, 2.0);
    let runs = stations(load, |random| Queue::new(3, Durations::exponential(1.0, random)));
    let lost = erlang_b(3, load);
    let erlang_c = servers * lost / (servers - load * (1.0 - lost));
    assert_agrees(&runs, mean_wait, erlang_c / (servers - load));
    assert_agrees(&runs, |run| run.queue.utilization(END), load / servers);
}

#[test]
fn m_d_1() {
    let load = 0.6;
    let runs = stations(load, |_| Queue::new(1, Durations::constant(1.0)));
    assert_agrees(&runs, mean_wait, load / (2.0 * (1.0 - load)));
}

#[test]
fn erlang_b_whatever_the_distribution_of_service() {
    let exponential = stations(2.0, |random| Queue::new(3, Durations::exponential(1.0, random)).waiting_room(0));
    assert_agrees(&exponential, loss, erlang_b(3, 2.0));
    let constant = stations(2.0, |_| Queue::new(3, Durations::constant(1.0)).waiting_room(0));
    assert_agrees(&constant, loss, erlang_b(3, 2.0));
}

#[test]
fn m_m_1_with_room_for_three() {
    let load: f64 = 1.25;
    let runs = stations(load, |random| Queue::new(1, Durations::exponential(1.0, random)).waiting_room(3));
    assert_agrees(&runs, loss, (1.0 - load) * load.powi(4) / (1.0 - load.powi(5)));
}

#[test]
fn two_priorities_follow_cobhams_formula() {
    coupled! {
        struct Clinic { doors: [Source; 2], doctor: Queue<(usize, Job)>, visits: [Stopwatch; 2] }
        for class in 0..2 {
            doors[class].job.map(|job| Request::new((class, job)).priority(class as i64)) -> doctor.request;
        }
        doctor.done -> visits[|(class, _)| *class].since.map(|(_, job)| job.created);
    }

    let (routine, urgent) = (0.3, 0.4);
    let runs = replicate(|seed| Clinic {
        doors: [poisson(routine, Random::new(seed, 0)), poisson(urgent, Random::new(seed, 1))],
        doctor: Queue::new(1, Durations::constant(1.0)),
        visits: [(); 2].map(|()| Stopwatch::new().warm_up(WARM_UP)),
    });
    let urgent_wait = (routine + urgent) / 2.0 / (1.0 - urgent);
    assert_agrees(&runs, |run| run.visits[1].times().mean() - 1.0, urgent_wait);
    assert_agrees(&runs, |run| run.visits[0].times().mean() - 1.0, urgent_wait / (1.0 - urgent - routine));
}

#[test]
fn a_delay_is_m_g_infinity() {
    coupled! {
        struct Road { door: Source, road: Delay }
        door.job -> road.job;
    }

    let road = Delay::new(Durations::uniform(0.0, 4.0, Random::new(1, 1)));
    let mut simulation = Simulation::new(Road { door: poisson(1.5, Random::new(1, 0)), road });
    // No job stays for more than 4, so looks that far apart are independent.
    let look = |look| {
        simulation.run_until(4.0 * f64::from(look)).unwrap();
        simulation.model().road.pending() as f64
    };
    let counts: Vec<f64> = (1..=5_000).map(look).collect();
    // The count is Poisson: its variance equals its mean.
    assert_agrees(&counts, |&count| count, 3.0);
    assert_agrees(&counts, |&count| (count - 3.0).powi(2), 3.0);
}

coupled! {
    struct Desk { door: Arrivals, station: blocks::Station }
    door.job -> station.job;
}

fn desks(rate: f64, batch: u64, station: impl Fn(Random) -> blocks::Station) -> Vec<Desk> {
    replicate(|seed| Desk {
        door: Arrivals::timetable(Timetable::new([(0.0, rate)]), Random::new(seed, 0)).batches([(batch, 1.0)]),
        station: station(Random::new(seed, 1)).warm_up(WARM_UP),
    })
}

#[test]
fn batches_of_three() {
    let runs = desks(0.2, 3, |random| blocks::Station::new(1, Durations::exponential(1.0, random)));
    assert_agrees(&runs, |run| run.station.statistics().waiting.mean(END) + run.station.utilization(END), 3.0);
    assert_agrees(&runs, |run| run.station.statistics().all().stay.mean(), 5.0);
}

#[test]
fn the_line_of_m_m_1_is_geometric() {
    let runs = desks(0.5, 1, |random| blocks::Station::new(1, Durations::exponential(1.0, random)));
    for (length, share) in [0.75, 0.125, 0.0625].into_iter().enumerate() {
        assert_agrees(&runs, |run| run.station.statistics().waiting.shares(END).nth(length).unwrap(), share);
    }
}

#[test]
fn processor_sharing_is_blind_to_the_distribution_of_service() {
    let shared = |_| blocks::Station::new(1, Durations::constant(1.0)).discipline(Discipline::ProcessorSharing);
    assert_agrees(&desks(0.6, 1, shared), |run| run.station.statistics().all().stay.mean(), 2.5);
}

#[test]
fn ten_machines_and_two_repairers() {
    coupled! {
        struct Shop { machines: blocks::Station, repairers: Queue<()> }
        machines.failed -> repairers.job;
        repairers.done -> machines.repaired;
    }

    let runs = replicate(|seed| Shop {
        machines: blocks::Station::new(10, Durations::constant(1.0))
            .breakdowns_until_repaired(Durations::exponential(20.0, Random::new(seed, 0)), Interruption::Resume),
        repairers: Queue::new(2, Durations::exponential(2.0, Random::new(seed, 1))),
    });
    assert_agrees(&runs, |run| run.machines.statistics().down.mean(END), 10.0 - 8.961_362);
}

#[test]
fn a_failure_hits_a_job_as_often_as_a_server_has_one() {
    // With servers to spare, each job races its own server's life, and wins 2 times in 3.
    let runs = desks(0.5, 1, |mut random| {
        let (service, lives) = (Durations::exponential(1.0, random.split()), Durations::exponential(2.0, random));
        blocks::Station::new(4, service).breakdowns(lives, Durations::constant(0.1), Interruption::Lose)
    });
    let share = |jobs: blocks::JobStatistics| jobs.interrupted as f64 / jobs.arrived as f64;
    assert_agrees(&runs, |run| share(run.station.statistics().all()), 1.0 / 3.0);
}
