//! A program in exact time that ends in a deadlock: six runners in a ring pass batons on, five times.

use devs_core::{cli::Program, partition::Partitioned, prelude::*};
use serde::{Deserialize, Serialize};

const LEG: Nanos = Nanos::from_millis(100);

#[atomic(states(Pass = 0, Wait = INF), in(baton), out(baton), time = Nanos)]
#[derive(Serialize, Deserialize)]
struct Runner {
    batons: u32,
    wants: u32,
    /// A snapshot cannot hold `Some(None)`.
    flaw: Option<Option<()>>,
}

#[behavior]
impl Runner {
    #[output(Pass if self.batons < 5 => baton)]
    fn pass(&self) {}

    #[internal(Pass => Wait)]
    fn rest();

    #[external(Wait, baton => Pass)]
    fn take(&mut self) {
        self.batons += 1;
    }

    #[deadlocked(Wait if self.batons < self.wants)]
    fn stuck(&self) -> &'static str {
        "it waits for a baton"
    }
}

coupled! {
    #[derive(Serialize, Deserialize)]
    struct Relay { #[partitioned(lookahead = LEG)] runners: Partitioned<Runner>, #[param] reads_members: bool }
    time = Nanos;
    for i in 0..self.runners.len() { runners[i].baton.after(LEG) -> runners[(i + 1) % self.runners.len()].baton; }
}

#[derive(clap::Args, Debug)]
struct Options {
    /// Have the measure `last` read a member from the list, which ranks cannot
    #[arg(long)]
    reads_members: bool,
    /// Give the last runner a value that cannot be saved
    #[arg(long)]
    unsavable: bool,
}

fn main() -> std::process::ExitCode {
    let relay = |_, &Options { reads_members, unsavable }: &Options| {
        let flaw = |index| (unsavable && index == 5).then_some(None);
        let runner = |index| Runner { batons: 0, wants: 5 + index as u32 % 2, flaw: flaw(index) };
        Relay { runners: Partitioned::new(6, runner), reads_members }
    };
    Program::with_options(relay)
        .sum_members("batons", |runner, _| runner.batons.into())
        .measure("last", |relay, _| if relay.reads_members { relay.runners[5].batons.into() } else { 0.0 })
        .run()
}
