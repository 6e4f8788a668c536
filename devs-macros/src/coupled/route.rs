//! The code that finds the destinations of a message.
//!
//! The fragments here use the names `number`, `message`, `network`, `out`, `path` and `step` of the methods in
//! `step.rs`. `number` is that of the member that sent the message, and `sender` its index.

use super::assertions::checked;
use super::ast::Scope;
use super::carry::{Receiver, carry};
use super::plan::{Plan, Route};
use super::reach::{Offset, Row, Solved};
use super::scopes::{is_free_of, is_safe};
use super::step::slot;
use super::typed;
use crate::tokens::{This, bare, name};
use proc_macro2::{Ident, Span, TokenStream};
use quote::format_ident;
use std::collections::BTreeMap;
use syn::{Expr, ExprLit, Lit};

/// Empties the coupled ports in `ports`, which belong to the component `source` or are the model's own inputs.
pub(super) fn from_source(plan: &Plan<'_>, source: Option<usize>, ports: &TokenStream) -> TokenStream {
    let mut by_port: Vec<(&Ident, Vec<&Route<'_>>)> = Vec::new();
    for route in plan.routes.iter().filter(|route| route.source == source) {
        let port = &route.coupling.from.port;
        match by_port.iter_mut().find(|(known, _)| name(known) == name(port)) {
            Some((_, routes)) => routes.push(route),
            None => by_port.push((port, vec![route])),
        }
    }
    let drains = by_port.iter().map(|(port, routes)| {
        let body = by_sender(plan, routes);
        hygienic!(for message in #ports.#port.drain() { #body })
    });
    let krate = &plan.coupled.interface.krate;
    let sender = source
        .map(|component| (checked(&plan.components[component].ty), slot(component)))
        .map(|(ty, slot)| hygienic!(let sender = #krate::__private::Slot::<#ty>::index(&network.parts.#slot, number);));
    hygienic!(#sender #(#drains)*)
}

/// Couplings from members with different literal indexes share no message, so they are a `match` and no fan-out.
fn by_sender(plan: &Plan<'_>, routes: &[&Route<'_>]) -> TokenStream {
    let literal = |index: &Expr| match bare(index) {
        Expr::Lit(ExprLit { lit: Lit::Int(index), .. }) => Some(index.base10_parse().unwrap_or(usize::MAX)),
        _ => None,
    };
    let mut senders: BTreeMap<Vec<usize>, Vec<&Route<'_>>> = BTreeMap::new();
    for route in routes {
        match route.coupling.from.indexes.iter().map(literal).collect::<Option<Vec<_>>>() {
            Some(indexes) if !indexes.is_empty() => senders.entry(indexes).or_default().push(route),
            _ => return fan_out(plan, routes),
        }
    }
    let indexes = senders.keys().map(|indexes| typed::joined(indexes.iter()));
    let arms = senders.values().map(|routes| fan_out(plan, routes));
    hygienic!(match sender { #(#indexes => { #arms })* _ => {} })
}

/// Sends `message` along each route. The last takes the message itself if it can, and the others a copy.
fn fan_out(plan: &Plan<'_>, routes: &[&Route<'_>]) -> TokenStream {
    let krate = &plan.coupled.interface.krate;
    // Every copy is placed on the same port, so that a message that is not `Clone` gives one error.
    let Some(last) = routes.last() else { return TokenStream::new() };
    let (message, copy) = (hygienic!(message), typed::copy(krate, &last.coupling.from));
    let along = |(place, route): (usize, &&Route<'_>)| {
        let value = if place + 1 == routes.len() && !route.fans_out() { &message } else { &copy };
        let looped = by_loops(plan, route, value);
        match route.reach.table.as_ref().map(|row| by_table(plan, route, row, value)) {
            Some(tabled) => hygienic!(#krate::__private::if_alloc! { { #tabled } else { #looped } }),
            None => looped,
        }
    };
    routes.iter().enumerate().map(along).collect()
}

/// Runs the scopes for the message, each where it stands, so that a condition comes before what it guards.
fn by_loops(plan: &Plan<'_>, route: &Route<'_>, value: &TokenStream) -> TokenStream {
    let (scopes, indexes, reach) = (&route.coupling.scopes[..], &route.coupling.from.indexes, &route.reach);
    let (krate, this) = (&plan.coupled.interface.krate, &plan.this);
    let is_inside_loop = |place: usize| (0..place).any(|outer| reach.runs(outer, scopes));
    // A test of the sender that is settled fails in every turn of the loops around it, so it ends them when it first
    // fails. If it needs no guard either, it is made before them too.
    let mut early = Vec::new();
    let mut give_up = |test: TokenStream, exprs: &[&Expr], place: usize| {
        let ends_loops = is_inside_loop(place) && exprs.iter().all(|expr| reach.is_settled(expr, &scopes[..place]));
        if ends_loops && exprs.iter().all(|expr| is_safe(expr) && is_free_of(expr, scopes)) {
            early.push(test);
        }
        ends_loops.then(|| hygienic!(else { break 'coupling; }))
    };
    let mut body = carry(plan, route, value, Receiver::Indexed);
    for (level, index) in indexes.iter().enumerate().rev() {
        if !reach.solved.iter().any(|solved| solved.level == level) {
            let (own, wanted) = (sender_part(route, level), typed::index(plan, index));
            let otherwise = give_up(hygienic!(#own == #wanted), &[index], scopes.len());
            body = hygienic!(if #own == #wanted { #body } #otherwise);
        }
    }
    body = nest(this, scopes, body, |place, pattern, over, body| {
        let Some(Solved { level, offsets, .. }) = reach.solved.iter().find(|solved| solved.place == place) else {
            let over = this.adopt(over);
            return hygienic!(for #pattern in #over { #body });
        };
        let (own, range, mut exprs) = (sender_part(route, *level), this.adopt(bare(over)), vec![over]);
        let undone = offsets.iter().map(|offset| {
            let (method, constant) = match *offset {
                Offset::Plus(constant) => (hygienic!(checked_sub), constant),
                Offset::Minus(constant) => (hygienic!(checked_add), constant),
            };
            exprs.push(constant);
            let constant = typed::index(plan, constant);
            hygienic!(.and_then(|index| index.#method(#constant)))
        });
        let found = hygienic!(#krate::__private::within(#krate::__private::Some(#own) #(#undone)*, #range));
        let otherwise = give_up(hygienic!(#found.is_some()), &exprs, place);
        hygienic!(if let #krate::__private::Some(#pattern) = #found { #body } #otherwise)
    });
    let body = early.into_iter().fold(body, |body, test| hygienic!(if #test { #body }));
    if route.fans_out() { hygienic!('coupling: { #body }) } else { body }
}

/// One of the sender's indexes.
fn sender_part(route: &Route<'_>, level: usize) -> TokenStream {
    if route.coupling.from.indexes.len() == 1 { hygienic!(sender) } else { hygienic!(sender[#level]) }
}

/// Goes through the sender's rows.
fn by_table(plan: &Plan<'_>, route: &Route<'_>, row: &Row, value: &TokenStream) -> TokenStream {
    let (krate, this, table) = (&plan.coupled.interface.krate, &plan.this, route.table);
    let columns = columns(route, row);
    let body = match row {
        Row::Values(_) => carry(plan, route, value, Receiver::Numbered),
        Row::Items => {
            // The item is another than it was only if the table has gone stale.
            let (wanted, body) =
                (typed::indexes(plan, &route.coupling.from.indexes), carry(plan, route, value, Receiver::Indexed));
            nest(
                this,
                &route.coupling.scopes,
                hygienic!(if sender == #wanted { #body }),
                |place, pattern, over, body| {
                    let (over, item) = (this.adopt(over), item_number(place));
                    hygienic!(if let #krate::__private::Some(#pattern) = #krate::__private::item(#over, #item) { #body })
                },
            )
        }
    };
    hygienic! {
        for &[#(#columns),*] in ::core::convert::AsRef::<[_]>::as_ref(&network.tables)[#table].rows(number) { #body }
    }
}

/// The variables that hold the numbers of a row.
pub(super) fn columns(route: &Route<'_>, row: &Row) -> Vec<Ident> {
    let scopes = &route.coupling.scopes;
    match row {
        Row::Values(kept) => [Ident::new("receiver", Span::mixed_site())].into_iter().chain(kept.clone()).collect(),
        Row::Items => (0..scopes.len()).filter(|&place| scopes[place].is_loop()).map(item_number).collect(),
    }
}

/// The variable with the number of the item that the loop at `place` has come to.
pub(super) fn item_number(place: usize) -> Ident {
    format_ident!("item_{place}", span = Span::mixed_site())
}

/// Puts `body` inside the scopes. `write_loop` gets a loop's place, pattern, iterator and body.
pub(super) fn nest<'a>(
    this: &This,
    scopes: &'a [Scope],
    body: TokenStream,
    mut write_loop: impl FnMut(usize, &syn::Pat, &'a Expr, TokenStream) -> TokenStream,
) -> TokenStream {
    scopes.iter().enumerate().rev().fold(body, |body, (place, scope)| {
        // A loop is written out once for each coupling in it, and not all of them use every variable.
        let (variables, expr) = (scope.variables(), this.adopt(scope.expr()));
        let body = hygienic!(#(let _ = &#variables;)* #body);
        match scope {
            Scope::For(pattern, over) => write_loop(place, pattern, over, body),
            Scope::If(_) => hygienic!(if #expr { #body }),
            Scope::Let(pattern, _) => hygienic!({ let #pattern = #expr; #body }),
        }
    })
}
