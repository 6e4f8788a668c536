//! The static arrays that describe a coupled model.

use super::assertions::checked;
use super::ast::{Coupling, Endpoint, Transfer};
use super::plan::Plan;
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
        let (index, port) = (optional(end.index.as_ref().map(text), krate), name(&end.port));
        hygienic!(#krate::description::Endpoint::new(#component, #index, #port))
    });
    let transfer = optional(coupling.transfers().map(transfer_text).reduce(|chain, next| chain + "." + &next), krate);
    hygienic!(#krate::description::Coupling::new(#whole, #from, #to, #transfer))
}

fn optional(text: Option<String>, krate: &Path) -> TokenStream {
    text.map_or_else(|| hygienic!(#krate::__private::None), |text| hygienic!(#krate::__private::Some(#text)))
}

/// One end of a coupling, as written.
pub(super) fn endpoint_text(end: &Endpoint) -> String {
    let index = end.index.as_ref().map(|index| format!("[{}]", text(index))).unwrap_or_default();
    let start = format!("{}{index}.{}", name(&end.component), name(&end.port));
    end.transfers.iter().fold(start, |chain, transfer| chain + "." + &transfer_text(transfer))
}

fn transfer_text(transfer: &Transfer) -> String {
    format!("{}({})", transfer.method, text(&transfer.function))
}
