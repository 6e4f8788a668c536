use devs_core::prelude::*;

#[behavior]
struct Server;

fn main() {}
