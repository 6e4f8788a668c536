//! Writes an annex as `#[atomic]` and a `#[behavior]` table.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::expression::Body;
use super::names::{self, Scope};
use super::{Lowering, origin_doc};
use crate::model::{Behavior, External, Node, Output, Port, State, Statement, Timeout, Value};

/// The rules of one model, as they are written.
struct RuleWriter<'l, 'a> {
    body: Body<'l, 'a>,
    ports: &'l [Port],
    port_names: &'l [Ident],
    states: &'l [Ident],
    /// In a model that prints, what each rule that leads to a state returns.
    entries: Option<Vec<TokenStream>>,
    methods: Scope,
    rules: Vec<TokenStream>,
    /// Methods that are not rules.
    helpers: Vec<TokenStream>,
}

/// A transition rule, in parts.
struct Rule {
    /// `internal` or `external`.
    kind: TokenStream,
    /// The state, and the port if there is one.
    trigger: TokenStream,
    to: usize,
    /// Each with a comma after it.
    arguments: TokenStream,
    action: TokenStream,
    can_fail: bool,
    reads_clock: bool,
}

impl Lowering<'_> {
    pub(super) fn atomic(&self, index: usize, behavior: &Behavior) -> TokenStream {
        let (component, name, krate) =
            (&self.model.components[index], &self.names.components[index], &self.options.krate);
        let printed = behavior.prints().then(|| "printed".to_owned());
        let variables = names::fields(behavior.variables.iter().map(|variable| &variable.name).chain(&printed));
        let detours = behavior.states.iter().filter(|state| printed.is_some() && !is_instant(state));
        let detours: Vec<_> = detours.map(|state| format!("Printing_{}", state.name)).collect();
        let states = names::variants(behavior.states.iter().map(|state| &state.name).chain(&detours));
        let mut table = RuleWriter {
            body: Body { lowering: self, variables: &variables, is_due: false, saturates: false },
            ports: &component.ports,
            port_names: &self.names.ports[index],
            states: &states,
            entries: None,
            methods: Scope::default(),
            rules: Vec::new(),
            helpers: Vec::new(),
        };
        if printed.is_some() {
            table.printing(name, &behavior.states);
        }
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
        let deadlines = deadlines.chain(detours.iter().map(|_| quote!(0)));
        let state_docs = behavior.states.iter().map(|state| format!("The state `{}`.", state.name));
        let state_docs = state_docs.chain(detours.iter().map(|_| "Sending what an action has printed.".to_owned()));
        let printed: Vec<_> = variables[behavior.variables.len()..].iter().collect();
        let docs = behavior.variables.iter().map(|variable| self.doc("variable", &variable.name, variable.ty));
        let types = behavior.variables.iter().map(|variable| self.ty(variable.ty));
        let initials = behavior.variables.iter().map(|variable| self.value(&variable.initial, variable.ty));
        let (doc, clauses, serde) = (origin_doc(&component.origin) + ".", self.clauses(index), self.derive_serde());
        let RuleWriter { rules, helpers, .. } = &table;
        quote! {
            #[doc = #doc]
            #[#krate::atomic(states(#(#[doc = #state_docs] #states = #deadlines),*), #(#clauses),*)]
            #[derive(Clone, Debug)]
            #serde
            pub struct #name { #(#[doc = #docs] pub #variables: #types,)* #(#printed: ::std::vec::Vec<::std::string::String>)* }

            // Clippy's advice on `valid == true` or `n = n + 1` is of no use to someone who wrote AADL.
            #[allow(clippy::all, clippy::pedantic)]
            // The checks of a table with hundreds of states take long, but they end.
            #[allow(long_running_const_eval)]
            const _: () = {
                impl ::core::default::Default for #name {
                    fn default() -> Self {
                        Self { #(#variables: #initials,)* #(#printed: ::std::vec::Vec::new())* }
                    }
                }

                #[#krate::behavior(crate = #krate)]
                impl #name { #(#rules)* #(#helpers)* }
            };
        }
    }
}

fn is_instant(state: &State) -> bool {
    state.timeout.as_ref().is_some_and(|timeout| matches!(timeout.deadline.node, Node::Constant(Value::Real(0.0))))
}

impl RuleWriter<'_, '_> {
    /// Printed lines leave on the last port at the next deadline. Unless that is now, the model makes a detour through
    /// a state that takes no time. Input that arrives there finds it back in its own state, so nothing else changes.
    fn printing(&mut self, model: &TokenStream, states: &[State]) {
        let (krate, printed) = (&self.body.lowering.options.krate, &self.body.variables[self.body.variables.len() - 1]);
        let (ty, port) = (format_ident!("{model}State"), &self.port_names[self.ports.len() - 1]);
        let (mut detours, mut entries) = (self.states[states.len()..].iter(), Vec::new());
        let mut timed: Vec<_> = self.states[states.len()..].iter().collect();
        for (state, name) in states.iter().zip(self.states) {
            timed.extend(state.timeout.as_ref().map(|_| name));
            let Some(detour) = (!is_instant(state)).then(|| detours.next()).flatten() else {
                entries.push(quote!(#krate::Next::enter(#ty::#name)));
                continue;
            };
            let deadline = state.timeout.iter().map(|timeout| self.body.expression(&timeout.deadline));
            let is_direct = quote!(self.#printed.is_empty() #(|| 0.0 == (#deadline))*);
            entries.push(quote!(#krate::Next::enter(if #is_direct { #ty::#name } else { #ty::#detour })));
            let method = self.methods.snake(&format!("leave_{detour}"));
            self.rules.push(quote!(#[internal(#detour => #name)] fn #method(&mut self) { self.#printed.clear(); }));
        }
        let method = self.methods.snake("send_printed");
        self.rules.push(quote! {
            #[output(#(#timed)|* => #port)]
            fn #method(&self) -> ::std::vec::Vec<::std::string::String> { self.#printed.clone() }
        });
        self.entries = Some(entries);
    }

    fn deadline(&self, state: &State) -> TokenStream {
        match state.timeout.as_ref().map(|timeout| &timeout.deadline) {
            None => quote!(INF),
            Some(deadline) if matches!(deadline.node, Node::Constant(Value::Real(0.0))) => quote!(0),
            Some(deadline) => self.body.lowering.time(self.body.expression(deadline)),
        }
    }

    fn transition(&mut self, name: &str, rule: Rule) {
        let Rule { kind, trigger, to, mut arguments, action, can_fail, reads_clock } = rule;
        let (name, krate, state) = (self.methods.snake(name), &self.body.lowering.options.krate, &self.states[to]);
        arguments.extend(reads_clock.then(|| quote!(cx: #krate::Context<Self>)));
        let (rule, result) = (quote!(#[#kind(#trigger => #state)]), quote!(::core::result::Result));
        self.rules.push(if let Some(entries) = &self.entries {
            let entry = &entries[to];
            quote! {
                #[#kind(#trigger)]
                fn #name(&mut self, #arguments) -> #krate::Next<Self> {
                    match (|| -> #result<(), &'static str> { #action #result::Ok(()) })() {
                        #result::Ok(()) => #entry,
                        #result::Err(reason) => #krate::Next::fail(reason),
                    }
                }
            }
        } else if action.is_empty() {
            quote!(#rule fn #name();)
        } else if can_fail {
            quote!(#rule fn #name(&mut self, #arguments) -> #result<(), &'static str> { #action #result::Ok(()) })
        } else {
            quote!(#rule fn #name(&mut self, #arguments) { #action })
        });
    }

    fn external(&mut self, state: &Ident, external: &External) {
        let (lowering, port) = (self.body.lowering, &self.ports[external.port]);
        let (port_name, ty) = (&self.port_names[external.port], lowering.ty(port.message));
        let rule = Rule {
            kind: quote!(external),
            trigger: quote!(#state, #port_name),
            to: external.to,
            arguments: if external.keeps_message { quote!(message: #ty,) } else { TokenStream::new() },
            action: self.body.action(&external.action),
            can_fail: Statement::any_can_fail(&external.action, lowering.types),
            reads_clock: Statement::any_reads_clock(&external.action),
        };
        self.transition(&format!("receive_{}", port.name), rule);
    }

    /// An output function can neither change the model nor fail, so the internal transition that always follows it
    /// does both on its behalf.
    fn timeout(&mut self, state: &Ident, timeout: &Timeout) {
        let types = self.body.lowering.types;
        let (body, mut actions) = (Body { is_due: true, ..self.body }, TokenStream::new());
        let printed = body.variables.last().filter(|_| self.entries.is_some()).into_iter();
        let mut checks = quote!(#(self.#printed.clear();)*);
        let mut can_fail = Statement::any_can_fail(&timeout.action, types);
        for (number, output) in timeout.outputs.iter().enumerate() {
            if let Some(helper) = self.output(state, output) {
                checks.extend(quote!(self.#helper()?;));
                can_fail = true;
            }
            can_fail |= Statement::any_can_fail(&output.action, types);
            let action = body.action(&output.action);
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
        let own = body.action(&timeout.action);
        let mut all = timeout.outputs.iter().map(|output| &output.action).chain([&timeout.action]);
        let rule = Rule {
            kind: quote!(internal),
            trigger: quote!(#state),
            to: timeout.to,
            arguments: TokenStream::new(),
            action: quote!(#checks #actions #own),
            can_fail,
            reads_clock: all.any(|action| Statement::any_reads_clock(action)),
        };
        self.transition(&format!("leave_{state}"), rule);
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
