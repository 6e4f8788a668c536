//! `#[parallel]` gives the sequential result.

use crate::models::Lines;
use devs_core::prelude::*;

/// Works hard enough for threads to gain, and notes whether one of rayon's ran it.
#[atomic(states(Work = (self.hash % 3) as f64 * 0.5 + 0.5), in(value: u64), out(value: u64))]
#[derive(Clone)]
struct Cruncher {
    hash: u64,
    fails_from: f64,
    threads: Vec<std::thread::ThreadId>,
}

impl Cruncher {
    fn crunch(&mut self, cx: Context<Self>, value: u64) -> Next<Self> {
        self.threads.push(std::thread::current().id());
        for _ in 0..4000 {
            self.hash = std::hint::black_box((self.hash ^ value).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(23));
        }
        if cx.now() >= self.fails_from { Next::fail("worn out") } else { Next::enter(CruncherState::Work) }
    }
}

impl Behavior for Cruncher {
    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.value.send(self.hash);
    }

    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        self.crunch(cx, 1)
    }

    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.crunch(cx, input.value.iter().fold(0, |all, value| all.rotate_left(7) ^ value))
    }
}

macro_rules! ring {
    ($name:ident $(, $attribute:ident)?) => {
        coupled! {
            struct $name { $(#[$attribute])? cells: Vec<Cruncher> }
            out(value: u64);
            for i in 0..self.cells.len() {
                cells[i].value -> cells[|value| *value as usize % self.cells.len()].value;
                cells[i].value -> self.value;
            }
        }
    };
}

ring!(Sequential);
ring!(Threaded, parallel);

fn cells(fails_from: f64) -> Vec<Cruncher> {
    (0..200)
        .map(|hash| Cruncher { hash, fails_from: if hash % 7 == 3 { fails_from } else { INF }, threads: Vec::new() })
        .collect()
}

#[test]
fn the_outputs_are_the_same_and_threads_took_part() {
    let (mut sequential, mut threaded) =
        (Simulation::new(Sequential { cells: cells(INF) }), Simulation::new(Threaded { cells: cells(INF) }));
    for _ in 0..12 {
        let expected: Vec<_> = sequential.step().unwrap().unwrap().value.drain().collect();
        assert_eq!(threaded.step().unwrap().unwrap().value.drain().collect::<Vec<_>>(), expected);
    }
    let here = std::thread::current().id();
    assert!(threaded.model().cells.iter().flat_map(|cell| &cell.threads).any(|&thread| thread != here));
}

#[test]
fn the_trace_is_the_same() {
    let mut sequential = Simulation::new(Sequential { cells: cells(INF) }).with_observer(Lines::default());
    let mut threaded = Simulation::new(Threaded { cells: cells(INF) }).with_observer(Lines::default());
    sequential.run_until(2.0).unwrap();
    threaded.run_until(2.0).unwrap();
    assert_eq!(threaded.observer().0, sequential.observer().0);
}

#[test]
fn the_first_fault_is_the_same() {
    let expected = Simulation::new(Sequential { cells: cells(3.0) }).run().unwrap_err();
    assert_eq!(Simulation::new(Threaded { cells: cells(3.0) }).run().unwrap_err().to_string(), expected.to_string());
}

#[test]
fn a_grid_on_threads_has_the_stack_of_a_main_thread() {
    #[atomic(states(Work = 1.0))]
    #[derive(Clone)]
    struct Solver(f64);
    impl Behavior for Solver {
        fn internal(&mut self, _: Context<Self>) -> Next<Self> {
            // 2.9 MB, which is more than a thread has by default.
            let mut scratch = [1.0_f64; 360_000];
            self.0 += std::hint::black_box(&mut scratch)[1];
            Next::enter(SolverState::Work)
        }
    }
    coupled! { struct Plate { #[parallel] cells: Vec<Vec<Solver>> } }
    let run = || {
        let mut sim = Simulation::new(Plate { cells: vec![vec![Solver(0.0); 5], vec![], vec![Solver(1.0); 11]] });
        sim.run_until(5.0).unwrap();
        sim.model().cells.iter().flatten().map(|cell| cell.0).sum::<f64>()
    };
    let main = std::thread::Builder::new().stack_size(8 << 20).spawn(run).unwrap();
    assert_eq!(main.join().unwrap(), 16.0 * 5.0 + 11.0);
}
