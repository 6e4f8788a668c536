//! What the text, CSV and JSON Lines traces hold.

use devs_core::{Nanos, trace::Format};
use serde_json::{Value, json};

use crate::model::{heard, shop, text};

pub fn objects(trace: &str) -> Vec<Value> {
    trace.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub fn rows(trace: &str) -> Vec<csv::StringRecord> {
    csv::Reader::from_reader(trace.as_bytes()).into_records().map(Result::unwrap).collect()
}

#[test]
fn json_lines_are_written_as_in_the_version_1_sample() {
    let sample = objects(include_str!("samples/version-1.jsonl"));
    assert_eq!(sample[0], json!({"format": "devs-trace", "version": 1}));
    assert_eq!(objects(&shop(Format::JsonLines)), sample);
}

#[test]
fn csv_is_written_as_in_the_version_1_sample() {
    assert_eq!(rows(&shop(Format::Csv)), rows(include_str!("samples/version-1.csv")));
    assert!(shop(Format::Csv).starts_with("step,time,path,model,event,port,message,from,to,deadline\n"));
}

#[test]
fn a_trace_holds_transitions_messages_and_outputs_that_reach_nobody() {
    let events = objects(&shop(Format::JsonLines));
    let expected = [
        json!({"step": 0, "time": 0, "path": "tills[0]", "model": "Till", "event": "start", "to": "Idle", "deadline": null}),
        json!({"step": 1, "time": 0.5, "path": "till", "model": "Till", "event": "external", "from": "Idle", "to": "Busy", "deadline": 2.5}),
        json!({"step": 2, "time": 1, "path": "till", "model": "Till", "event": "ignored", "port": "job", "message": "8"}),
        json!({"step": 3, "time": 2.5, "path": "till", "model": "Till", "event": "output", "port": "log", "message": "\"paid, thanks\""}),
        json!({"step": 3, "time": 2.5, "path": "till", "model": "Till", "event": "confluent", "from": "Busy", "to": "Busy", "deadline": 4.5}),
        json!({"step": 4, "time": 4.5, "path": "", "model": "Shop", "event": "output", "port": "served", "message": "7"}),
        json!({"step": 4, "time": 4.5, "path": "till", "model": "Till", "event": "internal", "from": "Busy", "to": "Idle", "deadline": null}),
    ];
    for event in expected {
        assert_eq!(events.iter().filter(|other| **other == event).count(), 1, "{event}");
    }
}

#[test]
fn a_nested_port_shows_each_message_once() {
    let rows = rows(&shop(Format::Csv));
    let arrivals = rows.iter().filter(|row| &row[2] == "tills[1]" && &row[4] == "input");
    assert_eq!(arrivals.map(|row| (&row[1], &row[6])).collect::<Vec<_>>(), [("2.5", "7"), ("4.5", "9")]);
}

#[test]
fn text_has_a_heading_for_each_step() {
    let expected = "\
time 0, step 0
  till      start      Idle, passive
  tills[0]  start      Idle, passive
  tills[1]  start      Idle, passive
time 0.5, step 1
  Shop      input      job: 7
  till      input      job: 7
  till      external   Idle -> Busy, until 2.5
time 1, step 2
";
    let trace = shop(Format::Text);
    assert!(trace.starts_with(expected), "{trace}");
}

#[test]
fn a_message_is_no_formula_in_csv() {
    let words = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "=\"a\",b", "-2.5", "a\nb"];
    let rows = rows(&text(heard(Format::Csv, &words.map(|word| (1.0, word)))));
    let cells: Vec<&str> = rows.iter().filter(|row| &row[4] == "input").map(|row| &row[6]).collect();
    assert_eq!(cells, ["'=1+1", "'+A1", "'-2+3", "'@SUM(A1)", "'\t=1", "' =1", "'=\"a\",b", "-2.5", "a\nb"]);
}

#[test]
fn a_message_stays_on_its_line() {
    let word = "a\ntime 9, step 9\u{1b}[2J\"";
    assert!(text(heard(Format::Text, &[(1.0, word)])).contains("word: a\\ntime 9, step 9\\u{1b}[2J\"\n"));
    assert_eq!(objects(&text(heard(Format::JsonLines, &[(1.0, word)])))[2]["message"], word);
}

#[test]
fn integer_time_keeps_every_digit() {
    let trace = text(heard(Format::JsonLines, &[(Nanos::from_nanos(1_700_000_000_000_000_001), "x")]));
    assert!(trace.contains(r#""time":1700000000.000000001,"#), "{trace}");
    assert!(trace.contains(r#""deadline":null"#), "{trace}");
}

#[test]
fn times_have_the_digits_that_rust_displays() {
    let mut bits = 1_u64;
    let mut times = vec![0.1 + 0.2, 1e-4, 9.9e-5, 4_294_967_296.0, 1e15, 1e21, 5e-324];
    for round in 0..6_000 {
        bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        // Few binary places make the ties between two shortest spellings, which printers break differently.
        times.push((bits >> 11) as f64 / 2_f64.powi(if round % 2 == 0 { round / 2 % 9 } else { round % 70 }));
    }
    times.sort_by(f64::total_cmp);
    let rows = rows(&text(heard(Format::Csv, &Vec::from_iter(times.iter().map(|&time| (time, ""))))));
    let written = rows.iter().filter(|row| &row[4] == "input").map(|row| &row[1]);
    assert_eq!(Vec::from_iter(written), Vec::from_iter(times.iter().map(f64::to_string)));
}

#[test]
fn every_ascii_character_comes_back_from_csv_and_json() {
    let words = Vec::from_iter((0..128_u8).map(|byte| format!("a{}é", char::from(byte))));
    let messages = Vec::from_iter(words.iter().map(|word| (1.0, word.as_str())));
    let rows = rows(&text(heard(Format::Csv, &messages)));
    assert_eq!(Vec::from_iter(rows.iter().filter(|row| &row[4] == "input").map(|row| &row[6])), words);
    let events = objects(&text(heard(Format::JsonLines, &messages)));
    let inputs = events.iter().filter(|event| event["event"] == "input");
    assert_eq!(Vec::from_iter(inputs.map(|event| event["message"].as_str().unwrap())), words);
}
