//! Locals, loops, `switch`, `Math` and printing. The expected lines follow from the Java Language Specification.

use devs_core::prelude::*;

use crate::outputs;

devs_core::aadl!("tests/aadl/models/java.aadl");

fn given(times: &[f64], send: impl Fn(&mut MachineInputs)) -> Simulation<Machine> {
    let mut simulation = Simulation::new(Machine::default());
    times.iter().for_each(|&time| simulation.schedule(time, &send).unwrap());
    simulation
}

fn printed(times: &[f64], send: impl Fn(&mut MachineInputs)) -> Vec<String> {
    let mut lines = Vec::new();
    given(times, send).run_until_with(5.0, |_, out| lines.extend(out.printed.drain())).unwrap();
    lines
}

#[test]
fn loops_sort_an_array() {
    assert_eq!(printed(&[1.0], |inputs| inputs.loops.send(())), ["[1, 2, 3, 4]", "4 27 1.0 7"]);
}

#[test]
fn a_case_falls_through_until_a_break() {
    for (n, text) in [(1, "wab="), (2, "wb+"), (-2, "wb-"), (3, "wd+"), (9, "wcd+")] {
        assert_eq!(printed(&[1.0], |inputs| inputs.choose.send(n)), [text]);
    }
}

#[test]
fn casts_and_math_round_as_java_does() {
    let expected = ["-2 -2 3 -2.0", "3.5 3 1.0 0", "-4 1 0.0", "1024.0 5.0 1.0 -1.0"];
    assert_eq!(printed(&[1.0], |inputs| inputs.math.send(())), expected);
}

#[test]
fn strings_join_from_the_left() {
    assert_eq!(printed(&[1.0], |inputs| inputs.texts.send(())), ["3Valid12false5false", "2.00"]);
    assert_eq!(printed(&[1.0], |inputs| inputs.name.send("INVALID".into())), ["Invalid"]);
}

#[test]
fn the_ends_of_a_range_can_move() {
    let expected = ["false 1.0 9.0", "true 0.0 9.0", "false -1.0 0.0"];
    assert_eq!(printed(&[1.0, 2.0, 3.0], |inputs| inputs.ranges.send(())), expected);
}

#[test]
fn an_action_reads_the_clock_and_printing_takes_no_time() {
    let mut simulation = given(&[4.0], |inputs| inputs.clock.send(()));
    assert_eq!(outputs(&mut simulation, 15.0), [r#"4 printed "4.0 6.0""#, r#"14 printed "due 10.0 10.0""#]);
}

#[test]
fn printing_does_not_hold_back_an_output_or_wait_for_a_later_rule() {
    let mut simulation = given(&[1.0], |inputs| inputs.hurry.send(()));
    assert_eq!(outputs(&mut simulation, 2.0), ["1 done ()", r#"1 printed "hurry""#]);
    assert_eq!(simulation.steps(), 2);
    let both = |inputs: &mut MachineInputs| {
        inputs.clock.send(());
        inputs.quiet.send(());
    };
    assert_eq!(printed(&[1.0], both), ["1.0 9.0"]);
}

#[test]
fn a_wrong_index_a_wrong_name_or_an_endless_loop_ends_the_run() {
    let failure = |send: &dyn Fn(&mut MachineInputs)| given(&[1.0], send).run_until(2.0).unwrap_err().to_string();
    for (error, cause) in [
        (failure(&|inputs| inputs.pick.send(4)), "`row[n]` is outside its array, at java.aadl:"),
        (failure(&|inputs| inputs.pick.send(-1)), "`row[n]` is outside its array"),
        (failure(&|inputs| inputs.name.send("Maybe".into())), "`w` does not fit in `Flag`"),
        (failure(&|inputs| inputs.spin.send(())), "`n >= 0` still holds after 1000000 turns"),
    ] {
        assert!(error.contains(cause), "{error}");
    }
}
