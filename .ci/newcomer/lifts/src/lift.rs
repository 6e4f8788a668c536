//! One lift, and the messages about its passengers.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

const SECONDS_PER_FLOOR: f64 = 2.0;
const SECONDS_AT_A_STOP: f64 = 5.0;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Call {
    pub from: usize,
    pub to: usize,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Trip {
    pub call: Call,
    pub called_at: f64,
}

#[atomic(
    states(Parked = INF, Fetching = self.time_to(self.trip.call.from), Carrying = self.time_to(self.trip.call.to)),
    in(trip: Trip),
    out(arrived: Trip)
)]
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Lift {
    floor: usize,
    trip: Trip,
}

#[behavior]
impl Lift {
    fn time_to(&self, floor: usize) -> f64 {
        self.floor.abs_diff(floor) as f64 * SECONDS_PER_FLOOR + SECONDS_AT_A_STOP
    }

    #[external(Parked, trip => Fetching)]
    fn set_off(&mut self, trip: Trip) {
        self.trip = trip;
    }

    #[internal(Fetching => Carrying)]
    fn board(&mut self) {
        self.floor = self.trip.call.from;
    }

    #[output(Carrying => arrived)]
    fn announce(&self) -> Trip {
        self.trip
    }

    #[internal(Carrying => Parked)]
    fn park(&mut self) {
        self.floor = self.trip.call.to;
    }
}
