//! `#[atomic]`: the states and ports of an atomic model.

mod expand;
mod parse;

use proc_macro2::TokenStream;

pub(crate) fn expand(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let added = syn::parse2(arguments).and_then(|atomic| Ok(expand::expand(&atomic, &syn::parse2(item.clone())?)));
    let added = added.unwrap_or_else(syn::Error::into_compile_error);
    quote::quote!(#item #added)
}
