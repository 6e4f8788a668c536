//! What `#[atomic]` adds to the struct.

use super::parse::{Atomic, State, Timing};
use crate::generics::where_also;
use crate::purity::{self, Reader};
use crate::spans::placed;
use crate::tokens::{This, name, text};
use proc_macro2::{Ident, TokenStream};
use quote::format_ident;
use syn::{ItemStruct, Path};

pub(super) fn expand(atomic: &Atomic, item: &ItemStruct) -> TokenStream {
    let (model, krate, this) = (&item.ident, &atomic.interface.krate, This::of(&item.ident));
    let (private, time) = (hygienic!(#krate::__private), atomic.interface.time());
    let (model_name, state_type) = (name(model), format_ident!("{model}State"));
    let (interface, state_enum) = (atomic.interface.expand(item), state_enum(atomic, item, &state_type));
    let (parameters, arguments, clause) = item.generics.split_for_impl();
    let deadlines = atomic.states.iter().map(|state| {
        let (variant, deadline) = (&state.name, atomic.interface.convert(&this.adopt(&state.deadline)));
        let delay = match state.timing() {
            Timing::Never => hygienic!(Never),
            Timing::Immediate => hygienic!(Zero),
            Timing::Undeclared => hygienic!(Undeclared),
            Timing::Fixed | Timing::Computed => hygienic!(After(#deadline)),
        };
        let checks = purity::checks(this.adopt(&state.deadline), Reader::Deadline, &[], krate);
        hygienic!(#state_type::#variant => { #(#checks)* #private::Delay::#delay })
    });
    let adjust = crate::adjust::own(item, |_| true, krate);
    // The behaviour of a generic model may ask more of the parameters than the struct does.
    let has_behavior = (!item.generics.params.is_empty()).then(|| hygienic!(Self: #krate::Behavior));
    let where_behavior = where_also(&item.generics, has_behavior);
    // A missing behaviour is reported here.
    let run = placed(hygienic!(#private::AtomicRun<Self>), model.span());
    hygienic! {
        #state_enum
        #interface

        #[automatically_derived]
        impl #parameters #krate::Atomic for #model #arguments #clause {
            type State = #state_type;
            const NAME: &'static #private::str = #model_name;
            const STATES: &'static [#krate::description::State] = #state_type::__DECLARATION.states;

            #[inline]
            fn declared_deadline(&#this, state: #state_type) -> #private::Delay<#time> {
                match state { #(#deadlines,)* }
            }

            #[inline]
            fn __adjust(&mut self, how: #private::Adjustment<'_, #time>) #adjust
        }

        #[automatically_derived]
        impl #parameters #krate::Model for #model #arguments #where_behavior {
            type Run = #run;
        }
    }
}

fn describe(state: &State, krate: &Path) -> TokenStream {
    let (name, deadline) = (name(&state.name), text(&state.deadline));
    let timing = match state.timing() {
        Timing::Never => hygienic!(Never),
        Timing::Immediate => hygienic!(Immediate),
        Timing::Fixed => hygienic!(Fixed),
        Timing::Computed | Timing::Undeclared => hygienic!(Computed),
    };
    hygienic!(#krate::description::State::new(#name, #deadline, #krate::description::Timing::#timing))
}

fn state_enum(atomic: &Atomic, item: &ItemStruct, state_type: &Ident) -> TokenStream {
    let (visibility, krate) = (&item.vis, &atomic.interface.krate);
    let doc = format!("The states of [`{}`].", name(&item.ident));
    let declared = atomic.states.iter().map(|State { attributes, name, deadline }| {
        let doc = format!("Deadline: `{}`.", text(deadline));
        hygienic!(#(#attributes)* #[doc = ""] #[doc = #doc] #name)
    });
    let variants: Vec<_> = atomic.states.iter().map(|state| &state.name).collect();
    let names: Vec<_> = variants.iter().map(|variant| name(variant)).collect();
    let mut by_name: Vec<_> = (0..names.len()).collect();
    by_name.sort_by_key(|&number| &names[number]);
    let (model_name, described) = (name(&item.ident), atomic.states.iter().map(|state| describe(state, krate)));
    let [inputs, outputs] =
        [&atomic.interface.inputs, &atomic.interface.outputs].map(|ports| ports.iter().map(|port| name(&port.name)));
    let private = hygienic!(#krate::__private);
    let entered = if atomic.time_in_state { hygienic!(#private::u64) } else { hygienic!(()) };
    let timed = atomic.time_in_state.then(|| hygienic!(impl<__M> #private::Timed<__M> for #state_type {}));
    hygienic! {
        #timed

        #[doc = #doc]
        #[derive(
            ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug,
            ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash,
        )]
        #visibility enum #state_type { #(#declared,)* }

        #[doc(hidden)]
        impl #state_type {
            pub const __DECLARATION: #krate::__private::check::Declaration = #krate::__private::check::Declaration {
                model: #model_name,
                states: &[#(#described),*],
                by_name: &[#(#by_name),*],
                inputs: &[#(#inputs),*],
                outputs: &[#(#outputs),*],
            };
        }

        #[automatically_derived]
        impl #krate::State for #state_type {
            type Entered = #entered;
            const ALL: &'static [Self] = &[#(Self::#variants),*];

            #[inline]
            fn name(self) -> &'static #krate::__private::str {
                match self { #(Self::#variants => #names,)* }
            }

            #[inline]
            fn index(self) -> #krate::__private::usize {
                self as #krate::__private::usize
            }
        }
    }
}
