//! Runs the thermostat on a host, where it can print.

fn main() -> Result<(), devs_core::Error> {
    println!("thermostat: {} switches in a day, each on time", thermostat::check_a_day()?);
    Ok(())
}
