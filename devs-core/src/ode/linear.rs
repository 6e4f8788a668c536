//! Solves `(shift·I − J) x = b` for a real matrix `J` and a real or complex shift, by Gaussian elimination.

use super::values::{Values, count};
use core::ops::{Mul, Sub};

pub(super) trait Scalar: Copy + From<f64> + Sub<Output = Self> + Mul<Output = Self> {
    fn size(self) -> f64;
    fn inverse(self) -> Self;
}

impl Scalar for f64 {
    #[inline]
    fn size(self) -> f64 {
        self.abs()
    }

    #[inline]
    fn inverse(self) -> Self {
        1.0 / self
    }
}

#[derive(Clone, Copy)]
pub(super) struct Complex {
    pub(super) re: f64,
    pub(super) im: f64,
}

impl From<f64> for Complex {
    #[inline]
    fn from(re: f64) -> Self {
        Self { re, im: 0.0 }
    }
}

impl Sub for Complex {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for Complex {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

impl Scalar for Complex {
    #[inline]
    fn size(self) -> f64 {
        self.re.abs() + self.im.abs()
    }

    #[inline]
    fn inverse(self) -> Self {
        // Scaled first, since the shift of a very short step has no square.
        let scale = 1.0 / self.size();
        let (re, im) = (self.re * scale, self.im * scale);
        let factor = scale / (re * re + im * im);
        Self { re: re * factor, im: -im * factor }
    }
}

/// The LU factors, with the inverse of each pivot on the diagonal. A singular matrix gives NaN when it is used.
pub(super) struct Factors<V: Values, T> {
    entries: V::Square<T>,
    /// The row that was swapped with each.
    swaps: V::List<usize>,
}

impl<V: Values, T: Scalar> Factors<V, T> {
    /// `shape` gives the size.
    #[inline]
    pub(super) fn new(shape: &V, shift: T, jacobian: &[f64]) -> Self {
        let (n, zero) = (count(shape), T::from(0.0));
        let (mut entries, mut swaps) = (shape.square(zero), shape.list(|row| row));
        let a = entries.as_mut();
        for row in 0..n {
            for column in 0..n {
                a[row * n + column] = (if row == column { shift } else { zero }) - T::from(jacobian[row * n + column]);
            }
        }
        for k in 0..n {
            let pivot =
                (k + 1..n).fold(k, |best, row| if a[row * n + k].size() > a[best * n + k].size() { row } else { best });
            swaps.as_mut()[k] = pivot;
            (0..n).for_each(|column| a.swap(k * n + column, pivot * n + column));
            a[k * n + k] = a[k * n + k].inverse();
            for row in k + 1..n {
                let factor = a[row * n + k] * a[k * n + k];
                a[row * n + k] = factor;
                // Most entries of a large system are zero.
                if factor.size() != 0.0 {
                    (k + 1..n)
                        .for_each(|column| a[row * n + column] = a[row * n + column] - factor * a[k * n + column]);
                }
            }
        }
        Self { entries, swaps }
    }

    #[inline]
    pub(super) fn solve(&self, mut right: V::List<T>) -> V::List<T> {
        let (a, x) = (self.entries.as_ref(), right.as_mut());
        let n = x.len();
        self.swaps.as_ref().iter().enumerate().for_each(|(row, &other)| x.swap(row, other));
        for row in 0..n {
            x[row] = (0..row).fold(x[row], |rest, column| rest - a[row * n + column] * x[column]);
        }
        for row in (0..n).rev() {
            x[row] =
                (row + 1..n).fold(x[row], |rest, column| rest - a[row * n + column] * x[column]) * a[row * n + row];
        }
        right
    }
}
