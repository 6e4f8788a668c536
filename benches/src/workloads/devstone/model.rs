//! DEVStone as recursive coupled models. The innermost level has a `core` and nothing else.

use devs_core::prelude::*;

use super::{Counters, DevStone, Kind, Wiring};
use crate::harness::Sample;
use crate::workloads::Counts;

#[atomic(states(Idle = INF, Fire = 0), in(input: u32; 2), out(output: u32))]
#[derive(Clone, Default)]
struct Stone {
    counters: Counters,
}

impl Behavior for Stone {
    fn output(&self, _: Context<Self>, outputs: &mut Self::Outputs) {
        outputs.output.send(self.counters.messages);
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.counters.internal();
        Next::enter(StoneState::Idle)
    }

    fn external(&mut self, _: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        self.counters.external(inputs.input.len());
        Next::enter(StoneState::Fire)
    }
}

coupled! {
    struct Li { core: Option<Stone>, inner: Option<Box<Li>>, stones: Vec<Stone> }
    in(input: u32);
    out(output: u32);
    self.input -> core.input;
    core.output -> self.output;
    self.input -> inner.input;
    inner.output -> self.output;
    for i in 0..self.stones.len() { self.input -> stones[i].input; }
}

coupled! {
    struct Hi { core: Option<Stone>, inner: Option<Box<Hi>>, stones: Vec<Stone> }
    in(input: u32);
    out(output: u32);
    self.input -> core.input;
    core.output -> self.output;
    self.input -> inner.input;
    inner.output -> self.output;
    for i in 0..self.stones.len() { self.input -> stones[i].input; }
    for i in 0..self.stones.len().saturating_sub(1) { stones[i].output -> stones[i + 1].input; }
}

coupled! {
    struct Ho { core: Option<Stone>, inner: Option<Box<Ho>>, stones: Vec<Stone> }
    in(input: u32, second_input: u32);
    out(output: u32, second_output: u32);
    self.input -> core.input;
    core.output -> self.output;
    self.input -> inner.input;
    self.input -> inner.second_input;
    inner.output -> self.output;
    for i in 0..self.stones.len() {
        self.second_input -> stones[i].input;
        stones[i].output -> self.second_output;
    }
    for i in 0..self.stones.len().saturating_sub(1) { stones[i].output -> stones[i + 1].input; }
}

coupled! {
    struct HoMod { core: Option<Stone>, inner: Option<Box<HoMod>>, stones: Vec<Stone>, #[param] wiring: Wiring }
    in(input: u32, second_input: u32);
    out(output: u32);
    self.input -> core.input;
    core.output -> self.output;
    self.input -> inner.input;
    inner.output -> self.output;
    for &i in &self.wiring.fed { self.second_input -> stones[i].input; }
    for &(from, to) in &self.wiring.links { stones[from].output -> stones[to].input; }
    for i in 0..self.wiring.leaving { stones[i].output -> inner.second_input; }
}

/// The components that a level of every shape has.
type Parts<'a, L> = (&'a Option<Stone>, &'a Option<Box<L>>, &'a [Stone]);

pub(super) fn run(size: DevStone) -> Sample {
    match size.kind {
        Kind::Li => run_levels(
            size,
            |core, inner, stones, _| Li { core, inner, stones },
            |inputs| inputs.input.send(0),
            |level| (&level.core, &level.inner, &level.stones),
        ),
        Kind::Hi => run_levels(
            size,
            |core, inner, stones, _| Hi { core, inner, stones },
            |inputs| inputs.input.send(0),
            |level| (&level.core, &level.inner, &level.stones),
        ),
        Kind::Ho => run_levels(
            size,
            |core, inner, stones, _| Ho { core, inner, stones },
            |inputs| {
                inputs.input.send(0);
                inputs.second_input.send(0);
            },
            |level| (&level.core, &level.inner, &level.stones),
        ),
        Kind::HoMod => run_levels(
            size,
            |core, inner, stones, wiring| HoMod { core, inner, stones, wiring: wiring.clone() },
            |inputs| {
                inputs.input.send(0);
                inputs.second_input.send(0);
            },
            |level| (&level.core, &level.inner, &level.stones),
        ),
    }
}

fn run_levels<L: Model<Time = f64>>(
    size: DevStone,
    level: impl Fn(Option<Stone>, Option<Box<L>>, Vec<Stone>, &Wiring) -> L,
    start: impl FnOnce(&mut L::Inputs),
    parts: fn(&L) -> Parts<'_, L>,
) -> Sample {
    let set_up = || {
        let wiring = Wiring::new(size.kind, size.width);
        let mut model = level(Some(Stone::default()), None, Vec::new(), &Wiring::default());
        for _ in 1..size.depth {
            model = level(None, Some(Box::new(model)), vec![Stone::default(); wiring.atomics], &wiring);
        }
        let mut simulation = Simulation::new(model);
        simulation.schedule(0.0, start).unwrap();
        simulation
    };
    let counts = |outermost: &L| -> Counts {
        let levels = std::iter::successors(Some(parts(outermost)), |(_, inner, _)| inner.as_deref().map(parts));
        levels.flat_map(|(core, _, stones)| core.iter().chain(stones)).map(|stone| stone.counters.counts()).sum()
    };
    Sample::of_simulation(set_up, |simulation| _ = simulation.run().unwrap(), counts)
}
