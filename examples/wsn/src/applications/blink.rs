//! The smallest application.

use serde::{Deserialize, Serialize};

use crate::{Application, System};

/// Toggles the three LEDs every 250, 500 and 1,000 ms.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Blink;

impl Application for Blink {
    fn boot(&mut self, system: &mut System) {
        for led in 0..3 {
            system.start_periodic(led, 250 << led);
        }
    }

    fn timer_fired(&mut self, system: &mut System, timer: u8) {
        system.toggle_led(timer);
    }
}
