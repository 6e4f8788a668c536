//! Writes a checked model as Rust that uses `#[atomic]`, `#[behavior]` and `coupled!`, as a person would.

mod atomic;
mod coupled;
mod data;
mod expression;
mod names;
#[cfg(feature = "standard")]
mod schedule;
#[cfg(feature = "standard")]
mod script;
mod statement;
#[cfg(feature = "standard")]
mod system;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use self::names::Names;
use crate::Options;
use crate::model::{Body, Model, Origin, TypeId, Types};
use crate::source::{Sources, printable};

/// The time between one test input and the next, and before the first. The annex gives them no times.
const TEST_INTERVAL: f64 = 10.0;

struct Lowering<'a> {
    model: &'a Model,
    types: &'a Types,
    names: Names,
    options: &'a Options,
    sources: &'a Sources,
}

pub(crate) fn lower(model: &Model, options: &Options, sources: &Sources) -> TokenStream {
    let lowering = Lowering { model, types: &model.types, names: Names::new(model, options), options, sources };
    let mut tokens = lowering.data_types();
    let mut holds_bound = Vec::new();
    for (index, component) in model.components.iter().enumerate() {
        holds_bound.push(match &component.body {
            Body::Atomic(behavior) => {
                tokens.extend(lowering.atomic(index, behavior));
                false
            }
            Body::Idle => false,
            Body::Coupled { .. } if options.standard => false,
            #[cfg(not(feature = "standard"))]
            Body::Script(_) | Body::System(_) => false,
            #[cfg(feature = "standard")]
            Body::Script(script) => {
                tokens.extend(lowering.script(index, script));
                false
            }
            #[cfg(feature = "standard")]
            Body::System(system) => {
                tokens.extend(lowering.system(index, system));
                false
            }
            Body::Coupled { members, couplings } => {
                tokens.extend(lowering.coupled(index, members, couplings, &holds_bound));
                members.iter().any(|member| holds_bound[member.component])
            }
            Body::Relay => {
                tokens.extend(lowering.relay(index));
                false
            }
            Body::Bound(_) => true,
        });
    }
    tokens
}

impl Lowering<'_> {
    /// The clauses that `#[atomic]` and `coupled!` have in common.
    fn clauses(&self, index: usize) -> Vec<TokenStream> {
        let (component, names) = (&self.model.components[index], &self.names.ports[index]);
        let ports = |input: bool| -> Vec<TokenStream> {
            let all = component.ports.iter().zip(names);
            let side = all.filter(|(port, _)| if input { port.direction.input } else { port.direction.output });
            side.map(|(port, name)| {
                let (doc, ty) = (self.doc("port", &port.name, port.message), self.ty(port.message));
                quote!(#[doc = #doc] #name: #ty)
            })
            .collect()
        };
        let tests = component.tests.iter().zip(1u32..).map(|(test, count)| {
            let seconds = Literal::f64_unsuffixed(f64::from(count) * TEST_INTERVAL);
            let (at, port) = (self.time(quote!(#seconds)), &names[test.port]);
            let value = self.value(&test.value, component.ports[test.port].message);
            quote!(#at => #port(#value))
        });
        let lists = [(quote!(in), ports(true)), (quote!(out), ports(false)), (quote!(test_inputs), tests.collect())];
        let lists = lists.into_iter().filter(|(_, items)| !items.is_empty());
        let (krate, time) = (&self.options.krate, self.options.time.iter().map(|time| quote!(time = #time)));
        time.chain([quote!(crate = #krate)]).chain(lists.map(|(key, items)| quote!(#key(#(#items),*)))).collect()
    }

    /// The variant of the message type that holds a value of `ty`.
    fn wrapper(&self, ty: TypeId) -> TokenStream {
        let (message, variant) = (&self.names.message, &self.names.variants[&ty]);
        quote!(#message::#variant)
    }

    /// A number of seconds, in the model's time type.
    fn time(&self, seconds: TokenStream) -> TokenStream {
        let krate = &self.options.krate;
        match &self.options.time {
            Some(time) => quote!(<#time as #krate::Time>::from_secs_f64(#seconds)),
            None => seconds,
        }
    }

    fn serde(&self) -> TokenStream {
        let krate = &self.options.krate;
        quote!(#krate::__private::serde)
    }

    /// Derives serde through `devs-core`, so that the user's crate need not depend on it.
    fn derive_serde(&self) -> TokenStream {
        let serde = self.serde();
        let path = serde.to_string();
        quote!(#[derive(#serde::Serialize, #serde::Deserialize)] #[serde(crate = #path)])
    }
}

/// Text from a file as Markdown code, which it cannot break out of.
fn code(text: &str) -> String {
    format!("`{}`", text.chars().map(printable).collect::<String>().replace('`', "'"))
}

fn origin_doc(origin: &Origin) -> String {
    format!("The AADL {} `{}::{}`", origin.category, origin.package, origin.name)
}
