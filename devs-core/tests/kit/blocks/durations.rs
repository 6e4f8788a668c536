//! Each kind of durations has the mean and the spread that its parameters say.

use devs_core::blocks::{Durations, Job, Source};
use devs_core::prelude::*;
use devs_core::random::Random;
use devs_core::stats::Tally;

use super::collect;

fn gaps<T: Time>(durations: Durations<T>) -> Tally {
    let mut simulation = Simulation::new(Source::<Job<T>, T>::new(durations).limit(40_000));
    let times = collect(&mut simulation, |_| vec![()]);
    times.windows(2).map(|pair| (pair[1].0 - pair[0].0).as_secs_f64()).collect()
}

#[test]
fn means_and_deviations_are_as_asked() {
    let random = || Random::new(1, 0);
    let cases = [
        (Durations::exponential(2.0, random()), 2.0, 2.0),
        (Durations::uniform(1.0, 4.0, random()), 2.5, 0.75_f64.sqrt()),
        (Durations::triangular(0.0, 1.0, 4.0, random()), 5.0 / 3.0, (13.0_f64 / 18.0).sqrt()),
        (Durations::gamma(3.0, 1.5, random()), 3.0, 1.5),
        (Durations::log_normal(3.0, 1.0, random()), 3.0, 1.0),
        // These four are from scipy's `weibull_min` and `truncnorm`.
        (Durations::weibull(2.0, 1.5, random()), 1.805_491, 1.502_761_f64.sqrt()),
        (Durations::truncated_normal(1.0, 2.0, 0.0, INF, random()), 2.018_321, 1.944_702_f64.sqrt()),
        (Durations::truncated_normal(1.0, 0.5, 6.0, 6.5, random()), 6.049_034, 0.002_355_19_f64.sqrt()),
        (Durations::truncated_normal(10.0, 1.0, 0.0, 2.0, random()), 1.878_632, 0.014_324_8_f64.sqrt()),
        (Durations::weighted([(1.0, 4.0), (3.0, 0.0), (6.0, 1.0)], random()), 2.0, 2.0),
        (Durations::empirical([1.0, 3.0], random()), 2.0, 1.0),
        (Durations::custom(|random| if random.chance(0.5) { 4.0 } else { 6.0 }, random()), 5.0, 1.0),
    ];
    for (durations, mean, deviation) in cases {
        let found = gaps(durations.clone());
        assert!(found.confidence_interval(0.999).unwrap().contains(mean), "{durations:?}: {found:?}");
        assert!((found.standard_deviation() / deviation - 1.0).abs() < 0.03, "{durations:?}: {found:?}");
    }
}

#[test]
fn exact_time_draws_the_same_durations_to_the_nanosecond() {
    let exact = gaps(Durations::exponential(Nanos::from_millis(250), Random::new(1, 0)));
    let float = gaps(Durations::exponential(0.25, Random::new(1, 0)));
    assert!((exact.mean() - float.mean()).abs() < 1e-9 && (exact.max() - float.max()).abs() < 1e-9);
}

#[test]
fn a_span_of_no_width_is_a_constant() {
    for durations in
        [Durations::uniform(2.0, 2.0, Random::new(1, 0)), Durations::triangular(2.0, 2.0, 2.0, Random::new(1, 0))]
    {
        let found = gaps(durations);
        assert_eq!((found.min(), found.max()), (2.0, 2.0));
    }
}

#[test]
fn a_model_of_ones_own_can_draw_and_a_replay_runs_out() {
    let mut durations = Durations::replay([2.0, 0.5]);
    assert_eq!([(); 3].map(|()| durations.draw()), [Ok(2.0), Ok(0.5), Err("the durations to replay have run out")]);
}
