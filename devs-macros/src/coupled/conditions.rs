//! `#[cfg]` on fields and couplings.
//!
//! A macro cannot evaluate a condition, so it expands to two calls of itself, one under the condition and one under its
//! opposite. Each starts with what is now known, as `@(condition) true`. The compiler keeps only one of them.

use proc_macro2::TokenStream;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, LitBool, Meta, Path, Result, Token, parenthesized};

#[derive(Default)]
pub(super) struct Conditions {
    known: Vec<(TokenStream, bool)>,
    /// The first condition that was met and is not known.
    open: Option<TokenStream>,
}

impl Parse for Conditions {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut known = Vec::new();
        while input.parse::<Option<Token![@]>>()?.is_some() {
            let condition;
            parenthesized!(condition in input);
            known.push((condition.parse()?, input.parse::<LitBool>()?.value));
        }
        Ok(Self { known, open: None })
    }
}

impl Conditions {
    /// Whether every `#[cfg]` among the attributes holds. The answer counts only if no condition is left open.
    pub(super) fn hold(&mut self, attributes: &[Attribute]) -> bool {
        attributes.iter().all(|attribute| match &attribute.meta {
            Meta::List(list) if list.path.is_ident("cfg") => self.holds(&list.tokens),
            _ => true,
        })
    }

    fn holds(&mut self, condition: &TokenStream) -> bool {
        let text = crate::tokens::text(condition);
        let known = self.known.iter().find(|(known, _)| crate::tokens::text(known) == text).map(|&(_, holds)| holds);
        known.unwrap_or_else(|| {
            self.open.get_or_insert_with(|| condition.clone());
            false
        })
    }

    /// The two calls that settle the open condition, if there is one.
    pub(super) fn ask_compiler(&self, input: &TokenStream, krate: &Path) -> Option<TokenStream> {
        let open = self.open.as_ref()?;
        let known = self.known.iter().map(|(condition, holds)| hygienic!(@(#condition) #holds));
        let known = hygienic!(#(#known)*);
        Some(hygienic! {
            #[cfg(#open)]
            #krate::coupled! { #known @(#open) true #input }
            #[cfg(not(#open))]
            #krate::coupled! { #known @(#open) false #input }
        })
    }
}
