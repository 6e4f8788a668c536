//! A coupling means what its loops and conditions would give if they ran for each message, however it is spelled.

use crate::models::*;
use devs_core::prelude::*;
use std::cell::Cell;

/// Calls once a second, and counts what it hears.
#[atomic(states(Run = 1.0), in(hear), out(call))]
#[derive(Clone)]
struct Node {
    battery: u32,
    heard: u32,
}

#[behavior]
impl Node {
    #[output(Run => call)]
    fn call();

    #[internal(Run => Run)]
    fn drain(&mut self) {
        self.battery = self.battery.saturating_sub(1);
    }

    #[external(Run, hear => resume)]
    fn count(&mut self) {
        self.heard += 1;
    }
}

fn nodes(count: usize) -> Vec<Node> {
    vec![Node { battery: 3, heard: 0 }; count]
}

fn heard(nodes: &[Node]) -> Vec<u32> {
    nodes.iter().map(|node| node.heard).collect()
}

#[test]
fn the_spelling_of_an_index_changes_nothing() {
    const ONE: usize = 1;
    macro_rules! heard_with {
        ($($couplings:tt)*) => {{
            coupled! { struct Pair { nodes: Vec<Node>, #[param] gap: usize } $($couplings)* }
            let pair = run(Pair { nodes: nodes(2), gap: 1 }, 10.0);
            assert_eq!((heard(&pair.nodes), pair.gap), (vec![0, 3], 1));
        }};
    }
    heard_with!(for a in 0..1 { if self.nodes[a + 1].battery > 0 { nodes[a].call -> nodes[a + 1].hear; } });
    heard_with!(for b in 1..2 { if self.nodes[b].battery > 0 { nodes[b - 1].call -> nodes[b].hear; } });
    heard_with!(for b in 1..=1 { if self.nodes[b].battery > 0 { nodes[b - self.gap].call -> nodes[b].hear; } });
    heard_with!(for b in 1..2 { let a = b - ONE; if self.nodes[b].battery > 0 { nodes[a].call -> nodes[b].hear; } });
    heard_with!(for b in 1..2 { if self.nodes[b].battery > 0 { nodes[(1 + b) - 2].call -> nodes[b].hear; } });
    heard_with!(for b in 0..2 { for a in 0..b { if self.nodes[b].battery > 0 { nodes[a].call -> nodes[b].hear; } } });
    heard_with!(for b in 1..2 { if self.nodes[b].battery > 0 { for a in 0..1 { nodes[a].call -> nodes[b].hear; } } });
}

#[test]
fn a_condition_comes_before_the_index_and_the_range_that_it_guards() {
    coupled! {
        struct Net { nodes: Vec<Node>, #[param] leader: Option<usize> }
        for j in 0..self.nodes.len() {
            if self.leader.is_some_and(|leader| leader != j) { nodes[self.leader.unwrap()].call -> nodes[j].hear; }
        }
        for _ in self.leader.iter() { for i in 0..self.leader.unwrap() { nodes[i].call -> nodes[2].hear; } }
    }
    assert_eq!(heard(&run(Net { nodes: nodes(3), leader: None }, 2.0).nodes), [0, 0, 0]);
    assert_eq!(heard(&run(Net { nodes: nodes(3), leader: Some(1) }, 2.0).nodes), [2, 0, 4]);
}

#[test]
fn a_method_named_like_a_field_is_followed() {
    coupled! {
        struct Net { nodes: Vec<Node>, #[param] links: Vec<(usize, usize)>, #[param] down: Vec<usize> }
        for (a, b) in self.links() { nodes[a].call -> nodes[b].hear; }
    }
    impl Net {
        fn links(&self) -> impl Iterator<Item = (usize, usize)> {
            self.links.iter().copied().filter(|link| !self.down.contains(&link.1))
        }
    }
    let mut sim = Simulation::new(Net { nodes: nodes(2), links: vec![(0, 1)], down: vec![] });
    sim.run_until(2.0).unwrap();
    sim.edit(|net| net.down.push(1)).unwrap();
    sim.run_until(10.0).unwrap();
    assert_eq!(heard(&sim.model().nodes), [0, 2]);
}

#[test]
fn a_clone_keeps_a_table_that_has_gone_stale() {
    coupled! {
        #[derive(Clone)]
        struct Net { nodes: Vec<Node>, #[param] links: Vec<(usize, usize)> }
        for &(a, b) in &self.links { if self.nodes[b].battery > 0 { nodes[a].call -> nodes[b].hear; } }
    }
    let mut sim = Simulation::new(Net { nodes: nodes(2), links: vec![(0, 1)] });
    sim.run_until(5.0).unwrap();
    for mut sim in [sim.clone(), sim] {
        sim.run_until(10.0).unwrap();
        assert_eq!(heard(&sim.model().nodes), [0, 10]);
    }
}

#[test]
fn a_table_follows_a_change_of_structure_deep_inside() {
    coupled! {
        struct Team { clock: Node, members: Vec<Node> }
        change(hire);
        clock.call -> self.hire;
    }
    impl Team {
        fn hire(team: &mut Editor<'_, Self>, (): ()) {
            team.members.push(nodes(1).remove(0));
        }
    }
    coupled! { struct Floor { team: Classic<Team> } }
    coupled! {
        struct Firm { floor: Floor, nodes: Vec<Node> }
        for size in [self.floor.team.members.len()] { nodes[size.min(3)].call -> nodes[size.min(3)].hear; }
    }
    let team = Classic(Team { clock: nodes(1).remove(0), members: vec![] });
    // The team has grown once before each call but the first.
    assert_eq!(heard(&run(Firm { floor: Floor { team }, nodes: nodes(4) }, 5.0).nodes), [1, 1, 1, 2]);
}

#[test]
fn a_table_is_not_built_again_for_a_change_that_cannot_affect_it() {
    thread_local!(static BUILT: Cell<u32> = const { Cell::new(0) });
    fn counted<T>(links: T) -> T {
        BUILT.set(BUILT.get() + 1);
        links
    }
    coupled! {
        struct Net { nodes: Vec<Node>, spare: Vec<Node>, #[param] links: Vec<(usize, usize)>, #[param] note: u8 }
        for &(a, b) in counted(&self.links) { if b < self.spare.len() { nodes[a].call -> spare[b].hear; } }
    }
    let mut sim = Simulation::new(Net { nodes: nodes(3), spare: nodes(1), links: vec![(1, 1)], note: 0 });
    sim.edit(|net| {
        net.nodes.edit(0, |node| node.battery = 9);
        net.spare.edit(0, |node| node.battery = 9);
        net.nodes.pop();
        *net.note = 1;
    })
    .unwrap();
    assert_eq!(BUILT.get(), 1);
    sim.edit(|net| net.spare.push(nodes(1).remove(0))).unwrap();
    sim.run_until(1.0).unwrap();
    assert_eq!((BUILT.get(), heard(&sim.model().spare)), (2, vec![0, 1]));
    let error = sim.edit(|net| net.nodes.pop().is_some()).unwrap_err();
    assert!(error.to_string().contains("index 1 is out of range"), "{error}");
}

#[test]
fn a_function_reads_any_variable_of_its_loops() {
    struct Link {
        from: usize,
        name: String,
    }
    coupled! {
        struct Net { tickers: [Ticker; 2], log: Log<String>, #[param] links: Vec<Link> }
        for i in 1..3 { tickers[i - 1].value.map(|x| format!("{i} {x}")) -> log.value; }
        for i in 0..2 { tickers[(i + 1) % 2].value.map(|x| format!("{x:i$}|{i}")) -> log.value; }
        for Link { from, name } in &self.links {
            let loud = name.to_uppercase();
            tickers[*from].value.map(|x| format!("{loud} {x}")) -> log.value;
        }
    }
    let links = [(1, "b"), (0, "a"), (1, "c")].map(|(from, name)| Link { from, name: name.into() }).into();
    let net = run(Net { tickers: [ticker(1.0, 7), ticker(1.0, 8)], log: log(), links }, 1.0);
    assert_eq!(net.log.bags[0].1, ["1 7", "7|1", "A 7", "2 8", "8|0", "B 8", "C 8"]);
}

#[test]
fn a_let_holds_below_it_and_runs_only_where_it_is_used() {
    coupled! {
        struct Net { ticker: Ticker, logs: [Log; 3], #[param] missing: Option<usize> }
        let (first, step): (usize, u32) = (0, 10);
        let risky = self.missing.unwrap();
        ticker.value.map(|x| x + step) -> logs[first].value;
        let first = first + 1;
        if true { let step = step * 2; ticker.value.map(|x| x + step) -> logs[first].value; }
        ticker.value.map(|x| x + step) -> logs[2].value;
        if self.missing.is_some() { ticker.value -> logs[self.missing.unwrap()].value; }
    }
    assert_eq!(
        values(&run(Net { ticker: ticker(1.0, 1), logs: [log(), log(), log()], missing: None }, 1.0).logs),
        [[11], [21], [11]]
    );
}

#[test]
fn flat_map_makes_any_number_of_messages_on_either_side_of_a_pick() {
    coupled! {
        struct Net { ticker: Ticker, logs: [Log; 2] }
        ticker.value.flat_map(|count| 0..count).filter(|x| *x != 1) -> logs[|x| *x as usize % 2].value.flat_map(|x| [x, x + 10]);
    }
    let net = run(Net { ticker: ticker(1.0, 4), logs: [log(), log()] }, 1.0);
    assert_eq!(values(&net.logs), [vec![0, 10, 2, 12], vec![3, 13]]);
}
