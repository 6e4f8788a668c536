//! The combinations of parameter values that an experiment visits.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::io::Read;
use std::string::{String, ToString};
use std::{boxed::Box, format, vec, vec::Vec};

use serde::{Deserialize, Serialize};

use super::row::Row;
use crate::input::cells::Cells;

pub(crate) const MOST_POINTS: usize = 100_000;

/// Combinations of some parameters' values, each applied to a copy of one set of parameters `P`.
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
///     .vary("rate", [0.5, 2.5], |bank, rate| bank.rate = rate);
/// let five_points = six_points.skip(|bank| bank.rate >= bank.tellers as f64);
/// let one_point = Grid::new(());
/// ```
///
/// An experiment refuses a grid that has no points or more than 100,000, or in which a name or a point is repeated.
#[derive(Clone, Debug)]
pub struct Grid<P> {
    pub(super) layout: Layout,
    /// One for each of the layout's choices, or what is wrong with the grid.
    pub(crate) points: Result<Vec<P>, String>,
    /// What the reader of a table had to assume.
    pub(super) notes: Vec<String>,
}

/// The points as they display.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Layout {
    pub(super) parameters: Vec<Parameter>,
    /// For each point and parameter, the place of the value among the parameter's. A journal has only their checksum.
    #[serde(skip)]
    pub(super) choices: Vec<Vec<u32>>,
}

/// A varied parameter, with its distinct values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Parameter {
    pub(super) name: String,
    pub(super) values: Vec<String>,
}

impl<P> Grid<P> {
    /// A grid of one point.
    pub fn new(base: P) -> Self {
        let layout = Layout { parameters: Vec::new(), choices: vec![Vec::new()] };
        Self { layout, points: Ok(vec![base]), notes: Vec::new() }
    }

    /// Replaces every point by one for each of `values`, which `set` applies. The last parameter changes fastest.
    #[must_use]
    pub fn vary<V: Clone + Display>(
        self,
        name: impl Into<String>,
        values: impl IntoIterator<Item = V>,
        set: impl Fn(&mut P, V),
    ) -> Self
    where
        P: Clone,
    {
        let values: Vec<V> = values.into_iter().take(MOST_POINTS + 1).collect();
        let parameter = Parameter { name: name.into(), values: values.iter().map(V::to_string).collect() };
        self.times(Layout::of_parameter(parameter), &|point, place| {
            set(point, values[place].clone());
            Ok(())
        })
    }

    /// Replaces every point by one for each row of a CSV table, which `set` applies. The header names the parameters.
    ///
    /// ```
    /// use devs_core::experiment::Grid;
    ///
    /// let table = "tellers,rate\n2,0.5\n4,1.5\n"; // or a `File`
    /// let two_points = Grid::new((1_usize, 1.0)).vary_rows(table.as_bytes(), |bank, row| {
    ///     *bank = (row.get("tellers")?, row.get("rate")?);
    ///     Ok(())
    /// });
    /// ```
    ///
    /// The experiment reports a bad row with its line. A column that `set` never reads is refused, as it would seem
    /// to have been varied.
    #[must_use]
    pub fn vary_rows(
        mut self,
        mut table: impl Read,
        set: impl Fn(&mut P, &Row<'_>) -> Result<(), Box<dyn std::error::Error>>,
    ) -> Self
    where
        P: Clone,
    {
        let cells = match Cells::read(&mut table, MOST_POINTS) {
            Ok(cells) => cells,
            Err(error) => return self.spoilt_by(Some(error.to_string())),
        };
        self.notes.extend(cells.notes.iter().map(|note| format!("the table of points: {note}")));
        let is_read = vec![Default::default(); cells.names.len()];
        let grid = self.times(Layout::of_cells(&cells), &|point, place| {
            let (line, values) = &cells.rows[place];
            set(point, &Row { names: &cells.names, values, is_read: &is_read })
                .map_err(|why| format!("line {line}: {why}"))
        });
        let unread = cells.names.iter().zip(&is_read).find(|(_, is_read)| !is_read.get());
        grid.spoilt_by(unread.map(|(name, _)| format!("the column `{}` is never read", name.escape_debug())))
    }

    /// Leaves out the points so far that make no sense. They are not run, and are in no table.
    #[must_use]
    pub fn skip(mut self, mut is_senseless: impl FnMut(&P) -> bool) -> Self {
        if let Ok(points) = self.points {
            let kept = points.into_iter().zip(self.layout.choices).filter(|(point, _)| !is_senseless(point));
            let (points, choices) = kept.unzip();
            (self.points, self.layout.choices) = (Ok(points), choices);
        }
        let is_empty = self.layout.choices.is_empty();
        self.spoilt_by(is_empty.then(|| "every point has been skipped".into()))
    }

    /// Combines each point with each of those of `factor`, which `set` applies by its place.
    fn times(mut self, factor: Result<Layout, String>, set: &dyn Fn(&mut P, usize) -> Result<(), String>) -> Self
    where
        P: Clone,
    {
        self.points = self.points.and_then(|points| {
            let count = self.layout.multiply(factor?)?;
            let combine = |number| {
                let mut point = P::clone(&points[number / count]);
                set(&mut point, number % count).map(|()| point)
            };
            (0..points.len() * count).map(combine).collect()
        });
        self
    }

    fn spoilt_by(self, fault: Option<String>) -> Self {
        Self { points: self.points.and_then(|points| fault.map_or(Ok(points), Err)), ..self }
    }
}

impl Layout {
    fn of_parameter(parameter: Parameter) -> Result<Self, String> {
        let (Parameter { name, values }, mut seen) = (&parameter, BTreeSet::new());
        if values.is_empty() {
            Err(format!("the parameter `{name}` has no values"))
        } else if let Some(value) = values.iter().find(|value| !seen.insert(*value)) {
            Err(format!("the parameter `{name}` has the value `{value}` twice"))
        } else {
            Ok(Self {
                choices: (0..values.len() as u32).map(|place| vec![place]).collect(),
                parameters: vec![parameter],
            })
        }
    }

    fn of_cells(Cells { names, rows, .. }: &Cells) -> Result<Self, String> {
        let mut parameters: Vec<_> =
            names.iter().map(|name| Parameter { name: name.clone(), values: Vec::new() }).collect();
        let (mut places, mut lines, mut choices) = (BTreeMap::new(), BTreeMap::new(), Vec::new());
        for (line, row) in rows {
            if let Some(earlier) = lines.insert(row, line) {
                return Err(format!("line {line}: this point is on line {earlier} too"));
            }
            let place = |(column, value): (usize, &String)| {
                *places.entry((column, value.clone())).or_insert_with(|| {
                    parameters[column].values.push(value.clone());
                    parameters[column].values.len() as u32 - 1
                })
            };
            choices.push(row.iter().enumerate().map(place).collect());
        }
        Ok(Self { parameters, choices })
    }

    /// Gives the number of points in `factor`.
    fn multiply(&mut self, factor: Self) -> Result<usize, String> {
        for parameter in factor.parameters {
            let name = &parameter.name;
            if self.parameters.iter().any(|earlier| earlier.name == *name) {
                return Err(format!("the parameter `{name}` is varied twice"));
            } else if self.choices.len().saturating_mul(factor.choices.len()) > MOST_POINTS {
                return Err(format!("with the parameter `{name}` the grid has more than {MOST_POINTS} points"));
            }
            self.parameters.push(parameter);
        }
        let joined =
            self.choices.iter().flat_map(|first| factor.choices.iter().map(|last| [&first[..], last].concat()));
        self.choices = joined.collect();
        Ok(factor.choices.len())
    }

    /// The parameters' values at a point.
    pub(super) fn values(&self, point: usize) -> Vec<String> {
        let value = |(parameter, &place): (&Parameter, &u32)| parameter.values[place as usize].clone();
        self.parameters.iter().zip(&self.choices[point]).map(value).collect()
    }

    /// Whether it has every combination, in order, so that the parameters alone tell the points.
    pub(super) fn is_full(&self) -> bool {
        let all = self.parameters.iter().fold(1, |count, parameter| parameter.values.len().saturating_mul(count));
        self.choices.len() == all && self.choices.is_sorted()
    }
}
