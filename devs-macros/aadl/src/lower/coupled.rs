//! Writes a component with subcomponents as `coupled!`.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::expression::Body;
use super::{Lowering, names, origin_doc};
use crate::model::{Coupling, End, Member, Node, Pairs};

/// The number of elements of an array, in all its dimensions.
fn length(member: &Member) -> Option<Literal> {
    (!member.dimensions.is_empty()).then(|| Literal::usize_unsuffixed(member.dimensions.iter().product()))
}

/// A component of a coupled model.
pub(super) struct Field {
    pub name: Ident,
    pub doc: String,
    pub ty: TokenStream,
    pub default: TokenStream,
    /// The model in it, if that is or holds one of the user's.
    pub foreign: Option<TokenStream>,
}

impl Lowering<'_> {
    /// `holds_bound` says of each earlier component whether it is, or holds, a model of the user's.
    pub(super) fn coupled(
        &self,
        index: usize,
        members: &[Member],
        couplings: &[Coupling],
        holds_bound: &[bool],
    ) -> TokenStream {
        let names = names::fields(members.iter().map(|member| &member.name));
        let field = |(member, name): (&Member, &Ident)| {
            let (model, default) =
                (&self.names.components[member.component], quote!(::core::default::Default::default()));
            let (doc, ty, default) = match length(member) {
                None => (String::new(), model.clone(), default),
                Some(length) => (
                    format!(", an array of size `{:?}`", member.dimensions),
                    quote!(::std::vec::Vec<#model>),
                    quote!((0..#length).map(|_| #default).collect()),
                ),
            };
            let (doc, foreign) = (
                format!("The subcomponent `{}`{doc}.", member.name),
                holds_bound[member.component].then(|| model.clone()),
            );
            Field { name: name.clone(), doc, ty, default, foreign }
        };
        let fields: Vec<_> = members.iter().zip(&names).map(field).collect();
        let couplings = couplings.iter().map(|coupling| self.coupling(index, members, &names, coupling));
        self.network(index, &(origin_doc(&self.model.components[index].origin) + "."), &fields, couplings.collect())
    }

    /// `coupled!` with the name and the ports of a component, and the traits that its fields allow.
    pub(super) fn network(&self, index: usize, doc: &str, members: &[Field], couplings: TokenStream) -> TokenStream {
        let (name, krate) = (&self.names.components[index], &self.options.krate);
        let fields: Vec<_> = members.iter().map(|member| &member.name).collect();
        let (docs, types) = (members.iter().map(|member| &member.doc), members.iter().map(|member| &member.ty));
        let defaults = members.iter().map(|member| &member.default);

        // A bound model need implement none of these traits. `for<'a>` makes the compiler wait until one is used.
        let foreign: Vec<_> = members.iter().filter_map(|member| member.foreign.as_ref()).collect();
        let given = |bound: TokenStream| quote!(#(for<'a> #foreign: #bound,)*);
        let (serde, derive_serde) = (self.serde(), self.derive_serde());
        let serialize = given(quote!(#serde::Serialize)).to_string();
        let deserialize = given(quote!(#serde::Deserialize<'de>)).to_string();
        let [default, clone, debug] =
            [quote!(::core::default::Default), quote!(::core::clone::Clone), quote!(::core::fmt::Debug)].map(|bound| {
                let given = given(bound.clone());
                quote!(impl #bound for #name where #given)
            });
        let clauses = self.clauses(index);
        let (title, labels) = (name.to_string(), fields.iter().map(|field| field.to_string().replace("r#", "")));
        quote! {
            #krate::coupled! {
                #[doc = #doc]
                #derive_serde
                #[serde(bound(serialize = #serialize, deserialize = #deserialize))]
                pub struct #name { #(#[doc = #docs] pub #fields: #types),* }
                #(#clauses;)*
                #couplings
            }

            #default {
                fn default() -> Self {
                    Self { #(#fields: #defaults),* }
                }
            }

            #clone {
                fn clone(&self) -> Self {
                    Self { #(#fields: ::core::clone::Clone::clone(&self.#fields)),* }
                }
            }

            #debug {
                fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    let mut fields = formatter.debug_struct(#title);
                    #(fields.field(#labels, &self.#fields);)*
                    fields.finish()
                }
            }
        }
    }

    pub(super) fn relay(&self, index: usize) -> TokenStream {
        let (name, krate) = (&self.names.components[index], &self.options.krate);
        let (clauses, serde) = (self.clauses(index), self.derive_serde());
        let ty = self.ty(self.model.components[index].ports[0].message);
        quote! {
            /// Passes on the messages of a connection between two ports of one component.
            #[#krate::atomic(states(#[doc = "Nothing is held."] Idle = INF, #[doc = "Sending."] Passing = 0), #(#clauses),*)]
            #[derive(Clone, Debug, Default)]
            #serde
            pub struct #name(::std::vec::Vec<#ty>);

            #[#krate::behavior(crate = #krate)]
            impl #name {
                #[external(_, input => Passing)]
                fn take(&mut self, message: #ty) {
                    self.0.push(message);
                }

                #[output(Passing => output)]
                fn send(&self) -> impl ::core::iter::Iterator<Item = #ty> {
                    ::core::clone::Clone::clone(&self.0).into_iter()
                }

                #[internal(Passing => Idle)]
                fn rest(&mut self) {
                    self.0.clear();
                }
            }
        }
    }

    fn coupling(&self, index: usize, members: &[Member], fields: &[Ident], coupling: &Coupling) -> TokenStream {
        // The size of the array at an end, where the coupling runs over all of it.
        let range = |end: End| end.member.filter(|_| end.element.is_none()).and_then(|member| length(&members[member]));
        let endpoint = |end: End, variable: TokenStream| {
            let port = &self.names.ports[end.member.map_or(index, |member| members[member].component)][end.port];
            match (end.member.map(|member| &fields[member]), end.element.map(Literal::usize_unsuffixed)) {
                (None, _) => quote!(self.#port),
                (Some(field), Some(element)) => quote!(#field[#element].#port),
                (Some(field), None) if range(end).is_some() => quote!(#field[#variable].#port),
                (Some(field), None) => quote!(#field.#port),
            }
        };
        let transfer = (!matches!(coupling.conversion.node, Node::Message)).then(|| {
            let converted = Body { lowering: self, variables: &[], is_due: false, saturates: true }
                .expression(&coupling.conversion);
            quote!(.map(|message| #converted))
        });
        let from = endpoint(coupling.from, quote!(i));
        let to = endpoint(coupling.to, if coupling.pairs == Pairs::OneToOne { quote!(i) } else { quote!(j) });
        let statement = quote!(#from #transfer -> #to;);
        let over = |variable: TokenStream, end: End, inner: TokenStream| match range(end) {
            Some(length) => quote!(for #variable in 0..#length { #inner }),
            None => inner,
        };
        match &coupling.pairs {
            Pairs::All => over(quote!(i), coupling.from, over(quote!(j), coupling.to, statement)),
            Pairs::OneToOne => over(quote!(i), coupling.from, statement),
            Pairs::Listed(pairs) if pairs.is_empty() => TokenStream::new(),
            Pairs::Listed(pairs) => {
                let binding = |variable: TokenStream, end: End| if range(end).is_some() { variable } else { quote!(_) };
                let (i, j) = (binding(quote!(i), coupling.from), binding(quote!(j), coupling.to));
                let pairs = pairs.iter().map(|(from, to)| quote!((#from, #to)));
                quote!(for &(#i, #j) in &[#(#pairs),*] { #statement })
            }
        }
    }
}
