//! The arguments of `#[atomic(...)]`.

use crate::interface::{Interface, parse_list, unknown_key};
use crate::ports::parse_name;
use crate::tokens::bare;
use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Expr, Ident, Lit, Token, token};

pub(super) struct Atomic {
    pub(super) states: Vec<State>,
    /// Where the word `states` is.
    pub(super) states_key: Option<Span>,
    pub(super) time_in_state: bool,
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
        let (attributes, name) = (Attribute::parse_outer(input)?, parse_name(input, "state")?);
        if input.peek(token::Paren) || input.peek(token::Brace) {
            let message = format!(
                "a state holds no data: declare it as `{name} = deadline`, and keep the data in a field of the struct, \
                 in an `Option` if only this state has it"
            );
            return Err(Error::new(input.span(), message));
        }
        if input.parse::<Option<Token![=]>>()?.is_none() || input.is_empty() || input.peek(Token![,]) {
            let message = format!("the state `{name}` needs a deadline: `{name} = 1.0`, or `{name} = INF` for never");
            return Err(Error::new(name.span(), message));
        }
        Ok(Self { attributes, name, deadline: input.parse()? })
    }
}

impl Parse for Atomic {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (mut states, mut states_key, mut interface) = (Vec::new(), None, Interface::default());
        let mut time_in_state = false;
        while !input.is_empty() {
            let key = Ident::parse_any(input)?;
            if key == "states" {
                states.extend(parse_list(&key, input)?);
                states_key = Some(key.span());
            } else if key == "time_in_state" {
                if !input.is_empty() && !input.peek(Token![,]) {
                    return Err(input.error("the key `time_in_state` takes no value: write it alone"));
                }
                time_in_state = true;
            } else if !interface.parse_key(&key, input)? && !interface.figures.parse_key(&key, input)? {
                return Err(unknown_key(&key, "`#[atomic]`", &["states", "time_in_state", "watch", "show"]));
            }
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(Self { states, states_key, time_in_state, interface })
    }
}
