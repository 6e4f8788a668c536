//! What guards, outputs and actions compute, and how they fail.

use devs_core::prelude::*;

use crate::outputs;

devs_core::aadl!("tests/aadl/models/actions.aadl");

fn given(send: impl FnOnce(&mut CalculatorInputs)) -> Simulation<Calculator> {
    let mut simulation = Simulation::new(Calculator::default());
    simulation.schedule(1.0, send).unwrap();
    simulation
}

fn values(send: impl FnOnce(&mut CalculatorInputs)) -> Vec<String> {
    outputs(&mut given(send), 1.0).iter().map(|line| line.rsplit(' ').next().unwrap().to_owned()).collect()
}

fn failure(send: impl FnOnce(&mut CalculatorInputs)) -> String {
    given(send).run().unwrap_err().to_string()
}

#[test]
fn integer_arithmetic() {
    let expected = ["-3", "1", "-1", "-1", "14", "4", "-1099511627776", "1255", "-2"];
    assert_eq!(values(|inputs| inputs.integers.send(())), expected);
}

#[test]
fn real_arithmetic() {
    assert_eq!(values(|inputs| inputs.reals.send(())), ["-3.5", "-3.0", "0.5", "0.5", "3.5", "1.5", "-inf"]);
}

#[test]
fn relations_and_logic() {
    assert_eq!(values(|inputs| inputs.logic.send(())), ["true", "true", "true", "false", "false", "true"]);
}

#[test]
fn branches_and_methods() {
    for (level, flag, note, copied) in
        [(2, Flag::Valid, "kept", 7), (2, Flag::Invalid, "Invalid", 0), (10, Flag::Valid, "out", -2)]
    {
        let mut simulation = given(|inputs| inputs.methods.send(Sample { level: Level::new(level), flag }));
        simulation.run().unwrap();
        let model = simulation.model();
        assert_eq!((model.note.as_str(), model.copy.level.get()), (note, copied));
        assert_eq!((model.small, model.x, model.single), (5, 0.5, 0.5));
    }
}

#[test]
fn a_real_is_rounded_to_the_nearest_integer() {
    for (real, byte) in [(-0.4, "0"), (0.5, "1"), (255.49, "255")] {
        assert_eq!(values(|inputs| inputs.narrow.send(real)), [byte]);
    }
}

#[test]
fn a_fault_in_arithmetic_ends_the_run_and_names_its_line() {
    let source = include_str!("models/actions.aadl");
    let line = |part: &str| source.lines().position(|line| line.contains(part)).unwrap() + 1;
    let cases = [
        (failure(|inputs| inputs.divide.send(0)), "`a / b` divides by zero", line("divide?b")),
        (failure(|inputs| inputs.divide.send(1)), "`a * 4611686018427387904L` overflows", line("divide?b")),
        (failure(|inputs| inputs.narrow.send(255.5)), "`x` does not fit in `Unsigned_8`", line("byte!x")),
        (failure(|inputs| inputs.narrow.send(f64::NAN)), "`x` does not fit in `Unsigned_8`", line("byte!x")),
        (failure(|inputs| inputs.guarded.send(1)), "`huge` does not fit in `Integer_8`", line("guarded?b")),
        (failure(|inputs| inputs.guarded.send(0)), "`6 / b` divides by zero", line("6 / b")),
    ];
    for (error, cause, line) in cases {
        assert!(error.contains(&format!("{cause}, at actions.aadl:{line}")), "{error}");
    }
}

#[test]
fn a_condition_that_could_fail_selects_as_any_other() {
    assert_eq!(values(|inputs| inputs.guarded.send(2)), ["true"]);
    assert_eq!(values(|inputs| inputs.guarded.send(3)), [""; 0]);
}
