//! The static arrays that describe a coupled model.

use super::assertions::checked;
use super::ast::{Coupling, Endpoint, Transfer};
use super::plan::Plan;
use super::step::optional;
use crate::tokens::{name, text};
use proc_macro2::TokenStream;
use syn::Path;

/// The constants of `impl Coupled`.
pub(super) fn constants(plan: &Plan<'_>) -> TokenStream {
    let (krate, model) = (&plan.coupled.interface.krate, name(&plan.coupled.item.ident));
    let private = hygienic!(#krate::__private);
    let components = plan.components.iter().map(|field| {
        let (name, ty) = (name(&field.name), checked(&field.ty));
        let component = hygienic!(<#ty as #private::Component>);
        hygienic!(#krate::description::Component::new(#name, #component::SHAPE, #private::describe::<#component::Member>))
    });
    let couplings = plan.coupled.couplings.iter().map(|coupling| describe(coupling, krate));
    hygienic! {
        const NAME: &'static #private::str = #model;
        const COMPONENTS: &'static [#krate::description::Component] = &[#(#components),*];
        const COUPLINGS: &'static [#krate::description::Coupling] = &[#(#couplings),*];
    }
}

fn describe(coupling: &Coupling, krate: &Path) -> TokenStream {
    let whole = format!("{} -> {}", endpoint_text(&coupling.from), endpoint_text(&coupling.to));
    let [from, to] = [&coupling.from, &coupling.to].map(|end| {
        let component = optional((end.component != "self").then(|| name(&end.component)), krate);
        let (index, port) = (optional(indexes_text(end), krate), name(&end.port));
        hygienic!(#krate::description::Endpoint::new(#component, #index, #port))
    });
    let transfer = optional(coupling.transfers().map(transfer_text).reduce(|chain, next| chain + "." + &next), krate);
    let delay = optional(coupling.delay().map(|delay| text(&delay.length)), krate);
    hygienic!(#krate::description::Coupling::new(#whole, #from, #to, #transfer, #delay))
}

fn indexes_text(end: &Endpoint) -> Option<String> {
    end.indexes.iter().map(text).reduce(|outer, inner| outer + "][" + &inner)
}

/// One end of a coupling, as written.
pub(super) fn endpoint_text(end: &Endpoint) -> String {
    let index = indexes_text(end).map(|indexes| format!("[{indexes}]")).unwrap_or_default();
    let start = format!("{}{index}.{}", name(&end.component), name(&end.port));
    let delay = end.delay.iter().map(|delay| format!("{}({})", delay.method, text(&delay.length)));
    end.transfers.iter().map(transfer_text).chain(delay).fold(start, |chain, next| chain + "." + &next)
}

fn transfer_text(transfer: &Transfer) -> String {
    format!("{}({})", transfer.method, text(&transfer.function))
}
