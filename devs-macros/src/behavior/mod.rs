//! `#[behavior]`: a table of rules.

use proc_macro2::TokenStream;

pub(crate) fn expand(_: TokenStream, item: TokenStream) -> TokenStream {
    syn::Error::new_spanned(item, "`#[behavior]` is not written yet").into_compile_error()
}
