//! Draws the nested components and their couplings.
//!
//! The inside of each coupled type is drawn once, where the type first appears. So the drawing grows with the source
//! text and not with the model, and a recursive model has an end.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::drawing::{Anchor, Drawing, Enclosure, Id, Node, Stroke, expression};
use super::types::same;
use crate::description::{Component, Coupling, Description, Endpoint, Port, Shape};

/// Gives the types of atomic model that it met, each once.
pub(super) fn draw<'a>(model: &'a Description, drawing: &mut Drawing) -> Vec<&'a Description> {
    let mut structure = Structure { drawing, met: Vec::from([model]) };
    if model.states.is_empty() {
        structure.inside(model, Enclosure::Coupled, model.name.into());
    }
    structure.met.retain(|model| !model.states.is_empty());
    structure.met
}

struct Structure<'a, 'd> {
    drawing: &'d mut Drawing,
    met: Vec<&'a Description>,
}

/// Where couplings meet a model, by the name of the port.
struct Sockets {
    inputs: Vec<(&'static str, Anchor)>,
    outputs: Vec<(&'static str, Anchor)>,
}

impl Structure<'_, '_> {
    fn inside(&mut self, model: &Description, group: Enclosure, title: String) -> Sockets {
        self.drawing.open(group, title);
        let port = |port: &Port| Node::Port { name: port.name, message: port.message };
        let inputs = self.own_ports(model.inputs, port);
        let components: Vec<_> = model.components.iter().map(|each| (each.name, self.component(each))).collect();
        let mut outputs = self.own_ports(model.outputs, port);
        outputs.extend(self.own_ports(model.changes, |port| Node::Change { name: port.name }));
        self.drawing.close();

        let sockets = |end: &Endpoint| find(&components, end.component?);
        for coupling @ Coupling { from, to, .. } in model.couplings {
            let from = find(sockets(from).map_or(&inputs, |sockets| &sockets.outputs), from.port);
            let to = find(sockets(to).map_or(&outputs, |sockets| &sockets.inputs), to.port);
            if let (Some(&from), Some(&to)) = (from, to) {
                self.drawing.edge(from, to, Stroke::Solid, label(coupling));
            }
        }
        Sockets { inputs, outputs }
    }

    fn own_ports(&mut self, ports: &[Port], node: impl Fn(&Port) -> Node) -> Vec<(&'static str, Anchor)> {
        ports.iter().map(|port| (port.name, self.drawing.node(node(port)).into())).collect()
    }

    fn component(&mut self, component: &Component) -> Sockets {
        let model = component.description();
        let folded = component.shape != Shape::One;
        let mut kind = match component.shape {
            Shape::One => model.name.into(),
            Shape::Array(length) => format!("{} × {length}", model.name),
            Shape::Vec => format!("{} × n", model.name),
            Shape::Grid(depth) => format!("{}{}", model.name, " × n".repeat(depth)),
        };
        if model.is_one_of {
            kind.push_str(", one of");
        }
        let first = !self.met.iter().any(|met| same(met, model));
        if first {
            self.met.push(model);
        }
        if model.states.is_empty() {
            if first {
                let group = if folded { Enclosure::Folded } else { Enclosure::Coupled };
                return self.inside(model, group, format!("{}: {kind}", component.name));
            }
            kind.push_str(" (as drawn)");
        }
        let Description { inputs, outputs, .. } = *model;
        let node = self.drawing.node(Node::Component { name: component.name, kind, inputs, outputs, folded });
        Sockets { inputs: ports_on(node, inputs), outputs: ports_on(node, outputs) }
    }
}

fn ports_on(node: Id, ports: &[Port]) -> Vec<(&'static str, Anchor)> {
    ports
        .iter()
        .enumerate()
        .map(|(position, port)| (port.name, Anchor { node, port: Some((position, port.name)) }))
        .collect()
}

fn find<'a, T>(named: &'a [(&str, T)], name: &str) -> Option<&'a T> {
    named.iter().find(|(each, _)| *each == name).map(|(_, found)| found)
}

fn label(coupling: &Coupling) -> Option<String> {
    let [from, to] = [coupling.from, coupling.to].map(|end| end.index.map(expression));
    let indexes = match (from, to) {
        (Some(from), Some(to)) => Some(format!("[{from}] → [{to}]")),
        (Some(from), None) => Some(format!("from [{from}]")),
        (None, Some(to)) => Some(format!("to [{to}]")),
        (None, None) => None,
    };
    indexes
        .into_iter()
        .chain(coupling.transfer.map(expression))
        .chain(coupling.delay.map(|delay| format!("after {}", expression(delay))))
        .reduce(|before, next| format!("{before} {next}"))
}
