//! Writes an annex as `#[atomic]` and a `#[behavior]` table.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::expression::Body;
use super::names::{self, Scope};
use super::{Lowering, origin_doc};
use crate::model::{Behavior, External, Node, Output, Port, State, Statement, Timeout, Value};

/// The rules of one model, as they are written.
struct Table<'l, 'a> {
    body: Body<'l, 'a>,
    ports: &'l [Port],
    port_names: &'l [Ident],
    states: &'l [Ident],
    methods: Scope,
    rules: Vec<TokenStream>,
    /// Methods that are not rules.
    helpers: Vec<TokenStream>,
}

impl Lowering<'_> {
    pub(super) fn atomic(&self, index: usize, behavior: &Behavior) -> TokenStream {
        let (component, name, krate) =
            (&self.model.components[index], &self.names.components[index], &self.options.krate);
        let variables = names::fields(behavior.variables.iter().map(|variable| &variable.name));
        let states = names::variants(behavior.states.iter().map(|state| &state.name));
        let mut table = Table {
            body: Body { lowering: self, variables: &variables, saturates: false },
            ports: &component.ports,
            port_names: &self.names.ports[index],
            states: &states,
            methods: Scope::default(),
            rules: Vec::new(),
            helpers: Vec::new(),
        };
        let mut externals = Vec::new();
        for (state, name) in behavior.states.iter().zip(&states) {
            if let Some(timeout) = &state.timeout {
                table.timeout(name, timeout);
            }
            externals.extend(state.externals.iter().map(|external| (name, external)));
        }
        // A table takes a bag's messages in the order in which it first names their ports.
        externals.sort_by_key(|(_, external)| external.port);
        for (state, external) in externals {
            table.external(state, external);
        }
        let deadlines = behavior.states.iter().map(|state| table.deadline(state));
        let state_docs = behavior.states.iter().map(|state| format!("The state `{}`.", state.name));
        let docs = behavior.variables.iter().map(|variable| self.doc("variable", &variable.name, variable.ty));
        let types = behavior.variables.iter().map(|variable| self.ty(variable.ty));
        let initials = behavior.variables.iter().map(|variable| self.value(&variable.initial, variable.ty));
        let (doc, clauses, serde) = (origin_doc(&component.origin) + ".", self.clauses(index), self.derive_serde());
        let Table { rules, helpers, .. } = &table;
        quote! {
            #[doc = #doc]
            #[#krate::atomic(states(#(#[doc = #state_docs] #states = #deadlines),*), #(#clauses),*)]
            #[derive(Clone, Debug)]
            #serde
            pub struct #name { #(#[doc = #docs] pub #variables: #types),* }

            // Clippy's advice on `valid == true` or `n = n + 1` is of no use to someone who wrote AADL.
            #[allow(clippy::all, clippy::pedantic)]
            // The checks of a table with hundreds of states take long, but they end.
            #[allow(long_running_const_eval)]
            const _: () = {
                impl ::core::default::Default for #name {
                    fn default() -> Self {
                        Self { #(#variables: #initials),* }
                    }
                }

                #[#krate::behavior(crate = #krate)]
                impl #name { #(#rules)* #(#helpers)* }
            };
        }
    }
}

impl Table<'_, '_> {
    fn deadline(&self, state: &State) -> TokenStream {
        match state.timeout.as_ref().map(|timeout| &timeout.deadline) {
            None => quote!(INF),
            Some(deadline) if matches!(deadline.node, Node::Constant(Value::Real(0.0))) => quote!(0),
            Some(deadline) => self.body.lowering.time(self.body.expression(deadline)),
        }
    }

    fn transition(&mut self, rule: TokenStream, name: &str, message: TokenStream, action: TokenStream, can_fail: bool) {
        let name = self.methods.snake(name);
        self.rules.push(if action.is_empty() {
            quote!(#[#rule] fn #name();)
        } else if can_fail {
            quote! {
                #[#rule]
                fn #name(&mut self, #message) -> ::core::result::Result<(), &'static str> {
                    #action
                    ::core::result::Result::Ok(())
                }
            }
        } else {
            quote!(#[#rule] fn #name(&mut self, #message) { #action })
        });
    }

    fn external(&mut self, state: &Ident, external: &External) {
        let (lowering, port, to) = (self.body.lowering, &self.ports[external.port], &self.states[external.to]);
        let (port_name, ty) = (&self.port_names[external.port], lowering.ty(port.message));
        let message = if external.keeps_message { quote!(message: #ty) } else { TokenStream::new() };
        self.transition(
            quote!(external(#state, #port_name => #to)),
            &format!("receive_{}", port.name),
            message,
            self.body.statements(&external.action),
            Statement::any_can_fail(&external.action, lowering.types),
        );
    }

    /// An output function can neither change the model nor fail, so the internal transition that always follows it
    /// does both on its behalf.
    fn timeout(&mut self, state: &Ident, timeout: &Timeout) {
        let types = self.body.lowering.types;
        let (mut checks, mut actions) = (TokenStream::new(), TokenStream::new());
        let mut can_fail = Statement::any_can_fail(&timeout.action, types);
        for (number, output) in timeout.outputs.iter().enumerate() {
            if let Some(helper) = self.output(state, output) {
                checks.extend(quote!(self.#helper()?;));
                can_fail = true;
            }
            can_fail |= Statement::any_can_fail(&output.action, types);
            let action = self.body.statements(&output.action);
            match &output.guard {
                // Every condition is read before any action runs, as it was for the outputs.
                Some(guard) if !action.is_empty() => {
                    let (sent, guard) = (format_ident!("sent_{number}"), self.body.expression(guard));
                    checks.extend(quote!(let #sent = #guard;));
                    actions.extend(quote!(if #sent { #action }));
                }
                _ => actions.extend(action),
            }
        }
        let (to, own) = (&self.states[timeout.to], self.body.statements(&timeout.action));
        let name = format!("leave_{state}");
        self.transition(
            quote!(internal(#state => #to)),
            &name,
            TokenStream::new(),
            quote!(#checks #actions #own),
            can_fail,
        );
    }

    /// If the output can fail, this gives the method that works it out.
    fn output(&mut self, state: &Ident, output: &Output) -> Option<Ident> {
        let (lowering, port) = (self.body.lowering, &self.ports[output.port]);
        let (port_name, ty) = (&self.port_names[output.port], lowering.ty(port.message));
        let (name, value) = (self.methods.snake(&format!("send_{}", port.name)), self.body.expression(&output.value));
        let guard = output.guard.as_ref().map(|guard| self.body.expression(guard));
        let guard_can_fail = output.guard.as_ref().is_some_and(|guard| guard.can_fail(lowering.types));
        let shown = guard.iter().filter(|_| !guard_can_fail);
        let rule = quote!(#[output(#state #(if #shown)* => #port_name)]);
        if !guard_can_fail && !output.value.can_fail(lowering.types) {
            self.rules.push(quote!(#rule fn #name(&self) -> #ty { #value }));
            return None;
        }
        let (helper, guard) = (self.methods.snake(&format!("try_{name}")), guard.iter());
        let (option, result) = (quote!(::core::option::Option), quote!(::core::result::Result));
        self.rules.push(quote!(#rule fn #name(&self) -> #option<#ty> { self.#helper().ok().flatten() }));
        self.helpers.push(quote! {
            fn #helper(&self) -> #result<#option<#ty>, &'static str> {
                #(if !(#guard) { return #result::Ok(#option::None); })*
                #result::Ok(#option::Some(#value))
            }
        });
        Some(helper)
    }
}
