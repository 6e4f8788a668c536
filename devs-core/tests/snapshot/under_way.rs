//! Messages under way, kept tables, grids and mixed lists in a snapshot. Neither the sample nor its model may change.

use crate::bytes;
use devs_core::{Named, prelude::*, snapshot};
use serde::{Deserialize, Serialize};

const SAMPLE: &[u8] = include_bytes!("version-1-under-way.snapshot");

#[atomic(states(Run = 1.0), in(hear: String), out(call: String))]
#[derive(Default, Serialize, Deserialize)]
struct Caller {
    calls: u32,
    heard: Vec<(f64, String)>,
}

#[behavior]
impl Caller {
    #[output(Run => call)]
    fn call(&self) -> String {
        "o".repeat(self.calls as usize * 4)
    }

    #[internal(Run => Run)]
    fn count(&mut self) {
        self.calls += 1;
    }

    #[external(Run, hear => resume)]
    fn note(&mut self, text: String, cx: Context<Self>) {
        self.heard.push((cx.now(), text));
    }
}

#[one_of(in(hear: String), out(call: String))]
#[derive(Serialize, Deserialize)]
enum Node {
    Caller(Caller),
}

coupled! {
    #[derive(Serialize, Deserialize)]
    struct Net { nodes: Vec<Named<Node>>, cells: Vec<Vec<Caller>>, #[param] links: Vec<usize> }
    nodes[0].call.after_with(|text| 20.0 - text.len() as f64) -> cells[1][0].hear;
    // The table goes stale with the first call.
    for &from in &self.links { if self.cells[0][0].calls == 0 { nodes[from].call -> cells[0][0].hear; } }
}

fn at_three() -> Simulation<Net> {
    let nodes = vec![Named::new("first", Node::Caller(Caller::default()))];
    let cells = vec![vec![Caller::default(), Caller::default()], vec![Caller::default()]];
    let mut sim = Simulation::new(Net { nodes, cells, links: vec![0] });
    sim.run_until(3.0).unwrap();
    sim
}

#[test]
fn a_run_goes_on_with_its_messages_and_its_table() {
    for mut sim in [at_three(), snapshot::read(&bytes(&at_three())[..]).unwrap(), snapshot::read(SAMPLE).unwrap()] {
        sim.run_until(5.0).unwrap();
        assert_eq!(sim.model().cells[0][0].heard.len(), 5);
        // The sixth call has no delay left, and the seventh would have a negative one.
        assert!(sim.run_until(6.0).is_ok() && sim.model().cells[1][0].heard.len() == 1);
        let mut under_way = Vec::new();
        sim.for_each_under_way(|it| under_way.push((it.arrival, format!("{:?}", it.message).len() - 2)));
        assert_eq!(under_way, [(9.0, 16), (12.0, 12), (15.0, 8), (18.0, 4), (21.0, 0)]);
    }
}

#[test]
fn a_message_without_serde_refuses_the_save() {
    struct Token;
    #[atomic(states(Idle = INF), in(token: Token))]
    #[derive(Serialize, Deserialize)]
    struct Bin;
    impl Behavior for Bin {}
    coupled! {
        #[derive(Serialize, Deserialize)]
        struct Chute { caller: Caller, bin: Bin }
        caller.call.map(|_| Token).after(0.5) -> bin.token;
    }
    let mut sim = Simulation::new(Chute { caller: Caller::default(), bin: Bin });
    sim.run_until(1.0).unwrap();
    let error = snapshot::write(&sim, Vec::new()).unwrap_err();
    assert!(error.to_string().contains("under way on `caller.call.map(|_| Token).after(0.5) -> bin.token`"), "{error}");
}
