//! Writes a Behavior Annex as an atomic model that answers the executive.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::expression::Body;
use super::schedule::passive_states;
use super::{Lowering, names, origin_doc};
use crate::limits;
use crate::model::{Condition, Port, PortVariables, Script, ScriptState};

/// The code of one script.
struct Machine<'l, 'a> {
    body: Body<'l, 'a>,
    script: &'l Script,
    /// The fields for the position of the current state, and for the answer.
    state: &'l Ident,
    orders: &'l Ident,
    executive: TokenStream,
}

impl Lowering<'_> {
    /// Writes an atomic model that answers each activation one step later, at the same time. The annex's state is a
    /// number in a field, and the model's own state mirrors it between answers.
    pub(super) fn script(&self, index: usize, script: &Script) -> TokenStream {
        let (component, name, krate) =
            (&self.model.components[index], &self.names.components[index], &self.options.krate);
        let own = ["state".to_owned(), "orders".to_owned()];
        let fields = names::fields(script.variables.iter().map(|variable| &variable.name).chain(&own));
        let (variables, [state, orders]) = fields.split_last_chunk().expect("two fields were added");
        let answering = "Answering".to_owned();
        let states = names::variants(script.states.iter().map(|state| &state.name).chain([&answering]));
        let (states, [answering]) = states.split_last_chunk().expect("a state was added");
        let body = Body { lowering: self, variables: &fields, is_due: false, saturates: false };
        let machine = Machine { body, script, state, orders, executive: quote!(#krate::executive) };
        let (executive, message, state_type) = (&machine.executive, &self.names.message, format_ident!("{name}State"));

        let ports = || component.ports.iter().zip(&script.ports).enumerate();
        let clear = script.ports.iter().map(|port| machine.clear(port));
        let load = ports().map(|(number, (port, variables))| machine.load(number, port, variables));
        let flush = ports().filter_map(|(number, (port, it))| {
            let (written, value) = (&fields[it.written?], &fields[it.value?]);
            let send = body.send(number, port.message, quote!(self.#value.clone()));
            Some(quote!(if ::core::mem::take(&mut self.#written) { #send }))
        });
        let arms = script.states.iter().enumerate().map(|(number, state)| machine.arm(number, state));
        let endless = format!("the Behavior Annex reaches no complete state in {} transitions", limits::TURNS);
        let (most, initial, first) = (limits::TURNS, script.initial, &states[script.initial]);
        let declared = passive_states(states, initial, |state| format!("The state `{}`.", script.states[state].name));
        let docs = script.variables.iter().map(|variable| self.doc("variable", &variable.name, variable.ty));
        let shown = script.variables.iter().map(|variable| (!variable.name.contains([' ', '\''])).then(|| quote!(pub)));
        let types = script.variables.iter().map(|variable| self.ty(variable.ty));
        let initials = script.variables.iter().map(|variable| self.value(&variable.initial, variable.ty));
        let (doc, serde, time) = (origin_doc(&component.origin) + ".", self.derive_serde(), self.options.time.iter());
        let (result, vector) = (quote!(::core::result::Result), quote!(::std::vec::Vec));
        quote! {
            #[doc = #doc]
            #[#krate::atomic(
                states(#declared #[doc = "Telling the executive what a job does."] #answering = 0),
                in(#[doc = "A job, with its input."] activate: #executive::Activation<#message>),
                out(#[doc = "What the job does."] answer: #vector<#executive::Order<#message>>),
                #(time = #time,)*
                crate = #krate
            )]
            #[derive(Clone, Debug)]
            #serde
            pub struct #name {
                #(#[doc = #docs] #shown #variables: #types,)*
                #state: usize,
                #orders: #vector<#executive::Order<#message>>,
            }

            // Advice on the style of this code is of no use to someone who wrote AADL.
            #[allow(unused, clippy::all, clippy::pedantic)]
            const _: () = {
                impl ::core::default::Default for #name {
                    fn default() -> Self {
                        Self { #(#variables: #initials,)* #state: #initial, #orders: #vector::new() }
                    }
                }

                impl #name {
                    /// Runs from one complete state to the next.
                    fn activate(&mut self, activation: #executive::Activation<#message>) -> #result<(), &'static str> {
                        #(#clear)*
                        for input in activation.inputs {
                            match input.port { #(#load)* _ => {} }
                        }
                        let reason = activation.reason;
                        let mut is_dispatched = reason != #executive::Reason::Start;
                        for _ in 0..#most {
                            let is_over = match self.#state { #(#arms)* _ => true };
                            if is_over {
                                #(#flush)*
                                return #result::Ok(());
                            }
                        }
                        #result::Err(#endless)
                    }
                }

                impl #krate::Behavior for #name {
                    fn external(&mut self, _: #krate::Context<Self>, input: &mut Self::Inputs) -> #krate::Next<Self> {
                        match input.activate.drain().try_for_each(|activation| self.activate(activation)) {
                            #result::Ok(()) => #krate::Next::enter(#state_type::#answering),
                            #result::Err(reason) => #krate::Next::fail(reason),
                        }
                    }

                    fn output(&self, _: #krate::Context<Self>, out: &mut Self::Outputs) {
                        out.answer.send(self.#orders.clone());
                    }

                    fn internal(&mut self, _: #krate::Context<Self>) -> #krate::Next<Self> {
                        self.#orders.clear();
                        #krate::Next::enter([#(#state_type::#states),*].get(self.#state).copied().unwrap_or(#state_type::#first))
                    }
                }
            };
        }
    }
}

impl Machine<'_, '_> {
    fn clear(&self, port: &PortVariables) -> Option<TokenStream> {
        let (count, fresh) = (&self.body.variables[port.count?], &self.body.variables[port.count? + 1]);
        let rest = port.rest.iter().map(|&rest| &self.body.variables[rest]);
        Some(quote!(self.#count = 0; self.#fresh = false; #(self.#rest.clear();)*))
    }

    /// The arm that takes what a job has frozen on one port.
    fn load(&self, number: usize, port: &Port, variables: &PortVariables) -> Option<TokenStream> {
        let fields = self.body.variables;
        let (count, fresh) = (&fields[variables.count?], &fields[variables.count? + 1]);
        let value = variables.value.map(|value| {
            let (value, read) = (&fields[value], self.body.lowering.reader(port.message));
            let rest = variables.rest.iter().map(|&rest| &fields[rest]);
            quote! {
                let mut values = input.messages.into_iter().filter_map(#read);
                if let ::core::option::Option::Some(first) = values.next() {
                    self.#value = first;
                }
                #(self.#rest.extend(values.rev());)*
            }
        });
        Some(quote!(#number => { self.#count = input.messages.len() as i64; self.#fresh = true; #value }))
    }

    /// What a state does, giving whether the job is over.
    fn arm(&self, number: usize, state: &ScriptState) -> TokenStream {
        let (Machine { body, state: at, orders, executive, .. }, vector) = (self, quote!(::std::vec::Vec));
        let has_timeout = state.transitions.iter().any(|it| matches!(it.condition, Condition::Timeout(_)));
        let fresh = |&port: &usize| self.script.ports[port].count.map(|count| &body.variables[count + 1]);
        let transitions = state.transitions.iter().map(|transition| {
            let test = match &transition.condition {
                Condition::Guard(guard) => body.expression(guard),
                Condition::Timeout(_) => quote!(reason == #executive::Reason::Timeout),
                Condition::Dispatch(sets) if sets.is_empty() => {
                    quote!(!#has_timeout || reason != #executive::Reason::Timeout)
                }
                Condition::Dispatch(sets) => {
                    let sets = sets.iter().map(|set| set.iter().filter_map(fresh)).map(|set| quote!((#(self.#set)&&*)));
                    quote!(#(#sets)||*)
                }
            };
            let (action, to) = (body.action(&transition.action), transition.to);
            quote!(if #test { #action self.#at = #to; } else)
        });
        if state.is_complete {
            let mut sets = Vec::new();
            let timeouts = state.transitions.iter().filter_map(|transition| match &transition.condition {
                Condition::Timeout(time) => time.as_ref().map(|time| body.duration(time)),
                Condition::Dispatch(named) => {
                    sets.extend(named.iter().cloned().chain(named.is_empty().then(Vec::new)));
                    None
                }
                Condition::Guard(_) => None,
            });
            let timeouts: Vec<_> = timeouts.collect();
            let sets = sets.iter().map(|set| quote!(#vector::from([#(#set),*])));
            quote! {
                #number if ::core::mem::take(&mut is_dispatched) => { #(#transitions)* {} false }
                #number => {
                    self.#orders.push(#executive::Order::Await(#vector::from([#(#sets),*])));
                    #(let delay = #timeouts; self.#orders.push(#executive::Order::Timeout(delay));)*
                    true
                }
            }
        } else if state.is_final && (number != self.script.initial || state.transitions.is_empty()) {
            quote!(#number => { self.#orders.push(#executive::Order::Halt); true })
        } else {
            let (stuck, halts) = (body.failure("has no transition whose condition holds", state.span), state.is_final);
            quote! {
                #number if #halts && reason != #executive::Reason::Start => { self.#orders.push(#executive::Order::Halt); true }
                #number => { #(#transitions)* { return ::core::result::Result::Err(#stuck); } false }
            }
        }
    }
}
