//! Correct models in surroundings where macros tend to break.
//!
//! They are part of the library because `missing_docs` is not checked in a test build.
#![forbid(
    unsafe_code,
    unused,
    missing_docs,
    missing_debug_implementations,
    non_camel_case_types,
    non_snake_case,
    non_upper_case_globals
)]
#![deny(warnings, unreachable_pub, unused_qualifications, unused_results, clippy::pedantic)]

/// Sends one message into the port `job` of a model, and expects one out of `done`.
macro_rules! passes_through {
    ($model:expr, $sent:expr => $expected:expr) => {
        #[test]
        fn a_message_passes_through() {
            let mut sim = ::devs_core::Simulation::new($model);
            sim.schedule(1.0, |input| input.job.send($sent)).unwrap();
            let mut received = ::std::vec::Vec::new();
            let _ = sim.run_until_with(9.0, |_, output| received.extend(output.done.drain())).unwrap();
            ::std::assert_eq!(received, [$expected]);
        }
    };
}

pub mod conditional;
pub mod derives;
pub mod generics;
pub mod in_function;
pub mod in_macro_rules;
pub mod life;
pub mod mixed;
pub mod raw_identifiers;
pub mod shadowed_items;
pub mod shadowed_variables;
pub mod structure;
pub mod visibility;
