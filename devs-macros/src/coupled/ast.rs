//! The input of `coupled!`, as written.

use crate::interface::Interface;
use crate::ports::Port;
use syn::{Expr, Ident, ItemStruct, Pat, Type, Visibility};

pub(super) struct Coupled {
    /// The struct, without our attributes.
    pub(super) item: ItemStruct,
    pub(super) fields: Vec<Field>,
    /// The fields whose `#[cfg]` does not hold.
    pub(super) left_out: Vec<Ident>,
    pub(super) interface: Interface,
    pub(super) changes: Vec<Port>,
    pub(super) select: Option<Expr>,
    pub(super) couplings: Vec<Coupling>,
}

pub(super) struct Field {
    pub(super) visibility: Visibility,
    pub(super) name: Ident,
    pub(super) ty: Type,
    pub(super) role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Component,
    /// A component marked `#[parallel]`.
    Parallel,
    Param,
}

/// `from -> to;`, with the loops and conditions around it, outermost first.
pub(super) struct Coupling {
    pub(super) scopes: Vec<Scope>,
    pub(super) from: Endpoint,
    pub(super) to: Endpoint,
}

#[derive(Clone)]
pub(super) enum Scope {
    For(Box<Pat>, Expr),
    If(Expr),
}

/// `component[index].port.map(f)`.
pub(super) struct Endpoint {
    /// A field, or `self`.
    pub(super) component: Ident,
    pub(super) index: Option<Expr>,
    pub(super) port: Ident,
    pub(super) transfers: Vec<Transfer>,
}

/// `map(function)`, `filter(function)` or `filter_map(function)`.
pub(super) struct Transfer {
    pub(super) method: Ident,
    pub(super) function: Expr,
}

impl Coupling {
    /// The transfer functions of both ends, in the order in which they apply.
    pub(super) fn transfers(&self) -> impl Iterator<Item = &Transfer> {
        self.from.transfers.iter().chain(&self.to.transfers)
    }
}

impl Endpoint {
    /// The closure in the brackets, if the message picks the member.
    pub(super) fn picker(&self) -> Option<&Expr> {
        self.index.as_ref().filter(|index| matches!(crate::tokens::bare(index), Expr::Closure(_)))
    }

    /// The index, if it does not depend on the message.
    pub(super) fn fixed_index(&self) -> Option<&Expr> {
        self.index.as_ref().filter(|_| self.picker().is_none())
    }
}
