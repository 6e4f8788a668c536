//! The M/M/1 queue on xdevs-no-std. A model is told only the elapsed time, so each keeps its own clock.

use std::collections::VecDeque;

use devs_benches::workloads::queue::{Delays, Queue, Totals, waiting_line};
use xdevs::Atomic;

pub struct Arrivals {
    gaps: Delays,
    gap: f64,
    clock: f64,
    left: u64,
}

xdevs::component!(ident = Source, output = { job<f64, 1> }, state = Arrivals);

impl Atomic for Source {
    fn lambda(state: &Arrivals, output: &mut Self::Output) {
        output.job.add_value(state.clock + state.gap).unwrap();
    }

    fn delta_int(state: &mut Arrivals) {
        state.clock += state.gap;
        state.left -= 1;
        state.gap = if state.left > 0 { state.gaps.draw() } else { f64::INFINITY };
    }

    fn delta_ext(_: &mut Arrivals, _: f64, _: &Self::Input) {}

    fn ta(state: &Arrivals) -> f64 {
        state.gap
    }
}

pub struct Service {
    services: Delays,
    remaining: f64,
    line: VecDeque<f64>,
}

xdevs::component!(ident = Server, input = { job<f64, 1> }, output = { done<f64, 1> }, state = Service);

impl Atomic for Server {
    fn lambda(state: &Service, output: &mut Self::Output) {
        output.done.add_value(state.line[0]).unwrap();
    }

    fn delta_int(state: &mut Service) {
        state.line.pop_front();
        state.remaining = if state.line.is_empty() { f64::INFINITY } else { state.services.draw() };
    }

    fn delta_ext(state: &mut Service, elapsed: f64, input: &Self::Input) {
        state.remaining = if state.line.is_empty() { state.services.draw() } else { state.remaining - elapsed };
        for &job in input.job.get_values() {
            state.line.push_back(job);
        }
    }

    fn ta(state: &Service) -> f64 {
        state.remaining
    }
}

#[derive(Default)]
pub struct Watch {
    clock: f64,
    totals: Totals,
}

xdevs::component!(ident = Monitor, input = { arrived<f64, 1>, done<f64, 1> }, state = Watch);

impl Atomic for Monitor {
    fn lambda(_: &Watch, _: &mut Self::Output) {}

    fn delta_int(_: &mut Watch) {}

    fn delta_ext(state: &mut Watch, elapsed: f64, input: &Self::Input) {
        state.clock += elapsed;
        state.totals.arrived += input.arrived.len() as u64;
        for &since in input.done.get_values() {
            state.totals.depart(since, state.clock);
        }
    }

    fn ta(_: &Watch) -> f64 {
        f64::INFINITY
    }

    fn stop(state: &mut Watch) {
        crate::totals::add(state.totals.counts());
    }
}

xdevs::component!(
    ident = System,
    components = { source: Source, server: Server, monitor: Monitor },
    couplings = { source.job -> server.job, source.job -> monitor.arrived, server.done -> monitor.done }
);

pub fn build(size: Queue) -> System {
    let mut gaps = Delays::gaps();
    System::new(
        Source::new(Arrivals { gap: gaps.draw(), gaps, clock: 0.0, left: size.jobs }),
        Server::new(Service { services: Delays::services(), remaining: f64::INFINITY, line: waiting_line() }),
        Monitor::new(Watch::default()),
    )
}
