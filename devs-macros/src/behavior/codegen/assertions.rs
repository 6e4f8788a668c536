//! Has the compiler check the table against the model's declaration, which `#[behavior]` cannot see.
//!
//! The checks are calls in one constant, each placed on the token it is about. Evaluation stops at the first that
//! fails, so causes come before their consequences: names, then missing and dead rules, then the shape of the graph.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Path, PathArguments, Type};

use super::local;
use crate::behavior::block::Block;
use crate::behavior::table::{Kind, Rule, Target};
use crate::generics::{depends_on, with_static_lifetimes};
use crate::spans::{Ends, check_call, ends};
use crate::tokens::{bare_type, name};

/// The body of a constant that holds the rules against the declaration. The compiler stops at the first check that
/// fails, so names come first: a misspelt state is not also reported as unreachable.
pub(super) fn table(block: &Block, rules: &[Rule], krate: &Path) -> TokenStream {
    let (mut names, mut deadlines, mut cycles) = (Vec::new(), Vec::new(), Vec::new());
    for rule in rules {
        let conditions = rule.conditions();
        let assert = |check: &str, span: Span, arguments: TokenStream| {
            let call = call(krate, check, Ends { first: span, last: span }, &arguments);
            quote!(#conditions #call;)
        };
        let method = name(&rule.method.name);
        for state in &rule.states {
            let state_name = name(state);
            names.push(assert("state", state.span(), quote!(#state_name)));
            if rule.kind.waits_for_deadline() {
                deadlines.push(assert("times_out", state.span(), quote!(#method, #state_name)));
            }
        }
        if rule.states.is_empty() && rule.kind.waits_for_deadline() {
            deadlines.push(assert("any_times_out", rule.span, quote!(#method)));
        }
        if let Some(port) = &rule.port {
            let check = if rule.kind == Kind::Output { "output" } else { "input" };
            names.push(assert(check, port.span(), name(port).to_token_stream()));
        }
        if let Target::State(state) = &rule.target {
            let state_name = name(state);
            names.push(assert("target", state.span(), quote!(#state_name)));
            if rule.kind == Kind::Internal && rule.guard.is_none() {
                cycles.push(assert("lets_time_pass", state.span(), quote!(#method, #state_name)));
            }
        }
    }
    let model = ends(&block.model);
    let starts = call(krate, "starts_with_deadline", model, &TokenStream::new());
    let handled = call(krate, "deadlines_handled", model, &TokenStream::new());
    let reachable = call(krate, "all_reachable", model, &TokenStream::new());
    let declaration = declaration(block, krate);
    let (check, table) = (quote!(#krate::__private::check), local("table"));
    quote! {
        let #table = #check::RuleTable::<{ #declaration.states.len() }>::new(#declaration, __RULES);
        #(#names)* #starts; #handled; #(#deadlines)* #(#cycles)* #reachable;
        true
    }
}

fn call(krate: &Path, check: &str, at: Ends, arguments: &TokenStream) -> TokenStream {
    let table = local("table");
    check_call(krate, &format!("RuleTable::{check}"), at, &quote!(&#table, #arguments))
}

/// A constant cannot mention a type parameter, so a generic model's declaration is reached by the name of its state
/// type, which has none.
fn declaration(block: &Block, krate: &Path) -> TokenStream {
    if depends_on(&block.model, &block.generics)
        && let Type::Path(mut states) = bare_type(&block.model).clone()
        && let Some(last) = states.path.segments.last_mut()
    {
        last.ident = format_ident!("{}State", last.ident, span = last.ident.span());
        last.arguments = PathArguments::None;
        return quote!(#states::__DECLARATION);
    }
    let model = with_static_lifetimes(&block.model, &block.generics);
    quote!(<<#model as #krate::Atomic>::State>::__DECLARATION)
}
