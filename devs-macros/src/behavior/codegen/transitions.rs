//! The four functions of `Behavior`, each a chain of its rules in the order of the table.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Ident;
use syn::ext::IdentExt;

use super::{Scope, local};
use crate::behavior::table::{Kind, Rule, Target};

pub(super) fn all(scope: &Scope, rules: &[Rule]) -> TokenStream {
    let of = |kind| rules.iter().filter(|rule| rule.kind == kind).collect::<Vec<_>>();
    let functions = [
        output(scope, &of(Kind::Output)),
        internal(scope, &of(Kind::Internal)),
        external(scope, &of(Kind::External)),
        confluent(scope, &of(Kind::Confluent)),
    ];
    functions.into_iter().collect()
}

fn output(scope: &Scope, rules: &[&Rule]) -> TokenStream {
    let (Scope { krate, this, cx }, out) = (scope, local("out"));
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

fn internal(scope: &Scope, rules: &[&Rule]) -> TokenStream {
    let Scope { krate, this, cx } = scope;
    let steps = rules.iter().map(|rule| {
        let (conditions, nothing) = (rule.conditions(), TokenStream::new());
        let (applies, transition) = (scope.applies(rule, &nothing), scope.transition(rule, &nothing));
        quote!(#conditions if #applies { return #transition; })
    });
    quote! {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn internal(&mut #this, #cx: #krate::Context<Self>) -> #krate::Next<Self> {
            #(#steps)*
            #krate::Next::__missing()
        }
    }
}

/// Every message goes to the first rule that matches, and the last rule that does not resume names the next state.
fn external(scope: &Scope, rules: &[&Rule]) -> TokenStream {
    let (Scope { krate, this, cx }, input, next) = (scope, local("input"), local("next"));
    let check = quote!(#krate::__private::check);
    let can_fail = rules.iter().any(|rule| rule.method.returns.is_some());
    let open = if can_fail { quote!(!#check::has_failed(&#next)) } else { quote!(true) };
    let dispatch = dispatch(scope, rules, &input, &open, |rule, transition| match rule.target {
        Target::State(_) => quote!(#next = #transition;),
        _ => quote!(#check::unless_resuming(&mut #next, #transition);),
    });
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
fn confluent(scope: &Scope, rules: &[&Rule]) -> TokenStream {
    if rules.is_empty() {
        return TokenStream::new();
    }
    let (Scope { krate, this, cx }, input, next) = (scope, local("input"), local("next"));
    let option = quote!(::core::option::Option);
    let dispatch = dispatch(
        scope,
        rules,
        &input,
        &quote!(#next.is_none()),
        |_, transition| quote!(#next = #option::Some(#transition);),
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
    record: impl Fn(&Rule, TokenStream) -> TokenStream,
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
            let fire = record(rule, scope.transition(rule, subject));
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
