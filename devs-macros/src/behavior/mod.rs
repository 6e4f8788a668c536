//! `#[behavior]`: turns a table of rules into `impl Behavior`.

mod block;
mod check;
mod codegen;
mod guard;
mod parse;
mod signature;
mod table;

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Path, Result, Token, parse_quote};

use crate::purity;
use block::{Block, Method};
use table::{Kind, Rule};

pub(crate) fn expand(args: TokenStream, item: TokenStream) -> TokenStream {
    let mut block: Block = match syn::parse2(item.clone()) {
        Ok(block) => block,
        Err(error) => return not_a_block(error, &item),
    };
    let (krate, mut errors) = match crate_path.parse2(args) {
        Ok(krate) => (krate, Vec::new()),
        Err(error) => (parse_quote!(::devs_core), vec![error]),
    };
    let rules = rules(&mut block, &krate, &mut errors);
    let implementation =
        if errors.is_empty() { codegen::behavior(&block, &rules, &krate) } else { codegen::stub(&block, &krate) };
    let errors = errors.into_iter().map(Error::into_compile_error);
    quote!(#(#errors)* #block #implementation)
}

fn not_a_block(error: Error, item: &TokenStream) -> TokenStream {
    let error = match syn::parse2(item.clone()) {
        Ok(syn::Item::Impl(_)) | Err(_) => error,
        Ok(_) => Error::new(
            proc_macro2::Span::call_site(),
            "`#[behavior]` goes on the `impl` block that holds a model's rules: `#[behavior] impl Server { ... }`",
        ),
    };
    let error = error.into_compile_error();
    quote!(#error #item)
}

fn crate_path(input: ParseStream) -> Result<Path> {
    if input.is_empty() {
        return Ok(parse_quote!(::devs_core));
    }
    if !input.peek(Token![crate]) {
        return Err(input.error("`#[behavior]` takes only `crate = path`; states and ports go in `#[atomic(...)]`"));
    }
    input.parse::<Token![crate]>()?;
    input.parse::<Token![=]>()?;
    let path = input.call(Path::parse_mod_style)?;
    input.parse::<Option<Token![,]>>()?;
    Ok(path)
}

/// Reads the table. Each method gives at most one error.
fn rules(block: &mut Block, krate: &Path, errors: &mut Vec<Error>) -> Vec<Rule> {
    if let Some(implemented) = &block.implemented {
        let message = "`#[behavior]` writes `impl Behavior` for you: remove the trait, or remove the attribute to \
                       implement it by hand";
        errors.push(Error::new_spanned(implemented, message));
        return Vec::new();
    }
    let mut rules = Vec::new();
    for at in 0..block.methods.len() {
        let outcome = check::spelling(&mut block.methods[at])
            .and_then(|()| check::bodiless(&block.methods[at], &block.methods))
            .and_then(|()| add_rules(&mut block.methods[at], &block.model, krate, &mut rules));
        errors.extend(outcome.err());
    }
    rules
}

fn add_rules(method: &mut Method, model: &syn::Type, krate: &Path, rules: &mut Vec<Rule>) -> Result<()> {
    for (kind, attribute) in method.rules.clone() {
        let rule = parse::rule(kind, &attribute, signature::call(kind, method, model)?)?;
        check::target(&rule)?;
        check::not_shadowed(&rule, rules)?;
        method.prepend(&guard::mark_used(&rule));
        rules.push(rule);
    }
    if method.rules.iter().any(|(kind, _)| *kind == Kind::Output) {
        let complaint = "an output rule cannot change the model: change it in the rule that enters this state, or in \
                         the internal rule that follows";
        method.prepend(&purity::checks(&method.body, complaint, krate));
    }
    Ok(())
}
