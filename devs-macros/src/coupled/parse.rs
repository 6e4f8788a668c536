//! Parses the input of `coupled!`.

use super::ast::{Coupled, Coupling, Endpoint, Field, Role, Scope, Transfer};
use crate::interface::{Interface, parse_list};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, Ident, ItemStruct, Pat, Token, braced, bracketed, parenthesized, parse_quote, token};

impl Parse for Coupled {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut item: ItemStruct = input.parse()?;
        let fields = item.fields.iter_mut().map(field).collect::<syn::Result<_>>()?;
        let mut coupled = Self {
            item,
            fields,
            interface: Interface::default(),
            changes: Vec::new(),
            select: None,
            couplings: Vec::new(),
        };
        while !input.is_empty() {
            let is_statement = input.peek(Token![for]) || input.peek(Token![if]);
            if !is_statement && (input.peek2(token::Paren) || input.peek2(Token![=])) {
                coupled.parse_key(input)?;
            } else {
                statement(input, &[], &mut coupled.couplings)?;
            }
        }
        Ok(coupled)
    }
}

impl Coupled {
    fn parse_key(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        let key = Ident::parse_any(input)?;
        if key == "change" {
            self.changes.extend(parse_list(input)?);
        } else if key == "select" {
            self.select = Some(argument(input)?);
        } else if !self.interface.parse_key(&key, input)? {
            return Err(Error::new(key.span(), format!("unknown key `{key}`")));
        }
        input.parse::<Token![;]>().map(drop)
    }
}

/// Reads a field, and takes our attributes off it.
fn field(field: &mut syn::Field) -> syn::Result<Field> {
    let name = field.ident.clone().ok_or_else(|| Error::new_spanned(&field.ty, "a component needs a name"))?;
    let mut role = Role::Component;
    field.attrs.retain(|attribute| {
        let found = [("param", Role::Param), ("parallel", Role::Parallel)];
        let found = found.into_iter().find(|(word, _)| attribute.path().is_ident(word));
        role = found.map_or(role, |(_, role)| role);
        found.is_none()
    });
    Ok(Field { visibility: field.vis.clone(), name, ty: field.ty.clone(), role })
}

fn statement(input: ParseStream<'_>, scopes: &[Scope], couplings: &mut Vec<Coupling>) -> syn::Result<()> {
    let inside = |scope: Scope| [scopes, &[scope]].concat();
    if input.parse::<Option<Token![for]>>()?.is_some() {
        let (pattern, _) = (Pat::parse_single(input)?, input.parse::<Token![in]>()?);
        let scope = Scope::For(Box::new(pattern), Expr::parse_without_eager_brace(input)?);
        block(input, &inside(scope), couplings)
    } else if input.parse::<Option<Token![if]>>()?.is_some() {
        let condition = Expr::parse_without_eager_brace(input)?;
        block(input, &inside(Scope::If(condition.clone())), couplings)?;
        if input.parse::<Option<Token![else]>>()?.is_none() {
            return Ok(());
        }
        let otherwise = inside(Scope::If(parse_quote!(!(#condition))));
        if input.peek(Token![if]) {
            statement(input, &otherwise, couplings)
        } else {
            block(input, &otherwise, couplings)
        }
    } else {
        let (from, _, to) = (input.parse()?, input.parse::<Token![->]>()?, input.parse()?);
        couplings.push(Coupling { scopes: scopes.to_vec(), from, to });
        input.parse::<Token![;]>().map(drop)
    }
}

fn block(input: ParseStream<'_>, scopes: &[Scope], couplings: &mut Vec<Coupling>) -> syn::Result<()> {
    let content;
    braced!(content in input);
    while !content.is_empty() {
        statement(&content, scopes, couplings)?;
    }
    Ok(())
}

/// `(expr)`, with or without a comma at the end.
fn argument(input: ParseStream<'_>) -> syn::Result<Expr> {
    let content;
    parenthesized!(content in input);
    let argument = content.parse()?;
    content.parse::<Option<Token![,]>>()?;
    Ok(argument)
}

impl Parse for Endpoint {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let component = if input.peek(Token![self]) { Ident::parse_any(input)? } else { input.parse()? };
        let mut index = None;
        if input.peek(token::Bracket) {
            let content;
            bracketed!(content in input);
            index = Some(content.parse()?);
        }
        let (_, port) = (input.parse::<Token![.]>()?, input.parse()?);
        let mut transfers = Vec::new();
        while input.parse::<Option<Token![.]>>()?.is_some() {
            let method: Ident = input.parse()?;
            if !["map", "filter", "filter_map"].iter().any(|known| method == known) {
                return Err(Error::new(method.span(), "a transfer function is `map`, `filter` or `filter_map`"));
            }
            transfers.push(Transfer { method, function: argument(input)? });
        }
        Ok(Self { component, index, port, transfers })
    }
}
