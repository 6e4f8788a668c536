//! Takes one run to its end, for a caller who looks at it on the way.

use std::string::{String, ToString};
use std::{collections::BTreeSet, format, vec::Vec};

use super::course::{Course, Sampler};
use crate::description::Description;
use crate::model::present::as_of;
use crate::model::walk::reachable;
use crate::{Model, Simulation, Time};

/// Calls `look` before each step with that step's time, up to which the model makes no transition. An error ends the run.
///
/// A deadlock is an error too: no input can come to free the jobs, whatever ports the model has.
pub(crate) fn run_to<M: Model>(
    simulation: &mut Simulation<M>,
    end: M::Time,
    mut look: impl FnMut(&Simulation<M>, f64) -> Result<(), String>,
) -> Result<(), String> {
    loop {
        let next = simulation.next_time();
        if !(next <= end && next < M::Time::INFINITY) {
            return run_unwatched(simulation, end);
        }
        look(simulation, next.as_secs_f64())?;
        simulation.step().map_err(|error| error.to_string())?;
    }
}

/// The same, and samples the watched values at `paths`. `check` is called before each step.
pub(crate) fn run_sampled<M: Model>(
    simulation: &mut Simulation<M>,
    end: M::Time,
    paths: &[String],
    mut check: impl FnMut() -> Result<(), String>,
) -> Result<Vec<Course>, String> {
    let mut sampler = Sampler::new(paths, simulation.now().as_secs_f64(), end.as_secs_f64());
    run_to(simulation, end, |simulation, next| {
        sampler.hold(next, &|path, time| watched_at(simulation, path, time));
        check()
    })?;
    Ok(sampler.finish(simulation.now().as_secs_f64(), &|path, time| watched_at(simulation, path, time)))
}

/// A watched value at a time from the last step to the next, or NaN.
pub(super) fn watched_at<M: Model>(simulation: &Simulation<M>, path: &str, seconds: f64) -> f64 {
    as_of(M::Time::from_secs_f64(seconds), || simulation.watched(path)).unwrap_or(f64::NAN)
}

/// Makes a run one of its futures.
pub(crate) fn branch<M: Model>(simulation: &mut Simulation<M>, seed: u64) -> Result<(), String> {
    simulation.reseed(seed).and_then(|()| simulation.reset_statistics()).map_err(|error| error.to_string())
}

pub(super) fn run_unwatched<M: Model>(simulation: &mut Simulation<M>, end: M::Time) -> Result<(), String> {
    simulation.run_until(end).and_then(|_| simulation.check_deadlock()).map_err(|error| error.to_string())
}

/// Refuses a path that can never lead to a watched value. Whether a model is there is known only during the run.
pub(crate) fn check_watched(model: &'static Description, path: &str) -> Result<(), String> {
    let (holder, name) = path.rsplit_once('.').unwrap_or(("", path));
    let first = holder.split(['.', '[']).next().unwrap_or_default();
    let names_in = |kind| reachable(kind).into_iter().flat_map(|(kind, _)| kind.watched).map(|watched| watched.name);
    let is_possible = match model.components.iter().find(|component| component.name == first) {
        Some(component) => names_in(component.description()).any(|other| other == name),
        None => holder.is_empty() && model.watched.iter().any(|watched| watched.name == name),
    };
    if is_possible {
        return Ok(());
    }
    let mut known: Vec<String> = model.watched.iter().map(|watched| watched.name.into()).collect();
    for component in model.components {
        let names = Vec::from_iter(BTreeSet::from_iter(names_in(component.description())));
        known.extend((!names.is_empty()).then(|| format!("in `{}`: {}", component.name, names.join(", "))));
    }
    let known = if known.is_empty() { "none, which takes `watch(...)`".into() } else { known.join("; ") };
    Err(format!("`{}` is no watched value; {} has {known}", path.escape_debug(), model.name))
}
