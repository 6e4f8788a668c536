//! Resolves the names in each coupling, and numbers the tables and the delays.

use super::ast::{Coupled, Coupling, Endpoint, Field, Role, Scope};
use super::reach::Reach;
use super::reads::Reads;
use crate::tokens::{This, name};
use std::collections::BTreeMap;

pub(super) struct Plan<'a> {
    pub(super) coupled: &'a Coupled,
    /// The fields that are not parameters. A component's number is its place here.
    pub(super) components: Vec<&'a Field>,
    /// The components and then the parameters. A field's mark is its place here.
    pub(super) marked: Vec<&'a Field>,
    pub(super) routes: Vec<Route<'a>>,
    pub(super) this: This,
}

/// A coupling whose names are resolved.
pub(super) struct Route<'a> {
    pub(super) coupling: &'a Coupling,
    /// Its place among the couplings.
    pub(super) number: usize,
    /// The component, or `None` for an input of the coupled model.
    pub(super) source: Option<usize>,
    pub(super) destination: Destination,
    pub(super) reach: Reach<'a>,
    /// What its scopes and its fixed indexes read.
    pub(super) reads: Reads,
    /// How many couplings before it have a table, and how many a delay.
    pub(super) table: usize,
    pub(super) delay: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Destination {
    Component(usize),
    Output,
    Change,
}

impl<'a> Plan<'a> {
    /// `coupled` has passed its checks, so a name that is no component is `self`.
    pub(super) fn new(coupled: &'a Coupled) -> Self {
        let (parameters, components): (Vec<_>, Vec<_>) =
            coupled.fields.iter().partition(|field| field.role == Role::Param);
        let marked = [&components[..], &parameters].concat();
        let numbers: BTreeMap<_, _> = components.iter().map(|field| name(&field.name)).zip(0..).collect();
        let resolve = |end: &Endpoint| numbers.get(&name(&end.component)).copied();
        let (mut routes, mut tables, mut delays) = (Vec::new(), 0, 0);
        for (number, coupling) in coupled.couplings.iter().enumerate() {
            let is_change = || coupled.changes.iter().any(|port| name(&port.name) == name(&coupling.to.port));
            let destination = match resolve(&coupling.to) {
                Some(component) => Destination::Component(component),
                None if is_change() => Destination::Change,
                None => Destination::Output,
            };
            let indexes = coupling.from.indexes.iter().chain(coupling.to.fixed_indexes().unwrap_or_default());
            let exprs = coupling.scopes.iter().map(Scope::expr).chain(indexes);
            let reads = Reads::of(hygienic!(#(#exprs;)*), &marked);
            let (source, reach) = (resolve(&coupling.from), Reach::new(coupling, !reads.components));
            let (table, delay) = (tables, delays);
            tables += usize::from(reach.table.is_some());
            delays += usize::from(coupling.delay().is_some());
            routes.push(Route { coupling, number, source, destination, reach, reads, table, delay });
        }
        Self { coupled, components, marked, routes, this: This::of(&coupled.item.ident) }
    }
}

impl Route<'_> {
    /// Whether one message can have several destinations by this coupling.
    pub(super) fn fans_out(&self) -> bool {
        let scopes = &self.coupling.scopes;
        self.reach.table.is_some() || (0..scopes.len()).any(|place| self.reach.runs(place, scopes))
    }

    /// The component that it leads to, unless it leads to a port of the coupled model.
    pub(super) fn receiving(&self) -> Option<usize> {
        if let Destination::Component(number) = self.destination { Some(number) } else { None }
    }
}
