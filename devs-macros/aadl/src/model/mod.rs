//! The checked model: every name resolved and every value typed. Lowering it cannot fail.

mod action;
mod behavior;
mod data;
mod system;

pub(crate) use action::*;
pub(crate) use behavior::*;
pub(crate) use data::*;
pub(crate) use system::*;

use crate::syntax::ast::{Direction, PortKind};

pub(crate) struct Model {
    pub types: Types,
    /// A component comes after those that it holds, so the root is the last.
    pub components: Vec<Component>,
}

/// The classifier that a type or a component comes from.
#[derive(Clone)]
pub(crate) struct Origin {
    pub package: String,
    /// `type` or `type.implementation`.
    pub name: String,
    pub category: &'static str,
}

pub(crate) struct Component {
    pub origin: Origin,
    pub ports: Vec<Port>,
    pub body: Body,
    /// In the order in which they are sent.
    pub tests: Vec<Test>,
}

pub(crate) enum Body {
    Atomic(Behavior),
    Coupled {
        members: Vec<Member>,
        couplings: Vec<Coupling>,
    },
    /// The user's own Rust model, by its position among the bindings.
    Bound(usize),
    /// Sends on its second port what arrives on its first, since `coupled!` joins no input straight to an output.
    Relay,
    /// A leaf with no behaviour, where the standard executes the model.
    Idle,
    Script(Script),
    /// The root, as the standard executes it. The components with subcomponents are then not written.
    System(System),
}

#[derive(Clone)]
pub(crate) struct Port {
    /// Dotted, for a port of a feature group.
    pub name: String,
    pub direction: Direction,
    pub kind: PortKind,
    pub message: TypeId,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Test {
    pub port: usize,
    pub value: Value,
}

/// A subcomponent.
pub(crate) struct Member {
    pub name: String,
    pub component: usize,
    /// Empty unless it is an array.
    pub dimensions: Vec<usize>,
}

pub(crate) struct Coupling {
    pub from: End,
    pub to: End,
    pub pairs: Pairs,
    /// The position of its connection among those of the component.
    pub connection: usize,
    /// What becomes of [`Node::Message`] on its way.
    pub conversion: Expression,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct End {
    /// `None` for the coupled model's own port.
    pub member: Option<usize>,
    /// One element of an array, counted from 0 with the last dimension running fastest.
    pub element: Option<usize>,
    pub port: usize,
}

/// Which elements a coupling joins, where its ends are whole arrays.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Pairs {
    All,
    OneToOne,
    Listed(Vec<(usize, usize)>),
}
