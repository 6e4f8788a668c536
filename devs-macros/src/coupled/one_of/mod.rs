//! `#[one_of]`: an enum whose variants are models. It is read as a coupled model whose components are the variants, so
//! it shares the checks and the description of `coupled!`.

mod expand;
mod parse;

use super::check;
use super::plan::Plan;
use crate::fallback::Fallback;
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::{DeriveInput, Error, ItemEnum, Result};

pub(crate) fn expand(arguments: TokenStream, input: TokenStream) -> TokenStream {
    let fail = |error: Error, item: TokenStream| match syn::parse2(item.clone()) {
        Ok(DeriveInput { vis, ident, generics, .. }) => {
            let stub = Fallback { visibility: &vis, model: &ident, generics: &generics, input: arguments.clone() };
            let (stub, editor, wrong) =
                (stub.coupled(&error), format_ident!("{ident}Editor"), format_ident!("{ident}Inputs"));
            hygienic!(#item #stub #vis type #editor = #wrong;)
        }
        Err(_) => [item, error.into_compile_error()].into_iter().collect(),
    };
    let Ok(mut item) = syn::parse2::<ItemEnum>(input.clone()) else {
        let message =
            "`#[one_of]` goes on an enum whose variants each hold a model, as in `enum Node { Queue(Queue) }`";
        return fail(Error::new(Span::call_site(), message), input);
    };
    added(arguments.clone(), &mut item).map_or_else(|error| fail(error, quote!(#item)), |added| quote!(#item #added))
}

/// What the macro writes beside `item`, which loses our attributes.
fn added(arguments: TokenStream, item: &mut ItemEnum) -> Result<TokenStream> {
    let coupled = parse::model(arguments, item)?;
    check::check(&coupled)?;
    Ok(expand::expand(&Plan::new(&coupled)))
}
