//! What stands in for a model whose declaration is wrong, so that one mistake gives one error.
//!
//! Every type that the macro would have made is the compiler's error type, and the compiler reports nothing about code
//! that uses one.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::format_ident;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Generics, Path, Token, Visibility, parse_quote};

pub(crate) struct Fallback<'a> {
    pub(crate) visibility: &'a Visibility,
    pub(crate) model: &'a Ident,
    pub(crate) generics: &'a Generics,
    /// The macro's input, which may say where the library is.
    pub(crate) input: TokenStream,
}

impl Fallback<'_> {
    /// The error, and the model's types and traits.
    pub(crate) fn coupled(&self, error: &Error) -> TokenStream {
        let (Self { visibility, model, .. }, krate) = (self, self.krate());
        let (parameters, arguments, clause) = self.generics.split_for_impl();
        let (check, error) = (hygienic!(#krate::__private::check), error.to_compile_error());
        let (wrong, outputs) = (self.wrong(), format_ident!("{model}Outputs"));
        hygienic! {
            #visibility type #wrong = <#check::Checked<{ #error ::core::panic!() }> as #check::Then<()>>::Type;
            #visibility type #outputs = #wrong;

            impl #parameters #krate::Interface for #model #arguments #clause {
                type Time = #wrong;
                type Inputs = #wrong;
                type Outputs = #wrong;
            }

            impl #parameters #krate::Model for #model #arguments #clause {
                type Run = #wrong;
            }
        }
    }

    /// The same, and those of an atomic model.
    pub(crate) fn atomic(&self, error: &Error) -> TokenStream {
        let (Self { visibility, model, .. }, krate) = (self, self.krate());
        let (parameters, arguments, clause) = self.generics.split_for_impl();
        let (common, wrong, states) = (self.coupled(error), self.wrong(), format_ident!("{model}State"));
        hygienic! {
            #common
            #visibility type #states = #wrong;

            impl #parameters #krate::Atomic for #model #arguments #clause {
                type State = #wrong;
                const NAME: &'static #krate::__private::str = "";
                const STATES: &'static [#krate::description::State] = &[];

                fn declared_deadline(&self, _: #wrong) -> #krate::__private::Delay<#wrong> {
                    #krate::__private::Delay::Never
                }
            }
        }
    }

    fn wrong(&self) -> Ident {
        format_ident!("{}Inputs", self.model)
    }

    /// Finds `crate = path`, wherever the mistake is.
    fn krate(&self) -> Path {
        let search = |input: ParseStream<'_>| {
            let mut found = None;
            while !input.is_empty() {
                if matches!(input.parse()?, TokenTree::Ident(key) if key == "crate") && input.peek(Token![=]) {
                    input.parse::<Token![=]>()?;
                    found = Path::parse_mod_style(input).ok();
                }
            }
            Ok(found)
        };
        search.parse2(self.input.clone()).ok().flatten().unwrap_or_else(|| parse_quote!(::devs_core))
    }
}
