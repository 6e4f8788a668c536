//! One message as text, in both directions.

use devs_core::{Ports, input};

use crate::model::{Celsius, Job, Loose, Mode, PanelInputs};

fn read(port: &str, text: &str) -> String {
    let mut inputs = PanelInputs::default();
    input::send(&mut inputs, port, text).unwrap();
    let mut read = String::new();
    inputs.for_each(|_, message| read = format!("{message:?}"));
    read
}

fn texts(inputs: &PanelInputs) -> Vec<(String, String)> {
    let mut texts = Vec::new();
    input::for_each_value(inputs, |port, text| texts.push((port.into(), text.into()))).unwrap();
    texts
}

#[test]
fn the_type_of_the_port_decides_how_text_is_read() {
    let cases = [
        ("stop", "", "()"),
        ("count", "42", "42"),
        ("count", "42.00", "42"),
        ("count", "4.2E+01", "42"),
        ("wide", "-170141183460469231731687303715884105728", "-170141183460469231731687303715884105728"),
        ("speed", "42", "42.0"),
        ("speed", "\u{2212}.5", "-0.5"),
        ("heat", "36.6", "Celsius(36.6)"),
        ("open", "TRUE", "true"),
        ("open", "0", "false"),
        ("name", "42", "\"42\""),
        ("name", "two words", "\"two words\""),
        ("name", "\" a\\tb\"", "\" a\\tb\""),
        ("letter", "é", "'é'"),
        ("mode", "fast", "Fast"),
        ("mode", "\"Slow\"", "Slow"),
        ("mode", "{\"Fixed\": 3}", "Fixed(3)"),
        ("maybe", "", "None"),
        ("maybe", "3", "Some(3)"),
        ("loose", "1.5", "Number(1.5)"),
        ("loose", "word", "Word(\"word\")"),
    ];
    for (port, text, expected) in cases {
        assert_eq!(read(port, text), expected, "{port} {text}");
    }
}

#[test]
fn a_refused_message_changes_nothing() {
    let mut inputs = PanelInputs::default();
    input::send(&mut inputs, "count", "1").unwrap();
    assert_eq!(input::send(&mut inputs, "count", "x").unwrap_err().line(), None);
    input::send(&mut inputs, "count", "2").unwrap();
    assert_eq!(inputs.count.iter().copied().collect::<Vec<_>>(), [1, 2]);
}

#[test]
fn messages_are_written_in_their_shortest_form() {
    let mut inputs = PanelInputs::default();
    inputs.stop.send(());
    [3.0, -0.25, 1e300, f64::INFINITY].into_iter().for_each(|speed| inputs.speed.send(speed));
    inputs.heat.send(Celsius(0.1));
    inputs.name.send("Ada Lovelace".into());
    inputs.mode.send(Mode::Slow);
    inputs.job.send(Job { id: 1, tag: "x".into() });
    let values: Vec<String> = texts(&inputs).into_iter().map(|(_, text)| text).collect();
    assert_eq!(values, ["", "3", "-0.25", "1e300", "inf", "0.1", "Ada Lovelace", "Slow", r#"{"id":1,"tag":"x"}"#]);
}

#[test]
fn what_is_written_is_read_back_and_is_never_a_formula() {
    let mut inputs = PanelInputs::default();
    for name in
        ["", " a", "a ", "=1+1", "+1", "-x", "@SUM(A1)", "\t=1", "null", "true", "12", "\"q\"", "a\nb", "{", "é"]
    {
        inputs.name.send(name.into());
        inputs.loose.send(Loose::Word(name.into()));
    }
    let formulas = texts(&inputs).into_iter().filter(|(_, text)| text.starts_with(['=', '+', '-', '@', '\t']));
    assert_eq!(formulas.count(), 0);

    let mut bits: u64 = 1;
    for _ in 0..1000 {
        bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        inputs.speed.send(f64::from_bits(bits));
        inputs.heat.send(Celsius(f32::from_bits((bits >> 32) as u32)));
    }
    [f64::NEG_INFINITY, f64::NAN, -0.0, 1.234].into_iter().for_each(|speed| inputs.speed.send(speed));
    [None, Some(0)].into_iter().for_each(|maybe| inputs.maybe.send(maybe));
    inputs.wide.send(i128::MAX);
    inputs.letter.send(' ');
    inputs.mode.send(Mode::Fixed(9));
    inputs.list.send(vec![]);

    let mut copy = PanelInputs::default();
    for (port, text) in texts(&inputs) {
        input::send(&mut copy, &port, &text).unwrap();
    }
    assert_eq!(format!("{copy:?}"), format!("{inputs:?}"));
}

#[test]
fn a_message_with_no_json_form_is_an_error_that_names_its_port() {
    let mut inputs = PanelInputs::default();
    inputs.grid.send([((1, 2), 3)].into());
    let error = input::for_each_value(&inputs, |_, _| {}).unwrap_err().to_string();
    assert!(error.contains("port `grid`") && error.contains("key must be a string"), "{error}");
}
