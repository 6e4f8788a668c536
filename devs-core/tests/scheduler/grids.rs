//! Arrays and `Vec`s that are nested two or three deep.

use crate::models::*;
use devs_core::Cause;
use devs_core::description::Shape;
use devs_core::prelude::*;

fn relay() -> Relay {
    Relay { delay: 1.0, ..Relay::default() }
}

/// A token snakes along each row and down to the next.
macro_rules! snake {
    ($test:ident: $ty:ty = $cells:expr, $passes:expr) => {
        #[test]
        fn $test() {
            coupled! {
                struct Snake { cells: $ty }
                in(token: u32);
                self.token -> cells[0][0].token;
                for y in 0..self.cells.len() {
                    let width = self.cells[y].len();
                    for x in 1..width { cells[y][x - 1].token -> cells[y][x].token; }
                    if y + 1 < self.cells.len() { cells[y][width - 1].token -> cells[y + 1][0].token; }
                }
            }
            let mut sim = Simulation::new(Snake { cells: $cells }).with_observer(Lines::default());
            sim.schedule(0.0, |input| input.token.send(7)).unwrap();
            sim.run().unwrap();
            let passes: Vec<_> =
                $passes.iter().zip(1..).map(|(at, time)| format!("{time} cells{at}: sends token 7")).collect();
            assert_eq!(sim.observer().with("sends"), passes);
            assert_eq!(Snake::DESCRIPTION.components[0].shape, Shape::Grid(2));
        }
    };
}

const EVEN: [&str; 6] = ["[0][0]", "[0][1]", "[0][2]", "[1][0]", "[1][1]", "[1][2]"];
snake!(arrays: [[Relay; 3]; 2] = [0, 1].map(|_| [relay(), relay(), relay()]), EVEN);
snake!(vecs: Vec<Vec<Relay>> = vec![vec![relay(); 3]; 2], EVEN);
snake!(a_vec_of_arrays: Vec<[Relay; 3]> = vec![[relay(), relay(), relay()]; 2], EVEN);
snake!(a_boxed_array_of_vecs: Box<[Vec<Relay>; 2]> = Box::new([vec![relay(); 3], vec![relay(); 3]]), EVEN);
snake!(uneven_rows: Vec<Vec<Relay>> = [1, 3, 2].map(|len| vec![relay(); len]).into(), ["[0][0]", "[1][0]", "[1][1]", "[1][2]", "[2][0]", "[2][1]"]);

coupled! {
    #[derive(Clone)]
    struct Cube { ticker: Ticker, logs: Vec<Vec<Vec<Log>>> }
    ticker.value -> logs[|value| *value as usize / 100][|value| *value as usize / 10 % 10][|value| *value as usize % 10].value;
}

fn cube(value: u32) -> Simulation<Cube> {
    let logs = vec![vec![vec![log(); 2], vec![]], vec![], vec![vec![], vec![log(); 3]]];
    Simulation::new(Cube { ticker: ticker(1.0, value), logs })
}

#[test]
fn a_message_picks_each_index_among_empty_rows() {
    let mut sim = cube(212).clone().with_observer(Lines::default());
    sim.run_until(1.0).unwrap();
    assert_eq!(sim.observer().with("gets"), ["1 logs[2][1][2]: gets value 212"]);
    assert!(sim.status("logs[2][1][2]").is_some());
    assert!(["logs[2][1][3]", "logs[2][1]", "logs[4]", "logs[1][0][0]"].iter().all(|path| sim.status(path).is_none()));
}

#[test]
fn an_index_past_its_own_row_is_an_error_and_reaches_no_other_row() {
    for (value, past, length) in [(2, 2, 2), (20, 2, 2), (300, 3, 3), (100, 0, 0)] {
        let error = cube(value).run_until(1.0).unwrap_err();
        assert!(
            matches!(*error.cause(), Cause::IndexOutOfRange { index, len, .. } if (index, len) == (past, length)),
            "{error}"
        );
    }
    coupled! {
        struct Square { cells: [[Relay; 2]; 2] }
        for y in 0..2 { for x in 0..2 { cells[y][x].token -> cells[0][x + 1].token; } }
    }
    let error = Simulation::new(Square { cells: Default::default() }).run().unwrap_err();
    assert!(matches!(error.cause(), Cause::IndexOutOfRange { index: 2, len: 2, .. }), "{error}");
}

#[test]
fn a_grid_is_edited_and_blamed_by_its_indexes() {
    coupled! {
        struct Field<const N: usize> { tickers: [[[Ticker; N]; 1]; 2], log: Log, #[param] taps: Vec<[usize; 2]> }
        for &[z, x] in &self.taps { tickers[z][0][x].value.after(0.5) -> log.value; }
        for i in 0..2 { tickers[i][0][i].value.map(|value| value + 100) -> log.value; }
    }
    let tickers = [0, 10].map(|z| [[0, 1, 2].map(|x| ticker(1.0, z + x))]);
    let mut sim = Simulation::new(Field { tickers, log: log(), taps: vec![[1, 2], [0, 1]] });
    sim.run_until(1.5).unwrap();
    assert_eq!(sim.model().log.bags, [(1.0, vec![100, 111]), (1.5, vec![1, 12])]);
    assert_eq!(sim.edit(|field| field.tickers.edit([0, 0, 3], |_| ())).unwrap(), None);
    sim.edit(|field| field.tickers.edit([1, 0, 2], |ticker| ticker.period = -1.0)).unwrap();
    assert_eq!(sim.run().unwrap_err().path(), "tickers[1][0][2]");
}
