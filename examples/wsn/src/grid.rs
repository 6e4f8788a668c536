//! Motes laid out in rows.

use crate::{Address, BROADCAST, Position};

/// Rows of motes on the ground, filled from the origin one row at a time.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    motes: u32,
    columns: u32,
    spacing: [f64; 2],
}

impl Grid {
    /// `motes` motes in `rows` rows: 50 m apart in a row, with 30 m between rows. Where they do not divide evenly, the
    /// rows are one mote longer and the last ones go short. No rows at all is taken as one.
    pub fn new(motes: u32, rows: u32) -> Self {
        Self { motes, columns: motes.div_ceil(rows.max(1)), spacing: [50.0, 30.0] }
    }

    /// The same grid with `x` metres between the motes of a row, and `y` between rows.
    #[must_use]
    pub fn spacing(self, x: f64, y: f64) -> Self {
        Self { spacing: [x, y], ..self }
    }

    /// Each mote's id and position. Ids count from 1 and leave out [`BROADCAST`].
    pub fn places(self) -> impl Iterator<Item = (Address, Position)> {
        (1..).filter(|&id| id != BROADCAST).zip(0..self.motes).map(move |(id, index)| {
            let (column, row) = (f64::from(index % self.columns), f64::from(index / self.columns));
            (id, Position([column * self.spacing[0], row * self.spacing[1], 0.0]))
        })
    }
}
