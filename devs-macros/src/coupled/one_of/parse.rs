//! Reads `#[one_of(...)]` and its enum as a coupled model: a component for each variant, and a coupling for each port.

use crate::coupled::ast::{Coupled, Coupling, Endpoint};
use crate::coupled::conditions::Conditions;
use crate::interface::{Interface, parse_list, unknown_key};
use crate::names::suggestion;
use crate::ports::{Port, parse_name};
use crate::tokens::name;
use proc_macro2::{Ident, TokenStream};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Error, Fields, ItemEnum, ItemStruct, Result, Token, Variant, parse_quote};

const EXAMPLE: &str = "`#[ports(in(job = _), out(done = job))]`";

/// `offered = own`, or `offered = _` where the variant has no such port.
struct Join {
    offered: Ident,
    own: Option<Ident>,
}

impl Parse for Join {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let offered = parse_name(input, "port")?;
        if input.parse::<Option<Token![=]>>()?.is_none() {
            let message = format!("say which of the variant's ports `{offered}` is, or `_` for none, as in {EXAMPLE}");
            return Err(Error::new(offered.span(), message));
        }
        let own = input.parse::<Option<Token![_]>>()?.is_none().then(|| parse_name(input, "port")).transpose()?;
        Ok(Self { offered, own })
    }
}

pub(super) fn model(arguments: TokenStream, item: &mut ItemEnum) -> Result<Coupled> {
    let is_ours = |attribute: &mut Attribute| attribute.path().is_ident("ports");
    let ours: Vec<Vec<_>> = item.variants.iter_mut().map(|it| it.attrs.extract_if(.., is_ours).collect()).collect();
    let interface = interface.parse2(arguments)?;
    let ItemEnum { vis, ident, generics, variants, .. } = &*item;
    if variants.is_empty() {
        return Err(Error::new(
            ident.span(),
            format!("`{ident}` needs a variant that holds a model, as `Queue(Queue)`"),
        ));
    }
    let (fields, clause) = (variants.iter().map(field).collect::<Result<Vec<_>>>()?, &generics.where_clause);
    let mut stand_in: ItemStruct = parse_quote!(#vis struct #ident #generics #clause { #(#fields),* });
    let mut coupled =
        Coupled { interface, is_one_of: true, ..Coupled::new(&mut stand_in, &mut Conditions::default())? };
    for (variant, attributes) in variants.iter().zip(ours) {
        let [inputs, outputs] = joins(&attributes)?;
        let end = |component: Ident, port| Endpoint {
            component,
            indexes: Vec::new(),
            port,
            transfers: Vec::new(),
            delay: None,
        };
        let ends = |Join { offered, own }: Join| {
            let own = own?;
            Some((end(Ident::new("self", offered.span()), offered), end(variant.ident.clone(), own)))
        };
        let inputs = completed(inputs, &coupled.interface.inputs, "input", variant)?.into_iter().filter_map(ends);
        let outputs = completed(outputs, &coupled.interface.outputs, "output", variant)?.into_iter().filter_map(ends);
        let all = inputs.chain(outputs.map(|(offered, own)| (own, offered)));
        coupled.couplings.extend(all.map(|(from, to)| Coupling { scopes: Vec::new(), from, to }));
    }
    Ok(coupled)
}

fn interface(input: ParseStream<'_>) -> Result<Interface> {
    let mut interface = Interface::default();
    while !input.is_empty() {
        let key = Ident::parse_any(input)?;
        if !interface.parse_key(&key, input)? {
            return Err(unknown_key(&key, "`#[one_of]`", &[]));
        }
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(interface)
}

/// The variant as a field of a coupled model.
fn field(Variant { attrs, ident, fields, .. }: &Variant) -> Result<TokenStream> {
    if let Some(condition) = attrs.iter().find(|attribute| attribute.path().is_ident("cfg")) {
        return Err(Error::new_spanned(
            condition,
            "a variant of a `#[one_of]` enum cannot have `#[cfg]`; put it on the enum",
        ));
    }
    match fields {
        Fields::Unnamed(fields) if fields.unnamed.len() == 1 => {
            let ty = &fields.unnamed[0].ty;
            Ok(hygienic!(#ident: #ty))
        }
        _ => Err(Error::new(
            ident.span(),
            format!("a variant holds one model and nothing else, as in `{ident}({ident})`"),
        )),
    }
}

/// The joins of the inputs and those of the outputs.
fn joins(attributes: &[Attribute]) -> Result<[Vec<Join>; 2]> {
    let mut joins = [Vec::new(), Vec::new()];
    for attribute in attributes {
        attribute.parse_args_with(|input: ParseStream<'_>| {
            while !input.is_empty() {
                let key = Ident::parse_any(input)?;
                let side = ["in", "out"].iter().position(|side| key == side);
                let side =
                    side.ok_or_else(|| Error::new(key.span(), format!("expected `in` or `out`, as in {EXAMPLE}")))?;
                joins[side].extend(parse_list(&key, input)?);
                input.parse::<Option<Token![,]>>()?;
            }
            Ok(())
        })?;
    }
    Ok(joins)
}

/// `joins`, and for each other port that is `offered` one to the variant's port of the same name.
fn completed(mut joins: Vec<Join>, offered: &[Port], side: &str, variant: &Variant) -> Result<Vec<Join>> {
    let same = |a: &Ident, b: &Ident| name(a) == name(b);
    if let Some(Join { offered: unknown, .. }) =
        joins.iter().find(|join| !offered.iter().any(|port| same(&port.name, &join.offered)))
    {
        let advice = suggestion(unknown, offered.iter().map(|port| &port.name), &format!("{side}s"));
        return Err(Error::new(unknown.span(), format!("the enum offers no {side} `{unknown}`; {advice}")));
    }
    for port in offered {
        if !joins.iter().any(|join| same(&join.offered, &port.name)) {
            // A mistake in it is the variant's.
            let mut port = port.name.clone();
            port.set_span(port.span().located_at(variant.ident.span()));
            joins.push(Join { offered: port.clone(), own: Some(port) });
        }
    }
    let sources = joins.iter().filter_map(|join| if side == "input" { Some(&join.offered) } else { join.own.as_ref() });
    let sources: Vec<_> = sources.collect();
    match sources.iter().enumerate().find(|(at, port)| sources[..*at].iter().any(|earlier| same(earlier, port))) {
        Some((_, port)) => {
            let message =
                format!("the {side} `{port}` is joined twice, and a message goes one way; to copy it, use `coupled!`");
            Err(Error::new(port.span(), message))
        }
        None => Ok(joins),
    }
}
