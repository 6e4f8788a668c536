//! The isolette with its air as a differential equation, where `isolette` has that equation's solution.
//!
//! ```sh
//! cargo run --example isolette_equation -- --report isolette.html > isolette.csv
//! ```

mod plant;

use std::process::ExitCode;

use devs_core::cli::Program;
use devs_core::ode::{Conditions, Equations, Moment, Solver, solver};
use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

devs_core::aadl!(
    "isolette/isolette.aadl",
    bind("Supervisor" = plant::Supervisor, "Heat_Source" = plant::HeatSource, "Air" = air::Air),
);

mod air {
    use super::*;

    /// The air, which follows Newton's law of cooling, and the sensor that reads it every five seconds.
    #[atomic(
        states(Unheated = INF, Heated = INF),
        in(heating: bool),
        out(reading: Reading, temperature: Degrees),
        watch(degrees = self.degrees.latest()[0])
    )]
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Air {
        degrees: Solver<[f64; 1]>,
    }

    impl Default for Air {
        fn default() -> Self {
            Air { degrees: Solver::new([90.0]) }
        }
    }

    impl Equations for Air {
        solver!(degrees: [f64; 1]);
        type Event = ();

        fn derivatives(&self, at: &Moment<Self>, &[degrees]: &[f64; 1]) -> [f64; 1] {
            let goal = if at.state() == AirState::Heated { plant::Air::FULL_HEAT } else { plant::Air::ROOM };
            [(goal - degrees) / plant::Air::TIME_CONSTANT]
        }

        fn conditions(&self, _: &Moment<Self>, _: &[f64; 1], when: &mut Conditions<Self>) {
            when.every((), 5.0);
        }

        fn event_output(&self, _: Context<Self>, (): (), &[degrees]: &[f64; 1], out: &mut AirOutputs) {
            let degrees = Degrees::new(degrees);
            let validity = if degrees.is_in_range() { Validity::Valid } else { Validity::Invalid };
            out.temperature.send(degrees);
            out.reading.send(Reading { degrees, validity });
        }

        fn on_input(&mut self, _: Context<Self>, input: &mut AirInputs, _: &mut [f64; 1]) -> Next<Self> {
            Next::enter(if input.heating.last() == Some(&true) { AirState::Heated } else { AirState::Unheated })
        }
    }
}

fn main() -> ExitCode {
    Program::new(|_seed| Isolette::default())
        .about("An incubator that holds its air within the range that a nurse has set")
        .until(3600.0)
        .run()
}

#[test]
fn the_loop_gives_the_temperatures_of_the_exact_solution() {
    let (mut exact, mut solved, mut expected) = (Simulation::new(plant::Air::default()), Vec::new(), Vec::new());
    let note = |time, out: &mut IsoletteOutputs| {
        solved.extend(out.temperature.drain().map(|degrees| (time, degrees.get())));
        out.heating.drain().for_each(|on| exact.schedule(time, move |input| input.heating.send(on)).unwrap());
    };
    Simulation::new(Isolette::default()).run_until_with(3600.0, note).unwrap();
    exact
        .run_until_with(3600.0, |time, out| expected.extend(out.temperature.drain().map(|it| (time, it.get()))))
        .unwrap();
    assert_eq!((solved.len(), expected.len()), (720, 720));
    for ((time, degrees), (exact_time, exact)) in solved.into_iter().zip(expected) {
        assert!(time == exact_time && (degrees - exact).abs() < 1e-9, "{degrees} at {time}");
        assert!(time < 200.0 || (97.0..=99.0).contains(&degrees));
    }
}
