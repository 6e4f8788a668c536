//! Remote components, with guests on threads of this process and real sockets on loopback.
#![cfg(feature = "remote")]

mod failures;
mod handshake;
mod hosts;
mod models;
mod offers;
mod same_run;
mod sample;
mod support;
