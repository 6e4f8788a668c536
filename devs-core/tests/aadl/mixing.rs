//! Generated models inside hand-written ones, and the other way round.

use devs_core::prelude::*;

use crate::outputs;

/// It has no `Clone`, `Debug` or serde, and a bound model needs none.
#[atomic(states(Idle = INF, Answering = 0), in(input: i64), out(output: i64))]
#[derive(Default)]
pub struct Doubler(i64);

#[behavior]
impl Doubler {
    #[external(Idle, input => Answering)]
    fn take(&mut self, value: i64) {
        self.0 = value;
    }

    #[output(Answering => output)]
    fn answer(&self) -> i64 {
        2 * self.0
    }

    #[internal(Answering => Idle)]
    fn rest();
}

// The lamp and the processor are passive, and one connection narrows.
#[expect(deprecated)]
mod generated {
    devs_core::aadl!("tests/aadl/models/mixing.aadl", root = "shell.impl", bind("Doubler" = super::Doubler));
}

coupled! {
    #[derive(Default)]
    struct Bench {
        shell: generated::Shell,
        last: Doubler,
    }
    in(input: i64);
    out(output: i64, byte: u8);
    self.input -> shell.input;
    shell.output -> last.input;
    shell.byte -> self.byte;
    last.output -> self.output;
}

#[test]
fn rust_holds_aadl_that_holds_rust() {
    let mut simulation = Simulation::new(Bench::default());
    simulation.schedule(1.0, |inputs| inputs.input.send(3)).unwrap();
    assert_eq!(outputs(&mut simulation, 1.0), ["1 byte 12", "1 output 24"]);
    assert_eq!(simulation.status("shell.inner.lamp").unwrap().state(), Some("Passive"));
}

#[test]
fn a_connection_that_narrows_gives_the_nearest_value() {
    let mut simulation = Simulation::new(generated::Shell::default());
    simulation.schedule(1.0, |inputs| inputs.input.send(100)).unwrap();
    simulation.schedule(2.0, |inputs| inputs.input.send(-1)).unwrap();
    assert_eq!(outputs(&mut simulation, 2.0), ["1 output 400", "1 byte 255", "2 output -4", "2 byte 0"]);
}

#[test]
fn models_can_be_declared_in_a_function_among_awkward_names() {
    #[expect(dead_code)]
    struct Result;
    #[expect(dead_code)]
    struct Option;
    devs_core::aadl!("tests/aadl/models/semantics.aadl", root = "Meter");
    assert_eq!(outputs(&mut Simulation::new(Meter::default()), 3.0), ["2.5 beat ()"]);
}
