//! `#[behavior]`: turns a table of rules into `impl Behavior`.

mod block;
mod check;
mod codegen;
mod guard;
mod parse;
mod signature;
mod table;

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Ident, Path, Result, Token, Type, parse_quote};

use crate::purity::{self, Reader};
use block::{Block, Method};
use table::{Kind, Rule};

pub(crate) fn expand(args: TokenStream, item: TokenStream) -> TokenStream {
    let mut block: Block = match syn::parse2(item.clone()) {
        Ok(block) => block,
        Err(error) => return not_a_block(error, &item),
    };
    let mut options = Options { krate: parse_quote!(::devs_core), in_turn: false };
    let mut errors = Vec::from_iter((|input: ParseStream| options.read(input)).parse2(args).err());
    let rules = rules(&mut block, &options, &mut errors);
    let implementation = if errors.is_empty() {
        codegen::behavior(&block, &rules, &options)
    } else {
        codegen::stub(&block, &options.krate)
    };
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

/// The arguments of `#[behavior(...)]`.
struct Options {
    krate: Path,
    /// Whether each message meets the state that the one before it left.
    in_turn: bool,
}

impl Options {
    /// Keeps what it has read if it meets a mistake, since the stand-in needs the right crate.
    fn read(&mut self, input: ParseStream) -> Result<()> {
        let mut unknown = None;
        while !input.is_empty() {
            match input.parse()? {
                TokenTree::Ident(key) if key == "crate" => {
                    input.parse::<Token![=]>()?;
                    self.krate = input.call(Path::parse_mod_style)?;
                }
                TokenTree::Ident(key) if key == "in_turn" => self.in_turn = true,
                other => unknown = unknown.or(Some(other)),
            }
            input.parse::<Option<Token![,]>>()?;
        }
        let message = "`#[behavior]` takes only `in_turn` and `crate = path`; states and ports go in `#[atomic(...)]`";
        unknown.map_or(Ok(()), |token| Err(Error::new(token.span(), message)))
    }
}

/// Reads the table. Each method gives at most one error.
fn rules(block: &mut Block, options: &Options, errors: &mut Vec<Error>) -> Vec<Rule> {
    if let Some(implemented) = &block.implemented {
        let message = "`#[behavior]` writes `impl Behavior` for you: remove the trait, or remove the attribute to \
                       implement it by hand";
        errors.push(Error::new_spanned(implemented, message));
        return Vec::new();
    }
    let changers = block.methods.iter().filter(|method| method.changes_model());
    let changers: Vec<_> = changers.map(|method| method.signature.ident.clone()).collect();
    let mut rules = Vec::new();
    for at in 0..block.methods.len() {
        let outcome = check::spelling(&mut block.methods[at])
            .and_then(|()| check::bodiless(&block.methods[at], &block.methods))
            .and_then(|()| add_rules(&mut block.methods[at], &block.model, options, &changers, &mut rules));
        errors.extend(outcome.err());
    }
    rules
}

/// `changers` are the model's methods that take `&mut self`.
fn add_rules(
    method: &mut Method,
    model: &Type,
    options: &Options,
    changers: &[Ident],
    rules: &mut Vec<Rule>,
) -> Result<()> {
    for (kind, attribute) in method.rules.clone() {
        let mut rule = parse::rule(kind, &attribute, signature::call(kind, method, model)?)?;
        check::target(&rule)?;
        check::not_shadowed(&rule, rules)?;
        guard::check_arguments(&rule)?;
        if options.in_turn {
            check::keeps_turns(&rule, rules)?;
        }
        rule.guard_checks = purity::checks(&rule.guard, Reader::Guard, changers, &options.krate);
        method.prepend(&guard::mark_used(&rule));
        rules.push(rule);
    }
    if method.rules.iter().any(|(kind, _)| *kind == Kind::Output) {
        method.prepend(&purity::checks(&method.body, Reader::Output, changers, &options.krate));
    }
    Ok(())
}
