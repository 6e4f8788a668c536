//! A model with a port of each kind of message, and a short way to read files for it.

use std::collections::BTreeMap;

use devs_core::{input, prelude::*};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub id: u32,
    pub tag: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Mode {
    Fast,
    Slow,
    Fixed(u8),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Celsius(pub f32);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Loose {
    Number(f64),
    Word(String),
}

#[atomic(
    states(Listening = INF),
    in(stop, count: u8, wide: i128, speed: f64, heat: Celsius, open: bool, name: String, letter: char, mode: Mode,
       maybe: Option<u32>, job: Job, list: Vec<i32>, loose: Loose, grid: BTreeMap<(u8, u8), u8>)
)]
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Panel {
    pub counts: Vec<(f64, u8)>,
}

impl Behavior for Panel {
    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.counts.extend(input.count.drain().map(|count| (cx.now(), count)));
        Next::resume()
    }
}

/// Each message as `time port value`, with the value in its `Debug` form.
pub fn rows(file: impl AsRef<[u8]>) -> Vec<String> {
    let mut rows = Vec::new();
    for (time, ports) in input::read::<f64, PanelInputs>(file.as_ref()).unwrap_or_else(|error| panic!("{error}")) {
        devs_core::Ports::for_each(&ports, |port, message| rows.push(format!("{time} {port} {message:?}")));
    }
    rows
}

pub fn notes(file: impl AsRef<[u8]>) -> Vec<String> {
    input::read::<f64, PanelInputs>(file.as_ref()).unwrap().notes().map(String::from).collect()
}

#[track_caller]
pub fn assert_refused(file: impl AsRef<[u8]>, line: Option<usize>, cause: &str) {
    let error = input::read::<f64, PanelInputs>(file.as_ref()).expect_err("the file should be refused");
    assert!(error.to_string().contains(cause), "`{error}` does not say `{cause}`");
    assert_eq!(error.line(), line, "{error}");
}
