//! Arrivals in batches, at rates that vary, and with random attributes.

use devs_core::blocks::*;
use devs_core::prelude::*;
use devs_core::random::Random;
use devs_core::stats::{Histogram, Tally};

use super::faults::assert_fails;
use super::{collect, fed};

fn random() -> Random {
    Random::new(1, 0)
}

fn times(arrivals: Arrivals) -> Vec<f64> {
    collect(&mut Simulation::new(arrivals), |out| out.job.drain().collect()).into_iter().map(|job| job.0).collect()
}

/// Each count is Poisson, so it lies within four standard deviations of its mean.
#[track_caller]
fn assert_counts(times: impl IntoIterator<Item = f64>, end: f64, means: &[f64]) {
    let mut histogram = Histogram::new(0.0..end, means.len());
    histogram.extend(times);
    for ((_, count), mean) in histogram.bins().zip(means) {
        assert!((count as f64 - mean).abs() <= 4.0 * mean.sqrt(), "{histogram}");
    }
}

#[test]
fn a_timetable_gives_each_period_its_rate_even_one_much_shorter_than_a_gap() {
    let rates = Timetable::new([(0.0, 0.01), (1.0, 0.0), (2.0, 2.0), (3.0, 0.1)]).repeat(4.0);
    let found = times(Arrivals::timetable(rates, random()).until(20_000.0));
    assert_counts(found.into_iter().map(|time| time % 4.0), 4.0, &[50.0, 0.0, 10_000.0, 500.0]);
}

#[test]
fn a_function_gives_the_integral_of_its_rate() {
    let ramp = |time: f64| if time < 100.0 { 2.0 * time } else { 0.0 };
    let found = times(Arrivals::function(ramp, 200.0, random()).until(150.0));
    assert_counts(found, 150.0, &[2_500.0, 7_500.0, 0.0]);
}

#[test]
fn a_rate_that_stays_zero_ends_the_arrivals() {
    let closing = Timetable::new([(0.0, 50.0), (2.0, 0.0)]);
    assert_counts(times(Arrivals::timetable(closing, random())), 4.0, &[100.0, 0.0]);
    assert_eq!(times(Arrivals::timetable(Timetable::new([(0.0, 0.0)]).repeat(1.0), random())), [0.0; 0]);
    assert_eq!(times(Arrivals::function(|_| 0.0, 0.0, random())), [0.0; 0]);
}

#[test]
fn batches_come_in_one_step_up_to_the_limit() {
    let arrivals = Arrivals::new(Durations::constant(2.0), random()).first_after(0.0).batches([(3, 1.0)]).limit(7);
    assert_eq!(times(arrivals), [0.0, 0.0, 0.0, 2.0, 2.0, 2.0, 4.0]);
}

#[test]
fn stop_is_for_good() {
    let arrivals = Arrivals::<Job>::new(Durations::constant(1.0), random());
    let mut simulation = fed(arrivals, [(2.0, ())], |inputs, stop| inputs.stop.send(stop));
    simulation.run().unwrap();
    assert_eq!(simulation.model().sent(), 2);
    assert_eq!(times(simulation.into_parts().0), [0.0; 0]);
}

#[test]
fn the_streams_of_successive_jobs_are_unrelated() {
    let mut arrivals = Simulation::new(Arrivals::<Job>::new(Durations::constant(1.0), random()).limit(10_000));
    let mut dice = fed(Dice::new(random()), [(0.0, 10_000)], |inputs, count| inputs.job.extend(0..count));
    let from_arrivals = collect(&mut arrivals, |out| out.drawn.drain().map(|mut job| job.1.uniform()).collect());
    for draws in [from_arrivals, collect(&mut dice, |out| out.drawn.drain().map(|mut job| job.1.uniform()).collect())] {
        let products: Tally = draws.chunks(2).map(|pair| pair[0].1 * pair[1].1).collect();
        assert!(products.confidence_interval(0.999).unwrap().contains(0.25), "{products:?}");
    }
}

#[test]
fn faulty_rates_and_batches() {
    let table = |entries: &[(f64, f64)]| Timetable::new(entries.iter().copied());
    let cases: [(Arrivals, &str); 8] = [
        (Arrivals::timetable(table(&[]), random()), "start at zero"),
        (Arrivals::timetable(table(&[(1.0, 1.0)]), random()), "start at zero"),
        (Arrivals::timetable(table(&[(0.0, 1.0), (0.0, 2.0)]), random()), "and rise"),
        (Arrivals::timetable(table(&[(0.0, 1.0), (2.0, 1.0)]).repeat(2.0), random()), "longer than its last time"),
        (Arrivals::timetable(table(&[(0.0, -1.0)]), random()), "a rate is negative"),
        (Arrivals::function(|_| 101.0, 100.0, random()), "from zero to the greatest"),
        (Arrivals::function(|_| 1.0, INF, random()), "greatest rate"),
        (Arrivals::new(Durations::constant(1.0), random()).batches([]), "weights of batches"),
    ];
    cases.into_iter().for_each(|(arrivals, cause)| assert_fails(arrivals, |_| {}, cause));
}

#[test]
fn closed_arrivals_keep_one_that_is_still_ahead_and_start_a_new_gap_for_one_that_was_missed() {
    let switches = [(1.0, false), (2.0, true), (8.0, false), (13.0, true), (18.0, false)];
    let arrivals: Arrivals = Arrivals::new(Durations::constant(4.0), random());
    let mut simulation = fed(arrivals, switches, |inputs, is_open| inputs.open.send(is_open));
    let found = collect(&mut simulation, |out| out.job.drain().map(|job| job.id).collect());
    assert_eq!(found, [(4.0, 0), (8.0, 1), (17.0, 2)]);
}

#[test]
fn closing_leaves_a_timetable_its_rates() {
    let rates = Timetable::new([(0.0, 0.1), (2.0, 2.0)]).repeat(4.0);
    let switches = (1..20_000).map(|time| (f64::from(time), time % 2 == 0));
    let arrivals: Arrivals = Arrivals::timetable(rates, random());
    let mut simulation = fed(arrivals, switches, |inputs, is_open| inputs.open.send(is_open));
    let found = collect(&mut simulation, |out| out.job.drain().collect());
    assert_counts(found.into_iter().map(|(time, _)| time % 4.0), 4.0, &[500.0, 0.0, 10_000.0, 0.0]);
}

#[test]
fn jobs_are_made_on_demand_within_the_bounds() {
    let made = |arrivals: Arrivals| {
        let mut simulation = fed(arrivals, [(1.0, 2), (4.0, 1), (9.0, 3)], |inputs, count| inputs.make.send(count));
        let (times, ids): (Vec<f64>, Vec<u64>) =
            collect(&mut simulation, |out| out.job.drain().map(|job| job.id).collect()).into_iter().unzip();
        assert!(ids.into_iter().eq(0..simulation.model().sent()));
        times
    };
    let every = |gap| Arrivals::new(Durations::constant(gap), random());
    assert_eq!(made(every(INF)), [1.0, 1.0, 4.0, 9.0, 9.0, 9.0]);
    assert_eq!(made(every(4.0).limit(7)), [1.0, 1.0, 4.0, 4.0, 8.0, 9.0, 9.0]);
    assert_eq!(made(every(4.0).until(8.5)), [1.0, 1.0, 4.0, 4.0, 8.0]);
}
