//! The applications that come with the simulator.

mod base_station;
mod blink;
mod collect;
mod outbox;
mod radio_count_to_leds;
mod reading;
mod sense;

use serde::{Deserialize, Serialize, Serializer, ser};

pub use self::base_station::BaseStation;
pub use self::blink::Blink;
pub use self::collect::Collect;
pub use self::radio_count_to_leds::RadioCountToLeds;
pub use self::reading::Reading;
pub use self::sense::Sense;
use crate::nesc::Program;
use crate::{Application, Packet, SendError, System};

/// Any one of these applications, so that a network can mix them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum BuiltIn {
    /// `blink`
    Blink(Blink),
    /// `radio-count-to-leds`
    RadioCountToLeds(RadioCountToLeds),
    /// `sense`
    Sense(Sense),
    /// `base-station`
    BaseStation(BaseStation),
    /// `collect`
    Collect(Box<Collect>),
    /// A TinyOS application. It cannot be saved in a snapshot.
    #[serde(skip_deserializing, serialize_with = "refuse_to_save")]
    Nesc(Box<Program>),
}

fn refuse_to_save<S: Serializer>(_: &Program, _: S) -> Result<S::Ok, S::Error> {
    Err(ser::Error::custom("a nesC mote cannot be saved, as its memory holds addresses of this process"))
}

/// Passes each handler on to the application inside.
macro_rules! delegate {
    ($($handler:ident($($argument:ident: $type:ty),*);)*) => {$(
        fn $handler(&mut self, system: &mut System, $($argument: $type),*) {
            match self {
                Self::Blink(inner) => inner.$handler(system, $($argument),*),
                Self::RadioCountToLeds(inner) => inner.$handler(system, $($argument),*),
                Self::Sense(inner) => inner.$handler(system, $($argument),*),
                Self::BaseStation(inner) => inner.$handler(system, $($argument),*),
                Self::Collect(inner) => inner.$handler(system, $($argument),*),
                Self::Nesc(inner) => inner.$handler(system, $($argument),*),
            }
        }
    )*};
}

impl Application for BuiltIn {
    delegate! {
        boot();
        timer_fired(timer: u8);
        task(task: u8);
        radio_started();
        radio_stopped();
        receive(packet: Packet);
        snoop(packet: Packet);
        send_done(packet: Packet, result: Result<(), SendError>);
        read_done(value: u16);
        serial_started();
        serial_stopped();
        serial_receive(packet: Packet);
        serial_send_done(packet: Packet, result: Result<(), SendError>);
    }

    fn wake_up_interval(&self) -> u32 {
        match self {
            Self::Blink(inner) => inner.wake_up_interval(),
            Self::RadioCountToLeds(inner) => inner.wake_up_interval(),
            Self::Sense(inner) => inner.wake_up_interval(),
            Self::BaseStation(inner) => inner.wake_up_interval(),
            Self::Collect(inner) => inner.wake_up_interval(),
            Self::Nesc(inner) => inner.wake_up_interval(),
        }
    }
}
