//! The method for stiff problems: Radau IIA with three stages, of order 5. Its collocation cubic is the dense output.
//!
//! Newton's iteration runs in the eigenvectors of the method's matrix, where it needs one real and one complex system
//! of the problem's own size. The Jacobian is taken afresh for each attempt, so no matrix is kept or saved.

use super::Equations;
use super::linear::{Complex, Factors};
use super::step::{Curve, Setback, Start, Tolerance, Trial, worse};
use super::system::System;
use super::values::{Space, Values, count, first_unsound};

const ROOT_6: f64 = 2.449489742783178;
const NODES: [f64; 3] = [(4.0 - ROOT_6) / 10.0, (4.0 + ROOT_6) / 10.0, 1.0];

/// The eigenvalues of the inverse of the method's matrix.
const REAL: f64 = 3.637834252744496;
const COMPLEX: Complex = Complex { re: 2.6810828736277523, im: -3.050430199247411 };

/// From the eigenvectors to the stages, and back.
const TO_STAGES: [[f64; 3]; 3] = [
    [0.09443876248897524, -0.1412552950209542, 0.03002919410514742],
    [0.2502131229653333, 0.20412935229379994, -0.3829421127572619],
    [1.0, 1.0, 0.0],
];
const FROM_STAGES: [[f64; 3]; 3] = [
    [4.178718591551904, 0.32768282076106237, 0.5233764454994495],
    [-4.178718591551904, -0.32768282076106237, 0.47662355450055044],
    [0.5028726349457868, -2.571926949855605, 0.5960392048282249],
];

/// From the stages to the linear, quadratic and cubic terms of the polynomial through them.
const TO_TERMS: [[f64; 3]; 3] = [
    [(13.0 + 7.0 * ROOT_6) / 3.0, (13.0 - 7.0 * ROOT_6) / 3.0, 1.0 / 3.0],
    [(-23.0 - 22.0 * ROOT_6) / 3.0, (-23.0 + 22.0 * ROOT_6) / 3.0, -8.0 / 3.0],
    [10.0 / 3.0 + 5.0 * ROOT_6, 10.0 / 3.0 - 5.0 * ROOT_6, 10.0 / 3.0],
];

/// The fraction of the step at which a cubic through the nodes strays furthest.
const WORST_FRACTION: f64 = 0.86;
const MOST_ITERATIONS: usize = 7;

#[inline]
fn combine<V: Values>(weights: [f64; 3], [a, b, c]: &[V; 3]) -> V {
    a.each(|i| weights[0] * a[i] + weights[1] * b[i] + weights[2] * c[i])
}

#[inline]
fn transform<V: Values>(matrix: &[[f64; 3]; 3], vectors: &[V; 3]) -> [V; 3] {
    [combine(matrix[0], vectors), combine(matrix[1], vectors), combine(matrix[2], vectors)]
}

/// The curve of the step that ended where this one starts, from which to guess the stages.
pub(super) struct Before<'a, V> {
    pub(super) curve: &'a Curve<V>,
    pub(super) width: f64,
}

/// One step from `start`, by Newton's method with one Jacobian. The first guess extends the curve `before`, if there is
/// one. It changes nothing: the caller judges the trial by its error, or shortens the step after a setback.
pub(super) fn attempt<M: Equations>(
    system: &System<'_, M>,
    start: &Start<'_, M::Values>,
    tolerance: &Tolerance<M::Values>,
    before: Option<&Before<'_, M::Values>>,
) -> Result<Trial<M::Values>, Setback> {
    let &Start { seconds: t, values: y, width: h, .. } = start;
    let jacobian = jacobian(system, start, tolerance);
    let (real_shift, complex_shift) = (REAL / h, COMPLEX * Complex::from(1.0 / h));
    let real = Factors::new(y, real_shift, jacobian.as_ref());
    let complex = Factors::new(y, complex_shift, jacobian.as_ref());

    // A stage is the change from `y` at its node.
    let mut stages = NODES.map(|node| match before {
        Some(Before { curve, width }) => y.each(|i| curve.change(i, 1.0 + node * h / width) - curve.change(i, 1.0)),
        None => y.each(|_| 0.0),
    });
    let mut w = transform(&FROM_STAGES, &stages);
    let rounding = 10.0 * f64::EPSILON / tolerance.relative;
    let goal = tolerance.relative.sqrt().min(0.03).max(rounding);
    let mut previous = f64::NAN;
    for iteration in 1.. {
        let slope = |stage: usize| system.slope(t + NODES[stage] * h, &y.each(|i| y[i] + stages[stage][i]));
        let slopes = [slope(0), slope(1), slope(2)];
        if slopes.iter().any(|slope| first_unsound(slope).is_some()) {
            return Err(Setback::Undefined);
        }
        let f = transform(&FROM_STAGES, &slopes);
        let pair = |v: &[M::Values; 3], i| Complex { re: v[1][i], im: v[2][i] };
        let one = real.solve(y.list(|i| f[0][i] - real_shift * w[0][i]));
        let two = complex.solve(y.list(|i| pair(&f, i) - complex_shift * pair(&w, i)));
        let (one, two) = (one.as_ref(), two.as_ref());
        w = [y.each(|i| w[0][i] + one[i]), y.each(|i| w[1][i] + two[i].re), y.each(|i| w[2][i] + two[i].im)];
        stages = transform(&TO_STAGES, &w);

        let last = y.each(|i| y[i] + stages[2][i]);
        let size = tolerance.measure(y, &last, |i| (one[i].abs() + two[i].re.abs() + two[i].im.abs()) / 3.0);
        // The first iteration has no rate, and a small correction alone may only mean a poor Jacobian.
        let rate = size / previous;
        if size == 0.0 || (iteration > 1 && size < rounding) || (rate < 1.0 && rate * size < goal * (1.0 - rate)) {
            break;
        }
        if rate >= 1.0 || !size.is_finite() || iteration == MOST_ITERATIONS {
            return Err(Setback::Diverged);
        }
        previous = size;
    }

    let [linear, quadratic, cubic] = transform(&TO_TERMS, &stages);
    let last = y.each(|i| y[i] + stages[2][i]);
    let last_slope = system.slope(t + h, &last);
    let curve = Curve { first: y.clone(), linear, quadratic, cubic, quartic: y.each(|_| 0.0), last, last_slope };

    // The error is how far the cubic's slope is from the equations', damped as the equations would damp it. At the
    // start, that is the usual estimate. It passes a long step that ends well but strays between the nodes, as one does
    // whose stiff value follows a slow input. Crossings and input use the whole curve, so it is tested inside too.
    let error_at = |x: f64, slope: &M::Values| {
        let own = |i| (curve.linear[i] + x * (2.0 * curve.quadratic[i] + x * 3.0 * curve.cubic[i])) / h;
        let error = real.solve(y.list(|i| slope[i] - own(i)));
        tolerance.measure(y, &curve.last, |i| error.as_ref()[i])
    };
    let inside = system.slope(t + WORST_FRACTION * h, &curve.at(WORST_FRACTION));
    let error = worse(error_at(0.0, start.slope), error_at(WORST_FRACTION, &inside));
    Ok(Trial { curve, error })
}

/// By forward differences, or backward ones at the edge of where the equations are defined.
#[inline]
fn jacobian<M: Equations>(
    system: &System<'_, M>,
    start: &Start<'_, M::Values>,
    tolerance: &Tolerance<M::Values>,
) -> <M::Values as Space>::Square<f64> {
    let (y, n) = (start.values, count(start.values));
    let (mut jacobian, mut moved) = (y.square(0.0), y.clone());
    for column in 0..n {
        let typical = (tolerance.absolute[column] / tolerance.relative).min(1.0);
        let nudge = f64::EPSILON.sqrt() * y[column].abs().max(typical);
        for nudge in [nudge, -nudge] {
            moved[column] = y[column] + nudge;
            let slope = system.slope(start.seconds, &moved);
            if first_unsound(&slope).is_none() {
                let inverse = 1.0 / (moved[column] - y[column]);
                (0..n).for_each(|row| jacobian.as_mut()[row * n + column] = (slope[row] - start.slope[row]) * inverse);
                break;
            }
        }
        moved[column] = y[column];
    }
    jacobian
}
