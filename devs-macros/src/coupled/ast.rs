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
    /// That of the `#[partitioned]` list.
    pub(super) lookahead: Option<Expr>,
    pub(super) couplings: Vec<Coupling>,
    /// Whether it stands for an enum, whose variants are the fields.
    pub(super) is_one_of: bool,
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
    /// A component marked `#[partitioned(...)]`.
    Partitioned,
    Param,
}

/// `from -> to;`, with the loops, conditions and bindings around it, outermost first.
pub(super) struct Coupling {
    pub(super) scopes: Vec<Scope>,
    pub(super) from: Endpoint,
    pub(super) to: Endpoint,
}

#[derive(Clone)]
pub(super) enum Scope {
    For(Box<Pat>, Expr),
    If(Expr),
    Let(Box<Pat>, Expr),
}

/// `component[index].port.map(f).after(delay)`.
pub(super) struct Endpoint {
    /// A field, or `self`.
    pub(super) component: Ident,
    /// Outermost first.
    pub(super) indexes: Vec<Expr>,
    pub(super) port: Ident,
    pub(super) transfers: Vec<Transfer>,
    pub(super) delay: Option<Delay>,
}

/// `map(function)`, `filter(function)`, `filter_map(function)` or `flat_map(function)`.
pub(super) struct Transfer {
    pub(super) method: Ident,
    pub(super) function: Expr,
}

/// `after(length)` or `after_with(length)`, and then perhaps `capacity(count)`.
pub(super) struct Delay {
    pub(super) method: Ident,
    pub(super) length: Expr,
    /// Whether `length` is a function of the message.
    pub(super) is_function: bool,
    pub(super) capacity: Option<Expr>,
}

impl Coupling {
    /// The transfer functions of both ends, in the order in which they apply.
    pub(super) fn transfers(&self) -> impl Iterator<Item = &Transfer> {
        self.from.transfers.iter().chain(&self.to.transfers)
    }

    pub(super) fn delay(&self) -> Option<&Delay> {
        self.from.delay.as_ref().or(self.to.delay.as_ref())
    }

    /// All that runs for each message at each destination: the transfer functions, the picks and the delay.
    pub(super) fn functions(&self) -> impl Iterator<Item = &Expr> {
        let transfers = self.transfers().map(|transfer| &transfer.function);
        transfers.chain(self.to.pickers()).chain(self.delay().map(|delay| &delay.length))
    }
}

impl Endpoint {
    /// The closures in the brackets, by which the message picks the member.
    pub(super) fn pickers(&self) -> impl Iterator<Item = &Expr> {
        self.indexes.iter().filter(|index| is_picker(index))
    }

    /// The indexes, if none depends on the message.
    pub(super) fn fixed_indexes(&self) -> Option<&[Expr]> {
        self.pickers().next().is_none().then_some(&self.indexes)
    }
}

pub(super) fn is_picker(index: &Expr) -> bool {
    matches!(crate::tokens::bare(index), Expr::Closure(_))
}
