//! Rows of any serde type as numpy columns. They are gathered without the interpreter.

mod write;

use std::{borrow::Cow, collections::HashMap};

use numpy::PyArray1;
use pyo3::types::{PyDict, PyString};
use pyo3::{IntoPyObjectExt, prelude::*};
use serde::Serialize;

pub(crate) use write::Error;
use write::{Level, Writer};

/// One value of one row.
enum Cell {
    Missing,
    Bool(bool),
    Signed(i64),
    /// Too large for `Signed`.
    Unsigned(u64),
    Float(f64),
    /// By its number among the column's texts.
    Text(usize),
    /// A list or a map, whose length may differ from row to row.
    Table(Box<Table>),
}

/// The values at one place in the rows' type, and the places inside it. A column ends at its last value.
#[derive(Default)]
struct Column {
    cells: Vec<Cell>,
    texts: HashMap<String, usize>,
    fields: Vec<(Cow<'static, str>, Column)>,
}

/// Rows of one type.
#[derive(Default)]
pub(crate) struct Table {
    rows: usize,
    root: Column,
}

/// What the top-level model has sent. Each port is a field, whose cells are the times and whose one field the messages.
#[derive(Default)]
pub(crate) struct Outputs(Column);

impl Table {
    pub(crate) fn push(&mut self, row: &(impl Serialize + ?Sized)) -> Result<(), Error> {
        self.rows += 1;
        row.serialize(Writer { column: &mut self.root, row: self.rows - 1, level: Level::Value })
    }

    pub(crate) fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let dict = PyDict::new(py);
        self.root.add_to(&dict, "", self.rows)?;
        Ok(dict)
    }
}

impl Outputs {
    pub(crate) fn push(&mut self, time: f64, ports: &impl Serialize) -> Result<(), Error> {
        ports.serialize(Writer { column: &mut self.0, row: 0, level: Level::Ports { time } })
    }

    /// A dict of columns for each port that has sent anything.
    pub(crate) fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let ports = PyDict::new(py);
        for (name, mut port) in self.0.fields {
            let (table, rows, messages) = (PyDict::new(py), port.cells.len(), port.fields.pop());
            port.add_to(&table, "time", rows)?;
            messages.map_or(Ok(()), |(_, messages)| messages.add_to(&table, "", rows))?;
            ports.set_item(name, table)?;
        }
        Ok(ports)
    }
}

impl Column {
    /// Adds this column under `path` and those inside it under longer ones, each with so many `rows`.
    fn add_to(mut self, dict: &Bound<'_, PyDict>, path: &str, rows: usize) -> PyResult<()> {
        let fields = std::mem::take(&mut self.fields);
        if rows > 0 && (fields.is_empty() || self.cells.iter().any(|cell| !matches!(cell, Cell::Missing))) {
            let mut name = String::from(if path.is_empty() { "value" } else { path });
            while dict.contains(&name)? {
                name.insert_str(0, "value.");
            }
            self.cells.resize_with(rows, || Cell::Missing);
            dict.set_item(name, self.into_array(dict.py())?)?;
        }
        let dot = if path.is_empty() { "" } else { "." };
        fields.into_iter().try_for_each(|(name, field)| field.add_to(dict, &format!("{path}{dot}{name}"), rows))
    }

    /// An array of the first type that holds every cell exactly.
    fn into_array(self, py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
        macro_rules! try_as {
            ($($pattern:pat $(if $guard:expr)? => $value:expr),*) => {
                let convert = |cell: &Cell| match *cell { $($pattern $(if $guard)? => Some($value),)* _ => None };
                if let Some(values) = self.cells.iter().map(convert).collect::<Option<Vec<_>>>() {
                    return Ok(PyArray1::from_vec(py, values).into_any());
                }
            };
        }
        try_as!(Cell::Bool(truth) => truth);
        try_as!(Cell::Signed(number) => number);
        try_as!(Cell::Unsigned(number) => number, Cell::Signed(number) if number >= 0 => number.unsigned_abs());
        try_as!(
            Cell::Float(number) => number,
            Cell::Missing => f64::NAN,
            Cell::Signed(number) if number.unsigned_abs() <= 1 << 53 => number as f64
        );
        // Rows with the same text share one object.
        let texts: HashMap<_, _> = self.texts.iter().map(|(text, &number)| (number, PyString::new(py, text))).collect();
        let objects = self.cells.into_iter().map(|cell| match cell {
            Cell::Missing => Ok(py.None()),
            Cell::Bool(truth) => truth.into_py_any(py),
            Cell::Signed(number) => number.into_py_any(py),
            Cell::Unsigned(number) => number.into_py_any(py),
            Cell::Float(number) => number.into_py_any(py),
            Cell::Text(number) => (&texts[&number]).into_py_any(py),
            Cell::Table(table) => table.into_dict(py)?.into_py_any(py),
        });
        Ok(PyArray1::from_vec(py, objects.collect::<PyResult<_>>()?).into_any())
    }
}
