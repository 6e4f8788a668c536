//! The scheduler against a textbook simulator, on seeded random networks: both modes, loops and conditions, delays,
//! mixed lists, lifetimes, and changes of structure by the host and by the model.
#![cfg(feature = "std")]

mod network;
mod plan;
mod textbook;

use devs_core::prelude::*;
use devs_core::{Event, Observer};
use network::{Narrow, NarrowInputs, NarrowOutputs, Network};
use plan::{Change, Dice, NetPlan};
use textbook::Textbook;

const STEPS: usize = 120;

/// What the random runs came across, so that a test can show that it tried something.
#[derive(Debug, Default)]
struct Seen {
    steps: usize,
    outputs: usize,
    cascades: usize,
    host_changes: usize,
    under_way: usize,
}

trait Root: Model<Time = f64, Inputs = NarrowInputs, Outputs = NarrowOutputs> + Clone {
    const CLASSIC: bool;
    fn wrap(net: Narrow) -> Self;
    fn net(&self) -> &Narrow;
    fn change<O: Observer>(sim: &mut Simulation<Self, O>, path: &[usize], change: &Change);
}

impl Root for Narrow {
    const CLASSIC: bool = false;

    fn wrap(net: Narrow) -> Self {
        net
    }

    fn net(&self) -> &Narrow {
        self
    }

    fn change<O: Observer>(sim: &mut Simulation<Self, O>, path: &[usize], change: &Change) {
        sim.edit(|net| Narrow::apply(net, path, change)).unwrap();
    }
}

impl Root for Classic<Narrow> {
    const CLASSIC: bool = true;

    fn wrap(net: Narrow) -> Self {
        Classic(net)
    }

    fn net(&self) -> &Narrow {
        self
    }

    fn change<O: Observer>(sim: &mut Simulation<Self, O>, path: &[usize], change: &Change) {
        sim.edit(|net| Narrow::apply(net, path, change)).unwrap();
    }
}

fn compare<M: Root>(seed: u64, dynamic: bool, observer: impl Observer + Clone, seen: &mut Seen) {
    let dice = &mut Dice(seed);
    let plan = NetPlan::random(dice, 0, dynamic);
    let mut sim = Simulation::new(M::wrap(Narrow::build(&plan))).with_observer(observer);
    let mut textbook = Textbook::new(&plan, M::CLASSIC);
    for _ in 0..6 {
        let (time, value) = (dice.time(), dice.below(1000) as u64);
        sim.schedule(time, |input| input.input.send(value)).unwrap();
        textbook.schedule(time, value);
    }
    for step in 0..STEPS {
        let context = format!("seed {seed}, step {step}");
        let before = sim.now();
        assert_eq!(sim.next_time(), textbook.next_time(), "{context}");
        let Some(outputs) = sim.step().unwrap() else { break };
        let outputs: Vec<_> = outputs.output.drain().collect();
        assert_eq!(outputs, textbook.step(), "{context}");
        assert_eq!(sim.model().net().digest(), textbook.digest(), "{context}");
        seen.steps += 1;
        seen.outputs += outputs.len();
        seen.cascades += usize::from(sim.now() == before);

        if dynamic && dice.below(4) == 0 {
            let path: Vec<_> = (0..dice.below(3)).map(|_| dice.below(2)).collect();
            let change = Change::from(dice.next());
            M::change(&mut sim, &path, &change);
            textbook.change(&path, &change);
            seen.host_changes += 1;
        }
        if dice.below(20) == 0 {
            let mut deadlines = Vec::new();
            sim.for_each_component(|_, status| deadlines.extend(status.state().map(|_| status.deadline())));
            assert_eq!(deadlines, textbook.deadlines(), "{context}");
            sim.for_each_under_way(|_| seen.under_way += 1);
            sim = sim.clone();
        }
    }
}

fn check<M: Root>(dynamic: bool) {
    let mut seen = Seen::default();
    for seed in 0..60 {
        compare::<M>(seed, dynamic, (seed % 4 == 0).then_some(|_: &Event<'_>| {}), &mut seen);
    }
    assert!(seen.steps > 3000 && seen.outputs > 500 && seen.cascades > 500 && seen.under_way > 500, "{seen:?}");
    assert_eq!(seen.host_changes > 500, dynamic, "{seen:?}");
}

#[test]
fn parallel_devs() {
    check::<Narrow>(false);
}

#[test]
fn classic_devs() {
    check::<Classic<Narrow>>(false);
}

#[test]
fn parallel_devs_with_lifetimes_and_changes() {
    check::<Narrow>(true);
}

#[test]
fn classic_devs_with_lifetimes_and_changes() {
    check::<Classic<Narrow>>(true);
}
