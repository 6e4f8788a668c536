//! Lists of ports, and the struct of bags that each list becomes.

use crate::generics::{depends_on, used_by, where_also, with_lifetime};
use crate::names::distinct;
use crate::spans::{check_call, ends};
use crate::tokens::{name, text, type_text};
use proc_macro2::{Ident, TokenStream};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Expr, Generics, Path, Token, Type, Visibility, parse_quote};

/// `name`, `name: Type` or `name: Type; CAPACITY`.
pub(crate) struct Port {
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) name: Ident,
    pub(crate) message: Type,
    pub(crate) capacity: Expr,
}

impl Parse for Port {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (attributes, name) = (Attribute::parse_outer(input)?, parse_name(input, "port")?);
        let message = if input.parse::<Option<Token![:]>>()?.is_some() { input.parse()? } else { parse_quote!(()) };
        let capacity = if input.parse::<Option<Token![;]>>()?.is_some() { input.parse()? } else { parse_quote!(1) };
        if !input.is_empty() && !input.peek(Token![,]) {
            return Err(input.error("expected `,`; a port is `name`, `name: Type` or `name: Type; CAPACITY`"));
        }
        Ok(Self { attributes, name, message, capacity })
    }
}

/// The name of a port or a state.
pub(crate) fn parse_name(input: ParseStream<'_>, what: &str) -> syn::Result<Ident> {
    input.parse().map_err(|error| match Ident::parse_any(input) {
        Ok(word) if !["_", "self", "Self", "super", "crate"].iter().any(|never_raw| word == never_raw) => {
            Error::new(word.span(), format!("`{word}` is a keyword; to name a {what} so, write `r#{word}`"))
        }
        _ => Error::new(error.span(), format!("expected the name of a {what}")),
    })
}

/// Checks a list of ports. `what` says what they are.
pub(crate) fn check(ports: &[Port], what: &str) -> syn::Result<()> {
    distinct(ports.iter().map(|port| &port.name), what)?;
    ports.iter().try_for_each(|port| unconditional(&port.attributes, "port"))
}

/// Refuses `#[cfg]`, which would reach only one of the many places where a port or a state is named.
pub(crate) fn unconditional(attributes: &[Attribute], what: &str) -> syn::Result<()> {
    match attributes.iter().find(|attribute| attribute.path().is_ident("cfg")) {
        Some(condition) => {
            let message =
                format!("a {what} cannot have `#[cfg]`; put it on the rules or couplings that use the {what}");
            Err(Error::new_spanned(condition, message))
        }
        None => Ok(()),
    }
}

/// The struct that has a bag for each port of a list.
pub(crate) struct PortStruct<'a> {
    name: Ident,
    ports: &'a [Port],
    generics: Generics,
    krate: &'a Path,
}

impl<'a> PortStruct<'a> {
    /// It takes only those of the model's generic parameters that its ports use.
    pub(crate) fn new(name: Ident, ports: &'a [Port], generics: &Generics, krate: &'a Path) -> Self {
        let usage = ports.iter().map(|Port { message, capacity, .. }| hygienic!(#message, #capacity,)).collect();
        Self { name, ports, generics: used_by(generics, &usage), krate }
    }

    /// The struct as a type, within an impl on the model.
    pub(crate) fn ty(&self) -> TokenStream {
        let (name, (_, arguments, _)) = (&self.name, self.generics.split_for_impl());
        hygienic!(#name #arguments)
    }

    pub(crate) fn expand(&self, visibility: &Visibility, doc: &str) -> TokenStream {
        let Self { name, generics, krate, .. } = self;
        let fields = self.ports.iter().map(|Port { attributes, name, message, capacity }| {
            let documented = attributes.iter().any(|attribute| attribute.path().is_ident("doc"));
            let doc = (!documented).then(|| format!("The messages at port `{}`.", self::name(name))).into_iter();
            // Rustdoc would show the braces.
            let capacity =
                if matches!(capacity, Expr::Lit(_)) { hygienic!(#capacity) } else { hygienic!({ #capacity }) };
            hygienic!(#(#attributes)* #(#[doc = #doc])* pub #name: #krate::Bag<#message, #capacity>)
        });
        let clause = &generics.where_clause;
        let capacities = self.ports.iter().filter(|port| !depends_on(&port.capacity, generics)).filter_map(|port| {
            let (name, capacity) = (self::name(&port.name), &port.capacity);
            (text(capacity) != "1")
                .then(|| check_call(krate, "has_capacity", ends(capacity), &hygienic!(#name, #capacity)))
        });
        let (ports, std_traits, serde) = (self.ports_impl(), self.std_impls(), self.serde_impls());
        hygienic! {
            #[doc = #doc]
            #visibility struct #name #generics #clause { #(#fields,)* }
            #(const _: () = #capacities;)*
            const _: () = { #ports };
            #std_traits
            #krate::__private::if_serde! { #serde }
        }
    }

    fn fields(&self) -> Vec<&Ident> {
        self.ports.iter().map(|port| &port.name).collect()
    }

    fn names(&self) -> Vec<String> {
        self.ports.iter().map(|port| name(&port.name)).collect()
    }

    /// Asks `bound` of every message. The `for` puts the check off until the impl is used.
    fn where_messages(&self, bound: &TokenStream) -> TokenStream {
        where_also(
            &self.generics,
            self.ports.iter().map(|Port { message, .. }| hygienic!(for<'__any> #message: #bound)),
        )
    }

    fn ports_impl(&self) -> TokenStream {
        let (krate, ty, fields, names) = (self.krate, self.ty(), self.fields(), self.names());
        let private = hygienic!(#krate::__private);
        let (parameters, _, clause) = self.generics.split_for_impl();
        let described = self.ports.iter().zip(&names).map(|(port, name)| {
            let (message, capacity) = (type_text(&port.message), &port.capacity);
            hygienic!(#krate::description::Port::new(#name, #message, #capacity))
        });
        let show = self.ports.iter().zip(&names).map(|(Port { name: field, message, .. }, name)| {
            hygienic!((&#private::Probe::<#message>::NEW).show_bag(#name, &self.#field, sink);)
        });
        let show = hygienic! {
            use #private::{ShowDebugBag as _, ShowOpaqueBag as _};
            #(#show)*
        };
        let debug_ports = (!self.generics.params.is_empty()).then(|| {
            let clause = self.where_messages(&hygienic!(::core::fmt::Debug));
            hygienic! {
                #[doc(hidden)]
                #[automatically_derived]
                impl #parameters #private::DebugPorts for #ty #clause {
                    fn show(&self, sink: #private::Sink<'_>) { #show }
                }
            }
        });
        let numbers = 0..fields.len();
        // Located at the port but resolved here, so that no lint takes its name for the user's variant.
        let variants = self.ports.iter().map(|Port { name, message, .. }| {
            let mut name = name.clone();
            name.set_span(name.span().resolved_at(proc_macro2::Span::mixed_site()));
            hygienic!(#name(#message))
        });
        let (generics, (_, arguments, _)) = (&self.generics, self.generics.split_for_impl());
        hygienic! {
            #[doc(hidden)]
            pub enum __Letter #generics #clause { #(#variants,)* }

            #[automatically_derived]
            impl #parameters #krate::Ports for #ty #clause {
                type Letter = __Letter #arguments;
                const PORTS: &'static [#krate::description::Port] = &[#(#described),*];

                #[inline]
                fn is_empty(&self) -> #private::bool {
                    true #(& self.#fields.is_empty())*
                }

                #[inline]
                fn clear(&mut self) {
                    #(self.#fields.clear();)*
                }

                #[inline]
                fn append(&mut self, other: &mut Self) {
                    #(self.#fields.__append(&mut other.#fields);)*
                }

                fn for_each(&self, mut sink: impl ::core::ops::FnMut(&'static #private::str, &dyn ::core::fmt::Debug)) {
                    let sink: #private::Sink<'_> = &mut sink;
                    #show
                }

                #[inline]
                fn overflowed(&self) -> #private::Option<#private::usize> {
                    #(if self.#fields.__overflowed() { return #private::Some(#numbers); })*
                    #private::None
                }
            }
            #debug_ports
        }
    }

    fn std_impls(&self) -> TokenStream {
        let (krate, ty, fields, names, own_name) =
            (self.krate, self.ty(), self.fields(), self.names(), name(&self.name));
        let (parameters, _, clause) = self.generics.split_for_impl();
        let where_clone = self.where_messages(&hygienic!(::core::clone::Clone));
        let where_debug = self.where_messages(&hygienic!(::core::fmt::Debug));
        hygienic! {
            #[automatically_derived]
            impl #parameters ::core::default::Default for #ty #clause {
                #[inline]
                fn default() -> Self {
                    Self { #(#fields: #krate::Bag::new(),)* }
                }
            }

            #[automatically_derived]
            impl #parameters ::core::clone::Clone for #ty #where_clone {
                #[inline]
                fn clone(&self) -> Self {
                    Self { #(#fields: ::core::clone::Clone::clone(&self.#fields),)* }
                }
            }

            #[automatically_derived]
            impl #parameters ::core::fmt::Debug for #ty #where_debug {
                #[inline]
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.debug_struct(#own_name) #(.field(#names, &self.#fields))* .finish()
                }
            }
        }
    }

    fn serde_impls(&self) -> TokenStream {
        let (krate, ty, fields, names) = (self.krate, self.ty(), self.fields(), self.names());
        let (private, serde) = (hygienic!(#krate::__private), hygienic!(#krate::__private::serde));
        let (parameters, _, _) = self.generics.split_for_impl();
        let borrowing = with_lifetime(&self.generics, &parse_quote!('__de));
        let (de_parameters, _, _) = borrowing.split_for_impl();
        let where_serialize = self.where_messages(&hygienic!(#serde::Serialize));
        let where_deserialize = self.where_messages(&hygienic!(#serde::de::DeserializeOwned));
        let numbers = 0..fields.len();
        hygienic! {
            #[automatically_derived]
            impl #parameters #serde::Serialize for #ty #where_serialize {
                fn serialize<__S: #serde::Serializer>(&self, serializer: __S) -> #private::Result<__S::Ok, __S::Error> {
                    let len = 0 #(+ #private::usize::from(!self.#fields.is_empty()))*;
                    let mut map = #serde::Serializer::serialize_map(serializer, #private::Some(len))?;
                    #(if !self.#fields.is_empty() {
                        #serde::ser::SerializeMap::serialize_entry(&mut map, #names, &self.#fields)?;
                    })*
                    #serde::ser::SerializeMap::end(map)
                }
            }

            #[doc(hidden)]
            #[automatically_derived]
            impl #de_parameters #private::ReadPort<'__de> for #ty #where_deserialize {
                fn read_port<__A: #serde::de::MapAccess<'__de>>(
                    &mut self,
                    port: #private::usize,
                    map: &mut __A,
                ) -> #private::Result<(), __A::Error> {
                    #(if port == #numbers {
                        self.#fields.__append(&mut #serde::de::MapAccess::next_value(map)?);
                    })*
                    #private::Ok(())
                }
            }

            #[automatically_derived]
            impl #de_parameters #serde::Deserialize<'__de> for #ty #where_deserialize {
                fn deserialize<__D: #serde::Deserializer<'__de>>(deserializer: __D) -> #private::Result<Self, __D::Error> {
                    #private::deserialize_ports(deserializer)
                }
            }
        }
    }
}
