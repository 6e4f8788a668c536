//! Sums up a model's structure in one number, which no compiler, release or platform changes.
//!
//! What goes in, and in what order, is part of the format. Guards, deadlines, indexes and message types stay out: they
//! are kept as written, and that text depends on how the compiler prints tokens.

use std::collections::BTreeSet;
use std::vec::Vec;

use crate::description::{Description, Shape};
use crate::model::walk::reachable;

/// A port or a state of a block that some snapshots lack, or have under another name.
pub(super) struct Change {
    model: &'static str,
    name: &'static str,
    was: Option<&'static str>,
}

/// A snapshot from before all of these still fits: a new state comes last, and the blocks' new fields have defaults.
pub(super) const KIT_CHANGES: &[Change] = &[
    Change { model: "Arrivals", name: "open", was: None },
    Change { model: "Arrivals", name: "make", was: None },
    Change { model: "Arrivals", name: "Closed", was: None },
    Change { model: "Arrivals", name: "Sending", was: None },
    Change { model: "Container", name: "Idle", was: Some("Open") },
    Change { model: "Join", name: "batch", was: None },
    Change { model: "Resources", name: "Idle", was: Some("Open") },
    Change { model: "Resources", name: "waiting_room", was: None },
    Change { model: "ShortestLine", name: "open", was: None },
    Change { model: "Station", name: "waiting_room", was: None },
    Change { model: "Store", name: "Idle", was: Some("Open") },
    Change { model: "Store", name: "lost_item", was: Some("refused") },
    Change { model: "Store", name: "low", was: None },
];

/// What a port or a state was called before the `changes`, if it was there.
fn earlier(model: &Description, name: &'static str, changes: &[Change]) -> Option<&'static str> {
    changes.iter().find(|change| change.model == model.name && change.name == name).map_or(Some(name), |it| it.was)
}

/// The fingerprint as it was before the `changes`.
///
/// Descriptions form a graph with cycles, in which the compiler may duplicate or merge constants. So nothing here may
/// depend on addresses or on the number of nodes. Each kind of model starts with a hash of its own declaration, and
/// takes in the hashes of its components, round after round, until a round tells no more kinds apart.
pub(super) fn of(root: &'static Description, changes: &[Change]) -> u64 {
    let kinds = reachable(root);
    let mut hashes: Vec<u64> = kinds.iter().map(|(description, _)| declaration(description, changes)).collect();
    loop {
        let told_apart = BTreeSet::from_iter(&hashes).len();
        let with_components = |(own, (_, components)): (&u64, &(_, Vec<usize>))| {
            components.iter().fold(Hash::new().number(*own), |hash, &component| hash.number(hashes[component])).0
        };
        hashes = hashes.iter().zip(&kinds).map(with_components).collect();
        let distinct = BTreeSet::from_iter(&hashes);
        if distinct.len() <= told_apart {
            return distinct.into_iter().fold(Hash::new().number(hashes[0]), |hash, &kind| hash.number(kind)).0;
        }
    }
}

fn declaration(model: &Description, changes: &[Change]) -> u64 {
    let names = |hash: Hash, names: &mut dyn Iterator<Item = &'static str>| {
        let names = Vec::from_iter(names.filter_map(|name| earlier(model, name, changes)));
        hash.list(&names, |hash, name| hash.text(name))
    };
    let mut hash = Hash::new().text(model.name);
    for ports in [model.inputs, model.outputs, model.changes] {
        hash = names(hash, &mut ports.iter().map(|port| port.name));
    }
    hash = names(hash, &mut model.states.iter().map(|state| state.name));
    hash = hash.list(model.components, |hash, component| match component.shape {
        Shape::One => hash.text(component.name).number(0),
        Shape::Array(length) => hash.text(component.name).number(1).number(length as u64),
        Shape::Vec => hash.text(component.name).number(2),
        Shape::Grid(depth) => hash.text(component.name).number(3).number(depth as u64),
    });
    hash = hash.list(model.couplings, |hash, coupling| {
        // The saved run state has words for each delay.
        let hash = if coupling.delay.is_some() { hash.number(u64::MAX) } else { hash };
        let ends = [&coupling.from, &coupling.to];
        ends.iter().fold(hash, |hash, end| {
            let component = model.components.iter().find(|component| Some(component.name) == end.component);
            let port = component.and_then(|component| earlier(component.description(), end.port, changes));
            hash.text(end.component.unwrap_or("")).text(port.unwrap_or(end.port))
        })
    });
    hash.0
}

/// 64-bit FNV-1a. Texts and lists go in behind their lengths, so that no two run together.
#[derive(Clone, Copy)]
struct Hash(u64);

impl Hash {
    fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    fn bytes(self, bytes: &[u8]) -> Self {
        Self(bytes.iter().fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)))
    }

    fn number(self, number: u64) -> Self {
        self.bytes(&number.to_le_bytes())
    }

    fn text(self, text: &str) -> Self {
        self.number(text.len() as u64).bytes(text.as_bytes())
    }

    fn list<T>(self, items: &[T], add: impl FnMut(Self, &T) -> Self) -> Self {
        items.iter().fold(self.number(items.len() as u64), add)
    }
}
