//! The code that carries a message to one destination: through the transfer functions, and any delay, into a bag.

use super::assertions::checked;
use super::ast::{Delay, Endpoint, Transfer};
use super::partitioned::Border;
use super::plan::{Destination, Plan, Route};
use super::step::slot;
use super::{delays, typed};
use proc_macro2::TokenStream;

/// How the member that a message goes to is known, unless the message picks it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Receiver {
    /// By the coupling's index.
    Indexed,
    /// The variable `receiver` has its number.
    Numbered,
}

/// Carries `value` to its destination.
pub(super) fn carry(plan: &Plan<'_>, route: &Route<'_>, value: &TokenStream, receiver: Receiver) -> TokenStream {
    let (krate, to) = (&plan.coupled.interface.krate, &route.coupling.to);
    let private = hygienic!(#krate::__private);
    let locate = match route.receiving() {
        Some(_) if receiver == Receiver::Numbered && to.fixed_indexes().is_some() => TokenStream::new(),
        Some(component) => {
            let (ty, slot, number) = (checked(&plan.components[component].ty), slot(component), route.number);
            let index = typed::indexes(plan, &to.indexes);
            hygienic! {
                let index = #index;
                let receiver = #private::locate::<Self, #ty, __O, __CLASSIC>(&network.parts.#slot, index, #number, step)?;
            }
        }
        None => hygienic!(let receiver = 0_usize;),
    };
    let send = if route.coupling.delay().is_some() {
        delays::send(plan, route)
    } else {
        Border(plan).deliver(route, typed::send(krate, route, &bag(plan, route)))
    };
    let sent = chain(plan, to, send);
    let body = chain(plan, &route.coupling.from, hygienic!(#locate #sent));
    let draws = typed::no_draws(plan, route.coupling);
    hygienic!({ #(#draws)* let message = #value; #body })
}

/// The bag of the member `receiver` that the route leads to. Naming it wakes that member.
pub(super) fn bag(plan: &Plan<'_>, route: &Route<'_>) -> TokenStream {
    let port = &route.coupling.to.port;
    match route.destination {
        Destination::Output => hygienic!(out.#port),
        Destination::Change => hygienic!(network.changes.#port),
        Destination::Component(component) => {
            let (ty, slot, number) = (checked(&plan.components[component].ty), slot(component), route.number);
            let (this, field) = (&plan.this, &plan.components[component].name);
            let krate = &plan.coupled.interface.krate;
            hygienic! {
                ({
                    #krate::__private::check_receiver::<Self, #ty, __O, __CLASSIC>(&network.parts.#slot, receiver, #number, step)?;
                    network.roster.deliver::<#ty, __CLASSIC>(#component, &mut network.parts.#slot, &#this.#field, receiver, step.now())
                }).#port
            }
        }
    }
}

/// Runs `body` on each `message` that the functions of one end leave, with `delay` set if that end has one.
fn chain(plan: &Plan<'_>, end: &Endpoint, body: TokenStream) -> TokenStream {
    let (interface, this) = (&plan.coupled.interface, &plan.this);
    let krate = &interface.krate;
    let private = hygienic!(#krate::__private);
    let delay = end.delay.as_ref().map(|Delay { length, is_function, .. }| {
        let (at, length) = (crate::spans::ends(length), this.adopt(length));
        let length = if *is_function {
            crate::spans::spanning(&hygienic!(#private::measure(&message, #length)), at)
        } else {
            length
        };
        let length = typed::delay(plan, &length);
        hygienic!(let delay = #length;)
    });
    let ends_run = |transfer: &Transfer| transfer.method == "flat_map";
    end.transfers.split_inclusive(ends_run).rev().fold(hygienic!(#delay #body), |body, transfers| {
        let calls = transfers.iter().map(|transfer @ Transfer { method, function }| {
            let function = this.adopt(function);
            if ends_run(transfer) { hygienic!(.map(#function)) } else { hygienic!(.#method(#function)) }
        });
        let body = match transfers.last().filter(|last| ends_run(last)) {
            Some(flat_map) => typed::for_each(krate, &flat_map.function, &body),
            None => body,
        };
        hygienic! {
            if let #private::Transit(#private::Some(message)) = #private::Transit(#private::Some(message)) #(#calls)* { #body }
        }
    })
}
