//! Flattens a description, which can lead in a circle, into a list of types that the page can read.

use std::vec::Vec;

use serde::Serialize;

use crate::description::{self, Description, Timing};
use crate::model::walk::reachable;

#[derive(Clone, Serialize)]
pub(super) struct TypeEntry {
    pub name: &'static str,
    inputs: Vec<PortEntry>,
    outputs: Vec<PortEntry>,
    changes: Vec<PortEntry>,
    states: Vec<StateEntry>,
    watched: Vec<&'static str>,
    #[serde(rename = "continuous")]
    is_continuous: bool,
    #[serde(rename = "oneOf")]
    is_one_of: bool,
    pub components: Vec<ComponentEntry>,
    pub couplings: Vec<CouplingEntry>,
}

#[derive(Clone, Serialize)]
struct PortEntry {
    name: &'static str,
    message: &'static str,
}

#[derive(Clone, Serialize)]
struct StateEntry {
    name: &'static str,
    passive: bool,
    instant: bool,
}

#[derive(Clone, Serialize)]
pub(super) struct ComponentEntry {
    pub name: &'static str,
    /// How many indexes a member has.
    depth: usize,
    /// A position in the list of types.
    #[serde(rename = "type")]
    pub model_type: usize,
}

#[derive(Clone, Serialize)]
pub(super) struct CouplingEntry {
    pub text: &'static str,
    from: EndpointEntry,
    to: EndpointEntry,
    transfer: bool,
    delay: bool,
}

#[derive(Clone, Serialize)]
struct EndpointEntry {
    component: Option<&'static str>,
    port: &'static str,
}

/// Every type that `root` can hold, with `root` first.
pub(super) fn catalogue(root: &'static Description) -> Vec<TypeEntry> {
    let mut types = Vec::new();
    for (description, places) in reachable(root) {
        let components = description.components.iter().zip(places).map(|(component, model_type)| ComponentEntry {
            name: component.name,
            depth: component.shape.depth(),
            model_type,
        });
        types.push(TypeEntry {
            name: description.name,
            inputs: ports(description.inputs),
            outputs: ports(description.outputs),
            changes: ports(description.changes),
            states: description.states.iter().map(state).collect(),
            watched: description.watched.iter().map(|watched| watched.name).collect(),
            is_continuous: description.is_continuous,
            is_one_of: description.is_one_of,
            components: components.collect(),
            couplings: description.couplings.iter().map(coupling).collect(),
        });
    }
    types
}

fn ports(ports: &[description::Port]) -> Vec<PortEntry> {
    ports.iter().map(|port| PortEntry { name: port.name, message: port.message }).collect()
}

fn state(state: &description::State) -> StateEntry {
    StateEntry { name: state.name, passive: state.timing == Timing::Never, instant: state.timing == Timing::Immediate }
}

fn coupling(coupling: &description::Coupling) -> CouplingEntry {
    let [from, to] = [coupling.from, coupling.to].map(|end| EndpointEntry { component: end.component, port: end.port });
    CouplingEntry {
        text: coupling.text,
        from,
        to,
        transfer: coupling.transfer.is_some(),
        delay: coupling.delay.is_some(),
    }
}
