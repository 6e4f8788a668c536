//! The measures and watched values that an environment reads at each decision.

use devs_core::{Model, Observer, Simulation};
use pyo3::prelude::*;

use crate::engine::Engine;
use crate::fault::{refuse, unknown};
use crate::module::Readers;

/// A figure's name, and its place if it is one of the module's measures.
#[derive(FromPyObject)]
pub(crate) struct Figure(String, Option<usize>);

/// Figures that are read together. Each has a slot, which is its place in the list that they were made from.
pub(crate) struct Gauges {
    names: Vec<String>,
    values: Vec<f64>,
    measures: Vec<Pick>,
    holders: Vec<Holder>,
}

/// Where a figure is among the module's measures or a model's watched values, and its slot.
struct Pick {
    place: usize,
    slot: usize,
}

/// A model with watched values. It is looked up at each reading, since it may come, go or move in its list.
struct Holder {
    path: String,
    /// The names of its values, each with its slot.
    wanted: Vec<(String, usize)>,
    /// Made from those when it is first found. A path always leads to the same type of model.
    picks: Vec<Pick>,
}

impl Gauges {
    pub(crate) fn new(figures: Vec<Figure>) -> Self {
        let (mut measures, mut holders) = (Vec::new(), Vec::<Holder>::new());
        for (slot, Figure(name, place)) in figures.iter().enumerate() {
            if let &Some(place) = place {
                measures.push(Pick { place, slot });
                continue;
            }
            let (path, name) = name.rsplit_once('.').unwrap_or(("", name));
            match holders.iter_mut().find(|holder| holder.path == path) {
                Some(holder) => holder.wanted.push((name.into(), slot)),
                None => {
                    holders.push(Holder { path: path.into(), wanted: vec![(name.into(), slot)], picks: Vec::new() })
                }
            }
        }
        let names = Vec::from_iter(figures.into_iter().map(|Figure(name, _)| name));
        Self { values: vec![f64::NAN; names.len()], names, measures, holders }
    }

    /// Every figure's value, by its slot. One that is missing or not finite is an error.
    #[inline]
    pub(crate) fn read(&mut self, engine: &dyn Engine) -> PyResult<&[f64]> {
        engine.fill(self);
        match self.values.iter().position(|value| !value.is_finite()) {
            None => Ok(&self.values),
            Some(slot) => Err(self.unfit(slot, engine)),
        }
    }

    /// The part of `read` that knows the model's type. A missing value becomes NaN.
    #[inline]
    pub(crate) fn fill<M: Model, O: Observer<M::Time>>(&mut self, simulation: &Simulation<M, O>, readers: &Readers<M>) {
        let Self { values, measures, holders, .. } = self;
        for &Pick { place, slot } in &*measures {
            values[slot] = (readers.measures[place].1)(simulation.model(), simulation.now());
        }
        for Holder { path, wanted, picks } in holders {
            wanted.iter().for_each(|&(_, slot)| values[slot] = f64::NAN);
            simulation.__read_watched(path, &mut |watched, present| {
                if picks.is_empty() {
                    let place = |name: &str| watched.iter().position(|watched| watched.name == name);
                    picks.extend(
                        wanted.iter().filter_map(|(name, slot)| Some(Pick { place: place(name)?, slot: *slot })),
                    );
                }
                picks.iter().for_each(|pick| values[pick.slot] = present[pick.place]);
            });
        }
    }

    #[cold]
    fn unfit(&self, slot: usize, engine: &dyn Engine) -> PyErr {
        let (name, now) = (&self.names[slot], engine.now());
        if self.measures.iter().any(|pick| pick.slot == slot) || engine.watched(name).is_some() {
            return refuse(format!("`{name}` is {} at time {now}, and must be finite", self.values[slot]));
        }
        let names = Vec::from_iter(engine.all_watched().into_iter().map(|(name, _)| name));
        refuse(format!("at time {now} there is {}", unknown("watched value", name, &names)))
    }
}
