//! The figures are from closed forms, or from scipy 1.17 at tolerances of 1e-12 or tighter, where two methods agree.

use crate::cases::{Buck, VanDerPol};
use crate::*;

fn impacts<T: Time>() {
    let cases = [
        (0.0, [0.451523640986, 1.08365673837, 2.05271677665, 2.47360446364]),
        (0.1, [0.459085310992, 1.04814244384, 1.91548200199, 2.28591319568]),
    ];
    for (drag, expected) in cases {
        for motion in both([1.0, 0.0]) {
            let times = times(&mut Simulation::new(Ball { drag, ..ball::<T>(tight(motion)) }), expected[3] + 0.001);
            assert_eq!(times.len(), 10);
            assert_close(&[times[0], times[1], times[4], times[9]], &expected, 1e-7);
        }
    }
}

#[test]
fn a_ball_bounces_with_and_without_drag_in_both_time_types() {
    impacts::<f64>();
    impacts::<Nanos>();
}

#[atomic(states(Going = INF))]
struct Linear(Solver<[f64; 2]>);

impl Equations for Linear {
    solver!(0: [f64; 2]);
    type Event = ();

    fn derivatives(&self, _: &Moment<Self>, &[x1, x2]: &[f64; 2]) -> [f64; 2] {
        [0.01 * x2, -100.0 * x1 - 100.0 * x2 + 2020.0]
    }
}

#[test]
fn a_stiff_linear_system_takes_the_stiff_method_far_fewer_steps() {
    let [ordinary, stiff] = both([0.0, 20.0]).map(|solver| {
        let mut sim = Simulation::new(Linear(tight(solver)));
        for (time, expected) in [(100.0, [12.7695710836, 7.4311721079]), (500.0, [20.0639613844, 0.136052222183])] {
            sim.run_until(time).unwrap();
            assert_close(&sim.model().0.at(time), &expected, 1e-7);
        }
        sim.model().0.steps()
    });
    assert!(stiff * 10 < ordinary, "{stiff} against {ordinary}");
}

#[test]
fn van_der_pol_with_mu_1() {
    for motion in both([2.0, 0.0]) {
        let mut sim = Simulation::new(VanDerPol { motion: tight(motion), mu: 1.0 });
        assert_close(&times(&mut sim, 20.0)[..2], &[2.16169499387, 5.49315584272], 1e-8);
        assert_close(&sim.model().motion.at(20.0), &[2.00814976217, -0.042508875273], 1e-7);
    }
}

#[test]
fn van_der_pol_with_mu_1000() {
    let mut sim = Simulation::new(VanDerPol { motion: tight(Solver::stiff([2.0, 0.0])), mu: 1000.0 });
    assert_close(&times(&mut sim, 4000.0), &[807.084741, 1614.285304, 2421.485866, 3228.686429], 1e-8);
}

fn buck<T: Time>(first_within: f64) {
    let mut sim = Simulation::new(Buck::<T>::new(tight(Solver::stiff([0.0, 0.0]))));
    let mut turned_off = times(&mut sim, 0.0005);
    assert_close(&[sim.model().circuit.at(0.0005)[1]], &[19.205117056], 1e-7);
    turned_off.extend(times(&mut sim, 0.01));
    assert_close(&[sim.model().circuit.at(0.01)[1]], &[15.7139241656], 1e-7);
    assert_eq!(turned_off.len(), 98);
    assert_close(&turned_off[..1], &[2.91427066983e-4], first_within);
}

#[test]
fn a_buck_converter() {
    buck::<f64>(1e-8);
}

/// Its fastest time constant is two ticks, and its crossings are rounded up to one.
#[test]
fn a_buck_converter_in_nanoseconds() {
    buck::<Nanos>(1e-9 / 2.9e-4);
}

/// Prothero and Robinson's problem, whose solution is sin t. Its ends are right however long the step.
#[test]
fn a_stiff_value_that_follows_a_slow_input_is_right_between_the_steps_too() {
    let model = scalar(Solver::stiff([0.0]), |t, x, _| -1e8 * (x - t.sin()) + t.cos(), |_, _, _| {});
    let mut sim = Simulation::new(model);
    for time in (1..200).map(|tenths| f64::from(tenths) / 10.0) {
        sim.run_until(time).unwrap();
        assert!((sim.model().value.at(time)[0] - time.sin()).abs() < 3e-6, "at {time}");
    }
}

#[test]
fn the_error_follows_the_tolerance() {
    for tolerance in [1e-4, 1e-7, 1e-10, 1e-13] {
        for value in both([1.0]) {
            let value = value.relative_tolerance(tolerance).absolute_tolerance(tolerance);
            let mut sim = Simulation::new(scalar(value, |t, x, _| x * t.cos(), |_, _, _| {}));
            sim.run_until(5.0).unwrap();
            assert_close(&sim.model().value.at(5.0), &[5f64.sin().exp()], 20.0 * tolerance);
        }
    }
}

/// Heat in a rod of cells whose ends are held at zero.
#[atomic(states(Cooling = INF))]
struct Rod(Solver<Vec<f64>>);

impl Equations for Rod {
    solver!(0: Vec<f64>);
    type Event = ();

    fn derivatives(&self, _: &Moment<Self>, heat: &Vec<f64>) -> Vec<f64> {
        let at = |i: usize| heat.get(i).unwrap_or(&0.0);
        (0..heat.len()).map(|i| 100.0 * (at(i.wrapping_sub(1)) - 2.0 * heat[i] + at(i + 1))).collect()
    }
}

#[test]
fn a_system_whose_size_is_chosen_at_run_time() {
    // The slowest mode keeps its shape, and decays at the rate of its eigenvalue.
    let angle = std::f64::consts::PI / 13.0;
    let mode = |scale: f64| (1..=12).map(|i| scale * (angle * f64::from(i)).sin()).collect::<Vec<_>>();
    for heat in both(mode(1.0)) {
        let mut sim = Simulation::new(Rod(heat));
        sim.run_until(0.5).unwrap();
        assert_close(&sim.model().0.at(0.5), &mode((-100.0 * (1.0 - angle.cos())).exp()), 1e-5);
    }
}
