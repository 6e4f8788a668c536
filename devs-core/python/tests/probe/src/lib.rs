//! A model for the tests, in exact time: it echoes messages of many types, counts down, and fails when told to.

mod silo;

use std::{collections::BTreeMap, time::Duration};

use devs_core::prelude::*;
use devs_python::Module;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Kind {
    Letter,
    Crate(u8),
    Tube { length: Option<f64> },
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
struct Parcel {
    id: u64,
    time: f64,
    is_urgent: bool,
    floor: Option<i32>,
    kind: Option<Kind>,
    place: (f32, String),
    inside: Vec<Parcel>,
    stamps: BTreeMap<String, u32>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum, Serialize, Deserialize)]
enum Ending {
    Quiet,
    Fault,
    Panic,
    Deadlock,
}

#[derive(Clone, clap::Args, Serialize, Deserialize)]
struct Options {
    /// How many ticks there are, a second apart
    #[arg(long, default_value_t = 0)]
    ticks: u64,
    /// What happens at the last tick
    #[arg(long, value_enum, default_value_t = Ending::Quiet)]
    ending: Ending,
    #[arg(long)]
    weights: Vec<f64>,
    #[arg(long, num_args = 2)]
    range: Vec<i32>,
    #[arg(long)]
    lambda: Option<f64>,
    #[arg(short, action = clap::ArgAction::Count)]
    verbose: u8,
    label: Option<String>,
}

#[atomic(
    time = Nanos,
    states(Counting = if self.left > 0 { Nanos::from_secs(1) } else { Nanos::INFINITY }),
    in(add: f64),
    out(tick: u64),
    watch(left, total, is_full = self.total >= 10.0),
)]
#[derive(Clone, Serialize, Deserialize)]
struct Counter {
    left: u64,
    total: f64,
    options: Options,
}

#[behavior(in_turn)]
impl Counter {
    #[external(Counting, add => resume)]
    fn add(&mut self, amount: f64) {
        self.total += amount;
    }

    #[output(Counting => tick)]
    fn tick(&self) -> u64 {
        self.left
    }

    #[internal(Counting)]
    fn count(&mut self) -> Next<Self> {
        self.left -= 1;
        match self.options.ending {
            Ending::Fault if self.left == 0 => Next::fail("the spring broke"),
            Ending::Panic if self.left == 0 => panic!("the spring flew off"),
            _ => Next::enter(CounterState::Counting),
        }
    }

    #[deadlocked(Counting if self.options.ending == Ending::Deadlock && self.total == 0.0)]
    fn waits(&self) -> &str {
        "the spring waits for a key"
    }
}

#[atomic(time = Nanos, states(Idle = INF, Busy = Duration::from_millis(100)), in(parcel: Parcel), out(parcel: Parcel))]
#[derive(Clone, Default, Serialize, Deserialize)]
struct Echo {
    held: Parcel,
}

#[behavior(in_turn)]
impl Echo {
    #[external(Idle, parcel => Busy)]
    fn take(&mut self, parcel: Parcel) {
        self.held = parcel;
    }

    #[output(Busy => parcel)]
    fn give(&self) -> Parcel {
        self.held.clone()
    }

    #[internal(Busy => Idle)]
    fn rest();
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Probe { counter: Counter, echoes: [Echo; 2] }
    time = Nanos;
    in(add: f64, parcel: Parcel); out(tick: u64, parcel: Parcel);
    test_inputs(Nanos::from_secs(1) => add(2.0), Nanos::from_secs(3) => add(0.5));
    self.add -> counter.add;
    counter.tick -> self.tick;
    self.parcel -> echoes[1].parcel;
    echoes[1].parcel -> self.parcel;
}

fn probe(_seed: u64, options: &Options) -> Result<Probe, &'static str> {
    assert!(options.label.as_deref() != Some("panic"), "no such probe");
    let counter = Counter { left: options.ticks, total: 0.0, options: options.clone() };
    if options.lambda == Some(0.0) {
        Err("lambda must not be 0")
    } else {
        Ok(Probe { counter, echoes: Default::default() })
    }
}

devs_python::module!(
    probe,
    Module::try_with_options(probe)
        .measure("ticks", |_, now| now.as_secs_f64())
        .measure("total", |probe, _| probe.counter.total)
        .measure("inverse", |probe, _| 1.0 / probe.counter.total)
        .table("weights", |probe, _| vec![probe.counter.options.weights[0]])
);
