//! The Rust program that `overhead.py` compares with: runs the shop to the given time, and prints seconds and cost.

#[path = "../example/src/model.rs"]
mod model;

use std::{error::Error, hint::black_box, time::Instant};

use devs_core::Simulation;
use model::{Options, Shop};

fn main() -> Result<(), Box<dyn Error>> {
    let end: f64 = std::env::args().nth(1).ok_or("give the end time")?.parse()?;
    let options = black_box(Options { clerks: 3, arrival_rate: 0.5, records: false });
    let start = Instant::now();
    let mut simulation = Simulation::new(Shop::new(0, &options));
    simulation.run_until(end)?;
    println!("{} {}", start.elapsed().as_secs_f64(), simulation.model().cost(end));
    Ok(())
}
