//! What a rule table does when it runs.
#![cfg(feature = "std")]

mod confluent;
mod description;
mod equivalence;
mod external;
mod internal;
mod output;
