//! What `#[one_of]` adds to the enum.

use crate::coupled::assertions::{self, checked};
use crate::coupled::plan::{Plan, Route};
use crate::coupled::step::{show, step_signature};
use crate::coupled::{describe, typed};
use crate::generics::{where_also, with_lifetime};
use crate::spans::placed;
use crate::tokens::name;
use proc_macro2::{Span, TokenStream};
use quote::format_ident;
use syn::parse_quote;

pub(super) fn expand(plan: &Plan<'_>) -> TokenStream {
    let (item, krate, time) = (&plan.coupled.item, &plan.coupled.interface.krate, plan.coupled.interface.time());
    let (model, visibility, generics, private) = (&item.ident, &item.vis, &item.generics, hygienic!(#krate::__private));
    let (parameters, arguments, clause) = generics.split_for_impl();
    let editing = with_lifetime(generics, &parse_quote!('__edit));
    let (editor_parameters, editor_arguments, _) = editing.split_for_impl();
    let outlives = where_also(generics, [hygienic!(#model #arguments: '__edit)]);
    let (editor, editor_doc) = (format_ident!("{model}Editor"), format!("The editor of [`{}`].", name(model)));
    // A variant that no edit uses is not the user's dead code.
    let variants: Vec<_> =
        plan.components.iter().map(|it| placed(&it.name, it.name.span().resolved_at(Span::mixed_site()))).collect();
    let names: Vec<_> = plan.components.iter().map(|field| name(&field.name)).collect();
    let types: Vec<_> = plan.components.iter().map(|field| checked(&field.ty)).collect();
    let numbers: Vec<_> = (0..types.len()).collect();
    let passed_on = |takes: &dyn Fn(&Route<'_>) -> bool, from: TokenStream, to: TokenStream| {
        let moves = plan.routes.iter().filter(|route| takes(route)).map(|route| {
            let (source, port) = (&route.coupling.from.port, &route.coupling.to.port);
            let send = typed::send(krate, route, &hygienic!(#to.#port));
            hygienic!(for message in #from.#source.drain() { #send })
        });
        moves.collect::<TokenStream>()
    };
    let outputs =
        numbers.iter().map(|&it| passed_on(&|route| route.source == Some(it), hygienic!(outbox), hygienic!(out)));
    let inputs = numbers
        .iter()
        .map(|&it| passed_on(&|route| route.receiving() == Some(it), hygienic!(inbox), hygienic!(run.inbox())));
    let show_outputs = types.iter().map(|ty| show(&private, &hygienic!(#private::OutputsOf<#ty>)));
    let show_inputs = types.iter().map(|ty| show(&private, &hygienic!(#private::InputsOf<#ty>)));
    let (step_parameters, step) = step_signature(plan);
    let (interface, constants) = (plan.coupled.interface.expand(item), describe::constants(plan));
    let (assertions, couplings) = (assertions::checked_type(plan), typed::items(plan));
    // The editor stands outside the constant, so the checks do too.
    let (checks, written) =
        (format_ident!("__Checked{model}", span = Span::mixed_site()), plan.components.iter().map(|field| &field.ty));
    let (setup, done) = (hygienic!(&#private::Setup<'_, #time>), hygienic!(#private::Result<(), #private::Halt>));
    hygienic! {
        #interface

        #[doc(hidden)]
        type #checks<__T> = #assertions;

        #[doc = #editor_doc]
        #visibility enum #editor #editing #outlives {
            #(#[doc = #names] #variants(#krate::edit::Part<'__edit, #checks<#written>>),)*
        }

        #[automatically_derived]
        impl #parameters #krate::Model for #model #arguments #clause {
            type Run = #private::OneOfRun<Self>;
        }

        const _: () = {
            use #private::{ShowDebugPorts as _, ShowDeclaredPorts as _};
            type __Checked<__T> = #checks<__T>;
            #couplings

            #[doc(hidden)]
            #visibility enum __Runs #generics #clause { #(#variants(#private::Variant<#types>),)* }

            #[automatically_derived]
            impl #editor_parameters #private::Editable<'__edit> for __Runs #arguments #clause {
                type Editor = #editor #editor_arguments;
            }

            #[doc(hidden)]
            #[automatically_derived]
            impl #parameters #private::OneOf for #model #arguments #clause {
                #constants
                type Runs = __Runs #arguments;

                fn runs(&self) -> Self::Runs {
                    match self { #(Self::#variants(_) => __Runs::#variants(#private::Default::default()),)* }
                }

                fn slot(runs: &Self::Runs) -> &dyn #private::AnySlot<#time> {
                    match runs { #(__Runs::#variants(run) => &run.slot,)* }
                }

                fn start(&mut self, runs: &mut Self::Runs, setup: #setup) -> #done {
                    match (self, runs) {
                        #((Self::#variants(model), __Runs::#variants(run)) => {
                            #private::Slot::<#types>::start(&mut run.slot, model, #names, setup)
                        })*
                        _ => #private::other_variant(),
                    }
                }

                fn end(&mut self, runs: &mut Self::Runs, setup: #setup) {
                    match (self, runs) {
                        #((Self::#variants(model), __Runs::#variants(run)) => {
                            #private::Slot::<#types>::end(&mut run.slot, model, #names, setup)
                        })*
                        _ => #private::other_variant(),
                    }
                }

                #[inline]
                fn __adjust(&mut self, how: #private::Adjustment<'_, #time>) -> #private::bool {
                    match self { #(Self::#variants(model) => #private::adjust::<#types>(model, how),)* }
                }

                fn visit(&self, runs: &Self::Runs, path: &#krate::Path<'_>, visitor: &mut dyn #private::Visitor<#time>) {
                    match (self, runs) {
                        #((Self::#variants(model), __Runs::#variants(run)) => {
                            #private::Slot::<#types>::visit(&run.slot, model, #names, path, visitor)
                        })*
                        _ => #private::other_variant(),
                    }
                }

                #private::if_alloc! {{
                    fn copy_mail(runs: &mut Self::Runs, from: &Self::Runs) -> #private::bool {
                        match (runs, from) {
                            #((__Runs::#variants(run), __Runs::#variants(from)) => {
                                #private::Slot::<#types>::copy_mail(&mut run.slot, &from.slot)
                            })*
                            _ => false,
                        }
                    }
                } else {}}

                #[inline]
                fn output #step_parameters(
                    &mut self,
                    runs: &mut Self::Runs,
                    out: &mut <Self as #krate::Interface>::Outputs,
                    path: &#krate::Path<'_>,
                    step: #step,
                ) -> #done {
                    match (self, runs) {
                        #((Self::#variants(model), __Runs::#variants(run)) => {
                            let outbox = run.output(model, #show_outputs, #private::Field { parent: path, name: #names }, step)?;
                            #outputs
                            #krate::Ports::clear(outbox);
                        })*
                        _ => #private::other_variant(),
                    }
                    #private::Ok(())
                }

                #[inline]
                fn transition #step_parameters(
                    &mut self,
                    runs: &mut Self::Runs,
                    inbox: &mut <Self as #krate::Interface>::Inputs,
                    path: &#krate::Path<'_>,
                    step: #step,
                ) -> #private::Result<#private::u64, #private::Halt> {
                    match (self, runs) {
                        #((Self::#variants(model), __Runs::#variants(run)) => {
                            #inputs
                            #private::Slot::<#types>::transition(&mut run.slot, model, #show_inputs, #private::Field { parent: path, name: #names }, step)
                        })*
                        _ => #private::other_variant(),
                    }
                }

                fn editor<'__edit>(
                    &'__edit mut self,
                    runs: &'__edit mut Self::Runs,
                    marks: &'__edit #private::Marks,
                    setup: &'__edit #private::Setup<'__edit, #time>,
                ) -> <Self::Runs as #private::Editable<'__edit>>::Editor {
                    match (self, runs) {
                        #((Self::#variants(model), __Runs::#variants(run)) => {
                            #editor::#variants(#krate::edit::Part::<#types>::__new(model, &mut run.slot, #names, setup, marks, 0))
                        })*
                        _ => #private::other_variant(),
                    }
                }
            }
        };
    }
}
