//! Watched values: reading them by path, and what observers hear of them.
#![cfg(feature = "std")]

use std::cell::Cell;
use std::time::Duration;

use devs_core::prelude::*;
use devs_core::{Detail, Event, EventKind, Named, Observer};

/// Gains a litre a second, up to three.
#[atomic(states(Filling = 1.0, Full = INF), watch(level, is_full(), room = 3 - self.level))]
#[derive(Clone, Default)]
struct Tank {
    level: u32,
}

impl Tank {
    fn is_full(&self) -> bool {
        self.level >= 3
    }
}

impl Behavior for Tank {
    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.level += 1;
        Next::enter(if self.is_full() { TankState::Full } else { TankState::Filling })
    }
}

coupled! {
    struct Farm {
        tanks: Vec<Named<Tank>>,
        spare: Option<Tank>,
        late: Lifetime<Tank>,
        #[param]
        price: f64,
    }
    watch(price, total = self.tanks.iter().map(|tank| tank.level).sum::<u32>());
}

fn farm() -> Farm {
    let tanks = vec![Named::new("no. 1", Tank { level: 2 })];
    Farm { tanks, spare: None, late: Lifetime::new(Tank::default(), 5.0, 6.5), price: 0.5 }
}

#[derive(Default)]
struct Log(Vec<String>);

impl Log {
    fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.0)
    }
}

impl Observer for Log {
    fn observe(&mut self, event: &Event<'_>) {
        if let EventKind::Value { name, value, .. } = event.kind {
            self.0.push(format!("{} {}:{name}={value}", event.time, event.path));
        }
    }

    fn wants(&self, detail: Detail) -> bool {
        detail == Detail::Values
    }
}

#[test]
fn values_are_read_by_path() {
    let mut simulation = Simulation::new(farm());
    simulation.run_until(1.0).unwrap();
    let read = |path| simulation.watched(path);
    assert_eq!(["tanks[no. 1].level", "tanks[0].is_full", "total", "price"].map(read), [3.0, 1.0, 3.0, 0.5].map(Some));
    for nothing in ["", "level", "tanks[0]", "tanks[0].total", "tanks[1].level", "spare.level", "late.level"] {
        assert_eq!(read(nothing), None, "{nothing}");
    }
    let mut all = Vec::new();
    simulation.for_each_watched(|path, name, value| all.push(format!("{path}:{name}={value}")));
    assert_eq!(
        all,
        [":price=0.5", ":total=3", "tanks[no. 1]:level=3", "tanks[no. 1]:is_full=1", "tanks[no. 1]:room=0"]
    );
    assert_eq!(Vec::from_iter(Farm::DESCRIPTION.watched.iter().map(|watched| watched.name)), ["price", "total"]);
}

#[test]
fn an_observer_hears_every_value_once_and_then_its_changes() {
    let mut simulation = Simulation::new(farm()).with_observer(Log::default());
    assert_eq!(simulation.observer_mut().take().len(), 5);
    simulation.run().unwrap();
    assert_eq!(
        simulation.observer_mut().take(),
        [
            "1 tanks[no. 1]:level=3",
            "1 tanks[no. 1]:is_full=1",
            "1 tanks[no. 1]:room=0",
            "1 :total=3",
            "5 late:level=0",
            "5 late:is_full=0",
            "5 late:room=3",
            "6 late:level=1",
            "6 late:room=2",
        ]
    );
}

#[test]
fn an_edit_tells_what_it_changes() {
    let mut simulation = Simulation::new(farm()).with_observer(Log::default());
    simulation.observer_mut().take();
    simulation.edit(|farm| *farm.price = 2.0).unwrap();
    simulation.edit(|farm| farm.tanks.edit(0, |tank| tank.level = 1)).unwrap();
    simulation.edit(|farm| farm.late.edit(|unborn| unborn.level = 1)).unwrap();
    simulation.edit(|farm| farm.tanks.pop()).unwrap();
    let told = ["0 :price=2", "0 tanks[no. 1]:level=1", "0 tanks[no. 1]:room=2", "0 :total=1", "0 :total=0"];
    assert_eq!(simulation.observer_mut().take(), told);
}

#[test]
fn a_coupled_model_sees_what_a_birth_does_to_a_component() {
    #[atomic(states(Awake = INF))]
    struct Chick(bool);

    impl Behavior for Chick {
        fn start_life(&mut self, _: Context<Self>) -> Next<Self> {
            self.0 = true;
            Next::enter(ChickState::Awake)
        }
    }

    coupled! {
        struct Nest { chick: Lifetime<Chick> }
        watch(hatched = self.chick.0);
    }

    let mut simulation =
        Simulation::new(Nest { chick: Lifetime::new(Chick(false), 2.0, INF) }).with_observer(Log::default());
    simulation.run().unwrap();
    assert_eq!(simulation.observer().0, ["0 :hatched=0", "2 :hatched=1"]);
}

#[test]
fn the_values_of_a_coupled_model_go_when_it_does() {
    coupled! {
        struct County { farm: Lifetime<Farm> }
    }

    let mut simulation =
        Simulation::new(County { farm: Lifetime::new(farm(), 0.0, 0.5) }).with_observer(Log::default());
    simulation.run().unwrap();
    assert!(simulation.observer().0.ends_with(&["0.5 farm:price=NaN".into(), "0.5 farm:total=NaN".into()]));
}

#[test]
fn only_an_observer_that_asks_makes_a_run_read_them() {
    #[atomic(states(On = 1.0), watch(reads = self.0.replace(self.0.get() + 1)))]
    #[derive(Default)]
    struct Meter(Cell<u32>);

    #[behavior]
    impl Meter {
        #[internal(On => On)]
        fn tick();
    }

    let refuse = |event: &Event<'_>| assert!(!matches!(event.kind, EventKind::Value { .. }));
    let mut simulation = Simulation::new(Meter::default()).with_observer(refuse);
    simulation.run_until(5.0).unwrap();
    assert_eq!(simulation.model().0.get(), 0);

    let mut simulation = Simulation::new(Meter::default()).with_observer((refuse, Some(vec![Log::default()])));
    simulation.run_until(5.0).unwrap();
    assert_eq!(simulation.observer().1.as_ref().unwrap()[0].0.len(), 6);
}

#[test]
fn times_are_seconds_and_none_is_a_nan_that_does_not_change() {
    #[atomic(states(On = T::from_secs_f64(1.0)), watch(r#in, pause = Duration::from_millis(250), missing), time = T)]
    struct Clock<T: Time> {
        r#in: T,
        missing: Option<i8>,
    }

    #[behavior]
    impl<T: Time> Clock<T> {
        #[internal(On => On)]
        fn tick();
    }

    let exact = Simulation::new(Clock { r#in: Nanos::from_secs(2), missing: Some(-1) });
    assert_eq!(["in", "pause", "missing"].map(|name| exact.watched(name)), [2.0, 0.25, -1.0].map(Some));
    let mut simulation = Simulation::new(Clock { r#in: 2.0, missing: None }).with_observer(Log::default());
    simulation.run_until(3.0).unwrap();
    assert_eq!(simulation.observer().0, ["0 :in=2", "0 :pause=0.25", "0 :missing=NaN"]);
}
