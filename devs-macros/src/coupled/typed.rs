//! Where a coupling asks something of a type, written so that a failure gives one error, on the coupling.

use super::ast::{Coupling, Endpoint, Field, is_picker};
use super::describe::endpoint_text;
use super::plan::{Plan, Route};
use crate::spans::{Ends, check_module, ends, placed, spanning};
use crate::tokens::{flatten, name};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote_spanned};
use syn::{Expr, Path};

/// An index is used both at set-up and for delivery. Written the same in both, a wrong type is reported once.
pub(super) fn index(plan: &Plan<'_>, index: &Expr) -> TokenStream {
    let (krate, ends) = (&plan.coupled.interface.krate, ends(index));
    let (check, call) = (check_module(krate, ends.first), plan.this.adopt(index));
    let call = quote_spanned!(ends.last=> index(#call));
    quote_spanned!(ends.first=> #check::Index::#call)
}

/// The index of a member as its component has it: `()`, a `usize` or an array. A closure picks by `message`.
pub(super) fn indexes(plan: &Plan<'_>, indexes: &[Expr]) -> TokenStream {
    let krate = &plan.coupled.interface.krate;
    joined(indexes.iter().map(|part| {
        let picker = plan.this.adopt(part);
        if is_picker(part) { hygienic!(#krate::__private::pick(&message, #picker)) } else { index(plan, part) }
    }))
}

/// `()` for no part, the part for one, and an array for more.
pub(super) fn joined(parts: impl ExactSizeIterator<Item = impl ToTokens>) -> TokenStream {
    match parts.len() {
        0 => hygienic!(()),
        1 => hygienic!(#(#parts)*),
        _ => hygienic!([#(#parts),*]),
    }
}

/// `length` as the model's time type.
pub(super) fn delay(plan: &Plan<'_>, length: &TokenStream) -> TokenStream {
    let (interface, Ends { first, last }) = (&plan.coupled.interface, ends(length));
    let (check, time, call) =
        (check_module(&interface.krate, first), interface.time(), quote_spanned!(last=> length(#length)));
    quote_spanned!(first=> #check::Delays::<#time>::#call)
}

/// Statements that refuse a draw in one of the coupling's functions, before the borrow checker does so in its words.
///
/// Only the compiler knows which fields are random streams, so it is asked about each that is lent mutably or has a
/// method called on it that may be a draw.
pub(super) fn no_draws(plan: &Plan<'_>, coupling: &Coupling) -> Vec<TokenStream> {
    let (mut checks, this) = (Vec::new(), &plan.this);
    for tokens in coupling.functions().map(flatten) {
        for five in tokens.windows(5) {
            let words = five.iter().map(ToString::to_string).collect::<Vec<_>>();
            let (field, at) = match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
                ["self", ".", field, ".", "uniform" | "below" | "chance" | "split" | "draw" | "sample"] => {
                    (field, &five[4])
                }
                ["&", "mut", "self", ".", field] => (field, &five[4]),
                _ => continue,
            };
            if let Some(Field { name: field, .. }) = plan.marked.iter().find(|known| known.name == field) {
                let check = check_module(&plan.coupled.interface.krate, at.span());
                let field = placed(field, at.span());
                checks.push(
                    quote_spanned!(at.span()=> #check::NoDrawOnCoupling::check(#check::Field(&#this.#field).kind());),
                );
            }
        }
    }
    checks
}

/// Runs `body` on each of the messages in `message`, which the `function` of a `flat_map` has returned.
pub(super) fn for_each(krate: &Path, function: &Expr, body: &TokenStream) -> TokenStream {
    let (Ends { first, last }, send) = (ends(function), hygienic!(|message| { #body #krate::__private::Ok(()) }));
    let (check, all) = (check_module(krate, first), spanning(&hygienic!(message), Ends { first, last }));
    let call = quote_spanned!(last=> each(#all, #send));
    quote_spanned!(first=> #check::Messages::#call?;)
}

/// A copy of `message`, which comes from `source`.
pub(super) fn copy(krate: &Path, source: &Endpoint) -> TokenStream {
    let (at, message) = (source.port.span(), hygienic!(message));
    let check = check_module(krate, at);
    quote_spanned!(at=> <#check::Source as #check::Copies<_>>::copy(&#message))
}

/// Puts `message` into `bag`.
pub(super) fn send(krate: &Path, route: &Route<'_>, bag: &TokenStream) -> TokenStream {
    let message = fitted(route);
    hygienic! {
        let (bag, carried) = #krate::__private::check::with_message_type(&mut #bag);
        bag.send(#message);
    }
}

/// `message` as the type that `carried` stands for, by way of a trait whose only job is to name both ports if their
/// types differ.
///
/// `Self` is the type that the compiler learns last. It picks no impl before that, so it cannot infer the wrong type
/// from the only impl and then report a plain mismatch.
pub(super) fn fitted(route: &Route<'_>) -> TokenStream {
    let (first, last) = (route.coupling.from.component.span(), route.coupling.to.port.span());
    let (value, carried) = (hygienic!(message), spanning(&hygienic!(carried), Ends { first, last }));
    let (fits, call) = (fits(route, first), quote_spanned!(last=> fit(#value, #carried)));
    quote_spanned!(first=> __couplings::#fits::#call)
}

fn fits(route: &Route<'_>, span: Span) -> Ident {
    format_ident!("Coupling{}", route.number, span = span)
}

/// The traits for [`send`]. They have a module so that no item of the user's can hide `diagnostic`.
pub(super) fn items(plan: &Plan<'_>) -> TokenStream {
    let traits = plan.routes.iter().map(|route| {
        let (fits, (message, note)) = (fits(route, Span::mixed_site()), mismatch(route.coupling));
        let wrap = "a variant's ports carry what the enum's do; to convert messages, put the model into a `coupled!` with a `map`";
        let note = if plan.coupled.is_one_of { wrap } else { &note };
        hygienic! {
            #[diagnostic::on_unimplemented(message = #message, label = "the types differ", note = #note)]
            pub(crate) trait #fits<Sent> {
                fn fit(message: Sent, _: ::core::marker::PhantomData<Self>) -> Self;
            }

            impl<T> #fits<T> for T {
                #[inline(always)]
                fn fit(message: T, _: ::core::marker::PhantomData<T>) -> T {
                    message
                }
            }
        }
    });
    hygienic!(mod __couplings { #(#traits)* })
}

/// The message and the note, as format strings.
fn mismatch(Coupling { from, to, .. }: &Coupling) -> (String, String) {
    let [source, destination] = [from, to].map(|end| format!("{}.{}", name(&end.component), name(&end.port)));
    if from.transfers.is_empty() && to.transfers.is_empty() {
        let [from, to] = [from, to].map(|end| endpoint_text(end).replace('{', "{{").replace('}', "}}"));
        // A delay stays at the end of the chain.
        let (from, delay) = from.split_at(from.rfind(".after(").or(from.rfind(".after_with(")).unwrap_or(from.len()));
        (
            format!("`{source}` sends `{{Sent}}`, but `{destination}` takes `{{Self}}`"),
            format!("convert each message with `map`: `{from}.map(|message| ...){delay} -> {to}`"),
        )
    } else {
        (
            format!("the functions on `{source}` give `{{Sent}}`, but `{destination}` takes `{{Self}}`"),
            "end the chain with a `map` that returns `{Self}`".to_owned(),
        )
    }
}
