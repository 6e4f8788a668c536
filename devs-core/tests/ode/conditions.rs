//! When conditions are met. Most values here are linear in time, so that the steps are far longer than what happens.

use crate::*;
use std::f64::consts::PI;

struct Seen {
    times: Vec<f64>,
    events: Vec<u8>,
    values: Vec<f64>,
}

fn see(mut sim: Simulation<Scalar>, until: f64) -> Seen {
    let mut seen = Seen { times: Vec::new(), events: Vec::new(), values: Vec::new() };
    let note = |time, out: &mut ScalarOutputs| {
        for (event, value) in out.event.drain() {
            seen.times.push(time);
            seen.events.push(event);
            seen.values.push(value);
        }
    };
    sim.run_until_with(until, note).unwrap();
    seen
}

fn ramp(list: fn(f64, f64, &mut Conditions<Scalar>)) -> Simulation<Scalar> {
    Simulation::new(scalar(Solver::new([0.0]), |_, _, gain| gain, list))
}

#[test]
fn each_direction_is_told_apart_and_ties_come_in_the_order_listed() {
    let sim = ramp(|_, x, when| {
        when.crosses(0, x.cos());
        when.rises(1, x.cos());
        when.falls(2, x.cos());
    });
    let seen = see(sim, 6.0);
    assert_eq!(seen.events, [0, 2, 0, 1]);
    assert_close(&seen.times, &[PI / 2.0, PI / 2.0, 1.5 * PI, 1.5 * PI], 1e-13);
}

#[test]
fn two_crossings_within_one_step_are_both_found() {
    let seen = see(ramp(|_, x, when| when.crosses(0, (x - 70.0) * (x - 70.001))), 100.0);
    assert_close(&seen.times, &[70.0, 70.001], 1e-12);

    // The first is not one that the model heeds.
    let seen = see(ramp(|_, x, when| when.rises(0, (x - 70.0) * (x - 70.001))), 100.0);
    assert_close(&seen.times, &[70.001], 1e-12);

    let seen = see(ramp(|_, x, when| when.crosses(0, (x - 70.0).abs() - 0.001)), 100.0);
    assert_close(&seen.times, &[69.999, 70.001], 1e-12);
}

#[test]
fn a_near_miss_is_no_crossing() {
    assert!(see(ramp(|_, x, when| when.crosses(0, (x - 70.0).powi(2) + 1e-9)), 100.0).times.is_empty());
}

#[test]
fn a_condition_that_swings_faster_than_the_values_misses_no_peak() {
    let seen = see(ramp(|t, _, when| when.rises(0, (100.0 * t).sin() - 0.999)), 10.0);
    let expected: Vec<_> = (0..159).map(|n| (0.999f64.asin() + 2.0 * PI * f64::from(n)) / 100.0).collect();
    assert_close(&seen.times, &expected, 1e-12);
}

#[test]
fn a_condition_on_the_time_is_met_exactly() {
    assert_eq!(see(ramp(|t, _, when| when.rises(0, t - 5.0)), 9.0).times, [5.0]);
}

#[test]
fn a_level_that_reaches_zero_and_stays_is_met_once() {
    assert_close(&see(ramp(|_, x, when| when.crosses(0, (3.0 - x).max(0.0))), 9.0).times, &[3.0], 1e-14);
}

#[test]
fn at_the_start_a_level_beyond_zero_is_not_met_and_one_at_zero_is_met_as_it_leaves() {
    let sim = ramp(|_, x, when| {
        when.rises(0, x + 1.0);
        when.rises(1, x);
        when.falls(2, x);
    });
    let seen = see(sim, 1.0);
    assert_eq!(seen.events, [1]);
    assert!(seen.times[0] < 1e-300);
}

#[test]
fn input_that_makes_a_value_jump_across_meets_the_condition() {
    let mut sim = ramp(|_, x, when| when.crosses(0, x - 10.0));
    sim.schedule(1.0, |input| input.set.send(20.0)).unwrap();
    sim.schedule(2.0, |input| input.set.send(7.0)).unwrap();
    assert_close(&see(sim, 9.0).times, &[1.0, 2.0, 5.0], 1e-14);
}

#[test]
fn an_event_that_puts_its_value_back_on_the_threshold_does_not_come_again() {
    let model = scalar(Solver::new([0.0]), |_, x, _| 1.0 + x, |_, x, when| when.crosses(0, x - 0.3));
    let seen = see(Simulation::new(Scalar { react: |_, _, x| *x = 0.3, ..model }), 2.0);
    assert_close(&seen.times, &[1.3f64.ln()], 1e-5);
}

#[test]
fn a_tank_that_stopped_at_its_brim_says_so_again_when_the_tap_is_opened() {
    let model = scalar(Solver::new([0.0]), |_, _, gain| 0.7 * gain, |_, x, when| when.rises(0, x - 1.0));
    let mut sim = Simulation::new(Scalar { react: |tank, _, _| tank.gain = 0.0, ..model });
    (2..300).for_each(|time| sim.schedule(f64::from(time), |input| input.gain.send(1.0)).unwrap());
    let seen = see(sim, 400.0);
    assert_eq!(seen.times.len(), 299);
    assert_close(&seen.values[298..], &[1.0], 1e-10);
}

#[test]
fn samples_come_at_exact_multiples_of_their_period_whatever_the_input() {
    let mut sim =
        Simulation::new(scalar(tight(Solver::new([1.0])), |_, x, _| -x / 50.0, |_, _, when| when.every(0, 0.1)));
    sim.schedule(0.25, |input| input.gain.send(2.0)).unwrap();
    let seen = see(sim, 100.0);
    assert_eq!(seen.times, (1..=1000).map(|n| f64::from(n) * 0.1).collect::<Vec<_>>());
    assert_close(&seen.values[999..], &[(-2f64).exp()], 1e-9);
}

#[test]
fn a_quantum_counts_from_the_last_message_in_both_directions_and_after_a_jump() {
    let mut sim = ramp(|_, x, when| when.moves(0, x, 0.25));
    sim.schedule(0.6, |input| input.gain.send(-1.0)).unwrap();
    sim.schedule(1.3, |input| input.set.send(5.1)).unwrap();
    let seen = see(sim, 1.6);
    assert_close(&seen.times, &[0.25, 0.5, 0.95, 1.2, 1.3, 1.55], 1e-13);
    assert_close(&seen.values.iter().map(|x| x + 1.0).collect::<Vec<_>>(), &[1.25, 1.5, 1.25, 1.0, 6.1, 5.85], 1e-13);
}

#[test]
fn many_quanta_after_a_long_rest_are_no_pile() {
    let mut sim = ramp(|_, x, when| when.moves(0, x, 0.001));
    sim.schedule(0.0, |input| input.gain.send(0.0)).unwrap();
    sim.schedule(1e6, |input| input.gain.send(1.0)).unwrap();
    assert_eq!(see(sim, 1e6 + 0.5005).times.len(), 500);
}

#[test]
fn the_longest_step_keeps_a_pulse_from_being_missed() {
    let pulse = |t: f64, _, _| (-((t - 50.0) / 0.1).powi(2)).exp();
    let mut sim = Simulation::new(scalar(Solver::new([0.0]).max_step(0.1), pulse, |_, _, _| {}));
    sim.run_until(100.0).unwrap();
    assert_close(&sim.model().value.at(100.0), &[0.1 * PI.sqrt()], 1e-5);
}

#[test]
fn a_square_wave_is_no_flicker() {
    for gain in [0.0, 1.0] {
        let model = scalar(Solver::new([0.0]), |_, _, gain| gain, |t, _, when| when.rises(0, t.cos().signum()));
        let expected: Vec<_> = (0..318).map(|n| (1.5 + 2.0 * f64::from(n)) * PI).collect();
        assert_close(&see(Simulation::new(Scalar { gain, ..model }), 2000.0).times, &expected, 1e-13);
    }
}

#[test]
fn events_that_reset_or_turn_a_value_can_go_on_for_ever() {
    let model = scalar(Solver::new([0.0]), |_, _, gain| gain, |_, x, when| when.rises(0, x * x - 1.0));
    let sawtooth = see(Simulation::new(Scalar { react: |_, _, x| *x -= 1.0, ..model.clone() }), 500.5);
    assert_close(&sawtooth.times, &(1..=500).map(f64::from).collect::<Vec<_>>(), 1e-12);
    let billiard = see(Simulation::new(Scalar { react: |model, _, _| model.gain *= -1.0, ..model }), 1000.0);
    assert_close(&billiard.times, &(1..1000).step_by(2).map(f64::from).collect::<Vec<_>>(), 1e-12);
}
