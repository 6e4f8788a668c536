//! What a model tells tools of itself: the keys `watch(...)` and `show = function`.

use crate::interface::{parse_list, parse_value};
use crate::names::distinct;
use crate::ports::{parse_name, unconditional};
use crate::spans::{Ends, ends, placed};
use crate::tokens::{This, name};
use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Expr, Path, Result, Token, parenthesized, parse_quote_spanned, token};

#[derive(Default)]
pub(crate) struct Figures {
    watched: Vec<Watched>,
    show: Option<Expr>,
}

/// `field`, `method()` or `name = expression`.
struct Watched {
    name: Ident,
    value: Expr,
}

impl Parse for Watched {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        const FORMS: &str = "a watched value is `field`, `method()` or `name = expression`";
        unconditional(&Attribute::parse_outer(input)?, "watched value")?;
        if input.peek(Token![self]) {
            return Err(input.error(FORMS));
        }
        let name = parse_name(input, "watched value")?;
        let value = if input.parse::<Option<Token![=]>>()?.is_some() {
            input.parse()?
        } else if input.peek(token::Paren) {
            let arguments;
            parenthesized!(arguments in input);
            if !arguments.is_empty() {
                return Err(arguments.error(FORMS));
            }
            parse_quote_spanned!(name.span()=> self.#name())
        } else {
            parse_quote_spanned!(name.span()=> self.#name)
        };
        if input.is_empty() || input.peek(Token![,]) { Ok(Self { name, value }) } else { Err(input.error(FORMS)) }
    }
}

impl Figures {
    /// Parses what follows `key`. Says whether the key is one of these.
    pub(crate) fn parse_key(&mut self, key: &Ident, input: ParseStream<'_>) -> Result<bool> {
        match &*key.to_string() {
            "watch" => self.watched.extend(parse_list(key, input)?),
            "show" if self.show.is_some() => return Err(Error::new(key.span(), "a model has one `show` function")),
            "show" => self.show = Some(parse_value(key, input, Expr::parse)?),
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub(crate) fn check(&self) -> Result<()> {
        distinct(self.watched.iter().map(|watched| &watched.name), "watched value")
    }

    /// The items of `impl Interface`.
    pub(crate) fn expand(&self, this: &This, krate: &Path) -> TokenStream {
        let private = hygienic!(#krate::__private);
        let show = self.show.iter();
        let show = hygienic!(#(const SHOW: #private::Option<#private::Summary<Self>> = #private::Some(#show);)*);
        if self.watched.is_empty() {
            return show;
        }
        let names = self.watched.iter().map(|watched| name(&watched.name));
        let values = self.watched.iter().map(|watched| {
            // Placed so that a wrong type is reported on the value.
            let value = this.adopt(&watched.value);
            let Ends { first, last } = ends(&value);
            let (krate, call) = (placed(krate, first), quote_spanned!(last=> number(#value)));
            quote_spanned!(first=> #krate::__private::Watchable::#call)
        });
        hygienic! {
            #show
            const WATCHED: &'static [#krate::description::Watched] = &[#(#krate::description::Watched::new(#names)),*];

            #[inline]
            fn read_watched(&#this) -> impl ::core::convert::AsRef<[#private::f64]> + 'static {
                [#(#values),*]
            }
        }
    }
}
