//! The code that carries a message along its couplings, and that prepares them at set-up.
//!
//! The fragments here use the names `sender`, `message`, `network`, `out` and `step` of the methods in `step.rs`.

use super::assertions::checked;
use super::ast::{Endpoint, Scope, Transfer};
use super::plan::{Destination, Plan, Reach, Route};
use super::step::{slot, table};
use super::typed;
use crate::tokens::{This, bare, name};
use proc_macro2::{Ident, TokenStream};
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
    let drain = |(port, routes): (&Ident, Vec<&Route<'_>>)| {
        let body = by_sender(plan, &routes);
        hygienic!(for message in #ports.#port.drain() { #body })
    };
    by_port.into_iter().map(drain).collect()
}

/// Couplings from members with different literal indexes share no message, so they are a `match` and no fan-out.
fn by_sender(plan: &Plan<'_>, routes: &[&Route<'_>]) -> TokenStream {
    let mut senders: BTreeMap<usize, Vec<&Route<'_>>> = BTreeMap::new();
    for route in routes {
        let Some(Expr::Lit(ExprLit { lit: Lit::Int(index), .. })) = route.coupling.from.index.as_ref().map(bare) else {
            return fan_out(plan, routes);
        };
        senders.entry(index.base10_parse().unwrap_or(usize::MAX)).or_default().push(route);
    }
    let (indexes, arms) = (senders.keys(), senders.values().map(|routes| fan_out(plan, routes)));
    hygienic!(match sender { #(#indexes => { #arms })* _ => {} })
}

/// Sends `message` along each route. The last takes the message itself if it can, and the others a copy.
fn fan_out(plan: &Plan<'_>, routes: &[&Route<'_>]) -> TokenStream {
    let krate = &plan.coupled.interface.krate;
    // Every copy is placed on the same port, so that a message that is not `Clone` gives one error.
    let Some(last) = routes.last() else { return TokenStream::new() };
    let (message, copy) = (hygienic!(message), typed::copy(krate, &last.coupling.from));
    let along = |(place, route): (usize, &&Route<'_>)| {
        let moves = place + 1 == routes.len() && !route.fans_out();
        for_each_destination(plan, route, if moves { &message } else { &copy })
    };
    routes.iter().enumerate().map(along).collect()
}

fn for_each_destination(plan: &Plan<'_>, route: &Route<'_>, value: &TokenStream) -> TokenStream {
    let (coupling, krate, this) = (route.coupling, &plan.coupled.interface.krate, &plan.this);
    let index = coupling.to.fixed_index().map(|index| typed::index(plan, index));
    let (bound, test) = match &route.reach {
        Reach::Table(kept) => {
            let (table, body) = (table(route.number), deliver(plan, route, value, index.map(|_| hygienic!(receiver))));
            return hygienic!(for &[receiver #(, #kept)*] in network.parts.#table.rows(sender) { #body });
        }
        Reach::Bound(place) => {
            let range = this.adopt(bare(coupling.scopes[*place].expr()));
            (Some(*place), Some(hygienic!(#krate::__private::within(sender, #range))))
        }
        Reach::Looped => (
            None,
            coupling
                .from
                .index
                .as_ref()
                .map(|index| typed::index(plan, index))
                .map(|index| hygienic!(sender == #index)),
        ),
    };
    // The sender is tested once, before the first loop.
    let conditions = coupling.scopes.iter().take_while(|scope| matches!(scope, Scope::If(_))).count();
    let (outer, inner) = coupling.scopes.split_at(conditions);
    let body = nest(this, inner, bound.map(|place| place - conditions), deliver(plan, route, value, index));
    nest(this, outer, None, if let Some(test) = test { hygienic!(if #test { #body }) } else { body })
}

/// Puts `body` inside loops and conditions. The loop at `bound` only gives its variable the sender's index.
fn nest(this: &This, scopes: &[Scope], bound: Option<usize>, body: TokenStream) -> TokenStream {
    scopes.iter().enumerate().rev().fold(body, |body, (place, scope)| {
        // A loop is written out once for each coupling in it, and not all of them use every variable.
        let (variables, expr) = (scope.variables(), this.adopt(scope.expr()));
        let body = hygienic!(#(let _ = &#variables;)* #body);
        match scope {
            Scope::For(pattern, _) if bound == Some(place) => hygienic!({ let #pattern = sender; #body }),
            Scope::For(pattern, _) => hygienic!(for #pattern in #expr { #body }),
            Scope::If(_) => hygienic!(if #expr { #body }),
        }
    })
}

/// Carries `value` through the transfer functions to one destination, whose index is `index` or else picked.
fn deliver(plan: &Plan<'_>, route: &Route<'_>, value: &TokenStream, index: Option<TokenStream>) -> TokenStream {
    let (krate, Endpoint { port, transfers, .. }) = (&plan.coupled.interface.krate, &route.coupling.to);
    let private = hygienic!(#krate::__private);
    let picked = route
        .coupling
        .to
        .picker()
        .map(|picker| plan.this.adopt(picker))
        .map(|picker| hygienic!(#private::pick(&message, #picker)));
    let index = index.or(picked).unwrap_or_else(|| hygienic!(()));
    let ports = match route.destination {
        Destination::Output => hygienic!(out),
        Destination::Change => hygienic!(network.changes),
        Destination::Component(component) => {
            let (ty, slot, number) = (checked(&plan.components[component].ty), slot(component), route.number);
            hygienic! {
                network.roster.deliver::<#ty, __O, __CLASSIC>(&mut network.parts.#slot, receiver, (#component, #number), step)?
            }
        }
    };
    let sent = transfer(plan, transfers, typed::send(krate, route, &hygienic!(#ports.#port)));
    let body = transfer(plan, &route.coupling.from.transfers, hygienic!(let receiver = #index; #sent));
    hygienic!({ let message = #value; #body })
}

/// Runs `body` on what the transfer functions leave of `message`.
fn transfer(plan: &Plan<'_>, transfers: &[Transfer], body: TokenStream) -> TokenStream {
    if transfers.is_empty() {
        return body;
    }
    let krate = &plan.coupled.interface.krate;
    let private = hygienic!(#krate::__private);
    let calls = transfers.iter().map(|Transfer { method, function }| {
        let function = plan.this.adopt(function);
        hygienic!(.#method(#function))
    });
    hygienic!(if let #private::Transit(#private::Some(message)) = #private::Transit(#private::Some(message)) #(#calls)* { #body })
}

/// The methods `check_couplings` and `build_tables` of `impl Coupled`.
pub(super) fn setup_methods(plan: &Plan<'_>) -> TokenStream {
    let (krate, time, this) = (&plan.coupled.interface.krate, plan.coupled.interface.time(), &plan.this);
    let private = hygienic!(#krate::__private);
    let (mut checks, mut tables) = (Vec::new(), Vec::new());
    for route in &plan.routes {
        let (coupling, number) = (route.coupling, route.number);
        let ends = [&coupling.from, &coupling.to];
        let destination = if let Destination::Component(number) = route.destination { Some(number) } else { None };
        let [from, to] = [(ends[0], route.source), (ends[1], destination)].map(|(end, component)| {
            let ty = checked(&plan.components[component?].ty);
            let (component, index) = (&end.component, typed::index(plan, end.fixed_index()?));
            Some(hygienic!(#private::check_index::<Self, #ty>(&#this.#component, #index, #number, setup)?))
        });
        if let Reach::Table(kept) = &route.reach {
            let (table, to) = (table(number), to.unwrap_or_else(|| hygienic!(0)));
            let walk = nest(this, &coupling.scopes, None, hygienic!(add(#from, [#to #(, #kept)*]);));
            let exprs = coupling.scopes.iter().map(Scope::expr).chain(ends.iter().filter_map(|end| end.fixed_index()));
            let read = plan.fields_read(hygienic!(#(#exprs;)*));
            let indexed = ends.iter().filter_map(|end| plan.bit(&end.component)).fold(0, |all, bit| all | bit);
            tables.push(hygienic! {
                if marks.affect(#read, #indexed) {
                    parts.#table.build(|add| { #walk #private::Ok(()) })?;
                }
            });
        } else if from.is_some() || to.is_some() {
            let indexes = from.iter().chain(&to);
            checks.push(nest(this, &coupling.scopes, None, hygienic!(#(#indexes;)*)));
        }
    }
    hygienic! {
        #[inline]
        fn check_couplings(&#this, setup: &#private::Setup<'_, #time>) -> #private::Result<(), #private::Halt> {
            #(#checks)*
            #private::Ok(())
        }

        #[inline]
        fn build_tables(
            &#this,
            parts: &mut Self::Parts,
            marks: &#private::Marks,
            setup: &#private::Setup<'_, #time>,
        ) -> #private::Result<(), #private::Halt> {
            #(#tables)*
            #private::Ok(())
        }
    }
}
