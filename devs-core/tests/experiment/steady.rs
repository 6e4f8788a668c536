//! The steady state of one long run.

use devs_core::experiment::{Doubt, SteadyState};
use devs_core::prelude::*;

use crate::shop::Shop;

fn line(shop: Shop, end: f64) -> SteadyState {
    SteadyState::of_watched(&mut Simulation::new(shop), "till.waiting", end, 0.95).unwrap()
}

#[test]
fn the_warm_up_and_the_interval_are_those_worked_out_by_hand() {
    // 200 values of 50, then 10 batches of 400 whose means are 9 and 11 in turn. Within them, means of five swing by 8.
    let settled = (0..4000).map(|at| 10.0 + [-1.0, 1.0][at / 400 % 2] + [-4.0, 4.0][at / 5 % 2]);
    let steady = SteadyState::of(std::iter::repeat_n(50.0, 200).chain(settled), 0.95);
    let interval = steady.interval().unwrap();
    // The means have the variance 10 / 9, and Student's t for 9 degrees of freedom is 2.262157.
    assert_eq!((steady.warm_up(), interval.mean()), (200.0, 10.0));
    assert!((interval.half_width() - 2.262_157 / 3.0).abs() < 1e-6);
    assert!(steady.to_string().starts_with("10.00 ± 0.75 after a warm-up of 200"), "{steady}");
}

#[test]
fn a_sound_run_has_no_doubt_and_a_watched_value_is_weighted_by_time() {
    let mut simulation = Simulation::new(Shop::new(1, 1, 0.5));
    let steady = SteadyState::of_watched(&mut simulation, "till.busy", 20_000.0, 0.95).unwrap();
    // The mean over events would be 0.75.
    assert!(steady.doubt().is_none() && (steady.interval().unwrap().mean() - 0.5).abs() < 0.02, "{steady}");
}

#[test]
fn a_queue_that_grows_or_has_had_too_little_time_is_doubted() {
    for seed in 0..10 {
        assert_eq!(line(Shop::new(seed, 1, 1.2), 3000.0).doubt(), Some(Doubt::Unsettled));
        assert!(matches!(line(Shop::new(seed, 1, 0.9), 1000.0).doubt(), Some(Doubt::TooShort | Doubt::Unsettled)));
    }
}

#[test]
fn other_series_that_have_no_sound_interval_say_why() {
    let doubt = |values: &[f64], count| SteadyState::of(values.iter().copied().cycle().take(count), 0.95).doubt();
    assert_eq!(doubt(&[], 0), Some(Doubt::TooShort));
    assert_eq!(doubt(&[1.0, 2.0, 4.0], 300), Some(Doubt::TooShort));
    assert_eq!(doubt(&[0.1], 5000), Some(Doubt::Constant));
    assert_eq!(doubt(&[1.0, f64::NAN], 5000), Some(Doubt::NotFinite));
    let Shop { door, till } = Shop::new(1, 1, 0.5);
    assert_eq!(line(Shop { door: door.until(4000.0), till }, 5000.0).doubt(), Some(Doubt::Passive));
}

#[test]
fn a_series_too_long_to_keep_gives_the_same_warm_up_and_mean() {
    let values = (0..6_000_000).map(|at| if at < 1_000_000 { 9.0 } else { f64::from(at / 10 % 2) });
    let steady = SteadyState::of(values, 0.95);
    assert_eq!((steady.warm_up(), steady.interval().unwrap().mean()), (1e6, 0.5));
}

#[test]
fn a_run_needs_an_end_and_a_value_that_exists() {
    let refusal = |path, end| SteadyState::of_watched(&mut Simulation::new(Shop::new(1, 1, 0.5)), path, end, 0.95);
    assert!(refusal("till.waiting", INF).unwrap_err().to_string().contains("finite end time"));
    assert!(refusal("till.wait", 10.0).unwrap_err().to_string().contains("no watched value"));
}
