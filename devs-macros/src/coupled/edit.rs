//! The editor of a coupled model, and the calls to its rules for changing structure.

use super::assertions::checked;
use super::ast::{Field, Role};
use super::plan::Plan;
use super::step::slot;
use crate::generics::with_lifetime;
use crate::spans::{check_module, placed};
use crate::tokens::name;
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::parse_quote;

/// The struct `__Editor`.
pub(super) fn items(plan: &Plan<'_>) -> TokenStream {
    let (item, krate, time) = (&plan.coupled.item, &plan.coupled.interface.krate, plan.coupled.interface.time());
    let (model, private) = (&item.ident, hygienic!(#krate::__private));
    let (_, arguments, _) = item.generics.split_for_impl();
    let generics = with_lifetime(&item.generics, &parse_quote!('__edit));
    let (parameters, editor_arguments, clause) = generics.split_for_impl();
    let fields = plan.coupled.fields.iter().map(|Field { visibility, name, ty, role }| {
        let (handle, ty) =
            if *role == Role::Param { (hygienic!(Param), hygienic!(#ty)) } else { (hygienic!(Part), checked(ty)) };
        // A field that no rule uses is not the user's dead code.
        let mut name = name.clone();
        name.set_span(name.span().resolved_at(Span::mixed_site()));
        hygienic!(#visibility #name: #krate::edit::#handle<'__edit, #ty>)
    });
    hygienic! {
        #[doc(hidden)]
        pub struct __Editor #generics #clause {
            #(#fields,)*
            __now: #time,
            __model: #private::PhantomData<&'__edit mut #model #arguments>,
        }

        impl #parameters __Editor #editor_arguments #clause {
            /// The simulated time.
            #[inline]
            pub fn now(&self) -> #time {
                self.__now
            }
        }

        #[automatically_derived]
        impl #parameters #private::Editable<'__edit> for __Parts #arguments #clause {
            type Editor = __Editor #editor_arguments;
        }
    }
}

/// The methods `editor` and `change` of `impl Coupled`.
pub(super) fn methods(plan: &Plan<'_>) -> TokenStream {
    let (krate, time) = (&plan.coupled.interface.krate, plan.coupled.interface.time());
    let private = hygienic!(#krate::__private);
    let fields = plan.marked.iter().enumerate().map(|(number, Field { name: field, role, ty, .. })| {
        if *role == Role::Param {
            return hygienic!(#field: #krate::edit::Param::__new(&mut self.#field, marks, #number));
        }
        let (slot, name, ty) = (slot(number), name(field), checked(ty));
        hygienic!(#field: #krate::edit::Part::<#ty>::__new(&mut self.#field, &mut parts.#slot, #name, setup, marks, #number))
    });
    let before = super::partitioned::Border(plan).edit();
    let ports: Vec<_> = plan.coupled.changes.iter().map(|port| &port.name).collect();
    let calls = ports.iter().map(|port| {
        let (check, arguments) = (check_module(krate, port.span()), hygienic!(&mut *editor, message));
        quote_spanned!(port.span()=> #check::ChangeRule::apply(#arguments, Self::#port))
    });
    // The user's own function is found first. Where there is none, `ChangeRule` says what to write.
    let stand_ins = ports.iter().map(|port| placed(port, port.span().resolved_at(Span::mixed_site())));
    let missing = (!ports.is_empty()).then(|| {
        hygienic! {
            trait __MissingRule { #(const #stand_ins: () = ();)* }
            impl<__T> __MissingRule for __T {}
        }
    });
    hygienic! {
        #[inline]
        fn editor<'__edit>(
            &'__edit mut self,
            parts: &'__edit mut Self::Parts,
            marks: &'__edit #private::Marks,
            setup: &'__edit #private::Setup<'__edit, #time>,
        ) -> <Self::Parts as #private::Editable<'__edit>>::Editor {
            #before
            __Editor { #(#fields,)* __now: setup.now(), __model: #private::PhantomData }
        }

        #[inline]
        fn change(editor: &mut <Self::Parts as #private::Editable<'_>>::Editor, changes: &mut Self::Changes) {
            #missing
            #(for message in changes.#ports.drain() {
                #calls;
            })*
        }
    }
}
