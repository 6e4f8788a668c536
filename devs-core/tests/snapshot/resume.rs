//! A resumed run is the unbroken one, wherever it is cut.

use std::collections::BTreeSet;

use devs_core::{Classic, Event, EventKind, Interface, Observer, prelude::*, random::Random, snapshot};
use serde::{Serialize, de::DeserializeOwned};

use crate::{bytes, factory::Factory};

type Inputs<T> = <Factory<T> as Interface>::Inputs;

/// Every event with its step. `Debug` shows a float exactly.
#[derive(Clone, Default)]
struct Log(Vec<(u64, String)>);

impl<T: Time> Observer<T> for Log {
    fn observe(&mut self, event: &Event<'_, T>) {
        self.0.push((event.step, format!("{:?} {} {:?}", event.time, event.path, event.kind)));
    }
}

impl Log {
    fn after(&self, step: u64) -> Vec<&(u64, String)> {
        self.0.iter().filter(|(at, _)| *at > step).collect()
    }
}

fn start<T: Time, M: Model<Time = T, Inputs = Inputs<T>>>(model: M, seed: u64) -> Simulation<M> {
    let (mut simulation, mut random) = (Simulation::new(model), Random::new(seed, 9));
    for rush in 0..8 {
        let time = T::from_secs_f64(random.below(28) as f64 / 4.0);
        simulation.schedule(time, |inputs| inputs.rush.send(rush)).unwrap();
    }
    simulation
}

/// Cuts runs at random, several times each, and checks that the cuts fell in every kind of place.
fn check<T: Time, M>(build: fn(u64) -> M)
where
    M: Model<Time = T, Inputs = Inputs<T>> + Serialize + DeserializeOwned,
    Inputs<T>: Serialize + DeserializeOwned,
{
    let (end, mut places) = (T::from_secs_f64(6.0), BTreeSet::new());
    for seed in 0..25 {
        let mut unbroken = start(build(seed), seed).with_observer(Log::default());
        unbroken.run_until(end).unwrap();
        let (mut broken, mut random) = (start(build(seed), seed), Random::new(seed, 10));
        while broken.next_time() <= end {
            let mut resumed = snapshot::read::<M>(&bytes(&broken)[..]).unwrap().with_observer(Log::default());
            resumed.run_until(end).unwrap();
            assert_eq!(
                resumed.observer().after(broken.steps()),
                unbroken.observer().after(broken.steps()),
                "seed {seed}"
            );
            assert!(bytes(&resumed) == bytes(&unbroken), "seed {seed}, step {}", broken.steps());
            places.extend(places_of(&broken));

            broken = snapshot::read(&bytes(&broken)[..]).unwrap();
            if random.chance(0.25) {
                broken.run_for(T::from_secs_f64(random.uniform())).unwrap();
            } else {
                for _ in 0..=random.below(30) {
                    broken.step().unwrap();
                }
            }
        }
    }
    assert_eq!(
        Vec::from_iter(places),
        ["after an end", "before a birth", "grown", "in a cascade", "shrunk", "with a spare"]
    );
}

fn places_of<M: Model>(simulation: &Simulation<M>) -> impl Iterator<Item = &'static str> {
    let has = |path| simulation.status(path).is_some();
    let places = [
        ("in a cascade", simulation.steps() > 0 && simulation.next_time() == simulation.now()),
        ("grown", has("workers[2]")),
        ("shrunk", !has("workers[0]")),
        ("with a spare", has("spare")),
        ("before a birth", !has("seasonal[2]")),
        ("after an end", !has("seasonal[0]")),
    ];
    places.into_iter().filter_map(|(place, there)| there.then_some(place))
}

#[test]
fn in_float_time() {
    check(Factory::<f64>::new);
}

#[test]
fn in_exact_time() {
    check(Factory::<Nanos>::new);
}

#[test]
fn in_classic_mode() {
    check(|seed| Classic(Factory::<f64>::new(seed)));
}

#[test]
fn pending_input_keeps_its_time_and_order() {
    let mut simulation = Simulation::new(Factory::<f64>::new(0));
    for (time, rush) in [(9.0, 1), (7.0, 2), (9.0, 3)] {
        simulation.schedule(time, |inputs| inputs.rush.send(rush)).unwrap();
    }
    let mut seen = Vec::new();
    let mut resumed =
        snapshot::read::<Factory<f64>>(&bytes(&simulation)[..]).unwrap().with_observer(|event: &Event<'_>| {
            if let (EventKind::Input { message, .. }, "Boss") = (event.kind, event.model) {
                seen.push(format!("{} {message:?}", event.time));
            }
        });
    resumed.run_until(10.0).unwrap();
    drop(resumed);
    assert_eq!(seen, ["7 2", "9 1", "9 3"]);
}

#[test]
fn a_clone_branches_without_touching_the_original() {
    let mut original = start(Factory::<f64>::new(4), 4);
    original.run_until(3.0).unwrap();
    let (mut same, mut what_if) = (original.clone(), original.clone());
    what_if.schedule(3.0, |inputs| inputs.rush.send(5)).unwrap();
    for simulation in [&mut what_if, &mut same, &mut original] {
        simulation.run_until(6.0).unwrap();
    }
    assert!(bytes(&same) == bytes(&original));
    assert!(bytes(&what_if) != bytes(&original));
}

#[cfg(feature = "realtime")]
#[test]
fn a_resumed_run_that_is_paced_does_not_rush() {
    use devs_core::realtime::{Clock, Pacer};
    use std::{cell::Cell, time::Duration};

    struct Skipping<'a>(&'a Cell<Duration>);

    impl Clock for Skipping<'_> {
        fn now(&mut self) -> Duration {
            self.0.get()
        }

        fn sleep_until(&mut self, deadline: Option<Duration>) {
            self.0.set(deadline.unwrap());
        }
    }

    let mut unbroken = start(Factory::<f64>::new(1), 1).with_observer(Log::default());
    unbroken.run_until(5.0).unwrap();
    let (saved, cut) = (bytes(&unbroken), unbroken.steps());
    unbroken.run_until(10.0).unwrap();

    let wall = Cell::new(Duration::from_secs(1000));
    let mut pacer = Pacer::new(Skipping(&wall), 1.0).unwrap();
    let mut resumed = snapshot::read::<Factory<f64>>(&saved[..]).unwrap().with_observer(Log::default());
    pacer.run_until(&mut resumed, 10.0, |at, _| assert!((wall.get().as_secs_f64() - 995.0 - at).abs() < 1e-8)).unwrap();
    assert_eq!(resumed.observer().after(cut), unbroken.observer().after(cut));
    assert_eq!((wall.get(), pacer.missed()), (Duration::from_secs(1005), 0));
}
