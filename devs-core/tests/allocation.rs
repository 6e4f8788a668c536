//! The event loop does not allocate. This binary counts allocations, so it stands apart from the other tests.
#![cfg(feature = "std")]

use allocation_counter::measure;
use devs_core::prelude::*;

#[atomic(states(Wait = self.0, Flash = 0), in(tick: u32; 2), out(tick: u32))]
struct Node(f64, u64);

impl Behavior for Node {
    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.tick.send(1);
    }

    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        Next::enter(if cx.state() == NodeState::Wait { NodeState::Flash } else { NodeState::Wait })
    }

    fn external(&mut self, _: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.1 += input.tick.len() as u64;
        Next::resume()
    }
}

fn node(index: usize) -> Node {
    Node([1.0, 0.5, 2.0][index % 3], 0)
}

coupled! {
    struct Ring<const N: usize> { nodes: [Node; N] }
    in(tick: u32);
    self.tick -> nodes[0].tick;
    for i in 0..N { nodes[i].tick -> nodes[(i + 1) % N].tick; }
}

coupled! {
    struct Star { nodes: Vec<Node>, hub: Node, #[param] links: Vec<usize> }
    for &i in &self.links { nodes[i].tick -> hub.tick; }
}

#[test]
fn a_model_of_fixed_size_never_allocates() {
    let counted = measure(|| {
        let mut sim = Simulation::new(Ring::<50> { nodes: std::array::from_fn(node) });
        sim.schedule(0.25, |input| input.tick.send(1)).unwrap();
        sim.run_until(100.0).unwrap();
        assert_eq!(sim.model().nodes[1].1, 200);

        let mut classic = Simulation::new(Classic(Ring::<50> { nodes: std::array::from_fn(node) }));
        classic.run_until(100.0).unwrap();
        assert_eq!(classic.model().nodes[1].1, 200);
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn scheduled_input_is_delivered_without_allocating() {
    let mut sim = Simulation::new(Ring::<3> { nodes: std::array::from_fn(node) });
    for time in 0..100 {
        sim.schedule(f64::from(time) + 0.25, |input| input.tick.send(1)).unwrap();
    }
    assert_eq!(measure(|| _ = sim.run_until(100.0).unwrap()).count_total, 0);
    assert_eq!(sim.model().nodes[0].1, 200);
}

#[test]
fn a_bag_grows_once_and_keeps_the_memory() {
    let mut sim =
        Simulation::new(Star { nodes: (0..999).map(node).collect(), hub: node(0), links: (0..999).collect() });
    assert!(measure(|| _ = sim.run_until(2.0).unwrap()).count_total > 0);
    assert_eq!(measure(|| _ = sim.run_until(20.0).unwrap()).count_total, 0);
    assert_eq!(sim.model().hub.1, 333 * 2 * (20 + 40 + 10));
}

#[test]
fn delays_and_grids_do_not_allocate_in_the_steady_state() {
    coupled! {
        struct Mesh { nodes: Vec<Vec<Node>> }
        for y in 0..2 { for x in 1..3 {
            nodes[y][x - 1].tick.after(7.25) -> nodes[y][x].tick;
            nodes[y][x].tick.after_with(|_| 0.125 + 5.0 * y as f64) -> nodes[y][0].tick;
        } }
    }
    let mut sim = Simulation::new(Mesh { nodes: (0..2).map(|_| (0..3).map(node).collect()).collect() });
    sim.run_until(50.0).unwrap();
    assert_eq!(measure(|| _ = sim.run_until(500.0).unwrap()).count_total, 0);
    // Two ticks a second, from time 1 until 7.25 before the end.
    assert_eq!(sim.model().nodes[1][1].1, 2 * 492);
}
