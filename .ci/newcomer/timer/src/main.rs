//! A kitchen timer read from AADL, which shows that feature `aadl` reaches a user.

use devs_core::prelude::*;

devs_core::aadl!("timer.aadl");

fn main() -> Result<(), devs_core::Error> {
    let mut simulation = Simulation::new(Timer::default());
    simulation.schedule(10.0, |input| input.set.send(180.0))?;
    let mut rung = Vec::new();
    simulation.run_until_with(600.0, |time, output| rung.extend(output.ring.drain().map(|()| time)))?;
    assert_eq!(rung, [190.0]);
    println!("timer: rang on time");
    Ok(())
}
