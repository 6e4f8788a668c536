//! The M/M/1 queue on xdevs. A model is told only the elapsed time, so each keeps its own clock.

use std::collections::VecDeque;

use devs_benches::workloads::queue::{Delays, Queue, Totals, waiting_line};
use xdevs_std::modeling::{Atomic, Component, Coupled, InPort, OutPort};

struct Source {
    component: Component,
    job: OutPort<f64>,
    gaps: Delays,
    gap: f64,
    clock: f64,
    left: u64,
}

impl Atomic for Source {
    component_accessors!();

    fn lambda(&self) {
        unsafe { self.job.add_value(self.clock + self.gap) };
    }

    fn delta_int(&mut self) {
        self.clock += self.gap;
        self.left -= 1;
        self.gap = if self.left > 0 { self.gaps.draw() } else { f64::INFINITY };
    }

    fn delta_ext(&mut self, _: f64) {}

    fn ta(&self) -> f64 {
        self.gap
    }
}

struct Server {
    component: Component,
    job: InPort<f64>,
    done: OutPort<f64>,
    services: Delays,
    remaining: f64,
    line: VecDeque<f64>,
}

impl Atomic for Server {
    component_accessors!();

    fn lambda(&self) {
        unsafe { self.done.add_value(self.line[0]) };
    }

    fn delta_int(&mut self) {
        self.line.pop_front();
        self.remaining = if self.line.is_empty() { f64::INFINITY } else { self.services.draw() };
    }

    fn delta_ext(&mut self, elapsed: f64) {
        self.remaining = if self.line.is_empty() { self.services.draw() } else { self.remaining - elapsed };
        for &job in unsafe { self.job.get_values() } {
            self.line.push_back(job);
        }
    }

    fn ta(&self) -> f64 {
        self.remaining
    }
}

struct Monitor {
    component: Component,
    arrived: InPort<f64>,
    done: InPort<f64>,
    clock: f64,
    totals: Totals,
}

impl Atomic for Monitor {
    component_accessors!();

    fn lambda(&self) {}

    fn delta_int(&mut self) {}

    fn delta_ext(&mut self, elapsed: f64) {
        self.clock += elapsed;
        self.totals.arrived += unsafe { self.arrived.get_values() }.len() as u64;
        for &since in unsafe { self.done.get_values() } {
            self.totals.depart(since, self.clock);
        }
    }

    fn ta(&self) -> f64 {
        f64::INFINITY
    }

    fn stop(&mut self) {
        crate::totals::add(self.totals.counts());
    }
}

pub fn build(size: Queue) -> Coupled {
    let mut system = Coupled::new("system");

    let (mut component, mut gaps) = (Component::new("source"), Delays::gaps());
    let job = component.add_out_port("job");
    system.add_component(Box::new(Source { component, job, gap: gaps.draw(), gaps, clock: 0.0, left: size.jobs }));

    let (mut component, services, line) = (Component::new("server"), Delays::services(), waiting_line());
    let (job, done) = (component.add_in_port("job"), component.add_out_port("done"));
    system.add_component(Box::new(Server { component, job, done, services, remaining: f64::INFINITY, line }));

    let mut component = Component::new("monitor");
    let (arrived, done) = (component.add_in_port("arrived"), component.add_in_port("done"));
    system.add_component(Box::new(Monitor { component, arrived, done, clock: 0.0, totals: Totals::default() }));

    system.add_ic("source", "job", "server", "job");
    system.add_ic("source", "job", "monitor", "arrived");
    system.add_ic("server", "done", "monitor", "done");
    system
}
