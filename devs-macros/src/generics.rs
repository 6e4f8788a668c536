//! Generic parameters for the types that are generated beside a model.

use crate::tokens::mentions;
use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::{GenericParam, Generics, WherePredicate};

fn name(parameter: &GenericParam) -> &Ident {
    match parameter {
        GenericParam::Lifetime(lifetime) => &lifetime.lifetime.ident,
        GenericParam::Type(parameter) => &parameter.ident,
        GenericParam::Const(parameter) => &parameter.ident,
    }
}

/// Those of a model's parameters that `usage` mentions, with the bounds that need no other.
pub(crate) fn used_by(generics: &Generics, usage: &TokenStream) -> Generics {
    let (kept, dropped): (Vec<_>, Vec<_>) =
        generics.params.iter().partition(|&parameter| mentions(usage, name(parameter)));
    let stands = |tokens: &dyn ToTokens| {
        let own_type = Ident::new("Self", proc_macro2::Span::call_site());
        !mentions(tokens, &own_type) && !dropped.iter().any(|parameter| mentions(tokens, name(parameter)))
    };
    let params = kept.into_iter().cloned().map(|mut parameter| {
        match &mut parameter {
            GenericParam::Lifetime(lifetime) => retain(&mut lifetime.bounds, stands),
            GenericParam::Type(parameter) => {
                retain(&mut parameter.bounds, stands);
                parameter.default = None;
            }
            GenericParam::Const(parameter) => parameter.default = None,
        }
        parameter
    });
    let mut used = Generics { params: params.collect(), ..generics.clone() };
    if let Some(clause) = &mut used.where_clause {
        for predicate in &mut clause.predicates {
            if let WherePredicate::Type(predicate) = predicate {
                retain(&mut predicate.bounds, stands);
            }
        }
        retain(&mut clause.predicates, stands);
    }
    used
}

fn retain<T: ToTokens, P: Default>(list: &mut Punctuated<T, P>, keep: impl Fn(&dyn ToTokens) -> bool) {
    *list = std::mem::take(list).into_iter().filter(|item| keep(item)).collect();
}

/// `generics` with one more lifetime in front.
pub(crate) fn with_lifetime(generics: &Generics, lifetime: &syn::Lifetime) -> Generics {
    let mut generics = generics.clone();
    generics.params.insert(0, GenericParam::Lifetime(syn::LifetimeParam::new(lifetime.clone())));
    generics
}

/// The `where` clause of `generics`, with more predicates.
pub(crate) fn where_also(generics: &Generics, more: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let (own, more) = (generics.where_clause.iter().flat_map(|clause| &clause.predicates), more.into_iter());
    hygienic!(where #(#own,)* #(#more,)*)
}
