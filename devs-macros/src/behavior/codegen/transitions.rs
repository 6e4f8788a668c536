//! The four functions of `Behavior`, each a chain of its rules in the order of the table.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Ident;
use syn::ext::IdentExt;

use super::{Scope, local};
use crate::behavior::table::Rule;

pub(super) fn output(scope: &Scope, rules: &[&Rule]) -> TokenStream {
    let (Scope { krate, this, cx, .. }, out) = (scope, local("out"));
    let outputs = quote!(<Self as #krate::Interface>::Outputs);
    let checked = scope.checked(&outputs);
    let steps = rules.iter().map(|rule| {
        let (conditions, port) = (rule.conditions(), &rule.port);
        let bag = quote!(#out.#port);
        let (applies, send) = (scope.applies(rule, &bag), scope.send(rule, &bag));
        quote!(#conditions if #applies { #send; })
    });
    quote! {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn output(&#this, #cx: #krate::Context<Self>, #out: &mut #outputs) {
            let #out: &mut #checked = #out;
            #(#steps)*
        }
    }
}

pub(super) fn internal(scope: &Scope, rules: &[&Rule]) -> TokenStream {
    let (Scope { krate, this, cx, .. }, steps) = (scope, scope.first_match(rules));
    quote! {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn internal(&mut #this, #cx: #krate::Context<Self>) -> #krate::Next<Self> {
            #steps
            #krate::Next::__missing()
        }
    }
}

/// Every message goes to the first rule that matches, and the last rule that does not resume names the next state.
/// In turn, each rule moves the context on, against which the next message is matched.
pub(super) fn external(scope: &Scope, rules: &[&Rule]) -> TokenStream {
    let (Scope { krate, this, cx, .. }, input, next) = (scope, local("input"), local("next"));
    let check = quote!(#krate::__private::check);
    let dispatch = if scope.in_turn {
        let (open, later) = (quote!(#check::takes_turns(&#next)), local("later"));
        let dispatch = dispatch(
            scope,
            rules,
            &input,
            &open,
            |transition| quote!(let #later = #transition; #check::take_turn(#this, &mut #cx, &mut #next, #later);),
        );
        quote!(let mut #cx = #cx; #dispatch)
    } else {
        let can_fail = rules.iter().any(|rule| rule.method.returns.is_some());
        let open = if can_fail { quote!(!#check::has_failed(&#next)) } else { quote!(true) };
        dispatch(
            scope,
            rules,
            &input,
            &open,
            |transition| quote!(#check::unless_resuming(#cx, &mut #next, #transition);),
        )
    };
    quote! {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn external(
            &mut #this,
            #cx: #krate::Context<Self>,
            #input: &mut <Self as #krate::Interface>::Inputs,
        ) -> #krate::Next<Self> {
            let mut #next = #krate::Next::<Self>::resume();
            #dispatch
            #next.__ignoring_rest()
        }
    }
}

/// A deadline passes once, so one message's rule stands in for the internal one. The other messages come after it.
pub(super) fn confluent(scope: &Scope, rules: &[&Rule]) -> TokenStream {
    if rules.is_empty() {
        return TokenStream::new();
    }
    let (Scope { krate, this, cx, .. }, input, next) = (scope, local("input"), local("next"));
    let option = quote!(::core::option::Option);
    let dispatch = dispatch(
        scope,
        rules,
        &input,
        &quote!(#next.is_none()),
        |transition| quote!(#next = #option::Some(#transition);),
    );
    quote! {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn confluent(
            &mut #this,
            #cx: #krate::Context<Self>,
            #input: &mut <Self as #krate::Interface>::Inputs,
        ) -> #krate::Next<Self> {
            let mut #next: #option<#krate::Next<Self>> = #option::None;
            #dispatch
            match #next {
                #option::Some(#next) => #krate::__private::external_after(#this, #cx, #next, #input),
                #option::None => #krate::Next::__default_confluent(),
            }
        }
    }
}

/// Offers the input to the rules while `open` holds, port by port in the order in which the table first names them.
fn dispatch(
    scope: &Scope,
    rules: &[&Rule],
    input: &Ident,
    open: &TokenStream,
    record: impl Fn(TokenStream) -> TokenStream,
) -> TokenStream {
    let (krate, message) = (scope.krate, local("message").to_token_stream());
    let mut steps = Vec::new();
    // A rule that takes the bag gets what the rules above it left, so it divides its port's rules into passes.
    for pass in by_port(rules).iter().flat_map(|rules| rules.chunk_by(|a, b| !a.takes_bag() && !b.takes_bag())) {
        let port = &pass[0].port;
        let bag = quote!(#input.#port);
        let subject = if pass[0].takes_bag() { &bag } else { &message };
        let attempts = pass.iter().map(|rule| {
            let (conditions, applies) = (rule.conditions(), scope.applies(rule, subject));
            let fire = record(scope.transition(rule, subject));
            if rule.takes_bag() {
                quote!(#conditions if !#bag.is_empty() && #open && #applies { #fire #bag.clear(); })
            } else {
                quote!(#conditions if #open && #applies { #fire return ::core::option::Option::None; })
            }
        });
        steps.push(if pass[0].takes_bag() {
            attempts.collect()
        } else {
            quote! {
                if !#bag.is_empty() {
                    #bag.__sift(|#message| { #(#attempts)* ::core::option::Option::Some(#message) });
                }
            }
        });
    }
    let checked = scope.checked(&quote!(<Self as #krate::Interface>::Inputs));
    quote!({ let #input: &mut #checked = &mut *#input; #(#steps)* })
}

fn by_port<'a>(rules: &[&'a Rule]) -> Vec<Vec<&'a Rule>> {
    let port = |rule: &Rule| rule.port.as_ref().map(Ident::unraw);
    let mut groups: Vec<Vec<&Rule>> = Vec::new();
    for &rule in rules {
        match groups.iter_mut().find(|group| port(group[0]) == port(rule)) {
            Some(group) => group.push(rule),
            None => groups.push(vec![rule]),
        }
    }
    groups
}
