//! Classic DEVS, in exact time: a traffic light, and a police officer who now and then takes over the crossing.
//!
//! The officer first arrives just as the light is due to turn green. Classic DEVS fires one model at a time, and the
//! crossing's select function lets the officer go first, so that green never shows.
//!
//! ```sh
//! cargo run --example traffic_light -- --trace light.vcd
//! ```

use std::process::ExitCode;

use devs_core::cli::Program;
use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Signal {
    Red,
    Green,
    Yellow,
    Flashing,
}

/// Output comes when a state ends, so each state announces the signal that follows it.
#[atomic(
    states(
        Starting = 0,
        Red = Nanos::from_secs(60),
        Green = Nanos::from_secs(50),
        Yellow = Nanos::from_secs(10),
        Yielding = 0,
        Manual = INF,
    ),
    in(take_over, hand_back),
    out(signal: Signal),
    time = Nanos
)]
#[derive(Clone, Serialize, Deserialize)]
struct Light;

#[behavior(in_turn)]
impl Light {
    #[output(_ => signal)]
    fn announce(cx: Context<Self>) -> Signal {
        match cx.state() {
            LightState::Starting | LightState::Yellow => Signal::Red,
            LightState::Red => Signal::Green,
            LightState::Green => Signal::Yellow,
            LightState::Yielding | LightState::Manual => Signal::Flashing,
        }
    }

    #[internal(Starting | Yellow => Red)]
    fn stop();

    #[internal(Red => Green)]
    fn go();

    #[internal(Green => Yellow)]
    fn warn();

    #[external(Starting | Red | Green | Yellow, take_over => Yielding)]
    fn give_way();

    #[internal(Yielding => Manual)]
    fn flash();

    #[external(Yielding | Manual, hand_back => Starting)]
    fn restart();
}

#[atomic(
    states(Away = Nanos::from_secs(180), Directing = Nanos::from_secs(100)),
    out(arrive, leave),
    time = Nanos
)]
#[derive(Clone, Serialize, Deserialize)]
struct Officer;

#[behavior]
impl Officer {
    #[output(Away => arrive)]
    #[internal(Away => Directing)]
    fn arrive();

    #[output(Directing => leave)]
    #[internal(Directing => Away)]
    fn leave();
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Crossing {
        light: Light,
        officer: Officer,
    }
    time = Nanos;
    out(signal: Signal);
    select(|imminent| imminent.max_by_key(|candidate| candidate.name() == "officer"));
    officer.arrive -> light.take_over;
    officer.leave -> light.hand_back;
    light.signal -> self.signal;
}

const CROSSING: Crossing = Crossing { light: Light, officer: Officer };

fn main() -> ExitCode {
    Program::new(|_seed| Classic(CROSSING))
        .about("A traffic light with a police override, in Classic DEVS")
        .until(Nanos::from_secs(600))
        .run()
}

#[cfg(test)]
mod tests {
    use super::Signal::{Flashing, Green, Red, Yellow};
    use super::*;

    fn signals(model: impl Model<Time = Nanos, Outputs = CrossingOutputs>) -> Vec<(f64, Signal)> {
        let mut shown = Vec::new();
        let note = |time: Nanos, out: &mut CrossingOutputs| {
            shown.extend(out.signal.drain().map(|signal| (time.as_secs_f64(), signal)));
        };
        Simulation::new(model).run_until_with(Nanos::from_secs(340), note).unwrap();
        shown
    }

    #[test]
    fn the_officer_goes_first() {
        let shown = signals(Classic(CROSSING));
        assert_eq!(shown[..4], [(0.0, Red), (60.0, Green), (110.0, Yellow), (120.0, Red)]);
        assert_eq!(shown[4..], [(180.0, Flashing), (280.0, Red), (340.0, Green)]);
    }

    #[test]
    fn in_parallel_devs_green_shows_for_an_instant() {
        assert_eq!(signals(CROSSING)[4..], [(180.0, Green), (180.0, Flashing), (280.0, Red), (340.0, Green)]);
    }
}
