//! Which fields of a coupled model an expression may read, and so which edits a table must follow.

use super::ast::{Field, Role};
use crate::tokens::{bare_type, mentions, name};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use syn::{GenericArgument, PathArguments, Type};

/// Sets of fields, with the bits of `Marks`.
#[derive(Clone, Copy, Default)]
pub(super) struct Reads {
    pub(super) whole: u64,
    /// Those of which only the length is read.
    pub(super) counted: u64,
    /// Whether a component is among `whole`, so that the value may change with that component's own transitions.
    pub(super) components: bool,
}

impl Reads {
    /// `fields` are in the order of their marks. Only `self.field` is understood: any other use of `self`, as a
    /// method call, may read everything.
    pub(super) fn of(tokens: TokenStream, fields: &[&Field]) -> Self {
        let mut reads = Self::default();
        reads.scan(tokens, fields);
        reads
    }

    fn scan(&mut self, tokens: TokenStream, fields: &[&Field]) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        for (at, token) in tokens.iter().enumerate() {
            match token {
                TokenTree::Ident(word) if word == "self" => self.note(&tokens[at + 1..], fields),
                TokenTree::Group(group) => self.scan(group.stream(), fields),
                TokenTree::Punct(_) if captures_self(&tokens[at..]) => self.note(&[], fields),
                _ => {}
            }
        }
    }

    /// Notes a use of `self`, given the tokens after it.
    fn note(&mut self, after: &[TokenTree], fields: &[&Field]) {
        let field = member(after)
            .filter(|(_, rest)| !is_call(rest))
            .and_then(|(word, rest)| Some((fields.iter().position(|field| name(&field.name) == name(word))?, rest)));
        let Some((number, rest)) = field else {
            (self.whole, self.components) = (u64::MAX, true);
            return;
        };
        let (field, bit) = (fields[number], 1 << (number % 64));
        let asks_length =
            member(rest).is_some_and(|(word, rest)| (word == "len" || word == "is_empty") && is_call(rest));
        // A single model may have a `len` of its own, which its transitions change.
        if asks_length && is_list(&field.ty) {
            self.counted |= bit;
        } else {
            self.whole |= bit;
            self.components |= field.role != Role::Param;
        }
    }
}

/// `.name` at the start of `tokens`, and what follows it.
fn member(tokens: &[TokenTree]) -> Option<(&Ident, &[TokenTree])> {
    match tokens {
        [TokenTree::Punct(dot), TokenTree::Ident(word), rest @ ..] if dot.as_char() == '.' => Some((word, rest)),
        _ => None,
    }
}

/// Whether `tokens` start with the arguments of a call, or with `::<`.
fn is_call(tokens: &[TokenTree]) -> bool {
    match tokens {
        [TokenTree::Group(group), ..] => group.delimiter() == Delimiter::Parenthesis,
        [TokenTree::Punct(first), TokenTree::Punct(second), ..] => [first, second].iter().all(|it| it.as_char() == ':'),
        _ => false,
    }
}

/// Whether `tokens` start with the `!` and the arguments of a macro whose format string has `{self}`.
fn captures_self(tokens: &[TokenTree]) -> bool {
    let [bang, TokenTree::Group(arguments), ..] = tokens else { return false };
    let literals = arguments.stream().into_iter().filter(|token| matches!(token, TokenTree::Literal(_)));
    mentions(hygienic!(#bang (#(#literals)*)), &Ident::new("self", Span::call_site()))
}

/// Whether `ty` is written as an array, a `Vec`, a `Partitioned`, or a `Box` of a slice or an array.
pub(super) fn is_list(ty: &Type) -> bool {
    match bare_type(ty) {
        Type::Array(_) | Type::Slice(_) => true,
        Type::Path(path) => path.path.segments.last().is_some_and(|last| match &last.arguments {
            PathArguments::AngleBracketed(inside) if last.ident == "Box" => {
                matches!(inside.args.first(), Some(GenericArgument::Type(inner)) if is_list(inner))
            }
            _ => last.ident == "Vec" || last.ident == "Partitioned",
        }),
        _ => false,
    }
}
