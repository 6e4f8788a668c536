//! One rule as code: the test of whether it applies, and the call of its method.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Ident, Type};

use super::Scope;
use crate::behavior::guard;
use crate::behavior::table::{Argument, Kind, Role, Rule, Target};
use crate::spans::{Ends, check_module, ends, spanning};
use crate::tokens::mentions;

impl Scope<'_> {
    /// Whether the rule applies. `subject` is the message or the bag, if the rule gets one.
    pub(super) fn applies(&self, rule: &Rule, subject: &TokenStream) -> TokenStream {
        let cx = &self.cx;
        let states = rule.states.iter().map(|state| self.state(state));
        let state = if rule.kind == Kind::Deadlocked { quote!(#cx) } else { quote!(#cx.state()) };
        let in_state =
            if rule.states.is_empty() { quote!(true) } else { quote!(::core::matches!(#state, #(#states)|*)) };
        let Some(guard) = &rule.guard else { return in_state };
        let bindings = rule.method.arguments.iter().filter_map(|argument| {
            let pattern = guard::pattern(rule, argument)?;
            Some(match argument.role {
                Role::Context => quote!(let #pattern = #cx;),
                Role::Message | Role::Bag => quote!(let #pattern = &#subject;),
            })
        });
        let (guard, checks) = (self.this.adopt(guard), rule.guard_checks.iter().map(|check| self.this.adopt(check)));
        let check = check_module(self.krate, Span::call_site());
        quote!(#in_state && { #(#checks)* #(#bindings)* #check::guard_only_reads(&|| #guard) })
    }

    /// Calls the method, and evaluates to what it returns.
    pub(super) fn call(&self, rule: &Rule, subject: &TokenStream) -> TokenStream {
        let method = &rule.method;
        let arguments = method.arguments.iter().map(|argument| self.argument(argument, subject));
        if !method.has_body {
            let types = method.arguments.iter().map(|argument| inferred_if_opaque(&argument.ty));
            return quote!({ #(let _: #types = #arguments;)* });
        }
        let (name, this) = (&method.name, method.has_receiver.then_some(&self.this).into_iter());
        let Ends { first, last } = returned(rule);
        let arguments = quote_spanned!(last=> (#(#this,)* #(#arguments),*));
        quote_spanned!(first=> Self::#name #arguments)
    }

    /// Calls the method of a transition rule, and evaluates to what comes next.
    pub(super) fn transition(&self, rule: &Rule, subject: &TokenStream) -> TokenStream {
        let (krate, cx, call) = (self.krate, &self.cx, self.call(rule, subject));
        let named = match &rule.target {
            Target::State(state) => {
                let state = self.state(state);
                Some(quote!(#krate::Next::<Self>::enter(#state)))
            }
            Target::Resume(_) => Some(quote!(#krate::Next::<Self>::resume())),
            Target::First => Some(quote!(#krate::Next::<Self>::enter(#cx.state()))),
            Target::Chosen | Target::None => None,
        };
        let Some(returns) = &rule.method.returns else { return quote!({ #call; #named }) };
        let (Ends { first, last }, returns) = (ends(returns), inferred_if_opaque(returns));
        let (check, arguments) = (check_module(krate, first), quote_spanned!(last=> (#call, #named)));
        match named {
            Some(_) => quote_spanned!(first=> <#returns as #check::MayFail>::and_then #arguments),
            None => quote_spanned!(first=> <#returns as #check::Chooses<Self>>::next #arguments),
        }
    }

    /// Calls the method of an output rule, and sends what it returns.
    pub(super) fn send(&self, rule: &Rule, bag: &TokenStream) -> TokenStream {
        let Ends { first, last } = returned(rule);
        let check = check_module(self.krate, first);
        let value = spanning(&self.call(rule, bag), Ends { first, last });
        let call = quote_spanned!(last=> send(&mut #bag, #value));
        quote_spanned!(first=> #check::Sends::#call)
    }

    /// Calls the method of a `deadlocked` rule, and gives `add` what it returns.
    pub(super) fn describe(&self, rule: &Rule, add: &Ident) -> TokenStream {
        let Ends { first, last } = returned(rule);
        let check = check_module(self.krate, first);
        let words = spanning(&self.call(rule, &TokenStream::new()), Ends { first, last });
        let call = quote_spanned!(last=> describe(#words, #add));
        quote_spanned!(first=> #check::Describes::#call)
    }

    fn argument(&self, argument: &Argument, subject: &TokenStream) -> TokenStream {
        let Ends { first, last } = ends(&argument.ty);
        let value = match argument.role {
            Role::Context if matches!(argument.ty, Type::Reference(_)) => {
                let cx = &self.cx;
                return quote_spanned!(first=> &#cx);
            }
            Role::Context => return self.cx.to_token_stream(),
            Role::Bag => quote!(&mut #subject),
            Role::Message => subject.clone(),
        };
        let (ty, check) = (inferred_if_opaque(&argument.ty), check_module(self.krate, first));
        let giver =
            if argument.role == Role::Bag { quote_spanned!(first=> Lends) } else { quote_spanned!(first=> Gives) };
        let value = spanning(&value, Ends { first, last });
        let call = quote_spanned!(last=> give(#value));
        quote_spanned!(first=> #check::#giver::<#ty>::#call)
    }
}

/// Where a mistake in what the method returns is shown.
fn returned(rule: &Rule) -> Ends {
    rule.method.returns.as_ref().map_or_else(|| ends(&rule.method.name), ends)
}

/// `impl Trait` can be written in a signature but not in an expression.
fn inferred_if_opaque(ty: &Type) -> TokenStream {
    if mentions(ty, &Ident::new("impl", Span::call_site())) { quote!(_) } else { ty.to_token_stream() }
}
