//! PHOLD on xdevs.

use devs_benches::workloads::phold::{Jobs, Phold};
use xdevs_std::modeling::{Atomic, Component, Coupled, InPort, OutPort};

const DIRECTIONS: [&str; 4] = ["east", "west", "south", "north"];

/// A message must parse from text, which `()` does not, so a job is a `bool`.
struct Node {
    component: Component,
    input: InPort<bool>,
    outputs: [OutPort<bool>; 4],
    index: usize,
    clock: f64,
    jobs: Jobs,
}

impl Atomic for Node {
    component_accessors!();

    fn lambda(&self) {
        unsafe { self.outputs[self.jobs.direction()].add_value(true) };
    }

    fn delta_int(&mut self) {
        self.clock = self.jobs.due();
        self.jobs.release();
    }

    fn delta_ext(&mut self, elapsed: f64) {
        self.clock += elapsed;
        for _ in unsafe { self.input.get_values() } {
            self.jobs.receive(self.clock);
        }
    }

    fn ta(&self) -> f64 {
        self.jobs.due() - self.clock
    }

    fn stop(&mut self) {
        crate::totals::add(self.jobs.dealer.counts(self.index));
    }
}

pub fn build(size: Phold) -> Coupled {
    let mut torus = Coupled::new("torus");
    let names: Vec<_> = (0..size.nodes()).map(|index| index.to_string()).collect();
    for (index, name) in names.iter().enumerate() {
        let mut component = Component::new(name);
        let (input, outputs) = (component.add_in_port("job"), DIRECTIONS.map(|port| component.add_out_port(port)));
        torus.add_component(Box::new(Node { component, input, outputs, index, clock: 0.0, jobs: Jobs::new(index) }));
    }
    for (index, name) in names.iter().enumerate() {
        for (direction, port) in DIRECTIONS.iter().enumerate() {
            torus.add_ic(name, port, &names[size.neighbour(index, direction)], "job");
        }
    }
    torus
}
