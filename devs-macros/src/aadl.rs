//! `aadl!`: hands its input to the AADL front end.

use proc_macro2::TokenStream;

pub(crate) fn expand(input: TokenStream) -> TokenStream {
    syn::Error::new_spanned(input, "`aadl!` is not written yet").into_compile_error()
}
