//! What a rule table does when it runs.
#![cfg(feature = "std")]

mod confluent;
mod description;
mod equivalence;
mod external;
mod in_turn;
mod internal;
mod life;
mod output;
mod reasons;
mod time_in_state;
