//! The event queue of a `Vec` component under patterns of delay that upset some queues. An item is one transition.

use devs_benches::workloads::Sampler;
use devs_core::prelude::*;
use divan::Bencher;
use divan::counter::ItemsCount;

const SIZES: [usize; 3] = [100, 10_000, 1_000_000];
/// Delays are drawn beforehand, so that the time is the scheduler's. The table fits the first-level cache.
const TABLE: usize = 2048;
const TRANSITIONS: usize = 100_000;

#[atomic(states(Tick = self.delay))]
struct Timer {
    delay: f64,
    delays: &'static [f64; TABLE],
    sampler: Sampler,
}

impl Timer {
    fn draw(&mut self) {
        self.delay = self.delays[self.sampler.bits() as usize % TABLE];
    }
}

impl Behavior for Timer {
    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.draw();
        Next::enter(TimerState::Tick)
    }
}

coupled! {
    struct Timers { timers: Vec<Timer> }
}

/// Times steps of `size` timers, of which every `spacing`th is active, with delays of the given quantile function.
fn measure(bencher: Bencher, size: usize, spacing: usize, quantile: fn(f64) -> f64) {
    let delays = Box::leak(Box::new(std::array::from_fn(|index| quantile((index as f64 + 0.5) / TABLE as f64))));
    let is_constant = delays[0] == delays[TABLE - 1];
    let timer = |index: usize| {
        let mut timer = Timer { delay: INF, delays, sampler: Sampler::new(index as u64) };
        if index.is_multiple_of(spacing) {
            timer.draw();
            // A phase of its own keeps a timer from meeting the others that draw the same delays.
            timer.delay *= if is_constant { 1.0 } else { 1.0 - (timer.sampler.bits() >> 12) as f64 / 2_f64.powi(52) };
        }
        timer
    };
    let mut simulation = Simulation::new(Timers { timers: (0..size).map(timer).collect() });

    let active = size.div_ceil(spacing);
    let imminent = if is_constant { active } else { 1 };
    let mut advance = |transitions: usize| {
        for _ in 0..transitions.div_ceil(imminent) {
            simulation.step().unwrap().expect("timers never rest");
        }
    };
    advance(2 * active);
    bencher.counter(ItemsCount::new(TRANSITIONS.next_multiple_of(imminent))).bench_local(|| advance(TRANSITIONS));
}

/// The usual case, to compare the others with.
#[divan::bench(args = SIZES, sample_count = 20)]
fn exponential(bencher: Bencher, size: usize) {
    measure(bencher, size, 1, |share| -share.ln());
}

/// All timers are due in every step.
#[divan::bench(args = SIZES, sample_count = 20)]
fn equal_times(bencher: Bencher, size: usize) {
    measure(bencher, size, 1, |_| 1.0);
}

/// One timer in a hundred runs.
#[divan::bench(args = SIZES, sample_count = 20)]
fn mostly_passive(bencher: Bencher, size: usize) {
    measure(bencher, size, 100, |share| -share.ln());
}

/// Pareto delays of shape 0.8, whose mean is infinite but for the table's cut-off.
#[divan::bench(args = SIZES, sample_count = 20)]
fn heavy_tailed(bencher: Bencher, size: usize) {
    measure(bencher, size, 1, |share| share.powf(-1.0 / 0.8));
}

fn main() {
    divan::main();
}
