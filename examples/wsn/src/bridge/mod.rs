//! The sockets through which other programs reach a mote.

mod feed;
mod forwarder;
mod service;

pub use self::feed::SensorFeed;
pub use self::forwarder::SerialForwarder;
