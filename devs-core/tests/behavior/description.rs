//! The rules in a model's description, and its test inputs.

use devs_core::description::{RuleKind, Target};
use devs_core::prelude::*;

#[atomic(states(Idle = INF, Busy = 2.0), in(r#in: u32, stop), out(done: u32), test_inputs(0.5 => r#in(4), 9.0 => stop))]
#[derive(Default)]
struct Server {
    job: u32,
}

#[behavior]
impl Server {
    #[external(Idle | Busy, r#in if self.job == 0 && !job.is_multiple_of(7) => Busy)]
    fn take(&mut self, job: u32) {
        self.job = job;
    }

    #[external(_, stop => resume)]
    fn shrug();

    #[output(Busy => done)]
    fn emit(&self) -> u32 {
        self.job
    }

    #[internal(Busy)]
    fn r#loop() -> Next<Self> {
        Next::enter(ServerState::Idle)
    }
}

#[test]
fn the_description_lists_the_rules_as_written() {
    let rules = Server::DESCRIPTION.rules.iter();
    let rules: Vec<_> = rules.map(|it| (it.kind, it.name, it.states, it.port, it.guard, it.target)).collect();
    let guard = Some("self.job == 0 && !job.is_multiple_of(7)");
    assert_eq!(
        rules,
        [
            (RuleKind::External, "take", &["Idle", "Busy"][..], Some("in"), guard, Target::State("Busy")),
            (RuleKind::External, "shrug", &[], Some("stop"), None, Target::Resume),
            (RuleKind::Output, "emit", &["Busy"], Some("done"), None, Target::None),
            (RuleKind::Internal, "loop", &["Busy"], None, None, Target::Chosen),
        ]
    );
}

#[test]
fn test_inputs_drive_the_model_alone() {
    let mut sim = Simulation::new(Server::default());
    sim.schedule_test_inputs().unwrap();
    let mut sent = Vec::new();
    sim.run_until_with(20.0, |at, out| sent.extend(out.done.drain().map(|job| (at, job)))).unwrap();
    assert_eq!(sent, [(2.5, 4)]);
    assert_eq!(sim.steps(), 3);
}
