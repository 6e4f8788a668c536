//! Puts together what `coupled!` writes.

use super::ast::Coupled;
use super::partitioned::Border;
use super::plan::Plan;
use super::{assertions, delays, describe, edit, setup, step, typed};
use crate::ports::PortStruct;
use proc_macro2::TokenStream;
use quote::format_ident;
use syn::parse_quote;

/// The struct of the ports that change the structure.
pub(super) fn changes(coupled: &Coupled) -> PortStruct<'_> {
    PortStruct::new(format_ident!("__Changes"), &coupled.changes, &coupled.item.generics, &coupled.interface.krate)
}

pub(super) fn expand(plan: &Plan<'_>) -> TokenStream {
    let (coupled, this) = (plan.coupled, &plan.this);
    let (item, krate) = (&coupled.item, &coupled.interface.krate);
    let (model, private) = (&item.ident, hygienic!(#krate::__private));
    let (parameters, arguments, clause) = item.generics.split_for_impl();
    let interface = coupled.interface.expand(item);
    let (changes_struct, changes) = if coupled.changes.is_empty() {
        (None, hygienic!(()))
    } else {
        let ports = changes(coupled);
        (Some(ports.expand(&parse_quote!(pub), "The messages that change the structure.")), ports.ty())
    };
    let select = coupled.select.as_ref().map(|function| this.adopt(function)).map(|function| {
        hygienic! {
            #[inline]
            fn select(&#this, imminent: #krate::Imminent<'_>) -> #private::Option<#krate::Candidate> {
                #private::select(imminent, #function)
            }
        }
    });
    let items =
        [assertions::items(plan), step::items(plan), edit::items(plan), typed::items(plan), Border(plan).items()];
    let members = [
        describe::constants(plan),
        step::methods(plan),
        setup::members(plan),
        delays::members(plan),
        edit::methods(plan),
    ];
    let count = plan.components.len();
    hygienic! {
        #item
        #interface

        #[automatically_derived]
        impl #parameters #krate::Model for #model #arguments #clause {
            type Run = #private::CoupledRun<Self>;
        }

        const _: () = {
            #changes_struct
            #(#items)*

            #[doc(hidden)]
            #[automatically_derived]
            impl #parameters #private::Coupled for #model #arguments #clause {
                type Parts = __Parts #arguments;
                type Changes = #changes;
                type Roster = #private::Inline<{ #private::roster_len(#count) }>;
                #(#members)*
                #select
            }
        };
    }
}
