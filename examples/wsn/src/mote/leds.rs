//! The three LEDs.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

#[atomic(time = Nanos, states(Steady = INF, Changing = 0), in(set: u8), out(lit: u8))]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Leds {
    pub bits: u8,
}

#[behavior]
impl Leds {
    #[external(_, set => Changing)]
    fn set(&mut self, bits: u8) {
        self.bits = bits;
    }

    #[output(Changing => lit)]
    fn show(&self) -> u8 {
        self.bits
    }

    #[internal(Changing => Steady)]
    fn rest();
}
