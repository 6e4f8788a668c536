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

/// Long files stay packed until they are due, and must give the run that scheduling each row would.
#[cfg(feature = "random")]
#[test]
fn long_files_mix_with_other_input_in_the_order_of_scheduling() {
    for seed in 0..10 {
        let mut random = devs_core::random::Random::new(seed, 0);
        let (mut simulation, mut expected) = (Simulation::new(Panel::default()), Vec::new());
        for _ in 0..12 {
            let (now, length) = (simulation.now(), [1, 3, 1100][random.below(3)]);
            let (start, span) = (now + random.below(3) as f64 * 20.0, 1 + random.below(300));
            let rows =
                Vec::from_iter((0..length).map(|_| (start + random.below(span) as f64, random.below(256) as u8)));
            let file = String::from_iter(rows.iter().map(|(time, count)| format!("{time},count,{count}\n")));
            input::read(file.as_bytes()).unwrap().add_to(&mut simulation).unwrap();
            expected.extend(rows);
            match random.below(4) {
                0 => _ = simulation.run_until(now + random.below(50) as f64).unwrap(),
                1 => simulation = simulation.clone(),
                #[cfg(feature = "snapshot")]
                2 => {
                    let mut bytes = Vec::new();
                    devs_core::snapshot::write(&simulation, &mut bytes).unwrap();
                    simulation = devs_core::snapshot::read(&bytes[..]).unwrap();
                }
                _ => {}
            }
        }
        simulation.run().unwrap();
        expected.sort_by(|a, b| a.0.total_cmp(&b.0));
        assert!(simulation.model().counts == expected, "seed {seed}");
    }
}

#[test]
fn a_row_costs_its_text_and_not_a_bag_for_every_port() {
    let file = String::from_iter((0..20_000).map(|row| format!("{row},count,7\n")));
    let mut simulation = Simulation::new(Panel::default());
    let used = allocation_counter::measure(|| input::read(file.as_bytes()).unwrap().add_to(&mut simulation).unwrap());
    // The stated ten million rows in 2 GiB are 214 bytes a row.
    assert!(used.bytes_max < 100 * 20_000 && size_of::<PanelInputs>() > 214, "{used:?}");
}

#[test]
fn a_huge_row_is_refused_before_it_is_split() {
    let refusal = |megabytes: usize| {
        let file = format!("time,port,value\n1,stop,\n{}", ",".repeat(megabytes << 20));
        let refuse = || crate::model::assert_refused(&file, Some(3), "longer than the limit");
        allocation_counter::measure(refuse).bytes_max
    };
    // All that grows is the copy of the file.
    assert!(refusal(6) < refusal(2) + (5 << 20));
}
