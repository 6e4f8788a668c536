//! When steps happen on the clock.

use std::time::Duration;

use devs_core::prelude::*;
use devs_core::realtime::Pacer;

use crate::support::{FakeClock, Ticker, ticker};

/// The clock's time at each tick up to `end`.
fn ticks(pacer: &mut Pacer<FakeClock>, simulation: &mut Simulation<Ticker<f64>>, end: f64) -> Vec<f64> {
    let (clock, mut times) = (pacer.clock().clone(), Vec::new());
    pacer.run_until(simulation, end, |_, _| times.push(clock.seconds())).unwrap();
    times
}

fn pacer(factor: f64) -> Pacer<FakeClock> {
    Pacer::new(FakeClock::default(), factor).unwrap()
}

#[test]
fn the_factor_stretches_time() {
    for (factor, expected) in
        [(1.0, [1.0, 2.0, 3.0]), (2.0, [2.0, 4.0, 6.0]), (0.25, [0.25, 0.5, 0.75]), (0.0, [0.0; 3])]
    {
        assert_eq!(ticks(&mut pacer(factor), &mut ticker(1.0), 3.0), expected);
    }
}

#[test]
fn a_bad_factor_is_refused_and_changes_nothing() {
    let mut pacer = pacer(2.0);
    for factor in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(pacer.set_factor(factor).unwrap_err().to_string().starts_with(&format!("{factor} is not a pace")));
        assert_eq!(pacer.factor(), 2.0);
    }
}

#[test]
fn oversleeping_does_not_add_up() {
    let mut clock = FakeClock::default();
    clock.oversleep = Duration::from_millis(3);
    let mut pacer = Pacer::new(clock.clone(), 1.0).unwrap();
    pacer.run_until(&mut ticker(Nanos::from_millis(100)), Nanos::from_secs(20_000), |_, _| {}).unwrap();
    assert_eq!(clock.seconds(), 20_000.003);
    assert_eq!(pacer.missed(), 0);
}

#[test]
fn a_slow_step_is_counted_and_made_up_for() {
    let (mut pacer, mut times) = (pacer(1.0), Vec::new());
    let clock = pacer.clock().clone();
    let slow_at_one = |at, _: &mut _| {
        times.push(clock.seconds());
        clock.pass(if at == 1.0 { 2.5 } else { 0.0 });
    };
    pacer.run_until(&mut ticker(1.0), 5.0, slow_at_one).unwrap();
    assert_eq!(times, [1.0, 3.5, 3.5, 4.0, 5.0]);
    assert_eq!((pacer.missed(), pacer.worst_lateness()), (2, Duration::from_millis(1500)));
}

#[test]
fn the_tolerance_decides_what_is_missed() {
    let mut clock = FakeClock::default();
    clock.oversleep = Duration::from_millis(3);
    let mut strict = Pacer::new(clock, 1.0).unwrap().tolerance(Duration::from_millis(2));
    ticks(&mut strict, &mut ticker(1.0), 4.0);
    assert_eq!(strict.missed(), 4);
}

#[test]
fn a_late_cascade_is_one_missed_deadline() {
    let mut pacer = pacer(1.0);
    pacer.wait(0.0, 1.0);
    pacer.clock().pass(5.0);
    assert_eq!([pacer.wait(1.0, 2.0), pacer.wait(2.0, 2.0), pacer.wait(2.0, 2.0)], [2.0; 3]);
    assert_eq!(pacer.missed(), 1);
}

#[test]
fn a_run_in_pieces_keeps_one_schedule() {
    let (mut pacer, mut simulation) = (pacer(1.0), ticker(1.0));
    assert_eq!(ticks(&mut pacer, &mut simulation, 1.5), [1.0]);
    pacer.clock().pass(0.25);
    assert_eq!(ticks(&mut pacer, &mut simulation, 3.0), [2.0, 3.0]);
}

#[test]
fn a_restart_forgives_a_break() {
    let (mut pacer, mut simulation) = (pacer(1.0), ticker(1.0));
    ticks(&mut pacer, &mut simulation, 1.0);
    pacer.clock().pass(100.0);
    pacer.restart();
    assert_eq!(ticks(&mut pacer, &mut simulation, 3.0), [102.0, 103.0]);
}

#[test]
fn a_new_factor_counts_from_now() {
    let (mut pacer, mut simulation) = (pacer(1.0), ticker(1.0));
    ticks(&mut pacer, &mut simulation, 2.0);
    pacer.set_factor(10.0).unwrap();
    assert_eq!(ticks(&mut pacer, &mut simulation, 4.0), [12.0, 22.0]);
}

#[test]
fn a_run_taken_up_elsewhere_neither_rushes_nor_stalls() {
    for start in [5.0, 50.0] {
        let mut pacer = pacer(1.0);
        ticks(&mut pacer, &mut ticker(1.0), 10.0);
        let mut other = ticker(1.0);
        other.run_until(start).unwrap();
        assert_eq!(ticks(&mut pacer, &mut other, start + 2.0), [11.0, 12.0]);
    }
}

#[test]
fn an_early_wake_gives_the_time_reached() {
    let mut pacer = pacer(2.0);
    pacer.clock().at(3.0, || {});
    assert_eq!(pacer.wait(0.0, 4.0), 1.5);
    assert_eq!(pacer.wait(1.5, 4.0), 4.0);
    assert_eq!(pacer.clock().seconds(), 8.0);
}

#[test]
fn a_deadline_beyond_any_clock_is_waited_for() {
    let mut pacer = pacer(1.0);
    pacer.clock().at(3.0, || {});
    assert_eq!(pacer.wait(0.0, 1e300), 3.0);
}

#[test]
fn a_passive_run_waits_only_for_a_finite_end() {
    let (mut pacer, mut simulation) = (pacer(1.0), ticker(INF));
    assert_eq!(pacer.run_until(&mut simulation, INF, |_, _| {}).unwrap(), Stop::Passive);
    assert_eq!(pacer.clock().seconds(), 0.0);
    pacer.run_until(&mut simulation, 7.0, |_, _| {}).unwrap();
    assert_eq!((pacer.clock().seconds(), simulation.now()), (7.0, 7.0));
}

#[test]
fn a_bad_end_or_a_failed_run_is_an_error_at_once() {
    let (mut pacer, mut simulation) = (pacer(1.0), ticker(1.0));
    simulation.run_until(5.0).unwrap();
    assert!(pacer.run_until(&mut simulation, 4.0, |_, _| {}).is_err());
    assert!(pacer.run_until(&mut simulation, f64::NAN, |_, _| {}).is_err());
    assert!(pacer.run_until(&mut ticker(-1.0), 4.0, |_, _| {}).is_err());
    assert_eq!(pacer.clock().seconds(), 0.0);
}
