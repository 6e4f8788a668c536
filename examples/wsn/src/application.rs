//! The trait that a mote's program implements.

use crate::{Packet, SendError, System};

/// A mote's program, in the manner of TinyOS: short handlers that ask the [`System`] for something, and are told
/// later that it is done.
///
/// Handlers run one at a time, in the order of their events. Each takes [`System::HANDLER_COST`] of simulated time,
/// plus what it [spends](System::spend), and what it asks for begins when that time is over.
///
/// ```
/// use wsn::{Application, BROADCAST, Packet, Payload, System};
///
/// struct Greeter;
///
/// impl Application for Greeter {
///     fn boot(&mut self, system: &mut System) {
///         system.start_radio();
///     }
///
///     fn radio_started(&mut self, system: &mut System) {
///         system.send(Packet::new(BROADCAST, 1, Payload::new(*b"hello")));
///     }
///
///     fn receive(&mut self, system: &mut System, _: Packet) {
///         system.toggle_led(0);
///     }
/// }
/// ```
#[expect(unused_variables, reason = "the names document the handlers")]
pub trait Application {
    /// The mote has been switched on. Its radio and serial port are off.
    fn boot(&mut self, system: &mut System);

    /// A timer is due.
    fn timer_fired(&mut self, system: &mut System, timer: u8) {}

    /// A task given to [`System::post`] has its turn.
    fn task(&mut self, system: &mut System, task: u8) {}

    /// The radio is on.
    fn radio_started(&mut self, system: &mut System) {}

    /// The radio is off.
    fn radio_stopped(&mut self, system: &mut System) {}

    /// A frame came for this mote, or for all.
    fn receive(&mut self, system: &mut System, packet: Packet) {}

    /// A frame for another mote was overheard.
    fn snoop(&mut self, system: &mut System, packet: Packet) {}

    /// The outcome of a [`System::send`]. `Ok` means that the frame went out, not that anyone heard it.
    fn send_done(&mut self, system: &mut System, packet: Packet, result: Result<(), SendError>) {}

    /// The sensor has a value.
    fn read_done(&mut self, system: &mut System, value: u16) {}

    /// The serial port is on.
    fn serial_started(&mut self, system: &mut System) {}

    /// The serial port is off.
    fn serial_stopped(&mut self, system: &mut System) {}

    /// A packet came down the serial line.
    fn serial_receive(&mut self, system: &mut System, packet: Packet) {}

    /// The outcome of a [`System::serial_send`].
    fn serial_send_done(&mut self, system: &mut System, packet: Packet, result: Result<(), SendError>) {}

    /// How many milliseconds the radio sleeps at a time when its duty cycle is under 1. It is asked once, before boot.
    fn wake_up_interval(&self) -> u32 {
        100
    }
}
