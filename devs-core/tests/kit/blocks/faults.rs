//! A parameter that makes no sense is an error that names the block and the cause.

use devs_core::Cause;
use devs_core::blocks::{Batcher, Delay, Durations, Job, ListSource, Queue, Request, Router, Source, Stopwatch};
use devs_core::prelude::*;
use devs_core::random::Random;

#[track_caller]
pub fn assert_fails<M: Model<Time = f64>>(model: M, send: impl FnOnce(&mut M::Inputs), cause: &str) {
    let mut simulation = Simulation::new(model);
    let error = simulation.schedule(1.0, send).and_then(|()| simulation.run_until(5.0)).unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

#[test]
fn the_error_has_the_path_and_the_time() {
    coupled! {
        struct Bank { door: Source, tellers: Queue }
        door.job -> tellers.job;
    }

    let bank = Bank { door: Source::new(Durations::constant(2.0)), tellers: Queue::new(0, Durations::constant(1.0)) };
    let error = Simulation::new(bank).run().unwrap_err();
    assert_eq!((error.path(), error.time()), ("tellers", 2.0));
    assert!(error.to_string().contains("at least one server"), "{error}");
}

#[test]
fn faulty_durations() {
    let random = || Random::new(1, 0);
    let cases = [
        (Durations::constant(-1.0), "negative"),
        (Durations::constant(f64::NAN), "not a number"),
        (Durations::exponential(0.0, random()), "positive mean"),
        (Durations::exponential(f64::NAN, random()), "positive mean"),
        (Durations::uniform(2.0, 1.0, random()), "low <= high"),
        (Durations::uniform(-1.0, 1e9, random()), "0 <= low"),
        (Durations::triangular(0.0, 4.0, 1.0, random()), "mode <= high"),
        (Durations::gamma(1.0, -1.0, random()), "gamma"),
        (Durations::log_normal(0.0, 1.0, random()), "log-normal"),
        (Durations::weibull(1.0, 0.0, random()), "Weibull"),
        (Durations::truncated_normal(1.0, 1.0, -1.0, 2.0, random()), "0 <= low < high"),
        (Durations::truncated_normal(1.0, 0.01, 5.0, 6.0, random()), "too far from their mean"),
        (Durations::weighted([(1.0, 0.0)], random()), "weights"),
        (Durations::empirical([], random()), "at least one value"),
        (Durations::custom(|_| -0.5, random()), "negative"),
    ];
    for (durations, cause) in cases {
        assert_fails(Source::<Job>::new(durations.clone()), |_| {}, cause);
        assert_fails(Delay::new(durations.clone()), |inputs| inputs.job.send(()), cause);
        assert_fails(Queue::new(1, durations), |inputs| inputs.job.send(()), cause);
    }
}

#[test]
fn faulty_times() {
    let source = || Source::<Job>::new(Durations::constant(1.0));
    assert_fails(source().first_after(-1.0), |_| {}, "negative");
    assert_fails(source().until(f64::NAN), |_| {}, "the source stops");
    assert_fails(ListSource::new([(9.0, ()), (f64::NAN, ()), (8.0, ())]), |_| {}, "a time on the list");
    assert_fails(ListSource::new([(9.0, ()), (-1.0, ())]), |_| {}, "a time on the list");
    assert_fails(Batcher::new(2).timeout(-1.0), |inputs| inputs.job.send(()), "negative");
    assert_fails(Stopwatch::new(), |inputs| inputs.since.send(2.0), "in the future");
    assert_fails(Stopwatch::new().warm_up(f64::NAN), |inputs| inputs.since.send(0.0), "warm-up");
    assert_fails(Queue::new(1, Durations::constant(1.0)).warm_up(f64::NAN), |inputs| inputs.job.send(()), "warm-up");
    let request = Request::new(()).service(f64::NAN);
    assert_fails(Queue::new(1, Durations::constant(1.0)), |inputs| inputs.request.send(request), "not a number");
}

#[test]
fn faulty_routes_and_sizes() {
    assert_fails(Batcher::new(0), |inputs| inputs.job.send(()), "at least one job");
    assert_fails(Router::round_robin(0), |inputs| inputs.job.send(()), "at least one route");
    assert_fails(Router::by_key(0), |inputs| inputs.keyed.send((1, ())), "at least one route");
    assert_fails(Router::by_key(2), |inputs| inputs.job.send(()), "the port `keyed`");
    for weights in [[0.0, 0.0], [2.0, -1.0], [1.0, f64::NAN], [1.0, INF]] {
        assert_fails(Router::random(weights, Random::new(1, 0)), |inputs| inputs.job.send(()), "weights");
    }
}

#[test]
fn a_service_that_would_end_beyond_exact_time_is_an_overflow() {
    let centuries = Nanos::from_secs(200 * 365 * 86_400);
    let mut simulation = Simulation::new(Queue::new(1, Durations::constant(centuries)));
    simulation.schedule(centuries, |inputs| inputs.job.send(())).unwrap();
    assert!(matches!(simulation.run().unwrap_err().cause(), Cause::Overflow));
}
