//! Conway's Life on a torus of a million cells, each an atomic model. A generation takes one unit of time.
//!
//! Only a cell that is about to change has a deadline, so a generation costs what its changes cost, however large
//! the grid is. By default the R-pentomino runs until it settles, at generation 1103, with 116 live cells.
//!
//! ```sh
//! cargo run --release --example life
//! cargo run --release --example life -- --pattern soup --until 50
//! ```

use std::process::ExitCode;

use devs_core::cli::Program;
use devs_core::prelude::*;
use devs_core::random::Random;
use serde::{Deserialize, Serialize};

#[atomic(states(Watching = if self.must_flip() { 1.0 } else { INF }), in(neighbour: bool; 8), out(flipped: bool), watch(is_alive))]
#[derive(Clone, Serialize, Deserialize)]
struct Cell {
    is_alive: bool,
    live_neighbours: u8,
}

#[behavior]
impl Cell {
    #[output(Watching => flipped)]
    fn announce(&self) -> bool {
        !self.is_alive
    }

    #[internal(Watching => Watching)]
    fn flip(&mut self) {
        self.is_alive = !self.is_alive;
    }

    #[external(Watching, neighbour => Watching)]
    fn recount(&mut self, is_alive: bool) {
        self.live_neighbours = if is_alive { self.live_neighbours + 1 } else { self.live_neighbours - 1 };
    }

    fn must_flip(&self) -> bool {
        self.is_alive != matches!((self.is_alive, self.live_neighbours), (true, 2) | (_, 3))
    }
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Grid {
        cells: Vec<Cell>,
        #[param] side: usize,
    }
    // The sender's index is the range's variable, so destinations are computed and no table is kept.
    for i in 0..self.cells.len() {
        for j in neighbours(i, self.side) { cells[i].flipped -> cells[j].neighbour; }
    }
}

fn neighbours(index: usize, side: usize) -> [usize; 8] {
    let around = |place: usize| [place.checked_sub(1).unwrap_or(side - 1), place, (place + 1) % side];
    let [up, row, down] = around(index / side).map(|row| row * side);
    let [left, column, right] = around(index % side);
    [up + left, up + column, up + right, row + left, row + right, down + left, down + column, down + right]
}

impl Grid {
    fn new(side: usize, live: impl IntoIterator<Item = usize>) -> Self {
        let mut cells = vec![Cell { is_alive: false, live_neighbours: 0 }; side * side];
        for index in live {
            cells[index].is_alive = true;
            neighbours(index, side).into_iter().for_each(|neighbour| cells[neighbour].live_neighbours += 1);
        }
        Self { cells, side }
    }

    fn live(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(|&index| self.cells[index].is_alive)
    }

    /// As much of the middle as fits a terminal.
    fn picture(&self) -> String {
        let middle = |most: usize| self.side.saturating_sub(most) / 2..(self.side + most.min(self.side)) / 2;
        let mark = |index: usize| if self.cells[index].is_alive { '#' } else { '.' };
        middle(32).flat_map(|row| middle(78).map(move |column| mark(row * self.side + column)).chain(['\n'])).collect()
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Pattern {
    /// Five cells that take 1103 generations to settle
    RPentomino,
    /// Five cells that travel
    Glider,
    /// Seven cells that vanish in generation 130
    Diehard,
    /// A third of all cells, picked at random
    Soup,
}

/// Conway's Life on a torus.
#[derive(clap::Args)]
struct Options {
    /// Cells along each side
    #[arg(long, default_value_t = 1000, value_name = "N", value_parser = clap::value_parser!(u16).range(8..=4000))]
    side: u16,
    /// What lives at the start
    #[arg(long, default_value = "r-pentomino")]
    pattern: Pattern,
}

fn grid(seed: u64, options: &Options) -> Grid {
    let side = usize::from(options.side);
    let rows = match options.pattern {
        Pattern::RPentomino => [".##", "##.", ".#."],
        Pattern::Glider => [".#.", "..#", "###"],
        Pattern::Diehard => ["......#.", "##......", ".#...###"],
        Pattern::Soup => {
            let mut random = Random::new(seed, 0);
            return Grid::new(side, (0..side * side).filter(|_| random.chance(1.0 / 3.0)));
        }
    };
    let corner = (side - rows.len()) / 2 * side + (side - rows[0].len()) / 2;
    let live_in =
        |(row, text): (usize, &'static str)| text.match_indices('#').map(move |(at, _)| corner + row * side + at);
    Grid::new(side, rows.into_iter().enumerate().flat_map(live_in))
}

fn main() -> ExitCode {
    Program::with_options(grid)
        .until(1103.0)
        .measure("population", |grid, _| grid.live().count() as f64)
        .summary(|grid, _| grid.picture())
        .run()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn start(side: u16, pattern: Pattern) -> Simulation<Grid> {
        Simulation::new(grid(1, &Options { side, pattern }))
    }

    #[test]
    fn a_glider_goes_round_the_torus() {
        let mut simulation = start(10, Pattern::Glider);
        let first: Vec<usize> = simulation.model().live().collect();
        simulation.run_until(4.0).unwrap();
        assert!(simulation.model().live().eq(first.iter().map(|index| index + 11)));
        simulation.run_until(40.0).unwrap();
        assert!(simulation.model().live().eq(first));
    }

    #[test]
    fn the_diehard_vanishes_in_generation_130() {
        let mut simulation = start(64, Pattern::Diehard);
        assert_eq!(simulation.run_until(129.0).unwrap(), Stop::TimeReached);
        assert_eq!(simulation.run().unwrap(), Stop::Passive);
        assert_eq!((simulation.now(), simulation.model().live().count()), (130.0, 0));
    }

    #[test]
    fn a_soup_evolves_as_when_every_cell_is_visited() {
        const SIDE: usize = 24;
        let mut simulation = start(SIDE as u16, Pattern::Soup);
        let mut board: Vec<bool> = simulation.model().cells.iter().map(|cell| cell.is_alive).collect();
        for generation in 1..=60 {
            let survives = |index: usize| {
                let at = |k: usize| (index / SIDE + SIDE - 1 + k / 3) % SIDE * SIDE + (index + SIDE - 1 + k % 3) % SIDE;
                let in_block = (0..9).filter(|&k| board[at(k)]).count();
                in_block == 3 || (in_block == 4 && board[index])
            };
            board = (0..SIDE * SIDE).map(survives).collect();
            simulation.run_until(f64::from(generation)).unwrap();
            assert!(simulation.model().cells.iter().map(|cell| cell.is_alive).eq(board.iter().copied()));
        }
        assert!(board.contains(&true));
    }
}
