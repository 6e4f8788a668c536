//! Lists of mixed models, names that are given at run time, and the list of links.

use crate::models::*;
use devs_core::prelude::*;
use devs_core::{Cause, Named};

#[one_of(in(token: u32), out(token: u32))]
#[derive(Clone)]
enum Node {
    Relay(Relay),
    #[ports(in(token = _), out(token = value))]
    Ticker(Box<Ticker>),
    #[ports(in(token = value), out(token = _))]
    Log(Log),
}

coupled! {
    #[derive(Clone)]
    struct Net { nodes: Vec<Named<Node>>, #[param] links: Vec<(usize, usize)> }
    for &(from, to) in &self.links { nodes[from].token -> nodes[to].token; }
}

fn net(names: [&str; 3]) -> Simulation<Net> {
    let nodes = [
        Node::Ticker(Box::new(ticker(2.0, 7))),
        Node::Relay(Relay { delay: 0.5, ..Relay::default() }),
        Node::Log(log()),
    ];
    let nodes = names.into_iter().zip(nodes).map(|(name, node)| Named::new(name, node)).collect();
    Simulation::new(Net { nodes, links: vec![(0, 1), (1, 2), (1, 0)] })
}

const NAMES: [&str; 3] = ["clock", "10.0.0.1", "the end"];

#[test]
fn ports_are_joined_and_events_have_the_names() {
    let mut sim = net(NAMES).clone().with_observer(Lines::default());
    sim.run_until(3.0).unwrap();
    assert!(matches!(&*sim.model().nodes[2], Node::Log(log) if log.bags == [(2.5, vec![7])]));
    assert_eq!(sim.observer().0[0], "0 nodes[clock].Ticker: starts in Tick until 2");
    assert_eq!(
        sim.observer().with("sends token")[1..],
        ["2.5 nodes[10.0.0.1].Relay: sends token 7", "2.5 nodes[10.0.0.1]: sends token 7"]
    );
    assert_eq!(sim.observer().with("misses"), ["2.5 nodes[clock]: misses token 7"]);
}

#[test]
fn a_member_answers_to_its_name_and_to_its_index() {
    let sim = net(NAMES);
    for path in ["nodes[10.0.0.1].Relay", "nodes[1].Relay"] {
        assert_eq!(sim.status(path).unwrap().state(), Some("Idle"));
    }
    assert!(["nodes[clock].Relay", "nodes[other]", "nodes"].iter().all(|path| sim.status(path).is_none()));
}

#[test]
fn a_variant_is_edited_and_an_error_has_its_name() {
    let mut sim = net(NAMES);
    let slow_down = |node: &mut NodeEditor<'_>| {
        let NodeEditor::Relay(relay) = node else { return false };
        relay.edit(|relay| relay.delay = -1.0);
        true
    };
    assert_eq!(
        sim.edit(|net| [0, 1].map(|index| net.nodes.edit(index, slow_down))).unwrap(),
        [Some(false), Some(true)]
    );
    assert_eq!(sim.run().unwrap_err().path(), "nodes[10.0.0.1].Relay");
}

#[test]
fn a_name_that_would_make_a_path_ambiguous_is_an_error() {
    for name in ["", "2", "*", "a]", "[", "two\nlines"] {
        assert_eq!(net(["a", name, "c"]).step().err().unwrap().cause(), &Cause::InvalidName(name.into()));
    }
    assert_eq!(net(["a", "b", "a"]).step().err().unwrap().cause(), &Cause::NameTaken("a".into()));

    let mut sim = net(NAMES);
    let add = |net: &mut Editor<'_, Net>| net.nodes.push(Named::new("the end", Node::Log(log())));
    sim.edit(|net| (net.nodes.pop().is_some(), add(net))).unwrap();
    assert_eq!(sim.edit(add).unwrap_err().cause(), &Cause::NameTaken("the end".into()));
}

#[test]
fn the_links_are_those_that_the_loops_make() {
    coupled! {
        struct Outer { net: Net, logs: [Log; 2], #[param] open: bool }
        in(value: u32);
        if self.open { self.value -> logs[0].value; }
        self.value -> logs[|value| *value as usize].value;
    }
    let sim = Simulation::new(Outer { net: net(NAMES).into_parts().0, logs: [log(), log()], open: false });
    let mut links = Vec::new();
    sim.for_each_link(|link| links.push(format!("{:?} {:?} {}", link.from, link.to, link.coupling.to.port)));
    let expected = [
        r#""net.nodes[clock]" Some("net.nodes[10.0.0.1]") token"#,
        r#""net.nodes[10.0.0.1]" Some("net.nodes[the end]") token"#,
        r#""net.nodes[10.0.0.1]" Some("net.nodes[clock]") token"#,
        r#""" None value"#,
    ];
    assert_eq!(links, expected);
}
