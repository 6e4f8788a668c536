//! Writes the schedule: models whose states are what each task is doing and which modes hold. They only listen, and
//! are there so that reports and waveforms draw a schedule as they draw any states.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Lowering, names};
use crate::model::{Modes, System};

impl Lowering<'_> {
    /// A lane for each task that is dispatched, under the task's own name, and one for each set of modes.
    pub(super) fn schedule(&self, root: &TokenStream, system: &System, time: &TokenStream) -> TokenStream {
        let (krate, name, views) = (&self.options.krate, &self.names.schedule, &self.names.modes);
        let tasks = system.tasks.iter().enumerate().filter(|(_, task)| task.is_dispatched());
        let (numbers, tasks): (Vec<_>, Vec<_>) = tasks.map(|(number, task)| (number, task.name.clone())).unzip();
        let titles: Vec<_> = system.modes.iter().map(|set| format!("{} mode", set.name)).collect();
        let fields = names::fields(tasks.iter().chain(&titles));
        let (lanes, sets) = fields.split_at(tasks.len());
        let lane_docs = tasks.iter().map(|task| format!("What `{task}` is doing."));
        let set_docs = system.modes.iter().map(|set| format!("The mode of `{}`.", set.name));
        let set_numbers = 0..sets.len();
        let models = system.modes.iter().zip(views).map(|(set, name)| self.mode_lane(set, name, time));
        let (doc, serde) = (format!("The schedule of [`{root}`], as states."), self.derive_serde());
        quote! {
            #(#models)*

            #krate::coupled! {
                #[doc = #doc]
                #[derive(Clone, Debug, Default)]
                #serde
                pub struct #name {
                    #(#[doc = #lane_docs] pub #lanes: #krate::executive::Lane<#time>,)*
                    #(#[doc = #set_docs] pub #sets: #views,)*
                }
                time = #time;
                crate = #krate;
                in(
                    #[doc = "What a task has turned to."]
                    activity: (#krate::executive::TaskId, #krate::executive::Activity),
                    #[doc = "The mode that a set has switched to."]
                    switched: (#krate::executive::ModesId, usize)
                );
                #(self.activity.filter(|(task, _)| task.0 == #numbers).map(|(_, it)| it) -> #lanes.activity;)*
                #(self.switched.filter(|(set, _)| set.0 == #set_numbers).map(|(_, it)| it) -> #sets.mode;)*
            }
        }
    }

    fn mode_lane(&self, set: &Modes, name: &Ident, time: &TokenStream) -> TokenStream {
        let (krate, serde, state_type) = (&self.options.krate, self.derive_serde(), format_ident!("{name}State"));
        let (states, doc) = (names::variants(&set.modes), format!("The mode of `{}`, as a state.", set.name));
        let declared = passive_states(&states, set.initial, |mode| format!("The mode `{}`.", set.modes[mode]));
        quote! {
            #[doc = #doc]
            #[#krate::atomic(
                states(#declared),
                in(#[doc = "The position of the new mode."] mode: usize),
                time = #time,
                crate = #krate
            )]
            #[derive(Clone, Debug, Default)]
            #serde
            pub struct #name;

            impl #krate::Behavior for #name {
                fn external(&mut self, _: #krate::Context<Self>, input: &mut Self::Inputs) -> #krate::Next<Self> {
                    let state = input.mode.drain().last().and_then(|mode| [#(#state_type::#states),*].get(mode).copied());
                    state.map_or_else(#krate::Next::resume, #krate::Next::enter)
                }
            }
        }
    }
}

/// Declares states with no deadline, `initial` first, since that is where a model begins.
pub(super) fn passive_states(states: &[Ident], initial: usize, doc: impl Fn(usize) -> String) -> TokenStream {
    let order = std::iter::once(initial).chain((0..states.len()).filter(|&state| state != initial));
    let (docs, names): (Vec<_>, Vec<_>) = order.map(|state| (doc(state), &states[state])).unzip();
    quote!(#(#[doc = #docs] #names = INF,)*)
}
