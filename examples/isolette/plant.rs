//! The parts that the AADL files only declare. Their ports have the names and types that those files give them.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Degrees, DesiredRange, Reading, RegulatorMode, Validity};

/// Decides the regulator's mode: normal from the first valid reading, and failed for good at the first fault.
#[atomic(
    states(Watching = INF, Announcing = 0),
    in(reading: Reading, failure: bool),
    out(regulator_mode: RegulatorMode)
)]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Supervisor {
    mode: RegulatorMode,
}

impl Default for Supervisor {
    fn default() -> Self {
        Supervisor { mode: RegulatorMode::Init }
    }
}

#[behavior]
impl Supervisor {
    #[external(Watching, reading if reading.validity == Validity::Invalid => Announcing)]
    fn lose_sensor(&mut self, reading: Reading) {
        self.mode = RegulatorMode::Failed;
    }

    #[external(Watching, reading if self.mode == RegulatorMode::Init => Announcing)]
    fn start(&mut self) {
        self.mode = RegulatorMode::Normal;
    }

    #[external(Watching, failure if *failed => Announcing)]
    fn lose_settings(&mut self, failed: bool) {
        self.mode = RegulatorMode::Failed;
    }

    #[output(Announcing => regulator_mode)]
    fn announce(&self) -> RegulatorMode {
        self.mode
    }

    #[internal(Announcing => Watching)]
    fn watch();
}

/// A heater and its switch. It is off unless the regulator's mode is normal.
#[atomic(
    states(Steady = INF, Switching = 0),
    in(reading: Reading, desired: DesiredRange, regulator_mode: RegulatorMode),
    out(heating: bool)
)]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct HeatSource {
    on: bool,
    enabled: bool,
    degrees: Option<f64>,
    desired: Option<DesiredRange>,
}

impl HeatSource {
    /// The air drifts on until the next reading, so the heater switches this far inside the range, in °F.
    const MARGIN: f64 = 0.4;

    fn should_heat(&self) -> bool {
        let (true, Some(degrees), Some(range)) = (self.enabled, self.degrees, self.desired) else { return false };
        let limit =
            if self.on { range.upper.get() as f64 - Self::MARGIN } else { range.lower.get() as f64 + Self::MARGIN };
        degrees < limit
    }
}

impl Behavior for HeatSource {
    fn external(&mut self, _: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.degrees = input.reading.last().map(|reading| reading.degrees.get()).or(self.degrees);
        self.desired = input.desired.last().copied().or(self.desired);
        self.enabled = input.regulator_mode.last().map_or(self.enabled, |&mode| mode == RegulatorMode::Normal);
        if self.should_heat() == self.on { Next::resume() } else { Next::enter(HeatSourceState::Switching) }
    }

    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.heating.send(!self.on);
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.on = !self.on;
        Next::enter(HeatSourceState::Steady)
    }
}

/// The air, which follows Newton's law of cooling, and the sensor that reads it every five seconds.
#[atomic(states(Drifting = 5.0), in(heating: bool), out(reading: Reading, temperature: Degrees))]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Air {
    /// The temperature at the time `since`, when the heater last switched.
    degrees: f64,
    since: f64,
    heated: bool,
}

impl Default for Air {
    fn default() -> Self {
        Air { degrees: 90.0, since: 0.0, heated: false }
    }
}

impl Air {
    /// Where the temperature settles with the heater off, and on, in °F.
    pub const ROOM: f64 = 72.0;
    pub const FULL_HEAT: f64 = 120.0;
    /// In seconds.
    pub const TIME_CONSTANT: f64 = 600.0;

    fn degrees_at(&self, time: f64) -> f64 {
        let goal = if self.heated { Self::FULL_HEAT } else { Self::ROOM };
        goal + (self.degrees - goal) * ((self.since - time) / Self::TIME_CONSTANT).exp()
    }
}

#[behavior]
impl Air {
    #[external(Drifting, heating => resume)]
    fn switch(&mut self, heated: bool, cx: Context<Self>) {
        *self = Air { degrees: self.degrees_at(cx.now()), since: cx.now(), heated };
    }

    #[output(Drifting => temperature)]
    fn temperature(&self, cx: Context<Self>) -> Degrees {
        Degrees::new(self.degrees_at(cx.now()))
    }

    #[output(Drifting => reading)]
    fn reading(&self, cx: Context<Self>) -> Reading {
        let degrees = self.temperature(cx);
        Reading { degrees, validity: if degrees.is_in_range() { Validity::Valid } else { Validity::Invalid } }
    }

    #[internal(Drifting => Drifting)]
    fn drift();
}
