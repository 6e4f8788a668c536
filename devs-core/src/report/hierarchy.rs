//! Numbers the models of a run as their paths turn up, in bounded memory however many there are.

use std::iter::successors;
use std::string::String;
use std::vec::Vec;

use hashbrown::HashMap;
use serde::{Serialize, Serializer};

use super::catalogue::{TypeEntry, catalogue};
use super::texts::{EMPTY, TextId};
use crate::Path;
use crate::description::Description;

/// A model that only starts is listed while it is among so many members of its array, and so many models in all.
const IDLE_MEMBERS: usize = 2_500;
const IDLE_MODELS: usize = 20_000;

/// One component of one model of the run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ComponentId {
    pub model: usize,
    pub component: usize,
}

/// What stands in a member's brackets: no number for a single model, and up to three in a grid.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Indexes {
    numbers: [usize; 3],
    depth: usize,
}

impl Indexes {
    pub fn of(path: &Path<'_>) -> Self {
        let mut indexes = Self::default();
        for index in path.member().indexes() {
            indexes.numbers[indexes.depth] = index;
            indexes.depth += 1;
        }
        indexes
    }

    /// Those of the member that is so many further on in its row.
    pub fn along_row(mut self, distance: usize) -> Self {
        self.numbers[self.depth.saturating_sub(1)] += distance;
        self
    }
}

impl Serialize for Indexes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.numbers[..self.depth].serialize(serializer)
    }
}

/// The most that a component is known to have had: members in all, and along each index.
#[derive(Clone, Copy, Default, Serialize)]
struct Extent(usize, Indexes);

/// One model of the run. The root is the first, and is its own parent.
#[derive(Clone)]
pub(super) struct Instance {
    holder: ComponentId,
    /// Where it was first seen.
    indexes: Indexes,
    label: Option<String>,
    model_type: usize,
    extents: Vec<Extent>,
    /// Its state and deadline when the recording began.
    pub initial: (TextId, TextId),
    /// The names and the values of what it watched then.
    pub values: Vec<(TextId, TextId)>,
}

impl Serialize for Instance {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { holder, indexes, initial: (state, deadline), extents, label, values, .. } = self;
        (holder.model, holder.component, indexes, state, deadline, extents, label, values).serialize(serializer)
    }
}

/// What tells the members of a component apart. One with a name stays the same model when its index changes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum MemberKey {
    Indexes(Indexes),
    Name(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Presence {
    /// It is there at the start, and may never do anything.
    Idle,
    /// It takes part in an event that is kept.
    Active,
}

pub(super) enum Unlisted {
    /// There is no room for a member of `holder`. The model is so many `levels` inside that member.
    NoRoom { holder: ComponentId, levels: usize },
    /// The description has no such model.
    Foreign,
}

#[derive(Clone)]
pub(super) struct Hierarchy {
    pub types: Vec<TypeEntry>,
    pub instances: Vec<Instance>,
    numbers: HashMap<(ComponentId, MemberKey), usize>,
    /// A number for each name that a listed model has.
    names: HashMap<String, usize>,
}

impl Hierarchy {
    pub fn new(root: &'static Description) -> Self {
        let mut hierarchy =
            Self { types: catalogue(root), instances: Vec::new(), numbers: HashMap::new(), names: HashMap::new() };
        hierarchy.add(ComponentId { model: 0, component: 0 }, &Path::ROOT, 0);
        hierarchy
    }

    pub fn type_of(&self, model: usize) -> &TypeEntry {
        &self.types[self.instances[model].model_type]
    }

    /// The number of the model at `path`. It and those around it are listed if need be.
    pub fn number(&mut self, path: &Path<'_>, presence: Presence) -> Result<usize, Unlisted> {
        let segments: Vec<_> = successors(Some(path), |path| path.parent()).collect();
        let mut number = 0;
        for (levels, segment) in segments.iter().enumerate().rev().skip(1) {
            let component = self.type_of(number).components.iter().position(|each| each.name == segment.name());
            let holder = ComponentId { model: number, component: component.ok_or(Unlisted::Foreign)? };
            number = self.member(holder, segment, presence).ok_or(Unlisted::NoRoom { holder, levels })?;
        }
        Ok(number)
    }

    /// `None` if there is no room for it.
    fn member(&mut self, holder: ComponentId, path: &Path<'_>, presence: Presence) -> Option<usize> {
        let (indexes, place) = (Indexes::of(path), path.index().unwrap_or(0));
        let Extent(length, sides) = &mut self.instances[holder.model].extents[holder.component];
        (*length, sides.depth) = ((*length).max(place + 1), sides.depth.max(indexes.depth));
        sides.numbers = std::array::from_fn(|level| sides.numbers[level].max(indexes.numbers[level] + 1));

        let next_name = self.names.len();
        let name = path.label().map(|label| self.names.get(label).copied().unwrap_or(next_name));
        let identity = name.map_or(MemberKey::Indexes(indexes), MemberKey::Name);
        if let Some(&number) = self.numbers.get(&(holder, identity)) {
            return Some(number);
        }
        // The root's own first members always fit, so that no array declared before them can crowd them out.
        let full = self.instances.len() >= IDLE_MODELS && (holder.model, place) != (0, 0);
        if presence == Presence::Idle && (place >= IDLE_MEMBERS || full) {
            return None;
        }
        self.names.extend(path.label().map(String::from).zip(name));
        self.numbers.insert((holder, identity), self.instances.len());
        Some(self.add(holder, path, self.type_of(holder.model).components[holder.component].model_type))
    }

    fn add(&mut self, holder: ComponentId, path: &Path<'_>, model_type: usize) -> usize {
        self.instances.push(Instance {
            holder,
            indexes: Indexes::of(path),
            label: path.label().map(String::from),
            model_type,
            extents: std::vec![Extent::default(); self.types[model_type].components.len()],
            initial: (EMPTY, EMPTY),
            values: Vec::new(),
        });
        self.instances.len() - 1
    }
}
