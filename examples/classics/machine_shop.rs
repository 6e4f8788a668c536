//! Ten machines make parts and break down. One repairer mends them, and does odd jobs when none is down.

use devs_core::{Error, blocks::*, prelude::*, random::Random};

pub const FOUR_WEEKS: f64 = 4.0 * 7.0 * 24.0 * 60.0;

coupled! {
    // The repairer's job is the number of a machine, or `None` for an odd job.
    pub struct Shop { morning: ListSource<()>, pub machines: Vec<Station<()>>, pub repairer: Station<Option<usize>> }
    for i in 0..self.machines.len() {
        morning.job -> machines[i].job;
        machines[i].done -> machines[i].job;
        machines[i].failed.map(|()| Visit::new(Some(i)).class(1).priority(1)) -> repairer.visit;
    }
    morning.job.map(|()| None) -> repairer.job;
    repairer.done.filter(Option::is_none) -> repairer.job;
    repairer.done.filter_map(|job| job) -> machines[|&i| i].repaired.map(drop);
}

pub fn shop(seed: u64) -> Shop {
    let parts = Durations::truncated_normal(10.0, 2.0, 0.0, INF, Random::new(seed, 0));
    let lives = Durations::exponential(300.0, Random::new(seed, 1));
    Shop {
        morning: ListSource::new([(0.0, ())]),
        machines: Station::new(1, parts).breakdowns_until_repaired(lives, Interruption::Resume).copies(10),
        repairer: Station::new(1, Durations::constant(30.0)).preemptive(Interruption::Resume),
    }
}

pub fn report() -> Result<(), Error> {
    let mut simulation = Simulation::new(shop(1));
    simulation.run_until(FOUR_WEEKS)?;
    let parts: Vec<u64> = simulation.model().machines.iter().map(|machine| machine.statistics().all().served).collect();
    let odd_jobs = simulation.model().repairer.statistics().class(0).served;
    println!("Machine shop: the machines made {parts:?} parts, and the repairer did {odd_jobs} odd jobs.");
    Ok(())
}
