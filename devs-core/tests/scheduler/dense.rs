//! Steps in which most of a long list fires, mixed with steps in which few do, against a loop over all members.

use devs_core::prelude::*;

const LEN: usize = 300;

fn mix(hash: u64, value: u64) -> u64 {
    (hash ^ value).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29)
}

/// Its hash takes in all that it sees, in order, and decides all that it does.
#[atomic(states(Run = self.delay(0.0)), in(hear: u64), out(tell: u64))]
#[derive(Clone, Debug, PartialEq)]
struct Cell(u64);

impl Cell {
    /// Mostly to the next whole time, except in a spell in which the cells scatter.
    fn delay(&self, now: f64) -> f64 {
        match self.0 % 16 {
            0 => 0.0,
            1 => INF,
            2 => 0.25,
            _ if (6.0..9.0).contains(&now) => (self.0 >> 8 & 63) as f64 / 32.0,
            _ => 1.0 - now.fract(),
        }
    }

    /// Says whether it resumes.
    fn hear(&mut self, remaining: f64, bag: impl Iterator<Item = u64>) -> bool {
        self.0 = bag.fold(mix(self.0, remaining.to_bits()), mix);
        self.0 >> 40 & 1 == 0
    }
}

impl Behavior for Cell {
    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.tell.send(self.0);
    }

    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        self.0 = mix(self.0, cx.now().to_bits());
        Next::hold(CellState::Run, self.delay(cx.now()))
    }

    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        let resumes = self.hear(cx.remaining(), input.hear.drain());
        if resumes { Next::resume() } else { Next::hold(CellState::Run, self.delay(cx.now())) }
    }
}

fn target(message: u64) -> usize {
    (message >> 20) as usize % LEN
}

coupled! {
    #[derive(Clone)]
    struct Crowd { first: Cell, cells: Vec<Cell> }
    // This reaches the list before the list has given its own output.
    first.tell -> cells[|&message| target(message)].hear;
    for i in 0..LEN { cells[i].tell -> cells[|&message| target(message)].hear; }
    cells[0].tell -> first.hear;
}

/// One step of all cells, `first` in front, each with its deadline. Gives how many fired.
fn step(all: &mut [(Cell, f64)], now: f64) -> usize {
    let mut bags = vec![Vec::new(); all.len()];
    let fired: Vec<_> = (0..all.len()).filter(|&i| all[i].1 == now).collect();
    for &i in &fired {
        let (cell, due) = &mut all[i];
        bags[1 + target(cell.0)].push(cell.0);
        bags[0].extend((i == 1).then_some(cell.0));
        cell.0 = mix(cell.0, now.to_bits());
        *due = now + cell.delay(now);
    }
    for ((cell, due), bag) in all.iter_mut().zip(bags) {
        if !bag.is_empty() && !cell.hear(*due - now, bag.into_iter()) {
            *due = now + cell.delay(now);
        }
    }
    fired.len()
}

#[test]
fn dense_and_sparse_steps_give_what_a_loop_over_all_members_gives() {
    for seed in 1..=6 {
        let cell = |i| Cell(mix(mix(seed, 1), i));
        let mut all: Vec<_> = (0..=LEN as u64).map(|i| (cell(i), cell(i).delay(0.0))).collect();
        let mut sim = Simulation::new(Crowd { first: cell(0), cells: (1..=LEN as u64).map(cell).collect() });
        let mut dense = 0;
        while sim.next_time() < 15.0 {
            let now = all.iter().map(|&(_, due)| due).fold(INF, f64::min);
            assert_eq!(sim.next_time(), now);
            dense += usize::from(step(&mut all, now) > LEN / 4);
            sim.step().unwrap();
            let Crowd { first, cells } = sim.model();
            assert!([first].into_iter().chain(cells).eq(all.iter().map(|(cell, _)| cell)), "seed {seed} at {now}");
            match sim.steps() % 40 {
                0 => sim = sim.clone(),
                20 => sim.edit(|crowd| crowd.cells.edit(7, |_| ())).unwrap().unwrap(),
                _ => {}
            }
        }
        assert!(dense >= 10 && sim.steps() > 150, "{dense} of {}", sim.steps());
    }
}
