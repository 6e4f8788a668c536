//! The `impl` block under `#[behavior]`: read, and written back without its rule attributes.
//!
//! Method bodies stay unparsed, so that one half-typed in an editor does not hide the rest of the table.

use proc_macro2::{Delimiter, Group, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::{
    Attribute, Error, Generics, ImplItem, ReceiverKind, Result, Signature, Token, Type, Visibility, braced, token,
};

use super::table::Kind;

pub(super) struct Block {
    pub attributes: Vec<Attribute>,
    pub impl_token: Token![impl],
    pub generics: Generics,
    pub model: Type,
    /// The trait in `impl Trait for Model`, which is a mistake here.
    pub implemented: Option<Type>,
    pub brace: token::Brace,
    pub methods: Vec<Method>,
    pub other_items: Vec<ImplItem>,
}

pub(super) struct Method {
    pub attributes: Vec<Attribute>,
    /// The attributes that make it a rule.
    pub rules: Vec<(Kind, Attribute)>,
    pub visibility: Visibility,
    pub signature: Signature,
    pub body: Option<Group>,
}

impl Parse for Block {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut attributes = input.call(Attribute::parse_outer)?;
        let impl_token = input.parse()?;
        let mut generics: Generics = input.parse()?;
        let mut model = input.parse()?;
        let mut implemented = None;
        if input.parse::<Option<Token![for]>>()?.is_some() {
            implemented = Some(std::mem::replace(&mut model, input.parse()?));
        }
        generics.where_clause = input.parse()?;

        let content;
        let brace = braced!(content in input);
        for mut attribute in content.call(Attribute::parse_inner)? {
            attribute.style = syn::AttrStyle::Outer;
            attributes.push(attribute);
        }
        let (mut methods, mut other_items) = (Vec::new(), Vec::new());
        while !content.is_empty() {
            if content.fork().parse::<Method>().is_ok() {
                methods.push(content.parse()?);
            } else {
                other_items.push(content.parse()?);
            }
        }
        Ok(Self { attributes, impl_token, generics, model, implemented, brace, methods, other_items })
    }
}

impl Parse for Method {
    fn parse(input: ParseStream) -> Result<Self> {
        let (mut attributes, mut rules) = (Vec::new(), Vec::new());
        for attribute in input.call(Attribute::parse_outer)? {
            match Kind::of(&attribute) {
                Some(kind) => rules.push((kind, attribute)),
                None => attributes.push(attribute),
            }
        }
        let visibility = input.parse()?;
        let signature = input.parse()?;
        let body = if input.parse::<Option<Token![;]>>()?.is_some() { None } else { Some(body(input)?) };
        Ok(Self { attributes, rules, visibility, signature, body })
    }
}

/// Braces, also those inside the invisible group of a `$body:block`.
fn body(input: ParseStream) -> Result<Group> {
    input.step(|cursor| {
        let (inside, span, rest) =
            cursor.group(Delimiter::Brace).ok_or_else(|| Error::new(cursor.span(), "expected a body or `;`"))?;
        let mut group = Group::new(Delimiter::Brace, inside.token_stream());
        group.set_span(span.join());
        Ok((group, rest))
    })
}

impl Method {
    /// Whether it takes `&mut self` in every build.
    pub fn changes_model(&self) -> bool {
        let receiver = self.signature.receiver().map(|receiver| &receiver.kind);
        matches!(receiver, Some(ReceiverKind::Reference(_, _, Some(_))))
            && self.body.is_some()
            && !self.attributes.iter().any(|attribute| attribute.path().is_ident("cfg"))
    }

    /// Puts statements before the body, which keeps a block of its own because it may open with items.
    pub fn prepend(&mut self, statements: &[TokenStream]) {
        if let Some(body) = &mut self.body
            && !statements.is_empty()
        {
            let (span, original) = (body.span(), body.stream());
            *body = Group::new(Delimiter::Brace, quote!(#(#statements)* { #original }));
            body.set_span(span);
        }
    }
}

impl ToTokens for Block {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self { attributes, impl_token, generics, model, other_items, .. } = self;
        let where_clause = &generics.where_clause;
        tokens.extend(quote!(#(#attributes)* #impl_token #generics #model #where_clause));
        self.brace.surround(tokens, |tokens| {
            tokens.extend(quote!(#(#other_items)*));
            for Method { attributes, visibility, signature, body, .. } in &self.methods {
                // A rule without a body is a line of the table and nothing more.
                if body.is_some() {
                    tokens.extend(quote!(#(#attributes)* #visibility #signature #body));
                }
            }
        });
    }
}
