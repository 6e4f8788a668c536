//! Classic DEVS.

use crate::models::*;
use devs_core::Cause;
use devs_core::prelude::*;

coupled! {
    struct Trio { first: Ticker, rest: [Ticker; 2], log: Log }
    first.value.map(|value| value + 100) -> log.value;
    first.value.map(drop) -> rest[0].poke;
    for i in 0..2 { rest[i].value -> log.value; }
}

coupled! {
    struct Chooser { tickers: Vec<Ticker>, log: Log, #[param] rank: Vec<u32> }
    select(|imminent| imminent.filter(|one| self.rank[one.index().unwrap()] > 0).max_by_key(|one| self.rank[one.index().unwrap()]));
    for i in 0..self.tickers.len() { tickers[i].value -> log.value; }
}

fn chooser(rank: Vec<u32>) -> Chooser {
    Chooser { tickers: (0..3).map(|i| ticker(1.0, i)).collect(), log: log(), rank }
}

#[test]
fn one_model_fires_a_step_in_declaration_order() {
    let trio = Trio { first: ticker(1.0, 0), rest: [ticker(1.0, 1), ticker(1.0, 2)], log: log() };
    let mut sim = Simulation::new(Classic(trio));
    sim.run_until(1.0).unwrap();
    assert_eq!(sim.model().log.bags, [(1.0, vec![100]), (1.0, vec![1]), (1.0, vec![2])]);
    // It was imminent and not chosen, so the input was an external transition after the whole delay.
    assert_eq!(sim.model().rest[0].elapsed, [1.0]);
    assert_eq!(sim.steps(), 3);
}

#[test]
fn a_select_function_chooses() {
    let mut sim = Simulation::new(Classic(chooser(vec![2, 1, 3])));
    sim.run_until(1.0).unwrap();
    assert_eq!(sim.model().log.bags, [(1.0, vec![2]), (1.0, vec![0]), (1.0, vec![1])]);
}

#[test]
fn parallel_mode_does_not_call_it() {
    let mut sim = Simulation::new(chooser(vec![]));
    sim.run_until(1.0).unwrap();
    assert_eq!(sim.model().log.bags, [(1.0, vec![0, 1, 2])]);
}

#[test]
fn choosing_nothing_is_an_error() {
    let error = Simulation::new(Classic(chooser(vec![0, 1, 0]))).run_until(1.0).unwrap_err();
    assert_eq!((error.cause(), error.time()), (&Cause::NothingSelected, 1.0));
}
