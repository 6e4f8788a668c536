//! DEVStone on xdevs. The library ships one of its own, whose counts cannot be read through its public interface.

use devs_benches::workloads::devstone::{Counters, DevStone, Kind, Wiring};
use xdevs_std::modeling::{Atomic, Component, Coupled, InPort, OutPort};

struct Stone {
    component: Component,
    input: InPort<u32>,
    output: OutPort<u32>,
    delay: f64,
    counters: Counters,
}

impl Stone {
    fn new(name: &str, delay: f64) -> Box<Self> {
        let mut component = Component::new(name);
        let (input, output) = (component.add_in_port("input"), component.add_out_port("output"));
        Box::new(Self { component, input, output, delay, counters: Counters::default() })
    }
}

impl Atomic for Stone {
    component_accessors!();

    fn lambda(&self) {
        unsafe { self.output.add_value(self.counters.messages) };
    }

    fn delta_int(&mut self) {
        self.counters.internal();
        self.delay = f64::INFINITY;
    }

    fn delta_ext(&mut self, _: f64) {
        self.counters.external(unsafe { self.input.get_values() }.len());
        self.delay = 0.0;
    }

    fn ta(&self) -> f64 {
        self.delay
    }

    fn stop(&mut self) {
        // The starter, which alone receives nothing, is no part of the workload.
        if self.counters.messages > 0 {
            crate::totals::add(self.counters.counts());
        }
    }
}

fn inputs(kind: Kind) -> &'static [&'static str] {
    if matches!(kind, Kind::Li | Kind::Hi) { &["input"] } else { &["input", "second_input"] }
}

/// A level that so far only passes its first input down to `inner` and the output up.
fn wrap(kind: Kind, inner: Box<impl xdevs_std::simulation::Simulator>) -> Coupled {
    let mut level = Coupled::new("inner");
    inputs(kind).iter().for_each(|port| _ = level.add_in_port::<u32>(port));
    level.add_out_port::<u32>("output");
    if kind == Kind::Ho {
        level.add_out_port::<u32>("second_output");
    }
    level.add_component(inner);
    level.add_eic("input", "inner", "input");
    level.add_eoc("inner", "output", "output");
    level
}

pub fn build(DevStone { kind, width, depth }: DevStone) -> Coupled {
    let wiring = Wiring::new(kind, width);
    let names: Vec<_> = (0..wiring.atomics).map(|index| index.to_string()).collect();
    let feeding_input = inputs(kind)[inputs(kind).len() - 1];

    let mut level = wrap(kind, Stone::new("inner", f64::INFINITY));
    for _ in 1..depth {
        level = wrap(kind, Box::new(level));
        names.iter().for_each(|name| level.add_component(Stone::new(name, f64::INFINITY)));
        wiring.fed.iter().for_each(|&to| level.add_eic(feeding_input, &names[to], "input"));
        wiring.links.iter().for_each(|&(from, to)| level.add_ic(&names[from], "output", &names[to], "input"));
        if kind == Kind::Ho {
            level.add_eic("input", "inner", "second_input");
        }
        for name in &names[..wiring.leaving] {
            match kind {
                Kind::Ho => level.add_eoc(name, "output", "second_output"),
                _ => level.add_ic(name, "output", "inner", "second_input"),
            }
        }
    }

    let mut root = Coupled::new("root");
    root.add_component(Stone::new("starter", 0.0));
    root.add_component(Box::new(level));
    inputs(kind).iter().for_each(|port| root.add_ic("starter", "output", "inner", port));
    root
}
