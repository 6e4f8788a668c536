//! Numbers the models of a run as their paths turn up, in bounded memory however many there are.

use std::iter::successors;
use std::vec::Vec;

use hashbrown::HashMap;
use serde::{Serialize, Serializer};

use super::catalogue::{ModelType, catalogue};
use super::texts::{EMPTY, Text};
use crate::Path;
use crate::description::Description;

/// A model that only starts is listed while it is among so many members of its array, and so many models in all.
const IDLE_MEMBERS: usize = 2_500;
const IDLE_MODELS: usize = 20_000;

/// One model of the run. The root is the first, and is its own parent.
#[derive(Clone)]
pub(super) struct Instance {
    parent: usize,
    component: usize,
    index: Option<usize>,
    model_type: usize,
    /// For each component, the most members that it is known to have had.
    lengths: Vec<usize>,
    /// Its state and deadline when the recording began.
    pub initial: (Text, Text),
}

impl Serialize for Instance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.parent, self.component, self.index, self.initial.0, self.initial.1, &self.lengths).serialize(serializer)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Presence {
    /// It is there at the start, and may never do anything.
    Idle,
    /// It takes part in an event that is kept.
    Active,
}

pub(super) enum Unlisted {
    NoRoom,
    /// The description has no such model.
    Foreign,
}

#[derive(Clone)]
pub(super) struct Hierarchy {
    pub types: Vec<ModelType>,
    pub instances: Vec<Instance>,
    /// By parent, component and index.
    numbers: HashMap<(usize, usize, Option<usize>), usize>,
}

impl Hierarchy {
    pub fn new(root: &'static Description) -> Self {
        let mut hierarchy = Self { types: catalogue(root), instances: Vec::new(), numbers: HashMap::new() };
        hierarchy.add(0, 0, None, 0);
        hierarchy
    }

    /// The number of the model at `path`, whose type is called `name`. It and those around it are listed if need be.
    pub fn number(&mut self, path: &Path<'_>, name: &str, presence: Presence) -> Result<usize, Unlisted> {
        let segments: Vec<_> = successors(Some(path), |path| path.parent()).collect();
        let mut number = 0;
        for segment in segments.iter().rev().skip(1) {
            number = self.child(number, segment, presence)?;
        }
        if self.types[self.instances[number].model_type].name == name { Ok(number) } else { Err(Unlisted::Foreign) }
    }

    fn child(&mut self, parent: usize, segment: &Path<'_>, presence: Presence) -> Result<usize, Unlisted> {
        let components = &self.types[self.instances[parent].model_type].components;
        let component = components.iter().position(|each| each.name == segment.name()).ok_or(Unlisted::Foreign)?;
        let (index, model_type) = (segment.index(), components[component].model_type);
        if let Some(&number) = self.numbers.get(&(parent, component, index)) {
            return Ok(number);
        }
        let place = index.unwrap_or(0);
        let length = &mut self.instances[parent].lengths[component];
        *length = (*length).max(place + 1);
        // The root's own first members always fit, so that no array declared before them can crowd them out.
        let full = self.instances.len() >= IDLE_MODELS && (parent, place) != (0, 0);
        if presence == Presence::Idle && (place >= IDLE_MEMBERS || full) {
            return Err(Unlisted::NoRoom);
        }
        self.numbers.insert((parent, component, index), self.instances.len());
        Ok(self.add(parent, component, index, model_type))
    }

    fn add(&mut self, parent: usize, component: usize, index: Option<usize>, model_type: usize) -> usize {
        let lengths = std::vec![0; self.types[model_type].components.len()];
        self.instances.push(Instance { parent, component, index, model_type, lengths, initial: (EMPTY, EMPTY) });
        self.instances.len() - 1
    }
}
