//! The method for ordinary problems: Dormand and Prince's Runge-Kutta pair of orders 5 and 4, with its dense output of
//! order 4.

use super::Equations;
use super::step::{Curve, Start, Tolerance, Trial};
use super::system::System;
use super::values::Space;

const SECOND: [f64; 1] = [1.0 / 5.0];
const THIRD: [f64; 2] = [3.0 / 40.0, 9.0 / 40.0];
const FOURTH: [f64; 3] = [44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0];
const FIFTH: [f64; 4] = [19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0];
const SIXTH: [f64; 5] = [9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0];

// These three give the second stage no weight, and leave it out.
const RESULT: [f64; 5] = [35.0 / 384.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0];
const ERROR: [f64; 6] =
    [71.0 / 57600.0, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339200.0, 22.0 / 525.0, -1.0 / 40.0];
const QUARTIC: [f64; 6] = [
    -12715105075.0 / 11282082432.0,
    87487479700.0 / 32700410799.0,
    -10690763975.0 / 1880347072.0,
    701980252875.0 / 199316789632.0,
    -1453857185.0 / 822651844.0,
    69997945.0 / 29380423.0,
];

#[inline]
fn weigh<V: super::Values, const S: usize>(weights: [f64; S], stages: [&V; S], i: usize) -> f64 {
    (0..S).map(|stage| weights[stage] * stages[stage][i]).sum()
}

#[inline]
pub(super) fn attempt<M: Equations>(
    system: &System<'_, M>,
    start: &Start<'_, M::Values>,
    tolerance: &Tolerance<M::Values>,
) -> Trial<M::Values> {
    let &Start { seconds: t, values: y, slope: k1, width: h } = start;
    let k2 = &system.slope(t + h * 0.2, &y.each(|i| y[i] + h * weigh(SECOND, [k1], i)));
    let k3 = &system.slope(t + h * 0.3, &y.each(|i| y[i] + h * weigh(THIRD, [k1, k2], i)));
    let k4 = &system.slope(t + h * 0.8, &y.each(|i| y[i] + h * weigh(FOURTH, [k1, k2, k3], i)));
    let k5 = &system.slope(t + h * (8.0 / 9.0), &y.each(|i| y[i] + h * weigh(FIFTH, [k1, k2, k3, k4], i)));
    let k6 = &system.slope(t + h, &y.each(|i| y[i] + h * weigh(SIXTH, [k1, k2, k3, k4, k5], i)));
    let change = y.each(|i| h * weigh(RESULT, [k1, k3, k4, k5, k6], i));
    let last = y.each(|i| y[i] + change[i]);
    let k7 = system.slope(t + h, &last);
    let stages = [k1, k3, k4, k5, k6, &k7];
    let error = tolerance.measure(y, &last, |i| h * weigh(ERROR, stages, i));

    // Hermite's cubic through both ends, plus a multiple of x²(1 − x)².
    let quartic = y.each(|i| h * weigh(QUARTIC, stages, i));
    let linear = y.each(|i| h * k1[i]);
    let quadratic = y.each(|i| 3.0 * change[i] - 2.0 * linear[i] - h * k7[i] + quartic[i]);
    let cubic = y.each(|i| linear[i] + h * k7[i] - 2.0 * change[i] - 2.0 * quartic[i]);
    Trial { curve: Curve { first: y.clone(), linear, quadratic, cubic, quartic, last, last_slope: k7 }, error }
}
