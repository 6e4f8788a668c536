//! A thermostat and its room, with neither `std` nor an allocator.

#![no_std]

use devs_core::prelude::*;

/// Temperatures are in tenths of a degree.
const LOW: i32 = 190;
const HIGH: i32 = 210;

/// Gains a tenth of a degree in 30 seconds while it is heated, and otherwise loses one in 60.
#[atomic(states(Cooling = 60.0, Warming = 30.0), in(heat: bool), out(reading: i32))]
struct Room {
    temperature: i32,
}

#[behavior]
impl Room {
    #[external(Cooling, heat if *on => Warming)]
    #[external(Warming, heat if !*on => Cooling)]
    fn switch(on: bool);

    #[output(Cooling | Warming => reading)]
    fn next_temperature(&self, cx: Context<Self>) -> i32 {
        self.temperature + if cx.state() == RoomState::Warming { 1 } else { -1 }
    }

    #[internal(Cooling => Cooling)]
    #[internal(Warming => Warming)]
    fn drift(&mut self, cx: Context<Self>) {
        self.temperature = self.next_temperature(cx);
    }
}

#[atomic(states(Off = INF, Starting = 0, On = INF, Stopping = 0), in(reading: i32), out(heat: bool))]
struct Thermostat;

#[behavior]
impl Thermostat {
    #[external(Off, reading if *reading <= LOW => Starting)]
    #[external(On, reading if *reading >= HIGH => Stopping)]
    fn compare(reading: i32);

    #[output(Starting | Stopping => heat)]
    fn command(cx: Context<Self>) -> bool {
        cx.state() == ThermostatState::Starting
    }

    #[internal(Starting => On)]
    #[internal(Stopping => Off)]
    fn settle();
}

coupled! {
    struct House { room: Room, thermostat: Thermostat }
    out(heat: bool, reading: i32);
    room.reading -> thermostat.reading;
    room.reading -> self.reading;
    thermostat.heat -> room.heat;
    thermostat.heat -> self.heat;
}

/// Runs a day, holds it against the cycle worked by hand, and gives the number of times that the heater switched.
pub fn check_a_day() -> Result<u32, devs_core::Error> {
    let mut simulation = Simulation::new(House { room: Room { temperature: HIGH }, thermostat: Thermostat });
    let mut switches = 0;
    simulation.run_until_with(86_400.0, |time, output| {
        assert!(output.reading.iter().all(|reading| (LOW..=HIGH).contains(reading)));
        for on in output.heat.drain() {
            // Two degrees take 1,200 seconds to lose and 600 to win back.
            assert_eq!(time % 1800.0, if on { 1200.0 } else { 0.0 });
            switches += 1;
        }
    })?;
    assert_eq!(switches, 96);
    Ok(switches)
}

#[cfg(feature = "bare")]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
