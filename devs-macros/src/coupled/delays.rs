//! What a coupling with a delay adds: a place for its messages, and the code for their sending and arrival.

use super::assertions::checked;
use super::carry::bag;
use super::partitioned::Border;
use super::plan::{Destination, Plan, Route};
use super::step::{optional, slot, step_signature};
use super::typed;
use proc_macro2::{Ident, TokenStream};
use quote::format_ident;

/// How many messages can be under way on a coupling without an allocator, unless it says so itself.
const CAPACITY: usize = 8;

pub(super) fn routes<'p, 'a>(plan: &'p Plan<'a>) -> impl Iterator<Item = &'p Route<'a>> {
    plan.routes.iter().filter(|route| route.coupling.delay().is_some())
}

/// The field of `__Parts` with the messages under way on a route.
pub(super) fn mail(route: &Route<'_>) -> Ident {
    format_ident!("mail_{}", route.delay)
}

/// The enum that holds one message for any port at the route's destination.
pub(super) fn letter(plan: &Plan<'_>, route: &Route<'_>) -> TokenStream {
    let (item, krate) = (&plan.coupled.item, &plan.coupled.interface.krate);
    let (model, (_, arguments, _)) = (&item.ident, item.generics.split_for_impl());
    let ports = match route.destination {
        Destination::Component(component) => {
            let ty = checked(&plan.components[component].ty);
            hygienic!(#krate::__private::InputsOf<#ty>)
        }
        Destination::Output => hygienic!(<#model #arguments as #krate::Interface>::Outputs),
        Destination::Change => super::expand::changes(plan.coupled).ty(),
    };
    hygienic!(#krate::__private::LetterOf<#ports>)
}

/// The variant of the letter for the route's port, as a path that serves in a pattern too.
fn variant(plan: &Plan<'_>, route: &Route<'_>) -> TokenStream {
    let (krate, letter, port) = (&plan.coupled.interface.krate, letter(plan, route), &route.coupling.to.port);
    hygienic!(#krate::__private::Same::<#letter>::#port)
}

/// The fields of `__Parts`: name, type and first value.
pub(super) fn fields(plan: &Plan<'_>) -> impl Iterator<Item = (Ident, TokenStream, TokenStream)> {
    let krate = &plan.coupled.interface.krate;
    let private = hygienic!(#krate::__private);
    routes(plan).map(move |route| {
        let (letter, variant) = (letter(plan, route), variant(plan, route));
        let capacity = route.coupling.delay().and_then(|delay| delay.capacity.as_ref());
        let capacity = capacity.map_or_else(|| hygienic!(#CAPACITY), |capacity| hygienic!({ #capacity }));
        let probe = hygienic!((&#private::Message(#private::check::carried_by(#variant))));
        let codec = hygienic!({
            use #private::{WithClone as _, WithDebug as _, WithEncoding as _};
            use #private::{WithoutClone as _, WithoutDebug as _, WithoutEncoding as _};
            #private::Codec::<#letter> {
                show: |letter, sink| if let #variant(message) = letter { #probe.show_message(message, sink) },
                copy: |letter| if let #variant(message) = letter { #probe.copy_message(message).map(#variant) } else { #private::None },
                encode: |letter| if let #variant(message) = letter { #probe.encode_message(message) } else { #private::None },
                decode: |bytes| #probe.decode_message(bytes).map(#variant),
            }
        });
        (mail(route), checked(hygienic!(#private::Mail<#letter, #capacity>)), hygienic!(#private::Mail::new(#codec)))
    })
}

/// Sends `message` to the member `receiver`, to arrive after `delay`.
pub(super) fn send(plan: &Plan<'_>, route: &Route<'_>) -> TokenStream {
    let (krate, number) = (&plan.coupled.interface.krate, route.delay);
    let (private, variant, mail, bag) =
        (hygienic!(#krate::__private), variant(plan, route), mail(route), bag(plan, route));
    let fitted = typed::fitted(route);
    // The fields are lent one by one, since the outbox that is being emptied is another of them.
    let count = match route.receiving().map(slot) {
        Some(slot) => hygienic!(#private::AnySlot::count(&network.parts.#slot)),
        None => hygienic!(1),
    };
    let (receiver, border) = (receiver(plan, route), Border(plan));
    let arrival = border.arrival(route, hygienic!(#private::arrival::<Self, __O, __CLASSIC>(#number, delay, step)));
    let at_once = border.deliver(route, hygienic!(#bag.send(message)));
    let posting = hygienic! {
        #private::Post::put::<Self, _, _, __O, __CLASSIC>(post, &mut network.parts.#mail, #number, envelope, letter, step)?;
    };
    let posting = border.post(route, posting);
    hygienic! {
        let carried = #private::check::carried_by(#variant);
        let message = #fitted;
        match #arrival? {
            #private::None => #at_once,
            #private::Some(due) => {
                let trip = #private::Trip { delay: #number, sender: number, receiver, receivers: #count, due };
                let (post, letter) = (&mut ::core::convert::AsMut::<[_]>::as_mut(&mut network.post)[0], #variant(message));
                let envelope = #private::Post::address::<Self, _, _, __O, __CLASSIC>(
                    post, &network.parts.#mail, trip, &letter, path, || #receiver, step,
                )?;
                #posting
            }
        }
    }
}

/// The member `receiver` of the route's destination for its path, and its own name.
fn receiver(plan: &Plan<'_>, route: &Route<'_>) -> TokenStream {
    let (krate, this) = (&plan.coupled.interface.krate, &plan.this);
    match route.receiving() {
        Some(component) => {
            let (field, slot) = (plan.components[component], slot(component));
            let (ty, field) = (checked(&field.ty), &field.name);
            let member = hygienic!(#krate::__private::member_of::<#ty>(&#this.#field, &network.parts.#slot, receiver));
            Border(plan).member(component, &hygienic!(receiver), member)
        }
        None => {
            hygienic!(#krate::__private::Labelled { member: #krate::__private::Member::Only, label: #krate::__private::None })
        }
    }
}

/// The items of `impl Coupled` that concern delays.
pub(super) fn members(plan: &Plan<'_>) -> TokenStream {
    let (krate, this) = (&plan.coupled.interface.krate, &plan.this);
    let private = hygienic!(#krate::__private);
    let uses = routes(plan).map(|route| {
        let (coupling, source) = (route.number, route.source.unwrap_or(plan.components.len()));
        let destination = optional(route.receiving(), krate);
        hygienic!(#private::DelayUse { coupling: #coupling, source: #source, destination: #destination })
    });
    let numbers: Vec<_> = routes(plan).map(|route| route.delay).collect();
    let has_post = usize::from(!numbers.is_empty());
    let constants = hygienic! {
        const DELAYS: &'static [#private::DelayUse] = &[#(#uses),*];
        type Post = #private::Inline<#has_post>;
    };
    if numbers.is_empty() {
        return constants;
    }
    let mails: Vec<_> = routes(plan).map(mail).collect();
    let arrivals = routes(plan).map(|route| {
        let (variant, bag, mail, number) = (variant(plan, route), bag(plan, route), mail(route), route.delay);
        let foreseeing = route.receiving().map(|component| {
            let (field, slot) = (plan.components[component], slot(component));
            let (ty, field) = (checked(&field.ty), &field.name);
            hygienic! {
                if let #private::Some(receiver) = network.parts.#mail.upcoming() {
                    #private::Slot::<#ty>::foresee(&network.parts.#slot, &#this.#field, receiver);
                }
            }
        });
        let arriving = hygienic! {
            #foreseeing
            if let #private::Some((receiver, #variant(message))) =
                #private::receive::<Self, _, _, __O, __CLASSIC>(&mut network.parts.#mail, #number, path, step)
            {
                #bag.send(message);
            }
        };
        Border(plan).arrive(route, arriving)
    });
    let (step_parameters, step) = step_signature(plan);
    hygienic! {
        #constants

        #[inline(always)]
        fn mail(parts: &Self::Parts, delay: #private::usize) -> #private::Option<&dyn #private::AnyMail> {
            match delay {
                #(#numbers => #private::Some(&parts.#mails),)*
                _ => #private::None,
            }
        }

        fn mail_mut(parts: &mut Self::Parts, delay: #private::usize) -> #private::Option<&mut dyn #private::AnyMail> {
            match delay {
                #(#numbers => #private::Some(&mut parts.#mails),)*
                _ => #private::None,
            }
        }

        #[inline]
        fn arrive #step_parameters(
            &#this,
            network: &mut #private::Network<Self>,
            delay: #private::usize,
            out: &mut <Self as #krate::Interface>::Outputs,
            path: &#krate::Path<'_>,
            step: #step,
        ) -> #private::Result<(), #private::Halt> {
            match delay {
                #(#numbers => { #arrivals })*
                _ => {}
            }
            #private::Ok(())
        }
    }
}
