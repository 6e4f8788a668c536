//! The combinations of parameter values that an experiment visits.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::string::{String, ToString};
use std::{format, vec, vec::Vec};

use serde::{Deserialize, Serialize};

pub(crate) const MOST_POINTS: usize = 100_000;

/// Every combination of some parameters' values, each applied to a copy of one set of parameters `P`.
///
/// ```
/// use devs_core::experiment::Grid;
///
/// #[derive(Clone, Debug)]
/// struct Bank {
///     tellers: usize,
///     rate: f64,
///     hours: f64,
/// }
///
/// let six_points = Grid::new(Bank { tellers: 1, rate: 1.0, hours: 8.0 })
///     .vary("tellers", 2..=4, |bank, tellers| bank.tellers = tellers)
///     .vary("rate", [0.5, 1.5], |bank, rate| bank.rate = rate);
/// let one_point = Grid::new(());
/// ```
///
/// An experiment refuses a grid that has no points or more than 100,000, or in which a name or a value is repeated.
#[derive(Clone, Debug)]
pub struct Grid<P> {
    pub(super) parameters: Vec<Parameter>,
    /// The points, or what is wrong with the grid.
    pub(crate) points: Result<Vec<P>, String>,
}

/// A varied parameter, with its values as they are displayed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Parameter {
    pub(super) name: String,
    pub(super) values: Vec<String>,
}

impl<P> Grid<P> {
    /// A grid of one point.
    pub fn new(base: P) -> Self {
        Self { parameters: Vec::new(), points: Ok(vec![base]) }
    }

    /// Replaces every point by one for each of `values`, which `set` applies. The last parameter changes fastest.
    #[must_use]
    pub fn vary<V: Clone + Display>(
        mut self,
        name: impl Into<String>,
        values: impl IntoIterator<Item = V>,
        set: impl Fn(&mut P, V),
    ) -> Self
    where
        P: Clone,
    {
        let values: Vec<V> = values.into_iter().take(MOST_POINTS + 1).collect();
        let parameter = Parameter { name: name.into(), values: values.iter().map(V::to_string).collect() };
        let with_value = |point: &P, value: &V| {
            let mut point = point.clone();
            set(&mut point, value.clone());
            point
        };
        self.points = self.points.and_then(|points| {
            parameter.check(&self.parameters, points.len())?;
            Ok(points.iter().flat_map(|point| values.iter().map(|value| with_value(point, value))).collect())
        });
        self.parameters.push(parameter);
        self
    }
}

impl Parameter {
    fn check(&self, earlier: &[Self], points: usize) -> Result<(), String> {
        let (name, mut seen) = (&self.name, BTreeSet::new());
        if earlier.iter().any(|parameter| parameter.name == *name) {
            Err(format!("the parameter `{name}` is varied twice"))
        } else if self.values.is_empty() {
            Err(format!("the parameter `{name}` has no values"))
        } else if points.saturating_mul(self.values.len()) > MOST_POINTS {
            Err(format!("with the parameter `{name}` the grid has more than {MOST_POINTS} points"))
        } else if let Some(value) = self.values.iter().find(|value| !seen.insert(*value)) {
            Err(format!("the parameter `{name}` has the value `{value}` twice"))
        } else {
            Ok(())
        }
    }
}
