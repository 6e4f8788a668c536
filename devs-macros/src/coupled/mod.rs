//! `coupled!`: components, and the couplings between them.

mod ast;
mod describe;
mod edit;
mod expand;
mod parse;
mod plan;
mod route;
mod step;

use proc_macro2::TokenStream;

pub(crate) fn expand(input: TokenStream) -> TokenStream {
    let expanded = syn::parse2(input).and_then(|coupled| Ok(expand::expand(&plan::Plan::new(&coupled)?)));
    expanded.unwrap_or_else(syn::Error::into_compile_error)
}
