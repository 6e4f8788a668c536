//! Has the compiler check the couplings against the components' types, which `coupled!` cannot see into.
//!
//! The checks are calls in one constant, each placed on the token it is about. Generated code names each component's
//! type through that constant, so after a failed check the compiler has nothing to add.

use super::ast::{Coupling, Endpoint, Field, Role, Scope};
use super::plan::Plan;
use super::scopes::is_constant;
use crate::generics::{depends_on, with_static_lifetimes};
use crate::spans::{check_call, check_module, ends};
use crate::tokens::{bare, bare_type, name, type_text};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Expr, Generics, Pat, RangeLimits, Type};

/// `ty` if the checks pass.
pub(super) fn checked(ty: impl ToTokens) -> TokenStream {
    hygienic!(__Checked<#ty>)
}

/// The alias behind [`checked`].
pub(super) fn items(plan: &Plan<'_>) -> TokenStream {
    let checked = checked_type(plan);
    hygienic!(type __Checked<__T> = #checked;)
}

/// `__T` if the checks pass.
pub(super) fn checked_type(plan: &Plan<'_>) -> TokenStream {
    let (krate, generics) = (&plan.coupled.interface.krate, &plan.coupled.item.generics);
    let check = check_module(krate, Span::mixed_site());
    let types: Vec<_> = plan.components.iter().map(|field| stand_in(&field.ty, generics)).collect();
    let mut calls = Vec::new();
    for (number, (field, ty)) in plan.components.iter().zip(&types).enumerate() {
        calls.extend(ty.as_ref().map(|ty| component(plan, &variable(number), field, ty)));
        if field.role == Role::Parallel {
            let (name, ends) = (name(&field.name), ends(&field.name));
            let call = check_call(krate, "has_threads", ends, &quote!(#name));
            calls.push(quote!(#call;));
        }
    }
    for route in &plan.routes {
        let sides = [(route.source, &route.coupling.from, "output"), (route.receiving(), &route.coupling.to, "input")];
        for (number, end, side) in sides {
            if let Some(number) = number.filter(|&number| types[number].is_some()) {
                calls.push(endpoint(plan, number, route.coupling, end, side));
            }
        }
        let capacity = route.coupling.delay().and_then(|delay| delay.capacity.as_ref());
        if let Some(capacity) = capacity.filter(|capacity| !depends_on(capacity, generics)) {
            let call = check_call(krate, "holds_mail", ends(capacity), &quote!(#capacity));
            calls.push(quote!(#call;));
        }
    }
    hygienic!(<#check::Checked<{ use #check::NotAModel as _; #(#calls)* true }> as #check::Then<__T>>::Type)
}

fn variable(component: usize) -> Ident {
    format_ident!("__component_{component}", span = Span::mixed_site())
}

/// A type that a constant can name, with the same members as `ty`.
fn stand_in(ty: &Type, generics: &Generics) -> Option<TokenStream> {
    match bare_type(ty) {
        _ if !depends_on(ty, generics) => Some(with_static_lifetimes(ty, generics).to_token_stream()),
        Type::Array(array) => stand_in(&array.elem, generics).map(|member| hygienic!([#member; 1])),
        _ => None,
    }
}

fn component(plan: &Plan<'_>, variable: &Ident, field: &Field, ty: &TokenStream) -> TokenStream {
    let (interface, item) = (&plan.coupled.interface, &plan.coupled.item);
    let call = |check: &str, arguments| check_call(&interface.krate, check, ends(&field.ty), &arguments);
    let (krate, model, name, written) = (&interface.krate, name(&item.ident), name(&field.name), type_text(&field.ty));
    let probe = hygienic!(#krate::__private::check::Probe::<#ty>);
    let new = if plan.coupled.is_one_of { "KnownComponent::variant" } else { "KnownComponent::new" };
    let declared = call(new, quote!(#name, #written, #probe::FACTS, #probe::IS_ATOMIC, #probe::ADVICE));
    let time = interface.time();
    let place = if plan.coupled.is_one_of { "` in `#[one_of(...)]`" } else { ";` after this struct" };
    let time = (!depends_on(&time, &item.generics))
        .then(|| call("KnownComponent::keeps_time", quote!(&#variable, #model, <#time as #krate::Time>::NAME, #place)));
    let parallel = (field.role == Role::Parallel).then(|| call("KnownComponent::can_be_parallel", quote!(&#variable)));
    let checks = time.into_iter().chain(parallel);
    hygienic!(let #variable = #declared; #(#checks;)*)
}

fn endpoint(plan: &Plan<'_>, number: usize, coupling: &Coupling, end: &Endpoint, side: &str) -> TokenStream {
    let (krate, generics, variable) = (&plan.coupled.interface.krate, &plan.coupled.item.generics, variable(number));
    let call = |check: &str, at: &dyn ToTokens, arguments: TokenStream| {
        let call = check_call(krate, &format!("KnownComponent::{check}"), ends(at), &quote!(&#variable, #arguments));
        quote!(#call;)
    };
    let port = name(&end.port);
    if plan.coupled.is_one_of {
        let offered = name(if side == "input" { &coupling.from.port } else { &coupling.to.port });
        return call(&format!("joins_{side}"), &end.port, quote!(#offered, #port));
    }
    let mut calls = call(side, &end.port, quote!(#port));
    let count = end.indexes.len();
    let Some(index) = end.indexes.last() else {
        calls.extend(call("takes_indexes", &end.component, quote!(#port, #count)));
        return calls;
    };
    calls.extend(call("takes_indexes", index, quote!(#port, #count)));
    if !depends_on(&plan.components[number].ty, generics)
        && let Some((at, range)) = constant_indexes(index, &coupling.scopes, generics)
    {
        calls.extend(call("has_members", at, range));
    }
    calls
}

/// The indexes that a coupling is sure to use, as `start, end`, with the expression that decides them.
fn constant_indexes<'a>(index: &'a Expr, scopes: &'a [Scope], generics: &Generics) -> Option<(&'a Expr, TokenStream)> {
    let is_constant = |expr: &Expr| is_constant(expr) && !depends_on(expr, generics);
    match scopes {
        [] if is_constant(index) => Some((index, hygienic!(#index, { #index } + 1))),
        [Scope::For(pattern, over)] => {
            let (Pat::Ident(variable), Expr::Range(range), Expr::Path(index)) = (&**pattern, bare(over), bare(index))
            else {
                return None;
            };
            let (start, end) = (range.start.as_deref()?, range.end.as_deref()?);
            let past = usize::from(matches!(range.limits, RangeLimits::Closed(_)));
            (index.path.is_ident(&variable.ident) && is_constant(start) && is_constant(end))
                .then(|| (over, hygienic!(#start, { #end } + #past)))
        }
        _ => None,
    }
}
