//! DEVStone on xdevs-no-std: the atomic models here, and the coupled ones from `build.rs`.

use devs_benches::harness::Sample;
use devs_benches::workloads::devstone::{Counters, DevStone};

use super::simulate;

pub struct State {
    delay: f64,
    counters: Counters,
}

impl State {
    fn due_in(delay: f64) -> Self {
        Self { delay, counters: Counters::default() }
    }
}

/// Declares the atomic model `Stone`, with room for this many messages in a step.
macro_rules! stone {
    ($capacity:tt) => {
        xdevs::component!(ident = Stone, input = { first<u32, $capacity> }, output = { out<u32, 1> }, state = State);

        fn stone() -> Stone {
            Stone::new(State::due_in(f64::INFINITY))
        }

        impl xdevs::Atomic for Stone {
            fn lambda(state: &State, output: &mut Self::Output) {
                output.out.add_value(state.counters.messages).unwrap();
            }

            fn delta_int(state: &mut State) {
                state.counters.internal();
                state.delay = f64::INFINITY;
            }

            fn delta_ext(state: &mut State, _: f64, input: &Self::Input) {
                state.counters.external(input.first.len());
                state.delay = 0.0;
            }

            fn ta(state: &State) -> f64 {
                state.delay
            }

            fn stop(state: &mut State) {
                report(state);
            }
        }
    };
}

#[inline(never)]
fn report(state: &State) {
    // The starter, which alone receives nothing, is no part of the workload.
    if state.counters.messages > 0 {
        crate::totals::add(state.counters.counts());
    }
}

include!(concat!(env!("OUT_DIR"), "/devstone.rs"));
