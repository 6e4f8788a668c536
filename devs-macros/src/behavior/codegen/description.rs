//! A rule as static data, for diagrams and for the checks.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Path;

use crate::behavior::table::{Kind, Rule, Target};
use crate::tokens::{name, text};

pub(super) fn rule(rule: &Rule, krate: &Path) -> TokenStream {
    let kind = match rule.kind {
        Kind::External => quote!(External),
        Kind::Internal => quote!(Internal),
        Kind::Output => quote!(Output),
        Kind::Confluent => quote!(Confluent),
        Kind::Start => quote!(Start),
        Kind::End => quote!(End),
        Kind::Deadlocked => quote!(Deadlocked),
    };
    let target = match &rule.target {
        Target::State(state) => {
            let state = name(state);
            quote!(State(#state))
        }
        Target::Resume(_) => quote!(Resume),
        Target::Chosen => quote!(Chosen),
        Target::First => quote!(First),
        Target::None => quote!(None),
    };
    let (conditions, method) = (rule.conditions(), name(&rule.method.name));
    let states = rule.states.iter().map(name);
    let port = optional(rule.port.as_ref().map(name));
    let guard = optional(rule.guard.as_ref().map(text));
    quote! {
        #conditions
        #krate::description::Rule::new(
            #krate::description::RuleKind::#kind,
            #method,
            &[#(#states),*],
            #port,
            #guard,
            #krate::description::Target::#target,
        )
    }
}

fn optional(text: Option<String>) -> TokenStream {
    text.map_or_else(|| quote!(::core::option::Option::None), |text| quote!(::core::option::Option::Some(#text)))
}
