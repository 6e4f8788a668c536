use devs_core::prelude::*;

#[atomic(in(job: u32))]
struct Server;

impl Behavior for Server {}

fn main() {}
