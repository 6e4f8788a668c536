//! The functions of `Behavior` that are called outside a step. A table with no rule for one keeps its default.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Scope, local};
use crate::behavior::table::Rule;

pub(super) fn start(scope: &Scope, rules: &[&Rule]) -> TokenStream {
    if rules.is_empty() {
        return TokenStream::new();
    }
    let (Scope { krate, this, cx, .. }, steps) = (scope, scope.first_match(rules));
    quote! {
        fn start_life(&mut #this, #cx: #krate::Context<Self>) -> #krate::Next<Self> {
            #steps
            #krate::Next::enter(#cx.state())
        }
    }
}

pub(super) fn end(scope: &Scope, rules: &[&Rule]) -> TokenStream {
    if rules.is_empty() {
        return TokenStream::new();
    }
    let (Scope { krate, this, cx, .. }, nothing) = (scope, TokenStream::new());
    let steps = rules.iter().map(|rule| {
        let (conditions, applies, call) =
            (rule.conditions(), scope.applies(rule, &nothing), scope.call(rule, &nothing));
        quote!(#conditions if #applies { #call; })
    });
    quote!(fn end_life(&mut #this, #cx: #krate::Context<Self>) { #(#steps)* })
}

/// There is no context between steps, so here `cx` is only the state.
pub(super) fn deadlocked(scope: &Scope, rules: &[&Rule]) -> TokenStream {
    if rules.is_empty() {
        return TokenStream::new();
    }
    let (Scope { krate, this, cx, .. }, add) = (scope, local("add"));
    let steps = rules.iter().map(|rule| {
        let (conditions, applies) = (rule.conditions(), scope.applies(rule, &TokenStream::new()));
        let describe = scope.describe(rule, &add);
        quote!(#conditions if #applies { #describe; })
    });
    quote! {
        const CAN_DEADLOCK: #krate::__private::bool = true;

        fn list_deadlocked_in(
            &#this,
            #cx: <Self as #krate::Atomic>::State,
            #add: &mut dyn ::core::ops::FnMut(::core::fmt::Arguments<'_>),
        ) {
            #(#steps)*
        }
    }
}
