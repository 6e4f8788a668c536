//! `#[atomic]`: the states and ports of an atomic model.

mod check;
mod expand;
mod parse;

use crate::fallback::Fallback;
use parse::Atomic;
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Data, DeriveInput, Error, ItemStruct, Result};

pub(crate) fn expand(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let added = added(arguments.clone(), item.clone()).unwrap_or_else(|error| match syn::parse2(item.clone()) {
        Ok(DeriveInput { vis, ident, generics, .. }) => {
            Fallback { visibility: &vis, model: &ident, generics: &generics, input: arguments }.atomic(&error)
        }
        Err(_) => error.into_compile_error(),
    });
    quote!(#item #added)
}

fn added(arguments: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let item: ItemStruct = syn::parse2(item.clone()).map_err(|error| not_a_struct(error, item))?;
    let atomic: Atomic = syn::parse2(arguments)?;
    check::check(&atomic, &item.ident)?;
    Ok(expand::expand(&atomic, &item))
}

fn not_a_struct(error: Error, item: TokenStream) -> Error {
    if let Ok(DeriveInput { data: Data::Enum(data), .. }) = syn::parse2(item.clone()) {
        let message = "an atomic model is a struct that holds its data; `#[atomic]` makes the enum of its states from \
                       `states(...)`";
        return Error::new(data.enum_token.span, message);
    }
    match syn::parse2::<syn::Item>(item) {
        Ok(_) => Error::new(Span::call_site(), "`#[atomic]` goes on the struct that holds a model's data"),
        Err(_) => error,
    }
}
