//! The macros of `devs-core`, which re-exports them.
//!
//! Each macro parses its input, checks it, and expands it to thin calls into `devs_core::__private`.

/// `quote!` whose local names cannot meet the user's.
macro_rules! hygienic {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

#[cfg(feature = "aadl")]
mod aadl;
mod adjust;
mod atomic;
mod behavior;
mod coupled;
mod fallback;
mod generics;
mod interface;
#[cfg(test)]
mod mutation;
mod names;
mod ports;
mod purity;
mod spans;
mod tokens;
mod watch;

use proc_macro::TokenStream;

/// Declares the states and ports of an atomic model, on the struct that holds its data.
///
/// ```
/// use devs_core::prelude::*;
///
/// #[atomic(states(Wait = self.period), out(tick))]
/// struct Clock {
///     period: f64,
/// }
///
/// impl Behavior for Clock {
///     fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
///         out.tick.send(());
///     }
///
///     fn internal(&mut self, _: Context<Self>) -> Next<Self> {
///         Next::enter(ClockState::Wait)
///     }
/// }
/// ```
///
/// | Key | Declares |
/// |---|---|
/// | `states(Idle = INF, Busy = self.service)` | The states, the initial one first, each with its deadline: `INF`, `0`, an expression of `self`, or `_` if every transition gives it |
/// | `in(stop, job: Job; 4)`, `out(...)` | Ports, with their message type (default `()`) and capacity (default 1) |
/// | `time_in_state` | That the model keeps the time at which it entered its state, for `Context::time_in_state` |
/// | `time = Nanos` | The time type (default `f64`) |
/// | `test_inputs(0.5 => stop, 2.0 => job(Job(1)))` | Input for `Simulation::schedule_test_inputs` |
/// | `crate = path` | Where this library is, if it was renamed |
///
/// The struct stays as written. For `Clock` the macro adds `ClockState`, `ClockInputs` and `ClockOutputs`, with the
/// struct's visibility. What the model does is an `impl Behavior`, or a table of rules under [`macro@behavior`].
#[proc_macro_attribute]
pub fn atomic(arguments: TokenStream, item: TokenStream) -> TokenStream {
    atomic::expand(arguments.into(), item.into()).into()
}

/// Writes an atomic model's `Behavior` from a table of rules, which the compiler checks and a diagram can show.
///
/// ```
/// use devs_core::prelude::*;
///
/// #[atomic(states(Idle = INF, Busy = 2.0), in(job: u32), out(done: u32))]
/// struct Server {
///     job: Option<u32>,
/// }
///
/// #[behavior]
/// impl Server {
///     #[external(Idle, job if self.job.is_none() => Busy)]
///     fn take(&mut self, job: u32) {
///         self.job = Some(job);
///     }
///
///     #[output(Busy => done)]
///     fn hand_over(&self) -> Option<u32> {
///         self.job
///     }
///
///     #[internal(Busy => Idle)]
///     fn finish(&mut self) {
///         self.job = None;
///     }
/// }
/// ```
///
/// | Rule | Applies |
/// |---|---|
/// | `#[external(States, port if guard => Target)]` | To a message before the deadline |
/// | `#[internal(States if guard => Target)]` | At the deadline |
/// | `#[output(States if guard => port)]` | Just before that; it returns a message, an `Option` or an iterator |
/// | `#[confluent(States, port if guard => Target)]` | To one message at the deadline, in place of the internal rule |
/// | `#[start]`, `#[start(if guard => Target)]` | When the model joins a run; by default it enters its first state |
/// | `#[end]`, `#[end(States if guard)]` | When its lifetime ends, or an edit removes it |
/// | `#[deadlocked(States if guard)]` | When nothing is left to happen; it returns a few words on what waits |
///
/// `States` is `Idle`, `Idle | Busy` or `_`. The guard is optional, and may read `self` and the method's arguments.
/// `Target` is a state or `resume`; without one, the method returns `Next<Self>`. A method may take
/// `Context<Self>`, and the message or its whole `&mut Bag`. One with nothing to do needs no body: `fn rest();`.
///
/// Each message goes to the first rule that matches the state in which the input arrived, and the last rule that
/// does not resume names the next state. Under `#[behavior(in_turn)]`, each message meets the state that the one before
/// it left. After input that no rule matches the model resumes, and an observer sees it. Every matching output rule
/// fires.
///
/// If the library was renamed, write `#[behavior(crate = path)]`.
#[proc_macro_attribute]
pub fn behavior(arguments: TokenStream, item: TokenStream) -> TokenStream {
    behavior::expand(arguments.into(), item.into()).into()
}

/// Declares a coupled model: a struct of components, its own ports, and the couplings between them.
///
/// ```
/// use devs_core::prelude::*;
/// # #[atomic(states(Open = INF), in(job: usize), out(done: usize))]
/// # struct Till;
/// # impl Behavior for Till {}
///
/// coupled! {
///     struct Shop<const N: usize> {
///         tills: [Till; N],
///         #[param] closed: usize,
///     }
///     in(job: usize);
///     out(done: (usize, usize));
///     self.job -> tills[|job| job % N].job;
///     for i in 0..N {
///         if i != self.closed { tills[i].done.map(|job| (i, job)) -> self.done; }
///     }
/// }
/// ```
///
/// A field is a model, or a `Box`, `Option`, array or `Vec` of one, or else data marked `#[param]`. Arrays and
/// `Vec`s nest up to three deep, as `cells[y][x]`. `#[parallel]` lets their members use several cores.
/// `#[partitioned(lookahead = ...)]` marks a list that is shared among threads and machines: see `devs_core::partition`.
///
/// A coupling is `source.port -> destination.port;`, where `self` stands for the model's own ports. An index is an
/// expression, or a closure by which each message picks its destination. `map`, `filter`, `filter_map` and `flat_map`
/// may follow either port, and then a delay: `after(length)` or `after_with(|message| length)`. `for` and `if` may
/// surround couplings, and `let` may stand among them.
///
/// The keys are those of [`macro@atomic`] except `states`, each ending in `;`, and two more:
///
/// | Key | Declares |
/// |---|---|
/// | `change(hire: usize)` | Ports whose messages go to `fn hire(model: &mut Editor<'_, Self>, message: usize)` |
/// | `select(\|imminent\| imminent.last())` | Which imminent component fires, inside `Classic` |
#[proc_macro]
pub fn coupled(input: TokenStream) -> TokenStream {
    coupled::expand(input.into()).into()
}

/// Makes an enum whose variants are models a model itself, so that one list can hold several kinds.
///
/// ```
/// use devs_core::prelude::*;
/// # #[atomic(states(Open = INF), in(job: u32), out(done: u32))]
/// # struct Till;
/// # impl Behavior for Till {}
/// # #[atomic(states(Shut = INF), out(customer: u32))]
/// # struct Door;
/// # impl Behavior for Door {}
///
/// #[one_of(in(job: u32), out(done: u32))]
/// enum Node {
///     Till(Till),
///     #[ports(in(job = _), out(done = customer))]
///     Door(Door),
/// }
///
/// coupled! {
///     struct Line { nodes: Vec<Node> }
///     for i in 1..self.nodes.len() { nodes[i - 1].done -> nodes[i].job; }
/// }
/// ```
///
/// The keys are those of [`macro@atomic`] except `states`. Each port that the enum offers is joined to the variant's
/// port of the same name, unless `#[ports(...)]` names another, or `_` for none. Input that a variant has no port for
/// is discarded, which an observer sees.
///
/// For `Node` the macro adds `NodeInputs`, `NodeOutputs`, and the enum `NodeEditor`, which is its `Editor`.
#[proc_macro_attribute]
pub fn one_of(arguments: TokenStream, item: TokenStream) -> TokenStream {
    coupled::one_of::expand(arguments.into(), item.into()).into()
}

/// Declares the models of an AADL file.
#[cfg(feature = "aadl")]
#[proc_macro]
pub fn aadl(input: TokenStream) -> TokenStream {
    aadl::expand(input.into()).into()
}
