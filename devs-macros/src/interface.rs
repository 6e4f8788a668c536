//! The keys that `#[atomic]` and `coupled!` share, and the `impl Interface` that they become.

use crate::ports::{Port, PortStruct};
use crate::tokens::{name, this, with_self};
use proc_macro2::{Ident, TokenStream};
use quote::format_ident;
use syn::parse::{Parse, ParseStream};
use syn::{Expr, ItemStruct, Path, Token, Type, parenthesized, parse_quote, token};

pub(crate) struct Interface {
    pub(crate) inputs: Vec<Port>,
    pub(crate) outputs: Vec<Port>,
    pub(crate) test_inputs: Vec<TestInput>,
    pub(crate) time: Option<Type>,
    /// The path of `devs_core`.
    pub(crate) krate: Path,
}

/// `time => port` or `time => port(message)`.
pub(crate) struct TestInput {
    pub(crate) time: Expr,
    pub(crate) port: Ident,
    pub(crate) message: Expr,
}

impl Parse for TestInput {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let (time, _, port) = (input.parse()?, input.parse::<Token![=>]>()?, input.parse()?);
        let message = if input.peek(token::Paren) {
            let content;
            parenthesized!(content in input);
            content.parse()?
        } else {
            parse_quote!(())
        };
        Ok(Self { time, port, message })
    }
}

/// `(item, item, ...)`.
pub(crate) fn parse_list<T: Parse>(input: ParseStream<'_>) -> syn::Result<Vec<T>> {
    let content;
    parenthesized!(content in input);
    Ok(content.parse_terminated(T::parse, Token![,])?.into_iter().collect())
}

impl Default for Interface {
    fn default() -> Self {
        let krate = parse_quote!(::devs_core);
        Self { inputs: Vec::new(), outputs: Vec::new(), test_inputs: Vec::new(), time: None, krate }
    }
}

impl Interface {
    /// Parses what follows `key`. Says whether the key is one of these.
    pub(crate) fn parse_key(&mut self, key: &Ident, input: ParseStream<'_>) -> syn::Result<bool> {
        match &*key.to_string() {
            "in" => self.inputs.extend(parse_list(input)?),
            "out" => self.outputs.extend(parse_list(input)?),
            "test_inputs" => self.test_inputs.extend(parse_list(input)?),
            "time" => self.time = Some(input.parse::<Token![=]>().and_then(|_| input.parse())?),
            "crate" => self.krate = input.parse::<Token![=]>().and_then(|_| Path::parse_mod_style(input))?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub(crate) fn time(&self) -> TokenStream {
        let krate = &self.krate;
        self.time.as_ref().map_or_else(|| hygienic!(#krate::__private::f64), |time| hygienic!(#time))
    }

    /// The two structs of ports, and `impl Interface`.
    pub(crate) fn expand(&self, item: &ItemStruct) -> TokenStream {
        let (model, krate, time, this) = (&item.ident, &self.krate, self.time(), this());
        let private = hygienic!(#krate::__private);
        let inputs = PortStruct::new(format_ident!("{model}Inputs"), &self.inputs, &item.generics, krate);
        let outputs = PortStruct::new(format_ident!("{model}Outputs"), &self.outputs, &item.generics, krate);
        let structs = [(&inputs, "input"), (&outputs, "output")]
            .map(|(ports, side)| ports.expand(&item.vis, &format!("The {side} ports of [`{}`].", name(model))));
        let (inputs, outputs) = (inputs.ty(), outputs.ty());
        let (parameters, arguments, clause) = item.generics.split_for_impl();
        let tests = self.test_inputs.iter().map(|TestInput { time: at, port, message }| {
            let (at, message) = (with_self(at), with_self(message));
            hygienic! {
                let mut inputs = <#inputs as #private::Default>::default();
                inputs.#port.send(#message);
                add(#krate::IntoTime::<#time>::into_time(#at), inputs);
            }
        });
        let tests = (!self.test_inputs.is_empty()).then(
            || hygienic!(fn test_inputs(&#this, add: &mut dyn ::core::ops::FnMut(#time, #inputs)) { #(#tests)* }),
        );
        hygienic! {
            #(#structs)*

            #[automatically_derived]
            impl #parameters #krate::Interface for #model #arguments #clause {
                type Time = #time;
                type Inputs = #inputs;
                type Outputs = #outputs;

                #tests

                #private::if_serde! {
                    fn try_serialize<__S: #private::serde::Serializer>(
                        &self,
                        serializer: __S,
                    ) -> #private::Option<#private::Result<__S::Ok, __S::Error>> {
                        use #private::{WithSerde as _, WithoutSerde as _};
                        (&#private::Probe::<Self>::NEW).try_serialize(self, serializer)
                    }

                    fn try_deserialize<'__de, __D: #private::serde::Deserializer<'__de>>(
                        deserializer: __D,
                    ) -> #private::Option<#private::Result<Self, __D::Error>> {
                        use #private::{WithSerde as _, WithoutSerde as _};
                        (&#private::Probe::<Self>::NEW).try_deserialize(deserializer)
                    }
                }
            }
        }
    }
}
