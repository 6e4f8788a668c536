//! `coupled!`: components, and the couplings between them.

mod assertions;
mod ast;
mod carry;
mod check;
mod conditions;
mod delays;
mod describe;
mod edit;
mod expand;
pub(crate) mod one_of;
mod parse;
mod partitioned;
mod plan;
mod reach;
mod reads;
mod route;
mod scopes;
mod setup;
mod step;
mod typed;

use crate::fallback::Fallback;
use ast::Coupled;
use conditions::Conditions;
use proc_macro2::TokenStream;
use syn::parse::{ParseStream, Parser};
use syn::{Error, ItemStruct, Result};

pub(crate) fn expand(input: TokenStream) -> TokenStream {
    let expand = |input: ParseStream<'_>| {
        let mut conditions: Conditions = input.parse()?;
        let tokens: TokenStream = input.fork().parse()?;
        let mut item = parse::item(input)?;
        let rest: TokenStream = input.parse()?;
        Ok(model(&mut item, rest, &mut conditions, &tokens).unwrap_or_else(|error| {
            let stub = Fallback { visibility: &item.vis, model: &item.ident, generics: &item.generics, input: tokens };
            let stub = stub.coupled(&error);
            hygienic!(#item #stub)
        }))
    };
    expand.parse2(input).unwrap_or_else(Error::into_compile_error)
}

/// Expands the struct `item` and the `rest` of the macro's `input`, and takes our attributes off the struct.
fn model(
    item: &mut ItemStruct,
    rest: TokenStream,
    conditions: &mut Conditions,
    input: &TokenStream,
) -> Result<TokenStream> {
    let mut coupled = Coupled::new(item, conditions)?;
    (|rest: ParseStream<'_>| coupled.parse_body(rest, conditions)).parse2(rest)?;
    let exists = conditions.hold(&item.attrs);
    if let Some(again) = conditions.ask_compiler(input, &coupled.interface.krate) {
        return Ok(again);
    }
    if !exists {
        return Ok(TokenStream::new());
    }
    check::check(&coupled)?;
    let plan = plan::Plan::new(&coupled);
    partitioned::check(&plan)?;
    Ok(expand::expand(&plan))
}
