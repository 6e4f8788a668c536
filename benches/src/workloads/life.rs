//! Conway's Life on a torus, from a random start. A cell tells its eight neighbours when it is born or dies.

use devs_core::prelude::*;

use super::{Counts, Sampler};
use crate::harness::Sample;

/// The workload's size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Life {
    /// The cells of a row and of a column; at least three.
    pub side: usize,
    /// How many generations follow the first.
    pub generations: u8,
}

#[atomic(states(Wait = if self.changes() { 1.0 } else { INF }), in(news: bool; 8), out(news: bool))]
#[derive(Clone, Copy, Default)]
struct Cell {
    is_alive: bool,
    neighbours: u8,
    flips: u8,
}

#[behavior]
impl Cell {
    #[output(Wait => news)]
    fn tell(&self) -> bool {
        !self.is_alive
    }

    #[internal(Wait => Wait)]
    fn flip(&mut self) {
        (self.is_alive, self.flips) = (!self.is_alive, self.flips + 1);
    }

    #[external(Wait, news => Wait)]
    fn hear(&mut self, is_born: bool) {
        self.neighbours = self.neighbours + 2 * u8::from(is_born) - 1;
    }

    fn changes(&self) -> bool {
        self.is_alive != (self.neighbours | u8::from(self.is_alive) == 3)
    }
}

coupled! {
    struct Torus { cells: Vec<Cell>, #[param] life: Life }
    for i in 0..self.cells.len() {
        for j in self.life.around(i) { cells[i].news -> cells[j].news; }
    }
}

impl Life {
    pub(super) const STANDARD: Self = Self { side: 1024, generations: 30 };

    #[inline]
    fn around(self, cell: usize) -> [usize; 8] {
        let beside =
            |at: usize| [at.checked_sub(1).unwrap_or(self.side - 1), at, if at + 1 < self.side { at + 1 } else { 0 }];
        let ([up, row, down], [left, x, right]) =
            (beside(cell / self.side).map(|y| y * self.side), beside(cell % self.side));
        [up + left, up + x, up + right, row + left, row + right, down + left, down + x, down + right]
    }

    fn cells(self) -> Vec<Cell> {
        let (mut sampler, mut cells) = (Sampler::new(3), vec![Cell::default(); self.side * self.side]);
        for cell in (0..cells.len()).filter(|_| sampler.bits().is_multiple_of(3)) {
            cells[cell].is_alive = true;
            self.around(cell).into_iter().for_each(|other| cells[other].hear(true));
        }
        cells
    }

    pub(super) fn run_model(self) -> Sample {
        Sample::of_simulation(
            || Simulation::new(Torus { cells: self.cells(), life: self }),
            |simulation| _ = simulation.run_until(self.generations.into()).unwrap(),
            |torus| counts(&torus.cells),
        )
    }

    /// A list of the cells that flip, and one of those that have to look again.
    pub(super) fn run_plain(self) -> Sample {
        let set_up = || {
            let cells = self.cells();
            let flipping: Vec<_> = (0..cells.len()).filter(|&cell| cells[cell].changes()).collect();
            (cells, flipping)
        };
        let run = |(cells, flipping): &mut (Vec<Cell>, Vec<usize>)| {
            let (mut listed, mut is_listed) = (Vec::with_capacity(cells.len()), vec![false; cells.len()]);
            for _ in 0..self.generations {
                let mut list = |cell: usize| {
                    if !std::mem::replace(&mut is_listed[cell], true) {
                        listed.push(cell);
                    }
                };
                for cell in flipping.drain(..) {
                    let news = cells[cell].tell();
                    cells[cell].flip();
                    list(cell);
                    for other in self.around(cell) {
                        cells[other].hear(news);
                        list(other);
                    }
                }
                listed.iter().for_each(|&cell| is_listed[cell] = false);
                flipping.extend(listed.drain(..).filter(|&cell| cells[cell].changes()));
            }
        };
        Sample::take(set_up, run, |(cells, _)| counts(&cells))
    }
}

/// Births and deaths, checked by the number of living cells and the sum of their indexes.
fn counts(cells: &[Cell]) -> Counts {
    let counts = cells.iter().zip(0..).map(|(cell, index)| {
        let alive = u64::from(cell.is_alive);
        Counts { events: cell.flips.into(), checks: [alive, alive * index] }
    });
    counts.sum()
}
