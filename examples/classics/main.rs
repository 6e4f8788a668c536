//! Five standard queueing models, each built from blocks alone but for one clerk.
//!
//! ```sh
//! cargo run --release --example classics
//! ```

mod job_shop;
mod machine_shop;
mod network;
mod petrol_station;
#[cfg(test)]
mod tests;
mod ticket_counter;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    machine_shop::report()?;
    petrol_station::report()?;
    ticket_counter::report()?;
    job_shop::report()?;
    network::report()
}
