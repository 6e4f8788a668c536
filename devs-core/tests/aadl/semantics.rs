//! When the rules of an annex fire, and in what order.

use devs_core::description::Target;
use devs_core::prelude::*;

use crate::outputs;

devs_core::aadl!("tests/aadl/models/semantics.aadl");

#[test]
fn a_state_with_no_deltint_is_entered_again() {
    let mut simulation = Simulation::new(Meter::default());
    assert_eq!(outputs(&mut simulation, 8.0), ["2.5 beat ()", "5 beat ()", "7.5 beat ()"]);
}

#[test]
fn every_message_of_a_bag_meets_the_state_that_the_bag_found() {
    let mut simulation = Simulation::new(Meter::default());
    let send = |inputs: &mut MeterInputs| {
        inputs.add.send(1);
        inputs.add.send(2);
        inputs.scale.send(5);
    };
    simulation.schedule(1.0, send).unwrap();
    // The deadline is read after the actions, so it is 0.5.
    assert_eq!(outputs(&mut simulation, 2.0), ["1.5 total -1", "1.5 total 15"]);
}

#[test]
fn input_with_no_rule_leaves_the_deadline_alone() {
    let mut simulation = Simulation::new(Meter::default());
    simulation.schedule(1.0, |inputs| inputs.add.send(1)).unwrap();
    simulation.schedule(1.5, |inputs| inputs.add.send(7)).unwrap();
    assert_eq!(outputs(&mut simulation, 3.0), ["2 total -1", "2 total 1"]);
}

#[test]
fn the_action_of_an_output_runs_after_all_outputs_and_before_the_deltint() {
    let mut simulation = Simulation::new(Meter::default());
    simulation.schedule(1.0, |inputs| inputs.add.send(1)).unwrap();
    simulation.run_until(2.0).unwrap();
    assert_eq!(simulation.model().sum, (1 + 100) * 2);
}

#[test]
fn input_at_a_deadline_comes_after_the_internal_transition() {
    let mut simulation = Simulation::new(Meter::default());
    simulation.schedule(2.5, |inputs| inputs.stop.send(())).unwrap();
    assert_eq!(outputs(&mut simulation, 100.0), ["2.5 beat ()"]);
}

#[test]
fn test_inputs_come_ten_seconds_apart() {
    let mut simulation = Simulation::new(Meter::default());
    simulation.schedule_test_inputs().unwrap();
    let mut lines = outputs(&mut simulation, 100.0);
    assert_eq!(lines.pop().unwrap(), "18.5 beat ()");
    lines.retain(|line| !line.contains("beat"));
    assert_eq!(lines, ["11 total -1", "11 total 4"]);
}

#[test]
fn a_coupled_model_has_the_test_inputs_of_its_members_once() {
    let mut simulation = Simulation::new(Pair::default());
    simulation.schedule_test_inputs().unwrap();
    assert_eq!(outputs(&mut simulation, 100.0), ["11 total -1", "11 total 4"]);
    let state = |path| simulation.status(path).unwrap().state();
    assert_eq!((state("left"), state("right")), (Some("Counting"), Some("Stopped")));
}

#[test]
fn a_rule_that_can_fail_still_shows_its_target() {
    let rule = Meter::DESCRIPTION.rules.iter().find(|rule| rule.port == Some("add")).unwrap();
    assert!(matches!(rule.target, Target::State("Reporting")), "{rule:?}");
}

mod exact {
    use devs_core::{Nanos, Simulation};

    devs_core::aadl!("tests/aadl/models/semantics.aadl", time = Nanos, crate = devs_core);

    #[test]
    fn the_time_type_can_be_chosen() {
        let mut simulation = Simulation::new(Pair::default());
        simulation.schedule_test_inputs().unwrap();
        let mut times = Vec::new();
        simulation.run_until_with(Nanos::from_secs(30), |at, _| times.push(at)).unwrap();
        assert_eq!(times, [Nanos::from_secs(11)]);
    }
}
