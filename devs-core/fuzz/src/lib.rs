//! What the fuzz targets share. No input may make a reader panic, hang or exhaust the memory. From `devs-core`:
//!
//! ```sh
//! mkdir -p fuzz/corpus/input
//! cargo +nightly fuzz run input fuzz/corpus/input tests/input/samples -- -dict=fuzz/words.dict -max_total_time=120
//! cargo +nightly fuzz run console -- -dict=fuzz/words.dict -max_total_time=120
//! cargo +nightly fuzz run snapshot -- -max_total_time=120  # likewise journal and remote
//! ```

use std::collections::BTreeMap;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Mode {
    Fast,
    Fixed(u8),
    Ranged { low: i128, high: Option<f32> },
}

#[atomic(
    states(Idle = INF, Busy = 2.0),
    in(stop, count: u8, speed: f64, name: Option<String>, mode: Mode, tree: serde_json::Value),
    out(done: u8)
)]
#[derive(Default, Serialize, Deserialize)]
pub struct Desk {
    modes: BTreeMap<u8, Mode>,
    tree: serde_json::Value,
}

impl Behavior for Desk {
    fn external(&mut self, _: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        self.modes.extend((0..=u8::MAX).zip(inputs.mode.drain()));
        self.tree = inputs.tree.drain().last().unwrap_or_default();
        if inputs.count.iter().any(|&count| count == 13) { Next::fail("unlucky") } else { Next::enter(DeskState::Busy) }
    }

    fn output(&self, _: Context<Self>, outputs: &mut Self::Outputs) {
        outputs.done.send(self.modes.len() as u8);
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        Next::enter(DeskState::Idle)
    }
}

coupled! {
    #[derive(Serialize, Deserialize)]
    pub struct Office { desks: Vec<Desk>, late: Lifetime<Desk>, spare: Option<Desk> }
    in(count: u8, mode: Mode, tree: serde_json::Value);
    out(done: u8);
    for i in 0..self.desks.len() {
        self.count -> desks[i].count;
        self.mode -> desks[i].mode;
        self.tree -> desks[i].tree;
        desks[i].done.after(1.5) -> late.count;
    }
    late.done -> spare.count;
    spare.done -> self.done;
}

/// A run with input behind it, messages under way and input to come.
pub fn office() -> Simulation<Office> {
    let (desks, late) = (vec![Desk::default(), Desk::default()], Lifetime::new(Desk::default(), 3.0, 9.0));
    let mut simulation = Simulation::new(Office { desks, late, spare: Some(Desk::default()) });
    for time in [0.5, 5.0] {
        let send = |inputs: &mut OfficeInputs| {
            inputs.mode.send(Mode::Ranged { low: i128::MIN, high: Some(0.5) });
            inputs.tree.send(serde_json::json!({"list": [1, -2.5, null, "text"]}));
        };
        simulation.schedule(time, send).unwrap();
    }
    simulation.run_until(2.75).unwrap();
    simulation
}

/// Takes the fuzzer's bytes as edits to valid `pieces`, which gets it past checksums and handshakes at once.
///
/// An edit is a piece's number, two bytes of offset, how many bytes to cut, how many to insert, and those.
pub fn edited(mut pieces: Vec<Vec<u8>>, mut edits: &[u8]) -> Vec<Vec<u8>> {
    while let Some((&[number, high, low, cut, length], rest)) = edits.split_first_chunk() {
        let (inserted, count) = (&rest[..rest.len().min(length.into())], pieces.len());
        let piece = &mut pieces[usize::from(number) % count];
        let start = usize::from(u16::from_be_bytes([high, low])) % (piece.len() + 1);
        piece.splice(start..piece.len().min(start + usize::from(cut)), inserted.iter().copied());
        edits = &rest[inserted.len()..];
    }
    pieces
}
