use devs_core::blocks::{Sink, Source};
use devs_core::prelude::*;

#[derive(Clone, Debug)]
struct Car;

coupled! {
    struct Wash { road: Source<Car>, exit: Sink<Car> }
    road.job -> exit.job;
}

fn run(model: Wash) {
    let _ = Simulation::new(model).run();
}

fn main() {}
