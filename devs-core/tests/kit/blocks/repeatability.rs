//! Seeded runs repeat, whatever else is in the model, and after being cloned or saved.

use devs_core::blocks::*;
use devs_core::prelude::*;
use devs_core::random::Random;

coupled! {
    #[derive(Clone, Debug)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    struct Plant {
        door: Source,
        rush: ListSource,
        dealer: Router,
        machines: [Queue; 2],
        belt: Delay,
        packer: Batcher,
        store: Sink<Vec<Job>>,
        lead_times: Stopwatch,
    }
    door.job -> dealer.job;
    rush.job.map(|job| Request::new(job).priority(1)) -> machines[0].request;
    dealer.routed -> machines[|routed| routed.route].job.map(|routed| routed.job);
    for i in 0..2 { machines[i].done -> belt.job; }
    belt.done -> packer.job;
    belt.done.map(|job| job.created) -> lead_times.since;
    packer.batch -> store.job;
}

fn plant(seed: u64) -> Plant {
    let stream = |number| Random::new(seed, number);
    Plant {
        door: Source::new(Durations::exponential(1.0, stream(0))).limit(200),
        rush: ListSource::new([10.0, 120.0].map(|time| (time, Job::new(999, time)))),
        dealer: Router::random([1.0, 2.0], stream(1)),
        machines: [2, 3].map(|number| Queue::new(1, Durations::gamma(2.0, 1.0, stream(number))).waiting_room(4)),
        belt: Delay::new(Durations::uniform(1.0, 9.0, stream(4))),
        packer: Batcher::new(4).timeout(3.0),
        store: Sink::recording(),
        lead_times: Stopwatch::new(),
    }
}

fn finished<M: Model>(mut simulation: Simulation<M>) -> M {
    simulation.run().unwrap();
    simulation.into_parts().0
}

#[test]
fn one_more_model_changes_nobody_elses_numbers() {
    coupled! {
        struct Site { plants: Vec<Plant> }
    }

    let site = |seeds: &[u64]| finished(Simulation::new(Site { plants: seeds.iter().copied().map(plant).collect() }));
    let (alone, together) = (site(&[1]), site(&[2, 1]));
    assert_eq!(alone.plants[0].store.received(), together.plants[1].store.received());
    assert_ne!(alone.plants[0].store.received(), together.plants[0].store.received());
}

#[test]
fn every_job_is_delivered_or_rejected() {
    assert_no_job_is_lost(&finished(Simulation::new(plant(3))));
}

fn assert_no_job_is_lost(plant: &Plant) {
    let delivered: usize = plant.store.received().iter().map(|(_, batch)| batch.len()).sum();
    let rejected: u64 = plant.machines.iter().map(|machine| machine.statistics().rejected).sum();
    assert!(rejected > 0);
    assert_eq!(delivered as u64 + rejected, 202);
}

#[test]
fn a_clone_taken_in_mid_run_ends_the_same() {
    let mut simulation = Simulation::new(plant(1));
    simulation.run_until(100.0).unwrap();
    assert_eq!(format!("{:?}", finished(simulation.clone())), format!("{:?}", finished(simulation)));
}

#[cfg(feature = "snapshot")]
#[test]
fn a_run_that_is_saved_and_resumed_again_and_again_ends_the_same() {
    let mut simulation = Simulation::new(plant(1));
    for _ in 0..200 {
        simulation.step().unwrap();
        let mut bytes = Vec::new();
        devs_core::snapshot::write(&simulation, &mut bytes).unwrap();
        simulation = devs_core::snapshot::read(&bytes[..]).unwrap();
    }
    assert_eq!(format!("{:?}", finished(simulation)), format!("{:?}", finished(Simulation::new(plant(1)))));
}

/// The blocks' private fields are part of every snapshot that holds one. The sample is `plant(1)` at time 20.
#[cfg(feature = "serde")]
#[test]
fn stored_blocks_are_still_read_and_written_the_same() {
    let sample = include_str!("plant.json");
    let plant: Plant = serde_json::from_str(sample).unwrap();
    assert_eq!((plant.rush.pending(), plant.store.count()), (1, 4));
    assert_eq!(serde_json::to_value(&plant).unwrap(), serde_json::from_str::<serde_json::Value>(sample).unwrap());
}

/// So are their ports and states, by name and in order. The sample is `plant(3)` at time 20.
#[cfg(feature = "snapshot")]
#[test]
fn a_stored_run_of_blocks_still_resumes() {
    let simulation = devs_core::snapshot::read::<Plant>(&include_bytes!("plant.snapshot")[..]).unwrap();
    assert_eq!(simulation.now(), 20.0);
    assert_no_job_is_lost(&finished(simulation));
}

#[cfg(feature = "serde")]
#[test]
fn saving_a_function_is_refused_with_the_reason() {
    let error = serde_json::to_string(&Durations::custom(Random::uniform, Random::new(1, 0))).unwrap_err();
    assert!(error.to_string().contains("holds a function"), "{error}");
    #[cfg(feature = "snapshot")]
    {
        let simulation = Simulation::new(Arrivals::<Job>::function(|_| 1.0, 1.0, Random::new(1, 0)));
        let error = devs_core::snapshot::write(&simulation, Vec::new()).unwrap_err();
        assert!(error.to_string().contains("`Arrivals::function` holds a function"), "{error}");
    }
}

#[test]
fn reseeded_clones_of_a_warm_run_have_futures_of_their_own() {
    let mut warm = Simulation::new(plant(1));
    warm.run_until(50.0).unwrap();
    let future = |seed| {
        let mut future = warm.clone();
        future.reseed(seed).unwrap();
        finished(future).lead_times.times().mean()
    };
    assert_eq!(future(1), future(1));
    assert_ne!(future(1), future(2));
}

#[test]
fn copies_in_tandem_draw_apart() {
    coupled! {
        struct Tandem { door: Source, stages: Vec<Queue>, visits: Stopwatch }
        door.job -> stages[0].job;
        stages[0].done -> stages[1].job;
        stages[1].done.map(|job| job.created) -> visits.since;
    }

    let tandem = Tandem {
        door: Source::new(Durations::exponential(2.0, Random::new(1, 0))).limit(50_000),
        stages: Queue::new(1, Durations::exponential(1.0, Random::new(1, 1))).copies(2),
        visits: Stopwatch::new(),
    };
    // By Burke's theorem each stage is an M/M/1 queue, and takes 2.
    assert!((finished(Simulation::new(tandem)).visits.times().mean() - 4.0).abs() < 0.15);
}
