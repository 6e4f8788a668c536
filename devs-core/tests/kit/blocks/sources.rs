//! When the two sources send, and when they stop.

use devs_core::blocks::{Durations, Job, ListSource, Source};
use devs_core::prelude::*;

use super::{collect, fed};

fn every(period: f64) -> Source {
    Source::new(Durations::constant(period))
}

fn jobs(mut simulation: Simulation<Source>) -> Vec<(f64, u64)> {
    let jobs = collect(&mut simulation, |out| out.job.drain().collect());
    assert!(jobs.iter().all(|(time, job)| *time == job.created));
    assert_eq!(simulation.model().sent(), jobs.len() as u64);
    jobs.into_iter().map(|(time, job)| (time, job.id)).collect()
}

#[test]
fn a_source_stops_at_its_limit_or_its_end() {
    assert_eq!(jobs(Simulation::new(every(2.0).limit(2))), [(2.0, 0), (4.0, 1)]);
    assert_eq!(jobs(Simulation::new(every(2.0).limit(0))), []);
    assert_eq!(jobs(Simulation::new(every(5.0).first_after(0.0).until(10.0))), [(0.0, 0), (5.0, 1), (10.0, 2)]);
    assert_eq!(jobs(Simulation::new(every(5.0).until(4.0))), []);
}

#[test]
fn a_job_due_at_the_instant_of_stop_is_the_last() {
    let stopped_at = |time| jobs(fed(every(1.0), [(time, ())], |inputs, ()| inputs.stop.send(())));
    assert_eq!(stopped_at(2.0), [(1.0, 0), (2.0, 1)]);
    assert_eq!(stopped_at(1.5), [(1.0, 0)]);
    assert_eq!(stopped_at(0.0), []);
}

#[test]
fn exact_time_and_a_message_of_ones_own() {
    struct Tick(u64);

    impl From<Job<Nanos>> for Tick {
        fn from(job: Job<Nanos>) -> Self {
            Self(job.id)
        }
    }

    let source = Source::<Tick, _>::new(Durations::constant(Nanos::from_millis(100))).until(Nanos::from_secs(1));
    let ticks = collect(&mut Simulation::new(source), |out| out.job.drain().map(|tick| tick.0).collect());
    assert_eq!(ticks.last(), Some(&(Nanos::from_secs(1), 9)));
}

#[test]
fn a_list_is_sent_in_order_of_time_with_ties_in_one_bag() {
    let mut simulation = Simulation::new(ListSource::new([(2.0, 'c'), (0.0, 'a'), (2.0, 'b'), (0.5, 'd')]));
    let bags = collect(&mut simulation, |out| vec![out.job.drain().collect::<String>()]);
    assert_eq!(bags, [(0.0, "a".into()), (0.5, "d".into()), (2.0, "cb".to_owned())]);
    assert_eq!(simulation.model().pending(), 0);
    assert_eq!(Simulation::new(ListSource::<char>::new([])).run().unwrap(), Stop::Passive);
}
