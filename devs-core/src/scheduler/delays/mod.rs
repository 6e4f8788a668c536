//! Couplings with a delay, and the messages under way on them.

pub(crate) mod letter;
pub(crate) mod mail;
pub(crate) mod post;
