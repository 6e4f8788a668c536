//! Each order visits three machines in turn, and at each needs the machine and one of two operators at once.

use devs_core::{Error, blocks::*, prelude::*, random::Random};

pub const OPERATOR: usize = 3;

/// An order, and the machine that it needs.
type Step = (Job, usize);

coupled! {
    pub struct Shop { door: Source, pub crew: Resources<Step>, work: Delay<Held<Step>>, times: Stopwatch }
    door.job.map(|order| claim(order, 0)) -> crew.seize;
    crew.granted -> work.job;
    work.done.map(|held| held.grant) -> crew.release;
    work.done.filter(|held| held.job.1 < 2).map(|held| claim(held.job.0, held.job.1 + 1)) -> crew.seize;
    work.done.filter(|held| held.job.1 == 2).map(|held| held.job.0.created) -> times.since;
}

fn claim(order: Job, machine: usize) -> Claim<Step, Units> {
    Claim::new((order, machine), Units::of(machine, 1).and(OPERATOR, 1))
}

pub fn shop(seed: u64) -> Shop {
    let draws = |mean, stream| Durations::exponential(mean, Random::new(seed, stream));
    let (door, work) = (Source::new(draws(10.0, 0)), Delay::new(draws(4.0, 1)));
    Shop { door, crew: Resources::new([1, 1, 1, 2]), work, times: Stopwatch::new() }
}

pub fn report() -> Result<(), Error> {
    let mut simulation = Simulation::new(shop(1));
    simulation.run_until(100_000.0)?;
    let (time, busy) = (simulation.model().times.times().mean(), simulation.model().crew.utilization(OPERATOR, 1e5));
    println!("Job shop: an order took {time:.1}, and the operators were busy {:.0}% of the time.", 100.0 * busy);
    Ok(())
}
