//! The run state of a coupled model's components, and the methods that reach each one by its number.

use super::assertions::checked;
use super::ast::Role;
use super::partitioned::Border;
use super::plan::Plan;
use super::{delays, route};
use crate::tokens::name;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident};
use syn::Path;

/// The field of `__Parts` with a component's run state.
pub(super) fn slot(component: usize) -> Ident {
    format_ident!("slot_{component}")
}

/// `value` as an expression.
pub(super) fn optional(value: Option<impl ToTokens>, krate: &Path) -> TokenStream {
    value.map_or_else(|| hygienic!(#krate::__private::None), |value| hygienic!(#krate::__private::Some(#value)))
}

/// The field of `__Parts` in which a component's members put their output, one after the other.
fn outbox(component: usize) -> Ident {
    format_ident!("outbox_{component}")
}

/// The field of `__Parts` that knows whether a `#[parallel]` component gains from threads.
fn gauge(component: usize) -> Ident {
    format_ident!("gauge_{component}")
}

/// One method a component keeps the compiler's work linear in their number.
fn output_method(component: usize) -> Ident {
    format_ident!("__route_output_{component}")
}

/// The fields of `__Parts`: name, type and first value.
fn fields(plan: &Plan<'_>) -> Vec<(Ident, TokenStream, TokenStream)> {
    let krate = &plan.coupled.interface.krate;
    let (private, mut fields) = (hygienic!(#krate::__private), Vec::new());
    let default = hygienic!(#private::Default::default());
    for (number, field) in plan.components.iter().enumerate() {
        let ty = checked(&field.ty);
        fields.push((
            slot(number),
            hygienic!(<#ty as #private::Component>::Slot),
            hygienic!(#private::Slot::<#ty>::new()),
        ));
        fields.push((outbox(number), hygienic!(#private::OutputsOf<#ty>), default.clone()));
        if field.role == Role::Parallel {
            fields.push((gauge(number), checked(hygienic!(#private::Gauge)), default.clone()));
        }
    }
    fields.extend(delays::fields(plan).chain(Border(plan).fields()));
    fields
}

/// The generic parameters of a method that takes part in a step, and the type of the step.
pub(super) fn step_signature(plan: &Plan<'_>) -> (TokenStream, TokenStream) {
    let (krate, time) = (&plan.coupled.interface.krate, plan.coupled.interface.time());
    (
        hygienic!(<__O: #krate::Observer<#time>, const __CLASSIC: #krate::__private::bool>),
        hygienic!(&mut #krate::__private::Step<'_, #time, __O, __CLASSIC>),
    )
}

/// The function that shows the ports `ports` to an observer.
pub(super) fn show(private: &TokenStream, ports: &TokenStream) -> TokenStream {
    hygienic!((&#private::Probe::<#ports>::NEW).show_ports())
}

/// The struct `__Parts`, and the method that routes each component's output.
pub(super) fn items(plan: &Plan<'_>) -> TokenStream {
    let (item, krate, this) = (&plan.coupled.item, &plan.coupled.interface.krate, &plan.this);
    let (model, generics, private) = (&item.ident, &item.generics, hygienic!(#krate::__private));
    let (parameters, arguments, clause) = generics.split_for_impl();
    let (step_parameters, step) = step_signature(plan);
    let fields = fields(plan).into_iter().map(|(name, ty, _)| hygienic!(#name: #ty));
    let methods = plan.components.iter().enumerate().map(|(number, field)| {
        let (method, slot, outbox) = (output_method(number), slot(number), outbox(number));
        let (ty, name, field) = (checked(&field.ty), name(&field.name), &field.name);
        let show = show(&private, &hygienic!(#private::OutputsOf<#ty>));
        let routes = route::from_source(plan, Some(number), &hygienic!(network.parts.#outbox));
        let (route, routed) = (format_ident!("__route_{number}"), Border(plan).routed(number));
        // The couplings have a method of their own, so that their functions cannot change the model.
        hygienic! {
            #[inline]
            fn #method #step_parameters(
                &mut self,
                network: &mut #private::Network<Self>,
                out: &mut <Self as #krate::Interface>::Outputs,
                path: &#krate::Path<'_>,
                step: #step,
            ) -> #private::Result<(), #private::Halt> {
                let count = network.roster.fired::<#ty, __CLASSIC>(&mut network.parts.#slot, &self.#field, step.now());
                let mut turn = 0;
                while turn < count {
                    let outbox = #private::Outbox { bags: &mut network.parts.#outbox, show: #show };
                    let number =
                        #private::Slot::<#ty>::output(&mut network.parts.#slot, &mut self.#field, turn, outbox, #private::Field { parent: path, name: #name }, step)?;
                    Self::#route(self, number, network, out, path, step)?;
                    #routed
                    #krate::Ports::clear(&mut network.parts.#outbox);
                    turn = #private::Slot::<#ty>::next_turn(&mut network.parts.#slot, turn, count);
                }
                #private::Ok(())
            }

            #[inline(always)]
            fn #route #step_parameters(
                &#this,
                number: #private::usize,
                network: &mut #private::Network<Self>,
                out: &mut <Self as #krate::Interface>::Outputs,
                path: &#krate::Path<'_>,
                step: #step,
            ) -> #private::Result<(), #private::Halt> {
                #routes
                #private::Ok(())
            }
        }
    });
    hygienic! {
        use #private::{ShowDebugPorts as _, ShowDeclaredPorts as _};

        #[doc(hidden)]
        pub struct __Parts #generics #clause {
            #(#fields,)*
            model: #private::PhantomData<fn() -> #model #arguments>,
        }

        impl #parameters #model #arguments #clause { #(#methods)* }
    }
}

/// The methods of `impl Coupled` that reach the components.
pub(super) fn methods(plan: &Plan<'_>) -> TokenStream {
    let (krate, time, this) = (&plan.coupled.interface.krate, plan.coupled.interface.time(), &plan.this);
    let private = hygienic!(#krate::__private);
    let (step_parameters, step) = step_signature(plan);
    let values = fields(plan).into_iter().map(|(name, _, value)| hygienic!(#name: #value));
    let numbers: Vec<_> = (0..plan.components.len()).collect();
    let slots: Vec<_> = numbers.iter().copied().map(slot).collect();
    let fields: Vec<_> = plan.components.iter().map(|field| &field.name).collect();
    let types: Vec<_> = plan.components.iter().map(|field| checked(&field.ty)).collect();
    let names: Vec<_> = plan.components.iter().map(|field| name(&field.name)).collect();
    let mails = delays::routes(plan).map(delays::mail);
    let border = Border(plan);
    let outputs = numbers.iter().map(|&number| {
        let method = output_method(number);
        border.output(number, hygienic!(self.#method(network, out, path, step)))
    });
    let members = numbers.iter().map(|&component| {
        let (ty, field, slot) = (&types[component], fields[component], slot(component));
        let member = hygienic!(#private::member_of::<#ty>(&self.#field, &parts.#slot, number));
        border.member(component, &hygienic!(number), member)
    });
    let starts = hygienic!(#(#private::Slot::<#types>::start(&mut parts.#slots, &mut self.#fields, #names, setup)?;)*);
    let visits = hygienic!(#(#private::Slot::<#types>::visit(&parts.#slots, &self.#fields, #names, path, visitor);)*);
    let (starts, visits) = (border.start(starts), border.visit(visits));
    let transitions = plan.components.iter().enumerate().map(|(number, component)| {
        let (slot, ty, field, name) = (slot(number), checked(&component.ty), &component.name, name(&component.name));
        let show = show(&private, &hygienic!(#private::InputsOf<#ty>));
        let rest =
            hygienic!(&mut parts.#slot, &mut self.#field, #show, #private::Field { parent: path, name: #name }, step);
        let (gauge, ordinary) = (gauge(number), hygienic!(#private::Slot::<#ty>::transition(#rest)));
        match component.role {
            Role::Parallel => hygienic!(parts.#gauge.transition(#rest)),
            Role::Partitioned => Border::transition(&ordinary),
            Role::Component | Role::Param => ordinary,
        }
    });
    let is_data = |field: &syn::Field| plan.components.iter().all(|it| field.ident.as_ref() != Some(&it.name));
    let adjust = crate::adjust::own(&plan.coupled.item, is_data, krate);
    let input_routes = route::from_source(plan, None, &hygienic!(inbox));
    hygienic! {
        #[inline]
        fn parts() -> Self::Parts {
            __Parts { #(#values,)* model: #private::PhantomData }
        }

        #[inline]
        fn slot(parts: &Self::Parts, component: #private::usize) -> #private::Option<&dyn #private::AnySlot<#time>> {
            match component {
                #(#numbers => #private::Some(&parts.#slots),)*
                _ => #private::None,
            }
        }

        #[inline]
        fn slot_mut(
            parts: &mut Self::Parts,
            component: #private::usize,
        ) -> #private::Option<&mut dyn #private::AnySlot<#time>> {
            match component {
                #(#numbers => #private::Some(&mut parts.#slots),)*
                _ => #private::None,
            }
        }

        #[inline]
        fn start(&mut self, parts: &mut Self::Parts, setup: &#private::Setup<'_, #time>) -> #private::Result<(), #private::Halt> {
            #starts
            #private::Ok(())
        }

        #[inline]
        fn end(&mut self, parts: &mut Self::Parts, setup: &#private::Setup<'_, #time>) {
            #(#private::Slot::<#types>::end(&mut parts.#slots, &mut self.#fields, #names, setup);)*
        }

        #[inline]
        fn __adjust(&mut self, how: #private::Adjustment<'_, #time>) -> #private::bool {
            #adjust
            true #(&& #private::adjust::<#types>(&mut self.#fields, how))*
        }

        #[inline]
        fn visit(&self, parts: &Self::Parts, path: &#krate::Path<'_>, visitor: &mut dyn #private::Visitor<#time>) {
            #visits
        }

        #[inline]
        fn member(
            &self,
            parts: &Self::Parts,
            component: #private::usize,
            number: #private::usize,
        ) -> #private::Labelled<'_> {
            match component {
                #(#numbers => #members,)*
                _ => #private::Labelled { member: #private::Member::Only, label: #private::None },
            }
        }

        #private::if_alloc! {{
            #[inline]
            fn copy_mail(parts: &mut Self::Parts, from: &Self::Parts) -> #private::bool {
                let mut copied = true;
                #(copied &= parts.#mails.copy_from(&from.#mails);)*
                #(copied &= #private::Slot::<#types>::copy_mail(&mut parts.#slots, &from.#slots);)*
                copied
            }
        } else {}}

        #[inline(always)]
        fn route_output #step_parameters(
            &mut self,
            network: &mut #private::Network<Self>,
            component: #private::usize,
            out: &mut <Self as #krate::Interface>::Outputs,
            path: &#krate::Path<'_>,
            step: #step,
        ) -> #private::Result<(), #private::Halt> {
            match component {
                #(#numbers => #outputs,)*
                _ => #private::Ok(()),
            }
        }

        #[inline(always)]
        fn prepare(parts: &mut Self::Parts) {
            #(#private::Slot::<#types>::prepare(&mut parts.#slots);)*
        }

        #[inline(always)]
        fn gather<const __CLASSIC: #private::bool>(&self, parts: &mut Self::Parts, now: #private::u64) {
            #(#private::Slot::<#types>::gather::<__CLASSIC>(&mut parts.#slots, &self.#fields, now);)*
        }

        #[inline]
        fn anticipate(&self, parts: &Self::Parts, is_inner: #private::bool) {
            #(#private::Slot::<#types>::anticipate(&parts.#slots, &self.#fields, is_inner);)*
        }

        #[inline]
        fn route_input #step_parameters(
            &#this,
            network: &mut #private::Network<Self>,
            inbox: &mut <Self as #krate::Interface>::Inputs,
            path: &#krate::Path<'_>,
            step: #step,
        ) -> #private::Result<(), #private::Halt> {
            let number = 0_usize;
            #input_routes
            #private::Ok(())
        }

        #[inline(always)]
        fn transition #step_parameters(
            &mut self,
            parts: &mut Self::Parts,
            component: #private::usize,
            path: &#krate::Path<'_>,
            step: #step,
        ) -> #private::Result<#private::u64, #private::Halt> {
            match component {
                #(#numbers => #transitions,)*
                _ => #private::Ok(#private::NEVER),
            }
        }
    }
}
