//! The blocks: case by case, against queueing theory, and as parts of a run that is cloned or saved.

mod allocation;
mod arrivals;
mod claims;
mod conservation;
mod durations;
mod faults;
mod flow;
mod futures;
mod lives;
mod queue;
mod repeatability;
mod sources;
mod station;
#[cfg(feature = "console")]
mod summaries;
mod theory;

use devs_core::prelude::*;

/// Runs to the end, and gives what `take` finds in each step's outputs, with the time of the step.
fn collect<M: Model, V>(simulation: &mut Simulation<M>, take: impl Fn(&mut M::Outputs) -> Vec<V>) -> Vec<(M::Time, V)> {
    let mut found = Vec::new();
    let note = |time, outputs: &mut M::Outputs| found.extend(take(outputs).into_iter().map(|value| (time, value)));
    simulation.run_until_with(M::Time::INFINITY, note).unwrap();
    found
}

/// A run of `model` with each of `messages` scheduled through `send`.
fn fed<M: Model, V>(
    model: M,
    messages: impl IntoIterator<Item = (M::Time, V)>,
    send: impl Fn(&mut M::Inputs, V),
) -> Simulation<M> {
    let mut simulation = Simulation::new(model);
    for (time, message) in messages {
        simulation.schedule(time, |inputs| send(inputs, message)).unwrap();
    }
    simulation
}
