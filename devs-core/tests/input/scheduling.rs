//! From rows to a run.

use std::fmt::Write;

use devs_core::{input, prelude::*};

use crate::model::{Panel, PanelInputs};

fn counts(file: &str) -> Vec<(f64, u8)> {
    let mut simulation = Simulation::new(Panel::default());
    input::read(file.as_bytes()).unwrap().add_to(&mut simulation).unwrap();
    simulation.run().unwrap();
    simulation.model().counts.clone()
}

#[test]
fn rows_are_sorted_by_time_and_keep_their_order_within_one() {
    let file = "time,port,value\n2,count,1\n1,count,2\n2,count,3\n-0,count,4\n2,count,5\n2,count,6\n";
    assert_eq!(counts(file), [(0.0, 4), (1.0, 2), (2.0, 1), (2.0, 3), (2.0, 5), (2.0, 6)]);
}

#[test]
fn a_long_file_in_reverse_arrives_whole() {
    let mut file = String::from("time,port,value\n");
    (0..20_000).rev().for_each(|row| writeln!(file, "{row},count,{}", row % 256).unwrap());
    let expected: Vec<_> = (0..20_000).map(|row| (f64::from(row), row as u8)).collect();
    assert_eq!(counts(&file), expected);
}

#[test]
fn a_row_in_the_past_is_refused_and_nothing_is_scheduled() {
    let mut simulation = Simulation::new(Panel::default());
    simulation.run_until(5.0).unwrap();
    let schedule = input::read("time,port,value\n7,count,1\n4,count,2\n".as_bytes()).unwrap();
    let error = schedule.add_to(&mut simulation).unwrap_err();
    assert_eq!(error.to_string(), "line 3: time 4 is in the past: the run is already at 5");
    assert_eq!(simulation.next_time(), f64::INFINITY);
}

#[test]
fn integer_time_keeps_every_digit() {
    let time = |file: &str| {
        input::read::<Nanos, PanelInputs>(file.as_bytes()).map(|rows| rows.into_iter().next().unwrap().0.as_nanos())
    };
    assert_eq!(time("1700000000.000000001,stop"), Ok(1_700_000_000_000_000_001));
    assert_eq!(time(r#"{"time": 1700000000.000000001, "port": "stop"}"#), Ok(1_700_000_000_000_000_001));
    assert_eq!(time("1.5E-06,stop"), Ok(1500));
    assert!(time("1e30,stop").unwrap_err().to_string().contains("too large for the time type `Nanos`"));
}
