//! The console and the report say the same of one run.
#![cfg(all(feature = "blocks", feature = "report"))]

use devs_core::blocks::{Durations, Queue, Sink, Source};
use devs_core::{prelude::*, report::Report};
use serde::{Deserialize, Serialize};

use crate::support::replies;

coupled! {
    #[derive(Serialize, Deserialize)]
    struct Office { door: Source, desk: Queue, spare: Option<Sink> }
    door.job -> desk.job;
    door.job -> spare.job;
}

/// The replies and the page's data. Twenty jobs come, one a second, and the first keeps the only server.
fn office(script: &str) -> (String, serde_json::Value) {
    let (door, desk) = (Source::new(Durations::constant(1.0)).limit(20), Queue::new(1, Durations::constant(50.0)));
    let mut simulation =
        Simulation::new(Office { door, desk, spare: None }).with_observer(Report::new(Office::DESCRIPTION));
    let (replies, mut page) = (replies(&mut simulation, script), Vec::new());
    simulation.observer().write(&mut page, simulation.now()).unwrap();
    let page = String::from_utf8(page).unwrap();
    let (_, data) = page.split_once(r#"type="application/json">"#).unwrap();
    (replies, serde_json::from_str(data.split_once("</script").unwrap().0).unwrap())
}

#[test]
fn neither_counts_a_model_that_is_absent() {
    let (replies, data) = office("until 3\ninfo");
    assert!(replies.contains("Office, 2 atomic models\n"), "{replies}");
    assert_eq!([&data["population"]["first"], &data["population"]["now"]], [2, 2]);
}

#[test]
fn both_show_how_many_wait() {
    let (replies, data) = office("until 20\nshow desk");
    assert!(replies.contains("  values   waiting = 19, busy = 1\n"), "{replies}");
    assert!(!replies.contains("service = ") && !replies.contains("statistics = "), "private fields: {replies}");
    let text = |place: &serde_json::Value| data["texts"][place.as_u64().unwrap() as usize].as_str().unwrap();
    let changes = data["events"].as_array().unwrap().iter().filter(|event| text(&event[2]) == "waiting");
    assert!(changes.map(|event| text(&event[3]).parse::<u32>().unwrap()).eq(1..=19));
}
