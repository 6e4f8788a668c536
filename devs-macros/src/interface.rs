//! The keys that `#[atomic]` and `coupled!` share, and the `impl Interface` that they become.

use crate::names::{nearest, suggestion};
use crate::ports::{self, Port, PortStruct};
use crate::spans::{Ends, ends, placed};
use crate::tokens::{This, bare_type, name, type_text};
use crate::watch::Figures;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, ItemStruct, Path, Token, Type, parenthesized, parse_quote, token};

pub(crate) struct Interface {
    pub(crate) inputs: Vec<Port>,
    pub(crate) outputs: Vec<Port>,
    pub(crate) test_inputs: Vec<TestInput>,
    pub(crate) figures: Figures,
    pub(crate) time: Option<Type>,
    /// The path of `devs_core`.
    pub(crate) krate: Path,
}

/// `time => port` or `time => port(message)`.
pub(crate) struct TestInput {
    pub(crate) time: Expr,
    pub(crate) port: Ident,
    pub(crate) message: Option<Expr>,
}

impl Parse for TestInput {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let time = input.parse()?;
        if input.parse::<Option<Token![=>]>>()?.is_none() {
            return Err(Error::new_spanned(time, "a test input is `time => port` or `time => port(message)`"));
        }
        let (port, mut message) = (input.parse()?, None);
        if input.peek(token::Paren) {
            let content;
            parenthesized!(content in input);
            message = Some(content.parse()?);
        }
        Ok(Self { time, port, message })
    }
}

/// `(item, item, ...)`, after `key`.
pub(crate) fn parse_list<T: Parse>(key: &Ident, input: ParseStream<'_>) -> syn::Result<Vec<T>> {
    if !input.peek(token::Paren) {
        return Err(Error::new(key.span(), format!("`{key}` takes a list in parentheses: `{key}(...)`")));
    }
    let content;
    parenthesized!(content in input);
    Ok(content.parse_terminated(T::parse, Token![,])?.into_iter().collect())
}

/// `= value`, after `key`.
pub(crate) fn parse_value<T>(
    key: &Ident,
    input: ParseStream<'_>,
    parse: fn(ParseStream<'_>) -> syn::Result<T>,
) -> syn::Result<T> {
    if input.parse::<Option<Token![=]>>()?.is_none() {
        return Err(Error::new(key.span(), format!("`{key}` takes a value: `{key} = ...`")));
    }
    parse(input)
}

/// The error for a key that is neither a shared one nor among the macro's `own`.
pub(crate) fn unknown_key(key: &Ident, of: &str, own: &[&str]) -> Error {
    let (written, keys) = (key.to_string(), [own, &["in", "out", "time", "test_inputs", "crate"]].concat());
    let meant = match nearest(&written, ["inputs", "outputs"]) {
        Some(long) => long.strip_suffix("puts"),
        None => nearest(&written, keys.iter().copied()),
    };
    let advice =
        meant.map_or_else(|| format!("its keys are `{}`", keys.join("`, `")), |key| format!("did you mean `{key}`?"));
    Error::new(key.span(), format!("{of} has no key `{key}`; {advice}"))
}

impl Default for Interface {
    fn default() -> Self {
        let krate = parse_quote!(::devs_core);
        Self {
            inputs: Vec::new(),
            outputs: Vec::new(),
            test_inputs: Vec::new(),
            figures: Figures::default(),
            time: None,
            krate,
        }
    }
}

impl Interface {
    /// Parses what follows `key`. Says whether the key is one of these.
    pub(crate) fn parse_key(&mut self, key: &Ident, input: ParseStream<'_>) -> syn::Result<bool> {
        match &*key.to_string() {
            "in" => self.inputs.extend(parse_list(key, input)?),
            "out" => self.outputs.extend(parse_list(key, input)?),
            "test_inputs" => self.test_inputs.extend(parse_list(key, input)?),
            "time" if self.time.is_some() => return Err(Error::new(key.span(), "the time type is declared twice")),
            "time" => self.time = Some(parse_value(key, input, Type::parse)?),
            "crate" => self.krate = parse_value(key, input, Path::parse_mod_style)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Finds the mistakes that show in the tokens.
    pub(crate) fn check(&self, model: &Ident) -> syn::Result<()> {
        ports::check(&self.inputs, "input")?;
        ports::check(&self.outputs, "output")?;
        self.figures.check()?;
        self.time.iter().try_for_each(check_time)?;
        for TestInput { port, message, .. } in &self.test_inputs {
            let complaint = match self.inputs.iter().find(|input| name(&input.name) == name(port)) {
                None => {
                    let advice = suggestion(port, self.inputs.iter().map(|input| &input.name), "inputs");
                    format!("`{model}` has no input `{port}`; {advice}")
                }
                Some(input) if message.is_none() && type_text(&input.message) != "()" => {
                    format!("`{port}` carries `{}`, so give the message: `{port}(...)`", type_text(&input.message))
                }
                Some(_) => continue,
            };
            return Err(Error::new(port.span(), complaint));
        }
        Ok(())
    }

    /// The user's `delay` as the model's time type, placed so that a wrong type is reported on it.
    pub(crate) fn convert(&self, delay: &TokenStream) -> TokenStream {
        let (Ends { first, last }, time) = (ends(delay), self.time());
        let (krate, call) = (placed(&self.krate, first), quote_spanned!(last=> into_time(#delay)));
        quote_spanned!(first=> #krate::IntoTime::<#time>::#call)
    }

    pub(crate) fn time(&self) -> TokenStream {
        let krate = &self.krate;
        self.time.as_ref().map_or_else(|| hygienic!(#krate::__private::f64), |time| hygienic!(#time))
    }

    /// The two structs of ports, and `impl Interface`.
    pub(crate) fn expand(&self, item: &ItemStruct) -> TokenStream {
        let (model, krate, time, this) = (&item.ident, &self.krate, self.time(), This::of(&item.ident));
        let private = hygienic!(#krate::__private);
        let inputs = PortStruct::new(format_ident!("{model}Inputs"), &self.inputs, &item.generics, krate);
        let outputs = PortStruct::new(format_ident!("{model}Outputs"), &self.outputs, &item.generics, krate);
        let structs = [(&inputs, "input"), (&outputs, "output")]
            .map(|(ports, side)| ports.expand(&item.vis, &format!("The {side} ports of [`{}`].", name(model))));
        let (inputs, outputs) = (inputs.ty(), outputs.ty());
        let (parameters, arguments, clause) = item.generics.split_for_impl();
        let tests = self.test_inputs.iter().map(|TestInput { time: at, port, message }| {
            let at = self.convert(&this.adopt(at));
            let message = message.as_ref().map_or_else(|| hygienic!(()), |message| this.adopt(message));
            hygienic! {
                let mut inputs = <#inputs as #private::Default>::default();
                inputs.#port.send(#message);
                add(#at, inputs);
            }
        });
        let tests = (!self.test_inputs.is_empty()).then(
            || hygienic!(fn test_inputs(&#this, add: &mut dyn ::core::ops::FnMut(#time, #inputs)) { #(#tests)* }),
        );
        let figures = self.figures.expand(&this, krate);
        hygienic! {
            #(#structs)*

            #[automatically_derived]
            impl #parameters #krate::Interface for #model #arguments #clause {
                type Time = #time;
                type Inputs = #inputs;
                type Outputs = #outputs;

                #tests
                #figures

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

/// Refuses the types that people try first. The compiler would refuse them at each of many uses.
fn check_time(time: &Type) -> syn::Result<()> {
    const TRIED: [&str; 12] =
        ["f32", "u16", "u32", "u64", "u128", "usize", "i32", "i64", "i128", "isize", "Duration", "Instant"];
    match bare_type(time) {
        Type::Path(path)
            if path.path.segments.last().is_some_and(|last| TRIED.iter().any(|word| last.ident == word)) =>
        {
            let message =
                format!("a model counts time in `f64` seconds or in exact `Nanos`, not in `{}`", type_text(time));
            Err(Error::new_spanned(time, message))
        }
        _ => Ok(()),
    }
}
