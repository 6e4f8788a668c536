//! What cannot be solved ends the run, at the right time and with the model's name.

use crate::*;

#[track_caller]
fn fails<M: Model>(model: M, words: &str) -> f64 {
    let error = Simulation::new(model).run_until(Time::from_secs_f64(100.0)).expect_err(words);
    let text = error.to_string();
    assert!(text.contains(words) && text.contains(M::DESCRIPTION.name), "{text}");
    error.time().as_secs_f64()
}

#[test]
fn impacts_that_pile_up_fail_at_their_limit() {
    for floor in [0.0, 0.1, 1000.0, -1e6] {
        for motion in both([floor + 1.0, 0.0]) {
            assert_close(&[fails(ball::<f64>(motion.clone()), "events pile up")], &[2.558633965586], 1e-3);
            assert_close(&[fails(ball::<Nanos>(motion), "events pile up")], &[2.558633965586], 1e-3);
        }
    }
    assert_close(&[fails(ball::<f64>(Solver::new([1.0, 0.0])), "events pile up")], &[2.558633965586], 1e-10);
}

#[test]
fn a_ball_that_does_not_bounce_does_not_fall_through() {
    for restitution in [0.0, 1e-20, 1e-9, 0.01] {
        let time = fails(Ball { restitution, ..ball::<f64>(Solver::new([1.0, 0.0])) }, "events pile up");
        assert_close(&[time], &[(2.0 / 9.81f64).sqrt() * (1.0 + restitution) / (1.0 - restitution)], 1e-6);
    }
}

#[test]
fn a_relay_with_no_gap_fails_where_it_starts_to_chatter() {
    let lists: [fn(f64, f64, &mut Conditions<Scalar>); 2] = [
        |_, x, when| when.crosses(0, x - 1000.0),
        |_, x, when| {
            when.rises(0, x - 1000.0);
            when.falls(1, x - 1000.0);
        },
    ];
    for list in lists {
        let relay = scalar(Solver::new([999.99]), |_, _, gain| gain, list);
        let time = fails(Scalar { react: |relay, _, _| relay.gain *= -1.0, ..relay }, "events pile up");
        assert_close(&[time], &[0.01], 1e-6);
    }
}

#[test]
fn a_value_that_grows_without_bound() {
    for value in both([1.0]) {
        assert_close(&[fails(scalar(value, |_, x, _| x * x, |_, _, _| {}), "shrunk to nothing")], &[1.0], 1e-4);
    }
}

#[test]
fn a_derivative_that_jumps_back_and_forth() {
    for start in [0.0, 1.0] {
        for value in both([start]) {
            let time = fails(scalar(value, |_, x, _| 0.5 - x.signum(), |_, _, _| {}), "shrunk to nothing");
            assert!((time - 2.0 * start).abs() < 0.01, "{time}");
        }
    }
}

#[test]
fn nan_is_an_error_when_the_run_gets_there_and_not_before() {
    for value in both([0.0]) {
        fails(scalar(value.clone(), |_, x, _| x / x.abs(), |_, _, _| {}), "the derivative of value 0 is NaN");
        let time = fails(scalar(value.clone(), |t, _, _| (3.0 - t).sqrt(), |_, _, _| {}), "NaN");
        assert_close(&[time], &[3.0], 1e-9);
        let time = fails(scalar(value, |_, _, _| 1.0, |_, x, when| when.rises(0, (2.0 - x).sqrt() - 9.0)), "NaN");
        assert_close(&[time], &[2.0], 1e-9);
    }
    for value in both([1e6]) {
        let time = fails(scalar(value, |_, x, _| 1.0 + 0.0 * (1e6 + 1.0 - x).sqrt(), |_, _, _| {}), "NaN");
        assert_close(&[time], &[1.0], 1e-4);
    }
    let model = scalar(Solver::new([0.0]), |_, _, _| 1.0, |_, _, when| when.every(0, 2.0));
    assert_eq!(fails(Scalar { react: |_, _, x| *x = f64::NAN, ..model }, "value 0 is NaN"), 2.0);
}

#[test]
fn settings_and_conditions_that_make_no_sense() {
    let with = |value, list| scalar(value, |_, _, _| 1.0, list);
    let plain = || Solver::new([0.0]);
    fails(with(plain().relative_tolerance(0.0), |_, _, _| {}), "relative tolerance");
    fails(with(plain().absolute_tolerance(f64::NAN), |_, _, _| {}), "absolute tolerance");
    fails(with(plain().max_step(-1.0), |_, _, _| {}), "longest step");
    fails(with(Solver::new([INF]), |_, _, _| {}), "value 0 is inf");
    fails(with(plain(), |_, _, when| when.every(7, 0.0)), "`7` needs a period");
    fails(with(plain(), |_, x, when| when.moves(7, x, -1.0)), "`7` needs a finite quantum");
    fails(with(plain(), |_, _, when| when.falls(7, f64::NAN)), "`7` is NaN");
    let by_value = |_, x, when: &mut Conditions<Scalar>| {
        if x > 1.0 {
            when.rises(0, x - 2.0);
        }
    };
    fails(with(plain(), by_value), "list of conditions changed");
}

#[atomic(states(Going = 1.0))]
struct Sloppy(Solver<Vec<f64>>);

impl Equations for Sloppy {
    solver!(0: Vec<f64>);
    type Event = ();

    fn derivatives(&self, _: &Moment<Self>, _: &Vec<f64>) -> Vec<f64> {
        vec![1.0, 1.0]
    }
}

#[test]
fn lists_of_the_wrong_length_and_a_deadline_with_no_transition() {
    fails(Sloppy(Solver::new(vec![0.0; 3])), "2 derivatives, but the solver was made with 3");
    fails(Sloppy(Solver::new(vec![0.0; 2]).absolute_tolerances(vec![1.0])), "1 absolute tolerances");
    assert_eq!(fails(Sloppy(Solver::new(vec![0.0; 2])), "no `on_deadline`"), 1.0);
}

#[test]
#[should_panic(expected = "but not at 0.1")]
fn the_solver_does_not_make_up_the_past() {
    let mut sim = Simulation::new(ball::<f64>(Solver::new([1.0, 0.0])));
    sim.run_until(1.0).unwrap();
    let _ = sim.model().motion.at(0.1);
}

#[test]
fn a_condition_that_is_zero_but_for_rounding() {
    let lists: [fn(f64, f64, &mut Conditions<Scalar>); 3] = [
        |_, x, when| when.crosses(0, (x + 0.1) * 3.0 - 3.0 * x - 0.3),
        |_, x, when| when.falls(0, 1e9 * (x.sin().powi(2) + x.cos().powi(2) - 1.0)),
        |_, x, when| when.rises(0, x + (0.7 - x) - 0.7),
    ];
    for list in lists {
        for value in both([3.3]) {
            let error =
                Simulation::new(scalar(value, |t, x, _| x * t.sin(), list)).run_until(100.0).unwrap_err().to_string();
            assert!(error.contains("flickers") || error.contains("pile up"), "{error}");
        }
    }
}
