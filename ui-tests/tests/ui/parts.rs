//! Correct models for the wrong couplings.

use devs_core::prelude::*;

pub struct Job(pub u32);

#[atomic(states(Idle = INF), in(open), out(job: Job, count: u32))]
pub struct Door;

impl Behavior for Door {}

#[atomic(states(Idle = INF), in(job: Job, speed: f64), out(done: u32))]
pub struct Server;

impl Behavior for Server {}

#[atomic(states(Idle = INF), out(tick), time = Nanos)]
pub struct Clock;

impl Behavior for Clock {}

#[atomic(states(Idle = INF), in(item: T), out(item: T))]
pub struct Buffer<T>(pub Option<T>);

impl<T> Behavior for Buffer<T> {}
