//! Inheritance, arrays, feature groups and connections in both directions.

use devs_core::Simulation;

use crate::outputs;

devs_core::aadl!("tests/aadl/models/structure.aadl");

fn received(counters: &[CounterBase]) -> Vec<i64> {
    counters.iter().map(|counter| counter.received).collect()
}

#[test]
fn refinements_complete_an_inherited_line() {
    let mut simulation = Simulation::new(NetLine::default());
    simulation.schedule(0.0, |inputs| inputs.input.send(9.6)).unwrap();
    assert_eq!(outputs(&mut simulation, 10.0), ["3 output 13", "3 done ()"]);
}

#[test]
fn arrays_are_joined_one_to_one_unless_a_property_says_otherwise() {
    let mut simulation = Simulation::new(NetLayers::default());
    simulation.schedule(0.0, |inputs| inputs.input.send(0.0)).unwrap();
    assert_eq!(outputs(&mut simulation, 10.0), ["4 output 4"]);
    let NetLayers { front, middle, back, picked } = simulation.model();
    assert_eq!([received(front), received(middle)], [[1, 1], [1, 1]]);
    assert_eq!([received(back), received(picked)], [[2, 2, 2], [1, 0, 2]]);
}

#[test]
fn a_pattern_has_an_entry_for_each_dimension() {
    let mut simulation = Simulation::new(NetGrid::default());
    simulation.schedule(0.0, |inputs| inputs.input.send(0.0)).unwrap();
    simulation.run().unwrap();
    assert_eq!(received(&simulation.model().cells), [1, 0, 0, 0, 0, 1]);
}

#[test]
fn feature_groups_and_in_out_ports_carry_both_ways() {
    let mut simulation = Simulation::new(Top::default());
    simulation.schedule(5.0, |inputs| inputs.wire.send(0)).unwrap();
    assert_eq!(outputs(&mut simulation, 10.0), ["2 wire 21", "7 wire 21"]);
    assert_eq!(simulation.model().server.worker.received, 2);
}
