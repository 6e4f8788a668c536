//! Reseeding a whole run, and resetting its statistics.

use devs_core::blocks::*;
use devs_core::prelude::*;
use devs_core::random::Random;

#[derive(Clone, PartialEq, Debug)]
struct Inner(Random);

/// Has its fields reseeded, and counts its resets.
#[atomic(states(Idle = INF))]
#[derive(Clone)]
struct Own {
    random: Random,
    #[cfg(false)]
    missing: Random,
    several: Vec<[Option<Random>; 1]>,
    resets: Vec<f64>,
}

impl Behavior for Own {}

impl ResetStatistics for Own {
    fn reset_statistics(&mut self, now: f64) {
        self.resets.push(now);
    }
}

/// Says itself what is reseeded.
#[atomic(states(Idle = INF))]
#[derive(Clone)]
struct Choosy(Inner, Random);

impl Behavior for Choosy {}

impl Reseed for Choosy {
    fn reseed(&mut self, seed: u64) {
        self.0.0.reseed(seed);
    }
}

#[devs_core::one_of]
#[derive(Clone)]
enum Either {
    Own(Own),
}

coupled! {
    #[derive(Clone)]
    struct Nest {
        grid: [Vec<Option<Box<Own>>>; 1],
        unborn: Lifetime<Classic<Own>>,
        either: Either,
        choosy: Choosy,
        #[param] for_new_members: Random,
    }
}

#[test]
fn every_model_is_reached_once_wherever_it_is() {
    let random = || Random::new(1, 0);
    let own = || Own { random: random(), several: vec![[Some(random())]], resets: vec![] };
    let mut simulation = Simulation::new(Nest {
        grid: [vec![None, Some(Box::new(own()))]],
        unborn: Lifetime::new(Classic(own()), 9.0, INF),
        either: Either::Own(own()),
        choosy: Choosy(Inner(random()), random()),
        for_new_members: random(),
    });
    simulation.run_until(2.0).unwrap();
    simulation.reseed(5).and_then(|()| simulation.reset_statistics()).unwrap();

    let mut once = random();
    once.reseed(5);
    assert_ne!(once, random());
    let Nest { grid, unborn, either: Either::Own(variant), choosy, for_new_members } = simulation.model();
    for own in [grid[0][1].as_deref().unwrap(), &unborn.0, variant] {
        assert_eq!((&own.random, own.several[0][0].as_ref(), &own.resets[..]), (&once, Some(&once), &[2.0][..]));
    }
    assert_eq!((&choosy.0.0, &choosy.1, for_new_members), (&once, &random(), &once));
}

#[test]
fn a_reset_leaves_each_block_the_figures_of_what_follows() {
    coupled! {
        struct Shop {
            door: ListSource<f64>,
            queue: Queue<f64>,
            station: Station<f64>,
            crew: Resources<f64>,
            work: Delay<Held<f64>>,
            tank: Container<f64>,
            store: Store<(), f64>,
            visits: Stopwatch,
            exit: Sink<f64>,
        }
        door.job -> queue.job;
        door.job -> station.job;
        door.job.map(|job| Claim::new(job, Units::of(0, 1))) -> crew.seize;
        door.job.map(|job| Claim::new(job, 1.0)) -> tank.take;
        door.job.map(|job| Claim::new(job, None)) -> store.take;
        crew.granted -> work.job;
        work.done.map(|held| held.grant) -> crew.release;
        queue.done -> visits.since;
        queue.done -> exit.job;
    }

    // A rush of three, and then two jobs at 20. The reset is at 10, and the end at 30.
    let two = || Durations::constant(2.0);
    let mut simulation = Simulation::new(Shop {
        door: ListSource::new([0.0, 0.0, 0.0, 20.0, 20.0].map(|time| (time, time))),
        queue: Queue::new(1, two()),
        station: Station::new(1, two()),
        crew: Resources::new([1]),
        work: Delay::new(two()),
        tank: Container::new(5.0, 5.0),
        store: Store::new([(0, ()); 5]),
        visits: Stopwatch::new(),
        exit: Sink::recording(),
    });
    simulation.run_until(10.0).and_then(|_| simulation.reset_statistics()).unwrap();
    simulation.run_until(30.0).unwrap();
    let Shop { queue, station, crew, tank, store, visits, exit, .. } = simulation.model();
    let (old, new, claims) = (queue.statistics(), station.statistics(), crew.statistics());
    assert_eq!([old.arrived, new.all().served, claims.met, tank.takes().met, store.takes().met, exit.count()], [2; 6]);
    assert_eq!([old.wait.mean(), new.all().wait.mean(), claims.wait.mean()], [1.0; 3]);
    assert_eq!([old.waiting.mean(30.0), new.waiting.mean(30.0), claims.waiting.mean(30.0)], [0.1; 3]);
    assert_eq!([queue.utilization(30.0), station.utilization(30.0), crew.utilization(0, 30.0)], [0.2; 3]);
    assert_eq!([tank.levels().mean(30.0), store.levels().mean(30.0), visits.times().mean()], [1.0, 1.0, 3.0]);
    assert_eq!(exit.received(), [(22.0, 20.0), (24.0, 20.0)]);
}
