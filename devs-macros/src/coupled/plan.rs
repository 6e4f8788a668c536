//! Resolves the names in each coupling, and decides how a message finds its destinations.

use super::ast::{Coupled, Coupling, Endpoint, Field, Role, Scope};
use crate::tokens::{This, bare, flatten, mentions, name};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use std::collections::BTreeMap;
use syn::{Error, Expr, Pat};

pub(super) struct Plan<'a> {
    pub(super) coupled: &'a Coupled,
    /// The fields that are not parameters. A component's number is its place here.
    pub(super) components: Vec<&'a Field>,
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
    pub(super) reach: Reach,
}

#[derive(Clone, Copy)]
pub(super) enum Destination {
    Component(usize),
    Output,
    Change,
}

/// How the destinations of a message are found.
pub(super) enum Reach {
    /// The source's index, if it has one, depends on no loop: the loops run for each message.
    Looped,
    /// The source's index is the variable of the range loop at this place among the scopes. That loop becomes a test
    /// of the sender's index, and the others run for each message.
    Bound(usize),
    /// The loops run once, into a table. Each row keeps these variables of range loops.
    Table(Vec<Ident>),
}

impl<'a> Plan<'a> {
    /// `coupled` has passed its checks, so a name that is no component is `self`.
    pub(super) fn new(coupled: &'a Coupled) -> syn::Result<Self> {
        let components: Vec<_> = coupled.fields.iter().filter(|field| field.role != Role::Param).collect();
        let numbers: BTreeMap<_, _> = components.iter().map(|field| name(&field.name)).zip(0..).collect();
        let resolve = |end: &Endpoint| numbers.get(&name(&end.component)).copied();
        let mut routes = Vec::new();
        for (number, coupling) in coupled.couplings.iter().enumerate() {
            let is_change = || coupled.changes.iter().any(|port| name(&port.name) == name(&coupling.to.port));
            let destination = match resolve(&coupling.to) {
                Some(component) => Destination::Component(component),
                None if is_change() => Destination::Change,
                None => Destination::Output,
            };
            routes.push(Route {
                coupling,
                number,
                source: resolve(&coupling.from),
                destination,
                reach: reach(coupling)?,
            });
        }
        Ok(Self { coupled, components, routes, this: This::of(&coupled.item.ident) })
    }

    /// The bit of a field in `Marks`.
    pub(super) fn bit(&self, field: &Ident) -> Option<u64> {
        self.coupled.fields.iter().position(|known| name(&known.name) == name(field)).map(|number| 1 << (number % 64))
    }

    /// The bits of the fields that `tokens` read. Any other use of `self` may read them all.
    pub(super) fn fields_read(&self, tokens: TokenStream) -> u64 {
        let tokens = flatten(tokens);
        let read = tokens.iter().enumerate().map(|(at, token)| match (token, tokens.get(at + 1), tokens.get(at + 2)) {
            (TokenTree::Ident(word), _, _) if word != "self" => 0,
            (TokenTree::Ident(_), Some(TokenTree::Punct(dot)), Some(TokenTree::Ident(field)))
                if dot.as_char() == '.' =>
            {
                self.bit(field).unwrap_or(u64::MAX)
            }
            (TokenTree::Ident(_), _, _) => u64::MAX,
            _ => 0,
        });
        read.fold(0, |all, bits| all | bits)
    }
}

impl Route<'_> {
    /// Whether one message can have several destinations by this coupling.
    pub(super) fn fans_out(&self) -> bool {
        let loops = self.coupling.scopes.iter().filter(|scope| matches!(scope, Scope::For(..))).count();
        loops > usize::from(matches!(self.reach, Reach::Bound(_)))
    }
}

impl Scope {
    /// The variables that a loop binds.
    pub(super) fn variables(&self) -> Vec<Ident> {
        struct Finder(Vec<Ident>);
        impl syn::visit_mut::VisitMut for Finder {
            fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
                // A capital makes it a constant or a variant.
                if !pattern.ident.to_string().starts_with(char::is_uppercase) {
                    self.0.push(pattern.ident.clone());
                }
                syn::visit_mut::visit_pat_ident_mut(self, pattern);
            }
        }
        let mut finder = Finder(Vec::new());
        if let Self::For(pattern, _) = self {
            syn::visit_mut::VisitMut::visit_pat_mut(&mut finder, &mut pattern.clone());
        }
        finder.0
    }

    pub(super) fn expr(&self) -> &Expr {
        let (Self::For(_, expr) | Self::If(expr)) = self;
        expr
    }

    /// The variable of `for variable in start..end`.
    fn range_variable(&self) -> Option<&Ident> {
        match self {
            Self::For(pattern, range) if matches!(bare(range), Expr::Range(_)) => match &**pattern {
                Pat::Ident(pattern) => Some(&pattern.ident),
                _ => None,
            },
            _ => None,
        }
    }
}

fn depends_on(tokens: impl ToTokens, scopes: &[Scope]) -> bool {
    scopes.iter().flat_map(Scope::variables).any(|variable| mentions(&tokens, &variable))
}

fn reach(coupling: &Coupling) -> syn::Result<Reach> {
    let scopes = &coupling.scopes[..];
    let Some(index) = coupling.from.index.as_ref().filter(|index| depends_on(index, scopes)) else {
        return Ok(Reach::Looped);
    };
    let binder = |variable: &Ident| scopes.iter().rposition(|scope| scope.variables().contains(variable));
    if let Expr::Path(path) = bare(index)
        && let Some(place) = path.path.get_ident().and_then(binder)
        && scopes[place].range_variable().is_some()
    {
        // The test is made before any loop runs, so no outer loop may bear on it.
        let mut outer = scopes[..place].iter().skip_while(|scope| matches!(scope, Scope::If(_)));
        if outer.all(|scope| matches!(scope, Scope::For(..))) && !depends_on(scopes[place].expr(), &scopes[..place]) {
            return Ok(Reach::Bound(place));
        }
    }
    let functions = coupling.transfers().map(|transfer| &transfer.function).chain(coupling.to.picker());
    let mut kept = Vec::new();
    for function in functions {
        for variable in scopes.iter().flat_map(Scope::variables).filter(|variable| reads(function, variable)) {
            if binder(&variable).and_then(|place| scopes[place].range_variable()).is_none() {
                let message = format!(
                    "a function on this coupling cannot read `{variable}`, which comes from a loop over data; \
                     loop over the indexes instead, as in `for k in 0..self.links.len()`, and read `self.links[k]`"
                );
                return Err(Error::new_spanned(function, message));
            }
            if !kept.contains(&variable) {
                kept.push(variable);
            }
        }
    }
    Ok(Reach::Table(kept))
}

/// Whether `function` mentions `variable`, other than as a closure's own argument.
fn reads(function: &Expr, variable: &Ident) -> bool {
    let shadowed = matches!(bare(function), Expr::Closure(closure) if mentions(&closure.inputs, variable));
    !shadowed && mentions(function, variable)
}
