//! The time that a model has spent in its state.

use devs_core::prelude::*;
use devs_core::{Classic, Lifetime};
use serde::{Deserialize, Serialize};

macro_rules! meter {
    ($module:ident, $time:ty, $($option:ident)?) => {
        mod $module {
            use super::*;

            /// Notes `[time_in_state, elapsed]` at each reading and each deadline.
            #[atomic(states(On = <$time>::from_secs_f64(20.0)), in(again, read, stray), time_in_state, time = $time)]
            #[derive(Clone, Default, Serialize, Deserialize)]
            pub struct Meter(pub Vec<[f64; 2]>);

            #[behavior($($option)?)]
            impl Meter {
                #[external(On, again => On)]
                fn again();

                #[external(On, read => resume)]
                #[internal(On => On)]
                fn read(&mut self, cx: Context<Self>) {
                    self.0.push([cx.time_in_state(), cx.elapsed()].map(Time::as_secs_f64));
                }
            }
        }
    };
}

meter!(float, f64,);
meter!(exact, Nanos,);
meter!(in_turn, f64, in_turn);

/// The readings up to time 45, with a clone that takes over at time 9.
macro_rules! readings {
    ($time:ty, $model:expr, $($path:tt)*) => {{
        let (mut sim, at) = (Simulation::new($model), <$time>::from_secs_f64);
        sim.schedule(at(1.0), |input| input.again.send(())).unwrap();
        sim.schedule(at(9.0), |input| input.stray.send(())).unwrap();
        for time in [4.0, 10.0, 21.0, 23.0, 24.0] {
            sim.schedule(at(time), |input| input.read.send(())).unwrap();
        }
        sim.schedule(at(24.0), |input| input.again.send(())).unwrap();
        sim.run_until(at(9.0)).unwrap();
        let mut clone = sim.clone();
        clone.run_until(at(45.0)).unwrap();
        clone.model().$($path)*.clone()
    }};
}

#[test]
fn it_goes_on_across_resumes_and_ignored_input_and_restarts_on_each_entry() {
    // At 21 the deadline and a reading coincide. At 24 the reading comes with `again`.
    let mut expected = [[3.0, 3.0], [9.0, 1.0], [20.0, 11.0], [0.0, 0.0], [2.0, 2.0], [3.0, 1.0], [20.0, 20.0]];
    assert_eq!(readings!(f64, float::Meter::default(), 0), expected);
    assert_eq!(readings!(Nanos, exact::Meter::default(), 0), expected);
    assert_eq!(readings!(f64, Classic(float::Meter::default()), 0.0), expected);
    expected[5] = [0.0, 0.0];
    assert_eq!(readings!(f64, in_turn::Meter::default(), 0), expected);
}

#[test]
fn it_counts_from_the_birth() {
    let mut sim = Simulation::new(Lifetime::new(float::Meter::default(), 5.0, 9.0)).clone();
    sim.schedule(7.0, |input| input.read.send(())).unwrap();
    sim.run().unwrap();
    assert_eq!(sim.model().0, [[2.0, 2.0]]);
}

#[cfg(feature = "snapshot")]
mod saved {
    use super::*;
    use devs_core::snapshot;

    /// Neither this nor its model may change. `again` came at 1 and `stray` at 9.
    const SAMPLE: &[u8] = include_bytes!("time-in-state.snapshot");

    /// The same meter, before it asked for the time in its state.
    #[atomic(states(On = 20.0), in(again, read, stray))]
    #[derive(Default, Serialize, Deserialize)]
    struct Meter(Vec<[f64; 2]>);

    impl Behavior for Meter {}

    #[test]
    fn a_snapshot_keeps_it() {
        let mut sim = Simulation::new(float::Meter::default());
        sim.schedule(1.0, |input| input.again.send(())).unwrap();
        sim.schedule(9.0, |input| input.stray.send(())).unwrap();
        sim.run_until(9.0).unwrap();
        let mut written = Vec::new();
        snapshot::write(&sim, &mut written).unwrap();
        for bytes in [&written[..], SAMPLE] {
            let mut resumed = snapshot::read::<float::Meter>(bytes).unwrap();
            resumed.run_until(21.0).unwrap();
            assert_eq!(resumed.model().0, [[20.0, 12.0]]);
        }
    }

    #[test]
    fn a_model_may_drop_the_key_but_cannot_make_up_a_time_that_was_not_saved() {
        let without = snapshot::read::<Meter>(SAMPLE).unwrap();
        assert_eq!(without.next_time(), 21.0);
        let mut written = Vec::new();
        snapshot::write(&without, &mut written).unwrap();
        let error = snapshot::read::<float::Meter>(&written[..]).err().unwrap().to_string();
        assert!(error.contains("`time_in_state`, but was saved without it"), "{error}");
    }
}
