//! Delays, watched values, grids and members with names, which the second set of samples has.

use devs_core::trace::{Format, Trace};
use devs_core::{Named, prelude::*};
use serde_json::json;

use crate::formats::{objects, rows};
use crate::model::text;
use crate::waveform::Dump;

/// Holds the parcels that come, and passes them on a second after the last.
#[atomic(states(Empty = INF, Holding = 1.0), in(parcel: u32), out(sent: u32), watch(held))]
#[derive(Default)]
struct Depot {
    held: Option<u32>,
}

#[behavior]
impl Depot {
    #[external(_, parcel => Holding)]
    fn take(&mut self, parcel: u32) {
        self.held = Some(parcel);
    }

    #[output(Holding => sent)]
    fn send(&self) -> u32 {
        self.held.unwrap()
    }

    #[internal(Holding => Empty)]
    fn clear(&mut self) {
        self.held = None;
    }
}

coupled! {
    struct Post {
        depots: Vec<Named<Depot>>,
        lockers: [[Depot; 2]; 2],
    }
    in(parcel: u32);
    self.parcel -> depots[0].parcel;
    depots[0].sent.after(2.5) -> lockers[1][0].parcel;
    for i in 1..self.depots.len() { depots[0].sent.after(4.0) -> depots[i].parcel; }
}

const AWKWARD: &str = "=St. \"Anne\", $end";
/// The same in a waveform.
const SCOPE: &str = "depots[_u3d_St_u2e__u20__u22_Anne_u22__u2c__u20__u24_end]";

/// Two parcels come at 1, and the later leaves at 2. It reaches a locker at 4.5, and at 6 a depot that closed at 5.
fn post(trace: Trace<Vec<u8>>) -> String {
    let depots = [AWKWARD, "north"].map(|name| Named::new(name, Depot::default())).into();
    let mut simulation = Simulation::new(Post { depots, lockers: Default::default() }).with_observer(trace);
    simulation.schedule(1.0, |inputs| inputs.parcel.extend([6, 7])).unwrap();
    simulation.run_until(5.0).unwrap();
    simulation.edit(|post| _ = post.depots.pop()).unwrap();
    simulation.run_until(10.0).unwrap();
    text(simulation.into_parts().1)
}

fn written(format: Format) -> String {
    post(Trace::new(Vec::new(), format))
}

#[test]
fn json_lines_have_values_delays_and_messages_that_find_nobody() {
    let (events, first) = (objects(&written(Format::JsonLines)), format!("depots[{AWKWARD}]"));
    let expected = [
        json!({"step": 0, "time": 0, "path": first, "model": "Depot", "event": "value", "name": "held", "value": null}),
        json!({"step": 1, "time": 1, "path": first, "model": "Depot", "event": "value", "name": "held", "value": 7}),
        json!({"step": 2, "time": 2, "path": "lockers[1][0]", "model": "Depot", "event": "delayed", "port": "parcel", "message": "7", "arrival": 4.5}),
        json!({"step": 2, "time": 2, "path": "depots[north]", "model": "Depot", "event": "delayed", "port": "parcel", "message": "7", "arrival": 6}),
        json!({"step": 3, "time": 4.5, "path": "lockers[1][0]", "model": "Depot", "event": "input", "port": "parcel", "message": "7"}),
        json!({"step": 5, "time": 6, "path": "depots[1]", "model": "Depot", "event": "discarded", "port": "parcel", "message": "7"}),
    ];
    for event in expected {
        assert_eq!(events.iter().filter(|other| **other == event).count(), 1, "{event}");
    }
}

#[test]
fn a_name_stays_one_cell_of_csv() {
    let rows = rows(&written(Format::Csv));
    let values = rows.iter().filter(|row| row[2] == format!("depots[{AWKWARD}]") && &row[4] == "value");
    let values = Vec::from_iter(values.map(|row| [&row[1], &row[5], &row[6]]));
    assert_eq!(values, [["0", "held", "NaN"], ["1", "held", "7"], ["2", "held", "NaN"]]);
    assert_eq!(Vec::from_iter(rows.iter().filter(|row| &row[4] == "delayed").map(|row| &row[9])), ["4.5", "6"]);
}

#[test]
fn text_says_when_a_message_arrives() {
    let trace = written(Format::Text);
    assert!(trace.contains("  delayed    parcel: 7, arrives at 4.5\n"), "{trace}");
    assert!(trace.contains("  value      held = 7\n"), "{trace}");
}

#[test]
fn a_waveform_has_a_signal_for_each_value_and_no_name_breaks_it() {
    let dump = Dump::parse(&written(Format::Vcd));
    assert_eq!(dump.changes("lockers[1][0].value_held"), "0=NaN 45=7 55=NaN");
    assert_eq!(dump.changes("depots[north].delayed_parcel"), "20=7");
    assert_eq!(dump.changes(&format!("{SCOPE}.state_Holding")), "0=0 10=1 20=0");
}

#[test]
fn a_filter_takes_rows_columns_names_and_the_indexes_of_named_members() {
    let started = |only: &str| {
        let rows = rows(&post(Trace::new(Vec::new(), Format::Csv).only(only)));
        Vec::from_iter(rows.iter().filter(|row| &row[4] == "start").map(|row| row[2].to_owned()))
    };
    assert_eq!(started("lockers[1]"), ["lockers[1][0]", "lockers[1][1]"]);
    assert_eq!(started("lockers[*][1]"), ["lockers[0][1]", "lockers[1][1]"]);
    assert_eq!(started("lockers[0][1]"), ["lockers[0][1]"]);
    assert_eq!(started("depots[north]"), ["depots[north]"]);
    assert_eq!(started("depots[1]"), ["depots[north]"]);
    assert_eq!(started(&format!("depots[{AWKWARD}]")), [format!("depots[{AWKWARD}]")]);
    assert!(started("depots[nor]").is_empty());
}

#[test]
fn every_format_marks_the_step_in_which_one_parcel_overrode_another() {
    let marked =
        Vec::from_iter(objects(&written(Format::JsonLines)).into_iter().filter(|event| event["clash"] == true));
    assert_eq!(
        Vec::from_iter(marked.iter().map(|event| [&event["step"], &event["event"]])),
        [[&json!(1), &json!("external")]]
    );
    let rows = rows(&written(Format::Csv));
    assert_eq!(Vec::from_iter(rows.iter().filter(|row| &row[4] == "external").map(|row| &row[6])), ["clash", ""]);
    assert_eq!(written(Format::Text).matches("Empty -> Holding, until 2; clash: ").count(), 1);
    assert_eq!(Dump::parse(&written(Format::Vcd)).changes(&format!("{SCOPE}.clash")), "10=1");
}

#[test]
fn they_are_written_as_in_the_samples() {
    assert_eq!(objects(&written(Format::JsonLines)), objects(include_str!("samples/version-1-network.jsonl")));
    assert_eq!(rows(&written(Format::Csv)), rows(include_str!("samples/version-1-network.csv")));
    // As text, since a NaN that is parsed differs from itself.
    assert!(written(Format::Vcd).lines().eq(include_str!("samples/version-1-network.vcd").lines()));
}
