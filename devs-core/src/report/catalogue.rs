//! Flattens a description, which can lead in a circle, into a list of types that the page can read.

use std::vec::Vec;

use serde::Serialize;

use crate::description::{self, Description, Shape, Timing};
use crate::model::walk::reachable;

#[derive(Clone, Serialize)]
pub(super) struct ModelType {
    pub name: &'static str,
    inputs: Vec<Port>,
    outputs: Vec<Port>,
    changes: Vec<Port>,
    states: Vec<State>,
    pub components: Vec<Component>,
    couplings: Vec<Coupling>,
}

#[derive(Clone, Serialize)]
struct Port {
    name: &'static str,
    message: &'static str,
}

#[derive(Clone, Serialize)]
struct State {
    name: &'static str,
    passive: bool,
    instant: bool,
}

#[derive(Clone, Serialize)]
pub(super) struct Component {
    pub name: &'static str,
    many: bool,
    /// A position in the list of types.
    #[serde(rename = "type")]
    pub model_type: usize,
}

#[derive(Clone, Serialize)]
struct Coupling {
    text: &'static str,
    from: Endpoint,
    to: Endpoint,
    transfer: bool,
}

#[derive(Clone, Serialize)]
struct Endpoint {
    component: Option<&'static str>,
    port: &'static str,
}

/// Every type that `root` can hold, with `root` first.
pub(super) fn catalogue(root: &'static Description) -> Vec<ModelType> {
    let mut types = Vec::new();
    for (description, places) in reachable(root) {
        let components = description.components.iter().zip(places).map(|(component, model_type)| Component {
            name: component.name,
            many: component.shape != Shape::One,
            model_type,
        });
        types.push(ModelType {
            name: description.name,
            inputs: ports(description.inputs),
            outputs: ports(description.outputs),
            changes: ports(description.changes),
            states: description.states.iter().map(state).collect(),
            components: components.collect(),
            couplings: description.couplings.iter().map(coupling).collect(),
        });
    }
    types
}

fn ports(ports: &[description::Port]) -> Vec<Port> {
    ports.iter().map(|port| Port { name: port.name, message: port.message }).collect()
}

fn state(state: &description::State) -> State {
    State { name: state.name, passive: state.timing == Timing::Never, instant: state.timing == Timing::Immediate }
}

fn coupling(coupling: &description::Coupling) -> Coupling {
    let [from, to] = [coupling.from, coupling.to].map(|end| Endpoint { component: end.component, port: end.port });
    Coupling { text: coupling.text, from, to, transfer: coupling.transfer.is_some() }
}
