//! An input file is refused, or else every row of it can be delivered. The same bytes serve as a table of points.
#![no_main]

use devs_core::{experiment::Grid, input, prelude::*};
use devs_core_fuzz::{Desk, DeskInputs};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(schedule) = input::read(bytes) {
        let mut simulation = Simulation::new(Desk::default());
        schedule.add_to(&mut simulation).unwrap();
        _ = simulation.run();
    }
    _ = input::read::<Nanos, DeskInputs>(bytes);
    _ = Grid::new(()).vary_rows(bytes, |(), row| row.get::<f64>("time").map(drop).or(Ok(())));
});
