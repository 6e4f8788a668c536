//! A page holds what happened.

use std::io::{self, ErrorKind, Write};

use devs_core::prelude::*;
use devs_core::report::Report;
use serde_json::json;

use crate::models::{Door, Shop, shift, shop, tree};
use crate::page::{data, events, html, list, paths, run, text, watch};

#[test]
fn every_event_is_there_once() {
    let data = data(&run(shop(2), 1.75, 100));
    let mut events = events(&data);
    events.sort();
    assert_eq!(
        events,
        [
            "1 .door internal Open Open 2",
            "1 .door output job Job { id: 0, size: 0.5 }",
            "1 .hall input job Job { id: 0, size: 0.5 }",
            "1 .hall.workers[1] external Idle Busy 1.5",
            "1 .hall.workers[1] input job Job { id: 0, size: 0.5 }",
            "1.5 .hall output done 0.5",
            "1.5 .hall.workers[1] internal Busy Idle inf",
            "1.5 .hall.workers[1] output done 0.5",
            "1.5 output done 0.5",
        ]
    );
    assert_eq!([&data["title"], &data["start"], &data["end"]], ["Shop", "0", "1.75"]);
    assert_eq!(data["stepCount"], 2);
    assert_eq!(data["omitted"], json!({"events": 0, "models": false, "midStep": false}));
}

#[test]
fn a_report_that_joins_late_starts_from_the_states_it_finds() {
    let mut simulation = Simulation::new(shop(2));
    simulation.run_until(1.25).unwrap();
    let mut simulation = simulation.with_observer(Report::new(Shop::DESCRIPTION));
    simulation.run_until(1.75).unwrap();
    let data = data(&html(&simulation));
    let worker = &data["models"][paths(&data).iter().position(|path| path == ".hall.workers[1]").unwrap()];
    assert_eq!([text(&data, &worker[3]), text(&data, &worker[4])], ["Busy", "1.5"]);
    assert_eq!(data["start"], "1.25");
    assert_eq!(data["steps"], json!([[2, "1.5", 0]]));
    assert_eq!(data["stepCount"], 1);
}

#[test]
fn births_ends_and_messages_that_reach_nobody_are_events() {
    let events = events(&data(&run(shift(), 5.0, 100)));
    for expected in [
        "1 .temporary discarded job Job { id: 0, size: 0.5 }",
        "1.5 .temporary start Idle inf",
        "3 .temporary ignored job Job { id: 2, size: 1.5 }",
        "4.75 .temporary end",
    ] {
        assert!(events.iter().any(|event| event == expected), "{expected} is not among {events:#?}");
    }
}

#[test]
fn a_model_added_between_steps_starts_at_the_time_of_the_edit() {
    let mut simulation = watch(tree(0, 0), 100);
    simulation.run_until(1.5).unwrap();
    simulation.edit(|root| root.branches.push(tree(0, 0))).unwrap();
    let data = data(&html(&simulation));
    assert_eq!(events(&data).last().unwrap(), "1.5 .branches[0].door start Open 2.5");
    assert_eq!(data["stepCount"], 1);
}

#[test]
fn a_recursive_model_has_a_short_list_of_types() {
    let data = data(&run(tree(3, 2), 1.0, 1_000));
    assert!(list(&data["types"]).len() <= 4);
    assert_eq!(paths(&data).len(), 2 * 15);
    assert!(paths(&data).contains(&".branches[1].branches[0].branches[1].door".into()));
}

#[test]
fn nanoseconds_keep_every_digit() {
    #[atomic(states(Waiting = Nanos::from_nanos(100_000_000_000_000_001)), time = Nanos)]
    struct Slow;

    #[behavior]
    impl Slow {
        #[internal(Waiting => Waiting)]
        fn again();
    }

    let events = events(&data(&run(Slow, Nanos::from_secs(150_000_000), 10)));
    assert_eq!(events, ["100000000.000000001 internal Waiting Waiting 200000000.000000002"]);
}

#[test]
fn a_run_in_pieces_gives_the_same_bytes() {
    let mut simulation = watch(shop(3), 1_000);
    for end in [0.5, 2.0, 2.0, 7.25, 20.0] {
        simulation.run_until(end).unwrap();
    }
    assert!(html(&simulation) == run(shop(3), 20.0, 1_000));
}

#[test]
fn the_description_of_another_model_is_an_error() {
    let mut simulation = Simulation::new(shop(1)).with_observer(Report::new(Door::DESCRIPTION));
    simulation.run_until(1.0).unwrap();
    let error = simulation.observer().write(Vec::new(), 1.0).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
    assert_eq!(
        error.to_string(),
        "the report was made for `Door`, but watched another model, with a `Door` at \"door\""
    );
}

#[test]
fn a_failed_write_is_an_error_wherever_it_falls() {
    struct Disk(usize);

    impl Write for Disk {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 = self.0.checked_sub(bytes.len()).ok_or(ErrorKind::StorageFull)?;
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let mut simulation = watch(shop(2), 100_000);
    simulation.run_until(1_000.0).unwrap();
    let size = html(&simulation).len();
    for room in [0, size / 3, size - 1] {
        assert_eq!(simulation.observer().write(Disk(room), 1_000.0).unwrap_err().kind(), ErrorKind::StorageFull);
    }
    simulation.observer().write(Disk(size), 1_000.0).unwrap();
}
