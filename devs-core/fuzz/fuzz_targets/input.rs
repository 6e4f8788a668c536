//! An input file is refused, or else every row of it can be delivered.
#![no_main]

use devs_core::{input, prelude::*};
use devs_core_fuzz::{Desk, DeskInputs};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(schedule) = input::read(bytes) {
        let mut simulation = Simulation::new(Desk::default());
        schedule.add_to(&mut simulation).unwrap();
        _ = simulation.run();
    }
    _ = input::read::<Nanos, DeskInputs>(bytes);
});
