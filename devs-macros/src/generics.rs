//! Generic parameters for the types that are generated beside a model.

use crate::tokens::mentions;
use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::visit_mut::VisitMut;
use syn::{GenericParam, Generics, Lifetime, Type, WherePredicate};

fn name(parameter: &GenericParam) -> &Ident {
    match parameter {
        GenericParam::Lifetime(lifetime) => &lifetime.lifetime.ident,
        GenericParam::Type(parameter) => &parameter.ident,
        GenericParam::Const(parameter) => &parameter.ident,
    }
}

/// Whether `tokens` mention a type or const parameter, which a constant outside the model's impls cannot.
pub(crate) fn depends_on(tokens: impl ToTokens, generics: &Generics) -> bool {
    let mut parameters = generics.params.iter().filter(|parameter| !matches!(parameter, GenericParam::Lifetime(_)));
    parameters.any(|parameter| mentions(&tokens, name(parameter)))
}

/// `ty` as a constant can name it.
pub(crate) fn with_static_lifetimes(ty: &Type, generics: &Generics) -> Type {
    struct Static<'a>(&'a Generics);
    impl VisitMut for Static<'_> {
        fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
            // Any other is bound inside the type, by `for<'a>`.
            if self.0.lifetimes().any(|parameter| parameter.lifetime.ident == lifetime.ident) {
                *lifetime = Lifetime::new("'static", lifetime.span());
            }
        }
    }
    let mut ty = ty.clone();
    Static(generics).visit_type_mut(&mut ty);
    ty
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
pub(crate) fn with_lifetime(generics: &Generics, lifetime: &Lifetime) -> Generics {
    let mut generics = generics.clone();
    generics.params.insert(0, GenericParam::Lifetime(syn::LifetimeParam::new(lifetime.clone())));
    generics
}

/// The `where` clause of `generics`, with more predicates.
pub(crate) fn where_also(generics: &Generics, more: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let (own, more) = (generics.where_clause.iter().flat_map(|clause| &clause.predicates), more.into_iter());
    hygienic!(where #(#own,)* #(#more,)*)
}
