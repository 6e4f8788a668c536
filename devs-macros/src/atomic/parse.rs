//! The arguments of `#[atomic(...)]`.

use crate::interface::{Interface, parse_list};
use crate::tokens::bare;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Expr, Ident, Lit, Token};

pub(super) struct Atomic {
    pub(super) states: Vec<State>,
    pub(super) interface: Interface,
}

/// `Name = deadline`.
pub(super) struct State {
    pub(super) attributes: Vec<Attribute>,
    pub(super) name: Ident,
    pub(super) deadline: Expr,
}

/// What the tokens of a deadline say of it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Timing {
    Never,
    Immediate,
    Fixed,
    Computed,
    /// `_`: every transition into the state gives the deadline.
    Undeclared,
}

impl State {
    pub(super) fn timing(&self) -> Timing {
        match bare(&self.deadline) {
            Expr::Infer(_) => Timing::Undeclared,
            Expr::Path(path) if path.path.is_ident("INF") => Timing::Never,
            Expr::Lit(literal) => match &literal.lit {
                Lit::Int(number) if number.base10_digits() == "0" => Timing::Immediate,
                Lit::Float(number) if number.base10_parse::<f64>().is_ok_and(|delay| delay == 0.0) => Timing::Immediate,
                _ => Timing::Fixed,
            },
            _ => Timing::Computed,
        }
    }
}

impl Parse for State {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (attributes, name, _) = (Attribute::parse_outer(input)?, input.parse()?, input.parse::<Token![=]>()?);
        Ok(Self { attributes, name, deadline: input.parse()? })
    }
}

impl Parse for Atomic {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (mut states, mut interface) = (Vec::new(), Interface::default());
        while !input.is_empty() {
            let key = Ident::parse_any(input)?;
            if key == "states" {
                states.extend(parse_list(input)?);
            } else if !interface.parse_key(&key, input)? {
                return Err(syn::Error::new(key.span(), format!("unknown key `{key}`")));
            }
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        if states.is_empty() {
            return Err(input.error("an atomic model needs at least one state"));
        }
        Ok(Self { states, interface })
    }
}
