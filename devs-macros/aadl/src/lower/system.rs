//! Writes a model as the standard executes it: an executive, the behaviour of each leaf beside it, and the schedule.

use std::collections::BTreeSet;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::coupled::Field;
use super::expression::Body;
use super::{Lowering, names, origin_doc};
use crate::model::{self, System, Task, TaskPort, Times, Timing, TypeId, Value, When};

/// `.method(argument)`, if there is an argument.
fn call(method: &str, argument: Option<TokenStream>) -> Option<TokenStream> {
    let method = format_ident!("{method}");
    argument.map(|argument| quote!(.#method(#argument)))
}

fn time(nanos: u64) -> TokenStream {
    quote!(Duration::from_nanos(#nanos))
}

fn times([least, most]: Times) -> TokenStream {
    let [least, most] = [least, most].map(time);
    quote!(#least..=#most)
}

fn variant(enumeration: &str, name: &str) -> TokenStream {
    let [enumeration, name] = [enumeration, name].map(|it| format_ident!("{it}"));
    quote!(parts::#enumeration::#name)
}

fn modes(when: &When) -> TokenStream {
    when.iter().map(|(set, modes)| quote!(.in_modes(parts::ModesId(#set), [#(#modes),*]))).collect()
}

fn port((task, port): TaskPort) -> TokenStream {
    quote!(parts::PortId(parts::TaskId(#task), #port))
}

fn timing(when: &When, timing: &Timing) -> TokenStream {
    let (dispatch, period) =
        (variant("Dispatch", timing.dispatch.unwrap_or("Free")), timing.period.map(time).into_iter());
    let calls = [
        call("offset", timing.offset.map(time)),
        call("deadline", timing.deadline.map(time)),
        call("takes", timing.execution.map(times)),
        call("priority", timing.priority.map(|priority| quote!(#priority))),
        call("on", timing.processor.map(|processor| quote!(parts::ProcessorId(#processor)))),
        Some(modes(when)),
    ];
    quote!(parts::Task::new(#dispatch #((#period))*) #(#calls)*)
}

impl Task {
    pub(super) fn is_dispatched(&self) -> bool {
        self.variants.iter().any(|(_, timing)| timing.dispatch.is_some())
    }
}

impl Lowering<'_> {
    fn is_script(&self, task: &Task) -> bool {
        task.code.is_some_and(|code| matches!(self.model.components[code].body, model::Body::Script(_)))
    }

    /// A function from what the executive delivers to a value of `ty`, if there is one.
    pub(super) fn reader(&self, ty: TypeId) -> TokenStream {
        let (message, name) = (&self.names.message, format_ident!("read_{}", ty.0));
        quote!(#message::#name)
    }

    fn message_type(&self, root: &TokenStream, system: &System) -> TokenStream {
        let (message, serde, option) = (&self.names.message, self.derive_serde(), quote!(::core::option::Option));
        let variants = self.names.variants.iter().map(|(&ty, variant)| {
            let (doc, ty) = (format!("A message of {}.", self.types.name(ty)), self.ty(ty));
            quote!(#[doc = #doc] #variant(#ty))
        });
        let readers = self.names.variants.keys().map(|&ty| {
            let (name, rust) = (format_ident!("read_{}", ty.0), self.ty(ty));
            let arms = system.conversions.get(&ty.0).into_iter().flatten().map(|(&sent, conversion)| {
                let body = Body { lowering: self, variables: &[], is_due: false, saturates: true };
                let (wrapper, value) = (self.wrapper(TypeId(sent)), body.expression(conversion));
                quote!(#option::Some(#wrapper(message)) => #option::Some(#value),)
            });
            // What has no contents needs no value from its sender.
            let empty = if ty == TypeId::EVENT { Value::Event } else { Value::Compound(Vec::new()) };
            let empty = (self.types.kind(ty).parts() == 0).then(|| self.value(&empty, ty));
            let otherwise = empty.map_or(quote!(#option::None), |empty| quote!(#option::Some(#empty)));
            quote!(fn #name(message: #option<Self>) -> #option<#rust> { match message { #(#arms)* _ => #otherwise } })
        });
        let doc = format!("What the executive of [`{root}`] carries from one component to another.");
        quote! {
            #[doc = #doc]
            #[derive(Clone, Debug)]
            #serde
            #[allow(clippy::large_enum_variant, clippy::enum_variant_names)]
            pub enum #message { #(#variants),* }

            #[allow(unused, clippy::all, clippy::pedantic)]
            impl #message { #(#readers)* }
        }
    }

    /// The statements that put the executive together.
    fn plan(&self, system: &System) -> Vec<TokenStream> {
        let mut plan = Vec::new();
        for model::Processor { name, policy, preempts } in &system.processors {
            let (policy, rest) = (variant("Policy", policy), (!preempts).then(|| quote!(.without_preemption())));
            plan.push(quote!(add_processor(#name, parts::Processor::new(#policy) #rest)));
        }
        for model::Modes { name, modes, initial, .. } in &system.modes {
            plan.push(quote!(add_modes(#name, &[#(#modes),*], #initial)));
        }
        for (index, task) in system.tasks.iter().enumerate() {
            let has_code = index == 0 || task.code.is_some();
            let code = variant(
                "Code",
                if self.is_script(task) {
                    "Script"
                } else if has_code {
                    "Model"
                } else {
                    "None"
                },
            );
            let (name, mut variants) = (&task.name, task.variants.iter().map(|(when, it)| timing(when, it)));
            plan.extend(variants.next().map(|first| quote!(add_task(#name, #code, #first))));
            plan.extend(variants.map(|other| quote!(add_variant(parts::TaskId(#index), #other))));
            for model::TaskPortPlan { name, queue, .. } in &task.ports {
                let port = queue.as_ref().map_or(quote!(sampled()), |queue| {
                    let (size, overflow, urgency) = (queue.size, variant("Overflow", queue.overflow), queue.urgency);
                    let flags = [("taking_all", queue.takes_all), ("without_trigger", !queue.triggers)];
                    let flags = flags.map(|(method, is_set)| call(method, is_set.then(TokenStream::new)));
                    quote!(queued(#size, #overflow).urgency(#urgency) #(#flags)*)
                });
                plan.push(quote!(add_port(parts::TaskId(#index), #name, parts::Port::#port)));
            }
            for path in &task.paths {
                let [from, to] = [path.from, path.to].map(|end| match end.map(|end| port((index, end))) {
                    Some(port) => quote!(::core::option::Option::Some(#port)),
                    None => quote!(::core::option::Option::None),
                });
                let (latency, when) = (call("latency", path.latency.map(times)), modes(&path.when));
                plan.push(quote!(add_path(parts::Path::new(#from, #to) #latency #when)));
            }
        }
        for (set, modes) in system.modes.iter().enumerate() {
            let transitions = modes.transitions.iter().map(|&(from, trigger, to)| (from, port(trigger), to));
            plan.extend(
                transitions
                    .map(|(from, trigger, to)| quote!(add_transition(parts::ModesId(#set), #from, #trigger, #to))),
            );
        }
        for link in &system.links {
            let (from, to, when) = (port(link.from), port(link.to), modes(&link.when));
            let timing = call("timing", link.timing.map(|timing| variant("Timing", timing)));
            let latency = call("latency", link.latency.map(times));
            plan.push(quote!(add_connection(parts::Connection::new(#from, #to) #timing #latency #when)));
        }
        for model::Flow { name, links, bound, when } in &system.flows {
            let links = links.iter().map(|&(from, to)| [from, to].map(port)).map(|[from, to]| quote!((#from, #to)));
            let (bound, when) = (call("bound", bound.map(time)), modes(when));
            plan.push(quote!(add_flow(#name, parts::Flow::new([#(#links),*]) #bound #when)));
        }
        plan
    }

    /// The couplings between the executive and the behaviour of one task, or the root's own ports.
    fn couplings(&self, system: &System, index: usize, field: &TokenStream, ports: &[Ident]) -> TokenStream {
        let (task, krate, number) = (&system.tasks[index], &self.options.krate, Literal::usize_unsuffixed(index));
        let id = quote!(#krate::executive::TaskId(#number));
        if self.is_script(task) {
            return quote! {
                executive.activate.filter(|activation| activation.task.0 == #number) -> #field.activate;
                #field.answer.map(|orders| (#id, orders)) -> executive.answer;
            };
        }
        // A bound model need have only the ports that are connected.
        let used = |end: fn(&model::Link) -> TaskPort| -> BTreeSet<_> {
            system.links.iter().map(end).filter(|end| end.0 == index).map(|(_, port)| port).collect()
        };
        let inputs = used(|link| link.to).into_iter().map(|port| {
            let (name, read) = (&ports[port], self.reader(task.ports[port].message));
            quote! {
                executive.deliver.filter(|(port, _)| *port == #krate::executive::PortId(#id, #port))
                    .filter_map(|(_, message)| #read(message)) -> #field.#name;
            }
        });
        let outputs = used(|link| link.from).into_iter().map(|port| {
            let (name, wrapper) = (&ports[port], self.wrapper(task.ports[port].message));
            quote!(#field.#name.map(|message| (#krate::executive::PortId(#id, #port), #wrapper(message))) -> executive.send;)
        });
        let hears = task.code.is_some_and(|code| match self.model.components[code].body {
            model::Body::Bound(_) => true,
            _ => ports.iter().any(|port| port == "dispatch"),
        });
        let dispatch = (hears && task.is_dispatched())
            .then(|| quote!(executive.dispatch.filter(|task| task.0 == #number).map(|_| ()) -> #field.dispatch;));
        inputs.chain(outputs).chain(dispatch).collect()
    }

    pub(super) fn system(&self, index: usize, system: &System) -> TokenStream {
        let (name, krate, message) = (&self.names.components[index], &self.options.krate, &self.names.message);
        let time = self.options.time.clone().unwrap_or(quote!(f64));
        let (executive, default) =
            (quote!(#krate::executive::Executive<#message, #time>), quote!(::core::default::Default::default()));
        let coded: Vec<_> =
            system.tasks.iter().enumerate().filter_map(|(number, task)| Some((number, task.code?))).collect();
        let own = ["executive".to_owned(), "schedule".to_owned()];
        let idents = names::fields(own.iter().chain(coded.iter().map(|&(number, _)| &system.tasks[number].name)));
        let field = |name: &Ident, doc: String, ty: TokenStream| Field {
            name: name.clone(),
            doc,
            ty,
            default: default.clone(),
            foreign: None,
        };

        let first = field(&idents[0], "The timing of the whole model.".to_owned(), executive.clone());
        let mut fields = vec![Field { default: quote!(Self::executive(0)), ..first }];
        let mut couplings = quote!(show = |model, now, f| ::core::fmt::Display::fmt(&model.figures(now), f););
        couplings.extend(self.couplings(system, 0, &quote!(self), &self.names.ports[index]));
        let mut items = self.message_type(name, system);
        if system.tasks.iter().any(Task::is_dispatched) || !system.modes.is_empty() {
            let schedule = &self.names.schedule;
            fields.push(field(&idents[1], "What each task is doing.".to_owned(), quote!(#schedule)));
            couplings.extend(quote!(executive.activity -> schedule.activity; executive.switched -> schedule.switched;));
            items.extend(self.schedule(name, system, &time));
        }
        for (&(number, code), ident) in coded.iter().zip(&idents[2..]) {
            let (ty, doc) =
                (&self.names.components[code], format!("The behaviour of `{}`.", system.tasks[number].name));
            let foreign = matches!(self.model.components[code].body, model::Body::Bound(_)).then(|| ty.clone());
            fields.push(Field { foreign, ..field(ident, doc, ty.clone()) });
            couplings.extend(self.couplings(system, number, &quote!(#ident), &self.names.ports[code]));
        }
        let doc = format!("{}, as the standard executes it.", origin_doc(&self.model.components[index].origin));
        let (network, plan) = (self.network(index, &doc, &fields, couplings), self.plan(system));
        quote! {
            #items
            #network

            #[allow(unused, clippy::all, clippy::pedantic)]
            impl #name {
                /// The model, with the seed from which it draws its execution times and latencies.
                #[must_use]
                pub fn new(seed: u64) -> Self where for<'a> Self: ::core::default::Default {
                    Self { executive: Self::executive(seed), ..#default }
                }

                /// The executive alone, for a model that is put together field by field.
                #[must_use]
                pub fn executive(seed: u64) -> #executive {
                    use ::core::time::Duration;
                    use #krate::executive as parts;
                    let mut executive = <#executive>::new(seed);
                    #(executive.#plan;)*
                    executive
                }

                /// Fixes the execution times and latencies at one end of their ranges.
                #[must_use]
                pub fn with_times(mut self, times: #krate::executive::Times) -> Self {
                    self.executive.set_times(times);
                    self
                }

                /// The responses, missed deadlines, loads and latencies up to `now`.
                #[must_use]
                pub fn figures(&self, now: #time) -> #krate::executive::Figures {
                    self.executive.figures(now)
                }
            }
        }
    }
}
