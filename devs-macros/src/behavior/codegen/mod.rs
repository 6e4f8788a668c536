//! Writes `impl Behavior` for a table that has passed its checks.

mod assertions;
mod call;
mod description;
mod life;
mod transitions;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Ident, Path};

use super::Options;
use super::block::Block;
use super::table::{Kind, Rule};
use crate::tokens::This;

/// What the generated functions have in common.
struct Scope<'a> {
    krate: &'a Path,
    this: This,
    cx: Ident,
    in_turn: bool,
}

pub(super) fn behavior(block: &Block, rules: &[Rule], options: &Options) -> TokenStream {
    let krate = &options.krate;
    let scope = Scope { krate, this: This::of(&block.model), cx: local("cx"), in_turn: options.in_turn };
    let descriptions = rules.iter().map(|rule| description::rule(rule, krate));
    let assertions = assertions::table(block, rules, krate);
    let of = |kind| rules.iter().filter(|rule| rule.kind == kind).collect::<Vec<_>>();
    let functions = [
        life::start(&scope, &of(Kind::Start)),
        life::end(&scope, &of(Kind::End)),
        life::deadlocked(&scope, &of(Kind::Deadlocked)),
        transitions::output(&scope, &of(Kind::Output)),
        transitions::internal(&scope, &of(Kind::Internal)),
        transitions::external(&scope, &of(Kind::External)),
        transitions::confluent(&scope, &of(Kind::Confluent)),
    ];
    let header = header(block, krate);
    quote! {
        const _: () = {
            const __RULES: &[#krate::description::Rule] = &[#(#descriptions),*];
            type __Rules = #krate::__private::check::Checked<{ #assertions }>;

            #header {
                const RULES: &'static [#krate::description::Rule] = __RULES;
                #(#functions)*
            }
        };
    }
}

/// Stands in after an error, so that the model's users do not also complain that it has no behavior.
pub(super) fn stub(block: &Block, krate: &Path) -> TokenStream {
    let header = header(block, krate);
    quote!(#header {})
}

/// A local variable that the user's guards cannot see or shadow.
fn local(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

fn header(block: &Block, krate: &Path) -> TokenStream {
    let Block { model, generics, .. } = block;
    let (parameters, _, where_clause) = generics.split_for_impl();
    quote!(#[automatically_derived] impl #parameters #krate::Behavior for #model #where_clause)
}

impl Scope<'_> {
    /// Returns what the first of the rules that applies leads to. They get no message.
    fn first_match(&self, rules: &[&Rule]) -> TokenStream {
        let attempt = |rule: &&Rule| {
            let (conditions, nothing) = (rule.conditions(), TokenStream::new());
            let (applies, transition) = (self.applies(rule, &nothing), self.transition(rule, &nothing));
            quote!(#conditions if #applies { return #transition; })
        };
        rules.iter().map(attempt).collect()
    }

    /// The type itself if the table is right, and otherwise a type of which the compiler says nothing more.
    fn checked(&self, ty: &TokenStream) -> TokenStream {
        let krate = self.krate;
        quote!(<__Rules as #krate::__private::check::Then<#ty>>::Type)
    }

    fn state(&self, name: &Ident) -> TokenStream {
        let krate = self.krate;
        let states = self.checked(&quote!(<Self as #krate::Atomic>::State));
        quote!(<#states>::#name)
    }
}
